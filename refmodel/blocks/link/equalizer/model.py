"""The equalizer: one complex tap for each subcarrier. See docs/blocks/equalizer.md."""

from dataclasses import dataclass

import numpy as np

from refmodel.blocks.ofdm.front_end.model import FrontEnd
from refmodel.blocks.ofdm.modulator.model import Modulator
from refmodel.fixed import kernels
from refmodel.fixed.complex_multiply import complex_multiply
from refmodel.fixed.format import Format
from refmodel.fixed.monitor import Monitor
from refmodel.fixed.narrow import narrow
from refmodel.fixed.signals import Signal, broadcast_together, give, take
from refmodel.fixed.trace import Trace, detached


def loopback_estimate(modulator: Modulator, front_end: FrontEnd) -> float:
    """The value that the front end gives for a symbol of 1, when the modulator's samples reach it unchanged."""
    codes_per_unit = modulator.gain * front_end.gain * front_end.fft.size / modulator.input_format.lsb
    return codes_per_unit * front_end.output_format.lsb


@dataclass(frozen=True)
class Equalizer:
    """Multiplies each subcarrier by its tap, which undoes the channel and brings it to the demapper's scale."""

    input_format: Format
    tap_format: Format
    output_format: Format
    loopback: int
    """The real tap that is right when the modulator's samples reach the front end unchanged."""

    @property
    def shift(self) -> int:
        """The bits that the product drops."""
        return self.input_format.frac + self.tap_format.frac - self.output_format.frac

    def datapath(self, subcarrier: np.ndarray, tap: np.ndarray, monitor: Monitor | None = None) -> Trace:
        """Subcarriers and their taps, each (..., 2) -> `symbol`, (..., 2)."""
        product = complex_multiply(subcarrier, tap)  # exact
        symbol = narrow(product, self.shift, self.output_format, monitor, "equalizer.output")  # half to even
        return {"subcarrier": subcarrier, "tap": tap, "product": product, "symbol": symbol}

    def __call__(self, subcarriers: Signal, taps: Signal = None, monitor: Monitor | None = None) -> Signal:
        """Subcarriers (..., 2) and taps that broadcast to them -> symbols (..., 2). The default tap is `loopback`."""
        subcarrier, tap = self._take(subcarriers, taps)
        if kernels.enabled():
            from refmodel.blocks.link.equalizer import kernel

            symbol = kernel.equalize(subcarrier, tap, self.shift, self.output_format, monitor)
        else:
            symbol = self.datapath(subcarrier, tap, monitor)["symbol"]
        return give(symbol, self.output_format, subcarriers)

    def trace(self, subcarriers: Signal, taps: Signal = None) -> Trace:
        """Every named signal of the same call."""
        return detached(self.datapath(*self._take(subcarriers, taps)))

    def _take(self, subcarriers: Signal, taps: Signal) -> tuple[np.ndarray, np.ndarray]:
        if taps is None:
            taps = np.array([self.loopback, 0])
        subcarrier = take(subcarriers, self.input_format, "the equalizer", (2,))
        tap = take(taps, self.tap_format, "the taps", (2,))
        return broadcast_together(subcarrier, tap)
