"""The list of targets. It has no table, so a design does not store it."""

from refmodel.blocks.radar.target_list.model import TargetList
from refmodel.fixed.format import Format
from refmodel.golden.radar.range_doppler import spread
from refmodel.spec import Spec


def make_target_list(spec: Spec, power_format: Format) -> TargetList:
    """Behind a CFAR whose powers have this format."""
    searched_bins = spec.geometry.searched_bins
    return TargetList(
        symbols=spec.doppler.symbols,
        size=spec.ofdm.fft_size,
        first_bin=searched_bins.start,
        range_bins=len(searched_bins),
        spread=spread(spec),
        skips_rest=spec.doppler.has_map and spec.doppler.remove_static,
        max_targets=spec.radar.max_targets,
        input_format=power_format,
    )
