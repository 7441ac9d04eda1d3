"""How many LLRs a user's core gives in one beat: all those of a symbol, as ours does, or fewer."""

from refmodel.eda.testbench_job import TestbenchJob
from refmodel.errors import InputError, require
from refmodel.stream.port import Port

_USUAL_LLR_BITS = range(3, 25)
"""The widths that a spec can give an LLR."""


def llrs_per_beat(stream: Port, ours: str, theirs: str, pin_widths: list[int], job: TestbenchJob) -> int:
    """As the user states it, or else as the width of the pins that stand for our tdata shows it."""
    if job.llrs_per_beat:
        return job.llrs_per_beat
    if len(pin_widths) == stream.lanes:
        return stream.lanes
    width = sum(pin_widths)
    has = f"{theirs} has {width} bit{'s' if width > 1 else ''}"
    if job.gain is not None:
        return _with_own_width(stream, has, width)
    for count in (stream.lanes, 1):
        beat = stream.with_lanes(count)
        if beat.width <= width <= beat.port_width:
            return count

    llr_bits = stream.format.width
    raise InputError(
        f"{has}, and this design has {stream.lanes} LLRs of {llr_bits} bits for each symbol. "
        f"That takes {stream.width} bits for a symbol a beat, or {llr_bits} bits for one LLR a beat. The choices:\n"
        "  for another number of LLRs in a beat, use --llrs-per-beat N\n"
        "  for LLRs of another width or scale, use --gain G, or build the design with your format in demapper.llr\n"
        f"  if only some bits count, name them, as in --port '{ours}=NAME[{llr_bits - 1}:0]'\n"
        "  if a parameter sets the width, use --param NAME=VALUE"
    )


def _with_own_width(stream: Port, has: str, width: int) -> int:
    fitting = [count for count in (stream.lanes, 1) if width % count == 0 and width // count in _USUAL_LLR_BITS]
    require(
        len(fitting) == 1,
        f"{has}, and with --gain an LLR may have any width. Say how many LLRs a beat holds: "
        f"--llrs-per-beat {stream.lanes} for a whole symbol, or --llrs-per-beat 1",
    )
    return fitting[0]
