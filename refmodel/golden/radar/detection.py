"""The theory of detection: the target's SINR, the CFAR's factors, and the probability of detecting the target.

The SINR is the signal over interference plus noise, as a ratio and not in dB. P_FA and P_D are the probabilities of a
false alarm and of a detection. N is the FFT size, K the number of used subcarriers and W that of reference cells.
`gaussian_cfar` holds the integral behind the factors and P_D. A filter enters by the two numbers of
`filters.FilterFigures`. For the matched one they are the constellation's kurtosis and a noise gain of 1.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import fft
from scipy.optimize import brentq

from refmodel.constellation import Constellation
from refmodel.golden.radar.filters import weights
from refmodel.golden.radar.gaussian_cfar import exceedance
from refmodel.golden.radar.one_symbol import window
from refmodel.golden.radar.sampled_cfar import sampled_detections
from refmodel.golden.radar.scene import Echo, Scene
from refmodel.spec import Spec
from refmodel.spec.cfar import CfarSpec
from refmodel.spec.ofdm import OfdmSpec
from refmodel.spec.radar import RadarSpec

_LOG_FACTOR_RANGE = (-12, 40)  # where ln(factor) is sought; a spec's extremes need -7 and 28 on independent cells
_PROBABILITY_RANGE = (1e-300, 1 - 1e-9)  # within it, ln(-ln P) is finite
_STRONG_CLUTTER = 0.25  # its mean power in the cells, over the floor
_SYMBOLS_DRAWN = (4, 128)  # the fewest and the most
_WORK_FOR_SYMBOLS = 1 << 27  # each takes about W^3

Magnitudes = tuple[tuple[float, float], ...]
"""For each of a filter's weights: its magnitude, and the probability that it is used."""


class CfarFactors(NamedTuple):
    """What a CFAR multiplies its sums of reference cells by."""

    factor: float
    edge_factor: float
    """For one side alone, at a one-sided edge. With cyclic edges it equals `factor`."""


def endless_pd(pfa: float, sinr: float) -> float:
    """P_D of a Swerling-1 target when the noise level is known, as from an infinite window: P_FA^(1 / (1 + SINR))."""
    return pfa ** (1 / (1 + sinr))


def textbook_alpha(pfa: float, cells: int) -> float:
    """The threshold over the mean of W independent reference cells: alpha = W (P_FA^(-1 / W) - 1)."""
    return cells * (pfa ** (-1 / cells) - 1)


def finite_pd(pfa: float, sinr: float, cells: int) -> float:
    """P_D of a Swerling-1 target with the mean of W independent cells: (1 + alpha / (W (1 + SINR)))^-W."""
    return (1 + textbook_alpha(pfa, cells) / (cells * (1 + sinr))) ** -cells


def floor_w(scene: Scene, kurtosis: float, noise_gain: float = 1.0) -> float:
    """The floor of the range profile, as a power at the receiver: (kurtosis - 1) (all echoes) + noise_gain (noise).

    The first term is the sidelobes that every echo gets from symbols of unequal magnitude. The noise includes all
    else that the radar does not know.
    """
    return scene.echoes_w * (kurtosis - 1) + noise_gain * scene.unknown_w


def response(scene: Scene, echo: Echo, taper: np.ndarray) -> np.ndarray:
    """(N,): an echo's amplitude in each range bin, in square-root watts, scaled so that the floor keeps its power."""
    size = scene.ofdm.fft_size
    ramp = np.exp(-2j * np.pi * np.arange(len(taper)) * echo.delay / size)
    amplitude = np.sqrt(echo.power_w * echo.share_in_place(scene.ofdm))
    return amplitude * fft.ifft(taper * ramp, size, norm="forward") / np.linalg.norm(taper)


def sinr(scene: Scene, kurtosis: float, taper: np.ndarray, noise_gain: float = 1.0) -> float:
    """The SINR in the target's cell, behind a filter with the window `taper` (K,).

    With no window and a whole delay it is K (the target's power) / floor.
    """
    peak_w = abs(response(scene, scene.target, taper)[scene.target.cell]) ** 2
    return float(peak_w / floor_w(scene, kurtosis, noise_gain))


def offsets(cfar: CfarSpec) -> np.ndarray:
    """(1 + W,): in range bins from the cell under test, that cell, the cells that lead it, and those that lag."""
    lead = cfar.guard + 1 + np.arange(cfar.window // 2)
    return np.concatenate([[0], lead, -lead])


def noise_covariance(taper: np.ndarray, size: int, cells: np.ndarray) -> np.ndarray:
    """(cells, cells): the covariance of noise of unit variance between these range bins, of N = `size` in all.

    Guard bands and the window `taper` (K,) correlate neighbouring bins.
    """
    correlation = fft.ifft(taper**2, size, norm="forward") / (taper**2).sum()
    lags = (cells[:, None] - cells) % size
    return correlation[lags]


def design_factors(spec: Spec, sent: Constellation | None, seed: int = 0) -> CfarFactors:
    """The factors of a design that sends this constellation. None stands for symbols of one magnitude."""
    return cfar_factors(spec.ofdm, spec.radar, spec.cfar, _weight_magnitudes(spec, sent), seed)


def _weight_magnitudes(spec: Spec, sent: Constellation | None) -> Magnitudes:
    if sent is None:
        return ()
    magnitudes = abs(weights(sent, spec.radar.filter, Scene.of(spec.ofdm, spec.scene)))
    return tuple(zip(magnitudes, sent.probabilities, strict=True))


@lru_cache(maxsize=64)
def cfar_factors(
    ofdm: OfdmSpec, radar: RadarSpec, cfar: CfarSpec, magnitudes: Magnitudes = (), seed: int = 0
) -> CfarFactors:
    """The factors that give `cfar.pfa` on noise alone, with the cells as correlated as they really are."""
    covariances = _symbol_covariances(ofdm, radar, cfar, magnitudes)
    factor = factor_for(cfar, covariances, seed=seed)
    if cfar.edges == "one_sided":
        return CfarFactors(factor, factor_for(cfar, covariances, "lead", seed))
    return CfarFactors(factor, factor)


def _symbol_covariances(ofdm: OfdmSpec, radar: RadarSpec, cfar: CfarSpec, magnitudes: Magnitudes) -> np.ndarray:
    """(symbols, 1 + W, 1 + W): of noise in the cell under test and its reference cells, for some random symbols.

    Weights of unequal magnitude are one more window, which is new in each symbol, and lets a little of the tested cell
    into all its reference cells.
    """
    tapers = [window(radar, ofdm.grid.used)]
    if magnitudes:
        sizes, probabilities = np.transpose(magnitudes)
        symbols = int(np.clip(_WORK_FOR_SYMBOLS // cfar.window**3, *_SYMBOLS_DRAWN))
        tapers = tapers[0] * np.random.default_rng(0).choice(sizes, ofdm.grid.shape(symbols), p=probabilities)
    return np.array([noise_covariance(taper, ofdm.fft_size, offsets(cfar)) for taper in tapers])


def detection_probability(
    scene: Scene, radar: RadarSpec, cfar: CfarSpec, kurtosis: float, noise_gain: float = 1.0
) -> float:
    """P_D of the scene's target in one OFDM symbol, for independent symbols.

    It counts correlation, and echoes that reach into the reference cells.
    """
    size = scene.ofdm.fft_size
    taper = window(radar, scene.ofdm.grid.used)
    cells = (scene.target.cell + offsets(cfar)) % size
    floor_amplitude = np.sqrt(floor_w(scene, kurtosis, noise_gain))
    seen = [response(scene, echo, taper)[cells] / floor_amplitude for echo in scene.echoes]

    factors = cfar_factors(scene.ofdm, radar, cfar, (), 0)  # as `design_factors` calls it, so they share a cache
    side = _lone_side(cfar, scene.target.cell, size)
    factor = factors.factor if side is None else factors.edge_factor
    return among_echoes(cfar, noise_covariance(taper, size, cells), scene, seen, factor, side)


def among_echoes(
    cfar: CfarSpec,
    floor: np.ndarray,
    scene: Scene,
    seen: Sequence[np.ndarray],
    factor: float,
    side: str | None = None,
) -> float:
    """P_D in cells whose floor has this covariance, and in which each of the scene's echoes has these amplitudes.

    Weak steady clutter counts as Gaussian. Strong steady clutter is sampled.
    """
    steady = [amplitudes for echo, amplitudes in zip(scene.echoes, seen, strict=True) if not echo.swerling]
    steady_clutter = steady if scene.target.swerling else steady[1:]
    fading = [amplitudes for echo, amplitudes in zip(scene.echoes, seen, strict=True) if echo.swerling]
    covariance = floor + _as_gaussian(fading)
    if sum(np.mean(abs(amplitudes) ** 2) for amplitudes in steady_clutter) > _STRONG_CLUTTER:
        return sampled_detections(cfar, covariance, steady, side, factor)

    steady_power = 0.0 if scene.target.swerling else abs(seen[0][0]) ** 2
    return detector(cfar, covariance + _as_gaussian(steady_clutter), side, steady_power)(factor)


def _as_gaussian(seen: Sequence[np.ndarray]) -> np.ndarray | int:
    """The covariance of echoes with these amplitudes in the cells, if each is one Gaussian draw."""
    return sum(np.outer(amplitudes, amplitudes.conj()) for amplitudes in seen)


def detector(
    cfar: CfarSpec, covariance: np.ndarray, side: str | None = None, steady_power: float = 0.0, seed: int = 0
) -> Callable[[float], float]:
    """`exceedance` for the spec's variant, on both sides of the window or on the one `side`."""
    reference_cells = covariance.shape[-1] - 1
    used_cells = reference_cells if side is None else reference_cells // 2
    rank = cfar.rank_among(used_cells) if cfar.variant == "os" else None
    return exceedance(covariance, side or cfar.variant, steady_power, rank, seed)


def factor_for(cfar: CfarSpec, covariance: np.ndarray, side: str | None = None, seed: int = 0) -> float:
    """The factor at which cells of this covariance give a detection with probability `cfar.pfa`."""
    false_alarms = detector(cfar, covariance, side, seed=seed)

    def log_error(log_factor: float) -> float:
        """Of -ln P_FA, which is nearly in proportion to the factor. So the root takes few steps."""
        probability = np.clip(false_alarms(np.exp(log_factor)), *_PROBABILITY_RANGE)
        return np.log(np.log(probability) / np.log(cfar.pfa))

    lowest, highest = _LOG_FACTOR_RANGE
    if log_error(highest) < 0:
        return float(np.exp(highest))  # none is enough, and no design can hold this one
    log_factor = brentq(log_error, lowest, highest, xtol=1e-9)
    return float(np.exp(log_factor))


def _lone_side(cfar: CfarSpec, cell: int, size: int) -> str | None:
    """The only side of the window that this cell uses, or None if it uses both."""
    if cfar.edges != "one_sided":
        return None
    reach = cfar.guard + cfar.window // 2
    if cell < reach:
        return "lead"
    if cell >= size - reach:
        return "lag"
    return None
