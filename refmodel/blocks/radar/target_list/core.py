"""The list of targets: a CFAR's cells -> a record for each target, and a beat that closes the list."""

from functools import cached_property

import numpy as np

from refmodel.blocks.radar.cfar.core import CfarCore
from refmodel.blocks.radar.map_block import MapBlock, of_every_size
from refmodel.blocks.radar.map_cfar.core import MapCfarCore
from refmodel.cores.listing import list_columns
from refmodel.stream.beats import DETECTED, Beats, Traffic
from refmodel.stream.core import Batch, Block, Case, Settings
from refmodel.stream.parameters import Parameters
from refmodel.stream.port import FRAME_FLAGS, Port, UserField

_SHARE_DETECTED = 0.7
"""Of the cells in the hard frames."""


class TargetListCore(MapBlock):
    """It takes what the design's CFAR gives: that of the map if there is one, and otherwise that of one symbol."""

    name = "target_list"
    takes_files = False

    @property
    def by_default(self) -> bool:
        return not self.design.spec.has_the_papers_radar

    @cached_property
    def detector(self) -> Block:
        """The CFAR ahead of it."""
        return MapCfarCore(self.design) if self.design.map_cfar else CfarCore(self.design)

    @cached_property
    def ports(self) -> dict[str, Port]:
        user = (*FRAME_FLAGS, UserField("is_target", is_result=True), UserField("overflow"))
        records = Port(self.design.target_list.output_format, ("range", "velocity", "power"), user)
        return {"s_axis": self.detector.ports["m_axis"], "m_axis": records}

    @property
    def parameters(self) -> Parameters:
        block = self.design.target_list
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

    def model(self, batch: Batch) -> np.ndarray:
        """The lists of all the maps in a row, (beats, 4). The last two columns of a cell are its power and decision."""
        block = self.design.target_list
        maps = batch.data[..., -2:].reshape(-1, *block.input_shape, 2)
        return np.vstack([list_columns(block(cells[..., 0], cells[..., 1])) for cells in maps])

    def respond(self, inputs: Traffic, settings: Settings | None = None) -> Traffic:
        cells = inputs["s_axis"]
        with_decisions = np.column_stack([cells.data, cells.user & DETECTED != 0])
        frames, flags = Beats(with_decisions, cells.user & ~DETECTED, cells.last).framed(self.ports["s_axis"].beats)
        beats = self.model(Batch(frames))

        is_target = beats[:, -1]
        closes = is_target == 0
        overflow = closes & (beats[:, 2] > self.design.target_list.max_targets)
        user = self.ports["m_axis"].pack_user(is_target=is_target, overflow=overflow)
        user[closes] |= flags
        return {"m_axis": Beats(beats[:, :-1], user, closes)}

    def typical(self, rng: np.random.Generator) -> Case:
        return Case({"s_axis": self.detector.respond(self.detector.typical(rng).inputs)["m_axis"]})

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
        most = self.design.target_list.max_targets
        for count in (most, most + 1):
            powers.append(powers[1])
            decisions.append(self._last_peaks(powers[1], count))
        lanes = np.repeat(np.array(powers)[..., None], port.lanes, axis=-1)
        return {"s_axis": Beats.of_frames(lanes, port.pack_user(detected=np.array(decisions)))}

    def _last_peaks(self, power: np.ndarray, count: int) -> np.ndarray:
        """Decisions that leave so many targets at the far end of this map, or all that it has."""
        block = self.design.target_list
        cells = power.reshape(block.input_shape)
        peak_powers = block.trace(cells, np.ones_like(cells))["record"][-count:, 2]
        return np.isin(power, peak_powers)
