"""Wording what pydantic finds wrong with a spec for the person who wrote it."""

from collections.abc import Mapping
from typing import Any

from pydantic import ValidationError

from refmodel.readers.spec_keys import KEYS, unknown_key
from refmodel.readers.spec_yaml import Origins

_MAX_PROBLEMS = 5


def describe_problems(error: ValidationError, origins: Origins) -> str:
    """A line for each of the first few problems, led by the file and line of its key where `origins` has them."""
    lines = []
    for problem in error.errors()[:_MAX_PROBLEMS]:
        name = ".".join(str(part) for part in problem["loc"])
        line = _describe(name, problem)
        if name in origins:
            line = f"{origins[name]}: {line}"
        lines.append(line)
    return "\n".join(lines)


def _describe(name: str, problem: Mapping[str, Any]) -> str:
    """One problem, with the dotted key `name`. The name is empty where the problem is with the spec as a whole."""
    kind = problem["type"]
    given = problem["input"]
    if kind == "extra_forbidden" and name in KEYS:
        return f"the dotted key '{name}' is for --set: in a file, indent each part under the one before"
    if kind == "extra_forbidden":
        return unknown_key(name)
    if given is None:
        return f"{name} has no value: give one, or leave the key out"
    if kind == "model_type":
        return f"{name} is a section: it takes keys and values, as `refmodel init` shows"
    message = problem["msg"].removeprefix("Value error, ").replace("tuple", "list, like [1, 2]")  # in YAML's terms
    reason = message[0].lower() + message[1:]
    if kind == "value_error" and isinstance(given, dict):  # a check across keys, whose message names them
        return f"{name}: {reason}" if name else reason
    return f"{name} is {str(given)[:60]!r}: {reason}"
