"""The whole radar path: front end, matched filter and CFAR in a row."""

from dataclasses import dataclass

from refmodel.blocks.ofdm.front_end.model import FrontEnd
from refmodel.blocks.radar.cfar.model import Cfar, Detections
from refmodel.blocks.radar.matched_filter.model import MatchedFilter
from refmodel.fixed.format import Format
from refmodel.fixed.monitor import Monitor
from refmodel.fixed.signals import Signal
from refmodel.fixed.trace import Trace, within


@dataclass(frozen=True)
class Radar:
    """Finds targets in the echo of an OFDM symbol whose subcarriers are known."""

    front_end: FrontEnd
    matched_filter: MatchedFilter
    cfar: Cfar

    @property
    def input_format(self) -> Format:
        """The format of a received sample's I and Q."""
        return self.front_end.input_format

    @property
    def output_format(self) -> Format:
        """The format of a range bin's power, and of its threshold."""
        return self.cfar.output_format

    def power(self, samples: Signal, symbols: Signal, monitor: Monitor | None = None) -> Signal:
        """The path as far as the CFAR's input: the power in each range bin, (..., N)."""
        subcarriers = self.front_end(samples, monitor)
        return self.matched_filter(subcarriers, symbols, monitor)

    def __call__(
        self, samples: Signal, symbols: Signal, monitor: Monitor | None = None, profile: Signal = 0
    ) -> Detections:
        """Samples (..., prefix + N, 2) and the symbols sent (..., K, 2) -> detections (..., N).

        `profile` is the one that the symbols were sent with: one for all frames, or one for each.
        """
        return self.cfar(self.power(samples, symbols, monitor), monitor=monitor, profile=profile)

    def trace(self, samples: Signal, symbols: Signal, profile: Signal = 0) -> Trace:
        """Every named signal of the same call, block by block."""
        front_end = self.front_end.trace(samples)
        matched_filter = self.matched_filter.trace(front_end["subcarrier"], symbols)
        cfar = self.cfar.trace(matched_filter["power"], profile=profile)
        return within("front_end", front_end) | within("matched_filter", matched_filter) | within("cfar", cfar)
