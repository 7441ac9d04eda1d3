"""Reading users' files as they really save them."""

import codecs
import warnings
from pathlib import Path

from refmodel.errors import DesignWarning, InputError, require

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    require(len(data) <= limit, f"{path} is larger than the limit of {limit:,} bytes")
    return data


def encoding_of(head: bytes) -> str:
    """From a file's first bytes: its byte-order mark, else the zero bytes of UTF-16, else UTF-8 if it can be."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    for encoding, zeros in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if zeros.count(0) > len(zeros) // 2:
            return encoding
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


def read_text(path: Path, limit: int) -> str:
    """With line ends as LF."""
    data = read_bytes(path, limit)
    encoding = encoding_of(data)
    text = data.decode(encoding, errors="replace")
    require("\0" not in text, f"{path} is not a text file")
    if encoding == "cp1252":
        warnings.warn(f"{path} is not UTF-8 or UTF-16, so it is read as Windows-1252", DesignWarning, stacklevel=2)
    return text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")
