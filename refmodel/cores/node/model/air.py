"""The node's converters: labels -> OFDM symbols, the DAC's stream, and the windows that are cut from the ADC's."""

from dataclasses import dataclass, field

import numpy as np

from refmodel.cores.node.model.glue import Glue, Queue, register_value
from refmodel.fixed.prbs import Prbs
from refmodel.stream.context import Context
from refmodel.stream.frames import Frames, Streams


@dataclass
class _Sending:
    """What the scheduler keeps between two pieces."""

    labels: Queue = field(default_factory=Queue)
    """Each with its profile."""
    idle_bits: Prbs = field(default_factory=lambda: Prbs(0))


class SymbolScheduler(Glue):
    """isac_node_symbols. Whether a symbol's labels have come in time is a matter of clocks, so the model is told.

    `slots` has a beat for each OFDM symbol that leaves: 1 for an idle one, whose profile is its field, and 0 for data.
    As in the RTL, a symbol whose data is not whole is idle too. A piece without `slots` sends all the data that it can.
    """

    takes = optional_inputs = ("data_labels", "slots")
    gives = ("labels",)

    def process(self, inputs: Streams, context: Context) -> Streams:
        state = context.state(self, _Sending)
        grid = self.design.spec.grid
        if data := inputs.get("data_labels"):
            state.labels.put(data.codes.ravel(), np.broadcast_to(data.get("profile"), data.codes.shape).ravel())
        slots = inputs.get("slots") or Frames(np.zeros(len(state.labels) // grid.data, np.int64))
        if not len(slots.codes):
            return {}

        profiles = np.broadcast_to(slots.get("profile")[..., None], grid.shape(len(slots.codes))).copy()
        standard_labels = self.sizes.node.idle_labels(profiles, self.sizes.uniform_bits, state.idle_bits)
        labels = self.design.constellation.structure.wire(standard_labels)
        is_idle = slots.codes.astype(bool)
        for symbol in np.flatnonzero(~is_idle):
            if len(state.labels) >= grid.data:
                labels[symbol], profiles[symbol] = state.labels.take(grid.data)
            else:
                is_idle[symbol] = True
        return {"labels": Frames(labels, {"profile": profiles, "is_idle": is_idle[:, None]})}


@dataclass
class _Symbols:
    """How many OFDM symbols have passed a converter."""

    count: int = 0


class DacPort(Glue):
    """isac_node_dac. With the setting `mute` it gives zeros."""

    takes = ("samples",)
    gives = ("dac",)

    def process(self, inputs: Streams, context: Context) -> Streams:
        """Frames (symbols, prefix + N, 2) -> (samples, 2), with any long prefixes."""
        sent = context.state(self, _Symbols)
        frames = inputs["samples"].codes
        long_prefix = self.design.modulator.long_prefix
        samples = long_prefix.added(frames, sent.count) if long_prefix else frames.reshape(-1, 2)
        sent.count += len(frames)
        return {"dac": Frames(np.zeros_like(samples) if context.settings.get("mute") else samples)}


@dataclass
class _Receiving:
    """What the ADC's port keeps between two pieces."""

    samples: Queue = field(default_factory=Queue)
    windows: int = 0
    symbols_end: int = 0
    """The DAC's samples in as many OFDM symbols."""
    timing: int = 0


class AdcPort(Glue):
    """isac_node_adc. The setting `timing` is read for each window, and falls by at most a prefix each time."""

    takes = ("adc",)
    gives = ("windows",)

    def process(self, inputs: Streams, context: Context) -> Streams:
        """Samples (samples, 2), counted from the DAC's first -> (windows, prefix + N, 2), with zeros for a prefix."""
        state = context.state(self, _Receiving)
        state.samples.put(inputs["adc"].codes)
        ofdm = self.design.spec.ofdm
        long_prefix = self.design.front_end.long_prefix

        windows: list[np.ndarray] = []
        timings: list[int] = []
        while True:
            timing = max(register_value(context, "timing", state.windows), state.timing - ofdm.prefix)
            extra = int(long_prefix.extras(1, state.windows)[0]) if long_prefix else 0
            symbols_end = state.symbols_end + extra + ofdm.prefix + ofdm.fft_size
            as_far_as_its_end = symbols_end + timing - state.samples.taken
            if len(state.samples) < as_far_as_its_end:
                return {"windows": Frames(np.array(windows), {"timing": np.c_[timings]})} if windows else {}

            (samples,) = state.samples.take(as_far_as_its_end)
            windows.append(np.pad(samples[-ofdm.fft_size :], ((ofdm.prefix, 0), (0, 0))))
            timings.append(timing)
            state.windows += 1
            state.symbols_end = symbols_end
            state.timing = timing


class SentLabels(Glue):
    """isac_node_sent. It pairs each window's subcarriers with the labels of the OFDM symbol that has its number."""

    takes = optional_inputs = ("labels", "subcarriers")
    gives = ("sent", "echo")

    def process(self, inputs: Streams, context: Context) -> Streams:
        sent, received = context.state(self, lambda: (Queue(), Queue()))
        if labels := inputs.get("labels"):
            sent.put(labels.codes, labels.get("profile"), labels.get("is_idle"))
        if subcarriers := inputs.get("subcarriers"):
            received.put(subcarriers.codes)

        pairs = min(len(sent), len(received))
        if not pairs:
            return {}
        codes, profiles, is_idle = sent.take(pairs)
        (echo,) = received.take(pairs)
        return {"sent": Frames(codes, {"profile": profiles, "is_idle": is_idle}), "echo": Frames(echo)}
