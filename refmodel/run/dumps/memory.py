"""What memory files have in common: comments, and words with addresses that may come in any order."""

import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import cycle, islice
from pathlib import Path
from typing import NamedTuple

from refmodel.errors import DesignWarning, InputError, require
from refmodel.run.dumps.radix import Radix, bits_of

MAX_UNORDERED_WORDS = 1 << 22
"""A file whose addresses are out of order has to be held in memory."""


class MemoryEntry(NamedTuple):
    """Words for `length` addresses in a row. If there are fewer words, they repeat."""

    line: int
    address: int
    words: Sequence[str]
    length: int


def words_by_address(
    path: Path, entries: Callable[[], Iterator[MemoryEntry]], depth: int | None = None
) -> Iterator[tuple[int, str]]:
    """Each word with its line, from address 0 on. Of two words for one address the later counts.

    An address without a word is refused. But a file that states its `depth` has zeros there, as in Quartus.
    `entries` reads the file from its start, each time it is called.
    """
    ordered = entries() if _is_in_order(entries()) else _sorted_entries(path, entries())
    next_address = 0
    line = 1
    zeros = 0
    for entry in ordered:
        line = entry.line
        gap = entry.address - next_address
        if gap and depth is None:
            problem = f"the address @{entry.address:x} leaves @{next_address:x} without a word"
            raise InputError(f"{path}, line {line}: {problem}: the beats must run from @0 on, with no gap")
        zeros += gap
        yield from _repeated(line, ["0"], gap)
        yield from _repeated(line, entry.words, entry.length)
        next_address = entry.address + entry.length
    if depth is not None:
        zeros += depth - next_address
        yield from _repeated(line, ["0"], depth - next_address)
    if zeros:
        message = f"{path} has no word for {zeros:,} of its {depth:,} addresses, which are read as zeros"
        warnings.warn(message, DesignWarning, stacklevel=2)


def _repeated(line: int, words: Sequence[str], count: int) -> Iterator[tuple[int, str]]:
    return ((line, word) for word in islice(cycle(words), count))


def _is_in_order(entries: Iterator[MemoryEntry]) -> bool:
    next_address = 0
    for entry in entries:
        if entry.address < next_address:
            return False
        next_address = entry.address + entry.length
    return True


def _sorted_entries(path: Path, entries: Iterator[MemoryEntry]) -> Iterator[MemoryEntry]:
    by_address: dict[int, tuple[int, str]] = {}
    written = 0
    for entry in entries:
        written += entry.length
        require(
            written <= MAX_UNORDERED_WORDS,
            f"{path} has addresses out of order, and more words than the limit for that, {MAX_UNORDERED_WORDS:,}",
        )
        by_address.update(enumerate(_repeated(entry.line, entry.words, entry.length), entry.address))
    if written > len(by_address):
        message = (
            f"{path} writes {written - len(by_address):,} of its words over earlier ones, and the later ones count"
        )
        warnings.warn(message, DesignWarning, stacklevel=2)
    for address in sorted(by_address):
        line, word = by_address[address]
        yield MemoryEntry(line, address, [word], 1)


def without_comments(
    path: Path, lines: Iterable[tuple[int, str]], line_marks: Sequence[str], opening: str, closing: str
) -> Iterator[tuple[int, str]]:
    """Each line with a space for every comment. A block comment that never closes would hide words, so is refused."""
    any_mark = re.compile("|".join(re.escape(mark) for mark in (*line_marks, opening)))
    open_since = None
    for number, text in lines:
        kept = ""
        position = 0
        while True:
            if open_since is not None:
                end = text.find(closing, position)
                if end < 0:
                    break
                position = end + len(closing)
                open_since = None
            mark = any_mark.search(text, position)
            if mark is None:
                kept += text[position:]
                break
            kept += f"{text[position : mark.start()]} "
            if mark[0] != opening:
                break
            position = mark.end()
            open_since = number
        yield number, kept
    require(open_since is None, f"{path}, line {open_since}: the comment that {opening} opens is never closed")


def address_of(text: str, radix: Radix) -> int:
    """The number that an address stands for. The caller adds to an error where it stands."""
    bits = bits_of(text, radix, width=64)
    require("x" not in bits, f"{text[:40]!r} is no address")
    return int(bits, 2)
