"""Place and route of an ECP5 netlist with nextpnr, on the largest device, the LFE5U-85F."""

import json
from collections.abc import Sequence
from pathlib import Path

from refmodel.analysis.synthesis import SynthesisFigures
from refmodel.eda.synthesis.floorplan import place_multipliers
from refmodel.eda.yowasp import run_tool

NETLIST = "net.json"
_TIMING = "timing.json"

_DEVICE = "--85k --speed 8 --package CABGA756"
_DEVICE_CAPACITY = {"lut": 83640, "dsp": 156, "bram": 208}
_PLACEMENT = "--out-of-context --freq 150 --timing-allow-fail --seed 1"
"""The core alone, without pins. It aims at 150 MHz, and reports what it reaches even where that is less."""

_STATIC_PLACER_IS_STUCK = " iter=1000 "
"""A whole node takes under 600 steps. The placer has no limit, and never ends if it cannot spread the RAMs."""


def routed(figures: SynthesisFigures, here: Path, top: str, instances: Sequence[str]) -> SynthesisFigures:
    """The figures of the netlist in `here`, with its Fmax, or else with the reason why it has none.

    `instances` names the top's blocks in the order in which data flows, for the floorplan.
    """
    exceeded = [resource for resource, most in _DEVICE_CAPACITY.items() if getattr(figures, resource) > most]
    if exceeded:
        return figures.model_copy(update={"note": f"too many {' and '.join(exceeded)} for the largest ECP5"})

    place_multipliers(here / NETLIST, top, instances)
    note = None
    # The static placer comes first: the heap placer leaves some multiplier far from its registers.
    has_ended = run_tool("nextpnr_ecp5", _arguments("static"), here, stop_at=_STATIC_PLACER_IS_STUCK)
    if not has_ended:
        run_tool("nextpnr_ecp5", _arguments("heap"), here)
        note = "by the heap placer, as the static one did not converge"
    return figures.model_copy(update={"fmax_mhz": _fmax_mhz(here), "note": note})


def _arguments(placer: str) -> list[str]:
    return f"{_DEVICE} --json {NETLIST} {_PLACEMENT} --placer {placer} --report {_TIMING}".split()


def _fmax_mhz(here: Path) -> float:
    clocks = json.loads((here / _TIMING).read_text())["fmax"]
    return round(min(clock["achieved"] for clock in clocks.values()), 2)
