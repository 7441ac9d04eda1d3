"""A spec's YAML as a tree of dicts, lists and text, within limits on its size.

Every scalar stays text, or None for a null. The spec's types read it, so `1e-3` is a number and `no` a word, whatever
YAML would make of them. Tags are ignored, so a file can build no Python object.
"""

import re
from itertools import chain, pairwise
from typing import Any

import yaml

from refmodel.errors import InputError, require

MAX_DEPTH = 8
MAX_NODES = 2000
_NULLS = ("", "~", "null")
_FOREIGN_LINE = re.compile(r"^(?:```| *[\t\xa0][ \t\xa0]*[^\s#]| *\w+:\xa0)", re.MULTILINE)
"""A Markdown fence, tabs in an indent, or no-break spaces around a key, which YAML would take as part of it."""

Origins = dict[str, str]
"""Where each dotted key was written, like {"cfar.pfa": "spec.yaml, line 3"}."""


class ParsedYaml:
    """A spec, or the value of its dotted key `under`. `source` is what messages call the text."""

    def __init__(self, text: str, source: str, under: str = "") -> None:
        self._text = text
        self._source = source
        self._nodes_seen = 0
        self.origins: Origins = {}
        root = self._composed()
        self.value: Any = None if root is None else self._value_of(root, under, depth=0)
        """A dict with lower-case keys, a list, text, or None. The items of the first two are the same again."""

    def _composed(self) -> yaml.Node | None:
        if foreign := _FOREIGN_LINE.search(self._text):
            line = self._text.count("\n", 0, foreign.start()) + 1
            cause = "is a Markdown fence" if "```" in foreign[0] else "has a tab or a no-break space by its key"
            raise InputError(f"{self._source}, line {line} {cause}: write only keys and values, indented by spaces")
        try:
            depth = 0
            for event in yaml.parse(self._text, yaml.CBaseLoader):  # a flat loop, whereas composing recurses
                depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
                require(depth <= MAX_DEPTH, f"{self._source} is nested deeper than the limit of {MAX_DEPTH}")
            return yaml.compose(self._text, yaml.CBaseLoader)
        except yaml.MarkedYAMLError as error:
            place = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
            hint = "every line must be `key: value`, or a comment that starts with #"
            raise InputError(f"{self._source}{place} is not valid YAML: {error.problem}; {hint}") from None
        except (yaml.YAMLError, UnicodeError) as error:
            raise InputError(f"{self._source} is not valid YAML: {str(error).splitlines()[0]}") from None

    def _value_of(self, node: yaml.Node, name: str, depth: int) -> Any:
        """The node stands under the dotted key `name`."""
        self._nodes_seen += 1  # an alias repeats its nodes, so a short text can hold any number of them
        problem = f"holds more than the limit of {MAX_NODES} values, or aliases expand past it"
        require(self._nodes_seen <= MAX_NODES and depth <= MAX_DEPTH, f"{self._source} {problem}")
        if isinstance(node, yaml.ScalarNode):
            is_null = not node.style and node.value.lower() in _NULLS  # a quoted "null" has a style, and is text
            return None if is_null else node.value
        require(
            not self._splits_a_decimal(node),
            f"{self._place(node)}: within brackets a comma separates items, so it cannot be a decimal comma: "
            "write a decimal point, and a space after each comma",
        )
        if isinstance(node, yaml.SequenceNode):
            return [self._value_of(item, f"{name}.{index}", depth + 1) for index, item in enumerate(node.value)]
        mapping: dict[str, Any] = {}
        for key_node, value_node in node.value:
            require(isinstance(key_node, yaml.ScalarNode), f"{self._place(key_node)}: a key must be a plain word")
            key = key_node.value.strip().lower()
            dotted = f"{name}.{key}".lstrip(".")
            require(key not in mapping, f"{self._place(key_node)}: the key '{dotted}' is repeated")
            self.origins[dotted] = self._place(key_node)
            mapping[key] = self._value_of(value_node, dotted, depth + 1)
        return mapping

    def _splits_a_decimal(self, node: yaml.Node) -> bool:
        """As in `[5,5, 10]` and `{kurtosis: 1,2}`. `[5,10,15]` is sound, since no comma has a space after it."""
        is_list = isinstance(node, yaml.SequenceNode)
        items = node.value if is_list else list(chain.from_iterable(node.value))
        gaps = [self._text[one.end_mark.index - 1 : other.start_mark.index + 1] for one, other in pairwise(items)]
        return any(re.fullmatch(r"\d,\d", gap) for gap in gaps) and (not is_list or any(", " in gap for gap in gaps))

    def _place(self, node: yaml.Node) -> str:
        return f"{self._source}, line {node.start_mark.line + 1}"
