"""The dotted names of the spec's keys, like `cfar.pfa`, and the nearest one to a name that is misspelt."""

import difflib
import operator
import re
from collections.abc import Iterator
from typing import get_args

from refmodel.blocks.full_spec import FullSpec
from refmodel.spec.section import Section

_COMPARED_CHARACTERS = 80
"""Comparing takes quadratic time, so only this much of a name counts."""
_LEAST_SIMILARITY = 0.75
"""One wrong letter in four. A shorter key may have one too."""


def _keys_of(section: type[Section], prefix: str) -> Iterator[str]:
    for name, field in section.model_fields.items():
        yield prefix + name
        item_types = get_args(field.annotation)  # `scene.clutter` is a tuple of sections
        for kind in (field.annotation, *item_types):
            if isinstance(kind, type) and issubclass(kind, Section):
                yield from _keys_of(kind, f"{prefix}{name}.")


KEYS = tuple(_keys_of(FullSpec, prefix=""))
"""Every section and every key, in the order of the spec."""


def is_section(name: str) -> bool:
    """Whether a dotted name has keys under it."""
    return any(known.startswith(f"{name}.") for known in KEYS)


def unknown_key(name: str) -> str:
    """The message for a dotted name that is no key. It suggests a key only if one is near."""
    nearest = _nearest_key(name)
    hint = f"did you mean '{nearest}'?" if nearest else "`refmodel init` prints every key"
    if ":" in name:
        hint = "YAML needs a space after the colon"
    elif re.fullmatch(r"profiles\.modes\.\d+\.(constellation|link)", name):
        hint = "a mode takes the keys of that section directly, as in {data_rate: 2}"
    elif re.sub(r"\.\d+\b", "", name) in KEYS:
        hint = "an entry of a list cannot be set alone, so give the whole list"
    return f"unknown key '{name[:_COMPARED_CHARACTERS]}': {hint}"


def _nearest_key(name: str) -> str | None:
    """A near one in the same section; or else the only one in another, so that `pfa` finds `cfar.pfa`."""
    section, _, last_part = re.sub(r"\.\d+\b", "", name).rpartition(".")  # without the number of an item in a list
    near = [known for known in KEYS if _is_near(last_part, _last_part(known))]
    near.sort(key=lambda known: _similarity(last_part, _last_part(known)), reverse=True)
    beside_it = [known for known in near if _similarity(section, known.rpartition(".")[0]) >= _LEAST_SIMILARITY]
    if beside_it or not section:
        return next(iter(beside_it + near), None)
    misplaced = [known for known in near if last_part in _spellings(_last_part(known))]
    return misplaced[0] if len(misplaced) == 1 else None


def _is_near(typed: str, known: str) -> bool:
    differs_in_a_letter = len(typed) == len(known) and sum(map(operator.ne, typed, known)) == 1
    return differs_in_a_letter or typed in _spellings(known) or _similarity(typed, known) >= _LEAST_SIMILARITY


def _spellings(known: str) -> tuple[str, ...]:
    """The key, and the key without its last or its first word, as `snr` is of `snr_db`."""
    return known, known.rpartition("_")[0], known.partition("_")[2]


def _similarity(typed: str, known: str) -> float:
    """From 0 for nothing in common to 1 for equal."""
    return difflib.SequenceMatcher(None, typed[:_COMPARED_CHARACTERS], known).ratio()


def _last_part(name: str) -> str:
    return name.rpartition(".")[2]
