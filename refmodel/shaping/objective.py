"""What training maximizes: the MI or the GMI of a batch of constellations, by the trapezoid rule, with gradients.

These are the integrals of `golden.rates`, on grids that are chosen for speed. Coordinates are in standard deviations
of the noise on one axis, and entropies are in nats.

Operands are made contiguous before they are broadcast: on other strides a batched matrix product becomes a loop.
"""

import math
from dataclasses import dataclass
from functools import cache, cached_property

import torch
from torch import Tensor

from refmodel.constellation import MAX_SMALL_BITS, to_bits
from refmodel.golden.channel import axis_sigma
from refmodel.golden.link.fading import snr_law
from refmodel.shaping.constellation_batch import QUADRANT_BITS, QUADRANTS, ConstellationBatch
from refmodel.shaping.goal import Goal

_COARSE_STEP = 1.0  # between the nodes of a grid
_FINE_STEP = 0.6
_REACH = 4.5  # from a point to its last node
_NEIGHBOURS = 32
_SPARSE_DB = 24  # from here on, the nearest neighbours are all that the noise reaches, even on a ring of 256 points
_UNLIMITED_KURTOSIS = 3  # what the shared grid is sized for when there is no limit

# The SNRs over which the mean on a fading channel is taken.
_COARSE_FADING_STEP_DB = 6
_FINE_FADING_STEP_DB = 4
_DEEPEST_FADE_DB = -18  # a deeper one counts as this; what little it carries hardly depends on the constellation
_RARE = 2e-3  # an SNR with less weight is left out; such are the highest, which cost the most

_TINY = 1e-30  # keeps a logarithm finite
# These two floors keep products clear of slow denormals.
_LEAST_PROBABILITY = 1e-12
_LEAST_EXPONENT = -22


@cache
def label_bits(size: int) -> Tensor:
    """(size, log2 size): the bits of every label as floats, bit 1 first."""
    return torch.tensor(to_bits(range(size), size.bit_length() - 1), dtype=torch.float32)


def entropy(probabilities: Tensor) -> Tensor:
    """Probabilities (..., size) -> their entropy (...) in nats."""
    return -(probabilities * (probabilities + _TINY).log()).sum(-1)


@dataclass(frozen=True)
class Objective:
    """The goal's metric on the goal's channel, as a function of constellations of unit power."""

    goal: Goal
    fine: bool
    """Finer grids and double precision, which is several times slower."""

    @cached_property
    def _terms(self) -> list[tuple[float, "_AtOneSnr"]]:
        """The metric at each SNR that the channel gives, with its weight. Without fading there is one."""
        step_db = _FINE_FADING_STEP_DB if self.fine else _COARSE_FADING_STEP_DB
        law = snr_law(self.goal.channel_spec, [self.goal.snr_db], step_db, _DEEPEST_FADE_DB)
        weighted = zip(law.weights[0].tolist(), law.snrs_db.tolist(), strict=True)
        return [(weight, _AtOneSnr(self.goal, self.fine, snr_db)) for weight, snr_db in weighted if weight > _RARE]

    def __call__(self, batch: ConstellationBatch) -> Tensor:
        """(batch,): the metric in bit/symbol. The GMI is not clipped at zero."""
        return torch.stack([weight * metric(batch) for weight, metric in self._terms]).sum(0)

    def work(self, batch: ConstellationBatch) -> float:
        """Roughly the time that one member of the batch takes, in tensor elements."""
        return sum(metric.work(batch) for _, metric in self._terms)


@dataclass(frozen=True)
class _AtOneSnr:
    """The goal's metric in white noise alone."""

    goal: Goal
    fine: bool
    snr_db: float

    def __call__(self, batch: ConstellationBatch) -> Tensor:
        points = batch.points / axis_sigma(self.snr_db)
        probabilities = batch.probabilities + _LEAST_PROBABILITY
        scaled = ConstellationBatch(points.to(self._dtype), probabilities.to(self._dtype), batch.mirrored)
        nats = self._on_local_grids(scaled) if self._is_sparse else self._on_shared_grid(scaled)
        return nats.double() / math.log(2)

    def work(self, batch: ConstellationBatch) -> float:
        """The weights are estimates."""
        size = batch.points.shape[1]
        subsets = 1  # the sets of points whose density is needed: all of them, and for the GMI one for each bit
        if self.goal.metric == "gmi":
            subsets += size.bit_length() - 1
            if batch.mirrored:
                subsets += QUADRANT_BITS
        if self._is_sparse:
            nodes = len(self._nodes(_REACH, positive_only=False))
            return size * (nodes * (subsets + 6) * (_NEIGHBOURS + 2 * nodes) + 8 * size)
        nodes = len(self._nodes(self._extent + _REACH, positive_only=batch.mirrored))
        return nodes * (subsets * (4 * nodes + size) + 12 * size)

    @property
    def _is_sparse(self) -> bool:
        """A large constellation never is: the noise reaches many neighbours, and the shared grid costs it less."""
        return self.snr_db >= _SPARSE_DB and self.goal.bits <= MAX_SMALL_BITS

    @property
    def _step(self) -> float:
        return _FINE_STEP if self.fine else _COARSE_STEP

    @property
    def _dtype(self) -> torch.dtype:
        return torch.float64 if self.fine else torch.float32

    @property
    def _extent(self) -> float:
        """The shared grid serves coordinates up to this; good constellations put no weight beyond it."""
        power_deviation = math.sqrt((self.goal.kurtosis or _UNLIMITED_KURTOSIS) - 1)
        at_unit_power = 1.3 + 1.8 * power_deviation  # a ring with a margin, and more as |x|^2 may vary more
        return at_unit_power / axis_sigma(self.snr_db)

    def _nodes(self, reach: float, positive_only: bool) -> Tensor:
        """The nodes of one axis: the middles of the steps that cover -reach to reach, or 0 to reach."""
        count = math.ceil(reach / self._step)
        first = 0 if positive_only else -count
        return (torch.arange(first, count, dtype=self._dtype) + 0.5) * self._step

    def _on_shared_grid(self, batch: ConstellationBatch) -> Tensor:
        """One grid for all points, on which the mass of any subset is a matrix product G_I diag(p) G_Q^T.

        For a mirrored batch the grid covers one quadrant, and takes in the mass of the other three.
        """
        nodes = self._nodes(self._extent + _REACH, positive_only=batch.mirrored)[:, None]
        # A point that left the grid would escape the noise. Held at the edge, it only wastes power.
        held = batch.points.clamp(-self._extent, self._extent)
        coordinates = held.permute(2, 0, 1).contiguous()[:, :, None]  # (2, batch, 1, points)
        direct = _bell(nodes - coordinates)  # (2, batch, nodes, points)
        with_images = direct + _bell(nodes + coordinates) if batch.mirrored else direct
        given_i, given_q = with_images
        weights = batch.probabilities[:, None] * (self._step**2 / (2 * math.pi))
        weighted_i = given_i * weights
        mass = weighted_i @ given_q.mT  # (batch, nodes, nodes)
        quadrant_entropy = math.log(QUADRANTS) if batch.mirrored else 0.0
        if self.goal.metric == "mi":
            noise_entropy = math.log(2 * math.pi * math.e / self._step**2)
            return _grid_entropy(mass) - noise_entropy + quadrant_entropy

        # For each label bit, the part of that mass which comes from the points with one value of the bit.
        is_one = label_bits(batch.points.shape[1]).T.contiguous()[:, None]  # (bits, 1, points)
        parts = (weighted_i[:, None] * is_one).flatten(1, 2) @ given_q.mT
        if batch.mirrored:
            positive_i = (direct[0] * weights) @ given_q.mT
            positive_q = weighted_i @ direct[1].mT
            parts = torch.cat([parts, positive_i, positive_q], 1)
        parts = parts.unflatten(1, (-1, len(nodes)))  # (batch, M, nodes, nodes)
        bits = parts.shape[1]
        # The sum over the bits of H(B_m | Y) = H(B_m, Y) - H(Y).
        joint_entropies = _grid_entropy(parts) + _grid_entropy(mass[:, None] - parts)
        equivocation = joint_entropies - bits * _grid_entropy(mass)
        return entropy(batch.probabilities) + quadrant_entropy - equivocation

    def _on_local_grids(self, batch: ConstellationBatch) -> Tensor:
        """A small grid around each listed point, which sees only its neighbours. No SNR makes that cost more."""
        whole = batch.unfolded()
        neighbours = _neighbours(batch, whole)  # (batch, sent, neighbours)
        members = torch.arange(len(whole.points))[:, None, None]
        nodes = self._nodes(_REACH, positive_only=False)
        offsets = batch.points[:, :, None] - whole.points[members, neighbours]
        offsets = offsets.permute(3, 0, 1, 2).contiguous()  # (2, batch, sent, neighbours)
        given_i, given_q = _bell(nodes[:, None] + offsets[..., None, :])  # (batch, sent, nodes, neighbours)
        weighted_i = given_i * whole.probabilities[members, neighbours][:, :, None]
        noise = _bell(nodes) / _bell(nodes).sum()  # the probability of each node of an axis

        log_density = _mean_log_density(weighted_i[:, :, None], given_q, noise, batch.probabilities)
        if self.goal.metric == "mi":
            return -log_density - noise @ nodes.square()  # the second term is -E ln(density) for the noise alone

        # For each label bit, the subset is the neighbours that agree in it with the point that was sent.
        all_bits = label_bits(whole.points.shape[1])
        sent_bits = all_bits[::QUADRANTS] if batch.mirrored else all_bits
        agrees = (all_bits[neighbours] == sent_bits[:, None]).mT.contiguous().to(weighted_i.dtype)
        label_entropy = entropy(whole.probabilities)
        agreeing_i = weighted_i[:, :, None] * agrees[..., None, :]
        log_agreeing_densities = _mean_log_density(agreeing_i, given_q, noise, batch.probabilities)
        bits = all_bits.shape[1]
        return label_entropy + log_agreeing_densities - bits * log_density


def _bell(distance: Tensor) -> Tensor:
    """The Gaussian density of the noise on one axis, with a peak of 1."""
    return (-0.5 * distance.square()).clamp(min=_LEAST_EXPONENT).exp()


def _grid_entropy(mass: Tensor) -> Tensor:
    """(batch, ...) -> (batch,): the sum of -p ln p."""
    # The gradient through the logarithm is that of the total mass, which is constant.
    log_mass = mass.detach().clamp(min=_TINY).log()
    return -(mass * log_mass).flatten(1).sum(1)


@torch.no_grad()
def _neighbours(sent: ConstellationBatch, whole: ConstellationBatch) -> Tensor:
    """(batch, sent, neighbours): for each point of `sent`, the labels of `whole` that weigh most around it."""
    nearness = whole.probabilities[:, None].log() - torch.cdist(sent.points, whole.points).square() / 4
    return nearness.topk(min(whole.points.shape[1], _NEIGHBOURS)).indices


def _mean_log_density(weighted_i: Tensor, given_q: Tensor, noise: Tensor, probabilities: Tensor) -> Tensor:
    """(batch,): the mean of ln(a subset's density) over the noise and the point sent, summed over the subsets.

    `weighted_i` is (batch, sent, subsets, nodes, neighbours), and `given_q` the same without the subsets.
    `noise` is (nodes,), and `probabilities` (batch, sent).
    """
    density = weighted_i.flatten(2, 3) @ given_q.mT
    mean_over_q = (density + _TINY).log() @ noise
    mean_over_noise = mean_over_q.unflatten(2, (-1, len(noise))) @ noise
    return (mean_over_noise.sum(-1) * probabilities).sum(-1)
