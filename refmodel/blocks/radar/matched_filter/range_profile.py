"""The matched filter as far as its complex amplitudes, in the range bins of a map. It has no wrapper of its own."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from refmodel.blocks.radar.doppler.core import DopplerCore
from refmodel.blocks.radar.matched_filter.core import MatchedFilterCore
from refmodel.stream.core import Batch
from refmodel.stream.parameters import Parameters
from refmodel.stream.port import Port, UserField


class RangeProfileCore(MatchedFilterCore):
    """K subcarriers on each input -> the C range bins that the Doppler filter takes."""

    name = "range_profile"
    has_wrapper = False

    @property
    def why_no_rtl(self) -> str | None:
        if self.ports["m_axis"].beats > 2 * self.design.fft.size:
            return "the map and its border span the range more than twice: narrow cfar.window or doppler.range_bins"
        return super().why_no_rtl

    @property
    def passed_fields(self) -> tuple[UserField, ...]:
        """A map has one scale for all profiles."""
        return ()

    @cached_property
    def ports(self) -> dict[str, Port]:
        doppler = DopplerCore(self.design)
        profile = replace(doppler.ports["s_axis"], frame=doppler.block.columns)
        return super().ports | {"m_axis": profile}

    @property
    def parameters(self) -> Parameters:
        doppler = DopplerCore(self.design).block
        return self.profile_parameters | {
            "FIRST_BIN": doppler.first_bin % self.design.fft.size,
            "BINS": doppler.columns,
        }

    def model(self, batch: Batch) -> np.ndarray:
        profiles = self.design.matched_filter.profile(batch.data, batch.second, batch.monitor)
        return self.design.range_doppler.span(profiles)
