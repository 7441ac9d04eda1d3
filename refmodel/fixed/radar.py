"""The whole radar path."""

from dataclasses import dataclass

from refmodel.fixed.cfar import Cfar, Detections
from refmodel.fixed.front_end import FrontEnd
from refmodel.fixed.matched_filter import MatchedFilter
from refmodel.fixed.monitor import Monitor
from refmodel.fixed.ports import Signal


@dataclass(frozen=True)
class Radar:
    front_end: FrontEnd
    matched_filter: MatchedFilter
    cfar: Cfar

    def power(self, samples: Signal, symbols: Signal, monitor: Monitor | None = None) -> Signal:
        return self.matched_filter(self.front_end(samples, monitor), symbols, monitor)

    def __call__(self, samples: Signal, symbols: Signal, monitor: Monitor | None = None) -> Detections:
        """Samples (..., prefix + N, 2) and the symbols sent (..., subcarriers, 2) -> detections (..., N)."""
        return self.cfar(self.power(samples, symbols, monitor), monitor=monitor)
