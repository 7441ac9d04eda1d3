"""A spec's YAML as a tree of dicts, lists and text, within limits on its size.

Every scalar stays text, or None for a null. The spec's types read it, so `1e-3` is a number and `no` a word, whatever
YAML would make of them. Tags are ignored, so a file can build no Python object.
"""

import re
from dataclasses import dataclass
from itertools import chain, pairwise
from typing import Any

import yaml

from refmodel.errors import InputError, require

MAX_DEPTH = 8
MAX_NODES = 2000
_MAX_EVENTS = 2 * MAX_NODES
"""To the parser, a scalar is one event, and a list or a mapping is two."""
_NULLS = ("", "~", "null")
_FOREIGN_LINE = re.compile(r"^(?:```| *[\t\xa0][ \t\xa0]*[^\s#])", re.MULTILINE)
"""A Markdown fence, or an indent of tabs or no-break spaces. YAML would take the last as part of a key."""

Origins = dict[str, str]
"""Where each dotted key was written, like {"cfar.pfa": "spec.yaml, line 3"}."""


@dataclass(frozen=True)
class ParsedYaml:
    """What a YAML text holds, and where it holds it."""

    value: Any
    """A dict with lower-case keys, a list, text, or None. The items of the first two are the same again."""
    origins: Origins


def parse_yaml(text: str, source: str, under: str = "") -> ParsedYaml:
    """Parse a spec, or the value of its dotted key `under`. `source` is what messages call the text."""
    if foreign := _FOREIGN_LINE.search(text):
        line = text.count("\n", 0, foreign.start()) + 1
        cause = "is a Markdown fence: delete it" if "```" in foreign[0] else "has a tab or a no-break space in its indent"
        raise InputError(f"{source}, line {line} {cause}. YAML takes only keys and values, indented by plain spaces")
    root = _compose(text, source)
    if root is None:
        return ParsedYaml(None, {})
    converter = _NodeConverter(text, source)
    value = converter.convert(root, under, depth=0)
    return ParsedYaml(value, converter.origins)


def _compose(text: str, source: str) -> yaml.Node | None:
    """The root of the text's nodes, or None for an empty text."""
    try:
        _check_size(text, source)
        return yaml.compose(text, yaml.CBaseLoader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        hint = "every line must be `key: value`, or a comment that starts with #"
        raise InputError(f"{source}{line} is not valid YAML: {error.problem}; {hint}") from None
    except InputError:  # it is a ValueError too, and already worded
        raise
    except (yaml.YAMLError, ValueError, OverflowError) as error:  # the last two from an escape that is no character
        raise InputError(f"{source} is not valid YAML: {str(error).splitlines()[0]}") from None


def _check_size(text: str, source: str) -> None:
    """Refuse a text that is too deep or too long. Parsing is a flat loop, whereas composing would recurse."""
    depth = 0
    for count, event in enumerate(yaml.parse(text, yaml.CBaseLoader)):
        if isinstance(event, yaml.CollectionStartEvent):
            depth += 1
        elif isinstance(event, yaml.CollectionEndEvent):
            depth -= 1
        require(depth <= MAX_DEPTH, f"{source} is nested deeper than the limit of {MAX_DEPTH}")
        require(count <= _MAX_EVENTS, f"{source} holds more than the limit of {MAX_NODES} values")


class _NodeConverter:
    """Turns the nodes of one text into plain values, and notes the line of each key."""

    def __init__(self, text: str, source: str) -> None:
        self.origins: Origins = {}
        self._text = text
        self._source = source
        self._nodes_seen = 0

    def convert(self, node: yaml.Node, name: str, depth: int) -> Any:
        """The value of the node, which stands under the dotted key `name`."""
        self._nodes_seen += 1  # an alias repeats its nodes, so a short text can hold any number of them
        require(
            self._nodes_seen <= MAX_NODES and depth <= MAX_DEPTH,
            f"{self._source}: aliases expand past the limit of a spec",
        )
        if isinstance(node, yaml.ScalarNode):
            is_null = not node.style and node.value.lower() in _NULLS  # a quoted "null" has a style, and is text
            return None if is_null else node.value
        require(
            not self._seems_to_hold_decimal_comma(node),
            f"{self._place(node)}: within brackets a comma separates items, so it cannot be a decimal comma: "
            "write a decimal point, and a space after each comma",
        )
        if isinstance(node, yaml.SequenceNode):
            return [self.convert(item, f"{name}.{index}", depth + 1) for index, item in enumerate(node.value)]
        return self._convert_mapping(node, name, depth)

    def _convert_mapping(self, node: yaml.Node, name: str, depth: int) -> dict[str, Any]:
        mapping: dict[str, Any] = {}
        for key_node, value_node in node.value:
            place = self._place(key_node)
            require(isinstance(key_node, yaml.ScalarNode), f"{place}: a key must be a plain word")
            key = key_node.value.strip().lower()
            dotted = f"{name}.{key}".lstrip(".")
            require(key not in mapping, f"{place}: the key '{dotted}' is repeated")
            self.origins[dotted] = place
            mapping[key] = self.convert(value_node, dotted, depth + 1)
        return mapping

    def _seems_to_hold_decimal_comma(self, node: yaml.Node) -> bool:
        """Whether brackets split what was meant as one number, as in `[5,5, 10]` and `{kurtosis: 1,2}`.

        `[5,10,15]` is sound, since none of its commas has a space after it.
        """
        is_in_brackets = isinstance(node, yaml.CollectionNode) and node.flow_style
        if not is_in_brackets:
            return False
        is_list = isinstance(node, yaml.SequenceNode)
        items = node.value if is_list else list(chain.from_iterable(node.value))
        gaps = [self._gap(left, right) for left, right in pairwise(items[:MAX_NODES])]
        if is_list and not any(", " in gap for gap in gaps):
            return False
        return any(re.fullmatch(r"\d,\d", gap) for gap in gaps)

    def _gap(self, left: yaml.Node, right: yaml.Node) -> str:
        """The text from the last character of one item to the first character of the next."""
        return self._text[left.end_mark.index - 1 : right.start_mark.index + 1]

    def _place(self, node: yaml.Node) -> str:
        return f"{self._source}, line {node.start_mark.line + 1}"
