"""The lines that a testbench printed as those of a plain table: without a log's marks, and with labels as a header."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

from refmodel.errors import InputError, require
from refmodel.files.inputs import Line, read_lines
from refmodel.readers.delimited import TITLES, TextTable
from refmodel.readers.numbers import is_number
from refmodel.readers.text_rows import is_comment, take_head, without_remark
from refmodel.run.dumps.names import names_a_stream
from refmodel.run.dumps.radix import is_word

_TIME = r"\d{1,20}(?:\.\d{1,20})?"
_UNIT = r" ?(?:[fpnum]s)"
_TIME_STAMP = re.compile(rf"\s*(?:\[\s*{_TIME}(?:{_UNIT})?\]:?|@?{_TIME}(?:{_UNIT}:?|:))\s")  # `[10]`, `10 ns` or `10:`
_END_OF_SIMULATION = re.compile(r"\$(?:finish|stop)\b")
_LABELLED = re.compile(r"(?<![\w/.])([a-z_][\w/.]*(?:\[[\d:]+\])?)(?:\s*=\s*|:\s+)([^\s,;=]+)", re.IGNORECASE)
_BETWEEN_CELLS = re.compile(r"[\s,;|]+")


def is_value(cell: str) -> bool:
    """Whether a cell is a word in some radix, or a number of any kind."""
    return is_word(cell) or is_number(cell)


def printed_lines(path: Path, left_out: Counter[str]) -> tuple[Iterator[Line], bool]:
    """The lines, and whether their values had labels, as in `i=5 q=-3`. Those then stand above the first row."""
    lines = _logged_lines(path)
    head = take_head(lines)
    kinds = Counter(_labels_in(text) for _, text in reversed(head) if re.search(r"\d", text) and not is_comment(text))
    labels = kinds.most_common(1)[0][0] if kinds else ()  # in a tie, the later line wins
    lines = _until_the_end(path, chain(head, lines), labels)
    return (_without_labels(path, lines, labels, left_out), True) if labels else (lines, False)


def shows_words(path: Path) -> bool:
    """Whether a table names a stream's signals, or has cells that only a word in hex or binary is written like."""
    table = TextTable(path, printed_lines(path, Counter())[0], is_value)
    words = [cell for row in table.head for cell in row.cells if is_word(cell)]
    return any(map(names_a_stream, table.header)) or not all(re.fullmatch(r"0|-?[1-9]\d{0,4}", word) for word in words)


def _logged_lines(path: Path) -> Iterator[Line]:
    """Without time stamps. ModelSim starts every line that it logs with a mark, which elsewhere starts a comment."""
    is_transcript = all(text.startswith("#") for _, text in read_lines(path) if text.strip())
    for number, text in read_lines(path):
        text = text[1:] if is_transcript else text
        stamp = _TIME_STAMP.match(text)
        yield number, text[stamp.end() :] if stamp else text


def _until_the_end(path: Path, lines: Iterator[Line], labels: tuple[str, ...]) -> Iterator[Line]:
    """The simulator's closing words may follow $finish, but no second run."""
    for number, text in lines:
        if "$" in text and _END_OF_SIMULATION.search(text) and not is_comment(text):
            break
        yield number, text
    for number, text in lines:
        is_row = _labels_in(text) == labels if labels else _has_only_values(text)
        require(not is_row, f"{path}, line {number}: the rows go on after the simulation ends")


def _labels_in(text: str) -> tuple[str, ...]:
    """Labels count only if they hold most of a line's values, and not in a remark."""
    text = without_remark(text)
    pairs = _LABELLED.findall(text)
    others = _BETWEEN_CELLS.split(_LABELLED.sub("", text)) if pairs else []
    is_labelled = sum(is_value(value) for _, value in pairs) > sum(map(is_number, others))
    return tuple(label for label, _ in pairs) if is_labelled else ()


def _without_labels(
    path: Path, lines: Iterator[Line], labels: tuple[str, ...], left_out: Counter[str]
) -> Iterator[Line]:
    """Lines above the first row are titles, unless they have one of its labels, or nothing but values."""
    has_begun = False
    for number, text in lines:
        pairs = _LABELLED.findall(without_remark(text))
        shares_a_label = {label.lower() for label, _ in pairs} & set(map(str.lower, labels))
        if is_comment(text) or not text.strip():
            yield number, text
        elif tuple(label for label, _ in pairs) == labels:
            if not has_begun:
                yield 0, "\t".join(labels)
            yield number, "\t".join(value for _, value in pairs)
            has_begun = True
        elif has_begun or shares_a_label or _has_only_values(text):
            advice = "If the log has lines of other kinds between its rows, take them out"
            raise InputError(f"{path}, line {number} does not have just the labels {', '.join(labels)}. {advice}")
        else:
            left_out[TITLES] += 1


def _has_only_values(text: str) -> bool:
    return all(map(is_value, _BETWEEN_CELLS.split(text.strip())))
