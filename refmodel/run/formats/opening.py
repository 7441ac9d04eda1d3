"""From a file type's name to its reader and its writer."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from itertools import islice
from pathlib import Path

from refmodel.cores.common.port import Port
from refmodel.errors import require
from refmodel.files.inputs import read_lines
from refmodel.run.chunks import Source, Write
from refmodel.run.dumps.beats import read_dump
from refmodel.run.dumps.options import DumpOptions
from refmodel.run.dumps.table import DumpTable
from refmodel.run.formats.coe import coe_table
from refmodel.run.formats.csv import read_csv, write_csv
from refmodel.run.formats.fst import fst_table
from refmodel.run.formats.hex import read_hex, write_hex
from refmodel.run.formats.ila import ILA_HEADER, ILA_RADIXES, ila_table
from refmodel.run.formats.mif import is_bare_mif, mif_table
from refmodel.run.formats.modelsim import MODELSIM_HEADER, modelsim_table
from refmodel.run.formats.npy import read_npy, write_npy
from refmodel.run.formats.print_or_table import needs_print_reader
from refmodel.run.formats.prints import print_table
from refmodel.run.formats.raw import RAW_DTYPES, read_raw, write_raw
from refmodel.run.formats.sigmf import read_sigmf, write_sigmf
from refmodel.run.formats.signaltap import SIGNALTAP_GROUPS, SIGNALTAP_HEADER, signaltap_table
from refmodel.run.formats.vcd import VCD_HEADER, vcd_table

_DUMP_TABLES: dict[str, Callable[[Path], DumpTable]] = {
    "vcd": vcd_table,
    "fst": fst_table,
    "modelsim": modelsim_table,
    "ila": ila_table,
    "signaltap": signaltap_table,
    "coe": coe_table,
    "mif": mif_table,
}
WORD_TYPES = ("hex", "print", *_DUMP_TABLES)
"""The file types that hold a port's words as the hardware has them."""

_HEADERS = (
    (ILA_HEADER, "ila"),
    (ILA_RADIXES, "ila"),
    (SIGNALTAP_GROUPS, "signaltap"),
    (SIGNALTAP_HEADER, "signaltap"),
    (MODELSIM_HEADER, "modelsim"),
    (VCD_HEADER, "vcd"),
)
_HEADER_LINES = 32


def type_by_content(path: Path, file_type: str, port: Port, options: DumpOptions, scaled: bool = False) -> str:
    """Several kinds of text share their extensions, so look at the first lines of a file that is to be read."""
    if not path.is_file():
        return file_type
    if file_type == "mif" and is_bare_mif(path):
        return "hex"
    if file_type != "csv":
        return file_type
    for _, text in islice(read_lines(path), _HEADER_LINES):
        for header, name in _HEADERS:
            if header.match(text):
                return name
    return "print" if needs_print_reader(path, port, options, scaled) else "csv"


def open_source(path: Path, file_type: str, port: Port, options: DumpOptions, scaled: bool = False) -> Source:
    """Start to read a file as the beats of a port. `scaled` says that --scale gives its numbers their meaning."""
    require(
        file_type in WORD_TYPES or not options.are_given or not path.exists(),
        f"{options.signal_option} and {options.prefix}-radix do not apply to {path}, whose format is {file_type}",
    )
    if file_type == "sigmf":  # its path may be just the stem of two files
        return read_sigmf(path, port)
    require(path.exists(), f"cannot read {path}: no such file")
    require(path.is_file(), f"cannot read {path}: it is not a plain file")
    if file_type in _DUMP_TABLES:
        return read_dump(_DUMP_TABLES[file_type](path), port, options)
    if file_type == "print":
        return read_dump(print_table(path, port, options), port, options)
    if file_type == "npy":
        return read_npy(path, port)
    if file_type == "csv":
        return read_csv(path, port, options, scaled)
    if file_type == "hex":
        return read_hex(path, port, options)
    return read_raw(path, port, RAW_DTYPES[file_type])


def open_sink(
    path: Path, file_type: str, port: Port, batch: tuple[int, ...] | None, force: bool
) -> AbstractContextManager[Write]:
    """The writer of a port's beats into a file. `batch` is the shape ahead of the frames, which only a .npy keeps."""
    require(file_type not in _DUMP_TABLES, f"cannot write {path}: {file_type} is only read. Write .hex, .csv or .npy")
    if file_type == "sigmf":
        return write_sigmf(path, port, force)
    if file_type == "npy":
        return write_npy(path, port, batch, force)
    if file_type == "csv":
        return write_csv(path, port, force)
    if file_type == "hex":
        return write_hex(path, port, force)
    return write_raw(path, port, RAW_DTYPES[file_type], force)
