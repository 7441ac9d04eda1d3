"""Shaped constellations into hardware. docs/reference/api.md lists the public names."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from refmodel.constellation import Constellation
    from refmodel.design import Design
    from refmodel.errors import DesignWarning, InputError
    from refmodel.fixed import Format, Monitor
    from refmodel.readers.spec import load_spec
    from refmodel.store.design import load

__version__ = "0.3.0"
__all__ = ["Constellation", "Design", "DesignWarning", "Format", "InputError", "Monitor", "load", "load_spec"]

_HOMES = {
    "Constellation": "refmodel.constellation",
    "Design": "refmodel.design",
    "DesignWarning": "refmodel.errors",
    "Format": "refmodel.fixed",
    "InputError": "refmodel.errors",
    "Monitor": "refmodel.fixed",
    "load": "refmodel.store.design",
    "load_spec": "refmodel.readers.spec",
}


def __getattr__(name: str) -> Any:
    """Import on first use, which keeps `refmodel --help` quick."""
    if name not in _HOMES:
        raise AttributeError(f"module 'refmodel' has no attribute '{name}'")
    return getattr(importlib.import_module(_HOMES[name]), name)
