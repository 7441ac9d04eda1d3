"""Who wins, of a design's first profile and its baselines, and the sentences that say so."""

from collections.abc import Mapping

from refmodel.analysis.verdict.detection import ABOUT_AS_LIKELY, Detection, cost_name
from refmodel.analysis.verdict.with_code import Baseline, Kind
from refmodel.design import Design

_TIE_DB = 0.08
_TIE_WITH_FADING_DB = 0.12
_TIE_SYMBOLS = 792
"""The simulations cannot tell a smaller gap, with so many symbols in a code word. Fewer give a flatter curve."""
_CLEAR_GAIN_DB = 0.15
"""A design that gains less over the mix is told of `link.data_rate`."""
_NOTABLE_NOISE_GAIN_DB = 0.1


def tie_db(design: Design) -> float:
    """Two SNRs that differ by less count as equal."""
    flatter = max(_TIE_SYMBOLS / design.spec.ccdm.length, 1) ** 0.5
    return flatter * (_TIE_WITH_FADING_DB if design.spec.channel.fades else _TIE_DB)


def subject(design: Design) -> str:
    """What a sentence calls the first profile."""
    return "this design" if len(design.profiles) == 1 else "profile 0"


def at_the_same_cost(baselines: Mapping[Kind, Baseline]) -> Baseline | None:
    """The one that needs the least SNR, of those that cost the design's filter no more than the design does."""
    of_kinds = (baselines[kind] for kind in ("psk", "mix") if kind in baselines)
    return min(of_kinds, key=lambda each: each.snr_db, default=None)


class Comparison:
    """For a design that needs `snr_db`, and has the detection `own`."""

    def __init__(self, design: Design, snr_db: float, own: Detection, baselines: Mapping[Kind, Baseline]) -> None:
        self._design = design
        self._snr_db = snr_db
        self._own = own
        self._subject = subject(design)
        self._twin = next((each for each in baselines.values() if each.is_the_design), None)
        self._least = min(baselines.values(), key=lambda each: each.snr_db)
        self._at_its_cost = at_the_same_cost(baselines)

        as_good = [each for each in baselines.values() if self._detection_lead(each) >= 0]
        best_detector = max(baselines.values(), key=lambda each: each.detection_probability)
        self.nearest = min(as_good, key=lambda each: each.snr_db, default=best_detector)

    @property
    def plain_wins(self) -> bool:
        """Whether the nearest baseline is another constellation, better in one respect and worse in none."""
        leads = (self._snr_lead(self.nearest), self._detection_lead(self.nearest))
        return not self.nearest.is_the_design and min(leads) >= 0 and max(leads) > 0

    @property
    def findings(self) -> list[str]:
        """Where a plain constellation wins, that comes first."""
        nearest, least, at_its_cost = self.nearest, self._least, self._at_its_cost
        sentences = []
        if self.plain_wins:
            sentences += [f"{self._wins(nearest)}, as the nearest competitor: {self._against(nearest)}."]
            sentences += self._price(nearest)
        if least is not nearest and not least.is_the_design and self._snr_lead(least) > 0:
            sentences.append(f"On SNR alone plain {least.name} wins: {self._against(least)}.")
        if self._twin:
            sentences.append(f"Shaping buys nothing here, since {self._subject} is plain {self._twin.name} itself.")
        if not self.plain_wins and not nearest.is_the_design:
            sentences += [f"The nearest competitor is {nearest.name}: {self._against(nearest)}.", *self._price(nearest)]
        if at_its_cost and at_its_cost.name != nearest.name and not at_its_cost.is_the_design:
            within = f"Within the same {cost_name(self._design.spec)}"
            sentences.append(f"{within} the best is {at_its_cost.name}, which {self._needs(at_its_cost)}.")
        return sentences

    def on_the_data_rate(self, data_rate: float) -> list[str]:
        """A recommendation, for a trained design that was not made for its code and does not clearly win."""
        spec = self._design.spec.of_profile(0)
        baseline = self._at_its_cost
        could_gain = baseline is not None and baseline.snr_db < self._snr_db + _CLEAR_GAIN_DB
        if spec.link.data_rate is not None or not spec.constellation.is_trained or not could_gain:
            return []
        return [
            f"Set link.data_rate to {data_rate:.3f}, and the tool chooses the label and the radii for this code. "
            "It costs some seconds of search, and other ROMs at both ends of the link."
        ]

    def _snr_lead(self, baseline: Baseline) -> int:
        """1 if the baseline is better, -1 if it is worse, and 0 for a tie."""
        return _sign(self._snr_db - baseline.snr_db, tie_db(self._design))

    def _detection_lead(self, baseline: Baseline) -> int:
        """Likewise."""
        return _sign(baseline.detection_probability - self._own.probability, ABOUT_AS_LIKELY)

    def _wins(self, baseline: Baseline) -> str:
        if not self._detection_lead(baseline):
            return f"Plain {baseline.name} wins"
        return f"Plain {baseline.name} wins on {'both data and detection' if self._snr_lead(baseline) else 'detection'}"

    def _needs(self, baseline: Baseline) -> str:
        if not self._snr_lead(baseline):
            return f"needs the same SNR as {self._subject}"
        gap_db = baseline.snr_db - self._snr_db
        return f"needs {abs(gap_db):.2f} dB {'more' if gap_db > 0 else 'less'} than {self._subject}"

    def _against(self, baseline: Baseline) -> str:
        return (
            f"it {self._needs(baseline)}, and behind the {baseline.filter} filter it detects the target with a "
            f"probability of {baseline.detection_probability:.2f} against {self._own.probability:.2f}"
        )

    def _price(self, baseline: Baseline) -> list[str]:
        more_db = baseline.noise_gain_db - self._own.noise_gain_db
        if more_db < _NOTABLE_NOISE_GAIN_DB:
            return []
        return [
            f"Its price is {more_db:.1f} dB more noise behind that filter, which counts wherever noise and not "
            "clutter limits the radar."
        ]


def _sign(lead: float, tie: float) -> int:
    return (lead > tie) - (lead < -tie)
