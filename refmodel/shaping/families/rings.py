"""The family `gpas`: rings of PSK points, with a trained probability for each ring."""

import numpy as np
import torch
from numpy.random import Generator
from torch import Tensor

from refmodel.constellation import Constellation, fields, gpas
from refmodel.shaping.constellation_batch import QUADRANT_BITS, ConstellationBatch
from refmodel.shaping.families.family import Family, iq_pairs
from refmodel.shaping.families.roots import band_roots, equal_roots, to_probabilities

_LEAST_GAPS = 1e-3  # shared out among the gaps between the radii, whose trained parts sum to 1
_BAND_SCALES = (0.1, 1)  # the least and the most that a start's gaps are scaled by, to draw its rings together


class GpasFamily(Family):
    """The parameters are a root for each ring and, with `train_radii`, the root of each ring's gap to the next inside.

    Training the gaps keeps the radii in ascending order. Unless it is `shaped`, it has no roots of probabilities.
    """

    def __init__(self, bits: int, amplitude_bits: int, train_radii: bool, shaped: bool = True) -> None:
        assert shaped or train_radii
        self._rings = 1 << amplitude_bits
        self.root_count = self._rings if shaped else 0
        self._amplitude_bits = amplitude_bits
        self._phase_bits = bits - amplitude_bits
        self._train_radii = train_radii
        # With one phase bit the points lie on the Q axis. Their mirror images in I add a bit that carries nothing,
        # which changes neither MI nor GMI.
        quadrant_phase_bits = max(self._phase_bits - QUADRANT_BITS, 0)
        ring, phase = fields((amplitude_bits, quadrant_phase_bits))
        self._ring_of_point = torch.tensor(ring)
        self._phasors = iq_pairs(np.exp(1j * np.pi * (2 * phase + 1) / 2**self._phase_bits))

    def batch(self, parameters: Tensor) -> ConstellationBatch:
        """One quadrant of each row's rings."""
        points = self._radii(parameters)[:, self._ring_of_point, None] * self._phasors
        probabilities = to_probabilities(self._roots(parameters)[:, self._ring_of_point])
        return ConstellationBatch(points, probabilities).normalized()

    def evenly_spaced(self, roots: Tensor) -> Tensor:
        """Roots (batch, rings) -> the rows that have these probabilities on radii 1, 2, 3, ..."""
        if not self._train_radii:
            return roots
        equal_gaps = torch.full_like(roots, self._rings**-0.5)
        return torch.cat([roots[:, : self.root_count], equal_gaps], 1)

    def uniform(self) -> Tensor:
        """Equally likely, evenly spaced rings."""
        return self.evenly_spaced(equal_roots(self._rings))

    def ring(self) -> Tensor:
        """The outermost ring alone. Equally likely rings can only lie as close together as they may."""
        roots = torch.zeros(1, self._rings, dtype=torch.float64)
        roots[0, -1] = 1
        return self.evenly_spaced(roots) if self.root_count else roots.flip(1)

    def starts(self, count: int, rng: Generator) -> Tensor:
        """Bands of evenly spaced rings. With trained radii, every other start has all its rings close around a hole."""
        rings = self._rings
        radii = np.arange(1.0, rings + 1)
        rows = self.evenly_spaced(torch.tensor(band_roots(radii, count, rng)))
        if self._train_radii:
            hollow = rows[::2] if self.root_count else rows  # a view, so this changes `rows`
            hollow[:, : self.root_count] = rings**-0.5
            scales = torch.tensor(rng.uniform(*_BAND_SCALES, (len(hollow), 1)))
            hollow[:, self.root_count + 1 :] *= scales / rings**0.5  # every gap but the first, which is the hole
        return rows

    def constellation(self, parameters: Tensor) -> Constellation:
        """One row as GPAS under its standard labels."""
        if parameters[: self.root_count].count_nonzero() == 1:
            parameters = self.ring()[0]  # every single ring is the same PSK
        probabilities = to_probabilities(self._roots(parameters[None])[0]).numpy()
        radii = self._radii(parameters[None])[0].numpy() if self._train_radii else None
        return gpas(self._amplitude_bits, self._phase_bits, probabilities, radii)

    def _roots(self, parameters: Tensor) -> Tensor:
        """(batch, rings)."""
        return parameters[:, : self.root_count] if self.root_count else torch.ones_like(parameters)

    def _radii(self, parameters: Tensor) -> Tensor:
        """(batch, rings), up to a scale."""
        gap_roots = parameters[:, self.root_count :] if self._train_radii else torch.ones_like(parameters)
        gaps = to_probabilities(gap_roots) + _LEAST_GAPS / self._rings
        return gaps.cumsum(1)
