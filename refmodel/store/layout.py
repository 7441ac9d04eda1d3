"""How a stored JSON file is laid out."""

import json
from typing import Any

GENERATOR = "isac-refmodel"
"""The value of `generator`, the first key in the JSON files that we write."""
Document = dict[str, Any]
"""A JSON object, as `json.loads` gives it."""


def header(format_version: int) -> Document:
    """The first keys of every stored file. By them we know a file of ours, and how to read it."""
    return {"generator": GENERATOR, "format_version": format_version}


def json_text(document: Document) -> str:
    """JSON with one line for each key of the two outer levels, so that a diff shows which table changed."""
    lines = []
    for name, value in document.items():
        if isinstance(value, dict):
            inner = ",\n".join(f"    {json.dumps(key)}: {_compact(item)}" for key, item in value.items())
            lines.append(f"  {json.dumps(name)}: {{\n{inner}\n  }}")
        else:
            lines.append(f"  {json.dumps(name)}: {_compact(value)}")
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _compact(value: Any) -> str:
    return json.dumps(value, separators=(",", ":"))
