"""What a constellation can carry, in bit/symbol, computed without sampling.

The mutual information (MI) is the rate of a decoder that works on whole symbols. The generalized mutual information
(GMI) is that of a decoder that takes one LLR for each of the M label bits.

Both are integrals over the received plane. The density of any set of points on a grid is a product of three
matrices, as `levels.py` explains. The trapezoid rule converges exponentially on such smooth, fast-decaying integrands.
"""

from collections.abc import Callable, Sequence
from typing import overload

import numpy as np
from numpy.typing import ArrayLike

from refmodel.constellation import MAKE_A_CONSTELLATION, Constellation
from refmodel.errors import require, require_type
from refmodel.golden.channel import axis_sigma
from refmodel.golden.link.fading import snr_law
from refmodel.golden.link.levels import AxisLevels, Levels
from refmodel.golden.nats import entropy_nats, softplus
from refmodel.spec.channel import ChannelSpec

_FADING_STEP_DB = 2.5
_POWER_TOLERANCE = 2e-3
"""It is 0.01 dB, and lets through points that were typed with three decimals."""

# All three are in standard deviations of the noise on one axis.
_STEP = 0.4  # between the nodes of the grid
_REACH = 7.0  # from a point to its last node
_FARTHEST = 20  # a greater distance counts as this, which keeps products clear of slow denormals


def _axis(coordinates: np.ndarray, snr_db: float, levels: AxisLevels) -> tuple[np.ndarray, np.ndarray]:
    """The nodes (nodes,) near any of the coordinates (points,), and P(node | level), of shape (nodes, levels)."""
    pitch = _STEP * axis_sigma(snr_db)
    reach_steps = int(_REACH / _STEP) + 1
    nearest_steps = np.unique(np.rint(coordinates / pitch))
    nodes = pitch * np.unique(nearest_steps[:, None] + np.arange(-reach_steps, reach_steps + 1))
    sigma = axis_sigma(levels.snr_db)
    distance = np.minimum(np.abs(nodes[:, None] - levels.values) / sigma, _FARTHEST)
    return nodes, np.exp(-0.5 * distance**2) * pitch / (sigma * np.sqrt(2 * np.pi))


class _ReceivedGrid:
    """The received plane as a grid of nodes, with the probability of each node given each level that is sent."""

    def __init__(self, constellation: Constellation, snr_db: float) -> None:
        power = constellation.power
        require(
            any(abs(power - right) <= _POWER_TOLERANCE for right in (1, constellation.rounded_power or 1)),
            f"the points have a mean power of {power:.4g}, and an SNR is for a power of 1: call .normalized() on them",
        )
        points = constellation.points[constellation.probabilities > 0]
        self.levels = Levels(constellation, snr_db)
        self.bit_values = constellation.label_bits.T  # (M, points)
        self.nodes_i, self.given_i = _axis(points.real, snr_db, self.levels.i)
        self.nodes_q, self.given_q = _axis(points.imag, snr_db, self.levels.q)

    def mass(self, members: np.ndarray | int = 1) -> np.ndarray:
        """(I nodes, Q nodes): P(node, and the point sent is a member). `members` is 1 or 0 for each point."""
        return self.given_i @ self.levels.weights(members) @ self.given_q.T

    def entropy(self, members: np.ndarray | int = 1) -> float:
        """The sum of -p log2 p over that mass."""
        return float(entropy_nats(self.mass(members)) / np.log(2))


@overload
def mi(constellation: Constellation, snr_db: float) -> float: ...
@overload
def mi(constellation: Constellation, snr_db: Sequence[float] | np.ndarray) -> np.ndarray: ...
def mi(constellation: Constellation, snr_db: ArrayLike) -> float | np.ndarray:
    """The MI in bit/symbol, at one SNR or at each of an array: I(X; Y) = h(Y) - h(noise)."""
    noise_entropy = float(np.log2(2 * np.pi * np.e / _STEP**2))  # on the same grid
    return _at_each_snr(
        constellation, lambda one_db: _ReceivedGrid(constellation, one_db).entropy() - noise_entropy, snr_db
    )


@overload
def gmi(constellation: Constellation, snr_db: float, clip: bool = True) -> float: ...
@overload
def gmi(constellation: Constellation, snr_db: Sequence[float] | np.ndarray, clip: bool = True) -> np.ndarray: ...
def gmi(constellation: Constellation, snr_db: ArrayLike, clip: bool = True) -> float | np.ndarray:
    """The GMI with exact LLRs in bit/symbol, at one SNR or at each of an array: H(B) - the sum of H(B_m | Y).

    With unequal probabilities that can be negative at a low SNR. `clip` then gives 0.
    """
    least = 0.0 if clip else -np.inf
    return _at_each_snr(
        constellation,
        lambda one_db: max(constellation.entropy - sum(equivocations(constellation, one_db)), least),
        snr_db,
    )


def _at_each_snr(constellation: Constellation, rate: Callable[[float], float], snr_db: ArrayLike) -> float | np.ndarray:
    require_type(constellation, Constellation, MAKE_A_CONSTELLATION)
    snrs_db = np.asarray(snr_db)
    require(snrs_db.dtype.kind in "iuf" and np.isfinite(snrs_db).all(), "snr_db must be finite real numbers")
    rates = np.reshape([rate(each) for each in snrs_db.ravel().tolist()], snrs_db.shape)
    return rates if rates.ndim else float(rates)


def equivocations(constellation: Constellation, snr_db: float) -> list[float]:
    """What the received symbol leaves unknown of each label bit, in bits: H(B_m | Y) = H(B_m, Y) - H(Y)."""
    grid = _ReceivedGrid(constellation, snr_db)
    received_entropy = grid.entropy()
    return [grid.entropy(is_one) + grid.entropy(1 - is_one) - received_entropy for is_one in grid.bit_values]


def mean_gmis(constellation: Constellation, channel: ChannelSpec, means_db: Sequence[float]) -> list[float]:
    """The GMI on this channel at each mean SNR, for a receiver that knows every subcarrier's gain.

    One code word spans many fades, so it is the mean that is clipped at zero, and not the GMI of each fade.
    """
    law = snr_law(channel, means_db, _FADING_STEP_DB)
    return law.mean([gmi(constellation, snr_db, clip=False) for snr_db in law.snrs_db.tolist()]).clip(0).tolist()


def mean_gmi(constellation: Constellation, channel: ChannelSpec, snr_db: float) -> float:
    """`mean_gmis` at one SNR. Without fading it is `gmi`."""
    return mean_gmis(constellation, channel, [snr_db])[0]


def mean_mi(constellation: Constellation, channel: ChannelSpec, snr_db: float) -> float:
    """Likewise the MI."""
    law = snr_law(channel, [snr_db], _FADING_STEP_DB)
    return law.mean([mi(constellation, each_db) for each_db in law.snrs_db.tolist()]).item()


def gmi_with(demapper: Callable[[np.ndarray], np.ndarray], constellation: Constellation, snr_db: float) -> float:
    """The GMI in bit/symbol of a float demapper, complex (...) -> (..., M), with its LLRs taken as they are.

    It is H(B) less the mean of `symbol_costs`, and at least 0.
    """
    grid = _ReceivedGrid(constellation, snr_db)
    received = grid.nodes_i[:, None] + 1j * grid.nodes_q
    llrs_by_bit = np.moveaxis(demapper(received), -1, 0)
    cost_nats = 0.0
    for is_one, llrs in zip(grid.bit_values, llrs_by_bit, strict=True):
        cost_of_zeros = grid.mass(1 - is_one) * softplus(-llrs)
        cost_of_ones = grid.mass(is_one) * softplus(llrs)
        cost_nats += (cost_of_zeros + cost_of_ones).sum()
    return max(constellation.entropy - float(cost_nats / np.log(2)), 0.0)


def symbol_costs(constellation: Constellation, labels: np.ndarray, llrs: np.ndarray) -> np.ndarray:
    """What the LLRs (..., M) leave unknown of each label sent (...), in bits. H(B) less their mean estimates the GMI.

    The cost is the sum over the label's bits b of log2(1 + exp((2b - 1) LLR)). Lanes beyond M are left out.
    """
    wrong_sign = 2 * constellation.label_bits[labels] - 1
    return softplus(wrong_sign * llrs[..., : constellation.bits]).sum(axis=-1) / np.log(2)
