"""The modules that have a proof. A new one is its file in properties/ and one entry in MODULES."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from refmodel.errors import require

PROPERTIES = Path(__file__).parent / "properties"

ParameterValues = dict[str, int]


class ProvedModule(NamedTuple):
    """A module of the RTL whose properties are in properties/<name>_proof.sv."""

    name: str
    small: ParameterValues
    """A value for each parameter: small enough that every case is soon reached, and with every feature in use."""
    depth: int
    """Clocks in which the small module reaches every case. The search for a counterexample goes as far."""

    @property
    def harness(self) -> str:
        """The module that holds this one and its properties."""
        return f"{self.name}_proof"


MODULES = (
    ProvedModule("isac_pipe", {"LATENCY": 2, "WIDTH": 2, "USER_W": 2, "GATHER": 1}, depth=24),
    ProvedModule("isac_framer", {"WIDTH": 2, "SIZE": 5, "COUNT": 3, "LEAD": 1, "GAP": 2, "RECOVERS": 1}, depth=24),
    ProvedModule("isac_prefix", {"WIDTH": 2, "PREFIX": 3}, depth=24),
    ProvedModule("isac_frame_count", {"SIZE": 6, "OVERRUN": 1}, depth=24),
    ProvedModule("isac_join", {}, depth=24),
    ProvedModule("isac_frame_buffer", {"SIZE": 4, "FIRST": 3, "COUNT": 5}, depth=24),
    ProvedModule(
        "isac_ccdm_slots",
        {"IN_W": 2, "IN_COUNT": 2, "IN_INDEX_W": 1, "OUT_COUNT": 2, "OUT_INDEX_W": 1, "PROFILES": 3, "PROFILE_W": 2},
        depth=88,
    ),
)


def modules_named(names: Sequence[str]) -> list[ProvedModule]:
    """The modules that a user names, with or without `isac_`. With no name, all."""
    known = [module.name for module in MODULES]
    wanted = []
    for name in names:
        full_name = "isac_" + name.removeprefix("isac_")
        require(full_name in known, f"there is no proof of '{name}': choose from {', '.join(known)}")
        wanted.append(full_name)
    return [module for module in MODULES if module.name in wanted or not names]
