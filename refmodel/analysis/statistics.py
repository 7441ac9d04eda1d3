"""Confidence intervals."""

from scipy.special import betaincinv


def proportion(hits: float, trials: float) -> dict[str, float]:
    """The rate with its 95% Clopper-Pearson interval."""
    low = betaincinv(hits, trials - hits + 1, 0.025) if hits else 0.0
    high = betaincinv(hits + 1, trials - hits, 0.975) if hits < trials else 1.0
    return {"rate": hits / trials, "low": float(low), "high": float(high), "hits": int(hits), "trials": int(trials)}


def clustered_proportion(hits: float, squares: float, groups: int, group_size: int) -> dict[str, float]:
    """For hits that come in clusters, from the sum and the sum of squares of each independent group's count.

    The interval is that of as many independent trials as would give the same variance.
    """
    mean = hits / groups
    inflation = max((squares / groups - mean**2) / mean, 1.0) if hits else 1.0
    trials = groups * group_size
    return proportion(hits / inflation, trials / inflation) | {"hits": int(hits), "trials": int(trials)}
