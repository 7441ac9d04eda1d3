"""The folder rom/: each table in every ROM format, and the constants.

To add a format, write a function and list it in FORMATS.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from refmodel.design import Design
from refmodel.export.constant_files import constant_files
from refmodel.export.render import banner, render
from refmodel.fixed.table import Table
from refmodel.store.design import design_hash
from refmodel.stream.parameters import Word

OWNER_FILE = "rom/design.txt"
"""Tells whose folder it is, which the formats without comments cannot. isac_rom_owner reads its first line."""

_HASH_DIGITS = 8
"""As many as the node's register holds."""
_C_INTEGER_BITS = (8, 16, 32, 64)
_INTEL_DATA_RECORD = 0
_INTEL_END_RECORD = 1
_INTEL_SEGMENT_RECORD = 2
"""The addresses that follow count from 16 times its content. Quartus knows no other way past 16 bits."""
_INTEL_PAGE_WORDS = 1 << 16


class Naming(NamedTuple):
    """What a format that has names and comments calls the table."""

    identifier: str
    banner: str


def hex_words(words: list[int], width: int) -> list[str]:
    """Unsigned words of this many bits, each with the same number of hex digits."""
    digits = math.ceil(width / 4)
    return [f"{word:0{digits}x}" for word in words]


def mem(table: Table, naming: Naming) -> str:
    """For $readmemh. Vivado's synthesis takes neither comments nor addresses."""
    return "\n".join(hex_words(table.words, table.width)) + "\n"


def coe(table: Table, naming: Naming) -> str:
    """For Vivado's memory generators. What follows a semicolon on its line is a comment."""
    vector = ",\n".join(hex_words(table.words, table.width))
    return f"; {naming.banner}\nmemory_initialization_radix=16;\nmemory_initialization_vector=\n{vector};\n"


def mif(table: Table, naming: Naming) -> str:
    """Quartus's memory initialization file."""
    comment = naming.banner.replace("%", "=")  # here a percent sign opens a comment of several lines
    lines = [f"-- {comment}", f"DEPTH = {table.depth};", f"WIDTH = {table.width};"]
    lines += ["ADDRESS_RADIX = HEX;", "DATA_RADIX = HEX;", "CONTENT", "BEGIN"]
    for address, word in enumerate(hex_words(table.words, table.width)):
        lines.append(f"{address:X} : {word.upper()};")
    lines.append("END;")
    return "\n".join(lines) + "\n"


def intel_hex(table: Table, naming: Naming) -> str:
    """As Quartus writes it: addresses count words, one word a record, most significant byte first."""
    word_bytes = math.ceil(table.width / 8)
    lines = []
    for address, word in enumerate(table.words):
        page, offset = divmod(address, _INTEL_PAGE_WORDS)
        if page and not offset:
            lines.append(_intel_record(_INTEL_SEGMENT_RECORD, 0, (address // 16).to_bytes(2)))
        lines.append(_intel_record(_INTEL_DATA_RECORD, offset, word.to_bytes(word_bytes)))
    return "".join(lines) + _intel_record(_INTEL_END_RECORD, 0, b"")


def _intel_record(kind: int, offset: int, content: bytes) -> str:
    record = bytes([len(content)]) + offset.to_bytes(2) + bytes([kind]) + content
    checksum = -sum(record) % 256
    return f":{record.hex().upper()}{checksum:02X}\n"


def vhdl(table: Table, naming: Naming) -> str:
    """A package with the table as a constant array."""
    words = [f"{word:0{table.width}b}" for word in table.words]
    return render("rom.vhd", table=table, words=words, identifier=naming.identifier, banner=naming.banner)


def c_header(table: Table, naming: Naming) -> str:
    """An array of codes in the narrowest integer type that holds them, with a row for each word of several lanes."""
    bits = next(size for size in _C_INTEGER_BITS if table.format.width <= size)
    kind = f"int{bits}_t" if table.format.signed else f"uint{bits}_t"
    if table.codes.ndim == 1:
        rows = [str(code) for code in table.codes.tolist()]
    else:
        rows = ["{" + ", ".join(map(str, lanes)) + "}" for lanes in table.codes.tolist()]
    return render("rom.h", table=table, kind=kind, rows=rows, identifier=naming.identifier, banner=naming.banner)


FORMATS: dict[str, Callable[[Table, Naming], str]] = {
    "mem": mem,
    "coe": coe,
    "mif": mif,
    "hex": intel_hex,
    "vhd": vhdl,
    "h": c_header,
}
"""By the file's suffix."""


def rom_files(design: Design) -> dict[str, str]:
    """The text of every table in every format, and of the constants, by their paths in a built folder."""
    digits = design_hash(design)[:_HASH_DIGITS]
    heading = f"{banner(design.spec.name)} Its hash is {digits}."
    files = {OWNER_FILE: f"prefix: {design.spec.prefix}\n{heading}\n"}
    for table in design.tables:
        naming = Naming(f"{design.spec.prefix}_{table.name}", heading)
        for suffix, text_of in FORMATS.items():
            files[f"rom/{table.name}.{suffix}"] = text_of(table, naming)
    return files | constant_files(design, heading, Word(4 * _HASH_DIGITS, int(digits, 16)))
