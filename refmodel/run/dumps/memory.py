"""What memory files have in common: comments, and words with addresses that may come in any order."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import cycle, islice, pairwise
from pathlib import Path
from typing import NamedTuple

from refmodel.errors import require, warn
from refmodel.files.inputs import Line, read_lines
from refmodel.run.dumps.radix import Radix, bits_of
from refmodel.run.dumps.table import DumpRow

MAX_UNORDERED_WORDS = 1 << 22
"""A file whose addresses are out of order has to be held in memory."""


class MemoryEntry(NamedTuple):
    """Words for `length` addresses in a row. If there are fewer words, they repeat."""

    line: int
    address: int
    words: Sequence[str]
    length: int


def words_by_address(path: Path, entries: Callable[[], Iterator[MemoryEntry]], depth: int = 0) -> Iterator[DumpRow]:
    """A row for each word, from address 0 on. Of two words for one address the later counts.

    An address without a word is refused. But a file that states its `depth` has zeros there, as in Quartus.
    `entries` reads the file from its start, each time it is called.
    """
    is_in_order = all(one.address + one.length <= other.address for one, other in pairwise(entries()))
    next_address = zeros = 0
    for line, address, words, length in entries() if is_in_order else _sorted_entries(path, entries()):
        if address > next_address:
            problem = f"the address @{address:x} leaves @{next_address:x} without a word"
            require(depth, f"{path}, line {line}: {problem}: the beats must run from @0 on, with no gap")
            zeros += address - next_address
            yield from _repeated(line, ["0"], address - next_address)
        yield from _repeated(line, words, length)
        next_address = address + length
    if next_address < depth:
        zeros += depth - next_address
        yield from _repeated(1, ["0"], depth - next_address)
    if zeros:
        warn(f"{path} has no word for {zeros:,} of its {depth:,} addresses, which are read as zeros")


def _repeated(line: int, words: Sequence[str], count: int) -> Iterator[DumpRow]:
    return (DumpRow(line, [word]) for word in islice(cycle(words), count))


def _sorted_entries(path: Path, entries: Iterator[MemoryEntry]) -> Iterator[MemoryEntry]:
    by_address: dict[int, DumpRow] = {}
    written = 0
    for entry in entries:
        written += entry.length
        require(
            written <= MAX_UNORDERED_WORDS,
            f"{path} has addresses out of order, and more words than the limit for that, {MAX_UNORDERED_WORDS:,}",
        )
        by_address.update(enumerate(_repeated(entry.line, entry.words, entry.length), entry.address))
    if overwritten := written - len(by_address):
        warn(f"{path} writes {overwritten:,} of its words over earlier ones, and the later ones count")
    return (MemoryEntry(row.place, address, [row.cells[0]], 1) for address, row in sorted(by_address.items()))


def without_comments(path: Path, line_marks: str, opening: str, closing: str) -> Iterator[Line]:
    """Each line with a space for every comment. A block comment that never closes would hide words, so is refused."""
    comment = re.compile(rf"(?:{line_marks}).*|{re.escape(opening)}(?:.*?{re.escape(closing)}|(?P<unclosed>.*))")
    open_since = None
    for number, text in read_lines(path):
        if open_since and closing not in text:
            continue
        text = text.partition(closing)[2] if open_since else text
        open_since = number if any(match["unclosed"] is not None for match in comment.finditer(text)) else None
        yield number, comment.sub(" ", text)
    require(open_since is None, f"{path}, line {open_since}: the comment that {opening} opens is never closed")


def address_of(text: str, radix: Radix) -> int:
    """The number that an address stands for. The caller adds to an error where it stands."""
    bits = bits_of(text, radix, width=64)
    require("x" not in bits, f"{text[:40]!r} is no address")
    return int(bits, 2)
