"""The sensing receiver: matched filter and CFAR."""

import numpy as np
from scipy import fft

from refmodel.spec import CfarSpec, RadarSpec


def window(radar: RadarSpec, subcarriers: int) -> np.ndarray:
    """With a peak of at most 1. The Hann window has no zero at its ends, so it wastes no subcarrier."""
    if radar.window == "chebyshev":
        from scipy.signal.windows import chebwin  # scipy.signal takes half a second to import

        return chebwin(subcarriers, radar.sidelobe_db)
    return np.hanning(subcarriers + 2)[1:-1] if radar.window == "hann" else np.ones(subcarriers)


def matched_filter(received: np.ndarray, sent: np.ndarray, taper: np.ndarray, size: int) -> np.ndarray:
    """|sum over n of w[n] y[n] conj(x[n]) exp(2 pi j n k / N)|^2 for each range bin k."""
    profile = fft.ifft(received * sent.conj() * taper, size, norm="forward", overwrite_x=True)
    return profile.real**2 + profile.imag**2


def thresholds(power: np.ndarray, cfar: CfarSpec, factor: float, edge_factor: float) -> np.ndarray:
    """A cell is a detection where its power exceeds its threshold."""
    half, size = cfar.window // 2, power.shape[-1]
    reach = half + cfar.guard
    running = np.concatenate([power[..., -reach - 1 :], power, power[..., :reach]], axis=-1).cumsum(axis=-1)
    sums = running[..., half:] - running[..., :-half]
    lag, lead = sums[..., :size], sums[..., -size:]
    threshold = factor * {"ca": np.add, "go": np.maximum, "so": np.minimum}[cfar.variant](lead, lag)
    if cfar.edges == "one_sided":
        threshold[..., :reach] = edge_factor * lead[..., :reach]
        threshold[..., -reach:] = edge_factor * lag[..., -reach:]
    return threshold
