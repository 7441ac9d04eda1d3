"""The folded demapper's tables, fitted on samples that have passed through its own folds."""

from dataclasses import dataclass

import numpy as np

from refmodel.blocks.link.demapper.fitting.base import MAX_CURVE_KNOTS, DemapperOutline
from refmodel.blocks.link.demapper.fitting.fit import Interpolation, fit_product, fit_table
from refmodel.blocks.link.demapper.fitting.samples import Bank, BitEvidence, axis_codes, sample
from refmodel.blocks.link.demapper.fitting.spacing import spacing_for_doubt
from refmodel.blocks.link.demapper.folded.model import FoldedDemapper, fold, fold_width, phase_table
from refmodel.fixed.pwl import Pwl, Spacing

# The default sizes keep the loss within 0.003 bit for every split of up to 8 bits, at 10 dB.
_AMPLITUDE_KNOTS = 24
_KNOTS_A_RING = 6
_PHASE_KNOTS = 13
"""In each table of a phase bit. If the spec sets the knots, these keep their ratio to _AMPLITUDE_KNOTS."""
_LEAST_PHASE_KNOTS = 3
_DISTANCE_SHARE = 0.9995
"""Of the doubt about a phase bit, this share lies among the close knots of its table of the distance."""
_NEAR_CODES = 80
"""The least that are sampled on each half axis. Many rings or phases take more."""
_NEAR_CODES_A_RING = 4
_MOST_NEAR_CODES_FOR_RINGS = 512
_MOST_NEAR_CODES_FOR_PHASES = 256
_MOST_TANGENT_FRAC = 15


@dataclass(frozen=True)
class _FoldedSamples:
    """One bank's samples after the folds. The first three are the signals of `fold`."""

    distances: np.ndarray
    negative: np.ndarray
    projection: np.ndarray
    bits: list[BitEvidence]


def folded_demapper(outline: DemapperOutline) -> FoldedDemapper:
    """Fit one table for each amplitude bit, and a pair for each phase bit but the second, which shares the first's."""
    fit = _FoldedFit(outline)
    amplitude = [fit.amplitude_curve(bit) for bit in range(fit.amplitude_bits)]
    pairs = [fit.phase_curves(phase_bit) for phase_bit in range(fit.phase_bits) if phase_bit != 1]
    return outline.completed(
        FoldedDemapper,
        tangents=fit.tangents,
        tangent_frac=fit.tangent_frac,
        amplitude=tuple(amplitude),
        distance=tuple(distance for distance, _ in pairs),
        gain=tuple(gain for _, gain in pairs),
    )


class _FoldedFit:
    """The folds' constants, and every bank's samples after them."""

    def __init__(self, outline: DemapperOutline) -> None:
        self.outline = outline
        self.amplitude_bits = outline.constellation.structure.amplitude_bits[0]
        self.phase_bits = outline.constellation.bits - self.amplitude_bits
        self.rings = 1 << self.amplitude_bits

        # A tangent's rounding moves a boundary by a few input codes at full scale, and by a small part of a sector.
        self.tangent_frac = min(max(outline.input_format.width - 3, self.phase_bits + 3), _MOST_TANGENT_FRAC)
        angles = np.pi / 2.0 ** np.arange(3, self.phase_bits + 1)  # the folds by pi/2 and pi/4 need no tangent
        self.tangents = tuple(round(tangent * 2**self.tangent_frac) for tangent in np.tan(angles))
        self.banks = [self._folded_samples(bank) for bank in outline.banks]
        self.placing_banks = outline.placing(self.banks)

    def amplitude_curve(self, bit: int) -> Pwl:
        """An amplitude bit's LLR by the projection."""
        outline = self.outline
        knots = outline.knots or min(max(_AMPLITUDE_KNOTS, _KNOTS_A_RING * self.rings), MAX_CURVE_KNOTS)
        fraction_bits = max(outline.input_format.width - 6, 4)  # 4 for the default input, which needs no multiplier
        spacing = self._projection_spacing(bit, knots).keeping(fraction_bits)
        fitted = []
        for bank in self.banks:
            table = Interpolation.linear(spacing, bank.projection, -outline.knot_limit, outline.knot_limit)
            fitted.append(fit_table(bank.bits[bit], outline.llr_limit, table))
        return outline.curve(f"amplitude{bit}", spacing, fitted)

    def phase_curves(self, phase_bit: int) -> tuple[Pwl, Pwl]:
        """The two factors of a phase bit's LLR: its size by the distance, and its gain by the projection."""
        outline = self.outline
        bit = self.amplitude_bits + phase_bit
        knots = max((outline.knots or _AMPLITUDE_KNOTS) * _PHASE_KNOTS // _AMPLITUDE_KNOTS, _LEAST_PHASE_KNOTS)
        fraction_bits = max(outline.output_format.width - 5, 3)  # a gain changes slowly, so a few bits will do
        across = self._distance_spacing(phase_bit, knots)
        along = self._projection_spacing(bit, knots).keeping(fraction_bits)

        sizes = []
        gains = []
        for bank in self.banks:
            # Both factors stay non-negative, so the LLR always has the sign of its side, as the exact one has.
            evidence = bank.bits[bit].flipped(bank.negative[:, phase_bit])
            size = Interpolation.linear(across, bank.distances[:, phase_bit], 0, outline.knot_limit, through_zero=True)
            gain = Interpolation.linear(along, bank.projection, 0, outline.gain_limit)
            size_knots, gain_knots = fit_product(evidence, outline.llr_limit, size, gain)
            sizes.append(_rising(across, size_knots))
            gains.append(_rising(along, gain_knots))
        table = phase_table(phase_bit)
        return (
            outline.curve(f"distance{table}", across, sizes),
            outline.curve(f"gain{table}", along, gains, outline.gain_format),
        )

    def _folded_samples(self, bank: Bank) -> _FoldedSamples:
        fmt = self.outline.input_format
        for_rings = min(_NEAR_CODES_A_RING * self.rings, _MOST_NEAR_CODES_FOR_RINGS)
        for_phases = min(1 << self.phase_bits, _MOST_NEAR_CODES_FOR_PHASES)
        near = max(_NEAR_CODES, for_rings, for_phases)
        codes = axis_codes(fmt, bank, near)
        samples = sample(fmt, bank, codes, codes, quadrant=True)
        folded = fold(samples.iq, self.phase_bits, self.tangents, self.tangent_frac)
        return _FoldedSamples(folded["distances"], folded["negative"], folded["projection"], samples.bits)

    def _projection_spacing(self, bit: int, knots: int) -> Spacing:
        projections = np.concatenate([bank.projection for bank in self.placing_banks])
        return spacing_for_doubt(self._width, knots, projections, self._information(bit))

    def _distance_spacing(self, phase_bit: int, knots: int) -> Spacing:
        distances = np.concatenate([bank.distances[:, phase_bit] for bank in self.placing_banks])
        information = self._information(self.amplitude_bits + phase_bit)
        return spacing_for_doubt(self._width, knots, distances, information, _DISTANCE_SHARE)

    def _information(self, bit: int) -> np.ndarray:
        return np.concatenate([bank.bits[bit].information for bank in self.placing_banks])

    @property
    def _width(self) -> int:
        return fold_width(self.outline.input_format.width, self.phase_bits)


def _rising(spacing: Spacing, knots: np.ndarray) -> np.ndarray:
    """Far out there is too little to fit to, and only the product is fitted. Neither factor may fall there."""
    if not spacing.zoom:
        return knots
    near, far = np.split(knots, [spacing.fine])
    return np.concatenate([near, np.maximum.accumulate(far)])
