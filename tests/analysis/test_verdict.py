"""The verdict: the design beside plain QAM and PSK, with the same code."""

import math

import numpy as np
import pytest
from support import LUTS, SMALL, designed

import refmodel
from refmodel.analysis.link.needed_snr import NeededSnr, fixed_snr_db, needed_snr
from refmodel.analysis.verdict.comparison import tie_db
from refmodel.analysis.verdict.detection import behind_its_best_filter
from refmodel.analysis.verdict.ideal_code import ShapingGain, shaping_gain
from refmodel.analysis.verdict.verdict import payload_mbit_s, verdict
from refmodel.analysis.verdict.with_code import Baseline, best_baseline, best_baselines
from refmodel.constellation import psk, qam
from refmodel.fec import pas_frame

IDEAL = ShapingGain(profiles=[], baselines=[], gain=-0.1, verdict="Plain QAM and PSK win.")


def baseline(name, snr_db, probability, filter_name="matched"):
    return Baseline(
        name=name,
        n=1,
        k=1,
        snr_db=snr_db,
        kurtosis=1.2,
        cost=1.2,
        is_the_design=False,
        filter=filter_name,
        detection_probability=probability,
        noise_gain_db=0 if filter_name == "matched" else 2.8,
    )


def judged(design, **baselines):
    """As if the design needed 9 dB. The default one detects its target with a probability of 0.79."""
    return verdict(design, NeededSnr.model_construct(fixed_db=9.0, data_rate=2.648), baselines, IDEAL)


def measured(design):
    return verdict(design, needed_snr(design), best_baselines(design), IDEAL)


def test_where_plain_qam_wins_that_comes_first(design):
    result = judged(design, qam=baseline("16-QAM", 8.5, 0.99, "reciprocal"), mix=baseline("a mix", 9.4, 0.79))
    assert result.plain_wins and result.nearest == "16-QAM"
    assert result.findings[0].startswith("Plain 16-QAM wins on both data and detection")
    assert "0.50 dB less" in result.findings[0] and "2.8 dB more noise" in result.findings[1]
    assert "a mix, which needs 0.40 dB more" in result.findings[2]


def test_a_qam_that_detects_worse_wins_only_on_snr(design):
    result = judged(design, qam=baseline("16-QAM", 8.5, 0.5), psk=baseline("8-PSK", 10, 1.0))
    assert not result.plain_wins and result.nearest == "8-PSK"
    assert result.findings[0].startswith("On SNR alone plain 16-QAM wins")


def test_a_gap_within_the_simulations_error_is_a_tie(design):
    result = judged(design, qam=baseline("16-QAM", 8.97, 0.79))
    assert not result.plain_wins and "needs the same SNR" in result.findings[0]


def test_a_tie_in_snr_with_a_better_detection_is_a_win(design):
    result = judged(design, qam=baseline("16-QAM", 9.03, 0.99, "reciprocal"))
    assert result.plain_wins and result.findings[0].startswith("Plain 16-QAM wins on detection")


def test_a_plain_design_does_not_lose_to_itself():
    result = measured(designed(f"{SMALL} constellation.family=qam constellation.bits=4"))
    assert result.baselines["qam"].is_the_design and not result.baselines["psk"].is_the_design
    assert not result.plain_wins and "is plain 16-QAM itself" in result.findings[0]


def test_a_link_that_never_works_has_no_payload(design):
    result = verdict(design, NeededSnr.model_construct(fixed_db=None), {"qam": baseline("16-QAM", 9, 0.5)}, IDEAL)
    assert result.payload_mbit_s is None and result.plain_wins and "does not work" in result.findings[0]


def test_without_the_code_the_findings_are_those_for_an_ideal_one(design):
    stored = verdict(design, None, {}, IDEAL).as_dict()
    assert stored["plain_wins"] and stored["findings"][0] == IDEAL.verdict and "ideal code" in stored["findings"][1]


def test_each_recommendation_says_what_it_costs(design):
    recommendations = judged(design, mix=baseline("a mix", 8.7, 0.79)).recommendations
    assert [each.split()[1] for each in recommendations] == ["radar.filter", "link.data_rate"]
    assert all("It costs" in each for each in recommendations)


def test_the_payload_of_the_node_is_its_whole_words_without_the_trailer():
    """A code word takes one OFDM symbol of 1280 samples at 122.88 MS/s. The trailer has 4 words of 16 bits."""
    node = refmodel.load(LUTS / "node")
    words = pas_frame(node).data_bits // 16 - 4
    assert payload_mbit_s(node) == pytest.approx(16 * words * 122.88 / 1280)


def test_the_payload_of_other_designs_is_the_data_of_their_code_words(design):
    assert payload_mbit_s(design) == pytest.approx(pas_frame(design).data_bits * 122.88 / 1280)
    assert payload_mbit_s(designed(f"{SMALL} constellation.family=probabilistic constellation.bits=4")) is None


def test_each_baseline_gets_its_own_best_filter(design):
    """Clutter limits this scene. The reciprocal filter removes QAM's sidelobes, and PSK has none."""
    assert behind_its_best_filter(design.spec, psk(3)).filter == "matched"
    of_qam = behind_its_best_filter(design.spec, qam(4))
    assert of_qam.filter == "reciprocal" and of_qam.probability > 0.98
    assert of_qam.noise_gain_db == pytest.approx(10 * math.log10(np.mean([5, 1, 1, 5 / 9])))  # 1 / |x|^2


def test_the_drones_figures_say_what_a_fluctuating_target_gives():
    drone = refmodel.load(LUTS / "drone")
    result = verdict(drone, None, {}, IDEAL)
    (fluctuating,) = [each for each in result.assumptions if "fluctuating" in each.otherwise]
    assert result.detection_probability > 0.99 and fluctuating.detection_probability == pytest.approx(0.75, abs=0.02)
    assert "16-QAM" in shaping_gain(drone, [3.0]).verdict


def test_leakage_is_named_as_an_assumption_only_where_the_scene_has_none(design):
    (leakage,) = [each for each in judged(design).assumptions if "leakage" in each.assumed]
    assert leakage.detection_probability < 0.5
    with_leakage = designed(f"{SMALL} scene.self_interference_dbm=-40")
    assert not any("leakage" in each.assumed for each in judged(with_leakage).assumptions)


def test_a_baseline_needs_what_the_same_constellation_does_when_it_is_built():
    """To within what the verdict takes for a tie."""
    built = designed(
        "ofdm.fft_size=512 ccdm.length=396 constellation.family=qam constellation.bits=4 link.data_rate=2.5"
    )
    its_twin = best_baseline(built, 0, "qam")
    assert its_twin.name == "16-QAM" and its_twin.k == 990
    assert its_twin.snr_db == pytest.approx(fixed_snr_db(built, 0), abs=tie_db(built))


@pytest.mark.slow
def test_the_default_design_is_told_that_qam_and_the_mix_beat_it(design):
    result = measured(design)
    snrs_db = [result.baselines["qam"].snr_db, result.baselines["mix"].snr_db, result.snr_db]
    assert snrs_db == sorted(snrs_db) and result.baselines["psk"].snr_db > result.snr_db
    assert result.baselines["mix"].kurtosis == pytest.approx(1.2, abs=0.002)
    assert {each.k for each in result.baselines.values()} == {pas_frame(design).data_bits}
    assert result.findings[0].startswith("Plain 16-QAM wins")


@pytest.mark.slow
def test_a_design_for_the_code_beats_the_mix():
    result = measured(designed("link.data_rate=3.4 constellation.kurtosis=1.25"))
    assert result.snr_db < result.baselines["mix"].snr_db - 0.25


@pytest.mark.slow
def test_the_drones_nearest_competitor_is_16_qam():
    assert measured(refmodel.load(LUTS / "drone")).nearest == "16-QAM"
