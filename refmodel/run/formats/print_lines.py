"""The lines that a bench printed, without what a simulator's log puts around them."""

import re
from collections.abc import Iterator
from pathlib import Path

from refmodel.readers.delimited import filled_lines, is_comment, take_head

_TRANSCRIPT_MARK = "#"
_TIME = r"\d{1,20}(?:\.\d{1,20})?"
_UNIT = r" ?(?:[fpnum]s)"
_TIME_STAMP = re.compile(rf"\s*(?:\[\s*{_TIME}(?:{_UNIT})?\]:?|@?{_TIME}(?:{_UNIT}:?|:))\s")  # `[10]`, `10 ns` or `10:`
_END_OF_SIMULATION = re.compile(r"\$(?:finish|stop)\b")


def printed_lines(path: Path) -> Iterator[tuple[int, str]]:
    """The numbered lines that are not empty, without a transcript's marks and their time stamps."""
    lines = filled_lines(path)
    if _is_transcript(path):
        lines = ((number, text.removeprefix(_TRANSCRIPT_MARK)) for number, text in lines)
    for number, text in lines:
        stamp = _TIME_STAMP.match(text)
        text = text[stamp.end() :] if stamp else text
        if text.strip():
            yield number, text


def is_log(path: Path) -> bool:
    """Whether the first lines are a transcript, mostly have time stamps, or tell of the simulation's end."""
    head = [text for _, text in take_head(filled_lines(path))]
    stamped = sum(bool(_TIME_STAMP.match(text)) for text in head)
    return _is_transcript(path) or 2 * stamped > len(head) or any(map(ends_simulation, head))


def _is_transcript(path: Path) -> bool:
    """ModelSim and Questa start every line that they log with a mark, which elsewhere starts a comment."""
    return all(text.startswith(_TRANSCRIPT_MARK) for _, text in filled_lines(path))


def ends_simulation(text: str) -> bool:
    """Whether this is the simulator's word on $finish or $stop."""
    return "$" in text and not is_comment(text) and bool(_END_OF_SIMULATION.search(text))
