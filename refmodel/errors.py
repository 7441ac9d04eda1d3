"""What the package raises and warns with."""

import importlib
import warnings
from collections.abc import Sequence
from types import ModuleType


class InputError(ValueError):
    """Bad input. The message names the cause; the command line prints it and exits with status 2."""


class DesignWarning(UserWarning):
    """The work goes on, but the user should know."""


def require(condition: object, message: str) -> None:
    """Raise an InputError unless the condition holds. The message names the value, and what would be right."""
    if not condition:
        raise InputError(message)


def warn(message: str) -> None:
    """Give a DesignWarning."""
    warnings.warn(message, DesignWarning, stacklevel=2)


def listed(names: Sequence[str], separator: str, most: int) -> str:
    """For a message: the first so many, and how many more there are."""
    rest = [f"and {len(names) - most:,} more"] if len(names) > most else []
    return separator.join([*names[:most], *rest])


def import_extra(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or raise an InputError that says how to install the `extra` that holds it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise InputError(
            f"this needs the '{extra}' extra ({error}). In the checkout, run: pip install \".[{extra}]\""
        ) from None


def require_type(value: object, kind: type, hint: str) -> None:
    """For an argument of a public call that users are likely to mistake."""
    require(isinstance(value, kind), f"give a {kind.__name__}, not a {type(value).__name__}: {hint}")
