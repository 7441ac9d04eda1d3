"""The cheapest word lengths within a loss budget.

The demapper, the FFTs and the LDPC decoder are searched one after the other, as each has its own budget: the GMI, the
radar's SINR, and the SNR that the link needs.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from refmodel.analysis.link.budget import ofdm_loss
from refmodel.analysis.link.channel_gmi import design_gmi, judged_snrs_db
from refmodel.analysis.radar.radar_checks import measured_check, radar_faults
from refmodel.blocks.link.demapper.model import MAX_INPUT_BITS, MAX_KNOT_BITS
from refmodel.blocks.link.demapper.quantize import MOST_KNOTS, demapper_for
from refmodel.blocks.ofdm.fft.model import MAX_WIDTH
from refmodel.build import make_design
from refmodel.design import Design
from refmodel.errors import require
from refmodel.explore.decoder_descent import DecoderDescent
from refmodel.explore.descent import Assessment, Candidate, Choice, Descent, SearchTrail
from refmodel.fixed.format import Format
from refmodel.golden.rates import mean_gmis
from refmodel.quantize.design import with_ofdm
from refmodel.runtime.progress import Progress, quiet
from refmodel.spec import Spec

USUAL_DECODER_LOSS_DB = 0.1
OFDM_SHARE = 0.1
"""The FFTs carry the data too. Their rounding may cost this share of the GMI budget, on top of it."""

_BUDGET_RATIO_OF_A_FAULT = 2.0
"""A design that clips, or has too many false alarms, counts as this far over its budget."""
_LEAST_OFDM_BUDGET = 1e-7

_MORE_DOPPLER_BITS = 4
"""A search starts with a wider word for the Doppler FFT, whose floor is lower."""
_MAX_LLR_BITS = 24
_USUAL_KNOTS = 16
"""Where the search starts for a small constellation whose method has no 1D tables."""


@dataclass(frozen=True)
class Optimum:
    """The outcome of the searches."""

    origin: Design
    """The spec's own design."""
    demapper: SearchTrail
    """Its losses are of GMI, in bit/symbol."""
    ffts: SearchTrail
    """Its losses are of SINR, in dB."""
    decoder: SearchTrail | None = None
    """Its losses are of SNR, in dB. None for a design without an LDPC code."""

    @property
    def trails(self) -> list[SearchTrail]:
        """In the order in which they were searched."""
        return [self.demapper, self.ffts, *filter(None, [self.decoder])]

    @property
    def design(self) -> Design:
        """With the word lengths of all searches, since each starts from the design of the one before."""
        return self.trails[-1].chosen.design

    @property
    def choice(self) -> Choice:
        """The value of every key that was searched."""
        return {key: value for trail in self.trails for key, value in trail.chosen.choice.items()}

    @property
    def meets_budgets(self) -> bool:
        return all(trail.chosen.is_within_budget for trail in self.trails)


def optimize(
    spec: Spec,
    max_gmi_loss: float,
    max_sinr_loss_db: float,
    max_decoder_loss_db: float = USUAL_DECODER_LOSS_DB,
    progress: Progress = quiet,
) -> Optimum:
    """Train once, and search. `max_gmi_loss` is in bit/symbol, and holds for every profile."""
    budgets = (max_gmi_loss, max_sinr_loss_db, max_decoder_loss_db)
    require(all(budget >= 0 for budget in budgets), "a budget must be a number, 0 or more")
    origin = make_design(spec, progress=progress)
    demapper = _DemapperDescent(origin, max_gmi_loss, progress).run()
    ffts = _FftDescent(demapper.chosen.design, max_sinr_loss_db, max_gmi_loss, progress).run()
    if origin.ldpc_decoder is None:
        return Optimum(origin, demapper, ffts)
    return Optimum(origin, demapper, ffts, DecoderDescent(ffts.chosen.design, max_decoder_loss_db, progress).run())


class _DemapperDescent(Descent):
    """The demapper's input and LLR formats, its knots and their width, against the GMI lost by the worst profile."""

    part = "demapper"

    def __init__(self, origin: Design, max_gmi_loss: float, progress: Progress) -> None:
        super().__init__(origin, max_gmi_loss, progress)
        self._float_gmis: dict[tuple[int, float], float] = {}
        for number, profile in enumerate(origin.profiles):
            snrs_db = judged_snrs_db(origin, number) if origin.demapper.snr_bins else [origin.snr_db(number)]
            gmis = mean_gmis(profile.trained, origin.spec.channel, snrs_db)
            self._float_gmis |= {(number, snr_db): gmi for snr_db, gmi in zip(snrs_db, gmis, strict=True)}

    def starts(self) -> list[Choice]:
        """The spec's own word lengths, and then with more bits in each word, and half as many knots more for each."""
        block = self.origin.demapper
        built_knots = block.knots if block.curves or self.origin.constellation.is_large else _USUAL_KNOTS
        knots = self.origin.spec.demapper.knots or built_knots
        most_knots = MOST_KNOTS[block.serving(0)[0].method]
        return [
            {
                "demapper.input": _finer(block.input_format, more_bits, MAX_INPUT_BITS),
                "demapper.llr": _finer(block.output_format, more_bits, _MAX_LLR_BITS),
                "demapper.knots": min(knots + knots * more_bits // 2, most_knots),
                "demapper.knot_bits": min(block.knot_format.width + more_bits, MAX_KNOT_BITS),
            }
            for more_bits in (0, 1, 2, 4, 6)
        ]

    def cuts(self, candidate: Candidate) -> Iterator[list[Choice]]:
        """A bit less in the input, in the LLRs or in the knots, or fewer knots."""
        for key in ("demapper.input", "demapper.llr"):
            fmt = Format.parse(candidate.choice[key])
            yield [{key: f"s{fmt.width - 1}/{fmt.frac}"}]  # without the top bit
            yield [{key: f"s{fmt.width - 1}/{fmt.frac - 1}"}]  # without the last bit
        knots = candidate.choice["demapper.knots"]
        yield [{"demapper.knots": knots * 3 // 4}, {"demapper.knots": knots - 1}]
        yield [{"demapper.knot_bits": candidate.choice["demapper.knot_bits"] - 1}]

    def assess(self, spec: Spec) -> Assessment:
        """Fit the tables anew, and sum each profile's GMI on the design's channel."""
        origin = self.origin
        demapper = demapper_for(spec, origin.constellations)
        design = replace(origin, spec=spec, demapper=demapper)
        loss = max(in_float - design_gmi(design, *point).value for point, in_float in self._float_gmis.items())
        return Assessment(design, loss, self.budget_ratio(loss))


def _finer(fmt: Format, more_bits: int, most_bits: int) -> str:
    """The format with more fractional bits, as a spec writes it."""
    return f"s{min(fmt.width + more_bits, most_bits)}/{fmt.frac + more_bits}"


class _FftDescent(Descent):
    """The FFTs' word and twiddles, against the radar's SINR. They must also spare the data, and cause no fault."""

    part = "FFTs"

    def __init__(self, origin: Design, max_sinr_loss_db: float, max_gmi_loss: float, progress: Progress) -> None:
        super().__init__(origin, max_sinr_loss_db, progress)
        self._allowed_ofdm_loss = max(OFDM_SHARE * max_gmi_loss, _LEAST_OFDM_BUDGET)

    def starts(self) -> list[Choice]:
        """A narrow word, the default one, and the widest."""
        starts: list[Choice] = []
        for width, twiddle_bits in ((18, 12), (24, 18), (MAX_WIDTH, 24)):
            starts.append({"fft.width": width, "fft.twiddle_bits": twiddle_bits, "fft.shifts": None})
            if self.origin.doppler is not None:
                starts[-1]["doppler.width"] = min(width + _MORE_DOPPLER_BITS, MAX_WIDTH)
        return starts

    def cuts(self, candidate: Candidate) -> Iterator[list[Choice]]:
        """A bit less in the word, in the twiddles, or in the Doppler FFT."""
        yield [{"fft.width": candidate.choice["fft.width"] - 1}]
        yield [{"fft.twiddle_bits": candidate.choice["fft.twiddle_bits"] - 1}]
        if "doppler.width" in candidate.choice:
            yield [{"doppler.width": candidate.choice["doppler.width"] - 1}]

    def assess(self, spec: Spec) -> Assessment:
        """Make the FFTs anew, and run the data and then the radar through them."""
        design = with_ofdm(spec, self.origin.profiles, self.origin.mapper, self.origin.demapper)
        data_budget_ratio = ofdm_loss(design) / self._allowed_ofdm_loss
        # A design that fails already needs no trials, unless it is the widest, which is then the best there is.
        if data_budget_ratio > 1 and spec.fft.width < MAX_WIDTH:
            return Assessment(design, loss=float("nan"), budget_ratio=data_budget_ratio)

        checks = [measured_check(design, profile) for profile in range(len(design.profiles))]
        loss_db = max(abs(check.sinr_loss_db) for check in checks)
        budget_ratio = max(data_budget_ratio, self.budget_ratio(loss_db))
        if radar_faults(design, checks):
            budget_ratio = max(budget_ratio, _BUDGET_RATIO_OF_A_FAULT)
        return Assessment(design, loss_db, budget_ratio)
