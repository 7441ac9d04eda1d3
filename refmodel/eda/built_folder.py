"""A built folder as it lies on disk, perhaps edited: its sources, their age, and faults in its ROMs."""

import re
import string
from pathlib import Path

from refmodel.design import Design
from refmodel.export.roms import OWNER_FILE
from refmodel.export.rtl import FILE_LIST, rtl_files
from refmodel.export.vendor import VENDOR_FOLDER
from refmodel.files.inputs import read_text
from refmodel.files.outputs import digest, is_as_written, manifest
from refmodel.fixed.table import Table
from refmodel.store.design import stored_version

_MAX_LIST_BYTES = 1 << 20
_FIRST_WRITTEN = {"rtl/isac_pkg.sv": 2, OWNER_FILE: 7}
"""Files, and the format version that brought each. They date the cores where `export` has kept an older design.json."""


def core_sources(folder: Path) -> list[Path]:
    """The folder's SystemVerilog files, in compile order."""
    if not (folder / FILE_LIST).exists():
        return [folder / FILE_LIST]  # reported like any other missing source
    return [folder / name for name in read_text(folder / FILE_LIST, _MAX_LIST_BYTES).split()]


def outdated_cores(folder: Path, design: Design) -> str | None:
    """Advice for a folder whose cores another release wrote, or None. A user's own edits to them do not count."""
    written = manifest(folder)
    todays = {name: digest(text.encode()) for name, text in rtl_files(design).items()}
    if FILE_LIST not in written or todays.items() <= written.items():
        return None
    return f"the cores in {folder} differ from this version's: `refmodel export {folder} -o {folder}` renews them"


def version_of_old_cores(folder: Path, design: Design) -> int | None:
    """The format version of the oldest release that may have written the folder's cores. None if they are today's."""
    if not outdated_cores(folder, design):
        return None
    written = manifest(folder)
    return max(stored_version(folder), *(version if name in written else 1 for name, version in _FIRST_WRITTEN.items()))


def rom_faults(folder: Path, design: Design) -> list[str]:
    """One sentence for each ROM file that is missing or altered.

    No testbench reads every word of every file. An older release's folder may lack a table that only newer cores read.
    """
    faults = {}
    written = manifest(folder)
    for name, expected_digest in written.items():
        is_vendors_copy = name.startswith(f"{VENDOR_FOLDER}/") and name.endswith(".mem")
        if name.startswith("rom/") or is_vendors_copy:
            faults[name] = _digest_fault(folder / name, expected_digest)
    for table in design.tables:
        name = f"rom/{table.name}.mem"
        if name in written or (folder / name).exists() or _is_named_in_sources(folder, table):
            faults[name] = _word_fault(folder / name, table)
    return [f"{name} {fault}" for name, fault in sorted(faults.items()) if fault]


def _is_named_in_sources(folder: Path, table: Table) -> bool:
    """A core may append a stage's number to the name."""
    stem = table.name.rstrip(string.digits).encode()
    return any(stem in source.read_bytes() for source in core_sources(folder) if source.is_file())


def _digest_fault(path: Path, expected_digest: str) -> str | None:
    """For the files that our testbenches do not read."""
    if not path.is_file():
        return "is missing"
    return None if is_as_written(path, expected_digest) else "was altered"


def _word_fault(path: Path, table: Table) -> str | None:
    if not path.is_file():
        return "is missing"
    found = path.read_bytes().decode("ascii", errors="replace").split()
    for address, (word, text) in enumerate(zip(table.words, found, strict=False)):
        if not re.fullmatch(r"[0-9a-fA-F]+", text) or int(text, 16) != word:
            return f"was altered: word {address} is {text[:40]}, and the design has {word:x}"
    if len(found) != table.depth:
        return f"was altered: it has {len(found)} words, and the design has {table.depth}"
    return None
