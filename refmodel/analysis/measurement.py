"""The base of every result that is stored as JSON."""

from collections.abc import Iterator, Sized
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict

Arithmetic = Literal["float", "fixed"]
"""The two paths that are compared: the float reference, and the bit-true model."""
_LONGEST_NAME = 40


class Measurement(BaseModel):
    """A result whose fields are the keys of a JSON object, in their order.

    A field has an alias where its key would be a poor name in Python: the key "float" is the field `in_float`.
    Keys that a later release added are kept, so that reading a file and writing it back loses nothing.
    """

    model_config = ConfigDict(frozen=True, populate_by_name=True, extra="allow")

    def __repr_args__(self) -> Iterator[tuple[str | None, Any]]:
        """Only the single figures, so that a notebook is not filled with curves."""
        return ((name, value) for name, value in self if isinstance(value, int | float) or _is_a_name(value))

    def as_dict(self) -> dict[str, Any]:
        """Plain dicts and lists, under the stored keys. A field that is at its default is left out."""
        return self.model_dump(by_alias=True, exclude_defaults=True)


def _is_a_name(value: Any) -> bool:
    return isinstance(value, str) and len(value) <= _LONGEST_NAME


def require_equal_lengths(*columns: Sized) -> None:
    """For a validator: the lists of a curve must have one entry for each point."""
    lengths = [len(column) for column in columns]
    if len(set(lengths)) > 1:
        raise ValueError(f"its lists must be equally long, but have {', '.join(map(str, lengths))} entries")
