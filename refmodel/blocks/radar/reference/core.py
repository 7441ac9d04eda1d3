"""The radar's reference: labels -> the weights of its filter."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from refmodel.blocks.link.mapper.core import MapperCore
from refmodel.blocks.radar.profile_field import profile_bits, profile_fields, profile_user
from refmodel.design import Design
from refmodel.stream.beats import Traffic
from refmodel.stream.core import Batch, Settings
from refmodel.stream.parameters import Parameters
from refmodel.stream.port import FRAME_FLAGS, IQ, Port


class ReferenceCore(MapperCore):
    """A mapper with another ROM. tuser chooses each symbol's profile, which is passed on for the CFAR's factor."""

    name = "reference"

    def __init__(self, design: Design, passes_profile: bool = True) -> None:
        """`passes_profile` is False ahead of a map."""
        super().__init__(design)
        self._passed_fields = profile_fields(design) if passes_profile else ()

    @property
    def by_default(self) -> bool:
        return not self.design.spec.has_the_papers_radar

    @cached_property
    def ports(self) -> dict[str, Port]:
        labels = MapperCore(self.design).ports["s_axis"]
        weights = Port(self.design.reference.output_format, IQ, (*FRAME_FLAGS, *self._passed_fields))
        return {"s_axis": labels, "m_axis": weights}

    @property
    def parameters(self) -> Parameters:
        return super().parameters | {
            "FILE": f'"{self.design.reference.points.name}.mem"',
            "PASSED_W": profile_bits(self.ports["m_axis"]),
        }

    def model(self, batch: Batch) -> np.ndarray:
        return self.design.reference(batch.data, batch.select)

    def respond(self, inputs: Traffic, settings: Settings | None = None) -> Traffic:
        weights = super().respond(inputs)["m_axis"]
        return {"m_axis": replace(weights, user=profile_user(self.ports["m_axis"], weights.user))}
