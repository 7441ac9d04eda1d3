"""The channel inverter: a channel estimate and a noise level -> the equalizer's tap and the demapper's SNR.

    tap = conj(estimate) / |estimate|^2        SNR = |estimate|^2 / noise

It needs no divider. A power is split into its length in bits and the bits behind its leading one. Small tables of those
bits give a reciprocal and a logarithm, and the length gives a shift. See docs/blocks/channel_inverter.md.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from refmodel.blocks.link.channel_inverter.formats import (
    LOGARITHM_BITS,
    LOGARITHM_FORMAT,
    MANTISSA_BITS,
    OCTAVE,
    RECIPROCAL_FORMAT,
)
from refmodel.errors import require
from refmodel.fixed import kernels
from refmodel.fixed.format import Format
from refmodel.fixed.log_code import split
from refmodel.fixed.monitor import Monitor
from refmodel.fixed.narrow import narrow
from refmodel.fixed.rounding import round_half_up
from refmodel.fixed.signals import Signal, give, holds_codes, spread_over, take
from refmodel.fixed.snr_code import CODE_OF_0_DB, SNR_FORMAT
from refmodel.fixed.table import Table
from refmodel.fixed.trace import Trace, detached, within

_LEAST_GUARD_BITS = 4
"""Below a tap's last bit. The variable shift drops what lies below them, and they are then rounded away."""
TAP_PROBE = "channel_inverter.tap"


class InverseChannel(NamedTuple):
    """What the equalizer and the demapper need to know of each subcarrier."""

    taps: Signal
    """(..., 2)."""
    snr: np.ndarray
    """(...): SNR codes."""


@dataclass(frozen=True)
class ChannelInverter:
    """An estimate is what the front end gives for a symbol of 1. The noise level is the mean |error|^2 there."""

    input_format: Format
    """Of an estimate, and of the front end's subcarriers."""
    noise_format: Format
    """It has twice their fractional bits."""
    output_format: Format
    """Of a tap."""
    noise: int
    """The design's own noise level, at which a channel of gain 1 has the SNR that the constellation was made for."""
    reciprocals: Table
    logarithms: Table

    @property
    def tables(self) -> tuple[Table, ...]:
        """Its ROMs."""
        return (self.reciprocals, self.logarithms)

    @property
    def least_length(self) -> int:
        """The fewest bits in the power of an estimate whose tap fits. A weaker estimate counts as zero."""
        least_estimate_bits = self.input_format.frac + self.output_format.frac - (self.output_format.width - 1)
        return max(2 * least_estimate_bits, 0) + 1

    @property
    def estimate_range(self) -> tuple[float, float]:
        """The values of the weakest |estimate| that counts, and of the strongest that fits at any phase."""
        weakest_codes = 2 ** ((self.least_length - 1) // 2)
        return weakest_codes * self.input_format.lsb, self.input_format.max * self.input_format.lsb

    @property
    def _net_shift(self) -> int:
        """The bits that estimate times reciprocal must drop at `least_length`. It may be negative."""
        unit_frac = self.input_format.frac + self.output_format.frac
        return RECIPROCAL_FORMAT.frac + self.least_length - 1 - unit_frac

    @property
    def lift(self) -> int:
        """The zeros that this product gains, so that the variable shift keeps guard bits."""
        return max(_LEAST_GUARD_BITS - self._net_shift, 0)

    @property
    def shift(self) -> int:
        """The bits that are rounded away at the end."""
        return self._net_shift + self.lift

    def noise_codes(self, variance: ArrayLike) -> np.ndarray:
        """Noise powers, as values -> what the call takes as `noise`. None rounds to 0, which has another meaning."""
        powers = np.asarray(variance)
        require(powers.dtype.kind in "iuf" and (powers >= 0).all(), "a noise level is a power: real, and 0 or more")
        return np.maximum(self.noise_format.quantize(variance), 1)

    def datapath(self, estimate: np.ndarray, noise: np.ndarray, monitor: Monitor | None = None) -> Trace:
        """Estimates (..., 2) and noise levels (...) -> `snr`, (...), and `tap`, (..., 2)."""
        noise = np.where(noise == 0, self.noise, noise)
        power = (estimate**2).sum(axis=-1)  # exact
        of_power = self._measured(power)
        of_noise = self._measured(noise)
        too_weak = of_power["length"] < self.least_length

        ratio = round_half_up(of_power["level"] - of_noise["level"], LOGARITHM_FORMAT.frac)
        snr = np.where(too_weak, 0, (ratio + CODE_OF_0_DB).clip(SNR_FORMAT.min, SNR_FORMAT.max))

        reciprocal = np.where(too_weak, 0, self.reciprocals.codes[of_power["mantissa"]])
        product = estimate * [1, -1] * reciprocal[..., None]  # exact
        excess_length = np.maximum(of_power["length"] - self.least_length, 0)
        aligned = (product << self.lift) >> excess_length[..., None]  # rounded down
        tap = narrow(aligned, self.shift, self.output_format, monitor, TAP_PROBE)  # half to even
        self._record_too_weak(monitor, too_weak.sum())
        return {
            "estimate": estimate,
            "noise": noise,
            "power": power,
            **within("of_power", of_power),
            **within("of_noise", of_noise),
            "too_weak": too_weak,
            "snr": snr,
            "reciprocal": reciprocal,
            "product": product,
            "aligned": aligned,
            "tap": tap,
        }

    def _record_too_weak(self, monitor: Monitor | None, estimates: int) -> None:
        """Tell a monitor of so many estimates whose taps would not fit. Each counts as saturated, in I and in Q."""
        if monitor is not None:
            monitor.record(TAP_PROBE, self.output_format.max, values=0, saturated=2 * estimates, peak=0)

    def _measured(self, power: np.ndarray) -> Trace:
        """Powers (...) -> `level`, their logarithm plus a constant, in LOGARITHM_FORMAT's steps."""
        length, mantissa = split(power, MANTISSA_BITS)
        logarithm = self.logarithms.codes[mantissa >> (MANTISSA_BITS - LOGARITHM_BITS)]
        return {"length": length, "mantissa": mantissa, "level": length * OCTAVE + logarithm}

    def __call__(self, estimates: Signal, noise: Signal = 0, monitor: Monitor | None = None) -> InverseChannel:
        """Estimates (..., 2), and a noise level for all or for each. A level of 0 stands for the design's own."""
        estimate, level = self._take(estimates, noise)
        if kernels.enabled():
            tap, snr = self._compiled(estimate, level, monitor)
        else:
            signals = self.datapath(estimate, level, monitor)
            tap, snr = signals["tap"], signals["snr"]
        return InverseChannel(give(tap, self.output_format, estimates), snr)

    def trace(self, estimates: Signal, noise: Signal = 0) -> Trace:
        """Every named signal of the same call."""
        return detached(self.datapath(*self._take(estimates, noise)))

    def _compiled(self, estimate: np.ndarray, noise: np.ndarray, monitor: Monitor | None) -> InverseChannel:
        from refmodel.blocks.link.channel_inverter import kernel
        from refmodel.fixed.kernels.narrow import narrow_in_place

        tables = (self.reciprocals.codes, self.logarithms.codes)
        tap, snr, too_weak = kernel.invert(estimate, noise, self.noise, *tables, self.least_length, self.lift)
        narrow_in_place(tap, self.shift, self.output_format, monitor, TAP_PROBE)
        self._record_too_weak(monitor, too_weak)
        return InverseChannel(tap, snr)

    def _take(self, estimates: Signal, noise: Signal) -> tuple[np.ndarray, np.ndarray]:
        estimate = take(estimates, self.input_format, "the channel inverter", (2,))
        require(holds_codes(noise), "the noise level is a code: pass design.channel_inverter.noise_codes(power)")
        level = take(noise, self.noise_format, "the noise level")
        return estimate, spread_over(level, estimate.shape[:-1], "the noise level")
