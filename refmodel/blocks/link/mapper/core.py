"""The mapper: labels -> points."""

from functools import cached_property

import numpy as np

from refmodel.blocks.link.mapper.model import Mapper
from refmodel.fixed.trace import Trace
from refmodel.stream.beats import Beats
from refmodel.stream.block import Block
from refmodel.stream.context import Context
from refmodel.stream.core import Case, Route
from refmodel.stream.frames import Streams
from refmodel.stream.parameters import ROM_FOLDER, Parameters
from refmodel.stream.port import IQ, Port, UserField
from refmodel.stream.stimulus.typical import FRAMES


class MapperCore(Block[Mapper]):
    """tuser chooses each symbol's profile, and is passed on."""

    name = "mapper"
    takes_gain = True
    route = Route(selected_by="s_axis")
    corners_in_vectors = True

    @cached_property
    def ports(self) -> dict[str, Port]:
        mapper = self.model
        user = (UserField("profile", choices=mapper.profiles),)
        return {
            "s_axis": Port(mapper.input_format, ("label",), user, is_index=True),
            "m_axis": Port(mapper.output_format, IQ, user),
        }

    @property
    def parameters(self) -> Parameters:
        mapper = self.model
        return ROM_FOLDER | {
            "BITS": mapper.bits,
            "OUT_W": self.ports["m_axis"].format.width,
            "PROFILES": mapper.profiles,
            "PROFILE_W": self.ports["s_axis"].user_bits,
        }

    def process(self, inputs: Streams, context: Context) -> Streams:
        labels = inputs["s_axis"]
        return self.as_outputs(inputs, self.model(labels.codes, labels.get("profile")))

    def inspect(self, inputs: Streams, context: Context) -> Trace:
        labels = inputs["s_axis"]
        return self.model.trace(labels.codes, labels.get("profile"))

    def typical(self, rng: np.random.Generator) -> Case:
        """Each frame reads every word of the ROM once."""
        mapper = self.model
        addresses = np.array([rng.permutation(mapper.points.depth) for _ in range(FRAMES)])
        profiles, labels = np.divmod(addresses, 1 << mapper.bits)
        return Case({"s_axis": Beats.of_frames(labels, profiles)})
