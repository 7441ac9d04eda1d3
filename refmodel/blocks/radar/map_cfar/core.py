"""The CFAR of a map: the power in each cell -> whether it stands out from a cross of reference cells."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from refmodel.blocks.radar.cfar.model import VARIANTS
from refmodel.blocks.radar.map_block import NO_MAP, MapBlock, of_every_size
from refmodel.blocks.radar.map_cfar.model import MapCfar
from refmodel.fixed.trace import Trace
from refmodel.stream.beats import Beats, Traffic
from refmodel.stream.context import Context, Settings
from refmodel.stream.frames import Frames, Streams
from refmodel.stream.parameters import Parameters, multiplier_parameters
from refmodel.stream.port import FRAME_FLAGS, FRAME_FLAGS_AND_DECISION, Port


class MapCfarCore(MapBlock[MapCfar]):
    """A map with its border -> the powers of the cells that are tested, with the decision in tuser."""

    name = "map_cfar"
    if_absent = NO_MAP

    @cached_property
    def ports(self) -> dict[str, Port]:
        block = self.model
        columns, rows = block.output_shape
        return {
            "s_axis": Port(block.input_format, ("power",), FRAME_FLAGS, frame=block.columns * block.rows),
            "m_axis": Port(block.output_format, ("power",), FRAME_FLAGS_AND_DECISION, frame=columns * rows),
        }

    @property
    def parameters(self) -> Parameters:
        block = self.model
        return multiplier_parameters(self.spec) | {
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
        return {"scale": self.model.scale_format.width}

    def process(self, inputs: Streams, context: Context) -> Streams:
        detector = self._with_settings(context)
        power = self._by_column(inputs)
        maps = power.shape[:-2]
        detected = detector(power).reshape(*maps, -1)
        return {"m_axis": Frames(detector.tested(power).reshape(*maps, -1), {"detected": detected})}

    def inspect(self, inputs: Streams, context: Context) -> Trace:
        return self._with_settings(context).trace(self._by_column(inputs))

    def _with_settings(self, context: Context) -> MapCfar:
        """A scale of 0 stands for the design's own."""
        return replace(self.model, scale=context.settings.get("scale") or self.model.scale)

    def _by_column(self, inputs: Streams) -> np.ndarray:
        """The input as (..., columns, rows)."""
        codes = inputs["s_axis"].codes
        return codes.reshape(*codes.shape[:-1], self.model.columns, self.model.rows)

    def respond(self, inputs: Traffic, settings: Settings | None = None) -> Traffic:
        frames, flags = inputs["s_axis"].framed(self.ports["s_axis"].beats)
        cells = self.process({"s_axis": Frames(frames[..., 0])}, Context(settings=settings or {}))["m_axis"]
        return {"m_axis": Beats.of_frames(cells.codes, self.ports["m_axis"].pack_user(**cells.fields), flags)}

    def own_corners(self, rng: np.random.Generator) -> Traffic:
        """Powers of every size, and small ones among which many decisions hang on the last bit."""
        port = self.ports["s_axis"]
        highest = (port.format.max, min(port.format.max, 127))
        return {"s_axis": Beats.of_frames(np.array([of_every_size(each, port.shape, rng) for each in highest]))}
