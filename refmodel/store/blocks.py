"""Blocks as JSON. A stored block is its dataclass's fields, and a ROM is the name of an entry in a list of tables."""

import types
from dataclasses import Field, fields, is_dataclass
from pathlib import Path
from typing import Any, get_args, get_origin, get_type_hints

import numpy as np

from refmodel.blocks.full_spec import FullSpec
from refmodel.blocks.link.demapper.methods import KINDS as DEMAPPER_KINDS
from refmodel.blocks.link.demapper.model import Demapper
from refmodel.blocks.link.matcher.kinds import MATCHER_KINDS
from refmodel.blocks.link.matcher.model import DistributionMatcher
from refmodel.constellation import Constellation
from refmodel.fixed.format import Format
from refmodel.fixed.table import Table
from refmodel.spec import Spec
from refmodel.store.constellation import decode_constellation, encode_constellation
from refmodel.store.layout import Document


def encode(value: Any, tables: dict[str, Table]) -> Any:
    """Any part of a Design as JSON values. Each ROM that it holds is added to `tables`."""
    if isinstance(value, Format):
        return str(value)
    if isinstance(value, Table):
        tables[value.name] = value
        return value.name
    if isinstance(value, Spec):
        return _encode_spec(value)
    if isinstance(value, Constellation):
        return encode_constellation(value)
    if isinstance(value, tuple):
        return [encode(item, tables) for item in value]
    if isinstance(value, np.integer):
        return int(value)
    if not is_dataclass(value):
        return value
    stored = {_stored_name(field): encode(getattr(value, field.name), tables) for field in fields(value)}
    if isinstance(value, Demapper):
        return {"method": value.method} | stored
    if isinstance(value, DistributionMatcher):
        return {"kind": value.kind} | stored
    return stored


def decode(stored: Any, kind: Any, tables: dict[str, Table]) -> Any:
    """The inverse of `encode`, for a value whose type annotation is `kind`."""
    if isinstance(kind, types.UnionType):  # always `X | None`
        return None if stored is None else decode(stored, get_args(kind)[0], tables)
    if get_origin(kind) is tuple:  # always `tuple[X, ...]`
        return tuple(decode(item, get_args(kind)[0], tables) for item in stored)
    if kind is Format:
        return Format.parse(stored)
    if kind is Table:
        return tables[stored]
    if kind is Spec:
        return FullSpec.model_validate(stored)
    if kind is Constellation:
        return decode_constellation(stored)
    if kind is Demapper:
        kind = DEMAPPER_KINDS[stored["method"]]
    if kind is DistributionMatcher:
        kind = MATCHER_KINDS[stored["kind"]]
    if isinstance(kind, type) and is_dataclass(kind):
        hints = get_type_hints(kind)
        return kind(
            **{field.name: decode(stored[_stored_name(field)], hints[field.name], tables) for field in fields(kind)}
        )
    return stored


def _stored_name(field: Field[Any]) -> str:
    """A field may be renamed without a new format version, if its metadata `stored_as` keeps its key."""
    return str(field.metadata.get("stored_as", field.name))


def _encode_spec(spec: Spec) -> Document:
    stored = spec.model_dump(mode="json")
    if spec.constellation.file:  # the folder is the machine's, not the design's
        stored["constellation"]["file"] = Path(spec.constellation.file).name
    return stored
