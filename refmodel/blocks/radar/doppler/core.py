"""The Doppler filter: the range profiles of a map's symbols -> the power at each range and velocity."""

from functools import cached_property

import numpy as np

from refmodel.blocks.ofdm.fft.core import fft_parameters, fft_resources
from refmodel.blocks.radar.doppler.model import Doppler
from refmodel.blocks.radar.map_block import NO_MAP, MapBlock
from refmodel.fixed.trace import Trace
from refmodel.stream.beats import Beats, Traffic
from refmodel.stream.context import Context
from refmodel.stream.core import Case
from refmodel.stream.frames import Frames, Streams
from refmodel.stream.parameters import Parameters
from refmodel.stream.port import FRAME_FLAGS, IQ, Port
from refmodel.stream.resources import Resources, memory

_TURN_CLOCKS = 3
"""From the last cell that is read of one map to the first of the next, if that was waiting for its place."""


class DopplerCore(MapBlock[Doppler]):
    """M x C amplitudes, a symbol at a time -> C x rows powers, a range bin at a time."""

    name = "doppler"
    takes_gain = True
    if_absent = NO_MAP

    @cached_property
    def ports(self) -> dict[str, Port]:
        block = self.model
        return {
            "s_axis": Port(block.input_format, IQ, FRAME_FLAGS, frame=block.symbols * block.columns),
            "m_axis": Port(block.output_format, ("power",), FRAME_FLAGS, frame=block.columns * block.rows),
        }

    @property
    def parameters(self) -> Parameters:
        block = self.model
        return fft_parameters(self.spec, block.fft) | {
            "COLUMNS": block.columns,
            "ROW_BORDER": block.row_border,
            "PROFILE_W": block.input_format.width,
            "STORED_W": block.stored_format.width,
            "REMOVE_STATIC": int(block.remove_static),
            "WEIGHT_FRAC": block.window.format.frac,
            "TAPER_SHIFT": block.taper_shift,
            "POWER_SHIFT": block.power_shift,
            "POWER_W": block.output_format.width,
        }

    @property
    def resources(self) -> Resources:
        block = self.model
        whole_map = memory(block.symbols * block.columns, 2 * block.stored_format.width, least_bram_depth=0)
        return fft_resources(block.fft, self.spec.fpga.family) + whole_map

    @property
    def clocks_a_map(self) -> int:
        """The most that it takes, when nothing stalls."""
        return self.ports["m_axis"].beats + _TURN_CLOCKS

    def clocks_per_frame(self, case: Case) -> float:
        return self.clocks_a_map

    def process(self, inputs: Streams, context: Context) -> Streams:
        power = self.model(self._by_symbol(inputs), context.monitor)
        return {"m_axis": Frames(power.reshape(*power.shape[:-2], -1))}

    def inspect(self, inputs: Streams, context: Context) -> Trace:
        return self.model.trace(self._by_symbol(inputs))

    def _by_symbol(self, inputs: Streams) -> np.ndarray:
        """The input as (..., M, C, 2)."""
        codes = inputs["s_axis"].codes
        return codes.reshape(*codes.shape[:-2], self.model.symbols, self.model.columns, 2)

    def own_corners(self, rng: np.random.Generator) -> Traffic:
        """Each lone saturation: a cell that does not fit the memory, and a column that is far from its own mean."""
        block = self.model
        fmt = block.stored_format
        too_large, far_from_the_mean = np.zeros((2, block.symbols, block.columns, 2), np.int64)
        too_large[:, rng.integers(block.columns), 0] = min(fmt.max + 1, block.input_format.max)
        far_from_the_mean[:, -1, 1] = fmt.min
        far_from_the_mean[block.symbols // 2, -1, 1] = fmt.max
        frames = np.array([too_large, far_from_the_mean])
        return {"s_axis": Beats.of_frames(frames.reshape(-1, *self.ports["s_axis"].shape))}
