"""The receive front end: prefix removal, FFT and subcarrier selection."""

from dataclasses import dataclass

import numpy as np

from refmodel.fixed.fft import Fft
from refmodel.fixed.format import Format
from refmodel.fixed.monitor import Monitor
from refmodel.fixed.narrow import narrow
from refmodel.fixed.ports import Signal, give, take


@dataclass(frozen=True)
class FrontEnd:
    subcarriers: int
    prefix: int
    fft: Fft
    shift: int
    output_format: Format

    @property
    def input_format(self) -> Format:
        return self.fft.input_format

    @property
    def gain(self) -> float:
        """Output codes are close to this times numpy.fft.fft of the input codes."""
        return self.fft.gain * 2.0**-self.shift

    def __call__(self, samples: Signal, monitor: Monitor | None = None) -> Signal:
        """(..., prefix + N, 2) -> (..., subcarriers, 2), lowest frequency first."""
        frame = take(samples, self.input_format, "the front end", (self.prefix + self.fft.size, 2))
        bins = self.fft(frame[..., self.prefix :, :], monitor)
        below = self.subcarriers // 2
        used = np.concatenate(
            [bins[..., self.fft.size - below :, :], bins[..., : self.subcarriers - below, :]], axis=-2
        )
        subcarriers = narrow(used, self.shift, self.output_format, monitor, "front_end.output")
        return give(subcarriers, self.output_format, samples)
