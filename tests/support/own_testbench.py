"""A bench of a user's own for the mapper, from the parts that the package offers."""

import os

import cocotb
import numpy as np

import refmodel
from hdl_tb.scoreboard import check_bits
from hdl_tb.streams import Harness
from refmodel.cores.catalog import core
from refmodel.stream.beats import Beats


@cocotb.test()
async def labels_become_points(dut):
    design = refmodel.load(os.environ["BUILT"])
    mapper = core(design, "mapper")
    assert (mapper.top, list(mapper.inputs), list(mapper.outputs)) == ("isac_mapper_top", ["s_axis"], ["m_axis"])
    assert (mapper.ports["m_axis"].lanes, mapper.ports["m_axis"].width) == (2, 32)

    harness = Harness(dut, mapper)
    await harness.reset()
    harness.throttle(idle=True, back_pressure=True)
    rng = np.random.default_rng(0)
    every_label = {"s_axis": Beats.of_frames(design.constellation.labels[None])}
    for inputs in (every_label, mapper.typical(rng).inputs):
        expected = mapper.respond(inputs)["m_axis"]
        got = await harness.exchange(inputs, {"m_axis": len(expected)})
        check_bits("m_axis", inputs, expected, got["m_axis"])
