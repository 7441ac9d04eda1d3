"""From a file type's name to its reader and its writer."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from itertools import islice
from pathlib import Path

from refmodel.errors import require
from refmodel.files.inputs import read_lines
from refmodel.run.chunks import Source, Write
from refmodel.run.dumps.beats import read_dump
from refmodel.run.dumps.evidence import HEAD_LINES
from refmodel.run.dumps.options import DumpOptions
from refmodel.run.dumps.radix import Radix
from refmodel.run.dumps.table import DumpTable
from refmodel.run.formats import (
    FORMATS,
    WRITTEN,
    analysers,
    arrays,
    coe,
    csv,
    hex,
    mif,
    modelsim,
    prints,
    raw,
    sigmf,
    vcd,
)
from refmodel.stream.port import Port

_DUMP_TABLES: dict[str, Callable[[Path], DumpTable]] = {
    "vcd": vcd.vcd_table,
    "fst": vcd.fst_table,
    "modelsim": modelsim.modelsim_table,
    "ila": analysers.ila_table,
    "signaltap": analysers.signaltap_table,
    "coe": coe.coe_table,
    "mif": mif.mif_table,
}
_HEADERS = {
    "ila": analysers.ILA_LINE,
    "signaltap": analysers.SIGNALTAP_LINE,
    "modelsim": modelsim.MODELSIM_HEADER,
    "vcd": vcd.VCD_HEADER,
    "hex": hex.MEM_SAVE_HEADER,
}


def type_by_content(path: Path, file_type: str) -> str:
    """Several kinds of text share their extensions, so look at the first lines of a file that is to be read."""
    if file_type not in ("csv", "mif") or not path.is_file():
        return file_type
    head = [text for _, text in islice(read_lines(path), HEAD_LINES)]
    if file_type == "mif":  # Xilinx's tools give that name to a binary word in each line, as $readmemb takes it
        return "mif" if "".join(head).strip("01 \t") else "hex"
    return next((name for text in head for name, header in _HEADERS.items() if header.match(text)), "csv")


def holds_words(path: Path, file_type: str, options: DumpOptions) -> bool:
    """Whether a file has a port's words as the hardware has them. Plain text does if it shows a radix or a stream."""
    if file_type == "csv" and path.is_file() and not options.radix:
        return prints.shows_words(path)
    return file_type in ("csv", "hex", *_DUMP_TABLES)


def open_source(path: Path, file_type: str, port: Port, options: DumpOptions) -> Source:
    """Start to read a file as the beats of a port."""
    if file_type != "sigmf":  # its path may lead into an archive, or be just the stem of two files
        require(path.is_file(), f"cannot read {path}: {'it is not a plain file' if path.exists() else 'no such file'}")
    has_no_header = options.has_header is None or file_type == "csv"
    require(has_no_header, f"{options.prefix}-header does not apply to {path}, whose format is {file_type}")
    if file_type in _DUMP_TABLES:
        return read_dump(_DUMP_TABLES[file_type](path), port, options)
    if file_type in ("csv", "hex"):
        return read_dump((csv.csv_table if file_type == "csv" else hex.hex_table)(path, port, options), port, options)

    named = [role for role, names in options.signals.items() if names and (role, file_type) != ("tdata", "mat")]
    takes_options = options.radix in (None, Radix.SIGNED) and not named
    names = f"{options.signal_option} and {options.prefix}-radix"
    require(takes_options, f"these {names} do not apply to {path}, whose format is {file_type}")
    if file_type == "mat":
        return arrays.read_mat_beats(path, port, options)
    readers = {"sigmf": sigmf.read_sigmf, "npy": arrays.read_npy_beats, "wav": raw.read_wav}
    return readers[file_type](path, port) if file_type in readers else raw.read_raw(path, port, file_type)


def read_types(port: Port) -> list[str]:
    """The file types that can hold a port's beats, for a message."""
    unfit = {*raw.RAW_DTYPES, "sigmf"} if port.marks else set()
    return [name for name in FORMATS if name not in unfit and (name != "wav" or port.lanes == port.column_count <= 2)]


def written_types(port: Port) -> list[str]:
    """The file types that can hold all of a port's beats exactly."""
    exact = [name for name in WRITTEN if name not in raw.RAW_DTYPES or raw.holds(raw.RAW_DTYPES[name], port)]
    return [name for name in exact if not port.marks or name not in (*raw.RAW_DTYPES, "sigmf")]


def open_sink(
    path: Path, file_type: str, port: Port, batch: tuple[int, ...] | None, force: bool
) -> AbstractContextManager[Write]:
    """The writer of a port's beats into a file. `batch` is the shape ahead of the frames, which only a .npy keeps."""
    problem = f"cannot hold {','.join(port.columns)} of {port.format}" if file_type in WRITTEN else "is only read"
    fitting = written_types(port)
    require(file_type in fitting, f"cannot write {path}: {file_type} {problem}. Write one of {', '.join(fitting)}")
    if file_type == "npy":
        return arrays.write_npy(path, port, batch, force)
    if file_type in raw.RAW_DTYPES:
        return raw.write_raw(path, port, raw.RAW_DTYPES[file_type], force)
    writers = {"mat": arrays.write_mat, "csv": csv.write_csv, "hex": hex.write_hex, "sigmf": sigmf.write_sigmf}
    return writers[file_type](path, port, force)
