"""One run of a model from its reset on. To feed a stream in pieces, pass the same Context with each."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from refmodel.fixed.monitor import Monitor

State = TypeVar("State")

Settings = dict[str, Any]
"""Values for a core's configuration ports, by name. One that is left out is 0."""


@dataclass
class Context:
    """What a model is told beside its streams, and what it keeps and counts."""

    monitor: Monitor | None = None
    """Where it counts its saturations."""
    settings: Settings = field(default_factory=dict)
    """They may be changed between two pieces."""
    events: Counter[str] = field(default_factory=Counter)
    """Where it counts anything else that its `findings` tell of."""
    _states: dict[object, Any] = field(default_factory=dict)

    def state(self, owner: object, after_reset: Callable[[], State]) -> State:
        """What one block keeps from piece to piece. The block changes it in place."""
        if owner not in self._states:
            self._states[owner] = after_reset()
        state: State = self._states[owner]
        return state
