"""A table of modes: what each carries and needs, beside plain QAM and beside the best mix at its kurtosis."""

from collections.abc import Mapping, Sequence

from refmodel.analysis.link.needed_snr import dead_modes
from refmodel.analysis.measurement import Measurement
from refmodel.analysis.verdict.comparison import at_the_same_cost, tie_db
from refmodel.analysis.verdict.detection import behind, cost_name, radar_cost
from refmodel.analysis.verdict.ideal_code import SAME_COST
from refmodel.analysis.verdict.verdict import payload_mbit_s
from refmodel.analysis.verdict.with_code import Baseline, Kind
from refmodel.design import Design
from refmodel.fec import pas_frame


class ModeFigures(Measurement):
    """Of one profile."""

    modulation: str
    kurtosis: float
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
            kurtosis=design.constellations[number].kurtosis,
            kurtosis_limit=profile.kurtosis_limit,
            n=frame.code.n,
            k=frame.code.k,
            data_rate=frame.data_bits / frame.symbols,
            payload_mbit_s=None if design.modes.needed_db[number] is None else payload_mbit_s(design, number),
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
    """A mode that costs the radar less than QAM does has the mix for its fair baseline."""
    over_qam, gentler, others = [], [], []
    for mode, sent in zip(modes, design.constellations, strict=True):
        is_gentler = mode.qam is not None and radar_cost(design.spec, sent) < mode.qam.cost - SAME_COST
        over_qam += _gain_db(design, mode, mode.qam)
        if is_gentler:
            gentler += _gain_db(design, mode, mode.at_the_same_cost)
        else:
            others += _gain_db(design, mode, mode.qam)

    sentences = [f"{clause[0].upper()}{clause[1:]}." for clause in dead_modes(design)]
    if losses_db := [-gain_db for gain_db in over_qam if gain_db < 0]:
        beaten = "every mode" if len(losses_db) == len(modes) else f"{len(losses_db)} of the {len(modes)} modes"
        sentences.append(f"Plain QAM needs less SNR than {beaten}, by up to {max(losses_db):.2f} dB.")
    cost = cost_name(design.spec)
    if gentler:
        baseline = f"the best mix of QAM and PSK within that {cost}"
        sentences.append(f"A mode with a lower {cost} than QAM's needs {_against(gentler, baseline)}.")
    if others:
        sentences.append(f"{'Any other' if gentler else 'A'} mode needs {_against(others, 'plain QAM')}.")
    return sentences


def _gain_db(design: Design, mode: ModeFigures, baseline: Baseline | None) -> list[float]:
    """Empty if either works at no SNR. A tie counts as 0."""
    if baseline is None or mode.snr_db is None:
        return []
    gain_db = baseline.snr_db - mode.snr_db
    return [gain_db if abs(gain_db) > tie_db(design) else 0.0]


def _against(gains_db: list[float], baseline: str) -> str:
    worst_db, best_db = min(gains_db), max(gains_db)
    if worst_db == best_db == 0:
        return f"the same SNR as {baseline}"
    if worst_db < 0 < best_db:
        return f"between {-worst_db:.2f} dB more and {best_db:.2f} dB less than {baseline}"
    least_db, most_db = sorted(map(abs, (worst_db, best_db)))
    start = "" if least_db == most_db else f"{least_db:.2f} to " if least_db else "up to "
    return f"{start}{most_db:.2f} dB {'less' if best_db > 0 else 'more'} than {baseline}"
