"""Each table in every ROM format. To add a format, write a function and list it in FORMATS."""

from collections.abc import Callable
from typing import NamedTuple

from refmodel.design import Design
from refmodel.export.render import banner, render
from refmodel.fixed.table import Table


class Naming(NamedTuple):
    identifier: str
    banner: str


def hex_words(words: list[int], width: int) -> list[str]:
    digits = -(-width // 4)
    return [f"{word:0{digits}x}" for word in words]


def mem(table: Table, naming: Naming) -> str:
    """For $readmemh. Vivado's synthesis takes neither comments nor addresses."""
    return "\n".join(hex_words(table.words, table.width)) + "\n"


def coe(table: Table, naming: Naming) -> str:
    vector = ",\n".join(hex_words(table.words, table.width))
    return f"memory_initialization_radix=16;\nmemory_initialization_vector=\n{vector};\n"


def mif(table: Table, naming: Naming) -> str:
    rows = "".join(
        f"{address:X} : {word.upper()};\n" for address, word in enumerate(hex_words(table.words, table.width))
    )
    head = f"DEPTH = {table.depth};\nWIDTH = {table.width};\nADDRESS_RADIX = HEX;\nDATA_RADIX = HEX;\n"
    return f"{head}CONTENT\nBEGIN\n{rows}END;\n"


def intel_hex(table: Table, naming: Naming) -> str:
    """As Quartus writes it: addresses count words, one word a record, most significant byte first."""
    size, lines = -(-table.width // 8), []
    for address, word in enumerate(table.words):  # no table is deeper than 16 address bits
        record = bytes([size]) + address.to_bytes(2) + b"\0" + word.to_bytes(size)
        lines.append(f":{record.hex().upper()}{-sum(record) & 255:02X}\n")
    return "".join(lines) + ":00000001FF\n"


def vhdl(table: Table, naming: Naming) -> str:
    return render("rom.vhd", table=table, words=[f"{word:0{table.width}b}" for word in table.words], **naming._asdict())


def c_header(table: Table, naming: Naming) -> str:
    bits = next(size for size in (8, 16, 32, 64) if table.format.width <= size)
    rows = [str(row).replace("[", "{").replace("]", "}") for row in table.codes.tolist()]
    kind = f"{'' if table.format.signed else 'u'}int{bits}_t"
    return render("rom.h", table=table, kind=kind, rows=rows, **naming._asdict())


FORMATS: dict[str, Callable[[Table, Naming], str]] = {
    "mem": mem,
    "coe": coe,
    "mif": mif,
    "hex": intel_hex,
    "vhd": vhdl,
    "h": c_header,
}


def rom_files(design: Design) -> dict[str, str]:
    return {
        f"rom/{table.name}.{suffix}": write(
            table, Naming(f"{design.spec.prefix}_{table.name}", banner(design.spec.name))
        )
        for table in design.tables
        for suffix, write in FORMATS.items()
    }
