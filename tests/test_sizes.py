"""Labels of 1 bit and of 9 to 12 bits, and PAM, from the spec to the cores."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq, minimize_scalar
from scipy.special import logsumexp
from scipy.stats import norm
from support import SMALL, cli_here, designed, exported, long, needs, quick_simulator

import refmodel
from refmodel import Constellation, InputError, load_spec
from refmodel.analysis.fixed_gmi import fixed_gmi
from refmodel.analysis.losses import LossLimits, design_losses
from refmodel.blocks.link.demapper.quantize import make_demapper
from refmodel.blocks.link.matcher.composition import choose_compositions
from refmodel.constellation import gpas, qam
from refmodel.cores.catalog import absences, core
from refmodel.eda import cosim
from refmodel.fixed.kernels import plain_datapaths
from refmodel.golden.llr import exact_llrs, grid_llrs
from refmodel.golden.rates import gmi
from refmodel.quantize.design import quantize
from refmodel.shaping import Goal, train
from refmodel.spec.demapper import DemapperSpec

AUTO = "demapper.input=auto demapper.llr=auto"


def uniform(points):
    return Constellation(points, np.full(len(points), 1 / len(points))).normalized()


def gray_pam(bits):
    """Level n from the left has the label n ^ (n >> 1), so bit 1 is the sign, and is 0 on the left."""
    place = np.arange(1 << bits)
    points = np.empty(1 << bits)
    points[place ^ (place >> 1)] = 2 * place + 1 - (1 << bits)
    return uniform(points)


def twisted(bits):
    """QAM, turned more with the radius, so that no two points share a coordinate."""
    points = qam(bits).points
    return uniform(points * np.exp(0.3j + 0.2j * abs(points)))


def bell_shaped(constellation, sharpness):
    weights = np.exp(-sharpness * abs(constellation.points) ** 2)
    return replace(constellation, probabilities=weights / weights.sum()).normalized()


def design_of(constellation, settings=""):
    return quantize(load_spec(settings=f"{SMALL} {settings}".split()), [constellation], [None])


def pam_gmi(levels, sigma):
    """Of equally likely ascending levels with Gray labels, in real noise, by Gauss-Hermite quadrature."""
    nodes, weights = np.polynomial.hermite_e.hermegauss(96)
    received = levels[:, None] + sigma * nodes
    exponents = -0.5 * ((received[..., None] - levels) / sigma) ** 2  # (sent, nodes, candidate)
    place = np.arange(len(levels))
    labels = place ^ (place >> 1)
    rate = 0
    for bit in range(len(levels).bit_length() - 1):
        values = (labels >> bit) & 1
        agrees = values[:, None, None] == values
        nats = logsumexp(exponents, axis=-1) - logsumexp(np.where(agrees, exponents, -np.inf), axis=-1)
        rate += 1 - (nats @ weights).mean() / weights.sum() / np.log(2)
    return rate


def square_qam_gmi(bits, snr_db):
    side = 1 << bits // 2
    levels = np.arange(1 - side, side, 2) * np.sqrt(1.5 / (side**2 - 1))
    return 2 * pam_gmi(levels, np.sqrt(10 ** (-snr_db / 10) / 2))


def gmi_along_the_diagonal(design, snr_db):
    """The fixed GMI of uniform QAM. Each bit depends on one axis, so the codes with I = Q give every LLR."""
    fmt = design.demapper.input_format
    codes = np.arange(fmt.min, fmt.max + 1)
    llrs = design.demapper(np.stack([codes, codes], axis=-1)) * design.demapper.output_format.lsb
    edges = np.array([-np.inf, *(codes[1:] - 0.5) * fmt.lsb, np.inf])
    points = design.constellation.points
    bits = design.constellation.bits
    rate = bits
    for axis in (points.real, points.imag):
        levels, first_label = np.unique(axis, return_index=True)
        given_level = np.diff(norm.cdf(edges, levels[:, None], np.sqrt(10 ** (-snr_db / 10) / 2)))
        for bit in range(bits):
            values = (first_label >> (bits - 1 - bit)) & 1
            if np.ptp(values):
                costs = np.log2(1 + np.exp((2 * values[:, None] - 1) * llrs[:, bit]))
                rate -= (given_level * costs).sum(axis=1).mean()
    return rate


@pytest.mark.slow
@pytest.mark.parametrize("bits", [10, 12])
def test_large_qam_loses_at_most_a_hundredth_of_a_bit_with_auto_formats(bits):
    snr_db = round(brentq(lambda snr_db: square_qam_gmi(bits, snr_db) - 0.75 * bits, 20, 32, xtol=0.005), 2)
    design = designed(
        f"{SMALL} {AUTO} constellation.family=qam constellation.bits={bits} constellation.snr_db={snr_db}"
    )
    in_float = square_qam_gmi(bits, snr_db)
    fixed = gmi_along_the_diagonal(design, snr_db)
    assert 0 < in_float - fixed <= 0.01
    assert gmi(qam(bits), snr_db) == pytest.approx(in_float, abs=1e-6)
    assert fixed_gmi(design.demapper, design.constellation, snr_db).value == pytest.approx(fixed, abs=1e-9)


def test_the_input_auto_follows_the_noise_and_its_estimate_holds():
    design = design_of(qam(12), f"{AUTO} constellation.snr_db=35")
    fixed = gmi_along_the_diagonal(design, 35)
    assert square_qam_gmi(12, 35) - fixed < 0.003
    estimate = fixed_gmi(design.demapper, design.constellation, 35)
    assert estimate.error > 0
    assert estimate.value == pytest.approx(fixed, abs=3e-4)


def test_uneven_levels_with_interleaved_bits():
    """As the largest constellations of ATSC 3.0 are laid out: the signs first, then bits of Q and of I in turn."""
    even = qam(10)
    points = even.points.real * (1 + even.points.real**2 / 3) + 1j * even.points.imag * (1 + even.points.imag**2 / 3)
    structure = replace(even.structure, order=(9, 8, 4, 0, 5, 1, 6, 2, 7, 3), invert=(0, 0, 1, 1, 0, 0, 0, 0, 0, 0))
    relabelled = points[np.argsort(structure.wire(even.labels))]
    sent = Constellation(relabelled, even.probabilities, structure).normalized()
    design = design_of(sent, f"{AUTO} constellation.snr_db=23.4")
    levels = np.unique(sent.points.real)
    in_float = 2 * pam_gmi(levels, np.sqrt(10**-2.34 / 2))
    assert 0 < in_float - gmi_along_the_diagonal(design, 23.4) <= 0.003


@pytest.mark.parametrize("snr_db", [0, 22])
def test_turning_a_constellation_keeps_its_gmi(snr_db):
    """Turned points share no coordinate, so their sums run over the lattice."""
    turned = uniform(qam(10).points * np.exp(0.4j))
    assert gmi(turned, snr_db) == pytest.approx(square_qam_gmi(10, snr_db), abs=1e-6)


def test_the_fixed_gmi_of_scattered_points_is_the_plain_sum():
    sent = bell_shaped(twisted(7), 0.5)
    demapper = make_demapper(DemapperSpec(input="s6/4", knots=9), [sent], [8])
    codes = np.arange(-32, 32)
    edges = np.array([-np.inf, *(codes[1:] - 0.5) / 16, np.inf])
    llrs = demapper(np.stack(np.meshgrid(codes, codes, indexing="ij"), axis=-1)) / 8
    sigma = np.sqrt(10**-0.8 / 2)
    rate = sent.entropy
    for point, probability, bits in zip(sent.points, sent.probabilities, sent.label_bits, strict=True):
        mass = np.outer(np.diff(norm.cdf(edges, point.real, sigma)), np.diff(norm.cdf(edges, point.imag, sigma)))
        rate -= probability * (mass * np.log2(1 + np.exp((2 * bits - 1) * llrs)).sum(axis=-1)).sum()
    assert fixed_gmi(demapper, sent, 8).value == pytest.approx(rate, abs=1e-9)


@pytest.mark.parametrize("snr_db", [0, 25, 40])
@pytest.mark.parametrize("sent", [twisted(9), gpas(2, 7, [0, 0, 0.3, 0.7])], ids=["twisted", "unsent rings"])
def test_llrs_on_a_grid_near_the_points_and_far_from_them(sent, snr_db):
    i = np.linspace(-4, 4, 41)
    q = np.linspace(-3, 3.1, 30)
    expected = exact_llrs(sent, i[:, None] + 1j * q, snr_db).clip(-80, 80)
    np.testing.assert_allclose(grid_llrs(sent, i, q, snr_db), expected, atol=1e-6)


@pytest.mark.parametrize(
    ("family", "point_of_0"),
    [("qam", 1), ("pas", 1), ("joint", 1), ("probabilistic", 1), ("psk", 1j), ("gpas", 1j), ("auto", 1j)],
)
def test_one_bit_is_bpsk_in_every_family(family, point_of_0):
    design = designed(f"{SMALL} constellation.family={family} constellation.bits=1 constellation.snr_db=0")
    np.testing.assert_array_equal(design.constellation.points, [point_of_0, -point_of_0])
    received = np.linspace(-2, 2, 33)
    llrs = design.demapper(design.demapper.input_format.quantize(received * point_of_0 + 0j))[:, 0] / 8
    np.testing.assert_allclose(llrs, 4 * received, atol=0.15)  # 4 y / noise variance


def test_bpsk_on_a_diagonal():
    design = design_of(uniform(np.array([1 + 1j, -1 - 1j])), "constellation.snr_db=0")
    in_float = pam_gmi(np.array([-1.0, 1.0]), np.sqrt(0.5))
    assert 0 < in_float - fixed_gmi(design.demapper, design.constellation, 0).value < 0.001


@pytest.mark.parametrize(("bits", "snr_db"), [(2, 6), (6, 26)])
def test_one_axis_of_the_separable_demapper_serves_pam(bits, snr_db):
    sent = gray_pam(bits)
    demapper = make_demapper(DemapperSpec(method="separable", input="auto", llr="auto"), [sent], [snr_db])
    in_float = pam_gmi(np.sort(sent.points.real), np.sqrt(10 ** (-snr_db / 10) / 2))
    assert 0 < in_float - fixed_gmi(demapper, sent, snr_db).value < 0.01
    iq = np.random.default_rng(0).integers(-512, 512, (500, 2))
    with plain_datapaths():
        expected = demapper(iq)
    np.testing.assert_array_equal(demapper(iq), expected)


@pytest.mark.parametrize("bits", [1, 2, 8, 9])
def test_pam_gets_the_separable_demapper(bits):
    assert make_demapper(DemapperSpec(), [gray_pam(bits)], [0]).method == "separable"


@pytest.mark.parametrize(
    "sent",
    [
        uniform(np.array([-3.0, -1, 1, 3])),
        uniform(np.array([0.0, 1])),
        Constellation(np.array([1, -1]), np.array([0.8, 0.2])),
    ],
    ids=["natural labels", "on-off", "unequal"],
)
def test_points_on_a_line_without_a_sign_bit_are_no_pam(sent):
    with pytest.raises(InputError, match="does not serve this constellation: choose grid"):
        make_demapper(DemapperSpec(method="separable"), [sent], [10])


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ("family=geometric bits=9", "geometric is trained for up to 8 bits, not 9: for up to 12, choose pas, gpas"),
        ("family=probabilistic bits=10", "probabilistic is trained for up to 8 bits"),
        ("family=joint bits=12", "joint is trained for up to 8 bits"),
        ("trainer=autoencoder bits=9", "autoencoder takes up to 8 bits, not 9: for up to 12, choose quadrature"),
        ("bits=0", "bits is '0'.* 1"),
        ("bits=1 amplitude_bits=1", "leaves no phase bit"),
    ],
)
def test_what_cannot_be_trained_is_refused_with_the_spec(settings, message):
    with pytest.raises(InputError, match=message):
        load_spec(settings=[f"constellation.{setting}" for setting in settings.split()])


def test_the_default_rings_of_each_size():
    specs = [load_spec(settings=[f"constellation.bits={bits}"]) for bits in range(1, 13)]
    assert [spec.constellation.amplitude_bits for spec in specs] == [0, 0, 1, 2, 2, 2, 2, 2, 3, 4, 4, 5]


@pytest.mark.slow
def test_large_pas_is_no_worse_than_the_best_bell():
    bell = minimize_scalar(lambda sharpness: -gmi(bell_shaped(qam(10), sharpness), 24), bounds=(0, 4))
    assert gmi(train(Goal("pas", 10, 0, None, 24)), 24) >= -bell.fun - 1e-4


def test_a_composition_of_thousands_of_letters():
    sent = bell_shaped(twisted(11), 1)
    (counts,) = choose_compositions(sent, 16384, np.inf)
    assert sum(counts) == 16384
    assert np.abs(np.array(counts) - 16384 * sent.probabilities).max() < 1.5


def test_the_grid_of_a_large_constellation_fits_all_its_banks(monkeypatch):
    monkeypatch.setattr("refmodel.blocks.link.demapper.grid.quantize.MAX_WORDS", 900)
    demapper = make_demapper(DemapperSpec(), [twisted(9)], [20, 24])
    assert demapper.grid.depth <= 900


@pytest.mark.slow
@pytest.mark.parametrize(
    ("sent", "settings", "key"),
    [
        (qam(10), "constellation.snr_db=28 demapper.input=s8/5", "demapper.input"),
        (qam(10), "constellation.snr_db=24 demapper.knots=16", "demapper.knots"),
        (qam(4), "constellation.snr_db=18 demapper.llr=s3/1", "demapper.llr"),
        (qam(10), "constellation.snr_db=28 mapper.output=s6/4", "mapper.output"),
        long(gray_pam(7), f"constellation.snr_db=31 demapper.method=grid {AUTO}", "demapper.method"),
    ],
)
def test_a_notable_loss_names_a_key_that_mends_it(sent, settings, key):
    losses = design_losses(design_of(sent, settings))
    warning = LossLimits().judge(losses).warnings[0]
    (advice,) = re.findall(rf"try ({key}=\S+) \(.+\)$", warning)
    others = " ".join(setting for setting in settings.split() if not setting.startswith(key))
    mended = design_of(sent, f"{others} {advice}")
    snr_db = mended.spec.constellation.snr_db
    assert gmi(sent, snr_db) - fixed_gmi(mended.demapper, mended.constellation, snr_db).value < losses.gmi.value / 2


def test_only_a_large_label_gets_cores_for_32_letters():
    assert absences(design_of(bell_shaped(gpas(5, 5), 0.5))) == []
    released = design_of(bell_shaped(gpas(5, 2), 0.5))
    assert absences(released) == [
        "No core for matcher, dematcher: the CCDM has 32 letters, and its cores take up to 16."
    ]
    assert "s_axis_data" not in core(released, "transmitter").ports


def cosim_failures(folder, design, blocks, simulator):
    outcomes = list(cosim.run(cosim.plan(exported(folder, design), design, blocks.split(), simulator)))
    assert len(outcomes) == len(blocks.split()) and all(outcome.tests >= 1 for outcome in outcomes)
    return [failure for outcome in outcomes for failure in outcome.failures]


@pytest.mark.slow
def test_the_demapper_core_of_bpsk(tmp_path):
    design = design_of(qam(1), "constellation.snr_db=2")
    assert not cosim_failures(tmp_path, design, "demapper", quick_simulator())


@pytest.mark.slow
@pytest.mark.parametrize(
    ("sent", "settings", "blocks", "simulator"),
    [
        long(bell_shaped(qam(12), 1), "constellation.snr_db=29", "mapper demapper", "icarus"),
        long(bell_shaped(qam(12), 1), "constellation.snr_db=29", "demapper matcher dematcher", "verilator"),
        long(gpas(2, 10), "constellation.snr_db=20", "demapper", "icarus"),
        long(twisted(9), "constellation.snr_db=20", "demapper", "icarus"),
        (gray_pam(4), "demapper.method=separable profiles.snr_db=[10,16]", "demapper", "icarus"),
        (qam(1), "constellation.snr_db=2", "transmitter receiver", "icarus"),
    ],
)
def test_the_cores(tmp_path, sent, settings, blocks, simulator):
    if simulator == "icarus":
        needs("iverilog")
    assert not cosim_failures(tmp_path, design_of(sent, f"{AUTO} {settings}"), blocks, simulator)


@pytest.mark.slow
@pytest.mark.parametrize(("bits", "snr_db"), [(1, 0), long(10, 24)])
def test_a_whole_build(tmp_path, bits, snr_db):
    settings = f"{SMALL} {AUTO} constellation.family=qam constellation.bits={bits} constellation.snr_db={snr_db}"
    said = cli_here(
        "build", "-o", tmp_path, *(f"--set={setting}" for setting in settings.split()), "--max-gmi-loss", 0.01
    )
    assert "the design loses" not in said
    assert len((tmp_path / "rom/mapper_points.mem").read_text().split()) == 1 << bits
    assert json.loads((tmp_path / "report.json").read_text())["gmi_float"] > 0.7 * bits
    assert refmodel.load(tmp_path).demapper.bits == bits
