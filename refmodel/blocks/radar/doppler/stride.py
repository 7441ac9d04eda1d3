"""Picks the symbols of each map from the range profiles of all. It has no wrapper of its own."""

from functools import cached_property

import numpy as np

from refmodel.blocks.radar.doppler.core import DopplerCore
from refmodel.blocks.radar.matched_filter.range_profile import RangeProfileCore
from refmodel.stream.beats import Beats, Traffic
from refmodel.stream.core import Batch, Block, Case, Settings
from refmodel.stream.parameters import Parameters
from refmodel.stream.port import Port


class StrideCore(Block):
    """A frame for each OFDM symbol -> a frame for each map. It follows a block of ours, so no tlast is wrong."""

    name = "stride"
    has_wrapper = False

    @cached_property
    def ports(self) -> dict[str, Port]:
        return {
            "s_axis": RangeProfileCore(self.design).ports["m_axis"],
            "m_axis": DopplerCore(self.design).ports["s_axis"],
        }

    @property
    def parameters(self) -> Parameters:
        doppler = self.design.spec.doppler
        return {"WIDTH": self.ports["s_axis"].width, "STRIDE": doppler.stride, "SYMBOLS": doppler.symbols}

    def model(self, batch: Batch) -> np.ndarray:
        """Profiles (OFDM symbols, C, 2) -> (whole maps, M C, 2)."""
        return self._maps(batch.data).reshape(-1, *self.ports["m_axis"].shape)

    def respond(self, inputs: Traffic, settings: Settings | None = None) -> Traffic:
        """As far as the maps are whole. The next block shows nothing of one that is not."""
        profiles, flags = inputs["s_axis"].framed(self.ports["s_axis"].beats)
        flags_of_maps = np.bitwise_or.reduce(self._maps(flags), axis=1)
        return {"m_axis": Beats.of_frames(self.model(Batch(profiles)), flags=flags_of_maps)}

    def typical(self, rng: np.random.Generator) -> Case:
        port = self.ports["s_axis"]
        doppler = self.design.spec.doppler
        shape = (doppler.symbols * doppler.stride, *port.shape)
        return Case({"s_axis": Beats.of_frames(rng.integers(port.format.min, port.format.max + 1, shape))})

    def _maps(self, of_each_symbol: np.ndarray) -> np.ndarray:
        """(OFDM symbols, ...) -> (whole maps, M, ...)."""
        doppler = self.design.spec.doppler
        used = of_each_symbol[:: doppler.stride]
        maps = len(used) // doppler.symbols
        return used[: maps * doppler.symbols].reshape(maps, doppler.symbols, *used.shape[1:])
