"""A file without labels: its rows keep their order if that is a good labelling, and the user is told if not."""

import json
import re
import warnings

import numpy as np
import pytest
from scipy.io import savemat
from support import cli_here
from support.own_files import dvb_s2_16apsk, exact_gmi, grid, nr_64qam, rings, saved, unit

from refmodel.errors import DesignWarning, InputError
from refmodel.readers.spec import load_spec

pytestmark = pytest.mark.filterwarnings("ignore::refmodel.errors.DesignWarning")


def npy(points):
    return saved(np.save, points)


def nr_qam(bits):
    """3GPP TS 38.211, 5.1: the even bits choose I, and the odd bits Q."""
    signs = 1 - 2 * ((np.arange(1 << bits)[:, None] >> np.arange(bits - 1, -1, -1)) & 1)

    def axis(own):
        level = np.ones(len(own))
        for depth in range(1, own.shape[1]):
            level = 2**depth - own[:, -depth] * level
        return own[:, 0] * level

    return axis(signs[:, 0::2]) + 1j * axis(signs[:, 1::2])


def differ_in_one_bit(points):
    """Whether the labels of all nearest neighbours do."""
    distances = np.abs(points[:, None] - points)
    nearest = np.argwhere(np.isclose(distances, distances[distances > 0].min()))
    return all(bin(first ^ second).count("1") == 1 for first, second in nearest)


GRAY_8PSK = np.exp(1j * np.pi * (2 * np.argsort([0, 1, 3, 2, 6, 7, 5, 4]) + 1) / 8)
RASTER = grid([-3, -1, 1, 3], [-3, -1, 1, 3])
IN_LABEL_ORDER = {
    **{f"3gpp {1 << bits}": nr_qam(bits) for bits in (2, 4, 10, 12)},
    "3gpp 64": nr_64qam(),
    "matlab qammod": grid([-3, -1, 3, 1], [3, 1, -3, -1]),
    "802.11": grid([-7, -5, -1, -3, 7, 5, 1, 3], [-7, -5, -1, -3, 7, 5, 1, 3]),
    "uneven levels": grid([4.1, 1, -4.1, -1], [4.1, 1, -4.1, -1]),
    "gray with no sign bit": grid([-3, -1, 3, 1], [-3, 3, -1, 1]),
    "turned psk": GRAY_8PSK * np.exp(1j * np.pi / 4),
    "rings from the outside": rings([4, 3, 1, 2], 4),
}


@pytest.mark.parametrize("snr_db", [0, 10, 35])
@pytest.mark.parametrize("name", IN_LABEL_ORDER)
def test_gray_rows_keep_their_order(read, name, snr_db):
    points = unit(IN_LABEL_ORDER[name])
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = read(npy(points), snr_db)
    np.testing.assert_allclose(result.points, points, atol=1e-12)
    assert not [each for each in caught if "no labels" in str(each.message)]


@pytest.mark.parametrize("bits", [4, 10, 12])
def test_the_qam_of_3gpp_keeps_its_structure_too(read, bits):
    structure = read(npy(nr_qam(bits))).structure
    assert (structure.kind, structure.amplitude_bits) == ("pas", (bits // 2 - 1,) * 2)


@pytest.mark.parametrize("merged", [2, 4])
def test_levels_that_coincide_leave_each_axis_its_own_bits(read, merged):
    """In a non-uniform QAM for a low SNR, as in ATSC 3.0, neighbouring levels merge."""

    def merge(axis):
        return np.sign(axis) * (np.abs(axis) // (2 * merged) + 0.5)

    points = unit(merge(nr_qam(10).real) + 1j * merge(nr_qam(10).imag))
    result = read(npy(points))
    assert (result.structure.kind, result.structure.amplitude_bits) == ("pas", (4, 4))
    np.testing.assert_allclose(result.points, points, atol=1e-12)


@pytest.mark.slow
def test_sionnas_points_keep_their_order(read):
    from sionna.phy.mapping import qam

    np.testing.assert_allclose(read(npy(qam(6))).points, qam(6), atol=1e-6)


def test_rows_that_are_not_gray_stay_where_their_gmi_is_as_high(read):
    """At a very low SNR, counting along an axis is the better labelling."""
    uniform = np.full(16, 1 / 16)
    assert exact_gmi(unit(RASTER), uniform, -10) > exact_gmi(unit(nr_qam(4)), uniform, -10)
    np.testing.assert_allclose(read(npy(RASTER), snr_db=-10).points, unit(RASTER), atol=1e-12)


def test_a_poor_order_is_replaced_and_its_price_is_told(read):
    with pytest.warns(DesignWarning, match="`constellation.labels: rows` keeps them") as caught:
        result = read(npy(unit(RASTER)))
    assert differ_in_one_bit(result.points)
    told = re.search(r"(\d+) of 16 labels moved.* is (\S+) bit in row order and (\S+) bit", str(caught[0].message))
    assert int(told[1]) == np.count_nonzero(~np.isclose(result.points, unit(RASTER)))
    uniform = np.full(16, 1 / 16)
    assert float(told[2]) == pytest.approx(exact_gmi(unit(RASTER), uniform, 10), abs=1e-3)
    assert float(told[3]) == pytest.approx(exact_gmi(unit(nr_qam(4)), uniform, 10), abs=1e-3)
    np.testing.assert_allclose(read(npy(RASTER), labels="rows").points, unit(RASTER), atol=1e-12)


def test_a_high_snr_does_not_make_a_poor_order_good(read):
    assert differ_in_one_bit(read(npy(RASTER), snr_db=35).points)


def test_a_count_of_the_rows_is_in_doubt_only_under_an_unknown_name(read):
    def counted(name, points):
        return f"{name},I,Q\n" + "".join(f"{row},{point.real},{point.imag}\n" for row, point in enumerate(points))

    for name in ("index", ""):
        assert differ_in_one_bit(read(counted(name, RASTER)).points)
    np.testing.assert_allclose(read(counted("Ldec", nr_qam(4))).points, unit(nr_qam(4)))
    with pytest.raises(InputError, match=r"'Ldec' counts the rows.*`rows` if it is, and to `gray`"):
        read(counted("Ldec", RASTER))
    counting_bits = (np.arange(16)[:, None] >> [3, 2, 1, 0]) & 1
    np.testing.assert_allclose(read(saved(savemat, {"X": RASTER, "L": counting_bits})).points, unit(RASTER))


NOT_GRAY = {
    "qam": RASTER,
    "pam": np.arange(-7.0, 8, 2),
    "tilted pam": np.arange(-7, 8, 2) * np.exp(2j),
    "psk on the axes": np.exp(2j * np.pi * np.arange(16) / 16),
}


@pytest.mark.parametrize("name", NOT_GRAY)
def test_gray_labels_on_request_replace_the_files(read, name):
    points = NOT_GRAY[name]
    assert not differ_in_one_bit(points)
    content = saved(np.savez, points=points, labels=np.arange(len(points)))
    result = read(content, labels="gray").points
    assert differ_in_one_bit(result)
    assert np.abs(result[:, None] - unit(points)).min(axis=0).max() < 1e-12


def test_a_poor_order_without_a_structure_stays_and_names_the_better_one(read):
    levels = unit(NOT_GRAY["pam"])
    gray_rate = exact_gmi(levels[np.argsort([0, 1, 3, 2, 6, 7, 5, 4])], np.full(8, 1 / 8), 10)
    with pytest.warns(DesignWarning, match=f"`constellation.labels: gray` gives a GMI of {gray_rate:.3f}"):
        np.testing.assert_allclose(read(npy(levels)).points, levels)


def test_gray_labels_are_refused_where_we_know_none(read):
    with pytest.raises(InputError, match="we know no Gray labels"):
        read(npy(dvb_s2_16apsk()), labels="gray")


def test_the_key_takes_its_words_in_any_case_and_needs_a_file():
    assert load_spec(settings=["constellation.file=a", "constellation.labels=Rows"]).constellation.labels == "rows"
    assert load_spec(settings=["constellation.file=a", "constellation.labels=Lbin"]).constellation.labels == "Lbin"
    with pytest.raises(InputError, match=r"needs a constellation\.file"):
        load_spec(settings=["constellation.labels=rows"])


@pytest.mark.slow
def test_the_rom_has_the_files_labels_and_the_report_says_so(tmp_path):
    labels = [0, 1, 3, 2, 6, 7, 5, 4]
    points = np.exp(2j * np.pi * np.arange(8) / 8)
    rows = [
        f"{label},{point.real},{point.imag},{7 - row}"
        for row, (label, point) in enumerate(zip(labels, points, strict=True))
    ]
    (tmp_path / "c.csv").write_text("\n".join(["<b>L,I,Q,other", *rows]))
    (tmp_path / "spec.yaml").write_text("constellation: {file: c.csv, labels: <b>L}\nofdm: {fft_size: 64}")
    cli_here("build", tmp_path / "spec.yaml", "-o", tmp_path / "out")

    words = [int(word, 16) for word in (tmp_path / "out/rom/mapper_points.mem").read_text().split()]
    codes = np.array(words, np.uint32).view(np.int16).reshape(8, 2)
    np.testing.assert_allclose((codes @ [1, 1j])[labels] / 4096, points, atol=1 / 4096)
    origin = json.loads((tmp_path / "out/report.json").read_text())["label_origin"]
    assert origin == "The labels are the file's own, from '<b>L'."
    page = (tmp_path / "out/report.html").read_text()
    assert "own, from &#39;&lt;b&gt;L&#39;." in page and "<b>L" not in page
