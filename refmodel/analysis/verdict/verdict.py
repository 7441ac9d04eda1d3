"""What a report says first: the design beside the best plain constellations, what it carries, and what that assumes."""

from collections.abc import Mapping
from typing import Any

from refmodel.analysis.link.needed_snr import AT_NO_SNR, NeededSnr
from refmodel.analysis.measurement import Measurement
from refmodel.analysis.radar.filter_choice import USUAL_EVM_DB
from refmodel.analysis.verdict.comparison import Comparison, subject
from refmodel.analysis.verdict.detection import ABOUT_AS_LIKELY, behind, behind_its_best_filter
from refmodel.analysis.verdict.ideal_code import ShapingGain
from refmodel.analysis.verdict.with_code import Baseline, Kind
from refmodel.cores.node.sizes import NodeSizes
from refmodel.design import Design
from refmodel.fec import pas_frame
from refmodel.stream.words import WORD

USUAL_ISOLATION_DB = 65
"""From a base station's transmitter to its receiver. It stands beside a scene that has no leakage of its own."""
_IDEAL_CODE_ONLY = "That is with an ideal code, since the LDPC code does not fit this design or its baselines."
_NOTABLE_SHORTFALL = 0.01
"""In bit/symbol. Fixed point alone puts a plain design a little behind its twin."""


class Assumption(Measurement):
    """Something that the scene takes for granted, and the probability of detection if it is otherwise."""

    assumed: str
    otherwise: str
    detection_probability: float


class Verdict(Measurement):
    """On the first profile. Without the LDPC code it has no baselines, and its findings are for an ideal code."""

    payload_mbit_s: float | None
    """What the hardware carries for its user. None without a code word, or if the link works at no SNR."""
    detection_probability: float
    assumptions: list[Assumption]
    snr_db: float | None
    """For a frame error rate of 0.1, through the bit-true chain."""
    baselines: dict[str, Baseline]
    """By their kinds: qam, psk and mix."""
    nearest: str | None
    """The name of the baseline that needs the least SNR, of those that detect the target about as well."""
    plain_wins: bool
    """Whether that one is better in SNR or in detection, and worse in neither."""
    findings: list[str]
    recommendations: list[str]
    """Both are sentences."""


def verdict(
    design: Design, needed: NeededSnr | None, baselines: Mapping[Kind, Baseline], with_an_ideal_code: ShapingGain
) -> Verdict:
    """From the SNR that the design needs, and its first profile's baselines."""
    own = behind(design.spec, design.constellation, design.spec.radar.filter)
    without_a_code = Verdict(
        payload_mbit_s=payload_mbit_s(design),
        detection_probability=own.probability,
        assumptions=_assumptions(design),
        snr_db=needed.fixed_db if needed else None,
        baselines={},
        nearest=None,
        plain_wins=with_an_ideal_code.gain < -_NOTABLE_SHORTFALL,
        findings=[with_an_ideal_code.verdict, _IDEAL_CODE_ONLY],
        recommendations=_on_the_filter(design, own.probability),
    )
    if needed is None:
        return without_a_code
    if needed.fixed_db is None:
        findings = [f"The link of {subject(design)} does not work: {AT_NO_SNR}. The warnings say what it loses."]
        return without_a_code.model_copy(
            update={"payload_mbit_s": None, "plain_wins": bool(baselines), "findings": findings}
        )
    if not baselines:
        return without_a_code

    comparison = Comparison(design, needed.fixed_db, own, baselines)
    with_a_code = {
        "baselines": dict(baselines),
        "nearest": comparison.nearest.name,
        "plain_wins": comparison.plain_wins,
        "findings": comparison.findings,
        "recommendations": without_a_code.recommendations + comparison.on_the_data_rate(needed.data_rate),
    }
    return without_a_code.model_copy(update=with_a_code)


def payload_mbit_s(design: Design, profile: int = 0) -> float | None:
    """With every code word right. A node's are the user's whole words, without the trailer."""
    if design.node:
        bits = NodeSizes(design).block_words(profile) * WORD.width
    elif design.ldpc_decoder:
        bits = pas_frame(design, profile).data_bits
    else:
        return None
    return bits * design.spec.ofdm.sample_rate_hz / design.spec.code_word_samples / 1e6


def _on_the_filter(design: Design, probability: float) -> list[str]:
    spec = design.spec
    best = behind_its_best_filter(spec, design.constellation)
    if best.probability <= probability + ABOUT_AS_LIKELY:
        return []
    points = design.mapper.points
    price = "no ROM" if best.filter == "matched" else f"a ROM of {points.bits} bits"
    sentence = (
        f"Set radar.filter to {best.filter}, and the design's own probability rises to {best.probability:.2f}. "
        f"It costs {price} and a noise gain of {best.noise_gain_db:z.1f} dB"
    )
    if spec.scene.tx_evm_db is None:
        with_distortion = behind(spec, design.constellation, best.filter, tx_evm_db=USUAL_EVM_DB)
        sentence += f", and at an EVM of {USUAL_EVM_DB} dB it gives {with_distortion.probability:.2f}"
    return [f"{sentence}."]


def _assumptions(design: Design) -> list[Assumption]:
    scene = design.spec.scene
    changes: list[tuple[str, str, dict[str, Any]]] = []
    if scene.self_interference_dbm is None:
        leakage = {"self_interference_dbm": scene.tx_power_dbm - USUAL_ISOLATION_DB}
        changes.append(("no leakage from the transmitter", f"with {USUAL_ISOLATION_DB} dB of isolation", leakage))
    if scene.tx_evm_db is None:
        changes.append(("no distortion", f"at an EVM of {USUAL_EVM_DB} dB", {"tx_evm_db": USUAL_EVM_DB}))
    own, other = ("fluctuating", "steady") if scene.target.swerling else ("steady", "fluctuating")
    other_target = scene.target.model_copy(update={"swerling": 1 - scene.target.swerling})
    changes.append((f"a {own} target", f"for a {other} one", {"target": other_target}))

    spec = design.spec
    return [
        Assumption(
            assumed=assumed,
            otherwise=otherwise,
            detection_probability=behind(spec, design.constellation, spec.radar.filter, **keys).probability,
        )
        for assumed, otherwise, keys in changes
    ]
