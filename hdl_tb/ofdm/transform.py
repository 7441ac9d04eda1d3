"""A user's FFT, which may give its bins in another order and with another gain."""

from dataclasses import replace

import numpy as np

from hdl_tb.scoreboard import as_complex, mean_power
from refmodel.stream.beats import Beats

_MOST_ERROR = 0.05
"""With an error of at most this share of its power, an output counts as a DFT."""
_GAIN_TOLERANCE = 0.02


def bit_reversed(beats: Beats, size: int) -> Beats:
    """The same frames with the bins in bit-reversed order, or back in natural order."""
    bits = size.bit_length() - 1
    order = [int(f"{index:0{bits}b}"[::-1], 2) for index in range(size)]
    frames = beats.data.reshape(-1, size, beats.data.shape[1])
    return replace(beats, data=frames[:, order].reshape(beats.data.shape))


def fitting_flags(samples: Beats, bins: Beats, size: int, our_gain: float) -> list[str] | None:
    """The flags under which these bins, as the core gave them, are a DFT of the samples. None if there are none."""
    spectrum = np.fft.fft(as_complex(samples, size))
    for flags, ordered in (([], bins), (["--bit-reversed"], bit_reversed(bins, size))):
        got = as_complex(ordered, size)
        gain = np.vdot(spectrum, got).real / np.vdot(spectrum, spectrum).real
        if gain > 0 and mean_power(got - gain * spectrum) < _MOST_ERROR * mean_power(got):
            is_ours = abs(gain / our_gain - 1) < _GAIN_TOLERANCE
            return flags if is_ours else [*flags, f"--gain {_gain_text(gain)}"]
    return None


def _gain_text(gain: float) -> str:
    """As a power of two, where it is near one."""
    exponent = round(np.log2(gain))
    if abs(gain / 2.0**exponent - 1) >= _GAIN_TOLERANCE:
        return f"{gain:.6g}"
    return f"{2**exponent}" if exponent >= 0 else f"1/{2**-exponent}"
