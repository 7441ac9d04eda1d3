"""The kinds of HDL file, and their text as a simulator needs it."""

import re
from pathlib import Path

from refmodel.files.inputs import encoding_of, read_bytes, read_head

MODULE_SUFFIXES = (".v", ".sv")
HEADER_SUFFIXES = (".vh", ".svh")
VHDL_SUFFIXES = (".vhd", ".vhdl")
SOURCE_SUFFIXES = MODULE_SUFFIXES + HEADER_SUFFIXES + VHDL_SUFFIXES
LIST_SUFFIX = ".f"
MAX_FILE_BYTES = 1 << 26

_PLAIN_ENCODINGS = ("utf-8", "cp1252")
"""The simulators read these as they are."""
_DOS_END_OF_FILE = b"\x1a"
_STRING = re.compile(rb'"([^"\n]{1,255})"')
_INCLUDE = re.compile(rb'^[ \t]*`include\s*"([^"\n]+)"', re.MULTILINE)


def is_vhdl(path: Path) -> bool:
    """By the file's name."""
    return path.suffix.lower() in VHDL_SUFFIXES


def needs_decoding(path: Path) -> bool:
    """Whether the file has a byte-order mark or wide characters, at which a simulator would stop."""
    return encoding_of(read_head(path)) not in _PLAIN_ENCODINGS


def plain_text(path: Path) -> bytes:
    """The file with no byte-order mark, no wide characters, and LF for every line end."""
    data = read_bytes(path, MAX_FILE_BYTES)
    encoding = encoding_of(data)
    if encoding not in _PLAIN_ENCODINGS:
        data = data.decode(encoding, errors="replace").encode()
    return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n").removesuffix(_DOS_END_OF_FILE)


def with_2005_keywords(text: bytes, path: Path) -> bytes:
    """Verilog in which SystemVerilog's keywords are plain names. In the file at `path`, each line keeps its number."""
    opening = f'`begin_keywords "1364-2005"\n`line 1 "{path}" 0\n'
    return opening.encode() + text + b"\n`end_keywords\n"


def strings(text: bytes) -> set[str]:
    """Whatever stands between double quotes, and so may name a file."""
    return {found.decode(errors="replace") for found in _STRING.findall(text)}


def included_names(text: bytes) -> set[str]:
    """The names of the files that this Verilog includes, without their folders."""
    return {Path(found.decode(errors="replace")).name for found in _INCLUDE.findall(text)}
