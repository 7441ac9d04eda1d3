"""The names that users give their columns and variables, and what each name stands for."""

import re
from typing import Literal

Role = Literal["i", "q", "point", "probability", "label"]
"""What a column holds. A `point` is complex; `i` and `q` are its parts."""

WEIGHTS = "weight weights count counts occurrences percent percentage percentages pct %"
"""The names of probabilities that need not sum to 1."""
ROW_NUMBERS = "index idx ind id n no nr num number k row item entry sample point points unnamed0"
ANGLES = "angle angles ang phase phases theta phi arg deg degrees rad radians"
SIZES = "r rho radius radii mag magnitude abs amp ampl amplitude ring power energy"
_ROLES: dict[Role, str] = {
    "i": "i re real realpart x inphase",
    "q": "q im imag imagpart imaginary imaginarypart y quadrature",
    "point": "point points symbol symbols iq complex constellation const z",
    "probability": f"p px prob probs probability probabilities pmf prior priors {WEIGHTS}",
    "label": "label labels bits bitlabel bitlabels bitstring binary code mapping",
}
_MAX_CHARACTERS = 100
_UNIT_AND_PUNCTUATION = re.compile(r"[(\[].*|(?<=\w)\W*%|[^\w%]|_")
_JOINED_AXIS = re.compile(r"(?:rx|tx|adc|dac|in|out|data|sym|sig)[iq]")


def plain_name(name: str) -> str:
    """A name in lower case, without its unit, spaces and punctuation: `In-phase (V)` -> `inphase`."""
    return _UNIT_AND_PUNCTUATION.sub("", name[:_MAX_CHARACTERS].lower())


def is_one_of(name: str, names: str) -> bool:
    """Whether a name is among these, which spaces part."""
    return plain_name(name) in names.split()


def role_of(name: str) -> Role | None:
    """What a column or a variable of this name holds, or None if the name is unknown."""
    return next((role for role, names in _ROLES.items() if is_one_of(name, names)), None)


def is_known_name(name: str) -> bool:
    """Whether a word is likely the name of a column, and no word of a title."""
    return bool(role_of(name) or is_one_of(name, f"{ANGLES} {SIZES}") or _JOINED_AXIS.fullmatch(plain_name(name)))
