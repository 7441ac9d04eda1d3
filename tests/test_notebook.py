"""The package as a notebook uses it."""

import json
import sys
import warnings
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure
from support import ROOT, SMALL, designed, sharing_work
from support.doc_examples import run_code

import refmodel
from refmodel.constellation import gpas, qam
from refmodel.golden.rates import gmi, mi
from refmodel.report import plots

SETTINGS = {"ofdm.fft_size": 64, "ccdm": {"length": np.int64(48)}}
NOTEBOOKS = sorted((ROOT / "docs/examples").glob("*.ipynb"))


@pytest.fixture(scope="module")
def report():
    return refmodel.load_report(ROOT / "tests/released/built")


def test_settings_may_be_a_dict_with_dotted_or_nested_keys():
    assert refmodel.load_spec(settings=SETTINGS) == refmodel.load_spec(settings=SMALL.split())
    assert SETTINGS["ccdm"] == {"length": 48}


@pytest.mark.parametrize(
    ("spec", "message"),
    [({"cfar.pfaa": 0.1}, "did you mean 'cfar.pfa'"), ("spec.yaml", "load_spec reads a file"), ({3: 1}, "not 3")],
)
def test_wrong_settings_are_named(spec, message):
    with pytest.raises(refmodel.InputError, match=message):
        refmodel.make_design(spec)


def test_a_constellation_from_memory_is_scaled_and_recognized(tmp_path):
    rings = gpas(1, 3, [0.3, 0.7])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", refmodel.DesignWarning)
        design = refmodel.make_design(SETTINGS, refmodel.Constellation(3 * rings.points, rings.probabilities))
    assert design.demapper.method == "folded" and design.constellation.bits == 4
    np.testing.assert_allclose(design.profiles[0].trained.points, rings.points)


def test_points_alone_are_no_constellation():
    with pytest.raises(refmodel.InputError, match="give a Constellation, not a ndarray"):
        refmodel.make_design(SETTINGS, qam(4).points)


def test_a_sweep_returns_its_rows_and_needs_no_folder():
    with sharing_work():
        coarse, fine = refmodel.sweep(SETTINGS, {"demapper.llr": ["s3/0", "s8/3"]})
    assert (coarse["demapper.llr"], fine["demapper.llr"]) == ("s3/0", "s8/3")
    assert coarse["gmi_loss"] > fine["gmi_loss"] + 0.01


def test_a_sweep_takes_a_constellation_from_memory_and_gives_the_snr_of_each_data_rate():
    slower, faster = refmodel.sweep(SETTINGS, {"link.data_rate": [2, 3]}, constellation=qam(4, labels="nr"))
    assert slower["modulation"] == "16-QAM"
    assert 10 * np.log10(2**2 - 1) < slower["snr_db"] < faster["snr_db"] - 3  # a bit costs over 3 dB, as Shannon has it


def test_a_sweep_cannot_set_one_mode_alone():
    with pytest.raises(refmodel.InputError, match="give the whole list"):
        refmodel.sweep(SETTINGS, {"profiles.modes.0.data_rate": [1, 2]})


def test_settings_are_no_design():
    for call in (refmodel.measure, refmodel.link):
        with pytest.raises(refmodel.InputError, match="give a Design, not a dict"):
            call(SETTINGS)


def test_link_returns_its_rates_and_their_figure():
    rates = refmodel.link(designed(SMALL), snr_db=[4, 16], max_frames=20)
    assert [point.fixed.frame.rate for point in rates.points] == [1, 0]
    assert isinstance(plots.link(rates), Figure)


def test_a_plot_shows_itself_and_one_that_the_report_lacks_is_named(report):
    assert plots.against_snr(report)._repr_png_().startswith(b"\x89PNG")
    with pytest.raises(refmodel.InputError, match=r"a design with profiles\.modes"):
        plots.throughput(report)


def test_reprs_are_short(design, report):
    assert max(len(repr(each)) for each in (design, design.constellation, design.mapper)) < 200
    assert len(repr(report)) < 600


def test_tab_completion_offers_what_is_there():
    assert {"load", "make_design", "shaping"} <= set(dir(refmodel)) and "importlib" not in dir(refmodel)
    assert all(hasattr(refmodel, name) for name in dir(refmodel))


@pytest.mark.parametrize("rate", [gmi, mi])
def test_the_rates_take_an_array_of_snrs_and_only_unit_power(rate):
    assert rate(qam(4), [[0, 5]]).tolist() == [[rate(qam(4), 0), rate(qam(4), 5)]]
    with pytest.raises(refmodel.InputError, match="mean power of 9"):
        rate(refmodel.Constellation(3 * qam(4).points, qam(4).probabilities), 10)
    with pytest.raises(refmodel.InputError, match="finite real"):
        rate(qam(4), [0, np.nan])


def test_the_rounded_points_of_a_design_need_no_scaling():
    coarse = designed(f"{SMALL} mapper.output=s4/2").constellation
    assert abs(coarse.power - 1) > 0.01
    assert 0 < gmi(coarse, 10) < coarse.entropy
    with pytest.raises(refmodel.InputError, match="mean power"):
        gmi(replace(coarse, points=1.1 * coarse.points), 10)


def test_nr_labels_follow_the_formula_of_the_standard():
    """TS 38.211, 5.1.5."""
    b = 1 - 2 * qam(6).label_bits.T
    points = (b[0] * (4 - b[2] * (2 - b[4])) + 1j * b[1] * (4 - b[3] * (2 - b[5]))) / np.sqrt(42)
    np.testing.assert_allclose(qam(6, labels="nr").points, points)
    built = designed(f"{SMALL} constellation.family=qam constellation.labels=nr")
    np.testing.assert_allclose(built.constellation.points, points, atol=1e-3)
    with pytest.raises(refmodel.InputError, match="none for 5 bits"):
        qam(5, labels="nr")


def test_there_are_two_notebooks():
    assert len(NOTEBOOKS) == 2


@pytest.mark.slow
@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_runs(path, tmp_path):
    cells = [cell for cell in json.loads(path.read_text())["cells"] if cell["cell_type"] == "code"]
    assert not any(cell["outputs"] for cell in cells)
    run_code([sys.executable, "-c", "\n".join("".join(cell["source"]) for cell in cells)], tmp_path)
