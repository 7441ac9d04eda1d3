"""The trainer of arXiv:2509.04055: a sampled link from mapper to demapper, trained end to end with Adam."""

import math
from collections.abc import Callable

import torch
from torch import Tensor

from refmodel.constellation import Constellation
from refmodel.golden.channel import axis_sigma
from refmodel.shaping.constellation_batch import ConstellationBatch
from refmodel.shaping.families import Family, FreeFamily, GpasFamily, PasFamily, ProbabilisticFamily
from refmodel.shaping.goal import Goal
from refmodel.shaping.limits import noise_gain_excess, projected
from refmodel.shaping.objective import entropy, label_bits

_STEPS = 1000
_STEPS_PER_MESSAGE = 100
# Each runs geometrically from its first value to its second.
_SYMBOLS = (500, 10_000)  # sent in one step
_LEARNING_RATE = (0.02, 0.0005)
_PENALTY = (0.1, 3)  # on each unit of kurtosis above the limit

_TEMPERATURE = 0.2  # of the Gumbel-softmax
_LEAST_EXPONENT = -40  # of a posterior against the largest, which keeps its logarithm finite
_TINY = 1e-20
_TORCH_SEEDS = 2**63


def train(goal: Goal, progress: Callable[[str], None]) -> Constellation:
    """The constellation that Adam reaches from the family's unshaped member. `progress` is told of the steps."""
    family = _family(goal)
    generator = torch.Generator().manual_seed(goal.seed % _TORCH_SEEDS)
    parameters = family.uniform().requires_grad_()
    adam = torch.optim.Adam([parameters])
    for step in range(_STEPS):
        if step % _STEPS_PER_MESSAGE == 0:
            progress(f"Training the autoencoder, step {step} of {_STEPS}")
        member = family.batch(parameters)
        rate = _sampled_rate(member, goal, round(_scheduled(_SYMBOLS, step)), generator)
        rate_loss = 1 - rate / goal.bits
        kurtosis = 1 + member.excess()[0]
        overshoot = (kurtosis - (goal.kurtosis or math.inf)).relu()
        if goal.noise_gain_limit:
            excess, most = noise_gain_excess(member, goal.noise_gain_limit)
            overshoot = overshoot + (excess[0] - most).relu()
        loss = rate_loss + _scheduled(_PENALTY, step) * overshoot

        adam.param_groups[0]["lr"] = _scheduled(_LEARNING_RATE, step)
        adam.zero_grad()
        loss.backward()
        adam.step()
    # A penalty alone leaves the kurtosis on either side of the limit.
    within_limit = projected(family, parameters.detach(), goal)
    return family.constellation(within_limit[0])


def _family(goal: Goal) -> Family:
    match goal.family:
        case "gpas":
            return GpasFamily(goal.bits, goal.amplitude_bits, goal.train_radii)
        case "pas":
            return PasFamily(goal.bits)
        case "probabilistic":
            return ProbabilisticFamily(goal.bits)
        case _:
            return FreeFamily(goal.bits, train_probabilities=goal.family == "joint", mirrored=False)


def _scheduled(ends: tuple[float, float], step: int) -> float:
    """The value at this step of a setting that runs geometrically between its two ends."""
    first, last = ends
    return first * (last / first) ** (step / (_STEPS - 1))


def _sampled_rate(member: ConstellationBatch, goal: Goal, symbols: int, generator: torch.Generator) -> Tensor:
    """The metric in bit/symbol of a batch of one, estimated by sending this many random symbols."""
    member = member.unfolded()
    points = member.points[0].float() / axis_sigma(goal.snr_db)  # so that the noise has unit variance on each axis
    prior = member.probabilities[0].float()
    log_prior = (prior + _TINY).log()

    # The mapper and the channel. With Gumbel noise on the log priors, the highest score is a draw from the prior.
    uniform = torch.rand(symbols, len(prior), generator=generator, dtype=torch.float32)
    exponential = -(uniform + _TINY).log()
    scores = log_prior - exponential.log()
    sent = scores.argmax(1)
    noise = torch.randn(symbols, 2, generator=generator, dtype=torch.float32)
    gain = _gains(goal, symbols, generator)
    received = gain * points[sent] + noise

    # The demapper, which knows the gain.
    exponents = log_prior + (gain * received) @ points.T - gain.square() * points.square().sum(1) / 2
    exponents = exponents - exponents.detach().amax(1, keepdim=True)
    posterior = exponents.clamp(min=_LEAST_EXPONENT).softmax(1)
    costs = _costs(posterior, sent, goal.metric)

    # Straight-through Gumbel-softmax: the forward pass sends the drawn symbols, and the backward pass credits the
    # relaxed draws with what each point was worth in this step.
    worth = _worth_of_points(log_prior, sent, costs)
    relaxed_share = (scores / _TEMPERATURE).softmax(1).mean(0)
    rate_nats = entropy(prior.detach()) - costs.mean()
    gradient_only = (relaxed_share - relaxed_share.detach()) @ worth  # its value is 0
    return (rate_nats + gradient_only) / math.log(2)


def _gains(goal: Goal, symbols: int, generator: torch.Generator) -> Tensor:
    """The size of the channel's gain: (symbols, 1) where it fades, and otherwise 1."""
    if not goal.channel_spec.fades:
        return torch.ones((), dtype=torch.float32)
    return torch.empty(symbols, 1, dtype=torch.float32).exponential_(generator=generator).sqrt()


def _costs(posterior: Tensor, sent: Tensor, metric: str) -> Tensor:
    """(symbols,): what the posteriors (symbols, points) leave unknown of the labels that were sent, in nats."""
    if metric == "mi":
        of_sent_point = posterior.gather(1, sent[:, None])[:, 0]
        return -of_sent_point.log()
    bits = label_bits(posterior.shape[1])
    of_sent_bits = torch.where(bits[sent] == 1, posterior @ bits, posterior @ (1 - bits))
    return -of_sent_bits.log().sum(1)


@torch.no_grad()
def _worth_of_points(log_prior: Tensor, sent: Tensor, costs: Tensor) -> Tensor:
    """(points,): the information of each point less its mean cost, in nats.

    Each point is given one more draw at the mean cost of all, so that one that was never sent has a mean too.
    """
    total_costs = torch.zeros_like(log_prior).index_add(0, sent, costs) + costs.mean()
    draws = sent.bincount(minlength=len(log_prior)) + 1
    return -log_prior - total_costs / draws
