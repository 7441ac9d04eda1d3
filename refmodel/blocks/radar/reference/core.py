"""The radar's reference: labels -> the weights of its filter."""

from functools import cached_property

from refmodel.blocks.link.mapper.core import MapperCore
from refmodel.blocks.radar.cfar.model import Cfar
from refmodel.blocks.radar.profile_field import profile_bits, profile_fields
from refmodel.blocks.radar.reference.model import Reference
from refmodel.spec import Spec
from refmodel.stream.parameters import Parameters
from refmodel.stream.port import FRAME_FLAGS, IQ, Port


class ReferenceCore(MapperCore):
    """A mapper with another ROM. tuser chooses each symbol's profile, which is passed on for the CFAR's factor."""

    name = "reference"
    needs = ("reference", "cfar")

    def __init__(self, spec: Spec, reference: Reference, cfar: Cfar, passes_profile: bool = True) -> None:
        """`passes_profile` is False ahead of a map."""
        super().__init__(spec, reference)
        self._passed_fields = profile_fields(cfar) if passes_profile else ()

    @property
    def by_default(self) -> bool:
        return not self.spec.has_the_papers_radar

    @cached_property
    def ports(self) -> dict[str, Port]:
        labels = MapperCore(self.spec, self.model).ports["s_axis"]
        weights = Port(self.model.output_format, IQ, (*FRAME_FLAGS, *self._passed_fields))
        return {"s_axis": labels, "m_axis": weights}

    @property
    def parameters(self) -> Parameters:
        return super().parameters | {
            "FILE": f'"{self.model.points.name}.mem"',
            "PASSED_W": profile_bits(self.ports["m_axis"]),
        }
