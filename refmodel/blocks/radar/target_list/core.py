"""The list of targets: a CFAR's cells -> a record for each target, and a beat that closes the list."""

import math
from functools import cached_property

import numpy as np

from refmodel.blocks.radar.map_block import MapBlock, of_every_size
from refmodel.blocks.radar.target_list.model import PLACE_FRAC, TargetList
from refmodel.fixed.trace import Trace
from refmodel.stream.beats import DETECTED, Beats, Traffic
from refmodel.stream.context import Context, Settings
from refmodel.stream.frames import Frames, Streams
from refmodel.stream.parameters import Constant, Parameters
from refmodel.stream.port import FRAME_FLAGS, FRAME_FLAGS_AND_DECISION, Port, UserField

_SHARE_DETECTED = 0.7
"""Of the cells in the hard frames."""


class TargetListCore(MapBlock[TargetList]):
    """It takes what the design's CFAR gives: that of the map if there is one, and otherwise that of one symbol."""

    name = "target_list"
    keeps_count = False

    @property
    def by_default(self) -> bool:
        return not self.spec.has_the_papers_radar

    @cached_property
    def ports(self) -> dict[str, Port]:
        block = self.model
        lanes = ("power",) if block.has_map else ("threshold", "power")
        user = (*FRAME_FLAGS, UserField("is_target", is_result=True), UserField("overflow"))
        return {
            "s_axis": Port(block.input_format, lanes, FRAME_FLAGS_AND_DECISION, frame=math.prod(block.input_shape)),
            "m_axis": Port(block.output_format, ("range", "velocity", "power"), user),
        }

    @property
    def parameters(self) -> Parameters:
        block = self.model
        return {
            "SYMBOLS": block.symbols,
            "COLUMNS": block.input_shape[0],
            "ORIGIN": block.origin,
            "FIRST_LISTED": block.listed_columns.start,
            "END_LISTED": block.listed_columns.stop,
            "SPREAD": block.spread,
            "SKIPS_REST": int(block.skips_rest),
            "MAX_TARGETS": block.max_targets,
            "IN_W": self.ports["s_axis"].width,
            "POWER_W": block.input_format.width,
            "OUT_W": block.output_format.width,
        }

    @property
    def constants(self) -> list[Constant]:
        return [Constant("PLACE_FRAC", PLACE_FRAC, "fractional bits of a range and a velocity, which count bins")]

    def maps_of(self, cells: Frames) -> list[tuple[np.ndarray, np.ndarray]]:
        """For each frame of its input: the powers and the decisions, each (columns, rows)."""
        power = cells.codes if self.model.has_map else cells.codes[..., -1]
        shape = (-1, *self.model.input_shape)
        detected = np.broadcast_to(cells.get("detected"), power.shape)
        return list(zip(power.reshape(shape), detected.reshape(shape), strict=True))

    def process(self, inputs: Streams, context: Context) -> Streams:
        """The lists of all the maps in a row. The beat that closes one has the number of targets found as its power."""
        lists = [self.model(*each) for each in self.maps_of(inputs["s_axis"])]
        records = Frames.of_list([np.vstack([each.codes, [0, 0, each.found]]) for each in lists])
        assert records.last is not None
        overflow = records.last & (records.codes[:, 2] > self.model.max_targets)
        return {"m_axis": Frames(records.codes, {"is_target": ~records.last, "overflow": overflow}, records.last)}

    def inspect(self, inputs: Streams, context: Context) -> Trace:
        """Of the first map, since each has its own number of targets."""
        return self.model.trace(*self.maps_of(inputs["s_axis"])[0])

    def respond(self, inputs: Traffic, settings: Settings | None = None) -> Traffic:
        port = self.ports["s_axis"]
        cells = inputs["s_axis"]
        with_decisions = np.column_stack([cells.data, cells.user & DETECTED != 0])
        frames, flags = Beats(with_decisions, cells.user & ~DETECTED, cells.last).framed(port.beats)
        records = self.process({"s_axis": Frames.of_columns(port, frames)}, Context())["m_axis"]

        assert records.last is not None
        user = self.ports["m_axis"].pack_user(**records.fields)
        user[records.last] |= flags
        return {"m_axis": Beats(records.codes, user, records.last)}

    def own_corners(self, rng: np.random.Generator) -> Traffic:
        """Powers of every size, powers that are close, and many ties. Then a list that is just full, and one more."""
        port = self.ports["s_axis"]
        highest = port.format.max
        powers = [
            of_every_size(highest, port.frame_shape, rng),
            rng.integers(highest // 4, highest + 1, port.beats),
            rng.integers(0, 3, port.beats),
        ]
        decisions = [rng.random(port.beats) < _SHARE_DETECTED for _ in powers]
        most = self.model.max_targets
        for count in (most, most + 1):
            powers.append(powers[1])
            decisions.append(self._last_peaks(powers[1], count))
        lanes = np.repeat(np.array(powers)[..., None], port.lanes, axis=-1)
        return {"s_axis": Beats.of_frames(lanes, port.pack_user(detected=np.array(decisions)))}

    def _last_peaks(self, power: np.ndarray, count: int) -> np.ndarray:
        """Decisions that leave so many targets at the far end of this map, or all that it has."""
        block = self.model
        cells = power.reshape(block.input_shape)
        peak_powers = block.trace(cells, np.ones_like(cells))["record"][-count:, 2]
        return np.isin(power, peak_powers)
