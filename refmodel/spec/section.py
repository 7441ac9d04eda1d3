"""What every section of the spec is made from: its base class, and the types of its keys."""

import re
from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from refmodel.errors import require
from refmodel.fixed.format import Format

SNR_LIMITS_DB = (-10, 40)
"""Of every SNR in a spec."""
_AMBIGUOUS_COMMA = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")  # 1,200
_WITH_EXPONENT = re.compile(r"[+-]?[\d.]+e[+-]?\d+", re.IGNORECASE)


def _tidy_number(value: Any) -> Any:
    """Prepare a number as people type it, with a decimal comma or a typographic minus, for pydantic to read."""
    require(not isinstance(value, bool), "give a number")
    if not isinstance(value, str):
        return value
    text = value.strip()
    require(
        not _AMBIGUOUS_COMMA.fullmatch(text),
        "the comma may be a decimal comma or a thousands separator: write a decimal point, or no separator",
    )
    text = text.replace("\N{MINUS SIGN}", "-").replace(",", ".")
    if _WITH_EXPONENT.fullmatch(text):
        return float(text)  # an integer key takes the float 1e3, but not the text
    return text


def tidy_word(value: Any) -> Any:
    """Let a word be typed in any case."""
    return value.strip().lower() if isinstance(value, str) else value


def signed_format(min_width: int, max_width: int, most_frac: int | None = None) -> AfterValidator:
    """The check of a key that takes a signed format like `s10/7`, or `s10/auto`, or `auto`. Widths are in bits."""

    def check(text: str) -> str:
        if text == "auto":
            return text
        fmt = Format.parse(text.replace("/auto", "/0"))
        max_frac = fmt.width + 4 if most_frac is None else min(most_frac, fmt.width - 2)
        require(fmt.signed, f"this format must be signed, like s{fmt.width}/{fmt.frac}")
        require(min_width <= fmt.width <= max_width, f"this format takes {min_width} to {max_width} bits")
        require(0 <= fmt.frac <= max_frac, f"give 0 to {max_frac} fractional bits")
        return f"s{fmt.width}/auto" if text.endswith("/auto") else str(fmt)

    return AfterValidator(check)


Int = Annotated[int, BeforeValidator(_tidy_number)]
Float = Annotated[float, BeforeValidator(_tidy_number)]
Word = BeforeValidator(tidy_word)
Window = Annotated[Literal["none", "hann", "chebyshev"], Word]
Kurtosis = Annotated[Float, Field(ge=1, le=2)]
SnrDb = Annotated[Float, Field(ge=SNR_LIMITS_DB[0], le=SNR_LIMITS_DB[1])]


def key(default: Any, description: str, **limits: Any) -> Any:
    """Declare a key of the spec. `limits` are those of pydantic's Field, such as `ge` and `le`."""
    return Field(default, description=description, **limits)


class Section(BaseModel):
    """A group of keys. It is frozen, and refuses an unknown key and a number that is not finite."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    def __repr_args__(self) -> Iterator[tuple[str | None, Any]]:
        """Only the keys that differ from their defaults. `refmodel init` prints them all."""
        changed = self.model_dump(exclude_defaults=True)
        return ((name, getattr(self, name)) for name in changed)

    def _default(self, name: str, value: Any) -> None:
        """Give a key a default that depends on other keys, unless the user has set it."""
        if name not in self.model_fields_set:
            self._put(name, value)

    def _put(self, name: str, value: Any) -> None:
        """Change a key during validation. It does not count as set by the user, so it can follow a later change."""
        self.__dict__[name] = value
