"""Default settings and presets give right results, on any processor, and warn of nothing."""

import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from support import LUTS, designed

import refmodel
from refmodel.analysis.design_warnings import design_warnings
from refmodel.analysis.radar.masking import masked_stretches
from refmodel.analysis.radar.trials import Experiment, run_trials
from refmodel.golden.channel import complex_noise
from refmodel.golden.radar import one_symbol
from refmodel.golden.radar.detection import design_factors
from refmodel.golden.radar.scene import Echo, Scene
from refmodel.quantize.cfar_factors import factor_codes
from refmodel.quantize.design import with_ofdm
from refmodel.readers.spec import preset_names, with_settings
from refmodel.spec.unused_keys import unused_keys
from refmodel.store.spec import spec_text

FOR_USE = ["fading", "low-latency", "node", "profiles", "fr2-400mhz"]


def found_beside_the_building(design, bins_off, frames=200):
    """The share of symbols in which a steady target 19 dB below the building is detected."""
    scene = Scene.of(design.spec.ofdm, design.spec.scene)
    (building,) = scene.clutter
    target = Echo(building.power_w / 10**1.9, building.delay + bins_off, swerling=0)
    experiment = Experiment(replace(scene, target=target), frames, design.profiles[0], in_float=False)
    return run_trials(design, [experiment])[0].tallies["fixed"].detections[target.cell] / frames


def without_what_was_found(of_a_design, spec):
    """A design with modes keeps the SNR and the label that each data rate has led to."""
    if not spec.profiles.modes:
        return of_a_design
    for kept, given in zip(of_a_design.profiles.modes, spec.profiles.modes, strict=True):
        assert given.model_dump().items() <= kept.model_dump().items()
    return of_a_design.model_copy(update={"profiles": spec.profiles, "constellation": spec.constellation})


@pytest.mark.parametrize("preset", preset_names())
def test_no_preset_warns_of_its_own_settings(preset):
    spec = refmodel.load_spec(preset=preset)
    design = refmodel.load(LUTS / preset)
    assert without_what_was_found(design.spec, spec) == spec
    assert design_warnings(design) + unused_keys(spec) == []


@pytest.mark.parametrize(
    ("range_m", "least"), [(110, 0.95), (140, 0.9), (153, 0.7), (187, 0.7), (200, 0.9), (220, 0.95)]
)
def test_the_default_radar_finds_a_weak_target_near_the_building(design, range_m, least):
    """Each bound lies 3 standard errors or more below the rate that the formula gives."""
    assert (design.spec.radar.filter, design.spec.cfar.variant) == ("matched", "ca")
    assert found_beside_the_building(design, round((range_m - 170) / design.spec.ofdm.bin_m)) >= least


@pytest.mark.parametrize("settings", ["", "ofdm.fft_size=2048", "ofdm.fft_size=4096", "radar.window=hann"])
def test_the_default_window_masks_at_most_30_m(design, settings):
    spec = refmodel.load_spec(settings=settings.split())
    ((_, stretch),) = masked_stretches(with_ofdm(spec, design.profiles, design.mapper, design.demapper))
    assert stretch.from_m < 170 < stretch.to_m
    assert 20 < stretch.to_m - stretch.from_m <= 30


@pytest.mark.parametrize("settings", ["constellation.kurtosis=1.05", "constellation.family=psk constellation.bits=2"])
def test_a_lower_floor_masks_no_more(settings):
    design = designed(settings)
    ((_, stretch),) = masked_stretches(design)
    assert stretch.to_m - stretch.from_m <= 30
    assert found_beside_the_building(design, 14) > 0.8 > found_beside_the_building(design, 7)


@pytest.mark.parametrize("preset", FOR_USE)
def test_a_preset_for_use_masks_nothing_beyond_6_bins(preset):
    design = refmodel.load(LUTS / preset)
    assert masked_stretches(design) == []
    assert min(found_beside_the_building(design, bins_off, 50) for bins_off in (-7, 7, 12)) >= 0.85


@pytest.mark.parametrize(
    ("settings", "cells"),
    [
        ("", 8),
        ("cfar.pfa=1e-6", 16),
        ("ofdm.fft_size=16384", 100),
        ("cfar.variant=os", 32),
        ("doppler.symbols=16", 24),
        ("ofdm.fft_size=64 cfar.variant=os cfar.guard=20", 16),
        ("cfar.window=100", 100),
    ],
)
def test_the_window_follows_the_other_keys_unless_it_is_given(settings, cells, tmp_path):
    (tmp_path / "init.yaml").write_text(spec_text(refmodel.load_spec()))
    printed = refmodel.load_spec(tmp_path / "init.yaml")
    spec = refmodel.load_spec(settings=settings.split())
    assert spec.cfar.window == cells
    assert with_settings(printed, [*settings.split(), f"ofdm.subcarriers={spec.ofdm.subcarriers}"]).cfar.window == cells


@pytest.mark.parametrize("subcarriers", [1024, 792, 256, 128])
@pytest.mark.parametrize("detector", ["", "cfar.guard=0", "radar.window=hann", "cfar.variant=os radar.window=hann"])
def test_a_strong_echo_between_two_bins_does_not_mask_itself(subcarriers, detector):
    spec = refmodel.load_spec(settings=[f"ofdm.subcarriers={subcarriers}", *detector.split()])
    taper = one_symbol.window(spec.radar, subcarriers)
    power = abs(np.fft.ifft(taper * np.exp(-2j * np.pi * np.arange(subcarriers) * 100.5 / 1024), 1024)) ** 2
    assert power[100] > one_symbol.thresholds(power, spec.cfar, *design_factors(spec, None))[100]


@pytest.mark.parametrize("pfa", [1e-2, 1e-3, 1e-4, 1e-6])
def test_the_factor_for_another_rate_is_for_the_window_that_was_built(pfa):
    """A spec with a lower rate would get more cells. On all subcarriers they are independent, with a closed form."""
    design = designed("constellation.family=psk constellation.bits=2 ofdm.subcarriers=1024")
    assert design.cfar.window == 8
    code, _ = factor_codes(design, pfa)
    assert code * design.cfar.factor_format.lsb == pytest.approx(pfa ** (-1 / 8) - 1, rel=0.01)


def test_the_factor_for_another_rate_gives_that_rate():
    """On the default carrier, whose guard bands correlate the cells."""
    design = designed("constellation.family=qam constellation.bits=4")
    pfa = 1e-4
    rng = np.random.default_rng(0)
    frames = 4000
    noise = complex_noise(rng, (frames, 792))
    symbols = rng.choice(design.constellation.points, noise.shape, p=design.constellation.probabilities)
    power = np.abs(np.fft.ifft(noise * symbols.conj(), 1024)) ** 2
    codes = np.round(1e6 * power / power.mean()).astype(np.int64)

    alarms = design.cfar(codes, *factor_codes(design, pfa)).detected.sum()
    expected = pfa * codes.size
    variance = 2 * expected  # twice Poisson's, since neighbouring cells can fire together
    assert abs(alarms - expected) < 4 * np.sqrt(variance)


def test_the_paper_keeps_its_radar():
    spec = refmodel.load_spec(preset="paper")
    assert (spec.radar.filter, spec.radar.window, spec.cfar.variant, spec.cfar.window) == ("matched", "none", "ca", 100)


def printed_on_two_processors(code):
    """OpenBLAS and torch each take the routines of an older processor when they are told to."""
    older = {"OPENBLAS_CORETYPE": "Nehalem", "ATEN_CPU_CAPABILITY": "default", "MKL_CBWR": "COMPATIBLE"}
    command = [sys.executable, "-c", f"import refmodel; {code}"]
    return [subprocess.check_output(command, env=os.environ | each, text=True) for each in ({}, older)]


@pytest.mark.slow
def test_the_factor_of_a_map_is_the_same_on_another_processor():
    code = "from refmodel.golden.radar.map_detection import map_factor; "
    code += "print(map_factor(refmodel.load_spec(preset='drone')))"
    here, there = map(float, printed_on_two_processors(code))
    assert here == pytest.approx(there, rel=1e-7)


@pytest.mark.long
def test_the_node_has_the_hash_of_its_rom_set_on_any_processor():
    imports = "from refmodel.build import make_design; from refmodel.store.design import design_hash"
    here, there = printed_on_two_processors(
        f"{imports}; print(design_hash(make_design(refmodel.load_spec(preset='node'))))"
    )
    assert here == there
    assert f'"sha256": "{here.strip()}"' in (LUTS / "node/design.json").read_text()
