"""The radar's three filters, the limit on their noise gain, the moving scene, and the ordered statistic."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.stats import binom
from support import SMALL, design_for, designed

import refmodel
from refmodel.analysis.radar import sensing
from refmodel.analysis.radar.filter_choice import filter_results
from refmodel.analysis.radar.float_radar import design_figures
from refmodel.analysis.radar.scene_warnings import scene_warnings
from refmodel.analysis.radar.trials import Experiment, run_trials
from refmodel.constellation import gpas, qam
from refmodel.explore.sweep_store import training_key
from refmodel.fixed.kernels import plain_datapaths
from refmodel.golden import ofdm
from refmodel.golden.radar import detection, one_symbol
from refmodel.golden.radar.map_detection import target_probability
from refmodel.golden.radar.scene import Scene
from refmodel.golden.rates import gmi
from refmodel.readers.spec import load_spec
from refmodel.shaping import Goal, train
from refmodel.spec.cfar import CfarSpec
from refmodel.spec.ofdm import OfdmSpec
from refmodel.spec.radar import RadarSpec
from refmodel.spec.scene import SceneSpec, TargetSpec

QUICK = "constellation.family=qam ofdm.fft_size=128"
WEAK = "ofdm.fft_size=256 scene.tx_power_dbm=0 scene.target.range_m=40"
"""Noise and the floor of the echoes are about alike here, so all three filters differ."""


def noise_gain_db(constellation):
    sent = constellation.probabilities > 0
    shares, energies = constellation.probabilities[sent], abs(constellation.points[sent]) ** 2
    return 10 * np.log10(shares @ energies * (shares @ (1 / energies)))


def scene_of(design):
    return Scene.of(design.spec.ofdm, design.spec.scene)


# The weights


def test_the_matched_filters_reference_is_the_mapper(design):
    labels = np.arange(64)
    np.testing.assert_array_equal(design.reference(labels), design.mapper(labels))
    assert "reference_weights" not in [table.name for table in design.tables]


@pytest.mark.parametrize("name", ["reciprocal", "wiener"])
def test_the_weights_of_each_profile(name):
    design = designed(f"{SMALL} scene.tx_power_dbm=-10 radar.filter={name} profiles.kurtosis=[1.1,1.4]")
    scene = scene_of(design)
    offset = scene.noise_w / sum(echo.power_w for echo in scene.echoes) if name == "wiener" else 0
    fmt = design.reference.output_format
    for profile, sent in enumerate(design.constellations):
        expected = sent.points / (abs(sent.points) ** 2 + offset)
        expected *= sent.power / (sent.probabilities @ (sent.points * expected.conj()).real)
        got = fmt.complex_values(design.reference(sent.labels, profile))
        assert abs((got - expected)[sent.probabilities > 0].view(float)).max() <= 0.501 * fmt.lsb


def test_large_weights_move_the_binary_point():
    with pytest.warns(refmodel.DesignWarning, match="raises the noise by 6.2 dB"):
        spec = load_spec(
            settings=f"{SMALL} constellation.family=qam constellation.bits=10 radar.filter=reciprocal".split()
        )
        design = design_for(spec)
    assert str(design.matched_filter.symbol_format) == "s16/11"
    filtered = design.constellation.points * design.reference.values[0].conj()
    np.testing.assert_allclose(filtered, 1, atol=1e-3)


@pytest.mark.parametrize("innermost", [0, 0.004])
def test_a_point_at_or_near_the_origin(tmp_path, innermost):
    ring = np.exp(2j * np.pi * np.arange(7) / 7)
    np.save(tmp_path / "points.npy", np.array([innermost, *ring]))
    settings = [*SMALL.split(), f"constellation.file={tmp_path / 'points.npy'}", "constellation.labels=rows"]
    with pytest.raises(refmodel.InputError, match=r"label 0 lies at or near the origin.*wiener"):
        design_for(load_spec(settings=[*settings, "radar.filter=reciprocal"]))
    design = design_for(load_spec(settings=[*settings, "radar.filter=wiener"]))
    assert abs(design.reference.values).max() < 80
    assert [each.filter for each in filter_results(design)] == ["matched", "wiener"]


# The formulas against simulation


@pytest.mark.slow
@pytest.mark.parametrize(
    "settings",
    [
        *(f"{WEAK} radar.filter={name}" for name in ("matched", "reciprocal", "wiener")),
        "ofdm.fft_size=256 radar.filter=reciprocal",  # the clutter's sidelobes are what is left
        "ofdm.fft_size=256 radar.filter=reciprocal radar.window=chebyshev scene.tx_evm_db=-25",
        "ofdm.fft_size=256 radar.filter=wiener radar.window=hann "  # the clutter leaks between subcarriers
        "scene.clutter=[{range_m:170,rcs_m2:500,velocity_mps:60}]",
    ],
)
def test_the_predicted_sinr_is_the_measured_one(settings):
    keys = [key.replace(":", ": ") for key in f"{settings} scene.target.swerling=0".split()]
    design = design_for(load_spec(settings=keys))
    (own,) = (each for each in filter_results(design) if each.filter == design.spec.radar.filter)
    # The peak's mean over 4096 frames has a standard error below 0.05 dB, at an SINR of 6 dB or more.
    assert sensing.measured_sinr(design).sinr_fixed_db == pytest.approx(own.sinr_db, abs=0.2)


def test_wieners_filter_is_the_best_and_distortion_ends_the_gain(design):
    matched, reciprocal, wiener = filter_results(designed(WEAK))
    assert wiener.sinr_db > max(matched.sinr_db, reciprocal.sinr_db) + 0.1
    matched, reciprocal, _ = filter_results(design)
    assert reciprocal.sinr_db > matched.sinr_db + 20
    assert reciprocal.noise_gain_db == pytest.approx(noise_gain_db(design.constellation))
    assert reciprocal.sinr_with_evm_db < reciprocal.sinr_db - 1


@pytest.mark.parametrize(
    ("settings", "range_m"),
    [
        (f"{WEAK} radar.filter=reciprocal cfar.window=24", 45),
        (f"{WEAK} radar.filter=wiener cfar.window=24 cfar.variant=os", 45),
        ("ofdm.fft_size=256 radar.filter=reciprocal cfar.window=24", 78),  # among the clutter's sidelobes
        (
            "ofdm.fft_size=128 constellation.family=psk constellation.bits=3 cfar.window=100",
            30,
        ),  # with the clutter in its window
    ],
)
def test_the_predicted_detection_probability_is_the_counted_one(settings, range_m):
    design = designed(settings)
    scene = Scene.of(design.spec.ofdm, design.spec.scene, range_m)
    expected = target_probability(design.spec, scene, design_figures(design))
    assert 0.2 < expected < 0.95
    low, high = binom.interval(0.999, 2000, expected)
    for tally in run_trials(design, [Experiment(scene, 2000, None)])[0].tallies.values():
        assert low <= tally.detections[scene.target.cell] <= high


# Training


def test_a_limit_on_the_noise_gain_finds_the_best_two_rings():
    """With two rings there is one free number, so a plain root search gives the answer."""
    found = train(Goal("gpas", bits=4, amplitude_bits=1, kurtosis=None, snr_db=10, noise_gain_db=1))
    at_the_limit = [
        gpas(1, 3, [share, 1 - share])
        for ends in ((0, 0.5), (0.5, 1))
        for share in [brentq(lambda share: noise_gain_db(gpas(1, 3, [share, 1 - share])) - 1, *ends)]
    ]
    assert noise_gain_db(found) <= 1 + 1e-6
    assert gmi(found, 10) == pytest.approx(max(gmi(each, 10) for each in at_the_limit), abs=1e-4)


@pytest.mark.parametrize(
    "settings",
    [
        "constellation.kurtosis=1.1",
        "constellation.family=pas constellation.kurtosis=null",
        "constellation.family=geometric constellation.bits=3",
        pytest.param("constellation.trainer=autoencoder constellation.bits=4", marks=pytest.mark.long),
    ],
)
def test_both_limits_hold_as_transmitted(settings):
    design = designed(f"ofdm.fft_size=64 constellation.noise_gain_db=0.5 {settings}")
    assert noise_gain_db(design.constellation) <= 0.501
    assert design.constellation.kurtosis <= (design.spec.constellation.kurtosis or 2) + 1e-4
    assert design.constellation.kurtosis > 1.02  # it is no single ring


def test_a_constellation_that_is_not_trained_must_keep_the_limit():
    assert qam(4).noise_gain_db == pytest.approx(10 * np.log10(17 / 9))
    with pytest.raises(refmodel.InputError, match=r"noise gain of 2\.762 dB, above the limit of 2 dB"):
        designed(f"{QUICK} constellation.bits=4 constellation.noise_gain_db=2")


@pytest.mark.slow
@pytest.mark.parametrize("name", ["reciprocal", "wiener"])
def test_a_required_detection_probability_limits_what_the_filter_needs(name):
    settings = f"{WEAK} cfar.window=24 radar.window=hann radar.filter={name} constellation.detection_probability=0.82"
    design = designed(settings)
    assert design.profiles[0].kurtosis_limit is None
    assert 0.82 <= target_probability(design.spec, scene_of(design), design_figures(design)) < 0.825
    assert training_key(design.spec) != training_key(load_spec(settings=[*settings.split(), "scene.tx_power_dbm=1"]))
    with pytest.raises(refmodel.InputError, match="not both"):
        designed(f"{settings} constellation.noise_gain_db=1")


# The scene


def test_doppler_acts_on_the_samples():
    carrier, rng = OfdmSpec(fft_size=64), np.random.default_rng(0)
    receding = SceneSpec(clutter=(), target=TargetSpec(range_m=5 * carrier.bin_m, velocity_mps=70))
    scene = replace(Scene.of(carrier, receding), noise_w=0)
    sent = ofdm.modulate(carrier, np.exp(2j * np.pi * rng.random((4, carrier.subcarriers))))
    seconds = np.arange(sent.size).reshape(sent.shape) / carrier.sample_rate_hz
    expected = np.roll(sent, 5) * np.exp(-2j * np.pi * 2 * 70 * 28e9 / 299792458 * seconds)
    ratio = scene.dwell(sent, carrier.symbol_s, rng) / expected
    np.testing.assert_allclose(ratio, ratio[0, 0], rtol=1e-9)


def test_a_moving_echo_walks_in_range():
    carrier, rng = OfdmSpec(fft_size=64, subcarriers=64), np.random.default_rng(0)
    moving = SceneSpec(
        clutter=(), delays="fractional", carrier_ghz=0.01, target=TargetSpec(range_m=8 * carrier.bin_m, velocity_mps=50)
    )
    scene = replace(Scene.of(carrier, moving), noise_w=0)
    symbols = np.exp(2j * np.pi * rng.random((5, 64)))
    received = scene.dwell(ofdm.modulate(carrier, symbols), carrier.bin_m / 50, rng)  # a bin from frame to frame
    power = one_symbol.matched_filter(ofdm.demodulate(carrier, received), symbols, np.ones(64), 64)
    assert power.argmax(axis=1).tolist() == [6, 7, 8, 9, 10]


def test_every_echo_carries_the_same_distortion():
    carrier, rng = OfdmSpec(), np.random.default_rng(0)
    scene = replace(Scene.of(carrier, SceneSpec(tx_evm_db=-30)), noise_w=0)
    symbols = np.exp(2j * np.pi * rng.random((20, carrier.subcarriers)))
    with_it = ofdm.demodulate(carrier, scene.dwell(ofdm.modulate(carrier, symbols), carrier.symbol_s, rng)) / symbols
    error = with_it / with_it.mean(axis=0) - 1  # the mean is the channel, but for a twentieth of the error's power
    assert np.mean(abs(error) ** 2) == pytest.approx(1e-3 * 19 / 20, rel=4 / np.sqrt(error.size))


def test_the_trials_reflect_what_the_fixed_modulator_sends():
    """With a reciprocal filter and little noise, the modulator's rounding is the floor, in float too."""
    settings = "ofdm.fft_size=256 radar.filter=reciprocal radar.window=chebyshev radar.sidelobe_db=100"
    fine, coarse = (sensing.measured_sinr(designed(f"{settings} ofdm.sample_bits={bits}")) for bits in (16, 7))
    assert coarse.sinr_float_db < fine.sinr_float_db - 5


# The ordered statistic


def test_its_factor_for_independent_cells_is_rohlings():
    def false_alarms(factor):
        return np.prod([(100 - below) / (100 - below + factor) for below in range(75)])

    full = OfdmSpec(subcarriers=256, fft_size=256)
    assert false_alarms(detection.cfar_factors(full, RadarSpec(), CfarSpec(variant="os")).factor) == pytest.approx(
        1e-3, rel=0.02
    )


@pytest.mark.long
@pytest.mark.parametrize(
    "settings",
    [
        "radar.window=hann radar.filter=reciprocal",
        "radar.window=chebyshev cfar.window=16 cfar.guard=0 cfar.rank=8 cfar.edges=one_sided",
    ],
)
def test_its_false_alarms_on_correlated_cells(settings):
    design = designed(f"constellation.family=qam ofdm.fft_size=256 cfar.variant=os {settings}")
    experiment = sensing.noise_experiment(design, 1 << 22)._replace(in_float=False)
    measured = sensing.false_alarms(experiment, run_trials(design, [experiment])[0].tallies["fixed"])
    assert measured.high - measured.low < 1e-4  # enough cells to tell
    assert measured.rate == pytest.approx(1e-3, rel=0.1)


@pytest.mark.slow
@pytest.mark.parametrize(
    "detector", ["radar.filter=reciprocal radar.window=chebyshev cfar.variant=os", "radar.filter=matched"]
)
def test_each_profile_has_the_false_alarms_that_were_set(detector):
    """The first profile's weights differ much in magnitude, and the second's not at all."""
    design = designed(f"{SMALL} {detector} cfar.window=16 profiles.kurtosis=[2,1]")
    rng = np.random.default_rng(0)
    frames = 1 << 16  # about 4000 alarms in small clusters, so a standard error under 3%
    noise = np.rint(rng.normal(0, 2000, (frames, 80, 2))).astype(np.int64)
    for profile, sent in enumerate(design.constellations):
        labels = sent.sample(rng, (frames, design.spec.ofdm.subcarriers))
        power = design.radar.power(noise, design.reference(labels, profile))
        assert design.cfar(power, profile=profile).detected.mean() == pytest.approx(1e-3, rel=0.1)
        assert design.cfar(power, profile=1 - profile).detected.mean() != pytest.approx(1e-3, rel=0.1)


@pytest.mark.parametrize("variant", ["ca", "os"])
def test_each_frame_takes_the_factors_of_its_profile(variant):
    block = designed(f"{QUICK} cfar.variant={variant} cfar.window=12 cfar.edges=one_sided").cfar
    block = replace(block, factors=(100, 200, 300), edge_factors=(400, 500, 600))
    power = np.random.default_rng(0).integers(0, 1 << 30, (4, 128))
    profiles = [2, 0, 1, 2]
    expected = [
        block(frame, 100 + 100 * profile, 400 + 100 * profile).threshold
        for frame, profile in zip(power, profiles, strict=True)
    ]
    np.testing.assert_array_equal(block(power, profile=profiles).threshold, expected)
    np.testing.assert_array_equal(block.trace(power, profile=profiles)["threshold"], expected)
    with pytest.raises(refmodel.InputError, match="profile must be a whole number from 0 to 2"):
        block(power, profile=3)


@pytest.mark.parametrize(("edges", "rank"), [("cyclic", 9), ("one_sided", 5), ("one_sided", 12)])
def test_it_against_a_plain_loop(edges, rank):
    design = designed(f"{QUICK} cfar.variant=os cfar.window=12 cfar.guard=1 cfar.rank={rank} cfar.edges={edges}")
    block, rng = design.cfar, np.random.default_rng(0)
    power = rng.integers(0, block.input_format.max, 128) >> rng.integers(0, 40, 128)
    factors = [code * block.factor_format.lsb for code in (*block.factors, *block.edge_factors)]
    expected = []
    for cell in range(128):
        lead, lag = ([power[(cell + side * away) % 128] for away in range(2, 8)] for side in (1, -1))
        if edges == "one_sided" and not 7 <= cell < 121:
            expected.append(factors[1] * sorted(lead if cell < 7 else lag)[(rank + 1) // 2 - 1])
        else:
            expected.append(factors[0] * sorted(lead + lag)[rank - 1])
    np.testing.assert_allclose(one_symbol.thresholds(power, design.spec.cfar, *factors), expected)

    detected, threshold = block(power)
    np.testing.assert_allclose(threshold, np.minimum(expected, block.input_format.max), rtol=2**-8, atol=1)
    np.testing.assert_array_equal(detected, power > threshold)
    with plain_datapaths():
        np.testing.assert_array_equal(block(power).threshold, threshold)


def test_it_finds_a_target_inside_the_clutters_window():
    design = designed("cfar.window=100")
    clear = scene_of(design)
    assert target_probability(design.spec, clear, design_figures(design)) == pytest.approx(0.87, abs=0.01)
    ordered = designed("cfar.variant=os cfar.window=100")
    for cell in (95, 125, 150):
        masked = replace(clear, target=replace(clear.target, delay=cell))
        for radar_design, least, most in ((design, 0, 0.01), (ordered, 0.65, 1)):
            experiment = Experiment(masked, 1000, radar_design.profiles[0], in_float=False)
            found = run_trials(radar_design, [experiment])[0].tallies["fixed"].detections[cell]
            assert least <= found / 1000 <= most


def test_masking_is_named_with_its_cures():
    (warning,) = scene_warnings(designed("cfar.window=100"))
    assert "170 m masks weaker targets from 106 to 233 m" in warning and "cfar.variant to os" in warning
    assert not [each for each in scene_warnings(designed("cfar.variant=os radar.window=chebyshev")) if "masks" in each]
    assert scene_warnings(designed("scene.clutter=[]")) == []
    ghosts = scene_warnings(designed("cfar.variant=os radar.filter=reciprocal scene.delays=fractional"))
    assert any("false targets: set radar.window" in each for each in ghosts)
