"""The float checks of the CFARs pass a factor that other samples gave, and fail one that is wrong."""

from dataclasses import replace

import numpy as np
import pytest
from support import ROOT, designed, long

import refmodel
from hdl_tb.radar import cfar as cfar_bench
from hdl_tb.radar import map_cfar as map_cfar_bench
from refmodel.cores.catalog import core
from refmodel.golden.radar.detection import design_factors
from refmodel.golden.radar.map_detection import map_factor
from refmodel.stream.beats import Beats
from refmodel.stream.core import Case

ANOTHER_SEED = 99


def check_on_noise(bench, design, name, frames):
    block = core(design, name)
    port = block.ports["s_axis"]
    noise = np.random.default_rng(0).exponential(1e6, (frames, *port.shape)).astype(np.int64)
    case = Case({"s_axis": Beats.of_frames(noise)})
    bench.check(design, case, block.respond(case.inputs))


def with_factor(design, factor):
    code = round(factor / design.cfar.factor_format.lsb)
    return replace(design, cfar=replace(design.cfar, factors=(code,), edge_factors=(code,)))


def with_map_factor(design, factor):
    code = round(1 / factor / design.map_cfar.scale_format.lsb)
    return design.with_optional(map_cfar=replace(design.map_cfar, scale=code))


@pytest.mark.parametrize(("cells", "error"), [long(100, 0.995), long(100, 1.005), (8, 0.99), (8, 1.01)])
def test_the_factor_may_be_off_by_no_more_than_its_sampling(cells, error):
    design = designed(f"cfar.window={cells}")
    factor = design_factors(design.spec, design.constellation, ANOTHER_SEED).factor
    check_on_noise(cfar_bench, with_factor(design, factor), "cfar", frames=2)
    wrong_factor = design_factors(design.spec, design.constellation).factor * error
    with pytest.raises(AssertionError, match="float"):
        check_on_noise(cfar_bench, with_factor(design, wrong_factor), "cfar", frames=2)


@pytest.mark.long
def test_the_scale_of_a_map_may_not_be_off_by_five_percent():
    design = refmodel.load(ROOT / "tests/stored/v4-map")
    factor = map_factor(design.spec, ANOTHER_SEED)
    check_on_noise(map_cfar_bench, with_map_factor(design, factor), "map_cfar", frames=300)
    with pytest.raises(AssertionError, match="float"):
        check_on_noise(map_cfar_bench, with_map_factor(design, factor * 0.95), "map_cfar", frames=300)
