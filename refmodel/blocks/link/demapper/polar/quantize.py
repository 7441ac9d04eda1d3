"""The polar demapper's tables: the paper's float tables, read at the knots."""

import numpy as np

from refmodel.blocks.link.demapper.fitting.base import MAX_CURVE_KNOTS, DemapperOutline
from refmodel.blocks.link.demapper.fitting.spacing import spacing_up_to
from refmodel.blocks.link.demapper.polar.model import PolarDemapper
from refmodel.fixed.cordic import GUARD_BITS
from refmodel.fixed.pwl import Pwl, Spacing
from refmodel.golden.link.polar import PolarTables
from refmodel.spec.constellation import MAX_RING_BITS

_MOST_CORDIC_STEPS = 16
_KNOTS = 40
_KNOTS_A_RING = 10
_FIRST_ANGULAR_SEGMENTS = 16
"""Each later angular bit changes twice as often, and has twice as many."""
_AMPLITUDE_REACH = 0.8
"""The share of a bank's reach over which the amplitude tables have close knots."""
_CARTESIAN_REACH = 0.4
"""The same for the cartesian table."""
_PEAK_SEARCH_ANGLES = 65


def polar_demapper(outline: DemapperOutline) -> PolarDemapper:
    """Read the paper's tables at knots that suit the CORDIC's results. Nothing is fitted."""
    reader = _PolarReader(outline)
    angular_bits = max(reader.banks[0].phase_bits - 2, 0)
    return outline.completed(
        PolarDemapper,
        turns=reader.turns,
        amplitude=reader.amplitude_curves(),
        cartesian=reader.cartesian_curve(),
        radial=reader.radial_curve() if angular_bits else None,
        angular=tuple(reader.angular_curve(bit) for bit in range(angular_bits)),
    )


class _PolarReader:
    """Every bank's float tables, and the units of the CORDIC's results."""

    def __init__(self, outline: DemapperOutline) -> None:
        self.outline = outline
        self.banks = [PolarTables(bank.constellation, bank.snr_db) for bank in outline.banks]
        self.reach = max(bank.reach for bank in outline.placing(outline.banks))
        self.width = outline.input_format.width

        steps = np.arange(min(self.width, _MOST_CORDIC_STEPS))
        quarter_turns = np.arctan(0.5**steps) / (np.pi / 2)
        self.turns = tuple(round(turn * 2 ** (self.width + GUARD_BITS)) for turn in quarter_turns)
        cordic_gain = np.prod(np.sqrt(1 + 0.25**steps))
        self.radius_lsb = outline.input_format.lsb / cordic_gain
        self.angle_lsb = np.pi / 2 ** (self.width + 1)

    def amplitude_curves(self) -> tuple[Pwl, ...]:
        """Each amplitude bit's LLR by the radius."""
        bits = self.banks[0].amplitude_bits
        knots = self.outline.knots or max(_KNOTS, _KNOTS_A_RING << min(bits, MAX_RING_BITS))
        spacing = spacing_up_to(self.width + 1, knots, _AMPLITUDE_REACH * self.reach / self.radius_lsb)
        radii = _middles(spacing, self.radius_lsb)
        curves = []
        for bit in range(bits):
            levels = [bank.amplitude(radii)[:, bit] for bank in self.banks]
            curves.append(self.outline.curve(f"amplitude{bit}", spacing, levels))
        return tuple(curves)

    def cartesian_curve(self) -> Pwl:
        """The first two phase bits' LLR by |Q| or |I|."""
        lsb = self.outline.input_format.lsb
        spacing = spacing_up_to(self.width - 1, self.outline.knots or _KNOTS, _CARTESIAN_REACH * self.reach / lsb)
        levels = [bank.cartesian(spacing.inputs * lsb) for bank in self.banks]
        return self.outline.curve("cartesian", spacing, levels)

    def radial_curve(self) -> Pwl:
        """The gain on every angular table, by the radius."""
        spacing = spacing_up_to(self.width + 1, self.outline.knots or _KNOTS, self.reach / self.radius_lsb)
        radii = _middles(spacing, self.radius_lsb)
        gains = [bank.radial(radii) * self._balance(bank) for bank in self.banks]
        return self.outline.curve("radial", spacing, gains, self.outline.gain_format)

    def angular_curve(self, bit: int) -> Pwl:
        """The LLR of phase bit 2 + `bit` by the angle, on evenly spaced knots."""
        most_knots = self.outline.knots or min((_FIRST_ANGULAR_SEGMENTS << bit) + 1, MAX_CURVE_KNOTS)
        most_segments = most_knots - 1
        segment_bits = most_segments.bit_length() - 1  # rounds them down to a power of two
        step = min(max(self.width - segment_bits, 1), self.width)
        spacing = Spacing(self.width, step)
        angles = _middles(spacing, self.angle_lsb)
        levels = [bank.angular(angles)[:, bit] / self._balance(bank) for bank in self.banks]
        return self.outline.curve(f"angular{bit}", spacing, levels)

    def _balance(self, bank: PolarTables) -> float:
        """At a high SNR the angular tables outgrow the knots, and hand up to a factor of 2 to the radial one."""
        peak = np.abs(bank.angular(np.linspace(0, np.pi / 2, _PEAK_SEARCH_ANGLES))).max()
        return float(np.clip(peak / self.outline.knot_limit, 1, 2))


def _middles(spacing: Spacing, lsb: float) -> np.ndarray:
    """The value that each knot's input stands for: half a code more, since the CORDIC rounds its results down."""
    return (spacing.inputs + 0.5) * lsb
