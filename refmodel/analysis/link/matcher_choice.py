"""A design's table matcher beside the CCDM that the same constellation would get. Both send the first profile."""

import numpy as np

from refmodel.analysis.link.budget import budget
from refmodel.analysis.measurement import Measurement
from refmodel.analysis.radar.trials import Experiment, draw_labels, run_trials
from refmodel.analysis.seeds import SeedPurpose, generator
from refmodel.analysis.statistics import Proportion, proportion
from refmodel.blocks.link.matcher.matching import axis_suffixes, matcher_hardware
from refmodel.blocks.link.matcher.profile import matcher_roms
from refmodel.blocks.link.matcher.table.model import TableMatcher
from refmodel.design import Design
from refmodel.errors import InputError
from refmodel.golden.radar.coverage import scene_in_coverage
from refmodel.golden.radar.filters import filter_figures
from refmodel.golden.radar.map_detection import target_probability
from refmodel.golden.radar.scene import Scene
from refmodel.quantize.design import quantize
from refmodel.readers.spec import load_spec
from refmodel.stream.resources import Resources

_SPREAD_SAMPLES = 1 << 21
_DETECTION_SAMPLES = 1 << 21
_FEWEST_FRAMES = 200


class MatcherArea(Measurement):
    """Of the matchers and the dematchers together. All but the ROMs' bits are estimates for an ECP5."""

    lut: int
    ff: int
    dsp: int
    bram: int
    rom_bits: int


class MatcherFigures(Measurement):
    """What one kind of matcher gives."""

    kind: str
    n: int
    net_rate: float
    matcher_latency: int | None
    dematcher_latency: int | None
    """In clocks, for a lone block."""
    area: MatcherArea | None
    """These three are None where the alphabet is too large for the cores."""
    kurtosis: float
    """Of the mean distribution."""
    kurtosis_spread: float
    """The standard deviation of the kurtosis of one OFDM symbol."""
    detection_probability: float
    """Of the scene's target, by the formula for the mean distribution."""
    detections: Proportion | None = None
    """The same, counted on the fixed path with this matcher's symbols. A radar with a map has none."""


def matcher_comparison(design: Design, net_rate: float) -> list[MatcherFigures]:
    """The design, whose net rate is given, and then the CCDM if there is one. Empty without a table matcher."""
    if not isinstance(design.matcher, TableMatcher):
        return []
    own = _figures(design, net_rate)
    try:
        baseline = _with_a_ccdm(design)
    except InputError:  # no composition keeps the limits
        return [own]
    return [own, _figures(baseline, budget(baseline).net_rate)]


def _with_a_ccdm(design: Design) -> Design:
    default = load_spec()
    spec = design.spec.model_copy(update={"matcher": default.matcher, "node": default.node})
    trained = [profile.trained for profile in design.profiles]
    limits = [profile.kurtosis_limit for profile in design.profiles]
    return quantize(spec, trained, limits)


def _figures(design: Design, net_rate: float) -> MatcherFigures:
    spec = design.spec
    hardware = [
        matcher_hardware(design.spec, design.profiles, axis)
        for axis in range(len(axis_suffixes(design.spec, design.profiles)))
    ]
    cores = sum((each.matching.area + each.dematching.area for each in hardware), Resources())
    scene = scene_in_coverage(spec)
    filtered = filter_figures(design.constellation, spec.radar.filter, scene)
    return MatcherFigures(
        kind=spec.matcher.kind,
        n=design.matchers[0].n,
        net_rate=net_rate,
        matcher_latency=max((each.matching.latency for each in hardware), default=None),
        dematcher_latency=max((each.dematching.latency for each in hardware), default=None),
        area=_area(design, cores) if hardware else None,
        kurtosis=design.constellation.kurtosis,
        kurtosis_spread=kurtosis_spread(design),
        detection_probability=target_probability(spec, scene, filtered),
        detections=None if spec.doppler.has_map else _detections(design, scene),
    )


def _area(design: Design, cores: Resources) -> MatcherArea:
    roms = {
        rom.name: rom.bits for axis in range(len(design.core_matchers)) for rom in matcher_roms(design.profiles, axis)
    }
    return MatcherArea(
        lut=round(cores.lut),
        ff=round(cores.ff),
        dsp=round(cores.dsp),
        bram=round(cores.bram),
        rom_bits=sum(roms.values()),
    )


def kurtosis_spread(design: Design) -> float:
    """The standard deviation over OFDM symbols of E|x|^4 / (E|x|^2)^2, where each mean is over the subcarriers."""
    frames = max(_SPREAD_SAMPLES // design.spec.grid.used, _FEWEST_FRAMES)
    labels = draw_labels(design, design.profiles[0], generator(design, SeedPurpose.KURTOSIS_SPREAD), frames)
    energy = (np.abs(design.constellation.points) ** 2)[labels]
    power = energy.mean(axis=1)
    has_power = power > 0
    return float(np.std((energy[has_power] ** 2).mean(axis=1) / power[has_power] ** 2))


def _detections(design: Design, scene: Scene) -> Proportion:
    frames = max(_DETECTION_SAMPLES // design.fft.size, _FEWEST_FRAMES)
    (sums,) = run_trials(design, [Experiment(scene, frames, design.profiles[0], in_float=False)])
    return proportion(sums.tallies["fixed"].detections[scene.target.cell], frames)
