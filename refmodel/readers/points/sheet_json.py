"""A constellation in JSON as a Sheet: an object of named lists, a list of objects, or a list of rows."""

import json
import re
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from refmodel.errors import InputError, require
from refmodel.readers.column_names import role_of
from refmodel.readers.points.sheet import MAX_COLUMNS, MAX_POINTS, Sheet, sheet_of_arrays, unread_variable
from refmodel.readers.points.variable import Variable

_OBJECT_FIRST = re.compile(r"\s*\[?\s*\{")
_MAX_KEYS = 1000
_FEWEST_HIDDEN_LABELS = 4


def is_json(text: str) -> bool:
    """Whether a text is meant as JSON: it starts with an object or a list of them, or is a list that is valid JSON."""
    if _OBJECT_FIRST.match(text):
        return True
    try:
        return isinstance(json.loads(text, parse_int=str), list)
    except (json.JSONDecodeError, RecursionError):
        return False


def sheet_of_json(path: Path, text: str) -> Sheet:
    """The sheet of a JSON file's text, with any structure that the file states."""
    body = _parse(path, text)
    members = body if isinstance(body, dict) else {"": body}
    require(len(members) <= _MAX_KEYS, f"{path} has more than the limit of {_MAX_KEYS} keys")
    arrays: dict[str, np.ndarray] = {}
    unread = []
    for name, value in members.items():
        if isinstance(value, dict) and name != "structure":
            unread += _unread_object(name, value)
        if not isinstance(value, list) or not value:
            continue
        try:
            arrays |= _arrays_of_list(path, name, value)
        except InputError:
            if not name or role_of(name) is not None:
                raise
            unread.append(unread_variable(name, "is no list of equally long rows", shape=(len(value),)))
    return replace(sheet_of_arrays(path, arrays, unread), structure=members.get("structure"))


def _parse(path: Path, text: str) -> Any:
    """Integers stay text, since Python refuses to convert a very long one."""

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        members: dict[str, Any] = {}
        for key, value in pairs:
            require(key not in members, f"{path}: the key {key[:40]!r} is repeated")
            members[key] = value
        return members

    try:
        return json.loads(text, object_pairs_hook=without_repeats, parse_int=str)
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno} is not valid JSON: {error.msg}") from None
    except RecursionError:
        raise InputError(f"{path} is nested too deeply") from None


def _unread_object(name: str, members: dict[str, Any]) -> list[Variable]:
    """An object within the file may hide labels: by its name, as its keys, or in a list. Its shape tells how many."""
    fault = "is an object: give each list at the top level"
    if role_of(name) == "label":
        return [unread_variable(name, fault)]
    lengths = [len(value) for value in members.values() if isinstance(value, list)]
    lengths = [length for length in lengths if length >= _FEWEST_HIDDEN_LABELS]
    if members and all(key.isdigit() for key in members):
        lengths.append(len(members))
    return [unread_variable(name, fault, shape=tuple(lengths))] if lengths else []


def _arrays_of_list(path: Path, name: str, items: list[Any]) -> dict[str, np.ndarray]:
    """A list of objects gives an array for each key. An object that lacks the key leaves its cell empty."""
    require(len(items) <= MAX_POINTS, f"{path} has {len(items)} rows: the limit is {MAX_POINTS} points")
    if not all(isinstance(item, dict) for item in items):
        return {name: array_of_rows(path, name, items)}
    keys = dict.fromkeys(chain.from_iterable(items))  # each once, in the order in which they appear
    require(len(keys) <= MAX_COLUMNS, f"{path} has more than the limit of {MAX_COLUMNS} keys in a list of objects")
    return {key: array_of_rows(path, key, [item.get(key) for item in items]) for key in keys}


def array_of_rows(path: Path, name: str, items: list[Any]) -> np.ndarray:
    """A list of values, or of equally long lists of them, as text of shape (rows, values in a row)."""
    rows = [item if isinstance(item, list) else [item] for item in items]
    of_name = f" of {name[:40]!r}" if name else ""
    texts = []
    for number, row in enumerate(rows, 1):
        where = f"{path}, row {number}{of_name}"
        require(len(row) == len(rows[0]), f"{where} has {len(row)} values, but row 1 has {len(rows[0])}")
        require(not any(isinstance(cell, list | dict) for cell in row), f"{where} is nested too deeply")
        texts.append(["" if cell is None else str(cell) for cell in row])
    return np.array(texts, dtype=object)
