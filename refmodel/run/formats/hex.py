"""Hex vectors, as a built folder holds them, as $writememh writes them, and as $readmemh or $readmemb takes them.

A word is one beat, {tuser, tlast, tdata}. A comment at the top states how wide each is; without it, words are tdata.
"""

import contextlib
import re
import warnings
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np

from refmodel.cores.common.port import Port
from refmodel.cores.streams import Beats
from refmodel.errors import DesignWarning, InputError, require
from refmodel.export.vector_layout import VectorLayout
from refmodel.files.inputs import read_lines
from refmodel.files.outputs import atomic_file
from refmodel.fixed.format import Format
from refmodel.fixed.table import unpack
from refmodel.readers.delimited import TextRow
from refmodel.run.chunks import CHUNK_BEATS, Chunk, Source, Write
from refmodel.run.dumps.beats import read_dump
from refmodel.run.dumps.evidence import JUDGED_ROWS, bare_words, common_length, is_binary
from refmodel.run.dumps.memory import MemoryEntry, address_of, without_comments, words_by_address
from refmodel.run.dumps.options import DumpOptions
from refmodel.run.dumps.radix import BITS_IN_DIGIT, Radix, bits_of, digit_count, states_radix, written_bits
from refmodel.run.dumps.radix_notes import radix_at_top
from refmodel.run.dumps.table import DumpRow, DumpTable, numbered_table
from refmodel.run.frame_grid import FrameGrid

_HEAD_LINES = 16
"""The comment that states the layout is looked for in this many lines."""
_MAX_USER_BITS = 32
_TITLE = re.compile(r"refmodel\s+vectors\s*:", re.IGNORECASE)
_LAYOUT = re.compile(
    r"format=(?P<format>\S+) lanes=(?P<lanes>\d{1,3}) tuser=(?P<tuser>\d{1,2}) tlast=(?P<tlast>[01])\b"
)


def read_hex(path: Path, port: Port, options: DumpOptions) -> Source:
    """The beats of a file. They come with their tuser if the file has any."""
    stated = _layout_in_head(path, port)
    require(not (stated and options.signals), f"{path} states its layout, so {options.signal_option} does not apply")
    require(not (stated and options.radix not in (None, Radix.HEX)), f"{path} states that it holds hex vectors")
    layout = stated or VectorLayout(port.format, port.lanes, user_bits=0, last_bits=0)
    head = _head(path)
    cells = {cell for row in head for cell in row}

    given_radix = None if stated else radix_at_top(path) or options.radix
    radix = given_radix or Radix.HEX
    notes = []
    if not stated:
        words = bare_words(cells)
        has_columns = {len(row) for row in head} in ({port.lanes}, {port.column_count}) and port.lanes > 1
        if given_radix is None and _can_only_be_binary(words, port.format.width if has_columns else port.width):
            radix = Radix.BIN
            notes.append(f"{path}: read as binary, since each word has a 0 or a 1 for each bit")
        are_short = _are_short(cells, radix, port)
        if options.signals or (has_columns and are_short):
            return read_dump(_table(path, head, radix, port), port, options)
        _warn_of_columns(path, head, are_short and radix in BITS_IN_DIGIT, port, options)

    is_marked = all(states_radix(cell) for cell in cells)  # then 0x12 is no word with an undefined digit
    numbered_words = _values(path, _words(path), radix, is_marked, layout, port)
    return Source(_chunks(numbered_words, layout, port), "line", notes=notes)


def _layout_in_head(path: Path, port: Port) -> VectorLayout | None:
    for number, text in islice(read_lines(path), _HEAD_LINES):
        if _TITLE.search(text):
            return _stated_layout(f"{path}, line {number}", text, port)
    return None


def _stated_layout(where: str, comment: str, port: Port) -> VectorLayout:
    """The layout that a comment states. Its tdata must be the port's."""
    match = _LAYOUT.search(" ".join(comment.lower().split()))
    if not match or int(match["tuser"]) > _MAX_USER_BITS:
        example = VectorLayout(port.format, port.lanes, user_bits=1, last_bits=1)
        raise InputError(f"{where} must read like: {example.header}")
    try:
        fmt = Format.parse(match["format"])
    except InputError as error:
        raise InputError(f"{where}: {error}") from None
    require(
        fmt == port.format and int(match["lanes"]) == port.lanes,
        f"{where} states {match['lanes']} x {fmt}, but this stream of the block is {port.lanes} x {port.format}",
    )
    return VectorLayout(port.format, port.lanes, user_bits=int(match["tuser"]), last_bits=int(match["tlast"]))


def _rows(path: Path) -> Iterator[TextRow]:
    """The words and the addresses of each line that has any."""
    for number, text in without_comments(path, read_lines(path), line_marks=["//", "#"], opening="/*", closing="*/"):
        if cells := text.replace("@", " @").replace(",", " ").split():
            yield TextRow(number, cells)


def _head(path: Path) -> list[list[str]]:
    """The first words, line by line, without addresses."""
    head: list[list[str]] = []
    count = 0
    for row in _rows(path):
        if words := [cell for cell in row.cells if not cell.startswith("@")]:
            head.append(words)
        count += len(words)
        if count >= JUDGED_ROWS:
            break
    return head


def _can_only_be_binary(words: Collection[str], width: int) -> bool:
    """Whether they are as $readmemb takes them, and are not just small hex words with many leading zeros."""
    hex_digits = digit_count(width, Radix.HEX)
    is_too_wide = any(len(word.lstrip("0")) > hex_digits for word in words)
    return (is_too_wide or common_length(words) == width) and is_binary(words, width)


def _are_short(cells: Collection[str], radix: Radix, port: Port) -> bool:
    """Whether every word has too few digits for all of tdata."""
    return radix not in BITS_IN_DIGIT or all(written_bits(cell, radix) < port.width for cell in cells)


def _warn_of_columns(path: Path, head: list[list[str]], are_short: bool, port: Port, options: DumpOptions) -> None:
    """$readmemh takes each word as a beat, wherever it stands. Say so where the words look like something else."""
    shapes = {tuple(len(cell) for cell in row) for row in head}
    is_table = len(head) > 1 and len(shapes) == 1 and len(set(shapes.pop())) > 1
    cells = {cell for row in head for cell in row}
    may_be_lanes = port.lanes > 1 and are_short and any(len(cell) > 1 for cell in cells)
    if is_table or may_be_lanes:
        message = (
            f"{path}: each word is read as a whole beat of {port.lanes} x {port.format}. If that is wrong, "
            f"write a beat in each line, and pick its columns by number, as in {options.signal_option} tdata=2,1"
        )
        warnings.warn(message, DesignWarning, stacklevel=2)


def _table(path: Path, head: list[list[str]], radix: Radix, port: Port) -> DumpTable:
    """The file as a table with a beat in each line."""
    require(head, f"{path} holds no data")
    width = len(head[0])

    def rows(_: Collection[int]) -> Iterator[DumpRow]:
        for row in _rows(path):
            if len(row.cells) != width or any(cell.startswith("@") for cell in row.cells):
                problem = f"must have {width} words like the first, and no address, as its words are read as columns"
                raise InputError(f"{path}, line {row.line} {problem}")
            yield DumpRow(row.line, row.cells)

    table = numbered_table(path, rows, width, port)
    if all(states_radix(cell) for row in head for cell in row):
        return table
    return replace(table, columns=[column._replace(radix=radix) for column in table.columns])


def _words(path: Path) -> Iterator[tuple[int, str]]:
    """The words in the order of their addresses, each with the number of its line."""
    if any("@" in text for _, text in read_lines(path)):
        return words_by_address(path, partial(_entries, path))
    return ((row.line, cell) for row in _rows(path) for cell in row.cells)


def _entries(path: Path) -> Iterator[MemoryEntry]:
    address = 0
    for row in _rows(path):
        for cell in row.cells:
            if not cell.startswith("@"):
                yield MemoryEntry(row.line, address, [cell], 1)
                address += 1
                continue
            try:
                address = address_of(cell[1:], Radix.HEX)
            except InputError:
                raise InputError(f"{path}, line {row.line}: {cell[:40]!r} is no hex address") from None


def _values(
    path: Path, words: Iterable[tuple[int, str]], radix: Radix, is_marked: bool, layout: VectorLayout, port: Port
) -> Iterator[tuple[int, int]]:
    """The number of each word's line, and the word as an unsigned number."""
    word_bits = layout.word_bits
    for number, text in words:
        try:
            bits = bits_of(text, None if is_marked and states_radix(text) else radix, word_bits, is_exact=False)
        except InputError as error:
            raise InputError(f"{path}, line {number}: {error}{_advice_on_colon(text)}") from None
        if "x" in bits:
            raise InputError(f"{path}, line {number}: {text[:40]!r} has undefined bits")
        value = int(bits, 2)
        if value.bit_length() > word_bits:
            tdata = f"{port.lanes} x {port.format}"
            raise InputError(f"{path}, line {number}: {text[:40]} is wider than {word_bits} bits; tdata is {tdata}")
        yield number, value


def _advice_on_colon(word: str) -> str:
    if word.startswith(":"):
        return ": Intel HEX is not read, so give the .mem or the .mif"
    return ": write an address as @0, or call `mem save` with -noaddress" if word.endswith(":") else ""


def _chunks(numbered_words: Iterator[tuple[int, int]], layout: VectorLayout, port: Port) -> Iterator[Chunk]:
    """Take the words apart. A mark that the file's tuser is too narrow to hold gets no column."""
    user_shift = layout.user_shift
    while batch := list(islice(numbered_words, CHUNK_BEATS)):
        lines = np.array([line for line, _ in batch])
        words = [word for _, word in batch]  # Python's integers, since a word may have more than 64 bits
        codes = unpack(words, port.format, port.lanes)
        tuser = np.array([word >> user_shift for word in words])
        marks = [(tuser & port.mark_masks[name]) >> bit for name, bit in port.marks.items() if bit < layout.user_bits]
        yield Chunk(np.column_stack([codes, *marks]), lines, tuser if layout.user_bits else None)


@contextlib.contextmanager
def write_hex(path: Path, port: Port, force: bool) -> Iterator[Write]:
    """Write the layout, and then a word a line. tlast ends each frame; tuser holds the port's marks and no flags."""
    user_bits = port.user_bits if port.marks else 0
    last_bits = 1 if port.frame or port.frame_lengths else 0
    layout = VectorLayout(port.format, port.lanes, user_bits, last_bits)
    grid = FrameGrid(port)
    written = 0
    with atomic_file(path, force) as file:

        def write(codes: np.ndarray) -> None:
            nonlocal written
            last = grid.is_last(written + np.arange(len(codes)))
            file.write(layout.text(_beats(codes, last, port)).encode())
            written += len(codes)

        file.write(f"{layout.header}\n".encode())
        yield write


def _beats(codes: np.ndarray, last: np.ndarray, port: Port) -> Beats:
    """Codes (beats, columns), with the marks moved from their columns into tuser."""
    tuser = np.zeros(len(codes), np.int64)
    for name, bit in port.marks.items():
        tuser |= codes[:, port.columns.index(name)] << bit
    return Beats(codes[:, : port.lanes], tuser, last)
