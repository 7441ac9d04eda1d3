"""The file types of `refmodel run`, by name and by extension. The command line's help imports this, so it stays light.

Each type has a module here. Its reader gives a Source or, for text, a `dumps.table.DumpTable`. Its writer gives a Write
for the length of a `with` block, and the file appears only if that block ends well. To add a type, write its module,
and list it in FORMATS and in `opening`.
"""

from collections.abc import Collection
from pathlib import Path

from refmodel.errors import InputError, require

_PACKED_SIGMF = (".sigmf.gz", ".sigmf.xz", ".sigmf.bz2", ".sigmf.zip", ".sigmf.tar", ".sigmf.tar.gz")
_C_SOURCES = (".c", ".h", ".cc", ".cpp", ".hpp")

FORMATS = {
    "npy": (".npy",),
    "mat": (".mat",),
    "csv": (".csv", ".tsv", ".txt"),
    "hex": (".hex", ".mem"),
    "int8": (".int8", ".i8", ".s8", ".ci8", ".cs8", ".sc8"),
    "int16": (".int16", ".i16", ".s16", ".ci16", ".cs16", ".sc16"),
    "float32": (".float32", ".f32", ".cf32", ".fc32", ".cfile"),
    "sigmf": (".sigmf-meta", ".sigmf-data", ".sigmf", ".sigmf-collection", *_PACKED_SIGMF),
    "uint8": (".uint8", ".u8", ".cu8"),
    "wav": (".wav",),
    "vcd": (".vcd",),
    "fst": (".fst",),
    "modelsim": (".lst",),
    "ila": (),
    "signaltap": (),
    "coe": (".coe",),
    "mif": (".mif",),
}
"""The name of each file type, and its extensions. The analysers' exports are told from CSV by their headers."""
WRITTEN = ("npy", "mat", "csv", "hex", "int8", "int16", "float32", "sigmf")


def format_of(path: Path, stated: str | None, option: str, offered: Collection[str] = FORMATS) -> str:
    """A file's type: the one `stated` by the command line's `option`, or else that of its extension."""
    if stated is not None:
        require(stated.lower() in FORMATS, f"{option} is '{stated}': choose from {', '.join(offered)}")
        return stated.lower()
    for name, suffixes in FORMATS.items():
        if path.name.lower().endswith(suffixes):
            return name
    is_c = path.suffix.lower() in _C_SOURCES
    problem = (
        f"{path} is C, and a C array is no format here" if is_c else f"the name of {path} does not tell its format"
    )
    raise InputError(f"{problem}: {'give a file in' if is_c else f'pass {option} with'} one of {', '.join(offered)}")
