"""The radar's three filters. Each multiplies a received subcarrier by the conjugate of a weight g(|x|) x.

    matched      x                          the least noise, but symbols of unequal magnitude raise a floor
    reciprocal   x / |x|^2                  no such floor, but weak symbols raise the noise
    wiener       x / (|x|^2 + noise ratio)  the least of both together

The noise ratio is the power that the radar does not know, over that of all echoes.
"""

from typing import Any, NamedTuple

import numpy as np

from refmodel.constellation import Constellation
from refmodel.golden.radar.scene import Scene

NEAR_THE_ORIGIN = 1 / 64
"""Of a point's magnitude, at unit power. The innermost points of 4096-QAM lie at 1/37."""
_LEAST_ENERGY = 1e-12
"""Keeps the reciprocal of a point at the origin finite."""


class FilterFigures(NamedTuple):
    """All that the floor of a range profile owes to a filter and to its constellation."""

    kurtosis: float
    """Of the filtered symbols: E[(g |x|^2)^2] / E[g |x|^2]^2. It is 1 for the reciprocal filter."""
    noise_gain: float
    """E|x|^2 E[g^2 |x|^2] / E[g |x|^2]^2, as a ratio. It is 1 for the matched filter."""


class NoiseGainLimit(NamedTuple):
    """The most by which a filter may lift the floor above the noise, against a constellation of one magnitude.

    At a noise ratio of 0 that filter is the reciprocal one, and otherwise Wiener's. Either way the cost follows from
    the mean of `terms` over the constellation. The methods take numpy's arrays and torch's alike.
    """

    most_db: float
    noise_ratio: float = 0.0

    @property
    def most(self) -> float:
        """As a ratio."""
        return 10 ** (self.most_db / 10)

    def terms(self, energy: Any) -> Any:
        """For points of these energies |x|^2, at unit mean power."""
        return 1 / (energy + self.noise_ratio + _LEAST_ENERGY)

    def cost(self, mean_term: Any) -> Any:
        """As a ratio, from the mean of `terms`."""
        return mean_term / (1 - self.noise_ratio * mean_term)

    def cost_db(self, constellation: Constellation) -> float:
        """What the filter costs with this constellation."""
        energy = np.abs(constellation.points) ** 2 / constellation.power
        return float(10 * np.log10(self.cost(constellation.probabilities @ self.terms(energy))))


def noise_ratio(scene: Scene) -> float:
    """The one that Wiener's weights are made for in this scene."""
    return scene.unknown_w / scene.echoes_w


def is_near_the_origin(constellation: Constellation) -> np.ndarray:
    """(2^M,): whether each point is sent, and has a reciprocal that is too large to be of use."""
    is_near = np.abs(constellation.points) < NEAR_THE_ORIGIN * np.sqrt(constellation.power)
    return is_near & (constellation.probabilities > 0)


def weights(constellation: Constellation, name: str, scene: Scene) -> np.ndarray:
    """(2^M,): the weight of each label, for a constellation of about unit power. A point at the origin has 0.

    They are scaled so that an echo is as strong behind each filter as behind the matched one.
    """
    points = constellation.points
    if name == "matched":
        return points
    energy = np.abs(points) ** 2
    offset = noise_ratio(scene) if name == "wiener" else 0.0
    if name == "wiener" and is_near_the_origin(constellation).any():
        offset = max(offset, (NEAR_THE_ORIGIN / 2) ** 2)  # no weight then passes that of the nearest point allowed
    gain = np.divide(1, energy + offset, out=np.zeros_like(energy), where=energy > 0)
    return points * gain * constellation.power / (constellation.probabilities @ (gain * energy))


def figures_of(constellation: Constellation, label_weights: np.ndarray) -> FilterFigures:
    """For the filter that has these weights (2^M,)."""
    probabilities = constellation.probabilities
    filtered = (constellation.points * label_weights.conj()).real
    squared_mean = (probabilities @ filtered) ** 2
    return FilterFigures(
        kurtosis=max(float(probabilities @ filtered**2 / squared_mean), 1.0),
        noise_gain=float(constellation.power * (probabilities @ np.abs(label_weights) ** 2) / squared_mean),
    )


def filter_figures(constellation: Constellation, name: str, scene: Scene) -> FilterFigures:
    """For the filter of this name, made for this scene."""
    if name == "matched":
        return FilterFigures(max(constellation.kurtosis, 1.0), 1.0)
    return figures_of(constellation, weights(constellation, name, scene))
