"""The folded demapper's tables, fitted on samples that have passed through its own folds."""

from dataclasses import dataclass

import numpy as np

from refmodel.blocks.link.demapper.fitting.base import MAX_CURVE_KNOTS, DemapperOutline
from refmodel.blocks.link.demapper.fitting.fit import Interpolation, fit_product, fit_table
from refmodel.blocks.link.demapper.fitting.samples import Bank, BitEvidence, axis_codes, sample
from refmodel.blocks.link.demapper.fitting.spacing import USUAL_SHARE, spacing_for_doubt
from refmodel.blocks.link.demapper.folded.model import FoldedDemapper, fold, fold_width, phase_table
from refmodel.constellation import Constellation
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
_GAP_OF_ALL_CODES = 2
"""The folds double their input."""


@dataclass(frozen=True)
class _FoldedSamples:
    """One bank's samples after the folds. The first three are the signals of `fold`."""

    distances: np.ndarray
    negative: np.ndarray
    projection: np.ndarray
    of_amplitudes: list[BitEvidence]
    of_phases: list[BitEvidence]


def folded_demapper(outline: DemapperOutline) -> FoldedDemapper:
    """Fit one table for each amplitude bit, and a pair for each phase bit but the second, which shares the first's.

    Where the banks differ in their bits, it has the most of each kind, and a bank uses the first so many.
    """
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


def ring_and_phase_bits(constellation: Constellation) -> tuple[int, int]:
    """Of its label."""
    (ring_bits,) = constellation.structure.amplitude_bits
    return ring_bits, constellation.bits - ring_bits


class _FoldedFit:
    """The folds' constants, and every bank's samples after them."""

    def __init__(self, outline: DemapperOutline) -> None:
        self.outline = outline
        ring_bits, phase_bits = zip(*(ring_and_phase_bits(bank.constellation) for bank in outline.banks), strict=True)
        self.amplitude_bits = max(ring_bits)
        self.phase_bits = max(phase_bits)
        self.width = max(fold_width(outline.input_format.width, each) for each in phase_bits)

        # A tangent's rounding moves a boundary by a few input codes at full scale, and by a small part of a sector.
        self.tangent_frac = min(max(outline.input_format.width - 3, self.phase_bits + 3), _MOST_TANGENT_FRAC)
        angles = np.pi / 2.0 ** np.arange(3, self.phase_bits + 1)  # the folds by pi/2 and pi/4 need no tangent
        self.tangents = tuple(round(tangent * 2**self.tangent_frac) for tangent in np.tan(angles))
        self.banks = [self._folded_samples(bank) for bank in outline.banks]

    def amplitude_curve(self, bit: int) -> Pwl:
        """An amplitude bit's LLR by the projection."""
        outline = self.outline
        users = {number: bank for number, bank in enumerate(self.banks) if bit < len(bank.of_amplitudes)}

        def of_a_group(banks: list[_FoldedSamples]) -> Spacing:
            rings = max(1 << len(bank.of_amplitudes) for bank in banks)
            knots = outline.knots or min(max(_AMPLITUDE_KNOTS, _KNOTS_A_RING * rings), MAX_CURVE_KNOTS)
            return self._spacing(knots, [(bank.projection, bank.of_amplitudes[bit]) for bank in banks])

        fraction_bits = max(outline.input_format.width - 6, 4)  # 4 for the default input, which needs no multiplier
        spacing = outline.spacing(users, of_a_group).keeping(fraction_bits)
        fitted = {}
        for number, bank in users.items():
            table = Interpolation.linear(spacing, bank.projection, -outline.knot_limit, outline.knot_limit)
            fitted[number] = fit_table(bank.of_amplitudes[bit], outline.llr_limit, table)
        return outline.shared_curve(f"amplitude{bit}", spacing, fitted)

    def phase_curves(self, bit: int) -> tuple[Pwl, Pwl]:
        """The two factors of a phase bit's LLR: its size by the distance, and its gain by the projection."""
        outline = self.outline
        users = {number: bank for number, bank in enumerate(self.banks) if bit < len(bank.of_phases)}
        knots = max((outline.knots or _AMPLITUDE_KNOTS) * _PHASE_KNOTS // _AMPLITUDE_KNOTS, _LEAST_PHASE_KNOTS)

        def by_distance(banks: list[_FoldedSamples]) -> Spacing:
            return self._spacing(
                knots, [(bank.distances[:, bit], bank.of_phases[bit]) for bank in banks], _DISTANCE_SHARE
            )

        def by_projection(banks: list[_FoldedSamples]) -> Spacing:
            return self._spacing(knots, [(bank.projection, bank.of_phases[bit]) for bank in banks])

        fraction_bits = max(outline.output_format.width - 5, 3)  # a gain changes slowly, so a few bits will do
        across = outline.spacing(users, by_distance)
        along = outline.spacing(users, by_projection).keeping(fraction_bits)

        sizes = {}
        gains = {}
        for number, bank in users.items():
            # Both factors stay non-negative, so the LLR always has the sign of its side, as the exact one has.
            evidence = bank.of_phases[bit].flipped(bank.negative[:, bit])
            size = Interpolation.linear(across, bank.distances[:, bit], 0, outline.knot_limit, through_zero=True)
            gain = Interpolation.linear(along, bank.projection, 0, outline.gain_limit)
            size_knots, gain_knots = fit_product(evidence, outline.llr_limit, size, gain)
            sizes[number] = _rising(across, size_knots)
            gains[number] = _rising(along, gain_knots)
        table = phase_table(bit)
        return (
            outline.shared_curve(f"distance{table}", across, sizes),
            outline.shared_curve(f"gain{table}", along, gains, outline.gain_format),
        )

    def _folded_samples(self, bank: Bank) -> _FoldedSamples:
        fmt = self.outline.input_format
        ring_bits, phase_bits = ring_and_phase_bits(bank.constellation)
        for_rings = min(_NEAR_CODES_A_RING << ring_bits, _MOST_NEAR_CODES_FOR_RINGS)
        for_phases = min(1 << phase_bits, _MOST_NEAR_CODES_FOR_PHASES)
        near = max(_NEAR_CODES, for_rings, for_phases)
        codes = axis_codes(fmt, bank, near)
        samples = sample(fmt, bank, codes, codes, quadrant=True)
        folded = fold(samples.iq, phase_bits, self.tangents[: max(phase_bits - 2, 0)], self.tangent_frac)
        of_amplitudes, of_phases = samples.bits[:ring_bits], samples.bits[ring_bits:]
        return _FoldedSamples(folded["distances"], folded["negative"], folded["projection"], of_amplitudes, of_phases)

    def _spacing(
        self, knots: int, of_each_bank: list[tuple[np.ndarray, BitEvidence]], share: float = USUAL_SHARE
    ) -> Spacing:
        """From the table's input at each sample, and what the sample says about its bit."""
        inputs = np.concatenate([inputs for inputs, _ in of_each_bank])
        information = np.concatenate([evidence.information for _, evidence in of_each_bank])
        least_step = max(_least_step(its_inputs) for its_inputs, _ in of_each_bank)
        return spacing_for_doubt(self.width, knots, inputs, information, share, least_step)


def _least_step(inputs: np.ndarray) -> int:
    """Where the samples skip inputs, a segment must hold two of them. With one, the knots are free to zigzag."""
    gap = int(np.diff(np.unique(inputs)).min(initial=inputs.max()))
    return (2 * gap - 1).bit_length() if gap > _GAP_OF_ALL_CODES else 0


def _rising(spacing: Spacing, knots: np.ndarray) -> np.ndarray:
    """Far out there is too little to fit to, and only the product is fitted. Neither factor may fall there."""
    if not spacing.zoom:
        return knots
    near, far = np.split(knots, [spacing.fine])
    return np.concatenate([near, np.maximum.accumulate(far)])
