"""isac_corner_turn turns map after map, under any stalls and after any reset, and keeps their flags apart."""

import random
from collections import deque

from rtl_testbenches.player import Dut

WIDTH = 8
CASES = [{"WIDTH": WIDTH, "ROWS": rows, "COLUMNS": columns} for rows, columns in [(2, 2), (4, 4), (4, 5), (3, 7)]]
CASES += [{"WIDTH": WIDTH, "ROWS": 3, "COLUMNS": 7, "BANK_W": bank_w} for bank_w in (2, 3)]
MAPS = 7


def run(step, rng, rows, columns, most_clocks):
    """Returns how many beats are still owed."""
    offers, owed = deque(), deque()
    for _ in range(MAPS):
        cells = [[rng.getrandbits(WIDTH) for _ in range(columns)] for _ in range(rows)]
        flags = rng.getrandbits(2)
        flagged_cell = rng.choice([0, rows * columns - 1, rng.randrange(rows * columns)])
        in_order = [cell for row in cells for cell in row]
        offers += [(cell, flags * (number == flagged_cell)) for number, cell in enumerate(in_order)]
        owed += [(cells[row][column], flags, int(row == rows - 1)) for column in range(columns) for row in range(rows)]

    source_share, sink_share = rng.choice([(1, 1), (1, 0.4), (0.4, 1), (0.7, 0.7)])
    for clock in range(most_clocks):
        is_offered = bool(offers) and rng.random() < source_share
        data, user = offers[0] if is_offered else (rng.getrandbits(WIDTH), 3)
        given = {"s_axis_tdata": data, "s_axis_tuser": user, "s_axis_tvalid": int(is_offered)}
        ports = step(given | {"rst": 0, "m_axis_tready": int(rng.random() < sink_share)})
        if is_offered and ports["s_axis_tready"]:
            offers.popleft()
        if ports["m_axis_tvalid"] and ports["m_axis_tready"]:
            beat = (ports["m_axis_tdata"], ports["m_axis_tuser"], ports["m_axis_tlast"])
            assert beat == owed.popleft(), f"clock {clock}: {beat} left out of turn"
        if not owed:
            break
    return len(owed)


def check(rtl, parameters):
    rows, columns = parameters["ROWS"], parameters["COLUMNS"]
    inputs = {"rst": 1, "s_axis_tdata": WIDTH, "s_axis_tuser": 2, "s_axis_tvalid": 1, "m_axis_tready": 1}
    outputs = {"s_axis_tready": 1, "m_axis_tdata": WIDTH, "m_axis_tuser": 2, "m_axis_tlast": 1, "m_axis_tvalid": 1}
    dut = Dut(rtl, "isac_corner_turn", parameters, inputs, outputs)
    rng = random.Random(0)
    with dut.running() as step:
        for _ in range(8):
            step(dut.junk(rng) | {"rst": 1})
            run(step, rng, rows, columns, most_clocks=rng.randrange(4 * rows * columns))
            step(dut.junk(rng) | {"rst": 1})
            assert run(step, rng, rows, columns, most_clocks=10 * MAPS * rows * columns) == 0, "some beats never left"
