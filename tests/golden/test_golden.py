import numpy as np
import pytest
from scipy.special import logsumexp
from support import SHAPED_RINGS

from refmodel.constellation import gpas, psk, qam
from refmodel.golden.link.polar import PolarTables
from refmodel.golden.llr import exact_llrs
from refmodel.golden.rates import gmi, gmi_with, mi

SPLITS = [(a, bits - a) for bits in range(2, 9) for a in range(bits)]


@pytest.mark.parametrize(
    ("constellation", "kurtosis", "expected_mi", "expected_gmi"),
    [
        (qam(4), 1.32, 3.16394, 3.16358),
        (qam(6), 1.3810, 3.26857, 3.16852),
        (psk(4), 1, 2.74594, 2.71424),
        (psk(6), 1, 2.74597, 2.57153),
        (gpas(2, 4), 1.5733, 3.39808, 3.29891),
    ],
)
def test_reference_rates(constellation, kurtosis, expected_mi, expected_gmi):
    found = (constellation.kurtosis, mi(constellation, 10), gmi(constellation, 10))
    assert found == pytest.approx((kurtosis, expected_mi, expected_gmi), abs=6e-5)


@pytest.mark.parametrize("snr_db", [-10, 0, 12, 25, 40])
def test_rates_against_gauss_hermite(snr_db):
    sent, variance = gpas(2, 2, [0.2, 0.5, 0.3, 0]), 10 ** (-snr_db / 10)
    nodes, weights = np.polynomial.hermite.hermgauss(80)
    noise, weight = (nodes[:, None] + 1j * nodes).ravel() * variance**0.5, np.outer(weights, weights).ravel() / np.pi
    symbol, bitwise = 0.0, sent.entropy
    for label in np.flatnonzero(sent.probabilities):
        metric = -(abs((sent.points[label] + noise)[:, None] - sent.points) ** 2) / variance
        total, share = logsumexp(metric, 1, sent.probabilities), sent.probabilities[label] * weight / np.log(2)
        symbol += share @ (metric[:, label] - total)
        for column in sent.label_bits.T:
            bitwise += share @ (logsumexp(metric, 1, sent.probabilities * (column == column[label])) - total)
    assert (mi(sent, snr_db), gmi(sent, snr_db)) == pytest.approx((symbol, max(bitwise, 0)), abs=2e-5)


@pytest.mark.parametrize(("amplitude_bits", "phase_bits"), SPLITS)
def test_gpas_is_gray_on_rings_and_phases(amplitude_bits, phase_bits):
    sent = gpas(amplitude_bits, phase_bits)
    unit = abs(sent.points).min()
    for ring in range(1 << amplitude_bits):
        for phase in range(1 << phase_bits):
            label = (ring ^ ring >> 1) << phase_bits | (phase ^ phase >> 1)
            assert sent.points[label] == pytest.approx(
                unit * (ring + 1) * np.exp(1j * np.pi * (2 * phase + 1) / 2**phase_bits)
            )
    assert sent.power == pytest.approx(1)


@pytest.mark.parametrize("bits", range(2, 9))
def test_qam_neighbours_differ_in_one_bit(bits):
    distance = abs(qam(bits).points[:, None] - qam(bits).points)
    pairs = np.argwhere(np.isclose(distance, distance[distance > 0].min()))
    assert {int(a ^ b).bit_count() for a, b in pairs} == {1}


def test_llrs_against_sionna():
    import torch
    from sionna.phy.mapping import Constellation, Demapper, SymbolLogits2LLRs

    sent, y = gpas(2, 4), np.random.default_rng(0).normal(size=(200, 2)) @ [1, 1j]
    theirs = Constellation("custom", 6, points=torch.tensor(sent.points), precision="double")
    uniform = Demapper("app", constellation=theirs, precision="double")(
        torch.tensor(y)[:, None], torch.tensor(0.1, dtype=torch.float64)
    )
    np.testing.assert_allclose(exact_llrs(sent, y, 10), -uniform.numpy(), atol=1e-6)
    shaped = gpas(2, 4, SHAPED_RINGS)
    logits = -(abs(y[:, None] - shaped.points) ** 2) / 0.1 + np.log(shaped.probabilities)
    with_priors = SymbolLogits2LLRs("app", 6, precision="double")(torch.tensor(logits))
    np.testing.assert_allclose(exact_llrs(shaped, y, 10), -with_priors.numpy(), atol=1e-6)


@pytest.mark.parametrize("snr_db", [-10, 10, 40])
def test_llrs_are_finite_where_a_bit_is_certain(snr_db):
    llrs = exact_llrs(gpas(2, 4, [0, 0, 1, 0]), [0, 1 + 0.1j, -50 - 80j], snr_db)
    assert np.isfinite(llrs).all()
    assert (llrs[:, :2] < -100).all()  # ring 2 has the Gray label 11


@pytest.mark.parametrize(
    ("rings", "snr_db", "loss"), [(None, 0, 0.005), (None, 10, 0.008), (None, 20, 0.030), (SHAPED_RINGS, 10, 0.002)]
)
def test_the_papers_tables_lose_the_reference_amount(rings, snr_db, loss):
    sent = gpas(2, 4, rings)
    assert gmi(sent, snr_db) - gmi_with(PolarTables(sent, snr_db), sent, snr_db) == pytest.approx(loss, abs=6e-4)
