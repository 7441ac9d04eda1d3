"""One complex tap for each subcarrier, which brings it to the demapper's scale."""

from dataclasses import dataclass

import numpy as np

from refmodel.fixed.complex_multiply import complex_multiply
from refmodel.fixed.format import Format
from refmodel.fixed.monitor import Monitor
from refmodel.fixed.narrow import narrow
from refmodel.fixed.ports import Signal, give, take


@dataclass(frozen=True)
class Equalizer:
    input_format: Format
    tap_format: Format
    output_format: Format
    loopback: int
    """The real tap that is right when the modulator's samples reach the front end unchanged."""

    @property
    def shift(self) -> int:
        return self.input_format.frac + self.tap_format.frac - self.output_format.frac

    def __call__(self, subcarriers: Signal, taps: Signal = None, monitor: Monitor | None = None) -> Signal:
        """(..., 2) and taps that broadcast to it -> (..., 2)."""
        y = take(subcarriers, self.input_format, "the equalizer", (2,))
        tap = take(np.array([self.loopback, 0]) if taps is None else taps, self.tap_format, "the taps", (2,))
        symbols = narrow(complex_multiply(y, tap), self.shift, self.output_format, monitor, "equalizer.output")
        return give(symbols, self.output_format, subcarriers)
