"""A spec as YAML, with every key and its description. This is what `refmodel init` prints."""

import json
import re
from collections.abc import Iterator
from typing import Any

import yaml

from refmodel.blocks.full_spec import BLOCK_SECTIONS
from refmodel.spec import Spec
from refmodel.spec.cfar import CfarSpec
from refmodel.spec.constellation import AUTO_KEYS, ConstellationSpec
from refmodel.spec.ofdm import OfdmSpec
from refmodel.spec.section import Section

_COMMENT_COLUMN = 34
_ONE_LINE = 1 << 16
"""A line width at which YAML never folds a string."""
_FOLLOWING_KEYS = ((OfdmSpec, "prefix"), (CfarSpec, "window"))
"""These are printed as comments, so that they go on following the carrier when the user changes that."""


def spec_text(spec: Spec) -> str:
    """YAML that `load_spec` reads back as the same spec. An empty line stands before and after each section."""
    lines: list[str] = []
    follows_section = False
    for name in spec.model_dump():
        is_section = isinstance(getattr(spec, name), Section)
        if is_section or follows_section:
            lines.append("")
        lines += _key_lines(spec, name, indent="")
        follows_section = is_section
    return "\n".join(lines) + "\n"


def absent_sections_text(spec: Spec) -> str:
    """As comments, the sections of the optional blocks that the spec does not ask for."""
    lines = []
    for name, section in BLOCK_SECTIONS.items():
        if getattr(spec, name) is None:
            switched_on = spec.model_copy(update={name: section()})
            lines += ["\n", *(f"# {line}\n" for line in _key_lines(switched_on, name, indent=""))]
    return "".join(lines)


def _key_lines(section: Section, name: str, indent: str) -> Iterator[str]:
    """The line of one key, and those of the keys under it."""
    description = type(section).model_fields[name].description
    value = getattr(section, name)
    if isinstance(value, Section):
        yield _described(f"{indent}{name}:", description)
        for inner in type(value).model_fields:
            yield from _key_lines(value, inner, indent + "  ")
        return
    setting = f"{name}: {_inline(section.model_dump(mode='json')[name])}"
    if isinstance(section, ConstellationSpec) and name in AUTO_KEYS and not section.gives(name):
        setting = f"{name}: auto"
    if (type(section), name) in _FOLLOWING_KEYS and name not in section.model_fields_set:
        setting = f"# {setting}"
    yield _described(indent + setting, description)


def _described(line: str, description: str | None) -> str:
    return f"{line.ljust(_COMMENT_COLUMN)} # {description}"


def _inline(value: Any) -> str:
    """A value on one line, with quotes only where it needs them."""
    if isinstance(value, dict):
        pairs = [f"{name}: {_inline(item)}" for name, item in value.items()]
        return "{" + ", ".join(pairs) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(_inline(item) for item in value) + "]"
    if not isinstance(value, str):
        return json.dumps(value)
    if re.fullmatch(r"[A-Za-z][\w./-]*", value) and value.lower() != "null":
        return value
    return yaml.safe_dump(value, default_style='"', allow_unicode=True, width=_ONE_LINE).strip()
