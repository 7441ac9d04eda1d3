"""The paper's 1D LLR tables for GPAS, derived as it derives them: by averaging the exact LLRs."""

from dataclasses import dataclass

import numpy as np

from refmodel.constellation import Constellation
from refmodel.golden.llr import exact_llrs

SPAN = 2.0
"""The paper's g: how far the averages over radius and over the other axis run."""


def _midpoints(end: float, count: int) -> np.ndarray:
    return (np.arange(count) + 0.5) * end / count


@dataclass(frozen=True)
class PolarTables:
    """Every LLR is even in I and in Q, or odd in one of them, so the first quadrant tells all."""

    constellation: Constellation
    snr_db: float

    @property
    def amplitude_bits(self) -> int:
        return self.constellation.structure.amplitude_bits[0]

    @property
    def phase_bits(self) -> int:
        return self.constellation.bits - self.amplitude_bits

    def _polar(self, radius: np.ndarray, angle: np.ndarray) -> np.ndarray:
        return exact_llrs(self.constellation, radius[:, None] * np.exp(1j * angle), self.snr_db)

    @property
    def _angles(self) -> np.ndarray:
        """Midpoints, which miss the zeros of the angular tables."""
        return _midpoints(np.pi / 2, max(32, 1 << self.phase_bits))

    def amplitude(self, radius: np.ndarray) -> np.ndarray:
        """(radii, amplitude bits)."""
        return self._polar(radius, self._angles)[..., : self.amplitude_bits].mean(axis=1)

    def cartesian(self, distance: np.ndarray) -> np.ndarray:
        """The first phase bit against Q, and so the second against I."""
        received = _midpoints(SPAN, 64) + 1j * distance[:, None]
        return exact_llrs(self.constellation, received, self.snr_db)[..., self.amplitude_bits].mean(axis=1)

    def angular(self, angle: np.ndarray) -> np.ndarray:
        """(angles, phase bits after the second)."""
        return self._polar(_midpoints(SPAN, 64), angle)[..., self.amplitude_bits + 2 :].mean(axis=0)

    def radial(self, radius: np.ndarray) -> np.ndarray:
        """The factor that the later phase bits share: the mean of their own, where they tell anything."""
        angular = self.angular(self._angles)
        telling = np.abs(angular) > 1e-9
        ratios = self._polar(radius, self._angles)[..., self.amplitude_bits + 2 :][:, telling] / angular[telling]
        return ratios.sum(axis=1) / max(telling.sum(), 1)

    def __call__(self, received: np.ndarray) -> np.ndarray:
        """The float demapper, with densely sampled tables: complex (...) -> (..., bits)."""
        radius, angle = np.abs(received), np.arctan2(np.abs(received.imag), np.abs(received.real))
        lengths, angles = np.linspace(0, radius.max(), 513), np.linspace(0, np.pi / 2, 1025)
        llrs = [np.interp(radius, lengths, table) for table in self.amplitude(lengths).T]
        cartesian = self.cartesian(lengths)
        for axis in (received.imag, received.real)[: self.phase_bits]:
            llrs.append(np.sign(axis) * np.interp(np.abs(axis), lengths, cartesian))
        gain = np.interp(radius, lengths, self.radial(lengths))
        llrs += [gain * np.interp(angle, angles, table) for table in self.angular(angles).T]
        return np.stack(llrs, axis=-1)
