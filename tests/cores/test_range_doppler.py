"""The range-Doppler map, its CFAR and its list: the models, the preset, the report, `run`, and the cores."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import binom
from support import LUTS, ROOT, SMALL, cli_here, designed, exported, long, quick_simulator

import refmodel
from refmodel.analysis.radar.filter_choice import filter_results
from refmodel.analysis.radar.float_radar import design_figures, float_map, float_weights
from refmodel.analysis.radar.map_figures import map_sinr, standard_range
from refmodel.analysis.radar.map_trials import MapExperiment, SeenMap, run_maps, score
from refmodel.analysis.radar.scene_warnings import scene_warnings
from refmodel.analysis.statistics import proportion, rms
from refmodel.build import build
from refmodel.cores.catalog import absences, core, select
from refmodel.eda import cosim
from refmodel.explore.optimize import optimize
from refmodel.explore.sweep import run_sweep
from refmodel.fixed.kernels import plain_datapaths
from refmodel.golden.radar.map_detection import target_probability
from refmodel.golden.radar.scene import Scene
from refmodel.readers.spec import load_spec
from refmodel.report.document import read_report
from refmodel.run.job import run_job
from refmodel.run.request import RunRequest
from refmodel.store.design import design_json

MAP = "ofdm.fft_size=256 ccdm.length=198 doppler.symbols=32 doppler.stride=3 radar.filter=reciprocal"
STORED = ROOT / "tests/stored/v4-map"


def echoes(design, targets, noise_power, rng, symbols=None):
    """ADC codes and labels, by the textbook alone. A target is (range in bins, velocity in bins, amplitude)."""
    carrier, count = design.spec.ofdm, design.spec.doppler.symbols
    size, subcarriers = carrier.fft_size, carrier.subcarriers
    labels = design.constellation.sample(rng, (symbols or count, subcarriers))
    frequency, symbol = np.arange(subcarriers) - subcarriers // 2, np.arange(len(labels))[:, None]
    channel = sum(
        amplitude * np.exp(2j * np.pi * (rng.random() - frequency * bins / size - symbol * velocity / count))
        for bins, velocity, amplitude in targets
    )
    noise = rng.standard_normal((*labels.shape, 2)) @ [1, 1j] * np.sqrt(noise_power / 2)
    spectrum = np.zeros((len(labels), size), complex)
    spectrum[:, frequency] = design.constellation.points[labels] * channel + noise
    body = np.fft.ifft(spectrum) * size / np.sqrt(subcarriers)
    return design.front_end.input_format.quantize(np.hstack([body[:, size - carrier.prefix :], body])), labels


def places(design, found):
    """(targets, 2), in bins."""
    return np.reshape(
        [(x.range_m / design.spec.ofdm.bin_m, x.velocity_mps / design.spec.geometry.bin_mps) for x in found], (-1, 2)
    )


def look(design, targets, noise_power, rng):
    samples, labels = echoes(design, targets, noise_power, rng)
    return design.range_doppler(samples, design.reference(labels))


# The model


def test_the_axes_of_a_map():
    design = designed(f"{MAP} doppler.first_bin=10 doppler.range_bins=40 radar.window=hann cfar.pfa=1e-7")
    assert design.spec.geometry.bin_mps == pytest.approx(299792458 / 28e9 / (2 * 32 * 3 * 320 / (256 * 120e3)))
    found = look(design, [(25, -7, 0.01), (3, 4, 0.01), (60, 4, 0.01)], 1e-5, np.random.default_rng(0))
    assert found.power.shape == found.detected.shape == (32, 40)
    row, column = np.unravel_index(found.power.argmax(), (32, 40))
    assert design.range_doppler.ranges_m[column] == pytest.approx(25 * design.spec.ofdm.bin_m)
    assert design.range_doppler.velocities_mps[row] == pytest.approx(-7 * design.spec.geometry.bin_mps)
    (target,) = found.detections
    assert target.power == found.power.max() and not found.overflowed
    with pytest.raises(refmodel.InputError, match="the 32 symbols of one map"):
        design.range_doppler(np.zeros((31, 320, 2), int), np.zeros((31, 198, 2), int))


def test_a_long_prefix_counts_in_the_time_between_symbols():
    spec = load_spec(settings=["ofdm.prefix=72", "ofdm.long_prefix=136", "doppler.symbols=8", "doppler.stride=56"])
    assert spec.map_symbol_s == pytest.approx(0.5e-3)


@pytest.mark.parametrize("window", ["none", "hann", "chebyshev"])
def test_range_and_velocity_to_a_fifth_of_a_bin_at_25_db(window):
    design, rng = designed(f"{MAP} radar.window={window} cfar.pfa=1e-7"), np.random.default_rng(0)
    errors, sinrs = [], []
    for _ in range(60):
        truth = (rng.uniform(5, 55), rng.choice([-1, 1]) * rng.uniform(3, 16))
        found = look(design, [(*truth, 0.01)], {"none": 9e-4, "hann": 6.5e-4, "chebyshev": 6.5e-4}[window], rng)
        (place,) = places(design, found.detections)
        errors.append((place - truth + 16) % 32 - 16)
        sinrs.append(found.power.max() / (np.median(found.power) / np.log(2)))
    assert 10 * np.log10(np.mean(sinrs)) == pytest.approx(24.5, abs=1)
    assert np.abs(errors).max() < 0.2


@pytest.mark.parametrize("variant", ["ca", "os"])
@pytest.mark.parametrize("velocity", [0.7, 1.5, -2.5, 4.5, 15.6])
def test_a_strong_target_beside_static_echoes_is_listed_once(variant, velocity):
    design = designed(f"{MAP} radar.window=chebyshev cfar.variant={variant} cfar.guard=3 cfar.pfa=1e-7")
    targets = [(0, 0, 0.15), (30.4, 0, 0.05), (22.3, velocity, 0.02)]  # the last is about 65 dB above the floor
    (place,) = places(design, look(design, targets, 3e-7, np.random.default_rng(0)).detections)
    assert place == pytest.approx([22.3, velocity], abs=0.1 if abs(velocity) > 2 else 0.5)


def test_static_echoes_stay_if_they_are_asked_to():
    design = designed(f"{MAP} radar.window=hann doppler.remove_static=false cfar.pfa=1e-7")
    found = look(design, [(0, 0, 0.01), (30.4, 0, 0.01)], 1e-4, np.random.default_rng(0))
    np.testing.assert_allclose(places(design, found.detections), [(0, 0), (30.4, 0)], atol=0.1)


def test_a_list_that_is_empty_and_one_that_overflows():
    design, rng = designed(f"{MAP} radar.window=hann cfar.pfa=1e-7 radar.max_targets=2"), np.random.default_rng(0)
    found = look(design, [(9, 0, 0.1)], 1e-4, rng)
    assert found.detections == [] and not found.overflowed
    found = look(design, [(50, 3, 0.02), (10, 9, 0.01), (30, -5, 0.01)], 1e-4, rng)
    assert found.overflowed and found.records.found == 3
    np.testing.assert_allclose(places(design, found.detections), [(10, 9), (30, -5)], atol=0.1)


def test_one_symbol_ends_in_a_list_too():
    design = designed("cfar.window=100")
    samples, labels = echoes(design, [(139, 0, 0.1)], 1e-6, np.random.default_rng(1))
    reference = design.reference(labels)
    found = design.range_doppler(samples, reference)
    np.testing.assert_array_equal(found.power, design.radar.power(samples, reference))
    np.testing.assert_array_equal(found.detected, design.radar(samples, reference).detected)
    assert found.detected[0, 130:150].sum() == 5
    (building,) = (each for each in found.detections if 160 < each.range_m < 180)
    assert (building.range_m, building.velocity_mps) == pytest.approx((139 * design.spec.ofdm.bin_m, 0), abs=0.1)

    loopback = design.range_doppler(design.modulator(reference), reference).detections
    assert loopback[0].range_m == 0 and loopback[-1].range_m < 1240  # no sidelobe at the far end


@pytest.mark.parametrize("settings", ["cfar.variant=so", "cfar.variant=os doppler.symbols=15 doppler.window=chebyshev"])
def test_the_fixed_chain_against_the_float_one_and_its_own_datapath(settings):
    design, rng = designed(f"{MAP} radar.window=hann {settings}"), np.random.default_rng(0)
    samples, labels = echoes(design, [(0, 0, 0.1), (20.3, 5.2, 0.01)], 1e-3, rng)
    found = design.range_doppler(samples, design.reference(labels))
    in_float = float_map(design, design.radar.input_format.complex_values(samples), float_weights(design)[0, labels])
    amplitude = np.sqrt(design.range_doppler.output_format.values(found.power))
    np.testing.assert_allclose(amplitude, np.sqrt(in_float.power[:, :64]), atol=0.02 * np.median(amplitude))
    np.testing.assert_allclose(places(design, found.detections).T, in_float.peaks[:2], atol=0.1)
    with plain_datapaths():
        np.testing.assert_array_equal(design.range_doppler(samples, design.reference(labels)).power, found.power)
    trace = design.range_doppler.trace(samples, design.reference(labels))
    np.testing.assert_array_equal(trace["target_list.record"], found.records.codes)


@pytest.mark.long
@pytest.mark.parametrize(
    "settings",
    [
        "cfar.variant=ca",
        "cfar.variant=go doppler.remove_static=false",
        "cfar.variant=so doppler.symbols=8 cfar.window=8",
        "cfar.variant=os cfar.rank=6 doppler.symbols=16",
    ],
)
def test_false_alarms_in_a_map(settings):
    design, rng = designed(f"{MAP} radar.window=hann cfar.pfa=1e-2 {settings}"), np.random.default_rng(0)
    is_listed = (design.range_doppler.velocities_mps != 0) | (not design.spec.doppler.remove_static)
    rates = [look(design, [(0, 0, 0)], 1e-2, rng).detected[is_listed].mean() for _ in range(400)]
    assert np.mean(rates) == pytest.approx(1e-2, abs=4 * np.std(rates) / np.sqrt(400))


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ("cfar.variant=os cfar.rank=1 cfar.pfa=1e-9", "out of reach.*: raise cfar.rank"),
        ("constellation.detection_probability=0.5", "taken out with the static echoes: raise scene.target.velocity"),
        (
            "constellation.detection_probability=0.5 scene.target.velocity_mps=172",
            r"seen at 0\.69 m/s, and so is taken",
        ),
        (
            "constellation.detection_probability=0.5 scene.target.velocity_mps=30 doppler.first_bin=20",
            "outside the map",
        ),
    ],
)
def test_a_map_that_cannot_be_made_names_the_cure(settings, words):
    with pytest.raises(refmodel.InputError, match=words):
        designed(f"{MAP} {settings}")


@pytest.mark.slow
def test_the_predicted_detection_probability_in_a_map():
    settings = "scene.tx_power_dbm=-12 scene.target.velocity_mps=33 cfar.pfa=1e-5 radar.window=hann cfar.variant=os"
    design = designed(f"{MAP} {settings}")
    scene = Scene.of(design.spec.ofdm, design.spec.scene)
    expected = target_probability(design.spec, scene, design_figures(design))
    assert 0.2 < expected < 0.9
    (results,) = run_maps(design, [MapExperiment(scene, 300)])
    low, high = binom.interval(0.999, 300, expected)
    for scores in results.scores.values():
        assert low <= sum(np.isfinite(each.errors[0, 0]) for each in scores) <= high


def test_a_target_outside_the_span_is_never_found():
    """It lies in range bin 12."""
    for first_bin, expected in ((12, 1), (13, 0)):
        design = designed(f"{MAP} radar.window=hann scene.target.velocity_mps=30 doppler.first_bin={first_bin}")
        scene = Scene.of(design.spec.ofdm, design.spec.scene)
        assert target_probability(design.spec, scene, design_figures(design)) == pytest.approx(expected, abs=0.01)


def test_the_filters_are_compared_for_a_target_that_the_map_shows():
    """The default target stands still. It gets a quarter of the 32 velocity bins."""
    at_rest = designed(f"{MAP} radar.window=hann")
    moving = designed(f"{MAP} radar.window=hann scene.target.velocity_mps={8 * at_rest.spec.geometry.bin_mps}")
    assert filter_results(at_rest) == filter_results(moving)
    assert all(each.sinr_db > 10 and each.detection_probability > 0.5 for each in filter_results(at_rest))


# The spec


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ("doppler.symbols=257", "256"),
        ("doppler.symbols=2", "4 or more"),
        ("doppler.symbols=13", "factor 13"),
        ("doppler.symbols=256 ofdm.fft_size=16384", "more than 262144 cells: set doppler.range_bins to 1024"),
        ("doppler.first_bin=1000 doppler.range_bins=30", "reach bin 1029"),
        ("doppler.symbols=8 cfar.doppler_window=8", "has room for 3"),
        ("doppler.symbols=8 cfar.window=130", "at most 128"),
        ("cfar.rank=5", "cfar.variant os"),
        ("cfar.variant=os cfar.rank=101", "more than the cfar.window"),
        ("radar.filter=zf", "reciprocal"),
    ],
)
def test_a_bad_key_is_named(settings, words):
    with pytest.raises(refmodel.InputError, match=words):
        load_spec(settings=settings.split())


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ("scene.target.velocity_mps=-100", "beyond the unambiguous velocity of 85.7 m/s, so it is seen at 71.3 m/s"),
        ("scene.target.velocity_mps=2", "taken out with the static echoes"),
        ("scene.target.velocity_mps=172", "seen at 0.69 m/s, less than the 5.35 m/s of one bin, so it is taken out"),
        ("doppler.range_bins=8", "outside the 0 to 37 m that are searched"),
        (
            "doppler.stride=1 doppler.range_bins=256",
            "faster than the ADC, since the map with its border has more cells",
        ),
        ("doppler.stride=64 doppler.range_bins=256 cfar.window=64", "more range bins than one symbol has samples"),
        ("doppler.remove_static=false", "set doppler.remove_static to true"),
    ],
)
def test_what_the_scene_is_warned_of(settings, words):
    assert any(words in each for each in scene_warnings(designed(f"{MAP} {settings}")))


@pytest.mark.parametrize("sidelobe_db", [45, 90])
def test_ghosts_along_the_velocities_are_warned_of_where_they_are_listed(sidelobe_db):
    design = designed(
        f"{MAP} radar.window=chebyshev radar.sidelobe_db=90 cfar.variant=os cfar.pfa=1e-6 cfar.doppler_window=8 "
        f"doppler.symbols=64 doppler.stride=8 doppler.window=chebyshev doppler.sidelobe_db={sidelobe_db} "
        "scene.target.velocity_mps=10.3 scene.target.swerling=0 scene.target.rcs_m2=100"
    )
    (results,) = run_maps(design, [MapExperiment(Scene.of(design.spec.ofdm, design.spec.scene), 1)])
    has_ghosts = results.scores["fixed"][0].false_targets > 0
    is_warned_of = any("false targets: raise doppler.sidelobe_db" in each for each in scene_warnings(design))
    assert has_ghosts == is_warned_of == (sidelobe_db == 45)


@pytest.mark.parametrize("velocity_bins", [0.1, 0.7, 1.5, -16.2])
def test_a_target_near_rest_or_at_the_wrap_is_no_ghost(velocity_bins):
    settings = f"{MAP} radar.window=chebyshev cfar.guard=3 scene.target.rcs_m2=10"
    design = designed(f"{settings} scene.target.velocity_mps={velocity_bins * designed(MAP).spec.geometry.bin_mps}")
    assert not any("false targets" in each for each in scene_warnings(design))


def test_a_map_of_another_size_than_a_power_of_two_has_no_core():
    (sentence,) = absences(
        designed(f"{MAP} radar.window=hann cfar.variant=os doppler.symbols=15 doppler.window=chebyshev")
    )
    assert "doppler, map_cfar, target_list, range_doppler: doppler.symbols 15 is not a power of two" in sentence


# The preset


def test_the_drones_are_listed_once_each_70_db_below_the_leakage():
    design = refmodel.load(LUTS / "drone")
    spec, scene = design.spec, Scene.of(design.spec.ofdm, design.spec.scene)
    assert (
        design.range_doppler.ranges_m[-1] > 300 and spec.geometry.unambiguous_mps > 50 and scene_warnings(design) == []
    )
    assert 10 * np.log10(scene.clutter[-1].power_w / scene.target.power_w) == pytest.approx(70, abs=0.2)
    for scores in run_maps(design, [MapExperiment(scene, 4)])[0].scores.values():
        errors = np.array([each.errors[:4] for each in scores])
        assert (abs(errors) < [0.4 * spec.ofdm.bin_m, 0.4 * spec.geometry.bin_mps]).all()
        assert sum(each.false_targets for each in scores) <= binom.ppf(0.999, 4 * 64 * 288, 1e-6)
    assert abs(map_sinr(design).sinr_loss_db) <= 0.1
    assert {"reference", "doppler", "map_cfar", "target_list", "range_doppler"} <= {x.name for x in select(design, [])}


# The report


def test_a_record_that_belongs_to_no_echo_is_false():
    """The target is at 300 m and 21 m/s, and a building at 90 m is taken out as static."""
    design = refmodel.load(LUTS / "drone")
    records = np.array([(303, 22), (300.5, 21), (289, 21), (90, 0), (150, 44)])
    scored = score(design, Scene.of(design.spec.ofdm, design.spec.scene), SeenMap(np.ones((64, 288)), records, False))
    assert scored.false_targets == 4
    assert scored.errors[0] == pytest.approx([0.5, 0]) and np.isnan(scored.errors[1:]).all()


def test_the_range_at_which_3gpps_figures_hold():
    found = [proportion(hits, 1000) for hits in (1000, 990, 910, 980)]
    reach = standard_range([100, 200, 300, 400], found, false=proportion(20, 1000))
    assert reach.low < reach.range_m == pytest.approx(250) and reach.high > 250 and not reach.is_the_last_tried
    assert standard_range([100, 200], found[:2], false=proportion(20, 1000)).is_the_last_tried
    assert standard_range([100, 200], found[:2], false=proportion(60, 1000)).range_m is None
    errors = np.random.default_rng(0).normal(0, 2, (400, 20))
    assert (
        binom.ppf(0.001, 400, 0.95)
        <= sum(x.low <= 2 <= x.high for x in map(rms, errors))
        <= binom.ppf(0.999, 400, 0.95)
    )


@pytest.mark.slow
def test_the_report_of_a_map(tmp_path):
    settings = (
        f"{SMALL} doppler.symbols=16 doppler.stride=8 scene.target.velocity_mps=14 radar.filter=wiener cfar.pfa=1e-5"
    )
    report = build(load_spec(settings=[*settings.split(), "radar.window=hann", "scene.tx_power_dbm=0"]), tmp_path)
    maps = report["range_doppler"]
    assert maps == json.loads((tmp_path / "report.json").read_text())["range_doppler"]
    assert np.shape(maps["map"]["fixed"]["power_db"]) == (16, 16)
    nearest, *_, farthest = maps["detection"]
    assert nearest["listed"]["fixed"]["low"] > farthest["listed"]["fixed"]["high"]
    assert read_report(tmp_path / "design.json").range_doppler.maps == maps["maps"]
    html = (tmp_path / "report.html").read_text()
    assert "listed targets circled" in html and "look better here than any real transmitter allows" in html


@pytest.mark.long
def test_optimize_and_sweep_know_the_keys(tmp_path):
    settings = f"{SMALL} constellation.family=psk constellation.bits=2 doppler.symbols=8 scene.tx_evm_db=-30"
    spec = load_spec(settings=settings.split())
    optimum = optimize(spec, max_gmi_loss=0.05, max_sinr_loss_db=0.1)
    assert optimum.meets_budgets and optimum.choice["doppler.width"] < 22
    assert abs(map_sinr(optimum.design).sinr_loss_db) <= 0.1

    axes = {"doppler.symbols": ["8", "32"], "scene.target.velocity_mps": ["0", "100"]}
    weak = load_spec(settings=[*settings.split(), "scene.tx_power_dbm=-10"])
    at_rest, short, _, long = (row.figures.detection_probability for row in run_sweep(weak, axes, tmp_path))
    assert at_rest < 0.01 < short < long


# `refmodel run`


@pytest.fixture
def recording(tmp_path, monkeypatch):
    """Two maps and a bit of the stored design, whose stride is 2. Only the symbols that are used have the target."""
    monkeypatch.chdir(tmp_path)
    design, rng = refmodel.load(STORED), np.random.default_rng(0)
    samples, labels = echoes(design, [(3, -5, 0.05)], 1e-4, rng, symbols=70)
    samples[::2], labels[::2] = echoes(design, [(0, 0, 0.1), (6.3, 4.4, 0.02)], 1e-4, rng, symbols=35)
    np.save("adc.npy", samples)
    np.save("labels.npy", labels)
    np.save("weights.npy", design.reference(labels))
    np.save("points.npy", design.mapper(labels))
    np.save("used.npy", samples[:32:2])
    np.save("used_labels.npy", labels[:32:2])
    return design


def run(source="adc.npy", **options):
    given = {name: Path(value) if isinstance(value, str) else value for name, value in options.items()}
    outcome = run_job(RunRequest("range_doppler", STORED, Path(source), **given))
    return "\n".join(outcome.lines)


def test_a_recording_becomes_a_table_and_a_picture(recording):
    said = cli_here("run", "range-doppler", STORED, "adc.npy", "--labels", "labels.npy", "-o", "targets.csv")
    assert "70 OFDM symbols in" in said and "in 2 maps" in said and "the last 6 OFDM symbols" in said
    with open("targets.csv") as file:
        rows = list(csv.DictReader(file))
    for number in "01":
        row = max((row for row in rows if row["map"] == number), key=lambda row: int(row["power"]))
        assert float(row["range_m"]) / recording.spec.ofdm.bin_m == pytest.approx(6.3, abs=0.1)
        assert float(row["velocity_mps"]) / recording.spec.geometry.bin_mps == pytest.approx(4.4, abs=0.1)
    assert Path("targets.png").read_bytes().startswith(b"\x89PNG")

    assert "matched one" not in run(symbols="weights.npy", output="same.csv")
    assert Path("same.csv").read_text() == Path("targets.csv").read_text()
    assert "the filter was the matched one" in run(symbols="points.npy", output="list.npy")
    run("used.npy", labels="used_labels.npy", stride=1, output="first.csv")
    assert Path("targets.csv").read_text().startswith(Path("first.csv").read_text())
    run(labels="labels.npy", output="list.hex")
    assert "matches" in run(labels="labels.npy", expect="list.hex")


def test_a_recording_with_a_long_prefix_whole_and_thinned(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    design = designed(f"{SMALL} doppler.symbols=8 doppler.stride=2 ofdm.long_prefix=19 ofdm.long_prefix_period=3")
    Path("design.json").write_text(design_json(design))
    samples, labels = echoes(design, [(6, 1.1, 0.1)], 1e-4, np.random.default_rng(0), symbols=15)
    files = {
        "whole": (design.front_end.long_prefix.added(samples, 0), labels, None),
        "thin": (samples[::2], labels[::2], 1),
    }
    expected = design.range_doppler(samples[::2], design.reference(labels[::2])).records.codes
    for name, (stream, sent, stride) in files.items():
        np.save("adc.npy", stream)
        np.save("labels.npy", sent)
        options = {"labels": Path("labels.npy"), "stride": stride, "output": Path(f"{name}.npy")}
        run_job(RunRequest("range_doppler", Path("design.json"), Path("adc.npy"), **options))
        assert len(expected) and np.load(f"{name}.npy")["range"][:-1].tolist() == expected[:, 0].tolist()


def test_a_recording_that_the_adc_clipped_is_named(recording):
    assert "clipped" not in run(labels="labels.npy", output="list.npy")
    samples = np.load("adc.npy")
    samples[3, :5, 0] = 32767
    samples[60, :2, 1] = -32768
    samples.astype("<i2").tofile("adc.cs16")
    said = run("adc.cs16", labels="labels.npy", output="list.npy")
    assert f"adc.cs16: 7 of {samples.size:,} codes lie at the full scale of s16/15" in said


def test_a_recording_at_another_carrier_is_named(recording):
    np.load("adc.npy").astype("<i2").tofile("adc.sigmf-data")
    meta = {"global": {"core:datatype": "ci16_le"}, "captures": [{"core:sample_start": 0, "core:frequency": 3.5e9}]}
    Path("adc.sigmf-meta").write_text(json.dumps(meta))
    with pytest.warns(refmodel.DesignWarning, match=r"3\.5 GHz.*true velocities are 8 times"):
        run("adc.sigmf-meta", labels="labels.npy", output="list.npy")


def test_what_run_refuses(recording):
    Path("mine.png").write_text("mine")
    for options, words in [
        ({"source": "used.npy", "labels": "used_labels.npy"}, r"holds 16 OFDM symbols.*needs 31.*--stride 1"),
        ({}, "pass --labels"),
        ({"labels": "labels.npy", "stride": 3}, "hold for one symbol in 2"),
        ({"labels": "labels.npy", "symbols": "weights.npy"}, "only one of"),
        ({"inputs": ["labels=labels.npy", "symbols=weights.npy"]}, "their labels, and not both"),
        ({"labels": "labels.npy", "picture": "map.jpg"}, r"ends in \.png"),
        ({"labels": "labels.npy", "picture": "mine.png"}, "--force"),
    ]:
        with pytest.raises(refmodel.InputError, match=words):
            run(output="out.csv", **options)
    with pytest.raises(refmodel.InputError, match="with --picture"):
        run(labels="labels.npy", output="map.png")
    assert Path("mine.png").read_text() == "mine" and not Path("out.csv").exists()
    with pytest.raises(refmodel.InputError, match="--picture does not apply"):
        run_job(RunRequest("mapper", STORED, Path("labels.npy"), picture=Path("a.png")))
    with pytest.raises(refmodel.InputError, match=r"set doppler\.symbols"):
        run_job(RunRequest("doppler", LUTS / "fr2-100mhz", Path("adc.npy"), output=Path("a.npy")))


# The cores


def test_a_list_closes_with_its_count_and_its_flags():
    design = refmodel.load(STORED)
    block = core(design, "target_list")
    hard = block.own_corners(np.random.default_rng(0))
    *_, full, too_many = block.respond(hard)["m_axis"].frames()
    assert full.user.tolist() == [0b100] * 4 + [0] and full.data[-1].tolist() == [0, 0, 4]
    assert too_many.user.tolist() == [0b100] * 4 + [0b1000] and too_many.data[-1].tolist() == [0, 0, 5]


def test_a_path_whose_maps_are_too_long_for_a_testbench_is_left_out_or_refused(tmp_path):
    design = designed(f"{SMALL} doppler.symbols=256 doppler.stride=1024 doppler.range_bins=4 cfar.window=4")
    folder = exported(tmp_path, design)
    unasked = {job.core for job in cosim.plan(folder, design)}
    assert {"doppler", "map_cfar", "target_list"} <= unasked and "range_doppler" not in unasked

    samples = (511 * 1024 + 1) * (64 + design.spec.ofdm.prefix)
    (sentence,) = cosim.left_out(design)
    assert f"range_doppler, as its 2 maps span {samples:,} samples" in sentence
    with pytest.raises(refmodel.InputError, match=r"range_doppler cannot be simulated.*lower doppler\.stride"):
        cosim.plan(folder, design, ["range_doppler"])


TINY = f"{SMALL} doppler.symbols=4 doppler.range_bins=6 cfar.window=4 cfar.guard=1 radar.max_targets=2"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("settings", "blocks"),
    [
        (f"{TINY} cfar.variant=os radar.filter=reciprocal doppler.stride=2", "reference map_cfar target_list"),
        (f"{TINY} cfar.variant=os radar.filter=reciprocal doppler.stride=2", "doppler range_doppler"),
        long(
            f"{TINY} doppler.symbols=8 cfar.variant=go doppler.remove_static=false "
            "ofdm.long_prefix=19 ofdm.long_prefix_period=3",
            "doppler map_cfar target_list range_doppler",
        ),
        (f"{SMALL} cfar.variant=os cfar.rank=16 cfar.edges=one_sided", "cfar target_list range_doppler"),
    ],
)
def test_the_cores(tmp_path, settings, blocks):
    design = designed(settings)
    for verdict in cosim.run(cosim.plan(exported(tmp_path, design), design, blocks.split(), quick_simulator())):
        assert verdict.tests >= 2 and not verdict.failures, verdict
