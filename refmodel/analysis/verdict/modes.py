"""A table of modes: what each carries and needs, beside plain QAM and beside the best mix at its kurtosis."""

from collections.abc import Mapping, Sequence

from refmodel.analysis.measurement import Measurement
from refmodel.analysis.verdict.detection import behind, cost_name
from refmodel.analysis.verdict.verdict import at_the_same_cost, payload_mbit_s, tie_db
from refmodel.analysis.verdict.with_code import Baseline, Kind
from refmodel.design import Design
from refmodel.fec import pas_frame


class ModeFigures(Measurement):
    """Of one profile."""

    modulation: str
    kurtosis_limit: float | None
    n: int
    k: int
    data_rate: float
    """Data bits in a symbol."""
    payload_mbit_s: float | None
    snr_db: float | None
    """For a frame error rate of 0.1, through the bit-true chain. None if it never gets there."""
    detection_probability: float
    qam: Baseline | None
    at_the_same_cost: Baseline | None
    """The best PSK or mix within its kurtosis, or within its noise gain."""


class ModeComparison(Measurement):
    """All of them, in the order of the profiles."""

    modes: list[ModeFigures]
    findings: list[str]
    """Sentences. Where plain QAM wins, that comes first."""


def mode_comparison(design: Design, baselines: Sequence[Mapping[Kind, Baseline]]) -> ModeComparison:
    """For a design with a table of modes, and the baselines of each profile."""
    assert design.modes is not None
    modes = []
    for number, (profile, its_baselines) in enumerate(zip(design.profiles, baselines, strict=True)):
        frame = pas_frame(design, number)
        figures = ModeFigures(
            modulation=profile.modulation,
            kurtosis_limit=profile.kurtosis_limit,
            n=frame.code.n,
            k=frame.code.k,
            data_rate=frame.data_bits / frame.symbols,
            payload_mbit_s=payload_mbit_s(design, number),
            snr_db=design.modes.needed_db[number],
            detection_probability=behind(
                design.spec, design.constellations[number], design.spec.radar.filter
            ).probability,
            qam=its_baselines.get("qam"),
            at_the_same_cost=at_the_same_cost(its_baselines),
        )
        modes.append(figures)
    return ModeComparison(modes=modes, findings=_findings(design, modes))


def _findings(design: Design, modes: list[ModeFigures]) -> list[str]:
    limited = [(each.snr_db, each.at_the_same_cost) for each in modes if each.kurtosis_limit is not None]
    unlimited = [(each.snr_db, each.qam) for each in modes if each.kurtosis_limit is None]
    over_qam = _gains_db([(each.snr_db, each.qam) for each in modes])
    losses_db = [-gain_db for gain_db in over_qam if gain_db < -tie_db(design)]

    sentences = []
    if losses_db:
        beaten = f"{len(losses_db)} of the {len(modes)} modes"
        sentences.append(f"Plain QAM needs less SNR than {beaten}, by up to {max(losses_db):.2f} dB.")
    if gains_db := _gains_db(limited):
        rival = f"the best mix of QAM and PSK within the same {cost_name(design.spec)}"
        sentences.append(f"With a limit on the kurtosis, a mode needs {_span(gains_db)} than {rival}.")
    if gains_db := _gains_db(unlimited):
        sentences.append(f"With no limit, a mode needs {_span(gains_db)} than plain QAM.")
    return sentences


def _gains_db(pairs: Sequence[tuple[float | None, Baseline | None]]) -> list[float]:
    return [baseline.snr_db - snr_db for snr_db, baseline in pairs if baseline and snr_db is not None]


def _span(gains_db: list[float]) -> str:
    ends = (f"{abs(gain_db):.2f} dB {'less' if gain_db > 0 else 'more'}" for gain_db in (min(gains_db), max(gains_db)))
    worst, best = ends
    return worst if worst == best else f"from {worst} to {best}"
