"""The sensing receiver: the matched filter, and the detector with a constant false-alarm rate (CFAR).

N is the FFT size and the number of range bins, and K the number of used subcarriers.
"""

from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from refmodel.spec.cfar import CfarSpec
from refmodel.spec.doppler import DopplerSpec
from refmodel.spec.radar import RadarSpec

_COMBINE = {"ca": np.add, "go": np.maximum, "so": np.minimum}


def window(radar: RadarSpec | DopplerSpec, subcarriers: int) -> np.ndarray:
    """(K,): the weight of each subcarrier, or of each symbol of a map, at most 1. A taper lowers the sidelobes."""
    if radar.window == "chebyshev":
        return _chebyshev(subcarriers, radar.sidelobe_db).copy()
    if radar.window == "hann":
        return np.hanning(subcarriers + 2)[1:-1]  # without the zeros at its ends, which would waste two subcarriers
    return np.ones(subcarriers)


@lru_cache(maxsize=8)
def _chebyshev(length: int, sidelobe_db: float) -> np.ndarray:
    from scipy.signal.windows import chebwin  # scipy.signal takes half a second to import

    return chebwin(length, sidelobe_db)


def range_profile(received: np.ndarray, sent: np.ndarray, taper: np.ndarray, size: int) -> np.ndarray:
    """The amplitude in each range bin: symbols y and x (..., K) and the window w (K,) -> (..., N), where N is `size`.

    Bin r holds the sum over subcarriers i of w[i] y[i] conj(x[i]) exp(2 pi j i r / N). For another filter than the
    matched one, x is that filter's weights.
    """
    products = received * sent.conj() * taper
    return fft.ifft(products, size, norm="forward", overwrite_x=True)


def matched_filter(received: np.ndarray, sent: np.ndarray, taper: np.ndarray, size: int) -> np.ndarray:
    """The power of `range_profile`."""
    profile = range_profile(received, sent, taper, size)
    return profile.real**2 + profile.imag**2


def thresholds(power: np.ndarray, cfar: CfarSpec, factor: float, edge_factor: float) -> np.ndarray:
    """The CFAR threshold of each cell: power (..., N) -> (..., N). A cell above its threshold is a detection.

    On each side of a cell, past G guard cells, W / 2 reference cells are summed: `lead` at longer range, `lag` at
    shorter. The threshold is `factor` times the total of the two sums (ca), the greater (go) or the smaller (so).
    An ordered statistic (os) takes the cell of a given rank in place of a sum.
    With one-sided edges, a cell whose window would wrap around takes `edge_factor` times the side that does not.
    """
    if cfar.variant == "os":
        return _ordered_thresholds(power, cfar, factor, edge_factor)
    size = power.shape[-1]
    half = cfar.window // 2
    reach = half + cfar.guard

    # The profile is cyclic. One more cell in front lets every sum be a difference of two running totals.
    wrapped = np.concatenate([power[..., -reach - 1 :], power, power[..., :reach]], axis=-1)
    running = wrapped.cumsum(axis=-1)
    sums = running[..., half:] - running[..., :-half]
    lag = sums[..., :size]
    lead = sums[..., -size:]

    threshold = factor * _COMBINE[cfar.variant](lead, lag)
    if cfar.edges == "one_sided":
        threshold[..., :reach] = edge_factor * lead[..., :reach]
        threshold[..., -reach:] = edge_factor * lag[..., -reach:]
    return threshold


def level(cells: np.ndarray, cfar: CfarSpec, side: str | None = None) -> np.ndarray:
    """What the factor multiplies: reference cells (..., cells), of which the first half lead -> (...).

    `side` is "lead" or "lag" where only one is used.
    """
    lead, lag = np.split(cells, 2, axis=-1)
    used = {None: cells, "lead": lead, "lag": lag}[side]
    if cfar.variant == "os":
        place = cfar.rank_among(used.shape[-1]) - 1
        return np.partition(used, place, axis=-1)[..., place]
    if side is not None:
        return used.sum(axis=-1)
    return _COMBINE[cfar.variant](lead.sum(axis=-1), lag.sum(axis=-1))


def _ordered_thresholds(power: np.ndarray, cfar: CfarSpec, factor: float, edge_factor: float) -> np.ndarray:
    half = cfar.window // 2
    reach = half + cfar.guard
    threshold = np.empty(power.shape)
    for frame in np.ndindex(power.shape[:-1]):  # one at a time, since each grows W-fold
        around = sliding_window_view(np.pad(power[frame], reach, mode="wrap"), cfar.span)
        cells = np.hstack([around[:, -half:], around[:, :half]])
        threshold[frame] = factor * level(cells, cfar)
        if cfar.edges == "one_sided":
            threshold[frame][:reach] = edge_factor * level(cells[:reach], cfar, "lead")
            threshold[frame][-reach:] = edge_factor * level(cells[-reach:], cfar, "lag")
    return threshold
