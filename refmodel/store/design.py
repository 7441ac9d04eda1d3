"""design.json: a header, a checksum, every block, and the ROMs that the blocks name."""

import json
from pathlib import Path
from typing import Any, get_type_hints

import numpy as np

from refmodel.cores.block_set import OPTIONAL_MODELS, BlockSet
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
_WRITTEN_IF_ABSENT = ("channel_inverter", "weights", "doppler", "map_cfar", "node")
"""The format has these as null, and the hash covers that. Any other optional block is left out if absent."""


class _LaterRelease(Exception):
    """A design that only a later release can open. The text says why."""


def design_json(design: Design) -> str:
    """The text of design.json."""
    content = {"sha256": design_hash(design)} | _content(design)
    return json_text(header(current_version()) | {"checksum": _checksum(content)} | content)


def design_hash(design: BlockSet) -> str:
    """The `sha256` of its design.json, in hex, by which ROM files, cores and firmware name the design.

    It leaves out the trained floats, which no core holds, and whose last digits differ between processors.
    """
    content = _content(design)
    for profile in content["profiles"]:
        del profile["trained"]["points"], profile["trained"]["probabilities"]
    return _checksum(content)


def _content(design: BlockSet) -> Document:
    tables: dict[str, Table] = {}
    content = {name: encode(getattr(design, name), tables) for name in _required_parts()}
    optional_names = dict.fromkeys([*_WRITTEN_IF_ABSENT, *sorted(design.optional)])
    content |= {name: encode(design.optional.get(name), tables) for name in optional_names}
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
        return _design(document, document["format_version"])
    except _LaterRelease as reason:
        raise InputError(f"{path} {reason}: upgrade {GENERATOR}") from None
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError, OverflowError) as error:
        is_spec = path.suffix.lower() in (".yaml", ".yml")
        require(not is_spec, f"{path} is a spec, not a design: make one of it with `refmodel build {path} -o DIR`")
        cause = f"{error} is missing" if isinstance(error, KeyError) else str(error).splitlines()[0]
        raise InputError(f"{path} is damaged, or is no design: {cause}") from None


def stored_version(path: Path) -> int:
    """The `format_version` of a design that `load` has opened."""
    return int(json.loads(read_bytes(design_path(path), MAX_BYTES))["format_version"])


def _design(document: Document, version: int) -> Design:
    if version > current_version():
        raise _LaterRelease(
            f"has format_version {version}, which is newer than this release reads ({current_version()})"
        )
    require(version >= 1, f"there is no format_version {version}")
    content = {name: value for name, value in document.items() if name not in header(version)}
    stated_checksum = content.pop("checksum" if version >= _FIRST_WITH_CHECKSUM else "sha256")
    require(stated_checksum == _checksum(content), "its content does not match its checksum")
    migrate(content, version)
    unknown = content.keys() - {*_required_parts(), *OPTIONAL_MODELS, "tables", "sha256"}
    if unknown:
        raise _LaterRelease(f"has the block {', '.join(sorted(unknown))}, which this release lacks")
    tables = {
        name: Table(name, Format.parse(table["format"]), np.array(table["codes"]))
        for name, table in content["tables"].items()
    }
    required = {name: decode(content[name], kind, tables) for name, kind in _required_parts().items()}
    optional = {
        name: decode(content[name], kind, tables)
        for name, kind in OPTIONAL_MODELS.items()
        if content.get(name) is not None
    }
    return Design(**required, optional=optional)


def _required_parts() -> dict[str, Any]:
    """The type of each part that every design has, by its name."""
    return {name: kind for name, kind in get_type_hints(Design).items() if name != "optional"}


def _checksum(content: Document) -> str:
    """Of the values alone, so that an editor may change white space, key order or the encoding."""
    return digest(json.dumps(content, sort_keys=True).encode())
