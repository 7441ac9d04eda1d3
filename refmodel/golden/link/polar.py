"""The one-dimensional LLR tables for GPAS of arXiv:2509.04055, derived as there: by averaging the exact LLRs.

A label is the amplitude bits, then P phase bits. Each bit's LLR is taken to depend on little:

    an amplitude bit        amplitude(|y|)
    phase bit 1             sign(Q) cartesian(|Q|)
    phase bit 2             sign(I) cartesian(|I|)
    a later phase bit       radial(|y|) angular(the angle of |I| + j |Q|)
"""

from dataclasses import dataclass

import numpy as np

from refmodel.constellation import Constellation
from refmodel.golden.llr import exact_llrs

SPAN = 2.0
"""The paper's g: how far the averages over radius and over the other axis run."""

_SIGN_BITS = 2  # the phase bits that choose the quadrant
_SPAN_SAMPLES = 64  # in an average that runs to SPAN
_LEAST_ANGLE_SAMPLES = 32  # in an average over a quadrant
_MOST_ANGLE_SAMPLES = 257  # odd, so that with more phases than this they do not all meet a sector at one place
_LEAST_DIVISOR = 1e-9  # an angular LLR below this is taken for zero
# The float demapper samples its tables so densely that interpolation costs nothing.
_DENSE_LENGTHS = 513
_DENSE_ANGLES = 1025


def _midpoints(end: float, count: int) -> np.ndarray:
    """The middles of `count` equal steps from 0 to `end`."""
    return (np.arange(count) + 0.5) * end / count


@dataclass(frozen=True)
class PolarTables:
    """The tables of one GPAS constellation at one SNR, as functions; and, when called, the demapper made of them.

    LLRs are in nats and angles in radians. Every LLR is even in I and in Q, or odd in one of them, so the first
    quadrant tells all.
    """

    constellation: Constellation
    snr_db: float

    @property
    def amplitude_bits(self) -> int:
        """The label bits that choose the ring."""
        return self.constellation.structure.amplitude_bits[0]

    @property
    def phase_bits(self) -> int:
        """P, the label bits that choose the point on a ring."""
        return self.constellation.bits - self.amplitude_bits

    def amplitude(self, radius: np.ndarray) -> np.ndarray:
        """The LLRs of the amplitude bits, averaged over the angle: (radii,) -> (radii, amplitude bits)."""
        llrs = self._exact(radius, self._angles)
        return llrs[..., : self.amplitude_bits].mean(axis=1)

    def cartesian(self, distance: np.ndarray) -> np.ndarray:
        """The LLR of phase bit 1 against Q, averaged over I: (distances,) -> (distances,).

        By symmetry it is also that of phase bit 2 against I.
        """
        received = _midpoints(SPAN, _SPAN_SAMPLES) + 1j * distance[:, None]
        llrs = exact_llrs(self.constellation, received, self.snr_db)
        return llrs[..., self.amplitude_bits].mean(axis=1)

    def angular(self, angle: np.ndarray) -> np.ndarray:
        """The LLRs of the later phase bits, averaged over the radius: (angles,) -> (angles, P - 2)."""
        llrs = self._exact(_midpoints(SPAN, _SPAN_SAMPLES), angle)
        return llrs[..., self._later_phase_bits].mean(axis=0)

    def radial(self, radius: np.ndarray) -> np.ndarray:
        """The factor that the later phase bits share: (radii,) -> (radii,).

        It is the exact LLR over the angular one, averaged over those bits and angles where the latter is not zero.
        """
        angular = self.angular(self._angles)
        usable = np.abs(angular) > _LEAST_DIVISOR
        exact = self._exact(radius, self._angles)[..., self._later_phase_bits]
        ratios = exact[:, usable] / angular[usable]
        return ratios.sum(axis=1) / max(usable.sum(), 1)

    def __call__(self, received: np.ndarray) -> np.ndarray:
        """The float demapper, with densely sampled tables: complex (...) -> LLRs (..., M)."""
        radius = np.abs(received)
        angle = np.arctan2(np.abs(received.imag), np.abs(received.real))
        length_knots = np.linspace(0, radius.max(), _DENSE_LENGTHS)
        angle_knots = np.linspace(0, np.pi / 2, _DENSE_ANGLES)

        llrs = [np.interp(radius, length_knots, table) for table in self.amplitude(length_knots).T]

        cartesian = self.cartesian(length_knots)
        signed_axes = [received.imag, received.real] if self.phase_bits >= _SIGN_BITS else [received.imag]
        for axis in signed_axes:
            llrs.append(np.sign(axis) * np.interp(np.abs(axis), length_knots, cartesian))

        gain = np.interp(radius, length_knots, self.radial(length_knots))
        for table in self.angular(angle_knots).T:
            llrs.append(gain * np.interp(angle, angle_knots, table))
        return np.stack(llrs, axis=-1)

    @property
    def _later_phase_bits(self) -> slice:
        return slice(self.amplitude_bits + _SIGN_BITS, None)

    @property
    def _angles(self) -> np.ndarray:
        """Where a quadrant is sampled. Midpoints miss the zeros of the angular tables."""
        count = min(max(_LEAST_ANGLE_SAMPLES, 1 << self.phase_bits), _MOST_ANGLE_SAMPLES)
        return _midpoints(np.pi / 2, count)

    def _exact(self, radius: np.ndarray, angle: np.ndarray) -> np.ndarray:
        """The exact LLRs, of shape (radii, angles, M)."""
        return exact_llrs(self.constellation, radius[:, None] * np.exp(1j * angle), self.snr_db)
