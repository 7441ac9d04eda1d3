"""The radar's matched filter: y conj(x), window, IFFT, power."""

from dataclasses import dataclass

import numpy as np

from refmodel.fixed.complex_multiply import complex_multiply
from refmodel.fixed.fft import Fft
from refmodel.fixed.format import Format
from refmodel.fixed.monitor import Monitor
from refmodel.fixed.narrow import narrow
from refmodel.fixed.ports import Signal, give, take
from refmodel.fixed.table import Table


@dataclass(frozen=True)
class MatchedFilter:
    subcarriers: int
    input_format: Format
    symbol_format: Format
    window: Table | None
    ifft: Fft
    output_format: Format
    """Its values are |sum over n of w[n] y[n] conj(x[n]) exp(2 pi j n k / N)|^2."""

    @property
    def product_shift(self) -> int:
        return self.input_format.frac + self.symbol_format.frac - self.ifft.input_format.frac

    @property
    def power_shift(self) -> int:
        return 2 * self.ifft.output_format.frac - self.output_format.frac

    def __call__(self, rx: Signal, tx: Signal, monitor: Monitor | None = None) -> Signal:
        """Received and sent subcarriers, each (..., subcarriers, 2) -> the power in each range bin, (..., N)."""
        y = take(rx, self.input_format, "the matched filter's rx", (self.subcarriers, 2))
        x = take(tx, self.symbol_format, "the matched filter's tx", (self.subcarriers, 2))
        product = complex_multiply(y, x, conjugate=True)
        channel = narrow(product, self.product_shift, self.ifft.input_format, monitor, "matched_filter.product")
        if self.window:
            channel *= self.window.codes.repeat(2).reshape(-1, 2)
            narrow(channel, self.window.format.frac, self.ifft.input_format, monitor, "matched_filter.window")
        padded = np.zeros((*channel.shape[:-2], self.ifft.size, 2), np.int64)
        padded[..., : self.subcarriers, :] = channel  # a shift in frequency changes only the profile's phase
        profile = self.ifft.inverse(padded, monitor)
        profile *= profile
        squared = profile[..., 0] + profile[..., 1]
        power = narrow(squared, self.power_shift, self.output_format, monitor, "matched_filter.power")
        return give(power, self.output_format, rx)
