"""The demapper that takes each symbol's SNR, and the channel inverter that gives it."""

from dataclasses import replace

import numpy as np
import pytest
from support import LUTS, ROOT, SMALL, cosim_here, designed, exported, long, quick_simulator

import refmodel
from refmodel import InputError, Monitor
from refmodel.analysis.fixed_gmi import fixed_gmi, fixed_gmis
from refmodel.analysis.link.channel_gmi import llr_source, mean_fixed_gmis
from refmodel.analysis.link.receiver_loss import receiver_loss
from refmodel.analysis.losses import LossLimits, design_losses
from refmodel.fixed import kernels
from refmodel.golden.channel import awgn
from refmodel.golden.llr import exact_llrs
from refmodel.golden.rates import gmi, mean_gmis, symbol_costs
from refmodel.quantize.design import with_ofdm

STORED = ROOT / "tests/stored/v3-fading"
METHODS = {
    "folded": "constellation.bits=4",
    "polar": "constellation.bits=5 constellation.amplitude_bits=1 demapper.method=polar",
    "separable": "constellation.bits=4 constellation.family=pas demapper.llr_sign=p1_over_p0",
    "grid": "constellation.bits=4 demapper.method=grid demapper.knots=13",
}


@pytest.fixture(scope="module")
def fading():
    return refmodel.load(LUTS / "fading")


def small(method):
    return designed(f"{SMALL} {METHODS[method]} demapper.snr_range_db=[4,12] profiles.kurtosis=[1.1,1.25]")


def random_inputs(demapper, count):
    rng = np.random.default_rng(0)
    iq = rng.integers(demapper.input_format.min, demapper.input_format.max + 1, (count, 2))
    return iq, rng.integers(0, demapper.banks, count), rng.integers(0, 256, count)


# The demapper


def test_snr_codes_count_quarters_of_a_db_from_minus_24(fading):
    decibels = [-np.inf, -100, -24, -23.75, 0, 10, 10.12, 10.13, 39.75, 60, np.inf]
    assert fading.demapper.snr_codes(decibels).tolist() == [0, 0, 0, 1, 96, 136, 136, 137, 255, 255, 255]


@pytest.mark.parametrize("method", METHODS)
def test_no_signal_gives_the_priors(method):
    design = small(method)
    iq, banks, _ = random_inputs(design.demapper, 500)
    llrs = design.llr_sign * design.demapper.output_format.values(design.demapper(iq, banks, snr=0))
    for bank, sent in enumerate(design.constellations):
        ones = sent.probabilities @ sent.label_bits
        with np.errstate(divide="ignore"):  # a ring that is never sent makes a bit certain
            priors = np.log((1 - ones) / ones).clip(-127 / 8, 127 / 8)
        assert abs(priors).max() > 0.3
        half_steps = (design.demapper.output_format.lsb + design.demapper.knot_format.lsb) / 2
        assert abs(llrs[banks == bank] - priors).max() <= half_steps


@pytest.mark.parametrize("method", METHODS)
def test_every_method_and_profile_holds_over_its_range(method):
    """What the method loses with tables for one SNR, the SNR input may lose too, and a few thousandths."""
    design = small(method)
    for profile, sent in enumerate(design.constellations):
        for snr_db in (4, 7.3, 12):
            loss = gmi(sent, snr_db) - fixed_gmi(design.demapper, sent, snr_db, profile, design.llr_sign).value
            assert 0 < loss < (0.02 if method == "polar" else 0.005), (profile, snr_db)


@pytest.mark.parametrize("method", METHODS)
def test_the_kernel_gives_the_datapaths_bits_and_counts(method):
    demapper = small(method).demapper
    iq, banks, snr = random_inputs(demapper, 70_000)
    counts = [Monitor(), Monitor()]
    fast = demapper(iq, banks, counts[0], snr)
    with kernels.plain_datapaths():
        np.testing.assert_array_equal(demapper(iq, banks, counts[1], snr), fast)
    assert counts[0] == counts[1] and counts[0].saturated


@pytest.mark.parametrize("family", ["gpas", pytest.param("pas", marks=pytest.mark.slow)])
def test_the_loss_on_rayleigh_fading_and_the_size_of_the_tables(fading, family):
    design = fading
    if family == "pas":
        design = designed("constellation.family=pas channel.model=rayleigh demapper.snr_range_db=[-6,24]")
    means_db = np.arange(0, 21, 2.0).tolist()
    fixed = mean_fixed_gmis(design, 0, means_db, [llr_source(design, 0)])[:, 0]
    losses = mean_gmis(design.constellation, design.spec.channel, means_db) - fixed
    assert losses.min() > 0 and losses.max() <= 0.004
    assert sum(table.bits for table in design.demapper.tables) <= 24_000


@pytest.mark.long
@pytest.mark.parametrize("settings", ["", "constellation.family=pas", "channel.model=rayleigh"])
def test_the_loss_at_both_ends_of_every_rung_and_between(settings):
    design = designed(f"demapper.snr_range_db=[-6,24] {settings}")
    last_codes = np.flatnonzero(np.diff(design.demapper.snr_bins.bin_of_code.codes))
    edges_db = (last_codes + 0.5 - 96) / 4
    snrs_db = [*(edges_db - 1e-3), *(edges_db + 1e-3), *np.linspace(-6, 24, 24)]
    for snr_db, fixed in zip(snrs_db, fixed_gmis(design.demapper, design.constellation, snrs_db), strict=True):
        assert gmi(design.constellation, snr_db, clip=False) - fixed.raw <= 0.005, snr_db


def test_exact_llrs_take_an_snr_for_each_symbol(fading):
    sent = fading.constellation
    received = np.array([0.3 - 0.8j, 1.2 + 0.1j, -2 + 0.5j])
    one_by_one = [exact_llrs(sent, symbol, snr_db) for symbol, snr_db in zip(received, (-3, 20, -200), strict=True)]
    np.testing.assert_allclose(exact_llrs(sent, received, [-3, 20, -np.inf]), one_by_one, atol=1e-9)


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("demapper.snr_range_db=[24,-6]", "lowest SNR first"),
        ("demapper.snr_range_db=[5,5]", "lowest SNR first"),
        ("demapper.snr_range_db=10", r"like \[-6, 24\]"),
        ("demapper.snr_range_db=[0,10,20]", r"like \[-6, 24\]"),
        ("demapper.snr_range_db=[-20,10]", "-10"),
        ("demapper.snr_range_db=[0,nan]", "finite"),
        ("demapper.snr_range_db=[0,20] profiles.snr_db=[5,10]", r"set profiles.snr_db to \[\]"),
    ],
)
def test_a_bad_range_is_named(setting, message):
    with pytest.raises(InputError, match=message):
        refmodel.load_spec(settings=setting.split())


def test_an_snr_is_neither_ignored_nor_assumed(design, fading):
    for call in (lambda: design.demapper([1, 2], snr=136), lambda: design.demapper.snr_codes(10)):
        with pytest.raises(InputError, match=r"takes no SNR: build it with demapper\.snr_range_db"):
            call()
    for snr in (None, 10.0):
        with pytest.raises(InputError, match="snr_codes"):
            fading.demapper([1, 2], snr=snr)
    with pytest.raises(InputError, match="outside u8/0"):
        fading.demapper([1, 2], snr=256)
    with pytest.raises(InputError, match="does not broadcast"):
        fading.demapper([[1, 2]] * 3, snr=[1, 2])
    with pytest.raises(InputError, match="NaN"):
        fading.demapper.snr_codes([3, np.nan])


# The channel inverter


def test_the_inverter_holds_over_more_than_50_db_of_gain(fading):
    inverter = fading.channel_inverter
    rng = np.random.default_rng(0)
    gains = 10 ** (rng.uniform(-42, 15, 20_000) / 20) * np.exp(2j * np.pi * rng.random(20_000))
    codes = inverter.input_format.quantize(fading.loopback_estimate * gains)
    estimates = inverter.input_format.complex_values(codes)
    snrs_db = rng.uniform(-20, 30, 20_000)
    noise = inverter.noise_codes(np.minimum(abs(estimates) ** 2 / 10 ** (snrs_db / 10), 3))

    taps, snr = inverter(codes, noise)
    errors = abs(inverter.output_format.complex_values(taps) * estimates - 1)
    rounding = 0.57 * np.sqrt(2) * inverter.output_format.lsb * abs(estimates)  # of I and Q, relative to the tap
    assert (errors < 2**-10 + 2**-12 + rounding).all() and errors.max() < 0.01
    true_db = 10 * np.log10(abs(estimates) ** 2 / inverter.noise_format.values(noise))
    assert abs((snr - 96) / 4 - true_db).max() < 0.22


@pytest.mark.parametrize("gain_db", [-40, 0, 12])
def test_inverter_equalizer_and_demapper_lose_no_more_at_any_gain(fading, gain_db):
    rng = np.random.default_rng(0)
    sent = fading.constellation
    inverter = fading.channel_inverter
    labels = sent.sample(rng, 400_000)
    received = awgn(sent.points[labels], 15.0, rng)
    gain = fading.loopback_estimate * 10 ** (gain_db / 20)
    gains = gain * np.exp(2j * np.pi * rng.random(len(labels)))

    taps, snr = inverter(inverter.input_format.quantize(gains), inverter.noise_codes(gain**2 / 10**1.5))
    symbols = fading.equalizer(inverter.input_format.quantize(gains * received), taps)
    llrs = fading.demapper.output_format.values(fading.demapper(symbols, snr=snr))
    lost = symbol_costs(sent, labels, llrs) - symbol_costs(sent, labels, exact_llrs(sent, received, 15))
    assert lost.mean() + 4 * lost.std() / np.sqrt(len(lost)) <= 0.006


def test_a_zero_or_hopeless_estimate_gives_the_priors(fading):
    monitor = Monitor()
    taps, snr = fading.channel_inverter([[0, 0], [1, -2], [0, 31], [0, 32]], noise=1, monitor=monitor)
    assert not taps[:3].any() and not snr[:3].any() and monitor.saturated == 6
    assert taps[3, 1] < -130_000 and snr[3] == 96 + round(40 * np.log10(32**2))
    llrs = fading.demapper(fading.equalizer([131071, -131072], taps[0]), snr=snr[0])
    np.testing.assert_array_equal(llrs, fading.demapper([300, -7], snr=0))


def test_the_designs_own_noise_gives_its_snr_in_a_loopback(fading):
    inverter = fading.channel_inverter
    taps, snr = inverter(inverter.input_format.quantize(fading.loopback_estimate + 0j))
    assert snr == fading.demapper.snr_codes(10) and abs(taps - [fading.equalizer.loopback, 0]).max() <= 1
    assert inverter.noise_codes(0) == 1
    with pytest.raises(InputError, match="noise_codes"):
        inverter([8192, 0], noise=1.0)


@pytest.mark.parametrize("model", ["rayleigh", "tdl-a30"])
@pytest.mark.parametrize("mean_db", [0, 20])
def test_the_whole_receiver_loses_at_most_six_thousandths(fading, model, mean_db):
    spec = refmodel.load_spec(preset="fading", settings=[f"channel.model={model}"])
    measured = receiver_loss(replace(fading, spec=spec), mean_db, symbols=1 << 17)
    assert 0 < measured.loss + 4 * measured.error <= 0.006


def test_the_inverter_has_the_range_that_its_page_states(fading):
    inverter = fading.channel_inverter
    assert (fading.loopback_estimate / inverter.input_format.lsb, fading.equalizer.loopback) == (8192, 512)
    gains_db = 20 * np.log10(np.array(inverter.estimate_range) / fading.loopback_estimate)
    assert gains_db.round().tolist() == [-48, 24]


def with_settings(design, *settings):
    spec = refmodel.load_spec(preset="fading", settings=list(settings))
    return with_ofdm(spec, design.profiles, design.mapper, design.demapper)


@pytest.mark.parametrize("sample_bits", [12, 22, 24])
def test_the_taps_keep_their_headroom_with_any_samples(fading, sample_bits):
    design = with_settings(fading, f"ofdm.sample_bits={sample_bits}")
    assert design.equalizer.tap_format.max >= 128 * design.equalizer.loopback
    assert receiver_loss(design, 10, symbols=1 << 16).loss < 0.006


def test_a_budget_counts_the_whole_receiver(fading):
    """Samples of 8 bits spare the demapper, and a loopback nearly so, but not a subcarrier that has faded."""
    (failure,) = (
        LossLimits(max_gmi_loss=0.006).judge(design_losses(with_settings(fading, "ofdm.sample_bits=8"))).failures
    )
    assert "in the whole receiver" in failure


@pytest.mark.slow
def test_without_fading_a_budget_counts_the_worst_snr_of_the_range():
    design = small("separable")
    scanned_db = np.linspace(4, 12, 17).tolist()
    fixed = fixed_gmis(design.demapper, design.constellations[1], scanned_db, 1, design.llr_sign)
    scanned = [
        gmi(design.profiles[1].trained, snr_db) - each.value for snr_db, each in zip(scanned_db, fixed, strict=True)
    ]
    assert design_losses(design).gmi.value >= max(scanned) - 1e-5


# The cores, and run


@pytest.mark.slow
def test_the_inverters_core(tmp_path):
    cosim_here(exported(tmp_path, refmodel.load(STORED)), "--block", "channel_inverter", "--sim", quick_simulator())


@pytest.mark.slow
@pytest.mark.parametrize("method", [method if method == "folded" else long(method) for method in METHODS])
def test_the_cores_of_every_method(method, tmp_path):
    """The path is the same for all, so each method has its turn in one of the other cores."""
    other = {"folded": "fading_receiver", "polar": "equalizer", "separable": "receiver", "grid": "channel_inverter"}
    blocks = ["--block", "demapper", "--block", other[method]]
    cosim_here(exported(tmp_path, small(method)), *blocks, "--sim", quick_simulator())


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return exported(tmp_path_factory.mktemp("fading"), refmodel.load(STORED))


def run(*arguments, **options):
    """`refmodel run` in this process. Returns its lines."""
    from refmodel.run.job import run_job
    from refmodel.run.request import RunRequest

    outcome = run_job(RunRequest(*arguments, **options))
    assert outcome.passed, outcome.lines
    return "\n".join(outcome.lines)


def test_run_replays_the_vectors(folder):
    vectors = folder / "vectors"
    for block, second, sink in [
        ("demapper", None, "m_axis"),
        ("channel_inverter", None, "m_axis"),
        ("receiver", "taps", "m_axis_fec"),
        ("fading_receiver", "estimates", "m_axis_fec"),
    ]:
        files = {second: vectors / f"{block}_s_axis_{second}.hex"} if second else {}
        run(block, folder, vectors / f"{block}_s_axis.hex", expect=vectors / f"{block}_{sink}.hex", **files)


def test_run_takes_snrs_in_db_from_an_option_or_a_file(folder, tmp_path):
    demapper = refmodel.load(folder).demapper
    iq, _, _ = random_inputs(demapper, 60)
    snrs_db = np.array([*range(-30, 29), -np.inf])
    np.save(tmp_path / "iq.npy", iq)
    (tmp_path / "snr.csv").write_text("k,snr_db\n" + "\n".join(f"{k},{each:g}" for k, each in enumerate(snrs_db)))
    for given, snr_db in (("7,5", 7.5), ("-inf", -np.inf), (str(tmp_path / "snr.csv"), snrs_db)):
        run("demapper", folder, tmp_path / "iq.npy", tmp_path / "llrs.npy", snr_db=given, profile=1)
        np.testing.assert_array_equal(np.load(tmp_path / "llrs.npy"), demapper(iq, 1, snr=demapper.snr_codes(snr_db)))


@pytest.mark.parametrize("suffix", ["hex", "csv", "npy"])
def test_run_writes_and_compares_the_inverters_snr(folder, tmp_path, suffix):
    estimates = folder / "vectors/channel_inverter_s_axis.hex"
    run("channel_inverter", folder, estimates, tmp_path / f"taps.{suffix}", noise=0.001)
    run("channel_inverter", folder, estimates, expect=tmp_path / f"taps.{suffix}", noise=0.001)
    with pytest.raises(AssertionError, match="snr_code="):
        run("channel_inverter", folder, estimates, expect=tmp_path / f"taps.{suffix}", noise=0.002)


def test_run_warns_of_vectors_whose_tuser_holds_no_snr(folder, tmp_path):
    (tmp_path / "iq.hex").write_text("// refmodel vectors: format=s10/7 lanes=2 tuser=1 tlast=1\n0ff003\n")
    with pytest.warns(refmodel.DesignWarning, match="SNR code 0 throughout"):
        run("demapper", folder, tmp_path / "iq.hex", tmp_path / "llrs.npy")


def test_run_says_what_is_missing_or_out_of_place(folder, tmp_path):
    np.save(iq := tmp_path / "iq.npy", np.zeros((80, 2), int))
    plain = LUTS / "fr2-100mhz"
    (codes := tmp_path / "taps.csv").write_text("i,q,snr_code\n" + "1,2,32\n" * 80)
    for block, design, options, message in [
        ("demapper", folder, {}, "pass --snr-db"),
        ("receiver", folder, {}, "pass --snr-db"),
        ("demapper", folder, {"snr_db": "ten"}, "neither a number nor a file"),
        ("demapper", folder, {"snr_db": "nan"}, "not a number"),
        ("demapper", folder, {"snr_db": "136"}, "looks like a code"),
        ("demapper", folder, {"snr_db": str(codes)}, "a column named snr_db"),
        ("demapper", folder, {"snr_db": str(tmp_path)}, "neither a number nor a file"),
        ("demapper", plain, {"snr_db": "10"}, "takes no SNR"),
        ("equalizer", folder, {"snr_db": "10"}, "does not apply"),
        ("demapper", folder, {"noise": 0.1}, "does not apply"),
        ("channel_inverter", folder, {"noise": -30}, "not in dB"),
        ("channel_inverter", plain, {}, "takes no channel estimates"),
        ("fading_receiver", folder, {}, "needs the channel estimates"),
    ]:
        with pytest.raises(InputError, match=message):
            run(block, design, iq, tmp_path / "out.npy", **options)
