"""The schedules that follow from the signals' levels use any width well, and cannot overflow where that is free."""

import functools

import numpy as np
import pytest
from support import LUTS, designed

import refmodel
from refmodel.analysis.link.budget import ofdm_loss
from refmodel.analysis.radar.sensing import measured_sinr
from refmodel.framing import random_labels
from refmodel.quantize.design import with_ofdm


@functools.cache
def with_new_ffts(preset, settings=""):
    stored = refmodel.load(LUTS / preset)
    spec = refmodel.load_spec(preset=preset, settings=settings.split())
    return with_ofdm(spec, stored.profiles, stored.mapper, stored.demapper)


def ffts_of(design):
    return [design.modulator.ifft, design.fft, design.matched_filter.ifft]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("preset", "settings"),
    [
        ("fr2-100mhz", "fft.width=18"),
        ("fr2-100mhz", "fft.width=16"),
        ("fr2-100mhz", "fft.width=12"),
        ("fr2-100mhz", "fft.width=16 ofdm.fft_size=2310"),
        ("fr2-100mhz", "fft.width=14 scene.clutter=[] scene.tx_power_dbm=-5"),
        ("fr2-100mhz", "fft.width=16 scene.adc_level_dbfs=-40"),
        ("node", "ofdm.sample_bits=16"),
        ("node", "ofdm.fft_size=4096"),
    ],
)
def test_a_narrow_word_loses_little_and_does_not_clip(preset, settings):
    design = with_new_ffts(preset, settings)
    monitor = refmodel.Monitor()
    assert abs(measured_sinr(design, monitor).sinr_loss_db) < 0.05
    assert ofdm_loss(design) < 0.001
    for fft in ffts_of(design):
        assert max(stage.width for stage in fft.stages) == design.spec.fft.width
        assert [monitor.probes[fft.probe(stage)].saturated for stage in range(len(fft.stages))] == [0] * len(fft.stages)


@pytest.mark.parametrize(("bits", "width", "twiddle_bits"), [(1, 14, 18), (2, 12, 18), (3, 13, 18), (3, 8, 8)])
def test_psk_whose_sums_reach_a_power_of_two_does_not_clip(bits, width, twiddle_bits):
    words = f"fft.width={width} fft.twiddle_bits={twiddle_bits}"
    design = designed(f"constellation.family=psk constellation.bits={bits} ofdm.fft_size=64 {words}")
    monitor = refmodel.Monitor()
    design.modulator(design.mapper(np.random.default_rng(0).integers(0, 1 << bits, (1000, 49))), monitor)
    assert monitor.saturated == 0


def test_a_narrow_doppler_filter_loses_little():
    design = with_new_ffts("fr2-100mhz", "ofdm.fft_size=256 doppler.symbols=32 doppler.width=14")
    measured = measured_sinr(design)
    assert design.doppler.fft.can_saturate
    assert abs(measured.sinr_loss_db) < 0.05 and measured.clipping is None


@pytest.mark.parametrize("preset", ["fr2-100mhz", "fr2-400mhz", "profiles", "paper"])
def test_a_wide_word_cannot_overflow(preset):
    assert not any(fft.can_saturate for fft in ffts_of(with_new_ffts(preset)))


@pytest.mark.parametrize("width", [8, 12, 16, 20, 28])
def test_the_samples_and_the_subcarriers_keep_their_level_at_any_width(width):
    design = with_new_ffts("fr2-100mhz", f"fft.width={width}")
    labels = random_labels(design.profiles[0], np.random.default_rng(0), (4, 792))
    samples = design.modulator(design.mapper(labels))
    subcarriers = design.front_end(samples)
    sample_rms, subcarrier_rms = (np.sqrt(2 * np.mean(codes**2)) / 2**15 for codes in (samples, subcarriers))
    assert 1 / 8 < sample_rms < 1 / 4
    assert 2**-0.5 < subcarrier_rms / sample_rms < 2**0.5
    np.testing.assert_array_equal(design.modulator.trace(design.mapper(labels))["sample"], samples)
    np.testing.assert_array_equal(design.front_end.trace(samples)["subcarrier"], subcarriers)


def test_given_shifts_keep_the_levels_that_they_were_chosen_for():
    design = with_new_ffts("fr2-100mhz", "fft.width=16 fft.shifts=[2,1,1,1,2]")
    assert [[stage.shift for stage in fft.stages] for fft in ffts_of(design)] == [[2, 1, 1, 1, 2]] * 3
    measured = measured_sinr(design)
    assert abs(measured.sinr_loss_db) < 0.05 and measured.clipping is None
