"""What a user should hear about a design's radar in its own scene. It follows from mean powers, with no trial."""

import numpy as np

from refmodel.analysis import prices
from refmodel.analysis.radar.float_radar import design_figures, map_thresholds
from refmodel.analysis.radar.masking import SHORTEST_STRETCH_BINS, MaskedStretch, masked_stretches
from refmodel.cores.range_doppler import RangeDopplerCore
from refmodel.design import Design
from refmodel.golden.radar.coverage import seen_mps, target_is_searched, target_is_too_slow
from refmodel.golden.radar.detection import floor_w
from refmodel.golden.radar.map_detection import echoes_on_map_w
from refmodel.golden.radar.range_doppler import peaks
from refmodel.golden.radar.scene import Echo, Scene
from refmodel.spec import Spec
from refmodel.spec.doppler import DopplerSpec
from refmodel.spec.geometry import MOST_MASKED_M
from refmodel.spec.radar import RadarSpec

_GHOST_DISTANCE_BINS = 1.5
"""A peak that is farther than this from every echo, in range or in velocity, is a sidelobe."""


def scene_warnings(design: Design) -> list[str]:
    """A clause for each, to follow the word "warning"."""
    spec = design.spec
    scene = Scene.of(spec.ofdm, spec.scene)
    floor = floor_w(scene, *design_figures(design))
    stretches = masked_stretches(design)
    masked = [_masking(design, echo, each) for echo, each in stretches if each.to_m - each.from_m > MOST_MASKED_M]
    found = [*_out_of_coverage(spec), *masked, _ghosts(design, scene, floor), _too_slow(design)]
    return [each for each in found if each]


def _out_of_coverage(spec: Spec) -> list[str]:
    """Reflectors that are too fast, and a target that lies where nothing is listed."""
    target = spec.scene.target
    bins = spec.geometry.searched_bins
    bin_m = spec.ofdm.bin_m
    warnings = []
    if not target_is_searched(spec):
        warnings.append(
            f"the target at {target.range_m:g} m lies outside the {max(bins.start - 0.5, 0) * bin_m:.0f} to "
            f"{(bins.stop - 0.5) * bin_m:.0f} m that are searched: change doppler.first_bin or doppler.range_bins "
            "(each more bin costs memory)"
        )
    if not spec.doppler.has_map:
        return warnings

    limit = spec.geometry.unambiguous_mps
    cure = "lower doppler.stride" if spec.doppler.stride > 1 else "raise ofdm.spacing_khz or lower scene.carrier_ghz"
    for reflector in (target, *spec.scene.clutter):
        velocity = reflector.velocity_mps
        if abs(velocity) > limit:
            warnings.append(
                f"the echo from {reflector.range_m:g} m moves at {velocity:g} m/s, beyond the unambiguous velocity of "
                f"{limit:.3g} m/s, so it is seen at {seen_mps(spec, velocity):.3g} m/s: {cure} "
                "(the bins of velocity then grow as much)"
            )
    if target_is_too_slow(spec):
        warnings.append(
            f"the target is seen at {seen_mps(spec, target.velocity_mps):z.3g} m/s, less than the "
            f"{spec.geometry.bin_mps:.3g} m/s of one bin, so it is taken out with the static echoes: "
            "raise scene.target.velocity_mps, doppler.symbols or doppler.stride, or set doppler.remove_static to false "
            "(a map then takes longer, or static echoes stay in it)"
        )
    return warnings


def _masking(design: Design, echo: Echo, stretch: MaskedStretch) -> str:
    spec = design.spec
    farthest_bins = max(stretch.echo_m - stretch.from_m, stretch.to_m - stretch.echo_m) / spec.ofdm.bin_m
    cures = []
    if spec.doppler.has_map and not spec.doppler.remove_static and not echo.velocity_mps:
        cures.append("set doppler.remove_static to true (targets at rest are then lost)")
    if spec.cfar.variant != "os":
        needs_a_window = spec.radar.window == "none"
        with_a_window = (
            f" and radar.window to hann ({prices.of_a_window(spec.radar, 'hann')})" if needs_a_window else ""
        )
        cures.append(f"set cfar.variant to os ({prices.ORDERED_STATISTIC}){with_a_window}")
    is_by_sidelobes = round(farthest_bins) > design.cfar.reach + SHORTEST_STRETCH_BINS
    if spec.cfar.variant != "os" and not is_by_sidelobes:
        cures.append("narrow cfar.window (fewer cells need a higher threshold)")
    elif spec.cfar.variant == "os" or spec.radar.window != "none":
        cures.append(_lower_sidelobes("radar", spec.radar))
    if spec.cfar.variant == "os":
        cures.append("widen cfar.window (it costs area) or lower cfar.rank (it costs some sensitivity)")
    return f"{stretch.clause}: {', or '.join(cures)}"


def _ghosts(design: Design, scene: Scene, floor: float) -> str | None:
    """Sidelobes that stand out as targets of their own."""
    spec = design.spec
    power = echoes_on_map_w(spec, scene) + floor
    found = peaks(power, power[:, spec.geometry.searched_bins] > map_thresholds(design, power), spec)

    # Each of these is (peaks, echoes).
    bins_off = found.range_bins[:, None] - [echo.delay for echo in scene.echoes]
    mps_off = found.velocity_bins[:, None] * spec.geometry.bin_mps - [echo.velocity_mps for echo in scene.echoes]
    has_its_range = abs(bins_off) <= _GHOST_DISTANCE_BINS
    has_its_velocity = abs(seen_mps(spec, mps_off)) <= _GHOST_DISTANCE_BINS * spec.geometry.bin_mps

    is_ghost = ~(has_its_range & has_its_velocity).any(axis=1)
    if not is_ghost.any():
        return None
    is_along_velocities = has_its_range.any(axis=1)[is_ghost]
    cures = []
    if not is_along_velocities.all():
        cures.append(_lower_sidelobes("radar", spec.radar))
    if is_along_velocities.any():
        cures.append(_lower_sidelobes("doppler", spec.doppler))
    return (
        f"the sidelobes of strong echoes are detected, and give {np.count_nonzero(is_ghost)} false targets: "
        f"{', and '.join(cures)}"
    )


def _lower_sidelobes(name: str, section: RadarSpec | DopplerSpec) -> str:
    cure = f"raise {name}.sidelobe_db" if section.window == "chebyshev" else f"set {name}.window to chebyshev"
    return f"{cure} ({prices.of_a_window(section, 'chebyshev')})"


def _too_slow(design: Design) -> str | None:
    path = RangeDopplerCore(design)
    if path.why_no_rtl or not path.why_too_slow:
        return None
    return f"the core range_doppler needs a clock that is faster than the ADC, since {path.why_too_slow}"
