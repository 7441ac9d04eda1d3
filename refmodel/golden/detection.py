"""SINR, CFAR factors and detection probability."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy import fft
from scipy.optimize import brentq
from scipy.special import chndtr

from refmodel.golden.channel import complex_noise
from refmodel.golden.radar import window
from refmodel.golden.scene import Scene
from refmodel.spec import CfarSpec, OfdmSpec, RadarSpec

_SAMPLES = 2_000_000  # in the random directions of one estimate


def endless_pd(pfa: float, sinr: float) -> float:
    """Of a Swerling-1 target, when the noise level is known."""
    return pfa ** (1 / (1 + sinr))


def textbook_alpha(pfa: float, cells: int) -> float:
    """Threshold over the mean of independent reference cells."""
    return cells * (pfa ** (-1 / cells) - 1)


def finite_pd(pfa: float, sinr: float, cells: int) -> float:
    """Of a Swerling-1 target, with cell averaging over independent cells."""
    return (1 + textbook_alpha(pfa, cells) / (cells * (1 + sinr))) ** -cells


def floor_w(scene: Scene, kurtosis: float) -> float:
    """Noise, and the sidelobes that random symbols give every echo, on one subcarrier."""
    return sum(echo.power_w for echo in scene.echoes) * (kurtosis - 1) + scene.noise_w


def _response(taper: np.ndarray, size: int, delay: float) -> np.ndarray:
    """An echo's amplitude in each range bin, against noise of unit variance."""
    ramp = np.exp(-2j * np.pi * np.arange(len(taper)) * delay / size)
    return fft.ifft(taper * ramp, size, norm="forward") / np.linalg.norm(taper)


def sinr(scene: Scene, kurtosis: float, taper: np.ndarray) -> float:
    """In the target's cell. With no window and a whole delay this is the paper's N |a|^2 / floor."""
    peak = _response(taper, scene.ofdm.fft_size, scene.target.delay)[scene.target.cell]
    return float(abs(peak) ** 2 * scene.target.power_w / floor_w(scene, kurtosis))


def offsets(cfar: CfarSpec) -> np.ndarray:
    """The cell under test, the cells that lead it, and those that lag."""
    side = cfar.guard + 1 + np.arange(cfar.window // 2)
    return np.concatenate([[0], side, -side])


def noise_covariance(taper: np.ndarray, size: int, cells: np.ndarray) -> np.ndarray:
    """Guard bands and a window correlate neighbouring range bins."""
    correlation = fft.ifft(taper**2, size, norm="forward") / (taper**2).sum()
    return correlation[(cells[:, None] - cells) % size]


def exceedance(covariance: np.ndarray, variant: str, steady: float = 0.0) -> Callable[[float], float]:
    """factor -> the probability of a detection, for jointly Gaussian cells in the order of `offsets`.

    `variant` may also be "lead" or "lag", for one side alone. `steady` is the power of a Swerling-0 target, which is
    taken to be in the cell under test alone.

    Write the reference cells as c t + rho e: t is the magnitude of the cell under test, and e a random direction of
    what is independent of it. Each side's test is a quadratic in t / rho, so it holds between two roots tau(e). With
    rho^2 Gamma distributed, t > rho tau has probability (1 + tau^2)^-cells, and only the mean over e is left to
    seeded sampling. For cell averaging over independent cells tau is constant, and this is the textbook formula
    exactly.
    """
    covariance, steady = covariance / covariance[0, 0].real, steady / covariance[0, 0].real
    leak = covariance[1:, 0]
    cells, half = len(leak), len(leak) // 2
    variances, axes = np.linalg.eigh(covariance[1:, 1:] - np.outer(leak, leak.conj()))
    rng = np.random.default_rng(0)
    white = complex_noise(rng, (min(_SAMPLES // cells, 200_000), cells))
    radius = np.linalg.norm(white, axis=1)
    rest = white / radius[:, None] @ (axes * np.sqrt(variances.clip(0))).T
    sides = {"lead": [slice(half)], "lag": [slice(half, None)], "ca": [slice(None)]}
    terms = [
        ((abs(leak[side]) ** 2).sum(), (rest[:, side] @ leak[side].conj()).real, (abs(rest[:, side]) ** 2).sum(axis=1))
        for side in sides.get(variant, sides["lead"] + sides["lag"])
    ]

    def beyond(tau: np.ndarray) -> np.ndarray:
        """P(t > rho tau)."""
        if steady:
            return 1 - chndtr(np.minimum(2 * (radius * tau)[:4000] ** 2, 1e9), 2, min(2 * steady, 1e8))
        return np.exp(-cells * np.log1p(tau**2))

    def within(low: np.ndarray, high: np.ndarray) -> float:
        return float((beyond(low) - beyond(np.maximum(low, high))).mean())

    def probability(factor: float) -> float:
        intervals = []
        for own, cross, other in terms:
            room = 1 / factor - own  # if negative, a large t raises its own threshold faster than itself
            discriminant = cross**2 + room * other
            root = np.where(discriminant > 0, np.sqrt(abs(discriminant)) - cross, 0)
            low = np.where(root > 0, other / np.maximum(root, 1e-100), 1e100)
            intervals.append((low, root / -room if room < 0 else np.full_like(low, 1e100)))
        lows, highs = zip(*intervals, strict=True)
        both = within(np.max(lows, axis=0), np.min(highs, axis=0))
        return sum(within(*interval) for interval in intervals) - both if variant == "so" else both

    return probability


@lru_cache(maxsize=64)
def cfar_factors(ofdm: OfdmSpec, radar: RadarSpec, cfar: CfarSpec) -> tuple[float, float]:
    """What gives `cfar.pfa` on noise: the factor, and the factor for one side alone at a one-sided edge."""
    covariance = noise_covariance(window(radar, ofdm.subcarriers), ofdm.fft_size, offsets(cfar))

    def solve(variant: str) -> float:
        probability = exceedance(covariance, variant)
        return float(np.exp(brentq(lambda log: probability(np.exp(log)) / cfar.pfa - 1, -12, 40, xtol=1e-9)))

    factor = solve(cfar.variant)
    return factor, solve("lead") if cfar.edges == "one_sided" else factor


def detection_probability(scene: Scene, radar: RadarSpec, cfar: CfarSpec, kurtosis: float) -> float:
    """Of the target, with independent symbols and the cells as they are.

    It counts correlation, and echoes that reach into the reference cells. Steady clutter is taken as Gaussian there.
    """
    ofdm, target = scene.ofdm, scene.target
    taper, cells = window(radar, ofdm.subcarriers), (target.cell + offsets(cfar)) % ofdm.fft_size
    covariance, steady = noise_covariance(taper, ofdm.fft_size, cells), 0.0
    for echo in scene.echoes:
        seen = _response(taper, ofdm.fft_size, echo.delay)[cells] * np.sqrt(echo.power_w / floor_w(scene, kurtosis))
        if echo is target and not echo.swerling:
            steady = abs(seen[0]) ** 2
        else:
            covariance = covariance + np.outer(seen, seen.conj())
    factor, edge_factor = cfar_factors(ofdm, radar, cfar)
    variant, reach = str(cfar.variant), cfar.guard + cfar.window // 2
    if cfar.edges == "one_sided" and not reach <= target.cell < ofdm.fft_size - reach:
        variant, factor = "lead" if target.cell < reach else "lag", edge_factor
    return exceedance(covariance, variant, steady)(factor)
