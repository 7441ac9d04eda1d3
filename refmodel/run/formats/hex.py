"""Hex vectors, as a built folder holds them, as $writememh writes them, and as $readmemh or $readmemb takes them.

A word is one beat, {tuser, tlast, tdata}. A comment at the top states how wide each is; without it, words are tdata.
"""

import contextlib
import re
from collections.abc import Iterator
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np

from refmodel.errors import InputError, require
from refmodel.export.vector_layout import VectorLayout
from refmodel.files.inputs import read_lines
from refmodel.files.outputs import atomic_file
from refmodel.readers.text_rows import FAILED_CELL, TextRow, refuse_c_array
from refmodel.run.chunks import Write
from refmodel.run.dumps import evidence
from refmodel.run.dumps.lanes import are_single_lanes
from refmodel.run.dumps.memory import MemoryEntry, address_of, without_comments, words_by_address
from refmodel.run.dumps.options import DumpOptions
from refmodel.run.dumps.radix import Radix, digit_count
from refmodel.run.dumps.table import DumpColumn, DumpRow, DumpTable, numbered_columns, roles_in_order
from refmodel.run.frame_grid import FrameGrid
from refmodel.stream.beats import Beats
from refmodel.stream.port import Port

_MAX_USER_BITS = 32
MEM_SAVE_HEADER = re.compile(r"//.*\baddressradix=")
"""Of ModelSim's `mem save`."""
_TITLE = re.compile(r"refmodel\s+vectors\s*:", re.IGNORECASE)
_LAYOUT = re.compile(r"format=(?P<format>\S+) lanes=(?P<lanes>\d+) tuser=(?P<tuser>\d\d?) tlast=(?P<tlast>[01])\b")


def hex_table(path: Path, port: Port, options: DumpOptions) -> DumpTable:
    """A row for each word or, if each line has a short word for each lane, for each line."""
    top = list(islice(read_lines(path), evidence.HEAD_LINES))
    refuse_c_array(path, "\n".join(text for _, text in top if not text.lstrip().startswith(("//", "#"))))
    for number, text in top:
        if _TITLE.search(text):
            require(not options.signals, f"{path} states its layout, so {options.signal_option} does not apply")
            require(options.radix in (None, Radix.HEX), f"{path} states that it holds hex vectors")
            return _vectors(path, _stated_layout(f"{path}, line {number}", text, port))

    head = [[cell for cell in row.cells if cell[0] != "@"] for row in islice(_rows(path), evidence.JUDGED_ROWS)]
    head = list(filter(None, head))
    cells = {cell for row in head for cell in row}
    words = evidence.bare_words(cells)
    has_lane_count = {len(row) for row in head} in ({port.lanes}, {port.column_count}) and port.lanes > 1
    is_binary = _can_only_be_binary(words, port.format.width if has_lane_count else port.width)
    radix = evidence.radix_at_top(path) or options.radix or (Radix.BIN if is_binary else Radix.HEX)
    own_radix = radix if words else None  # where all cells state theirs, 0x12 is no word with an undefined digit

    picked = options.signals.get("tdata")
    is_word_a_beat = picked and picked[0].startswith("word")
    has_lanes = has_lane_count and are_single_lanes(cells, radix, port)
    if head and not is_word_a_beat and (has_lanes or picked):
        columns = numbered_columns(range(len(head[0])), own_radix)
        roles = roles_in_order(columns, port) if has_lanes else {}
        return DumpTable(path, columns, lambda _: _lines(path, len(columns)), roles)
    shapes = {tuple(map(len, row)) for row in head}
    require(
        picked or len(head) < 2 or len(shapes) > 1 or len(set(shapes.pop())) == 1,
        f"{path}: each word may be a beat, or each line a row of columns: pass {options.signal_option} tdata=word for "
        "the first, and for the second pick the columns by number, as in tdata=2,1",
    )
    return DumpTable(path, [DumpColumn(0, "word", radix=own_radix)], lambda _: _words(path), {"tdata": ("word",)})


def _stated_layout(where: str, comment: str, port: Port) -> VectorLayout:
    """The layout that a comment states. Its tdata must be the port's."""
    match = _LAYOUT.search(" ".join(comment.lower().split()))
    if not match or int(match["tuser"]) > _MAX_USER_BITS:
        raise InputError(f"{where} must read like: {VectorLayout(port.format, port.lanes, 1, 1).header}")
    stated, own = f"{match['lanes']} x {match['format']}", f"{port.lanes} x {port.format}"
    require(stated == own, f"{where} states {stated[:40]}, but this stream of the block is {own}")
    return VectorLayout(port.format, port.lanes, user_bits=int(match["tuser"]), last_bits=int(match["tlast"]))


def _vectors(path: Path, layout: VectorLayout) -> DumpTable:
    tuser = (f"word[{layout.word_bits - 1}:{layout.user_shift}]",) if layout.user_bits else ()
    roles = {"tdata": (f"word[{layout.data_bits - 1}:0]",), "tuser": tuser}
    return DumpTable(path, [DumpColumn(0, "word", None, layout.word_bits, Radix.HEX)], lambda _: _words(path), roles)


def _can_only_be_binary(words: set[str], width: int) -> bool:
    """Whether they are as $readmemb takes them, and are not just small hex words with many leading zeros."""
    is_too_wide = any(len(word.lstrip("0")) > digit_count(width, Radix.HEX) for word in words)
    return (is_too_wide or evidence.common_length(words) == width) and evidence.is_binary(words, width)


def _rows(path: Path) -> Iterator[TextRow]:
    """The words and the addresses of each line that has any."""
    for number, text in without_comments(path, line_marks=f"//|(?!{FAILED_CELL})#", opening="/*", closing="*/"):
        if ":" in text:
            advice = "write an address as @0, or call `mem save` with -noaddress"
            raise InputError(f"{path}, line {number}: {'Intel HEX is not read' if text[0] == ':' else advice}")
        if cells := text.replace("@", " @").replace(",", " ").split():
            yield TextRow(number, cells)


def _lines(path: Path, width: int) -> Iterator[DumpRow]:
    for line, cells in _rows(path):
        if len(cells) != width or any(cell[0] == "@" for cell in cells):
            problem = f"must have {width} words like the first, and no address, as its words are read as columns"
            raise InputError(f"{path}, line {line} {problem}")
        yield DumpRow(line, cells)


def _words(path: Path) -> Iterator[DumpRow]:
    """In the order of their addresses."""
    if any("@" in text for _, text in read_lines(path)):
        return words_by_address(path, partial(_entries, path))
    return (DumpRow(line, [cell]) for line, cells in _rows(path) for cell in cells)


def _entries(path: Path) -> Iterator[MemoryEntry]:
    address = 0
    for line, cell in ((line, cell) for line, cells in _rows(path) for cell in cells):
        if cell[0] != "@":
            yield MemoryEntry(line, address, [cell], 1)
        try:
            address = address_of(cell[1:], Radix.HEX) if cell[0] == "@" else address + 1
        except InputError:
            raise InputError(f"{path}, line {line}: {cell[:40]!r} is no hex address") from None


@contextlib.contextmanager
def write_hex(path: Path, port: Port, force: bool) -> Iterator[Write]:
    """Write the layout, and then a word a line. tlast ends each frame; tuser holds the port's marks and no flags."""
    last_bits = 1 if port.frame or port.frame_lengths else 0
    layout = VectorLayout(port.format, port.lanes, port.user_bits if port.marks else 0, last_bits)
    grid = FrameGrid(port)
    written = 0
    with atomic_file(path, force) as file:

        def write(codes: np.ndarray) -> None:
            nonlocal written
            last = grid.is_last(written + np.arange(len(codes)))
            tuser = port.pack_user(**dict(zip(port.marks, codes.T[port.lanes :], strict=True)))
            file.write(layout.text(Beats(codes[:, : port.lanes], np.broadcast_to(tuser, len(codes)), last)).encode())
            written += len(codes)

        file.write(f"{layout.header}\n".encode())
        yield write
