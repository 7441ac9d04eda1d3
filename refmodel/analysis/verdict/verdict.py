"""What a report says first: the design beside the best plain constellations, what it carries, and what that assumes."""

from collections.abc import Mapping
from typing import Any

from refmodel.analysis.link.needed_snr import NeededSnr
from refmodel.analysis.measurement import Measurement
from refmodel.analysis.radar.filter_choice import USUAL_EVM_DB
from refmodel.analysis.verdict.detection import ABOUT_AS_LIKELY, behind, behind_its_best_filter, cost_name
from refmodel.analysis.verdict.with_code import Baseline, Kind
from refmodel.cores.node.sizes import NodeSizes
from refmodel.design import Design
from refmodel.fec import pas_frame
from refmodel.stream.words import WORD

USUAL_ISOLATION_DB = 65
"""From a base station's transmitter to its receiver. It stands beside a scene that has no leakage of its own."""
_TIE_DB = 0.05
_TIE_WITH_FADING_DB = 0.1
_TIE_SYMBOLS = 792
"""The simulations cannot tell a smaller gap, with so many symbols in a code word. Fewer give a flatter curve."""
_CLEAR_GAIN_DB = 0.15


class Assumption(Measurement):
    """Something that the scene takes for granted, and the probability of detection if it is otherwise."""

    assumed: str
    otherwise: str
    detection_probability: float


class Verdict(Measurement):
    """On the first profile. Without the LDPC code it has no baselines, and the report's `shaping` must do."""

    payload_mbit_s: float | None
    """What the hardware carries for its user. None without a code word."""
    detection_probability: float
    assumptions: list[Assumption]
    snr_db: float | None = None
    """For a frame error rate of 0.1, through the bit-true chain."""
    baselines: dict[str, Baseline]
    """By their kinds: qam, psk and mix."""
    nearest: str | None = None
    """The name of the baseline that needs the least SNR, of those that detect the target about as well."""
    plain_wins: bool = False
    """Whether that one needs less than the design."""
    findings: list[str]
    recommendations: list[str]
    """Both are sentences."""


def verdict(design: Design, needed: NeededSnr | None, baselines: Mapping[Kind, Baseline]) -> Verdict:
    """From the SNR that the design needs, and its first profile's baselines."""
    probability = behind(design.spec, design.constellation, design.spec.radar.filter).probability
    without_a_code = Verdict(
        payload_mbit_s=payload_mbit_s(design),
        detection_probability=probability,
        assumptions=_assumptions(design),
        baselines={},
        findings=[],
        recommendations=_on_the_filter(design, probability),
    )
    if needed is None or needed.fixed_db is None or not baselines:
        return without_a_code

    comparison = _Comparison(design, needed.fixed_db, probability, baselines)
    with_a_code = {
        "snr_db": needed.fixed_db,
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


def tie_db(design: Design) -> float:
    """Two SNRs that differ by less count as equal."""
    flatter = max(_TIE_SYMBOLS / design.spec.ccdm.length, 1) ** 0.5
    return flatter * (_TIE_WITH_FADING_DB if design.spec.channel.fades else _TIE_DB)


class _Comparison:
    """The design against its baselines, in sentences."""

    def __init__(self, design: Design, snr_db: float, probability: float, baselines: Mapping[Kind, Baseline]) -> None:
        self._design = design
        self._snr_db = snr_db
        self._probability = probability
        self._subject = "this design" if len(design.profiles) == 1 else "profile 0"
        self._least = min(baselines.values(), key=lambda each: each.snr_db)
        as_good = [each for each in baselines.values() if each.detection_probability >= probability - ABOUT_AS_LIKELY]
        best_detector = max(baselines.values(), key=lambda each: each.detection_probability)
        self.nearest = min(as_good, key=lambda each: each.snr_db, default=best_detector)
        self.plain_wins = bool(as_good) and self.nearest.snr_db < snr_db - tie_db(design)
        self._at_its_cost = at_the_same_cost(baselines)

    @property
    def findings(self) -> list[str]:
        """Where a plain constellation wins, that comes first."""
        nearest, least, at_its_cost = self.nearest, self._least, self._at_its_cost
        sentences = []
        if self.plain_wins:
            is_on_both = nearest.detection_probability > self._probability + ABOUT_AS_LIKELY
            wins = f"Plain {nearest.name} wins{' on both data and detection' if is_on_both else ''}"
            sentences += [f"{wins}, as the nearest competitor: {self._against(nearest)}.", *self._price(nearest)]
        if least is not nearest and least.snr_db < self._snr_db - tie_db(self._design):
            sentences.append(f"On SNR alone plain {least.name} wins: {self._against(least)}.")
        if not self.plain_wins:
            sentences.append(f"The nearest competitor is {nearest.name}: {self._against(nearest)}.")
        if at_its_cost and at_its_cost.name != nearest.name:
            within = f"Within the same {cost_name(self._design.spec)}"
            sentences.append(f"{within} the best is {at_its_cost.name}, which {self._needs(at_its_cost)}.")
        return sentences

    def on_the_data_rate(self, data_rate: float) -> list[str]:
        """A recommendation, for a trained design that was not made for its code and does not clearly win."""
        spec = self._design.spec.of_profile(0)
        rival = self._at_its_cost
        could_gain = rival is not None and rival.snr_db < self._snr_db + _CLEAR_GAIN_DB
        if spec.link.data_rate is not None or not spec.constellation.is_trained or not could_gain:
            return []
        return [
            f"Set link.data_rate to {data_rate:.3f}, and the tool chooses the label and the radii for this code. "
            "It costs some seconds of search, and other ROMs at both ends of the link."
        ]

    def _needs(self, baseline: Baseline) -> str:
        gap_db = baseline.snr_db - self._snr_db
        if abs(gap_db) <= tie_db(self._design):
            return f"needs the same SNR as {self._subject}"
        return f"needs {abs(gap_db):.2f} dB {'more' if gap_db > 0 else 'less'} than {self._subject}"

    def _against(self, baseline: Baseline) -> str:
        return (
            f"it {self._needs(baseline)}, and behind the {baseline.filter} filter it detects the target with a "
            f"probability of {baseline.detection_probability:.2f} against {self._probability:.2f}"
        )

    def _price(self, baseline: Baseline) -> list[str]:
        if baseline.filter == "matched":
            return []
        return [
            f"Its price is a noise gain of {baseline.noise_gain_db:.1f} dB, which counts wherever noise and not "
            "clutter limits the radar."
        ]


def at_the_same_cost(baselines: Mapping[Kind, Baseline]) -> Baseline | None:
    """The one that needs the least SNR, of those that cost the design's filter no more than the design does."""
    return min((baselines[kind] for kind in baselines.keys() - {"qam"}), key=lambda each: each.snr_db, default=None)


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
