"""The mapper: labels -> points."""

from functools import cached_property

import numpy as np

from refmodel.cores.traffic.signals import FRAMES
from refmodel.stream.beats import Beats, Traffic
from refmodel.stream.core import Batch, Block, Case, Route, Settings
from refmodel.stream.parameters import ROM_FOLDER, Parameters
from refmodel.stream.port import IQ, Port, UserField


class MapperCore(Block):
    """tuser chooses each symbol's profile, and is passed on."""

    name = "mapper"
    takes_gain = True
    route = Route(selected_by="s_axis")
    corners_in_vectors = True

    @cached_property
    def ports(self) -> dict[str, Port]:
        mapper = self.design.mapper
        user = (UserField("profile", choices=mapper.profiles),)
        return {
            "s_axis": Port(mapper.input_format, ("label",), user, is_index=True),
            "m_axis": Port(mapper.output_format, IQ, user),
        }

    @property
    def parameters(self) -> Parameters:
        mapper = self.design.mapper
        return ROM_FOLDER | {
            "BITS": mapper.bits,
            "OUT_W": self.ports["m_axis"].format.width,
            "PROFILES": mapper.profiles,
            "PROFILE_W": self.ports["s_axis"].user_bits,
        }

    def model(self, batch: Batch) -> np.ndarray:
        return self.design.mapper(batch.data, batch.select)

    def respond(self, inputs: Traffic, settings: Settings | None = None) -> Traffic:
        labels = inputs["s_axis"]
        profiles = np.minimum(labels.user, self.design.mapper.profiles - 1)
        points = self.model(Batch(labels.data[:, 0], select=profiles))
        return {"m_axis": Beats(points, labels.user, labels.last)}

    def typical(self, rng: np.random.Generator) -> Case:
        """Each frame reads every word of the ROM once."""
        mapper = self.design.mapper
        addresses = np.array([rng.permutation(mapper.points.depth) for _ in range(FRAMES)])
        profiles, labels = np.divmod(addresses, 1 << mapper.bits)
        return Case({"s_axis": Beats.of_frames(labels, profiles)})
