"""The matched filter as far as its complex amplitudes, in the range bins of a map. It has no wrapper of its own."""

from functools import cached_property

from refmodel.blocks.radar.doppler.model import Doppler
from refmodel.blocks.radar.matched_filter.core import MatchedFilterCore
from refmodel.blocks.radar.matched_filter.model import MatchedFilter
from refmodel.spec import Spec
from refmodel.stream.context import Context
from refmodel.stream.frames import Frames, Streams
from refmodel.stream.parameters import Parameters
from refmodel.stream.port import FRAME_FLAGS, IQ, Port


class RangeProfileCore(MatchedFilterCore):
    """K subcarriers on each input -> the C range bins that the Doppler filter takes."""

    name = "range_profile"
    needs = ("matched_filter", "doppler")
    has_wrapper = False

    def __init__(self, spec: Spec, matched_filter: MatchedFilter, doppler: Doppler) -> None:
        super().__init__(spec, matched_filter, cfar=None)  # a map has one scale for all profiles
        self._doppler = doppler

    @property
    def why_no_rtl(self) -> str | None:
        if self._doppler.columns > 2 * self.model.ifft.size:
            return "the map and its border span the range more than twice: narrow cfar.window or doppler.range_bins"
        return super().why_no_rtl

    @cached_property
    def ports(self) -> dict[str, Port]:
        profile = Port(self._doppler.input_format, IQ, FRAME_FLAGS, frame=self._doppler.columns)
        return super().ports | {"m_axis": profile}

    @property
    def parameters(self) -> Parameters:
        return self.profile_parameters | {
            "FIRST_BIN": self._doppler.first_bin % self.model.ifft.size,
            "BINS": self._doppler.columns,
        }

    def process(self, inputs: Streams, context: Context) -> Streams:
        whole = self.model.profile(inputs["s_axis"].codes, inputs["s_axis_symbols"].codes, context.monitor)
        return {"m_axis": Frames(self._doppler.span(whole))}
