"""isac_cfar on very short frames, so that stalls and resets meet every clock of a frame, with new factors in each."""

import random
from collections import deque
from typing import NamedTuple

from refmodel.stream.parameters import listed
from rtl_testbenches.player import Dut

SIZE = 16
POWER_W = 6
FACTOR_W = 17
FACTORS = [21, 9, 33]
EDGE_FACTORS = [45, 27, 13]
SHARED = {"SIZE": SIZE, "POWER_W": POWER_W, "FACTOR_FRAC": 6, "PROFILES": len(FACTORS)}
SHARED |= {"FACTORS": listed(FACTORS), "EDGE_FACTORS": listed(EDGE_FACTORS)}
CASES = [
    {"WINDOW": window, "GUARD": guard, "VARIANT": variant, "ONE_SIDED": one_sided}
    for window, guard, variant, one_sided in [(6, 1, 0, 0), (4, 0, 1, 1), (8, 2, 2, 1), (14, 0, 0, 0), (2, 6, 0, 0)]
]
CASES += [
    {"WINDOW": window, "GUARD": guard, "VARIANT": 3, "ONE_SIDED": one_sided, "RANK": rank, "EDGE_RANK": edge_rank}
    for window, guard, one_sided, rank, edge_rank in [(8, 1, 1, 6, 3), (6, 0, 0, 2, 1)]
]
"""Powers this short are their own codes, so the ordered statistic is exact."""
FRAMES_IN_A_RUN = 4
MOST_CLOCKS = 10 * SIZE * FRAMES_IN_A_RUN


class Frame(NamedTuple):
    powers: list
    profiles: list
    factor: int
    edge_factor: int


def random_frame(rng):
    """A factor of 0 stands for that of the first cell's profile. Profile 3 is past the last."""
    factors = [rng.choice([0, rng.randrange(1, 64), rng.randrange(1, 64)]) for _ in range(2)]
    return Frame([rng.getrandbits(POWER_W) for _ in range(SIZE)], [rng.randrange(4) for _ in range(SIZE)], *factors)


def threshold(frame, cell, parameters):
    distances = range(parameters["GUARD"] + 1, parameters["GUARD"] + parameters["WINDOW"] // 2 + 1)
    leading = sorted(frame.powers[(cell + distance) % SIZE] for distance in distances)
    lagging = sorted(frame.powers[(cell - distance) % SIZE] for distance in distances)

    if "RANK" in parameters:
        lead, lag = (side[parameters["EDGE_RANK"] - 1] for side in (leading, lagging))
        level = sorted(leading + lagging)[parameters["RANK"] - 1]
    else:
        lead, lag = sum(leading), sum(lagging)
        level = (lead + lag, max(lead, lag), min(lead, lag))[parameters["VARIANT"]]
    profile = min(frame.profiles[0], 2)
    factor = frame.factor or FACTORS[profile]
    lacks_lag = cell - distances[-1] < 0
    lacks_lead = cell + distances[-1] >= SIZE
    if parameters["ONE_SIDED"] and (lacks_lag or lacks_lead):
        level = lead if lacks_lag else lag
        factor = frame.edge_factor or EDGE_FACTORS[profile]
    return min(level * factor >> SHARED["FACTOR_FRAC"], (1 << POWER_W) - 1)


def expected_beats(frames, parameters):
    """tdata, tuser and tlast of each."""
    for frame in frames:
        for cell, power in enumerate(frame.powers):
            limit = threshold(frame, cell, parameters)
            yield power << POWER_W | limit, int(power > limit) << 2, int(cell == SIZE - 1)


def inputs_of(frames):
    """The inputs that go with each cell. The factors change in mid-frame, far from where they are sampled."""
    factors = {"factor": 0, "edge_factor": 0}
    for frame in frames:
        for cell, power in enumerate(frame.powers):
            if cell == SIZE // 2:
                factors = {"factor": frame.factor, "edge_factor": frame.edge_factor}
            marks = {"s_axis_tlast": int(cell == SIZE - 1), "s_axis_tuser": frame.profiles[cell] << 2}
            yield factors | marks | {"s_axis_tdata": power}


def run(step, rng, parameters, reset_after):
    """Send frames back to back while the sink stalls. Stop after `reset_after` cells, if that is given."""
    frames = [random_frame(rng) for _ in range(FRAMES_IN_A_RUN)]
    cells = deque(list(inputs_of(frames))[:reset_after])
    owed = deque(expected_beats(frames, parameters))
    for clock in range(MOST_CLOCKS):
        if cells:
            offer = cells[0]
        ports = step(offer | {"rst": 0, "s_axis_tvalid": int(bool(cells)), "m_axis_tready": int(rng.random() < 0.6)})
        if cells and ports["s_axis_tready"]:
            cells.popleft()
        if ports["m_axis_tvalid"] and ports["m_axis_tready"]:
            beat = (ports["m_axis_tdata"], ports["m_axis_tuser"], ports["m_axis_tlast"])
            assert beat == owed[0], f"clock {clock}: {beat} left, and not {owed[0]}, of {frames}"
            owed.popleft()
        if not owed or (reset_after and not cells):
            return
    raise AssertionError(f"{len(owed)} beats never left")


def check(rtl, parameters):
    inputs = {"rst": 1, "factor": FACTOR_W, "edge_factor": FACTOR_W, "m_axis_tready": 1}
    inputs |= {"s_axis_tdata": POWER_W, "s_axis_tuser": 4, "s_axis_tlast": 1, "s_axis_tvalid": 1}
    outputs = {"s_axis_tready": 1, "m_axis_tdata": 2 * POWER_W, "m_axis_tuser": 3, "m_axis_tlast": 1}
    dut = Dut(rtl, "isac_cfar", SHARED | parameters, inputs, outputs | {"m_axis_tvalid": 1})
    rng = random.Random(0)
    with dut.running() as step:
        for cells_before_reset in range(1, 2 * SIZE + 1):
            for reset_after in (cells_before_reset, None):
                step(dut.junk(rng) | {"rst": 1})
                run(step, rng, parameters, reset_after)
