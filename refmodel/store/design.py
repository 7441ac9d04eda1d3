"""design.json: a header, a checksum, every block, and the ROMs that the blocks name."""

import json
from pathlib import Path

import numpy as np

from refmodel.design import Design
from refmodel.errors import InputError, require
from refmodel.files.inputs import read_bytes
from refmodel.files.outputs import digest, settle
from refmodel.fixed.format import Format
from refmodel.fixed.table import Table
from refmodel.store.blocks import decode, encode
from refmodel.store.layout import GENERATOR, Document, header, json_text
from refmodel.store.migrations import current_version, migrate

DESIGN_FILE = "design.json"
MAX_BYTES = 64 << 20
_FIRST_WITH_CHECKSUM = 7
"""In the format versions before it, `sha256` is the checksum."""


def design_json(design: Design) -> str:
    """The text of design.json."""
    content = {"sha256": design_hash(design)} | _content(design)
    return json_text(header(current_version()) | {"checksum": _checksum(content)} | content)


def design_hash(design: Design) -> str:
    """The `sha256` of its design.json, in hex, by which ROM files, cores and firmware name the design.

    It leaves out the trained floats, which no core holds, and whose last digits differ between processors.
    """
    content = _content(design)
    for profile in content["profiles"]:
        del profile["trained"]["points"], profile["trained"]["probabilities"]
    return _checksum(content)


def _content(design: Design) -> Document:
    tables: dict[str, Table] = {}
    content = encode(design, tables)
    content["tables"] = {
        name: {"format": str(table.format), "codes": table.codes.tolist()} for name, table in tables.items()
    }
    return content


def design_path(path: Path | str) -> Path:
    """The design.json of a built folder. Any other path is taken to be such a file itself."""
    path = Path(path)
    if not path.is_dir():
        return path
    settle(path)
    require((path / DESIGN_FILE).exists(), f"{path} holds no {DESIGN_FILE}: make one with `refmodel build -o DIR`")
    return path / DESIGN_FILE


def load(path: Path | str) -> Design:
    """Open a built folder, or its design.json, whichever release wrote it."""
    path = design_path(path)
    data = read_bytes(path, MAX_BYTES)
    try:
        document = json.loads(data)
        version = document["format_version"]
        if version <= current_version():
            return _design(document, version)
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError, OverflowError) as error:
        is_spec = path.suffix.lower() in (".yaml", ".yml")
        require(not is_spec, f"{path} is a spec, not a design: make one of it with `refmodel build {path} -o DIR`")
        cause = f"{error} is missing" if isinstance(error, KeyError) else str(error).splitlines()[0]
        raise InputError(f"{path} is damaged, or is no design: {cause}") from None
    raise InputError(
        f"{path} has format_version {version}, which is newer than this release reads ({current_version()}): "
        f"upgrade {GENERATOR}"
    )


def stored_version(path: Path) -> int:
    """The `format_version` of a design that `load` has opened."""
    return int(json.loads(read_bytes(design_path(path), MAX_BYTES))["format_version"])


def _design(document: Document, version: int) -> Design:
    require(version >= 1, f"there is no format_version {version}")
    content = {name: value for name, value in document.items() if name not in header(version)}
    stated_checksum = content.pop("checksum" if version >= _FIRST_WITH_CHECKSUM else "sha256")
    require(stated_checksum == _checksum(content), "its content does not match its checksum")
    migrate(content, version)
    tables = {
        name: Table(name, Format.parse(table["format"]), np.array(table["codes"]))
        for name, table in content["tables"].items()
    }
    return decode(content, Design, tables)


def _checksum(content: Document) -> str:
    """Of the values alone, so that an editor may change white space, key order or the encoding."""
    return digest(json.dumps(content, sort_keys=True).encode())
