"""The radar's matched filter: y conj(x), window, inverse FFT, power. See docs/blocks/matched_filter.md."""

from dataclasses import dataclass

import numpy as np

from refmodel.blocks.ofdm.fft.model import Fft
from refmodel.fixed import kernels
from refmodel.fixed.complex_multiply import complex_multiply
from refmodel.fixed.format import Format
from refmodel.fixed.monitor import Monitor
from refmodel.fixed.narrow import narrow
from refmodel.fixed.power import power_datapath
from refmodel.fixed.signals import Signal, broadcast_together, give, take
from refmodel.fixed.table import Table
from refmodel.fixed.trace import Trace, detached, within
from refmodel.spec.resource_grid import ResourceGrid

_POWER_PROBE = "matched_filter.power"


@dataclass(frozen=True)
class MatchedFilter:
    """Turns the received subcarriers y and the sent ones x into the echo's power at each delay."""

    subcarriers: int
    """K, the number of used subcarriers."""
    input_format: Format
    """The format of y."""
    symbol_format: Format
    """The format of x. With another filter's weights in its place, this block is that filter."""
    window: Table | None
    """A weight w of at most 1 for each subcarrier, or None for no window."""
    ifft: Fft
    output_format: Format
    """Its value in a range bin is |sum over subcarriers s of w[s] y[s] conj(x[s]) exp(2 pi j s bin / N)|^2."""

    @property
    def grid(self) -> ResourceGrid:
        """The one that it was made for."""
        return ResourceGrid(self.ifft.size, self.subcarriers)

    @property
    def product_shift(self) -> int:
        """The bits that y conj(x) drops."""
        return self.input_format.frac + self.symbol_format.frac - self.ifft.input_format.frac

    @property
    def power_shift(self) -> int:
        """The bits that I^2 + Q^2 drops."""
        return 2 * self.ifft.output_format.frac - self.output_format.frac

    def padded(self, spectrum: np.ndarray) -> np.ndarray:
        """(..., K, 2) -> (..., N, 2), with the zeros last: a shift in frequency changes only the profile's phase."""
        bins = np.zeros((*spectrum.shape[:-2], self.ifft.size, 2), np.int64)
        bins[..., : self.grid.used, :] = spectrum
        return bins

    def datapath(self, y: np.ndarray, x: np.ndarray, monitor: Monitor | None = None) -> Trace:
        """Received and sent subcarriers, each (..., K, 2) -> `power`, (..., N). Each narrowing is half to even."""
        signals = self._as_far_as_the_profile(y, x, monitor)
        profile = signals["ifft.bin"]  # ifft.output_format
        return signals | power_datapath(profile, self.power_shift, self.output_format, monitor, _POWER_PROBE)

    def _as_far_as_the_profile(self, y: np.ndarray, x: np.ndarray, monitor: Monitor | None) -> Trace:
        spectrum_format = self.ifft.input_format
        product = complex_multiply(y, x, conjugate=True)  # exact
        channel = narrow(product, self.product_shift, spectrum_format, monitor, "matched_filter.product")
        signals = {"y": y, "x": x, "product": product, "channel": channel}

        tapered = channel
        if self.window:
            weight = np.broadcast_to(self.window.codes, channel.shape[:-1])
            weighted = channel * weight[..., None]  # exact
            tapered = narrow(weighted, self.window.format.frac, spectrum_format, monitor, "matched_filter.window")
            signals |= {"weight": weight, "weighted": weighted, "tapered": tapered}

        ifft = self.ifft.datapath(self.padded(tapered), inverse=True, monitor=monitor)
        return signals | within("ifft", ifft)

    def profile(self, rx: Signal, tx: Signal, monitor: Monitor | None = None) -> Signal:
        """The call as far as the complex amplitude in each range bin: (..., N, 2) in `ifft.output_format`."""
        y, x = self._take(rx, tx)
        if kernels.enabled():
            amplitude = self._compiled_profile(y, x, monitor)
        else:
            amplitude = self._as_far_as_the_profile(y, x, monitor)["ifft.bin"]
        return give(amplitude, self.ifft.output_format, rx)

    def __call__(self, rx: Signal, tx: Signal, monitor: Monitor | None = None) -> Signal:
        """Received and sent subcarriers, each (..., K, 2) -> the power in each range bin, (..., N)."""
        y, x = self._take(rx, tx)
        if kernels.enabled():
            from refmodel.fixed.kernels.power import power_of_amplitudes

            amplitude = self._compiled_profile(y, x, monitor)
            power = power_of_amplitudes(amplitude, self.power_shift, self.output_format, monitor, _POWER_PROBE)
        else:
            power = self.datapath(y, x, monitor)["power"]
        return give(power, self.output_format, rx)

    def trace(self, rx: Signal, tx: Signal) -> Trace:
        """Every named signal of the same call."""
        return detached(self.datapath(*self._take(rx, tx)))

    def _compiled_profile(self, y: np.ndarray, x: np.ndarray, monitor: Monitor | None) -> np.ndarray:
        from refmodel.blocks.radar.matched_filter import kernel

        return kernel.range_profile(y, x, self.product_shift, self.window, self.ifft.kernel, monitor)

    def _take(self, rx: Signal, tx: Signal) -> tuple[np.ndarray, np.ndarray]:
        y = take(rx, self.input_format, "the matched filter's rx", (self.grid.used, 2))
        x = take(tx, self.symbol_format, "the matched filter's tx", (self.grid.used, 2))
        return broadcast_together(y, x)
