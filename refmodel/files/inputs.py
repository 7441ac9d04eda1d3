"""Reading users' files as they really save them: in any common encoding, with any line ends, and within a limit.

Whatever goes wrong is an InputError that names the file.
"""

import contextlib
import io
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import BinaryIO, TextIO

from refmodel.errors import InputError, require

MAX_LINE_CHARACTERS = 1 << 20
_HEAD_BYTES = 1 << 16
"""How much of a file decides its encoding."""
_ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
_PADDING = "\n\ufeff\x1a"
"""A line's end, the byte-order mark where files were joined, and the end mark of DOS."""

Line = tuple[int, str]
"""A line's number in its file, from 1, and its text."""


@contextlib.contextmanager
def opened(path: Path) -> Iterator[BinaryIO]:
    """Open a file to read bytes. A failure to open it, or to read it within the block, becomes an InputError."""
    require("\0" not in str(path), f"{str(path)!r} is not a file name")
    try:
        with path.open("rb") as file:
            yield file
    except (OSError, UnicodeEncodeError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"cannot read {path}: {reason}") from None


@contextlib.contextmanager
def naming_damage(problem: str) -> Iterator[None]:
    """Around a library that reads a file. On a damaged one they raise errors of many kinds, which follow `problem`."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        reason = str(error).partition("\n")[0][:200] or "it is cut short"
        raise InputError(f"{problem}: {reason}") from None


def read_head(path: Path, count: int = _HEAD_BYTES) -> bytes:
    """The first bytes of a file."""
    with opened(path) as file:
        return file.read(count)


def read_bytes(path: Path, limit: int) -> bytes:
    """A whole file of at most `limit` bytes. A larger one is refused without being read to its end."""
    data = bytearray()
    with opened(path) as file:
        while piece := file.read(_HEAD_BYTES):
            data += piece
            require(len(data) <= limit, f"{path} is larger than the limit of {limit:,} bytes")
    return bytes(data)


def encoding_of(data: bytes) -> str:
    """The name of the codec for a file that starts with these bytes."""
    import chardet  # it is slow to import, and most commands read no text of a user's

    found = chardet.detect(data, max_bytes=_HEAD_BYTES, include_encodings=_ENCODINGS, compat_names=False)
    return found["encoding"] or "utf-8"


def read_text(path: Path, limit: int) -> str:
    """A whole text file of at most `limit` bytes, with LF for every line end."""
    data = read_bytes(path, limit)
    text = io.TextIOWrapper(io.BytesIO(data), encoding_of(data), "replace").read()
    require("\0" not in text, f"{path} is not a text file")
    return text.lstrip("\ufeff").removesuffix("\x1a")


@contextlib.contextmanager
def opened_text(path: Path) -> Iterator[TextIO]:
    """Open a text file of any size."""
    with opened(path) as file, io.TextIOWrapper(file, encoding_of(read_head(path)), "replace") as text:
        yield text


def read_lines(path: Path) -> Iterator[Line]:
    """Stream a text file's lines, without their ends."""
    with opened_text(path) as text:
        for number, line in enumerate(iter(partial(text.readline, MAX_LINE_CHARACTERS), ""), 1):
            if "\0" in line:
                raise InputError(f"{path} is not a text file")
            if len(line) == MAX_LINE_CHARACTERS:
                raise InputError(f"{path}, line {number} is longer than the limit of {len(line):,} characters")
            yield number, line.strip(_PADDING)
