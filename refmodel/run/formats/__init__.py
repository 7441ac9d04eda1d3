"""The file types of `refmodel run`, by name and by extension. The command line's help imports this, so it stays light.

Each type has a module here with a reader, which gives a Source, and a writer, which gives a Write for the length of a
`with` block. A writer's file appears only if the block ends well; with `force` it may replace a file that is not ours.
A dump is only read, and its module gives a `dumps.table.DumpTable`.
To add a type, write its module, and list it in FORMATS and in `opening`.
"""

from pathlib import Path

from refmodel.errors import InputError, require

_PACKED_SIGMF = (".sigmf.gz", ".sigmf.xz", ".sigmf.bz2", ".sigmf.zip", ".sigmf.tar", ".sigmf.tar.gz")

FORMATS = {
    "npy": (".npy",),
    "csv": (".csv", ".tsv", ".txt"),
    "hex": (".hex", ".mem"),
    "int16": (".int16", ".i16", ".s16", ".ci16", ".cs16", ".sc16"),
    "float32": (".float32", ".f32", ".cf32", ".fc32", ".cfile"),
    "sigmf": (".sigmf-meta", ".sigmf-data", ".sigmf", ".sigmf-collection", *_PACKED_SIGMF),
    "vcd": (".vcd",),
    "fst": (".fst",),
    "modelsim": (".lst",),
    "ila": (),
    "signaltap": (),
    "coe": (".coe",),
    "mif": (".mif",),
}
"""The name of each file type, and its extensions. The analysers' exports are told from CSV by their headers."""


def format_of(path: Path, stated: str | None, option: str) -> str:
    """A file's type: the one `stated` by the command line's `option`, if any, and else that of its extension."""
    known = ", ".join(FORMATS)
    if stated is not None:
        require(stated.lower() in FORMATS, f"{option} is '{stated}': choose from {known}")
        return stated.lower()
    for name, suffixes in FORMATS.items():
        if path.name.lower().endswith(suffixes):
            return name
    raise InputError(f"the name of {path} does not tell its format: pass {option} with one of {known}")
