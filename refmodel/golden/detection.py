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
from refmodel.golden.filters import weights
from refmodel.golden.gaussian_cfar import exceedance
from refmodel.golden.radar import window
from refmodel.golden.scene import Echo, Scene
from refmodel.spec import CfarSpec, OfdmSpec, RadarSpec, Spec, is_the_papers

_LOG_FACTOR_RANGE = (-12, 40)  # where ln(factor) is sought; a spec's extremes need -7 and 28 on independent cells
_PROBABILITY_RANGE = (1e-300, 1 - 1e-9)  # within it, ln(-ln P) is finite
_SYMBOLS_DRAWN = (4, 128)  # the fewest and the most
_WORK_FOR_SYMBOLS = 1 << 27  # each takes about W^3


class CfarFactors(NamedTuple):
    """What a CFAR multiplies its sums of reference cells by."""

    factor: float
    edge_factor: float
    """For one side alone, at a one-sided edge. With cyclic edges it equals `factor`."""


def endless_pd(pfa: float, sinr: float) -> float:
    """P_D of a Swerling-1 target when the noise level is known, as from an endless window: P_FA^(1 / (1 + SINR))."""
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


def design_factors(spec: Spec, sent: Constellation) -> CfarFactors:
    """The factors of a design that sends this constellation.

    The paper's receiver is solved for weights of one magnitude, as its stored designs were. Any other counts theirs.
    """
    if is_the_papers(spec.radar, spec.cfar):
        return cfar_factors(spec.ofdm, spec.radar, spec.cfar)
    magnitudes = abs(weights(sent, spec.radar.filter, Scene.of(spec.ofdm, spec.scene)))
    return cfar_factors(spec.ofdm, spec.radar, spec.cfar, tuple(zip(magnitudes, sent.probabilities, strict=True)))


@lru_cache(maxsize=64)
def cfar_factors(
    ofdm: OfdmSpec, radar: RadarSpec, cfar: CfarSpec, magnitudes: tuple[tuple[float, float], ...] = ()
) -> CfarFactors:
    """The factors that give `cfar.pfa` on noise alone, with the cells as correlated as they really are.

    `magnitudes` pairs that of each of the filter's weights with its probability. Unequal ones are one more window,
    which is new in each symbol, and lets a little of the tested cell into all its reference cells.
    """
    tapers = [window(radar, ofdm.subcarriers)]
    if magnitudes:
        sizes, probabilities = np.transpose(magnitudes)
        symbols = int(np.clip(_WORK_FOR_SYMBOLS // cfar.window**3, *_SYMBOLS_DRAWN))
        tapers = tapers[0] * np.random.default_rng(0).choice(sizes, (symbols, ofdm.subcarriers), p=probabilities)
    covariance = np.array([noise_covariance(taper, ofdm.fft_size, offsets(cfar)) for taper in tapers])
    factor = factor_for(cfar, covariance)
    if cfar.edges == "one_sided":
        return CfarFactors(factor, factor_for(cfar, covariance, "lead"))
    return CfarFactors(factor, factor)


def detection_probability(
    scene: Scene, radar: RadarSpec, cfar: CfarSpec, kurtosis: float, noise_gain: float = 1.0
) -> float:
    """P_D of the scene's target in one OFDM symbol, for independent symbols.

    It counts correlation, and echoes that reach into the reference cells. Steady clutter is taken as Gaussian there.
    """
    size = scene.ofdm.fft_size
    taper = window(radar, scene.ofdm.subcarriers)
    cells = (scene.target.cell + offsets(cfar)) % size
    floor_amplitude = np.sqrt(floor_w(scene, kurtosis, noise_gain))
    seen = [response(scene, echo, taper)[cells] / floor_amplitude for echo in scene.echoes]

    # Stored specs derive their kurtosis limit from this formula, so for the paper's receiver it stays as it is.
    all_fade = is_the_papers(radar, cfar)
    covariance, steady_power = with_echoes(noise_covariance(taper, size, cells), scene, seen, all_fade)

    factors = cfar_factors(scene.ofdm, radar, cfar)
    side = _lone_side(cfar, scene.target.cell, size)
    factor = factors.factor if side is None else factors.edge_factor
    return detector(cfar, covariance, side, steady_power)(factor)


def with_echoes(
    floor: np.ndarray, scene: Scene, seen: Sequence[np.ndarray], all_fade: bool = False
) -> tuple[np.ndarray, float]:
    """The covariance of the cells with the scene's echoes in them, and the power of the target if that is steady.

    `floor` is the covariance without them, and `seen` each echo's amplitude in the cells, against the floor. An echo
    that fades is one Gaussian draw in all its cells. Steady clutter has a draw for each cell, so that its sidelobes
    add up to about the same every time, unless `all_fade`.
    """
    covariance = floor
    steady_power = 0.0
    for echo, amplitudes in zip(scene.echoes, seen, strict=True):
        if echo is scene.target and not echo.swerling:
            steady_power = abs(amplitudes[0]) ** 2
        elif echo.swerling or all_fade:
            covariance = covariance + np.outer(amplitudes, amplitudes.conj())
        else:
            covariance = covariance + np.diag(abs(amplitudes) ** 2)
    return covariance, steady_power


def detector(
    cfar: CfarSpec, covariance: np.ndarray, side: str | None = None, steady_power: float = 0.0
) -> Callable[[float], float]:
    """`exceedance` for the spec's variant, on both sides of the window or on the one `side`."""
    reference_cells = covariance.shape[-1] - 1
    used_cells = reference_cells if side is None else reference_cells // 2
    rank = cfar.rank_among(used_cells) if cfar.variant == "os" else None
    return exceedance(covariance, side or cfar.variant, steady_power, rank)


def factor_for(cfar: CfarSpec, covariance: np.ndarray, side: str | None = None) -> float:
    """The factor at which cells of this covariance give a detection with probability `cfar.pfa`."""
    false_alarms = detector(cfar, covariance, side)

    def log_error(log_factor: float) -> float:
        """Of -ln P_FA, which is nearly in proportion to the factor. So the root takes few steps."""
        probability = np.clip(false_alarms(np.exp(log_factor)), *_PROBABILITY_RANGE)
        return np.log(np.log(probability) / np.log(cfar.pfa))

    log_factor = brentq(log_error, *_LOG_FACTOR_RANGE, xtol=1e-9)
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
