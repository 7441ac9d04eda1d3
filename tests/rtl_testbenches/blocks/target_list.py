"""isac_target_list on very short maps, so that stalls and resets meet every clock between two lists.

The targets stand alone on a flat floor, so each lies in the middle of its bin.
"""

import random
from collections import deque

from rtl_testbenches.player import Dut

COLUMNS = 6
ORIGIN = -1
MAX_TARGETS = 2
POWER_W = 8
OUT_W = 24
SHARED = {"COLUMNS": COLUMNS, "ORIGIN": ORIGIN, "FIRST_LISTED": 1, "END_LISTED": 5, "SPREAD": 1, "SKIPS_REST": 0}
SHARED |= {"MAX_TARGETS": MAX_TARGETS, "IN_W": POWER_W, "POWER_W": POWER_W, "OUT_W": OUT_W}
CASES = [{"SYMBOLS": 1}, {"SYMBOLS": 4}]
FLOOR = 3
MAPS_IN_A_RUN = 4
MOST_CLOCKS = 2000
DETECTED = IS_TARGET = 4
OVERFLOW = 8


def velocities_of_rows(symbols):
    """In bins. None is a row that only repeats the other end of the map."""
    return [0] if symbols == 1 else [None, *range(-symbols // 2, symbols // 2), None]


def record(range_bin, velocity_bin, power):
    numbers = (256 * range_bin, 256 * velocity_bin, power)
    return sum(number % 2**OUT_W << lane * OUT_W for lane, number in enumerate(numbers))


def random_map(rng, symbols):
    """Its cells, and the beats of its list as tdata, tuser and tlast."""
    cells, records = [], []
    flags = rng.randrange(4)
    velocities = velocities_of_rows(symbols)
    columns = rng.choice([(1, 3), (2, 4)])
    parity = rng.randrange(2) if symbols > 1 else 0
    for column in range(COLUMNS):
        for velocity in velocities:
            has_room = column in columns and velocity is not None and velocity % 2 == parity
            is_target = has_room and rng.random() < 0.7
            power = rng.randrange(2 * FLOOR, 2**POWER_W) if is_target else FLOOR
            cells.append({"s_axis_tdata": power, "s_axis_tuser": DETECTED * is_target, "s_axis_tlast": 0})
            if is_target:
                records.append((record(column + ORIGIN, velocity, power), IS_TARGET, 0))
    rng.choice(cells)["s_axis_tuser"] |= flags
    cells[-1]["s_axis_tlast"] = 1
    closing = (record(0, 0, len(records)), flags | OVERFLOW * (len(records) > MAX_TARGETS), 1)
    return cells, [*records[:MAX_TARGETS], closing]


def run(step, rng, symbols, reset_after):
    """Send maps while the source pauses and the sink is slow. Stop after `reset_after` cells, if that is given."""
    maps = [random_map(rng, symbols) for _ in range(MAPS_IN_A_RUN)]
    cells = deque([cell for its_cells, _ in maps for cell in its_cells][:reset_after])
    owed = deque(beat for _, its_beats in maps for beat in its_beats)
    is_offered = False
    for clock in range(MOST_CLOCKS):
        if cells:
            offer = cells[0]
        is_offered = bool(cells) and (is_offered or rng.random() < 0.9)
        ports = step(offer | {"rst": 0, "s_axis_tvalid": int(is_offered), "m_axis_tready": int(rng.random() < 0.2)})
        if is_offered and ports["s_axis_tready"]:
            cells.popleft()
            is_offered = False
        if ports["m_axis_tvalid"] and ports["m_axis_tready"]:
            beat = (ports["m_axis_tdata"], ports["m_axis_tuser"], ports["m_axis_tlast"])
            assert beat == owed[0], f"clock {clock}: {beat} left, and not {owed[0]}"
            owed.popleft()
        if not owed or (reset_after and not cells):
            return
    raise AssertionError(f"{len(owed)} beats never left")


def check(rtl, parameters):
    inputs = {"rst": 1, "m_axis_tready": 1}
    inputs |= {"s_axis_tdata": POWER_W, "s_axis_tuser": 3, "s_axis_tlast": 1, "s_axis_tvalid": 1}
    outputs = {"s_axis_tready": 1, "m_axis_tdata": 3 * OUT_W, "m_axis_tuser": 4, "m_axis_tlast": 1}
    dut = Dut(rtl, "isac_target_list", SHARED | parameters, inputs, outputs | {"m_axis_tvalid": 1})
    rng = random.Random(0)
    with dut.running() as step:
        for cells_before_reset in range(1, 60, 3):
            for reset_after in (cells_before_reset, None):
                step(dut.junk(rng) | {"rst": 1})
                run(step, rng, parameters["SYMBOLS"], reset_after)
