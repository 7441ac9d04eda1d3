"""Gives each multiplier of an ECP5 netlist its place, before nextpnr places all else.

A product takes most of a clock, so a multiplier must lie near its registers. Left to itself, nextpnr fills the rows
near the middle of a design, and then puts the last few multipliers wherever one is free, far from those that share
their inputs. That wire then sets the clock.
"""

import json
from collections.abc import Sequence
from pathlib import Path

_MULTIPLIER = "MULT18X18D"

# The multipliers of an LFE5U-85F lie in three rows of 13 blocks, each with four.
_ROWS = (10, 34, 58)
_BLOCK_COLUMNS = (*range(4, 59, 9), *range(69, 115, 9))
_PLACES_IN_A_BLOCK = (0, 1, 4, 5)
_WIDEST_STRIDE = 2
"""A small core takes every second place, which leaves room for its logic and keeps it together."""


def _places() -> list[str]:
    """All of them, each beside the one before: along a row, and back along the next."""
    along_a_row = [(column + place, place) for column in _BLOCK_COLUMNS for place in _PLACES_IN_A_BLOCK]
    places = []
    for row in _ROWS:
        places += [f"X{column}/Y{row}/MULT18_{place}" for column, place in along_a_row]
        along_a_row.reverse()
    return places


def place_multipliers(netlist: Path, top: str, instances: Sequence[str]) -> None:
    """Edit Yosys's JSON file. The multipliers follow the top's `instances`, and within each of those their names."""
    document = json.loads(netlist.read_text())
    cells = document["modules"][top]["cells"]
    turns = {f"u_{instance}": turn for turn, instance in enumerate(instances)}
    names = [name for name, cell in cells.items() if cell["type"] == _MULTIPLIER]
    names.sort(key=lambda name: (turns.get(name.partition(".")[0], len(turns)), name))

    places = _places()
    for number, name in enumerate(names):
        place = min(number * len(places) // len(names), number * _WIDEST_STRIDE)
        cells[name]["attributes"]["BEL"] = places[place]
    netlist.write_text(json.dumps(document))
