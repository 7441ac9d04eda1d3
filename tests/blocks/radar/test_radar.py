from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import binom
from support import LUTS, designed, long, slow

import refmodel
from refmodel.analysis.radar import sensing
from refmodel.analysis.radar.trials import Experiment, run_trials
from refmodel.golden import ofdm
from refmodel.golden.radar import detection, one_symbol
from refmodel.golden.radar.scene import Scene
from refmodel.readers.spec import load_spec, preset_names
from refmodel.spec.cfar import CfarSpec
from refmodel.spec.ofdm import OfdmSpec
from refmodel.spec.radar import RadarSpec
from refmodel.spec.scene import SceneSpec

FULL = OfdmSpec(subcarriers=256, fft_size=256)
QUICK = "constellation.family=qam ofdm.fft_size=128"


def test_the_radar_equation():
    scene = Scene.of(OfdmSpec(), SceneSpec(delays="fractional", self_interference_dbm=-60))
    clutter, leak = scene.clutter
    by_decibels = 40 + 25 + 25 + 20 * np.log10(0.0107069) + 10 * np.log10(500) - 32.9763 - 40 * np.log10(170)
    assert 10 * np.log10(clutter.power_w) + 30 == pytest.approx(by_decibels, abs=1e-3)
    assert clutter.delay == pytest.approx(1.134118e-6 * 122.88e6, rel=1e-5)
    assert (leak.power_w, leak.delay) == pytest.approx((1e-9, 0))
    assert 10 * np.log10(scene.noise_w) + 30 == pytest.approx(-173.975 + 10 * np.log10(95.04e6) + 7, abs=1e-3)


@pytest.mark.parametrize("delay", [5, 40])  # within the prefix, and later
def test_an_echo_is_the_delayed_stream(delay):
    carrier, rng = OfdmSpec(fft_size=64), np.random.default_rng(0)
    scene = replace(Scene.of(carrier, SceneSpec(clutter=()), delay * carrier.bin_m), noise_w=0)
    symbols = np.exp(2j * np.pi * rng.random((3, carrier.subcarriers)))
    ratio = scene.receive(symbols, rng) / np.roll(ofdm.modulate(carrier, symbols), delay)
    np.testing.assert_allclose(ratio, ratio[:, :1].repeat(80, axis=1), rtol=1e-6)


def test_a_late_echo_is_named():
    assert not sensing.late_echoes(designed(QUICK))
    (warning,) = sensing.late_echoes(designed(QUICK + " ofdm.prefix=9"))
    assert "170 m" in warning and "later than the cyclic prefix of 0.586 us" in warning


def test_textbook_values():
    assert detection.textbook_alpha(1e-3, 100) == pytest.approx(7.15193, abs=1e-5)
    assert detection.cfar_factors(FULL, RadarSpec(), CfarSpec())[0] == pytest.approx(0.0715193, abs=1e-7)
    spec = load_spec(preset="paper", settings=["scene.tx_power_dbm=100"])
    for range_m, kurtosis, expected in ((90, 1.6, 0.881), (160, 1.05, 0.900)):
        scene = Scene.of(spec.ofdm, spec.scene, range_m)
        sinr = detection.sinr(scene, kurtosis, np.ones(12672))
        assert detection.endless_pd(1e-3, sinr) == pytest.approx(expected, abs=1e-3)
        exact = detection.detection_probability(scene, spec.radar, spec.cfar, kurtosis)
        assert exact == pytest.approx(detection.finite_pd(1e-3, sinr, 100))


@pytest.mark.parametrize(("window", "cells", "guard"), [("none", 100, 2), ("hann", 100, 2), ("chebyshev", 16, 0)])
def test_the_factor_for_correlated_cells_against_eigenvalues(window, cells, guard):
    """The test is a quadratic form in Gaussians with one positive eigenvalue, so its probability has a closed form."""
    cfar, taper = CfarSpec(window=cells, guard=guard), one_symbol.window(RadarSpec(window=window), 792)
    factor = detection.cfar_factors(OfdmSpec(), RadarSpec(window=window), cfar)[0]
    rows = taper * np.exp(2j * np.pi * np.outer(detection.offsets(cfar), np.arange(792)) / 1024)
    values = np.sort(np.linalg.eigvals(np.diag([1] + [-factor] * cells) @ rows @ rows.conj().T).real)
    assert np.prod(1 / (1 - values[:-1] / values[-1])) == pytest.approx(1e-3, rel=0.03)


@pytest.mark.parametrize("edges", ["cyclic", "one_sided"])
@pytest.mark.parametrize("variant", ["ca", "go", "so"])
def test_cfar_against_a_plain_loop(variant, edges):
    design = designed(
        f"{QUICK} cfar.window=12 cfar.guard=1 cfar.variant={variant} cfar.edges={edges} radar.power_bits=48"
    )
    block, rng = design.cfar, np.random.default_rng(0)
    power = rng.integers(0, block.input_format.max, (2, 128)) >> rng.integers(0, 40, (2, 128))
    for factor in (0, 1, block.factor_format.max):
        detected, threshold = block(power, factor, factor)
        for frame, x in enumerate(power.tolist()):
            for i in range(128):
                lead, lag = (sum(x[(i + side * d) % 128] for d in range(2, 8)) for side in (1, -1))
                level = {"ca": lead + lag, "go": max(lead, lag), "so": min(lead, lag)}[variant] * (
                    factor or block.factors[0]
                )
                if edges == "one_sided" and not 7 <= i < 121:
                    level = (lead if i < 7 else lag) * (factor or block.edge_factors[0])
                assert threshold[frame, i] == min(level >> block.factor_format.frac, block.input_format.max)
                assert detected[frame, i] == (x[i] << block.factor_format.frac > level)
    assert not block(np.zeros(128, int)).detected.any()


@pytest.mark.parametrize("window", ["none", "hann", "chebyshev"])
def test_the_matched_filter_against_a_plain_sum(window):
    design, rng = designed(f"{QUICK} radar.window={window}"), np.random.default_rng(0)
    block, n = design.matched_filter, np.arange(99)
    tx = design.mapper(design.constellation.sample(rng, 99))
    rx = block.input_format.quantize(tx @ [1, 1j] / 4096 * np.exp(-2j * np.pi * n * 17 / 128))
    weights = one_symbol.window(design.spec.radar, 99) * (rx @ [1, 1j] / 2**15) * (tx @ [1, -1j] / 4096)
    expected = abs(np.exp(2j * np.pi * np.outer(np.arange(128), n) / 128) @ weights)
    found = np.sqrt(block.output_format.values(block(rx, tx)))
    assert found.argmax() == 17
    np.testing.assert_allclose(found, expected, atol=expected.max() * 1e-4)


# The preset drone is set to one false alarm in a million, which so few cells cannot tell.
CORRELATED = ["radar.window=hann", "radar.window=chebyshev cfar.variant=go", "cfar.variant=so cfar.edges=one_sided"]
OTHER_PRESETS = [name for name in preset_names() if name not in ("fr2-100mhz", "drone")]


@pytest.mark.parametrize("name", ["fr2-100mhz", *map(slow, CORRELATED), *map(long, OTHER_PRESETS)])
def test_false_alarms_on_noise_through_the_fixed_path(name):
    design = refmodel.load(LUTS / name) if name in preset_names() else designed(f"constellation.family=qam {name}")
    experiment = sensing.noise_experiment(design, 1 << 23)._replace(in_float=False)
    measured = sensing.false_alarms(experiment, run_trials(design, [experiment])[0].tallies["fixed"])
    assert measured.high - measured.low < 1e-4  # enough cells to tell
    assert measured.rate == pytest.approx(1e-3, rel=0.1)


@pytest.mark.slow
@pytest.mark.parametrize("kurtosis", [1, 1.2, 1.6])
def test_detection_agrees_with_the_finite_window_formula(kurtosis):
    design = designed(f"constellation.kurtosis={kurtosis} cfar.window=100 ofdm.subcarriers=1024 scene.tx_power_dbm=10")
    scene = Scene.of(design.spec.ofdm, design.spec.scene, 80)
    floor = sum(echo.power_w for echo in scene.echoes) * (design.constellation.kurtosis - 1) + scene.noise_w
    expected = (1 + 7.15193 / (100 * (1 + 1024 * scene.target.power_w / floor))) ** -100
    low, high = binom.interval(0.999, 4000, expected)
    assert 0.3 < expected < 0.99
    for tally in run_trials(design, [Experiment(scene, 4000, None)])[0].tallies.values():
        assert low <= tally.detections[scene.target.cell] <= high


@pytest.mark.parametrize("swerling", [0, 1])
def test_detection_with_a_window_and_a_fractional_delay(swerling):
    design = designed(f"radar.window=hann scene.delays=fractional scene.target.swerling={swerling}")
    scene = Scene.of(design.spec.ofdm, design.spec.scene, 80.5)
    expected = detection.detection_probability(
        scene, design.spec.radar, design.spec.cfar, design.constellation.kurtosis
    )
    low, high = binom.interval(0.999, 3000, expected)
    tally = run_trials(design, [Experiment(scene, 3000, None, in_float=False)])[0].tallies["fixed"]
    assert low <= tally.detections[scene.target.cell] <= high


def test_sinr_lost_on_the_papers_scene():
    design = refmodel.load(LUTS / "paper")
    measured = sensing.measured_sinr(design)
    assert abs(measured.sinr_loss_db) <= 0.05
    assert measured.sinr_float_db == pytest.approx(10 * np.log10(12672 * 0.1 / 500 * (170 / 120) ** 4 / 0.2), abs=1.5)


def test_a_narrow_fft_does_lose_sinr():
    assert sensing.measured_sinr(designed("fft.width=8 scene.clutter=[]")).sinr_loss_db > 0.5


def test_the_ccdm_cuts_a_notch():
    design = designed(
        "ccdm.length=64 ofdm.fft_size=4096 ofdm.subcarriers=4096 scene.tx_power_dbm=80 scene.target.rcs_m2=1e-9"
    )
    scene = Scene.of(design.spec.ofdm, design.spec.scene)
    power = run_trials(design, [Experiment(scene, 400, design.profiles[0], in_float=False)])[0].tallies["fixed"].power
    level_db = 10 * np.log10(power[scene.clutter[0].cell + np.array([1, 8, 64])] / power[2000:3000].mean())
    assert level_db == pytest.approx([-31, -13, 0], abs=0.9)


def test_a_required_detection_probability_sets_the_limit():
    settings = "cfar.window=100 ofdm.subcarriers=1024 scene.target.range_m=55 constellation.detection_probability="
    design = designed(settings + "0.93")
    scene = Scene.of(design.spec.ofdm, design.spec.scene)
    sinr = detection.sinr(scene, design.profiles[0].kurtosis_limit, np.ones(1024))
    assert detection.finite_pd(1e-3, sinr, 100) == pytest.approx(0.93, abs=1e-4)
    with pytest.raises(refmodel.InputError, match="even kurtosis 1"):
        designed(settings + "0.99999999")
