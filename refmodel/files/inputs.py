"""Reading users' files as they really save them: in any common encoding, with any line ends, and within a limit.

Whatever goes wrong is an InputError that names the file.
"""

import codecs
import contextlib
import io
import re
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from refmodel.errors import DesignWarning, InputError, require

MAX_LINE_CHARACTERS = 1 << 20
_PIECE_BYTES = 1 << 16
_HEAD_BYTES = 1 << 20
"""How much of a streamed file decides its encoding."""

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # ahead of UTF-16, whose mark is the start of this one
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_DECODED_MARK = "\ufeff"
"""A byte-order mark that is left in the text, as where files were joined."""
_DOS_END_OF_FILE = "\x1a"
_REPLACEMENT = "\N{REPLACEMENT CHARACTER}"
_ESCAPED_BYTES = 0xDC00
"""Python's rule `surrogateescape` turns a byte that it cannot decode into this code point plus the byte."""
_STRAY_BYTE = r"[\udc80-\udcff]"
_AS_WINDOWS_1252 = {_ESCAPED_BYTES + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(0x80, 0x100)}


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


def read_bytes(path: Path, limit: int) -> bytes:
    """A whole file of at most `limit` bytes. A larger one is refused without being read to its end."""
    data = bytearray()
    with opened(path) as file:
        while piece := file.read(_PIECE_BYTES):
            data += piece
            require(len(data) <= limit, f"{path} is larger than the limit of {limit:,} bytes")
    return bytes(data)


def read_text(path: Path, limit: int) -> str:
    """A whole text file of at most `limit` bytes, decoded, with LF for every line end."""
    return text_of(read_bytes(path, limit), str(path))


def text_of(data: bytes, name: str) -> str:
    """The bytes of a text file, decoded, with LF for every line end. `name` is what messages call the file."""
    decoding = _Decoding(name, data)
    text = data.decode(decoding.encoding, decoding.errors)
    require("\0" not in text, f"{name} is not a text file")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    return decoding.mended(text, first_line=1).removesuffix(_DOS_END_OF_FILE).lstrip(_DECODED_MARK)


def read_lines(path: Path) -> Iterator[tuple[int, str]]:
    """Stream a text file of any size: each line's number, from 1, and its text without the line end."""
    padding = "\n" + _DOS_END_OF_FILE + _DECODED_MARK
    with opened(path) as file:
        decoding = _Decoding(str(path), file.read(_HEAD_BYTES))
        file.seek(0)
        with io.TextIOWrapper(file, decoding.encoding, decoding.errors) as text:
            number = 0
            while line := text.readline(MAX_LINE_CHARACTERS):
                number += 1
                if "\0" in line:
                    raise InputError(f"{path} is not a text file")
                if len(line) == MAX_LINE_CHARACTERS:
                    raise InputError(
                        f"{path}, line {number} is longer than the limit of {MAX_LINE_CHARACTERS:,} characters"
                    )
                if not line.isascii():
                    line = decoding.mended(line, first_line=number)
                yield number, line.strip(padding)


def encoding_of(head: bytes) -> str:
    """The name of the codec for a file that starts with these bytes. Windows-1252 is the last resort."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return encoding
    # In UTF-16 the high byte of every ASCII character is zero.
    if _is_mostly_zeros(head[1::2]):
        return "utf-16-le"
    if _is_mostly_zeros(head[0::2]):
        return "utf-16-be"
    return "utf-8" if _is_meant_as_utf8(head) else "cp1252"


def _is_mostly_zeros(data: bytes) -> bool:
    return data.count(0) > len(data) // 2


def _is_meant_as_utf8(head: bytes) -> bool:
    """Whether nothing is broken, or anything beyond ASCII is sound: other encodings hardly ever give that by chance."""
    decoder = codecs.getincrementaldecoder("utf-8")(errors="replace")  # `head` may end within a character
    text = decoder.decode(head)
    beyond_ascii = len(text) - len(text.encode("ascii", errors="ignore"))
    broken = text.count(_REPLACEMENT)
    return broken == 0 or broken < beyond_ascii


class _Decoding:
    """How one file becomes text. Where that takes a guess, the user gets one warning."""

    def __init__(self, name: str, head: bytes) -> None:
        self._name = name
        self._has_warned = False
        self.encoding = encoding_of(head)
        self._is_utf8 = self.encoding.startswith("utf-8")
        self.errors = "surrogateescape" if self._is_utf8 else "replace"
        """The codec's rule for a broken character. The first keeps its bytes, for `mended`."""
        if self.encoding == "cp1252" and b"\0" not in head:  # a binary file will be refused
            self._warn(f"{name} is not UTF-8 or UTF-16, so it is read as Windows-1252")

    def mended(self, text: str, first_line: int) -> str:
        """Decoded text, with each stray byte in UTF-8 read as Windows-1252, as after an edit in an older editor."""
        broken = re.search(_STRAY_BYTE if self._is_utf8 else _REPLACEMENT, text)
        if broken is None:
            return text
        line = first_line + text.count("\n", 0, broken.start())
        place = f"{self._name}, line {line}"
        if not self._is_utf8:
            self._warn(f"{place} has a broken character, which is read as U+FFFD: the file may be damaged or cut short")
            return text
        byte = ord(broken[0]) - _ESCAPED_BYTES
        meant = broken[0].translate(_AS_WINDOWS_1252)
        self._warn(
            f"{place}: the byte 0x{byte:02X} is not UTF-8, so it and any like it are read as Windows-1252, "
            f"here as '{meant}'"
        )
        return text.translate(_AS_WINDOWS_1252)

    def _warn(self, message: str) -> None:
        if not self._has_warned:
            self._has_warned = True
            warnings.warn(message, DesignWarning, stacklevel=4)
