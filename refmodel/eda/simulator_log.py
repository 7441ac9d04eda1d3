"""The few lines of a simulator's log that say what went wrong."""

import re

_MOST_LINES = 8
_MOST_CHARACTERS = 400
_CAUSE = re.compile(r"error|^\S+:\d+: ?\S", re.IGNORECASE)
"""Icarus on a missing include, and GHDL on everything, give only the file and the line."""
_NO_CAUSE = re.compile(r"^%Warning|^\s|warning:|\((assertion|report) (note|warning)\)|^%Error: Exiting due to")
_RUN_TIME_COMPLAINT = re.compile(
    r"\$readmem|^(ERROR|FATAL):|%(Error|Fatal)|\((assertion|report) (error|failure)\)|^\S*ghdl\S*:error:"
)


def causes(log: str) -> list[str]:
    """The simulator's first errors. With none, its last lines and the message that ends Python's traceback."""
    simulators_lines = log.partition("Traceback (most recent call last)")[0].splitlines()
    errors = [line for line in simulators_lines if _CAUSE.search(line) and not _NO_CAUSE.search(line)]
    if errors:
        return _first_few(errors)
    return _first_few(simulators_lines[1 - _MOST_LINES :] + log.splitlines()[-1:])


def run_time_complaints(log: str) -> list[str]:
    """What the simulator said while a testbench ran, such as that a ROM file is missing or an index is out of range."""
    return _first_few([line for line in log.splitlines() if _RUN_TIME_COMPLAINT.search(line)])


def _first_few(lines: list[str]) -> list[str]:
    different = list(dict.fromkeys(lines))
    return [line[:_MOST_CHARACTERS] for line in different[:_MOST_LINES]]
