"""The map's CFAR against the float one, on the same powers."""

import numpy as np

from hdl_tb.scoreboard import check_detections
from refmodel.analysis.radar.decision_margins import list_share
from refmodel.blocks.radar.map_cfar.core import MapCfarCore
from refmodel.design import Design
from refmodel.golden.radar.map_detection import map_factor
from refmodel.golden.radar.range_doppler import map_levels
from refmodel.stream.beats import DETECTED, Traffic
from refmodel.stream.core import Case


def check(design: Design, case: Case, got: Traffic) -> str:
    """The input is exact, so only the scale's error and the codes of an ordered statistic may move a decision."""
    block = design.descriptor(MapCfarCore).model
    cells = case.inputs["s_axis"].data.reshape(-1, block.columns, block.rows).astype(float)
    levels = np.array([map_levels(each.T, design.spec, np.arange(block.columns)).T for each in cells])
    power = block.tested(cells).reshape(len(cells), -1)
    threshold = map_factor(design.spec) * block.tested(levels).reshape(power.shape)

    if got["m_axis"].data.size:  # a user's core may give only its decisions
        assert (got["m_axis"].data.ravel() == power.ravel()).all(), "against the float model: the powers differ"
    detected = (got["m_axis"].user & DETECTED).reshape(power.shape) > 0
    return check_detections(detected, power, threshold, margin=np.sqrt(threshold) * list_share(design))
