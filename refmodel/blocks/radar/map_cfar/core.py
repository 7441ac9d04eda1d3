"""The CFAR of a map: the power in each cell -> whether it stands out from a cross of reference cells."""

from functools import cached_property

import numpy as np

from refmodel.blocks.radar.cfar.model import VARIANTS
from refmodel.blocks.radar.doppler.core import DopplerCore
from refmodel.blocks.radar.map_block import NO_MAP, MapBlock, of_every_size
from refmodel.blocks.radar.map_cfar.model import MapCfar
from refmodel.stream.beats import Beats, Traffic
from refmodel.stream.core import Batch, Case, Settings
from refmodel.stream.parameters import Parameters, multiplier_parameters
from refmodel.stream.port import FRAME_FLAGS, FRAME_FLAGS_AND_DECISION, Port


class MapCfarCore(MapBlock):
    """A map with its border -> the powers of the cells that are tested, with the decision in tuser."""

    name = "map_cfar"
    is_optional = True

    @property
    def why_no_model(self) -> str | None:
        return NO_MAP if self.design.map_cfar is None else None

    @property
    def block(self) -> MapCfar:
        """Its model."""
        assert self.design.map_cfar is not None
        return self.design.map_cfar

    @cached_property
    def ports(self) -> dict[str, Port]:
        block = self.block
        columns, rows = block.output_shape
        return {
            "s_axis": Port(block.input_format, ("power",), FRAME_FLAGS, frame=block.columns * block.rows),
            "m_axis": Port(block.output_format, ("power",), FRAME_FLAGS_AND_DECISION, frame=columns * rows),
        }

    @property
    def parameters(self) -> Parameters:
        block = self.block
        return multiplier_parameters(self.design) | {
            "COLUMNS": block.columns,
            "ROWS": block.rows,
            "WINDOW": block.window,
            "GUARD": block.guard,
            "DOPPLER_WINDOW": block.doppler_window,
            "DOPPLER_GUARD": block.doppler_guard,
            "VARIANT": VARIANTS.index(block.variant),
            "RANK": block.rank or 0,
            "POWER_W": block.input_format.width,
            "SCALE_FRAC": block.scale_format.frac,
            "SCALE": block.scale,
        }

    @property
    def tied_settings(self) -> dict[str, int]:
        return {"scale": self.block.scale_format.width}

    def model(self, batch: Batch) -> np.ndarray:
        block = self.block
        maps = batch.data.shape[:-1]
        power = batch.data.reshape(*maps, block.columns, block.rows)
        return np.stack([block.tested(power), block(power)], axis=-1).reshape(*maps, -1, 2)

    def respond(self, inputs: Traffic, settings: Settings | None = None) -> Traffic:
        frames, flags = inputs["s_axis"].framed(self.ports["s_axis"].beats)
        power, detected = np.moveaxis(self.model(Batch(frames[..., 0])), -1, 0)
        return {"m_axis": Beats.of_frames(power, self.ports["m_axis"].pack_user(detected=detected), flags)}

    def typical(self, rng: np.random.Generator) -> Case:
        doppler = DopplerCore(self.design)
        return Case({"s_axis": doppler.respond(doppler.typical(rng).inputs)["m_axis"]})

    def own_corners(self, rng: np.random.Generator) -> Traffic:
        """Powers of every size, and small ones among which many decisions hang on the last bit."""
        port = self.ports["s_axis"]
        highest = (port.format.max, min(port.format.max, 127))
        return {"s_axis": Beats.of_frames(np.array([of_every_size(each, port.shape, rng) for each in highest]))}
