"""The radar's reference: labels -> the weights of its filter."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from refmodel.cores.common.core import Batch, Settings
from refmodel.cores.common.parameters import Parameters
from refmodel.cores.common.port import FRAME_FLAGS, IQ, Port
from refmodel.cores.mapper import MapperCore
from refmodel.cores.streams import Traffic


class ReferenceCore(MapperCore):
    """A mapper with another ROM. tuser chooses each symbol's profile, and is not passed on."""

    name = "reference"

    @property
    def by_default(self) -> bool:
        return not self.design.spec.has_the_papers_radar

    @cached_property
    def ports(self) -> dict[str, Port]:
        labels = MapperCore(self.design).ports["s_axis"]
        return {"s_axis": labels, "m_axis": Port(self.design.reference.output_format, IQ, FRAME_FLAGS)}

    @property
    def parameters(self) -> Parameters:
        return super().parameters | {"FILE": f'"{self.design.reference.points.name}.mem"'}

    def model(self, batch: Batch) -> np.ndarray:
        return self.design.reference(batch.data, batch.select)

    def respond(self, inputs: Traffic, settings: Settings | None = None) -> Traffic:
        weights = super().respond(inputs)["m_axis"]
        return {"m_axis": replace(weights, user=np.zeros_like(weights.user))}
