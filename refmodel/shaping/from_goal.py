"""A goal -> its constellation. What needs no training is answered here, without importing torch."""

import math
from collections.abc import Callable
from dataclasses import replace

from refmodel.constellation import Constellation, gpas, psk, qam
from refmodel.errors import require
from refmodel.golden.radar.filters import NoiseGainLimit
from refmodel.golden.rates import mean_gmi, mean_mi
from refmodel.runtime.progress import quiet
from refmodel.shaping.goal import Goal

_ROUNDING = 1e-9  # by which QAM's kurtosis may exceed the limit


def train(goal: Goal, progress: Callable[[str], None] | None = None) -> Constellation:
    """The best constellation found, with unit power and zero mean. `progress` is told of each stage as it starts."""
    progress = progress or quiet
    if goal.bits == 1:
        return _bpsk(goal)
    if goal.family == "auto":
        return _better_of_pas_and_gpas(goal, progress)
    if goal.family == "qam":
        return _checked_qam(goal)
    if goal.family == "psk":
        return psk(goal.bits)
    if goal.family == "gpas" and not goal.shaped and not (goal.train_radii and goal.amplitude_bits):
        return gpas(goal.amplitude_bits, goal.bits - goal.amplitude_bits)
    if goal.family == "gpas" and (goal.kurtosis == 1 or goal.noise_gain_db == 0 or goal.amplitude_bits == 0):
        return _outermost_ring(goal)
    return _run_trainer(goal, progress)


def _bpsk(goal: Goal) -> Constellation:
    """No other two points carry more, and their kurtosis is 1. As a ring they lie on the Q axis, and otherwise on I."""
    return psk(1) if goal.family in ("psk", "gpas", "auto") else qam(1)


def _better_of_pas_and_gpas(goal: Goal, progress: Callable[[str], None]) -> Constellation:
    metric = mean_gmi if goal.metric == "gmi" else mean_mi
    candidates = [train(replace(goal, family=family), progress) for family in ("pas", "gpas")]
    return max(candidates, key=lambda constellation: metric(constellation, goal.channel_spec, goal.snr_db))


def _checked_qam(goal: Goal) -> Constellation:
    constellation = qam(goal.bits)
    lowest_limit = constellation.kurtosis - _ROUNDING
    printed_limit = math.ceil(lowest_limit * 1e4) / 1e4  # rounded up, so that it works
    require(
        goal.kurtosis is None or goal.kurtosis >= lowest_limit,
        f"constellation.kurtosis is {goal.kurtosis}, but the lowest that {1 << goal.bits}-QAM can meet is "
        f"{printed_limit}: raise the limit, or choose a shaped family such as pas",
    )
    check_noise_gain(constellation, goal.noise_gain_limit, "choose a shaped family such as pas")
    return constellation


def check_noise_gain(constellation: Constellation, limit: NoiseGainLimit | None, cure: str) -> None:
    """Refuse a constellation that is not trained, and is past the limit. `cure` is what to do but raise it."""
    if limit is not None:
        cost_db = limit.cost_db(constellation)
        require(
            cost_db <= limit.most_db + _ROUNDING,
            f"this constellation has a noise gain of {cost_db:.4g} dB, above the limit of {limit.most_db:.4g} dB: "
            f"raise constellation.noise_gain_db, lower constellation.detection_probability, or {cure}",
        )


def _outermost_ring(goal: Goal) -> Constellation:
    ring_probabilities = [0] * (1 << goal.amplitude_bits)
    ring_probabilities[-1] = 1
    return gpas(goal.amplitude_bits, goal.bits - goal.amplitude_bits, ring_probabilities)


def _run_trainer(goal: Goal, progress: Callable[[str], None]) -> Constellation:
    import torch  # takes seconds, so it waits until here

    from refmodel.shaping import autoencoder_trainer, quadrature_trainer

    trainer = quadrature_trainer.train if goal.trainer == "quadrature" or not goal.shaped else autoencoder_trainer.train
    threads = torch.get_num_threads()
    torch.set_num_threads(1)  # the order of a sum, and so its last bit, depends on the thread count
    try:
        with torch.enable_grad():
            return trainer(goal, progress)
    finally:
        torch.set_num_threads(threads)
