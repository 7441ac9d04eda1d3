"""The CSV exports of logic analysers, in which each row is a clock.

Vivado's ILA. Older releases write no row of radixes, and ChipScoPy may add a column GAP, which that row lacks:

    Sample in Buffer,Sample in Window,TRIGGER,u0/m_axis_tdata[31:0],u0/m_axis_tvalid
    Radix - UNSIGNED,UNSIGNED,UNSIGNED,HEX,HEX

Quartus's Signal Tap. A bus has a column, and so has each of its bits. A row of nothing but X is no sample:

    Groups:
    d[1..0] =, d[1], d[0],  hex
    time unit: ns, d[1..0], d[1], d[0],
"""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path

from refmodel.errors import InputError, require, warn
from refmodel.files.inputs import Line, read_lines
from refmodel.readers.text_rows import TextRow, filled, of_width, split_cells, split_rows
from refmodel.run.dumps.evidence import HEAD_LINES
from refmodel.run.dumps.radix import radix_named
from refmodel.run.dumps.table import DumpColumn, DumpRow, DumpTable, column_of

_RADIX = r"""[ "]*(?:radix\s*-\s*)?(?:hex|binary|octal|signed|unsigned|ascii)[ "]*"""
_ILA_RADIXES = re.compile(rf"""[ "]*radix\s*-\s*\w+"?\s*(?:[,;\t|]|$)|{_RADIX}(?:[,;\t|]{_RADIX})+$""", re.IGNORECASE)
_ILA_HEADER = re.compile(r"""[ "]*sample in (?:buffer|window)""", re.IGNORECASE)
ILA_LINE = re.compile(f"{_ILA_HEADER.pattern}|{_ILA_RADIXES.pattern}", re.IGNORECASE)
_COUNTERS = ("sample in window", "sample in buffer")
_SIGNALTAP_HEADER = re.compile(r"""\s*"?time unit:\s*\w+\s*"?\s*(?P<delimiter>[,;\t])""", re.IGNORECASE)
SIGNALTAP_LINE = re.compile(rf"""{_SIGNALTAP_HEADER.pattern}|\s*"?groups:\W*$""", re.IGNORECASE)
_NO_SAMPLE = re.compile(r"x+[hb]?", re.IGNORECASE)


def ila_table(path: Path) -> DumpTable:
    """The probes, each in the radix that the file states for it."""
    left_out: Counter[str] = Counter()
    lines = filled(read_lines(path), left_out)
    head = list(islice(lines, HEAD_LINES))
    texts = [text for _, text in head] + [""]
    starts = [at for at in range(len(head)) if _ILA_HEADER.match(texts[at]) or _ILA_RADIXES.match(texts[at + 1])]
    require(starts, f"{path} has no header like an ILA's, which starts with 'Sample in Buffer'")
    header, below = texts[starts[0] : starts[0] + 2]
    delimiter = max(",;\t|", key=header.count)
    labels = split_cells(header, delimiter)
    names = [label.lower() for label in labels]

    radixes = split_cells(below, delimiter) if _ILA_RADIXES.match(below) else [""] * len(labels)
    if "gap" in names and len(radixes) == len(labels) - 1:
        radixes.insert(names.index("gap"), "")
    require(len(radixes) == len(labels), f"{path} states {len(radixes)} radixes for {len(labels)} columns")
    bare_width = 1 if "[" in header else None  # Vivado gives every bus its indices, but a person may not
    columns = [
        _column(number, "_GAP" if names[number] == "gap" else label, radixes[number].rpartition("-")[2], bare_width)
        for number, label in enumerate(labels)
        if names[number] not in (*_COUNTERS, "trigger")
    ]
    body = (line for line in chain(head[starts[0] + 1 :], lines) if line[1] != below or not any(radixes))
    counter = next((names.index(name) for name in _COUNTERS if name in names), None)
    return DumpTable(
        path, columns, lambda _: _counted(path, _rows(path, body, labels, delimiter), counter), left_out=left_out
    )


def _counted(path: Path, rows: Iterator[TextRow], counter: int | None) -> Iterator[DumpRow]:
    """The analyser's own count shows where clocks are missing, as between two windows."""
    next_count = None
    jumps = first_jump = 0
    for line, cells in rows:
        if counter is not None:
            if not cells[counter].isdecimal() or len(cells[counter]) > 18:
                raise InputError(f"{path}, line {line}: {cells[counter][:40]!r} is not the number of a sample")
            if next_count not in (None, int(cells[counter])):
                jumps, first_jump = jumps + 1, first_jump or line
            next_count = int(cells[counter]) + 1
        yield DumpRow(line, cells)
    if jumps:
        warn(f"{path} has {jumps + 1:,} windows, the second from line {first_jump} on, so beats may be missing")


def signaltap_table(path: Path) -> DumpTable:
    """The signals, each bus in the radix of its group."""
    lines = read_lines(path)
    group_lines = []
    for _, text in lines:
        if header := _SIGNALTAP_HEADER.match(text):
            break
        group_lines += [text] if "=" in text else []
    else:
        raise InputError(f"{path} has no header that starts with 'time unit:', as Signal Tap's export has")
    delimiter = header["delimiter"]
    labels = split_cells(text, delimiter)
    groups = {cells[0].rstrip("= "): cells[1:] for each in group_lines if (cells := split_cells(each, delimiter))}

    columns = []
    for number, label in enumerate(labels[1:], 1):
        *members, radix_name = groups.get(label) or [""]
        column = _column(number, label, radix_name, bare_width=len(members) or 1)
        has_bits = members and set(members) <= set(labels) and column.indices
        if column.radix or not has_bits:  # the bits stand in for a bus that is shown as a chart or by names
            columns.append(column)
    left_out: Counter[str] = Counter()
    rows = _rows(path, filled(lines, left_out), labels, delimiter)
    return DumpTable(path, columns, lambda _: _samples(path, rows, left_out), left_out=left_out)


def _samples(path: Path, rows: Iterator[TextRow], left_out: Counter[str]) -> Iterator[DumpRow]:
    has_begun = is_after_gap = has_warned = False
    for line, cells in rows:
        if all(map(_NO_SAMPLE.fullmatch, cells[1:])):
            left_out["without a sample (all X)"] += 1
            is_after_gap = has_begun
            continue
        if is_after_gap and not has_warned:
            warn(f"{path}, line {line}: the capture goes on after a gap, so beats may be missing")
        has_begun, has_warned = True, is_after_gap
        yield DumpRow(line, cells)


def _rows(path: Path, lines: Iterator[Line], labels: list[str], delimiter: str) -> Iterator[TextRow]:
    rows = (row for row in split_rows(lines, delimiter) if row.cells != labels)  # files that were joined repeat them
    return of_width(path, rows, len(labels), "the header")


def _column(number: int, label: str, radix_name: str, bare_width: int | None) -> DumpColumn:
    """The radix's name is empty if none is stated."""
    radix = radix_named(radix_name.strip())
    return column_of(number, label, radix, bare_width)._replace(odd_radix="" if radix else radix_name)
