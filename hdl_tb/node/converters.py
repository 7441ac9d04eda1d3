"""A DAC and an ADC that never wait for the node, with a channel between them."""

import cmath
import random
from collections.abc import Sequence
from typing import Any

from cocotb.triggers import Event

from hdl_tb.node.channel import Path
from refmodel.fixed.format import Format


class Converters:
    """Call `step` at every rising edge. Both have one strobe, and their samples are counted from the DAC's first."""

    def __init__(self, dut: Any, sample: Format, paths: Sequence[Path], noise_rms: float) -> None:
        self._dut = dut
        self._width = sample.width
        self._mask = (1 << sample.width) - 1
        self._highest = sample.max
        self._paths = paths
        self._noise_rms_a_part = noise_rms / 2**0.5
        self._random = random.Random(0)
        self._credit = 0.0
        self._is_strobing = False
        self.samples_a_clock = 1.0
        """How often the strobe is high. With 0, time stands still."""
        self.strobes_to_miss = 0
        """The ADC lacks so many of its next strobes."""
        self.far_end: Sequence[complex] = ()
        """Another transmitter's samples, as they reach the ADC."""
        self.extra_sample: complex | None = None
        """While time stands still, both converters have one more strobe, and the ADC gives these codes."""
        self.sent: list[complex] = []
        """The codes that the DAC took."""
        self.firsts: list[int] = []
        """Which of them were marked as a symbol's first."""
        self.received: list[complex] = []
        """The codes that the ADC gave."""
        self.plans: list[int] = []
        """The clock in which each window was planned."""
        self.planned = Event()
        self._offered = 0j
        self._drive(False)

    def forget(self) -> None:
        """For a node that has been stopped."""
        self.sent, self.firsts, self.received, self.plans = [], [], [], []

    def step(self, clock: int) -> None:
        """Note what the last edge moved, and choose the next strobe and sample."""
        dut = self._dut
        if dut.adc_planned.value:
            self.plans.append(clock - 1)
            self.planned.set()
        if self._is_strobing:
            self._note(dut.dac_data.value.to_unsigned(), bool(dut.dac_first.value))

        self._credit += self.samples_a_clock
        is_due = self._credit >= 1
        self._credit -= is_due
        self._drive(is_due or self.extra_sample is not None)

    def _note(self, word: int, is_first: bool) -> None:
        if is_first:
            self.firsts.append(len(self.sent))
        if not self.firsts:
            assert word == 0, f"the DAC got {word:#x} before the first symbol"
            return
        self.sent.append(complex(self._signed(word), self._signed(word >> self._width)))
        self.received.append(self._offered)

    def _signed(self, word: int) -> int:
        code = word & self._mask
        return code - (1 << self._width) if code > self._highest else code

    def _drive(self, strobes: bool) -> None:
        """Between two strobes, the ADC's port carries junk, which is often at a rail."""
        self._is_strobing = strobes
        self._dut.dac_strobe.value = strobes
        is_missed = strobes and self.strobes_to_miss > 0
        self.strobes_to_miss -= is_missed
        self._dut.adc_strobe.value = strobes and not is_missed
        if not strobes:
            self._dut.adc_data.value = self._random.choice([self._random.getrandbits(2 * self._width), self._highest])
            return
        if self.extra_sample is None:
            arriving = self._arriving(len(self.sent))
            self._offered = complex(self._with_noise(arriving.real), self._with_noise(arriving.imag))
        else:
            self._offered, self.extra_sample = self.extra_sample, None
        i, q = int(self._offered.real), int(self._offered.imag)
        self._dut.adc_data.value = (q & self._mask) << self._width | i & self._mask

    def _arriving(self, time: int) -> complex:
        total = self.far_end[time] if time < len(self.far_end) else 0j
        for delay, gain, turns_a_sample in self._paths:
            if time >= delay:
                total += self.sent[time - delay] * gain * cmath.rect(1, cmath.tau * turns_a_sample * time)
        return total

    def _with_noise(self, part: float) -> int:
        code = round(self._random.gauss(part, self._noise_rms_a_part))
        return max(min(code, self._highest), -self._highest)
