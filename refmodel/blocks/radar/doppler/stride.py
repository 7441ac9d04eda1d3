"""Picks the symbols of each map from the range profiles of all. It has no wrapper of its own."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from refmodel.blocks.radar.doppler.model import Doppler
from refmodel.fixed.trace import Trace
from refmodel.spec import Spec
from refmodel.stream.beats import Beats, Traffic
from refmodel.stream.block import Block
from refmodel.stream.context import Context, Settings
from refmodel.stream.frames import Frames, Streams
from refmodel.stream.parameters import Parameters
from refmodel.stream.port import FRAME_FLAGS, IQ, Port


@dataclass
class _Gathered:
    """What the block keeps between two pieces of its input."""

    symbols_seen: int = 0
    used: list[np.ndarray] = field(default_factory=list)
    """Those of the map that is not yet whole."""


class StrideCore(Block[Doppler]):
    """A frame for each OFDM symbol -> a frame for each map. It follows a block of ours, so no tlast is wrong."""

    name = "stride"
    needs = ("doppler",)
    has_wrapper = False
    keeps_count = False

    def __init__(self, spec: Spec, doppler: Doppler, stride: int) -> None:
        """It uses one symbol in `stride`."""
        super().__init__(spec, doppler)
        self._stride = stride

    @cached_property
    def ports(self) -> dict[str, Port]:
        doppler = self.model
        return {
            "s_axis": Port(doppler.input_format, IQ, FRAME_FLAGS, frame=doppler.columns),
            "m_axis": Port(doppler.input_format, IQ, FRAME_FLAGS, frame=doppler.symbols * doppler.columns),
        }

    @property
    def parameters(self) -> Parameters:
        return {"WIDTH": self.ports["s_axis"].width, "STRIDE": self._stride, "SYMBOLS": self.model.symbols}

    def process(self, inputs: Streams, context: Context) -> Streams:
        """Profiles (OFDM symbols, C, 2) -> the maps that they complete, (maps, M C, 2)."""
        maps = self._maps(inputs["s_axis"].codes, context.state(self, _Gathered))
        return {"m_axis": Frames(maps.reshape(len(maps), -1, 2))} if len(maps) else {}

    def inspect(self, inputs: Streams, context: Context) -> Trace:
        """It has no arithmetic."""
        return {}

    def respond(self, inputs: Traffic, settings: Settings | None = None) -> Traffic:
        """As far as the maps are whole. The next block shows nothing of one that is not."""
        profiles, flags = inputs["s_axis"].framed(self.model.columns)
        maps = self._maps(profiles, _Gathered()).reshape(-1, *self.ports["m_axis"].code_shape)
        flags_of_maps = np.bitwise_or.reduce(self._maps(flags, _Gathered()), axis=1)
        return {"m_axis": Beats.of_frames(maps, flags=flags_of_maps)}

    def _maps(self, of_each_symbol: np.ndarray, gathered: _Gathered) -> np.ndarray:
        """The next symbols (OFDM symbols, ...) -> the maps that they complete, (maps, M, ...)."""
        first_used = -gathered.symbols_seen % self._stride
        gathered.symbols_seen += len(of_each_symbol)
        gathered.used.extend(of_each_symbol[first_used :: self._stride].copy())  # a view would keep the others alive

        symbols = self.model.symbols
        in_whole_maps = len(gathered.used) // symbols * symbols
        maps = np.array(gathered.used[:in_whole_maps], np.int64).reshape(-1, symbols, *of_each_symbol.shape[1:])
        del gathered.used[:in_whole_maps]
        return maps
