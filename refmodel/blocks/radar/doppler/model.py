"""The Doppler filter: the range profiles of M symbols -> the power at each range and velocity.

See docs/blocks/doppler.md.
"""

from dataclasses import dataclass

import numpy as np

from refmodel.blocks.ofdm.fft.model import Fft
from refmodel.errors import require
from refmodel.fixed import kernels
from refmodel.fixed.format import Format
from refmodel.fixed.monitor import Monitor
from refmodel.fixed.narrow import narrow
from refmodel.fixed.power import power_datapath
from refmodel.fixed.signals import Signal, give, take
from refmodel.fixed.table import Table
from refmodel.fixed.trace import Trace, detached, within

MEAN_GUARD_BITS = 3
"""The mean has so many more fractional bits than a sample, so that its rounding leaves no ridge at rest."""
WEIGHT_BITS = 17


@dataclass(frozen=True)
class Doppler:
    """Takes the mean out of each range bin, weighs its M values by a window, and transforms them.

    The map leaves a column at a time, and has a border all round for the blocks that look at a cell's neighbours.
    """

    first_bin: int
    """The range bin of the first column. It may be negative, since range is cyclic."""
    columns: int
    """C, the range bins, with the border."""
    row_border: int
    """The rows that are repeated at each end of a column, since velocity is cyclic."""
    remove_static: bool
    input_format: Format
    stored_format: Format
    """The input without the top bits that no echo within the ADC's range reaches."""
    window: Table
    """A weight for each symbol. They add up to exactly 1, and the greatest fills the word."""
    fft: Fft
    output_format: Format

    def __post_init__(self) -> None:
        window = self.window
        require(window.depth == self.symbols and window.format.width == WEIGHT_BITS, "the Doppler window does not fit")
        require(int(window.codes.sum()) == 1 << window.format.frac, "the Doppler window must add up to 1")

    @property
    def symbols(self) -> int:
        """M."""
        return self.fft.size

    @property
    def rows(self) -> int:
        """The cells in a column, with the border."""
        return self.symbols + 2 * self.row_border

    @property
    def velocity_bins(self) -> np.ndarray:
        """The velocity of each of those rows, in bins."""
        return np.arange(self.rows) - self.symbols // 2 - self.row_border

    @property
    def taper_shift(self) -> int:
        """The bits that the product with the window drops."""
        return self.stored_format.frac + MEAN_GUARD_BITS + self.window.format.frac - self.fft.input_format.frac

    @property
    def power_shift(self) -> int:
        """The bits that I^2 + Q^2 drops."""
        return 2 * self.fft.output_format.frac - self.output_format.frac

    @property
    def tables(self) -> tuple[Table, ...]:
        """Its ROMs."""
        return (self.window, *self.fft.tables)

    def span(self, profiles: np.ndarray) -> np.ndarray:
        """Whole range profiles (..., N, 2) -> the bins that it takes, (..., C, 2)."""
        return profiles.take(self.first_bin + np.arange(self.columns), axis=-2, mode="wrap")

    def _before_the_fft(self, profile: np.ndarray, monitor: Monitor | None) -> Trace:
        """Range profiles (..., M, C, 2) -> `tapered`, (..., C, M, 2). Each narrowing is half to even."""
        stored = narrow(profile, 0, self.stored_format, monitor, "doppler.input")
        column = np.ascontiguousarray(stored.swapaxes(-3, -2))
        weight = self.window.codes[:, None]
        signals = {"profile": profile, "stored": stored, "column": column}

        centred = column << MEAN_GUARD_BITS
        if self.remove_static:
            total = (column * weight).sum(axis=-2, keepdims=True)  # exact
            mean_format = Format(True, self.stored_format.width + MEAN_GUARD_BITS, 0)
            mean = narrow(total, self.window.format.frac - MEAN_GUARD_BITS, mean_format, None, "")  # it always fits
            centred = centred - mean  # exact
            signals["mean"] = np.broadcast_to(mean, column.shape)

        weighted = centred * weight  # exact
        tapered = narrow(weighted, self.taper_shift, self.fft.input_format, monitor, "doppler.window")
        return signals | {"centred": centred, "weighted": weighted, "tapered": tapered}

    def datapath(self, profile: np.ndarray, monitor: Monitor | None = None) -> Trace:
        """Range profiles (..., M, C, 2) -> `power`, (..., C, rows).

        The transform is the inverse FFT, since the phase of a receding echo falls.
        """
        signals = self._before_the_fft(profile, monitor)
        read_index = self.velocity_bins % self.symbols
        fft = self.fft.datapath(signals["tapered"], inverse=True, monitor=monitor, read_index=read_index)
        power = power_datapath(fft["bin"], self.power_shift, self.output_format, monitor, "doppler.power")
        return signals | within("fft", fft) | power

    def __call__(self, profiles: Signal, monitor: Monitor | None = None) -> Signal:
        """Range profiles (..., M, C, 2) -> the power in each cell, (..., C, rows)."""
        profile = self._take(profiles)
        if kernels.enabled():
            power = self._compiled_power(profile, monitor)
        else:
            power = self.datapath(profile, monitor)["power"]
        return give(power, self.output_format, profiles)

    def trace(self, profiles: Signal) -> Trace:
        """Every named signal of the same call."""
        return detached(self.datapath(self._take(profiles)))

    def _compiled_power(self, profile: np.ndarray, monitor: Monitor | None) -> np.ndarray:
        """The datapath's result, by the kernels of the FFT and of the power."""
        from refmodel.fixed.kernels.power import power_of_amplitudes

        tapered = self._before_the_fft(profile, monitor)["tapered"]
        spectrum = self.fft.inverse(tapered, monitor).take(self.velocity_bins % self.symbols, axis=-2)
        return power_of_amplitudes(spectrum, self.power_shift, self.output_format, monitor, "doppler.power")

    def _take(self, profiles: Signal) -> np.ndarray:
        return take(profiles, self.input_format, "the Doppler filter", (self.symbols, self.columns, 2))
