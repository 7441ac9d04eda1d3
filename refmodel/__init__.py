"""Shaped constellations into hardware. docs/reference/api.md lists the public names."""

import importlib
from typing import TYPE_CHECKING, Any

from refmodel.version import __version__

if TYPE_CHECKING:
    from refmodel.analysis.link.error_rates import link
    from refmodel.analysis.summary import measure
    from refmodel.build import make_design
    from refmodel.constellation import Constellation
    from refmodel.design import Design
    from refmodel.errors import DesignWarning, InputError
    from refmodel.explore.sweep import sweep
    from refmodel.fixed import Format, Monitor
    from refmodel.readers.spec import load_spec
    from refmodel.report.document import load_report
    from refmodel.store.design import load

__all__ = [
    "Constellation",
    "Design",
    "DesignWarning",
    "Format",
    "InputError",
    "Monitor",
    "__version__",
    "link",
    "load",
    "load_report",
    "load_spec",
    "make_design",
    "measure",
    "sweep",
]

_HOMES = {
    "Constellation": "refmodel.constellation",
    "Design": "refmodel.design",
    "DesignWarning": "refmodel.errors",
    "Format": "refmodel.fixed",
    "InputError": "refmodel.errors",
    "Monitor": "refmodel.fixed",
    "link": "refmodel.analysis.link.error_rates",
    "load": "refmodel.store.design",
    "load_report": "refmodel.report.document",
    "load_spec": "refmodel.readers.spec",
    "make_design": "refmodel.build",
    "measure": "refmodel.analysis.summary",
    "sweep": "refmodel.explore.sweep",
}
_MODULES = ("build", "constellation", "fec", "framing", "shaping")
"""Those that a user reaches without importing them."""


def __getattr__(name: str) -> Any:
    """Import on first use, which keeps `refmodel --help` quick."""
    if name in _MODULES:
        return importlib.import_module(f"refmodel.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module 'refmodel' has no attribute '{name}'")
    return getattr(importlib.import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    """What tab completion offers."""
    return [*__all__, *_MODULES]
