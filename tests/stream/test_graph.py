"""What follows from a graph's wiring, when a new block is put into it."""

from dataclasses import replace
from functools import cached_property

import numpy as np
import pytest
from support import STORED

import refmodel
from refmodel.cores.receiver import ReceiverCore
from refmodel.cores.transmitter import TransmitterCore
from refmodel.stream.block import Block
from refmodel.stream.context import Context
from refmodel.stream.frames import Frames
from refmodel.stream.graph import wired
from refmodel.stream.port import FRAME_FLAGS, IQ, Port


class Counter(Block):
    """It passes each beat on, and counts them."""

    name = "counter"

    def __init__(self, spec, port):
        super().__init__(spec, None)
        self.port = port

    @property
    def ports(self):
        return {"s_axis": self.port, "m_axis": self.port}

    @property
    def parameters(self):
        return {}

    def process(self, inputs, context):
        context.state(self, list).append(inputs["s_axis"].codes.size)
        return {"m_axis": inputs["s_axis"]}

    def inspect(self, inputs, context):
        return {"count_before": np.array(sum(context.state(self, list)))}


@pytest.fixture(scope="module")
def design():
    return refmodel.load(STORED / "v7-node")


def with_counter_at_the_dac(design, **changes):
    port = replace(Port(design.modulator.output_format, IQ, FRAME_FLAGS), **changes)

    class Longer(TransmitterCore):
        @cached_property
        def stages(self):
            stages = dict(super().stages)
            stages["modulator"] = stages["modulator"]._replace(nets={"s_axis": "points", "m_axis": "samples"})
            return stages | {"counter": wired(Counter(design.spec, port), s_axis="samples")}

    return Longer(design)


def test_frames_reach_forward_through_a_block_that_takes_each_beat_by_itself(design):
    port = with_counter_at_the_dac(design).ports["m_axis"]
    assert port.frame == design.spec.ofdm.prefix + design.spec.ofdm.fft_size
    assert port == TransmitterCore(design).ports["m_axis"]


def test_frames_reach_backward_too(design):
    plain = ReceiverCore(design).ports["s_axis"]

    class Longer(ReceiverCore):
        @cached_property
        def stages(self):
            stages = dict(super().stages)
            stages["front_end"] = wired(stages["front_end"].stage, s_axis="samples", m_axis="subcarriers")
            counter = Counter(design.spec, Port(plain.format, IQ, plain.user))
            return {"counter": wired(counter, m_axis="samples")} | stages

    port = Longer(design).ports["s_axis"]
    assert (port.frame, port.sample_rate_hz) == (plain.frame, plain.sample_rate_hz)


@pytest.mark.parametrize(
    ("changes", "message"),
    [({"user": FRAME_FLAGS[:1]}, "its tuser has 2 bits, not 1"), ({"lane_names": ("i",)}, "it has 2 x .*, not 1 x")],
)
def test_a_net_whose_ends_differ_is_refused(design, changes, message):
    with pytest.raises(AssertionError, match=f"the net samples does not fit s_axis of the counter: {message}"):
        dict(with_counter_at_the_dac(design, **changes).ports)


def test_a_trace_starts_at_the_reset(design):
    labels = Frames(np.zeros(design.spec.grid.shape(2), int))
    assert with_counter_at_the_dac(design).inspect({"s_axis_fec": labels}, Context())["counter.count_before"] == 0
