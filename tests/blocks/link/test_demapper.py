import numpy as np
import pytest
from support import LUTS, SHAPED_RINGS, designed, slow, transmitted

import refmodel
from refmodel.analysis import fixed_gmi as analysis
from refmodel.analysis.fixed_gmi import fixed_gmi
from refmodel.blocks.link.demapper.quantize import make_demapper
from refmodel.constellation import gpas, qam
from refmodel.fixed.pwl import Pwl, Spacing
from refmodel.fixed.table import Table
from refmodel.golden.channel import awgn
from refmodel.golden.link.polar import PolarTables
from refmodel.golden.llr import exact_llrs
from refmodel.golden.rates import gmi, gmi_with
from refmodel.spec.demapper import DemapperSpec

BOTH = pytest.mark.parametrize("rings", [None, SHAPED_RINGS], ids=["uniform", "shaped"])


def fitted(sent, snr_db, **keys):
    demapper = make_demapper(DemapperSpec(**keys), [sent], [snr_db])
    return demapper, gmi(sent, snr_db) - fixed_gmi(demapper, sent, snr_db).value


@BOTH
@pytest.mark.parametrize("snr_db", range(0, 21, 2))
def test_folded_loss_and_knots(rings, snr_db):
    demapper, loss = fitted(gpas(2, 4, rings), snr_db)
    assert 0 < loss <= (0.002 if snr_db == 10 else 0.005)
    assert sum(table.depth for table in demapper.tables) <= 128


@BOTH
@pytest.mark.parametrize("snr_db", [0, 5, 10, 15, 20])
def test_auto_formats(rings, snr_db):
    demapper, loss = fitted(gpas(2, 4, rings), snr_db, input="auto", llr="s8/auto")
    assert (demapper.input_format.width, demapper.output_format.width) == (10, 8)
    assert loss <= 0.003


@pytest.mark.long
@pytest.mark.parametrize(("amplitude_bits", "phase_bits"), [(a, bits - a) for bits in range(2, 9) for a in range(bits)])
def test_every_split(amplitude_bits, phase_bits):
    sent = gpas(amplitude_bits, phase_bits)
    assert fitted(sent, 10)[1] <= 0.003
    assert fitted(sent, 10, method="polar")[1] <= gmi(sent, 10) - gmi_with(PolarTables(sent, 10), sent, 10) + 0.003


@BOTH
@pytest.mark.parametrize("snr_db", [0, 5, 15, 20])
def test_polar_loses_little_more_than_in_float(rings, snr_db):
    sent = gpas(2, 4, rings)
    in_float = gmi(sent, snr_db) - gmi_with(PolarTables(sent, snr_db), sent, snr_db)
    assert fitted(sent, snr_db, method="polar")[1] <= in_float + 0.003


@pytest.mark.parametrize("snr_db", [17, 18])
def test_rare_outer_rings_leave_the_phase_tables_enough_samples(snr_db):
    """They spread the fit's samples as widely as the knots would lie."""
    assert fitted(refmodel.load(LUTS / "modes").constellations[13], snr_db)[1] <= 0.004


def test_folded_loses_at_most_half_of_what_polar_does():
    assert fitted(gpas(2, 4), 10)[1] <= fitted(gpas(2, 4), 10, method="polar")[1] / 2


@pytest.mark.slow
@pytest.mark.parametrize("bits", range(2, 9))
def test_separable_loss(bits):
    _, shaped = transmitted(f"constellation.family=pas constellation.bits={bits} constellation.kurtosis=1.5")
    assert max(fitted(sent, 10)[1] for sent in (qam(bits), shaped)) <= 0.002


@pytest.mark.parametrize("family", ["geometric", slow("probabilistic"), slow("joint")])
def test_grid_loss(family):
    design = designed(f"constellation.family={family} ofdm.fft_size=64")
    assert design.demapper.method == "grid"
    assert gmi(design.constellation, 10) - fixed_gmi(design.demapper, design.constellation, 10).value <= 0.005


@pytest.mark.parametrize("snr_db", [0, 10, 20])
@pytest.mark.parametrize(
    ("method", "sent"), [("folded", gpas(2, 4)), ("folded", gpas(2, 4, SHAPED_RINGS)), ("separable", qam(6))]
)
def test_far_inputs_and_the_most_negative_code(method, sent, snr_db):
    demapper, _ = fitted(sent, snr_db, method=method)
    codes = np.array([-512, *range(-511, 512, 7)])
    iq = np.stack(np.meshgrid(codes, codes), axis=-1)
    iq = iq[np.abs(iq).max(axis=-1) > 300]
    exact, llrs = exact_llrs(sent, iq @ [1, 1j] / 128, snr_db), demapper(iq) / 8
    assert (llrs * np.sign(exact))[abs(exact) > 1].min() > 0.25
    assert (llrs * np.sign(exact))[abs(exact) > 20].min(initial=16) > 8
    assert llrs.min() >= -127 / 8


def test_the_exact_sum_against_monte_carlo(design):
    rng, sent = np.random.default_rng(0), design.constellation
    labels = sent.sample(rng, 2_000_000)
    y = awgn(sent.points[labels], 10, rng)
    llrs = design.demapper(np.rint(y.view(float).reshape(-1, 2) * 128).clip(-512, 511).astype(int)) / 8
    costs = np.log2(1 + np.exp(np.where(sent.label_bits[labels], llrs, -llrs))).sum(axis=1)
    assert fixed_gmi(design.demapper, sent, 10).value == pytest.approx(
        sent.entropy - costs.mean(), abs=4 * costs.std() / 2e6**0.5
    )


@pytest.mark.slow
def test_the_estimate_for_wide_inputs_states_its_error(monkeypatch):
    demapper, _ = fitted(gpas(2, 4), 10, input="s13/9")
    estimate = fixed_gmi(demapper, gpas(2, 4), 10)
    monkeypatch.setattr(analysis, "MAX_CODES", 8192)
    exact = fixed_gmi(demapper, gpas(2, 4), 10)
    assert exact.error == 0 < estimate.error < 2e-4
    assert estimate.value == pytest.approx(exact.value, abs=5 * estimate.error)


def test_pwl_against_numpy():
    spacing = Spacing(10, 7, 3, 11)
    knots = np.random.default_rng(0).integers(-1000, 1000, (2, spacing.knots))
    curve, x = Pwl(spacing, Table("t", refmodel.Format(True, 11, 0), knots.ravel())), np.arange(1024)
    places = [*range(0, 176, 16), *range(176, 1200, 128)][: spacing.knots]
    np.testing.assert_array_equal(curve(x, np.ones_like(x)), np.floor(np.interp(x, places, knots[1]) + 0.5))


def test_the_llr_sign_is_an_option():
    iq = np.random.default_rng(0).integers(-512, 512, (500, 2))
    usual, flipped = (designed(f"ofdm.fft_size=64{more}") for more in ("", " demapper.llr_sign=p1_over_p0"))
    np.testing.assert_array_equal(flipped.demapper(iq), -usual.demapper(iq))


@pytest.mark.slow
def test_snr_banks_hold_the_loss_from_5_to_15_db():
    design = refmodel.load(LUTS / "profiles")
    for profile, sent in enumerate(design.constellations):
        assert sent.kurtosis <= design.spec.profiles.kurtosis[profile]
        edges = np.convolve(design.spec.bank_snrs_db(), [0.5, 0.5], "valid")  # where the mismatch is worst
        for snr_db in (5, *(edges - 0.001), *(edges + 0.001), 15):
            assert (
                gmi(sent, snr_db) - fixed_gmi(design.demapper, sent, snr_db, design.bank(profile, snr_db)).value < 0.02
            )
