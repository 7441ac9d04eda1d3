"""Print those tables of docs/blocks/radar.md and docs/blocks/cfar.md that the preset's report does not hold."""

from dataclasses import replace

import numpy as np

from refmodel import load_spec
from refmodel.analysis.radar import sensing
from refmodel.analysis.radar.filter_choice import predicted_sinr_db
from refmodel.analysis.radar.map_trials import MapExperiment, run_maps
from refmodel.analysis.radar.trials import Experiment, run_trials
from refmodel.build import make_design
from refmodel.design import Design
from refmodel.golden.radar.scene import Scene, echo_of
from refmodel.spec.radar import FILTERS

BINS_FROM_THE_BUILDING = (4, 7, 10, 13, 14, 16, 20, 40, 80)
DETECTORS = ("cfar.window=100", "", "cfar.variant=os radar.window=hann")
CORRELATED = (
    "radar.window=none",
    "radar.window=hann",
    "radar.window=hann radar.filter=reciprocal constellation.family=qam",
    "radar.window=chebyshev cfar.window=16 cfar.guard=0",
)
FRAMES = 4000
PLACES = 400
SINR_DB = 25


def designed(settings: str) -> Design:
    """The default design with these settings."""
    return make_design(load_spec(settings=settings.split()))


def row(*cells: object) -> None:
    """One line of a table."""
    print("|", " | ".join(map(str, cells)), "|")


def filters() -> None:
    """The target over the far floor: measured on the fixed path, and by the formula."""
    chebyshev = "radar.window=chebyshev radar.sidelobe_db=90"
    for name in FILTERS:
        cells = []
        for settings in ("", chebyshev, f"{chebyshev} scene.tx_evm_db=-35"):
            design = designed(f"radar.filter={name} scene.target.swerling=0 {settings}")
            predicted = predicted_sinr_db(design, Scene.of(design.spec.ofdm, design.spec.scene), name)
            cells.append(f"{sensing.measured_sinr(design).sinr_fixed_db:.1f} ({predicted:.1f})")
        row(f"`{name}`", *cells)


def masking() -> None:
    """The default target's echo, held steady and moved behind the building."""
    row("settings", *BINS_FROM_THE_BUILDING)
    for settings in DETECTORS:
        design = designed(f"scene.target.swerling=0 {settings}")
        scene = Scene.of(design.spec.ofdm, design.spec.scene)
        cells = [scene.clutter[0].cell + bins for bins in BINS_FROM_THE_BUILDING]
        moved = [replace(scene, target=replace(scene.target, delay=cell)) for cell in cells]
        sums = run_trials(design, [Experiment(each, FRAMES, design.profiles[0], in_float=False) for each in moved])
        found = [each.tallies["fixed"].detections[cell] / FRAMES for each, cell in zip(sums, cells, strict=True)]
        row(settings, *(f"{share:.2f}" for share in found))


def false_alarms() -> None:
    """Of the ordered statistic, in thousandths."""
    for settings in CORRELATED:
        design = designed(f"cfar.variant=os {settings}")
        experiment = sensing.noise_experiment(design, 1 << 24)._replace(in_float=False)
        rate = sensing.false_alarms(experiment, run_trials(design, [experiment])[0].tallies["fixed"])
        row(settings, "{1:.3f} ({0:.3f} to {2:.3f})".format(*(1e3 * each for each in rate.interval)))


def interpolation() -> None:
    """The errors of a record in bins, for a steady target anywhere in its cell."""
    rng = np.random.default_rng(0)
    base = (
        "ofdm.fft_size=256 doppler.symbols=32 doppler.stride=3 scene.delays=fractional scene.clutter=[] cfar.pfa=1e-6"
    )
    for windows in ("none none", "none hann", "hann hann", "chebyshev chebyshev"):
        by_range, by_velocity = windows.split()
        design = designed(f"{base} radar.filter=reciprocal radar.window={by_range} doppler.window={by_velocity}")
        spec = design.spec
        experiments = []
        for _ in range(PLACES):
            velocity_mps = rng.uniform(4, 15) * spec.geometry.bin_mps
            target = spec.scene.target.model_copy(update={"velocity_mps": velocity_mps, "swerling": 0})
            echo = echo_of(spec.ofdm, spec.scene, target, rng.uniform(10, 50) * spec.ofdm.bin_m)
            scene = replace(Scene.of(spec.ofdm, spec.scene), target=replace(echo, power_w=1e-15))
            raise_db = SINR_DB - predicted_sinr_db(design, scene, spec.radar.filter)
            scene = replace(scene, target=replace(echo, power_w=1e-15 * 10 ** (raise_db / 10)))
            experiments.append(MapExperiment(scene, 1))
        errors = np.array([each.scores["fixed"][0].errors[0] for each in run_maps(design, experiments)])
        in_bins = abs(errors) / [spec.ofdm.bin_m, spec.geometry.bin_mps]
        figures = [f"{np.sqrt(np.mean(axis**2)):.3f}, {axis.max():.2f}" for axis in in_bins.T]
        row(f"`{by_range}`", f"`{by_velocity}`", *figures)


if __name__ == "__main__":
    for table in (filters, masking, false_alarms, interpolation):
        print(f"\n{table.__doc__}")
        table()
