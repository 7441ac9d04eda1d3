"""Counts of saturations and peaks, so that nothing saturates unseen."""

import math
from dataclasses import dataclass, field


@dataclass
class Probe:
    limit: int
    values: int = 0
    saturated: int = 0
    peak: int = 0
    """The largest magnitude before saturation."""

    @property
    def headroom_db(self) -> float:
        return 20 * math.log10(max(self.limit, 1) / max(self.peak, 1))


@dataclass
class Monitor:
    """Pass one to any block as `monitor=`; it gains a probe for each place where the block narrows a word."""

    probes: dict[str, Probe] = field(default_factory=dict)

    def record(self, name: str, limit: int, values: int, saturated: int, peak: int) -> None:
        probe = self.probes.setdefault(name, Probe(limit))
        probe.values += int(values)
        probe.saturated += int(saturated)
        probe.peak = max(probe.peak, int(peak))

    def merge(self, other: "Monitor") -> None:
        for name, probe in other.probes.items():
            self.record(name, probe.limit, probe.values, probe.saturated, probe.peak)

    @property
    def saturated(self) -> int:
        return sum(probe.saturated for probe in self.probes.values())
