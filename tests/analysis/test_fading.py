"""Fading channels: their law and their paths, training for them, and what the report and the link make of them."""

import json
from dataclasses import replace

import numpy as np
import pytest
from scipy.special import exp1
from support import LUTS, ROOT, SMALL, cli_here, design_for, designed

import refmodel
from refmodel.analysis.fixed_gmi import fixed_gmis
from refmodel.analysis.link.air_link import AirLink, on_channel
from refmodel.analysis.link.budget import budget
from refmodel.analysis.link.channel_gmi import llr_source, mean_fixed_gmis
from refmodel.analysis.link.error_rates import StoppingRule, error_rates
from refmodel.analysis.link.gmi_curve import against_mean_snr, against_snr
from refmodel.analysis.link.recommendation import gmi_recommendation
from refmodel.analysis.link.snr_gap import PairedErrors, snr_gap
from refmodel.analysis.link.snr_knowledge import narrowness, snr_error_prices
from refmodel.analysis.losses import design_losses
from refmodel.analysis.verdict.ideal_code import Contender, best_mix, shaping_gain
from refmodel.constellation import gpas
from refmodel.explore.sweep_store import training_key
from refmodel.fec import pas_frame
from refmodel.golden.channel import awgn, complex_noise
from refmodel.golden.link.fading import snr_law
from refmodel.golden.link.multipath import DELAY_PROFILES, draw_multipath, late_paths
from refmodel.golden.llr import exact_llrs
from refmodel.golden.ofdm import demodulate, modulate
from refmodel.golden.rates import gmi, mean_gmi, symbol_costs
from refmodel.mcs.code_words import on_the_air
from refmodel.readers.spec import changed
from refmodel.shaping import Goal, train
from refmodel.spec.channel import CHANNELS, ChannelSpec
from refmodel.spec.ofdm import OfdmSpec

RAYLEIGH = ChannelSpec(model="rayleigh")


@pytest.fixture(scope="module")
def stored():
    return refmodel.load(ROOT / "tests/stored/v3-fading")


def rayleigh_symbols(sent, mean_db, count=200_000):
    rng = np.random.default_rng(0)
    labels = sent.sample(rng, count)
    snrs_db = mean_db + 10 * np.log10(rng.exponential(size=count))
    return labels, awgn(sent.points[labels], snrs_db, rng), snrs_db


def assert_mean_is(samples, expected):
    assert abs(samples.mean() - expected) < 4 * samples.std() / np.sqrt(len(samples))


# The law and the paths


@pytest.mark.parametrize("mean_db", [-10, 0, 10, 20])
def test_the_law_gives_the_ergodic_capacity_of_rayleigh_fading(mean_db):
    law = snr_law(RAYLEIGH, [mean_db], step_db=2.5)
    mean = 10 ** (mean_db / 10)
    assert law.mean(np.log1p(10 ** (law.snrs_db / 10))).item() == pytest.approx(
        np.exp(1 / mean) * exp1(1 / mean), abs=1e-4
    )


def test_the_mean_gmi_is_that_of_simulated_fades(design):
    sent = design.constellation
    labels, received, snrs_db = rayleigh_symbols(sent, 10)
    costs = symbol_costs(sent, labels, exact_llrs(sent, received, snrs_db))
    assert_mean_is(sent.entropy - costs, mean_gmi(sent, RAYLEIGH, 10))


def test_every_channel_but_two_is_a_delay_profile():
    assert set(CHANNELS) - set(DELAY_PROFILES) == {"awgn", "rayleigh"}


@pytest.mark.parametrize("model", DELAY_PROFILES)
def test_the_profiles_are_sionnas(model):
    from sionna.phy.channel.tr38901 import TDL

    name = model.removeprefix("tdl-").upper()
    theirs = TDL(name, delay_spread=int(name[1:]) * 1e-9, carrier_frequency=28e9)
    ours = DELAY_PROFILES[model]
    np.testing.assert_allclose(np.array(ours.delays_ns) * 1e-9, theirs.delays.numpy(), atol=1e-12)
    np.testing.assert_allclose(ours.powers, theirs.mean_powers.numpy(), rtol=1e-5)


def test_the_paths_delay_the_waveform_in_continuous_time():
    """Each sample is worked out from the subcarriers of whichever frame was on the air at its time."""
    ofdm = OfdmSpec(fft_size=128, prefix=9, spacing_khz=120)  # the last three paths are later than the prefix
    profile = DELAY_PROFILES["tdl-c300"]
    rng = np.random.default_rng(0)
    symbols = complex_noise(rng, (3, ofdm.subcarriers))
    multipath = draw_multipath(ChannelSpec(model="tdl-c300"), ofdm, 3, rng)
    length = ofdm.prefix + ofdm.fft_size

    expected = np.zeros((3, length), complex)
    for delay_ns, spectrum in zip(profile.delays_ns, multipath.spectra, strict=True):
        gains = spectrum[:, 0]  # at DC
        frame, time = np.divmod(np.arange(3 * length) - delay_ns * 1e-9 * 128 * 120e3, length)
        frame = frame.astype(int)
        waves = np.exp(2j * np.pi * np.outer(time - ofdm.prefix, ofdm.grid.frequencies) / 128)
        expected += (gains[frame] * (symbols[frame] * waves).sum(axis=1)).reshape(3, -1) / np.sqrt(ofdm.subcarriers)
    np.testing.assert_allclose(multipath(modulate(ofdm, symbols)), expected, atol=1e-9)


@pytest.mark.parametrize("model", ["rayleigh", "tdl-a30", "tdl-c300"])
def test_each_subcarrier_gets_the_response_which_has_unit_power(model):
    ofdm = OfdmSpec(fft_size=64, prefix=24)
    rng = np.random.default_rng(0)
    symbols = complex_noise(rng, (4000, ofdm.subcarriers))
    multipath = draw_multipath(ChannelSpec(model=model), ofdm, 4000, rng)
    received = demodulate(ofdm, multipath(modulate(ofdm, symbols)))
    np.testing.assert_allclose(received, multipath.response * symbols, atol=1e-9)
    assert_mean_is(abs(multipath.response[:, 7]) ** 2, 1)
    assert_mean_is(abs(multipath.response[:, 7]) ** 2 < 0.1, 1 - np.exp(-0.1))


def test_late_paths_are_warned_of_with_what_they_disturb():
    channel = ChannelSpec(model="tdl-c300")
    ofdm = OfdmSpec(prefix=72)
    rng = np.random.default_rng(0)
    symbols = complex_noise(rng, (300, ofdm.subcarriers))
    multipath = draw_multipath(channel, ofdm, 300, rng)
    errors = demodulate(ofdm, multipath(modulate(ofdm, symbols))) - multipath.response * symbols
    (warning,) = late_paths(channel, ofdm)
    stated_db = float(warning.partition("about ")[2].split()[0])
    assert abs(stated_db - 10 * np.log10(np.mean(abs(errors) ** 2))) < 1
    assert "ofdm.prefix to 319" in warning and late_paths(channel, OfdmSpec(prefix=319)) == []
    with pytest.raises(refmodel.InputError, match="longer than a symbol"):
        designed("channel.model=tdl-c300 ofdm.spacing_khz=960 scene.clutter=[]")


# Training


@pytest.mark.parametrize("trainer", ["quadrature", pytest.param("autoencoder", marks=pytest.mark.long)])
def test_training_finds_the_best_mean_gmi(trainer):
    """Two rings have one free number, so a scan finds the optimum. Without fading it lies elsewhere."""
    goal = Goal("gpas", bits=4, amplitude_bits=1, kurtosis=None, snr_db=8, trainer=trainer, channel="tdl-a30")
    scanned = max(mean_gmi(gpas(1, 3, [share, 1 - share]), RAYLEIGH, 8) for share in np.arange(0.3, 0.8, 0.02))
    trained = mean_gmi(train(goal), RAYLEIGH, 8)
    assert trained > scanned - (1e-4 if trainer == "quadrature" else 2e-3)
    if trainer == "quadrature":
        assert trained > mean_gmi(train(replace(goal, channel="awgn")), RAYLEIGH, 8) + 5e-4


def test_the_preset_beats_the_default_constellation_under_the_same_limit(design):
    trained = refmodel.load(LUTS / "fading").profiles[0].trained
    assert trained.kurtosis <= 1.2 + 1e-9
    assert mean_gmi(trained, RAYLEIGH, 10) > mean_gmi(design.profiles[0].trained, RAYLEIGH, 10) + 0.01


def test_a_sweep_trains_anew_for_fading_but_once_for_all_its_models():
    keys = [training_key(refmodel.load_spec(settings=[f"channel.model={model}"])) for model in CHANNELS]
    assert keys[0] == training_key(refmodel.load_spec()) and len(set(keys)) == 2


# The fixed GMI


@pytest.mark.long
def test_the_lattice_gives_the_mean_of_the_full_sums():
    design = refmodel.load(LUTS / "fading")
    means_db = [0, 10, 20]
    law = snr_law(RAYLEIGH, means_db, step_db=0.55)
    full = law.mean([each.raw for each in fixed_gmis(design.demapper, design.constellation, law.snrs_db.tolist())])
    assert abs(mean_fixed_gmis(design, 0, means_db, [llr_source(design, 0)])[:, 0] - full).max() < 1e-4


@pytest.mark.slow
def test_the_budget_and_the_price_of_a_wrong_snr_are_those_of_a_simulation(stored):
    sent = stored.constellation
    demapper = stored.demapper
    labels, received, snrs_db = rayleigh_symbols(sent, 10, count=400_000)
    iq = demapper.input_format.quantize(received)

    def costs(error_db):
        codes = demapper(iq, snr=demapper.snr_codes(snrs_db + error_db))
        return symbol_costs(sent, labels, demapper.output_format.values(codes))

    steps = {each.step: each.left for each in budget(stored).steps}
    exact_costs = symbol_costs(sent, labels, exact_llrs(sent, received, snrs_db))
    assert_mean_is(costs(0) - exact_costs, steps["point_rounding"] - steps["llr_rounding"])
    assert steps["point_rounding"] > steps["input_quantisation"] > steps["table_approximation"] > steps["llr_rounding"]
    prices = snr_error_prices(stored)
    assert [price.error_db for price in prices] == [1, 2, 3]
    assert_mean_is(costs(-1) - costs(0), prices[0].too_low)
    assert_mean_is(costs(3) - costs(0), prices[2].too_high)


@pytest.mark.slow
def test_the_curve_over_the_mean_snr_is_that_of_a_simulation(stored):
    curve = against_mean_snr(stored)
    sent = stored.constellation
    for index in (0, -1):
        labels, received, snrs_db = rayleigh_symbols(sent, curve.snr_db[index])
        codes = stored.demapper(stored.demapper.input_format.quantize(received), snr=stored.demapper.snr_codes(snrs_db))
        costs = symbol_costs(sent, labels, stored.demapper.output_format.values(codes))
        exact_costs = symbol_costs(sent, labels, exact_llrs(sent, received, snrs_db))
        assert_mean_is(sent.entropy - costs, curve.fixed[index])
        assert_mean_is(costs - exact_costs, curve.in_float[index] - curve.fixed[index])


def test_an_snr_outside_the_range_names_the_key(stored):
    assert "widen demapper.snr_range_db to hold -10" in gmi_recommendation(on_channel(stored, "awgn"), 0, -10)


@pytest.mark.slow
def test_tables_for_one_snr_fail_on_fading_and_the_warning_names_the_key(design):
    faded = on_channel(design, "rayleigh")
    loss = design_losses(faded).gmi
    assert "demapper.snr_range_db=[-6,24]" in loss.recommendation and "on rayleigh" in loss.where

    rng = np.random.default_rng(0)
    labels = design.constellation.sample(rng, (60, 792))
    costs = symbol_costs(design.constellation, labels, AirLink.drawn(faded, rng, 60, 10).fixed_llrs(0, labels))
    assert_mean_is(
        design.constellation.entropy - costs.ravel(), mean_gmi(design.constellation, RAYLEIGH, 10) - loss.value
    )


def test_a_design_says_how_narrow_its_snr_is(design, stored):
    curve = against_snr(design)
    sentence = narrowness(design, curve, own_loss=0.002)
    assert "only at 10 dB" in sentence and "demapper.snr_range_db" in sentence
    rng = np.random.default_rng(0)
    sent = design.constellation
    labels = sent.sample(rng, 200_000)
    received = awgn(sent.points[labels], 9.0, rng)
    llrs = design.demapper.output_format.values(design.demapper(design.demapper.input_format.quantize(received)))
    lost = symbol_costs(sent, labels, llrs) - symbol_costs(sent, labels, exact_llrs(sent, received, 9))
    assert_mean_is(lost, float(sentence.partition("up to ")[2].split()[0]))
    assert narrowness(stored, curve, own_loss=0.002) is None
    assert "rayleigh, they lose 2.3 " in narrowness(on_channel(design, "rayleigh"), curve, own_loss=2.3)


def test_banks_that_lie_far_apart_do_not_hold_between_them():
    design = designed(f"{SMALL} constellation.family=qam constellation.bits=4 profiles.snr_db=[0,10]")
    sent = design.constellation
    halfway = gmi(sent, 5) - fixed_gmis(design.demapper, sent, [5.0], bank=0)[0].value
    stated = narrowness(design, against_snr(design), 0).partition("Between those they lose up to ")[2].split()[0]
    assert halfway > 0.1 and float(stated) >= 0.95 * halfway


# What shaping buys


def test_the_baselines_have_their_textbook_figures(design):
    gain = shaping_gain(design, [3.1])
    found = {each.name: (round(each.rate, 3), round(each.kurtosis, 3)) for each in gain.baselines}
    assert found == {"16-PSK": (2.714, 1), "16-QAM": (3.164, 1.32), "64-QAM": (3.169, 1.381)}
    assert gain.gain == pytest.approx(3.1 - (2.714 + (3.164 - 2.714) * 0.2 / 0.32), abs=2e-3)
    assert sorted(gain.baselines, key=lambda each: -each.detection_probability) == gain.baselines


@pytest.mark.parametrize(
    ("net_rate", "words"),
    [
        (3.2, ["bit/symbol more than any mix"]),
        (3.1, ["bit/symbol more than any mix", "Behind the reciprocal filter, 64-QAM carries 3.169"]),
        (2.9, ["Plain QAM and PSK win", "Behind the reciprocal filter, 64-QAM carries 3.169"]),
        (2.6, ["Plain 16-PSK wins", "Behind the reciprocal filter, 64-QAM carries 3.169"]),
    ],
)
def test_the_verdict_says_who_wins(design, net_rate, words):
    verdict = shaping_gain(design, [net_rate]).verdict
    assert all(each in verdict for each in words) and verdict.count(". ") == len(words) - 1


def test_where_no_filter_lets_qam_detect_as_well_it_wins_on_rate_alone():
    """Noise limits the drone's radar, so the reciprocal filter's noise gain counts."""
    assert "On rate alone 64-QAM wins" in shaping_gain(refmodel.load(LUTS / "drone"), [3.1]).verdict


def test_a_plain_design_is_not_told_that_it_loses_to_itself():
    design = designed(f"{SMALL} constellation.family=qam constellation.bits=4")
    assert "this design is plain 16-QAM, less 0.004" in shaping_gain(design, [3.16]).verdict


def test_a_mix_passes_over_a_baseline_that_lies_below_the_line():
    baselines = [
        Contender(name="", rate=rate, kurtosis=kurtosis, detection_probability=0)
        for kurtosis, rate in ((1, 2), (1.2, 2.1), (1.4, 3))
    ]
    assert [best_mix(baselines, kurtosis) for kurtosis in (1, 1.2, 2)] == pytest.approx([2, 2.5, 3])


# The link


@pytest.mark.parametrize("length", [12, 49, 60])
def test_a_code_word_spreads_over_the_band_and_has_its_own_symbols(stored, length):
    air, places = on_the_air(changed(stored.spec, {"ccdm.length": length}), snr_db=10, batch=0, words=5)
    assert len(np.unique(places)) == 5 * length and places.max() < 49 * len(air.noise)
    symbol, subcarrier = np.divmod(places, 49)
    assert (symbol[1:].min(axis=1) > symbol[:-1].max(axis=1)).all()
    assert all(np.diff(sorted({-1, 49, *row})).max() <= 5 for row in subcarrier)


def test_the_gaps_interval_covers_a_known_gap():
    """A frame is lost below an SNR of its own. The fixed receiver needs 0.05 dB more, give or take 0.1."""
    rng = np.random.default_rng(0)
    covered = []
    for _ in range(60):
        needed_db = rng.exponential(3, 2000)
        fixed_needs_db = needed_db + 0.05 + rng.normal(0, 0.1, 2000)
        errors_at = {}
        for snr_db in (4.5, 6, 7.5, 9):
            in_float, fixed = needed_db > snr_db, fixed_needs_db > snr_db
            kinds = (in_float & fixed, in_float & ~fixed, ~in_float & fixed, ~in_float & ~fixed)
            errors_at[snr_db] = PairedErrors(*(int(kind.sum()) for kind in kinds))
        gap = snr_gap(errors_at, 0.1)
        covered.append(gap.low < 0.05 < gap.high)
        assert gap.high - gap.low < 0.3
    assert np.mean(covered) > 0.95 - 4 * np.sqrt(0.95 * 0.05 / 60)
    assert snr_gap(errors_at, 0.001) is None


@pytest.mark.slow
def test_the_preset_from_build_to_link(tmp_path):
    """The carrier is small, to be quick."""
    settings = [word for setting in f"{SMALL} ccdm.length=196".split() for word in ("--set", setting)]
    cli_here("build", "--preset", "fading", *settings, "--max-gmi-loss", 0.006, "-o", tmp_path)
    said = cli_here("link", tmp_path, "--channel", "TDL-A30", "--max-frames", 200, "--workers", 1)
    assert "95% interval" in said and (tmp_path / "link.png").read_bytes().startswith(b"\x89PNG")

    report = json.loads((tmp_path / "report.json").read_text())
    low_db, high_db = report["link"]["gap_interval_db"]
    assert report["link"]["channel"] == "tdl-a30" and low_db <= report["link"]["gap_db"] <= high_db
    assert "narrowness" not in report and len(report["snr_errors"]) == 3
    page = (tmp_path / "report.html").read_text()
    assert all(words in page for words in ("What the figures assume", "The price of a wrong SNR", "on tdl-a30"))


@pytest.mark.long
@pytest.mark.parametrize(("model", "snrs_db"), [("tdl-a30", (12, 17)), ("tdl-c300", (11, 15))])
def test_the_fixed_receiver_is_within_a_tenth_of_a_db(model, snrs_db, monkeypatch):
    """The preset with code words of a quarter of its length, which are quicker to decode, and are interleaved.

    Both receivers get the float decoder, since the gain of the bit-true one would hide the receiver's loss.
    """
    monkeypatch.setattr("refmodel.analysis.link.error_rates.in_fixed_point", lambda design, frame: frame)
    design = on_channel(designed("ccdm.length=198 demapper.snr_range_db=[-6,24] channel.model=rayleigh"), model)
    rates = error_rates(design, pas_frame(design), snrs_db=snrs_db, rule=StoppingRule(errors=2000, frames=2000))
    low_db, high_db = rates.gap_interval_db
    assert -0.1 < low_db <= rates.gap_db <= high_db < 0.1


def test_the_link_counts_the_frames_that_both_receivers_lose(stored, monkeypatch):
    wrong_bits = np.array([[0, 3, 0, 5, 1, 0], [0, 2, 4, 0, 9, 7]])
    monkeypatch.setattr("refmodel.analysis.link.error_rates.bit_errors", lambda *_: wrong_bits)
    (point,) = error_rates(stored, pas_frame(stored), snrs_db=[10], rule=StoppingRule(frames=6)).points
    assert point.paired == PairedErrors(both=2, float_alone=1, fixed_alone=2, neither=1)


def test_link_refuses_a_channel_that_it_does_not_know():
    assert "choose from awgn" in cli_here("link", LUTS / "fading", "--channel", "tdl-d", status=2)


@pytest.mark.slow
def test_optimize_and_sweep_follow_the_channel(tmp_path):
    settings = (
        f"{SMALL} constellation.bits=2 constellation.family=qam constellation.snr_db=2 demapper.snr_range_db=[-8,8]"
    )
    options = [word for setting in settings.split() for word in ("--set", setting)]
    cli_here("sweep", *options, "--over", "channel.model=awgn,rayleigh", "--workers", 1, "-o", tmp_path / "sweep")
    rows = np.genfromtxt(tmp_path / "sweep/sweep.csv", delimiter=",", names=True, dtype=None, encoding="utf-8")
    faded = designed(f"{settings} channel.model=rayleigh")
    assert rows["gmi_float"][1] == pytest.approx(mean_gmi(faded.profiles[0].trained, RAYLEIGH, 2))
    assert rows["gmi_float"][0] > rows["gmi_float"][1] + 0.1

    best = tmp_path / "best.yaml"
    short_words = "demapper.input=s5/3 demapper.llr=s6/2 demapper.knots=4 demapper.knot_bits=7"  # a short search
    options += [word for setting in short_words.split() for word in ("--set", setting)]
    cli_here("optimize", *options, "--set", "channel.model=rayleigh", "--max-gmi-loss", 0.02, "-o", best)
    cheapest = design_for(refmodel.load_spec(best))
    assert 0.005 < budget(cheapest).gmi_loss <= 0.02 and cheapest.spec.channel.fades
