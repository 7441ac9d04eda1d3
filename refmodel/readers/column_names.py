"""The names that users give their columns and variables, and what each name stands for."""

import re
from typing import Literal

Role = Literal["i", "q", "point", "probability", "label"]
"""What a column holds. A `point` is complex; `i` and `q` are its parts."""

_NAMES: dict[Role, str] = {
    "i": "i re real realpart x inphase",
    "q": "q im imag imaginary imaginarypart y quadrature",
    "point": "point points symbol symbols iq complex constellation const z",
    "probability": "p px prob probs probability probabilities pmf prior priors weight weights",
    "label": "label labels bits bitlabel bitlabels bitstring binary code mapping",
}
_ROW_NUMBERS = "index idx ind id n no nr num number k row item entry sample point points unnamed0"
_ANGLES = "angle angles phase phases theta phi arg deg degrees rad radians"
_MAX_CHARACTERS = 100
_FROM_BRACKET_ON = re.compile(r"[(\[].*")
_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+")
_PUNCTUATION = re.compile(r"[\W_]")


def plain_name(name: str) -> str:
    """A name in lower case, without its unit, spaces and punctuation: `In-phase (V)` -> `inphase`."""
    name = name[:_MAX_CHARACTERS].lower()
    name = _FROM_BRACKET_ON.sub("", name)
    return _PUNCTUATION.sub("", name)


def words_of(name: str) -> list[str]:
    """`dataValid_1` -> `data` and `valid`."""
    return [word.lower() for word in _WORD.findall(name[-_MAX_CHARACTERS:])]


def role_of(name: str) -> Role | None:
    """What a column or a variable of this name holds, or None if the name is unknown."""
    plain = plain_name(name)
    for role, names in _NAMES.items():
        if plain in names.split():
            return role
    return None


def is_row_number(name: str) -> bool:
    """Whether people number their rows under this name. pandas does so under none."""
    return plain_name(name) in ["", *_ROW_NUMBERS.split()]


def is_angle(name: str) -> bool:
    """Whether this name shows that the points are in polar form, so that two columns are not I and Q."""
    return plain_name(name) in _ANGLES.split()
