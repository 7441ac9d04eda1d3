import json
import re
from dataclasses import replace

import numpy as np
import pytest
from support import SMALL, cli_here, designed
from support.codes import Repetition, certain

from refmodel import InputError
from refmodel.analysis.link.coded_chain import bit_errors
from refmodel.constellation import Structure
from refmodel.fec import pas_frame
from refmodel.framing import PasFrame
from refmodel.runtime.executor import executor


@pytest.mark.parametrize("family", ["gpas", "pas", "pas constellation.bits=5", "psk", "gpas constellation.kurtosis=1"])
def test_a_frame_keeps_the_composition_and_comes_back(family):
    design = designed(f"ofdm.fft_size=64 ccdm.length=200 constellation.family={family}")
    bits, profile = design.mapper.bits, design.profiles[0]
    for frame in (pas_frame(design, code_rate=0.8), PasFrame(profile, Repetition(170 * bits, 200 * bits))):
        data = np.random.default_rng(0).integers(0, 2, (3, frame.data_bits))
        labels = frame.encode(data)
        energy = abs(design.constellation.points) ** 2
        assert energy[labels].mean(axis=1) == pytest.approx(
            design.constellation.power, abs=0.1 if "pas" in family.split() else 1e-3
        )
        assert design.constellation.probabilities[labels].min() > 0
        decoded = frame.decode(certain(labels, bits))
        assert decoded.valid.all() and np.array_equal(decoded.data, data)


def test_a_frame_follows_a_users_bit_order():
    profile = designed(SMALL).profiles[0]
    structure = Structure("gpas", (2,), (3, 0, 5, 1, 2, 4), (1, 0, 0, 1, 0, 1))
    frame = PasFrame(replace(profile, trained=replace(profile.trained, structure=structure)), Repetition(200, 288))
    data = np.random.default_rng(0).integers(0, 2, (2, frame.data_bits))
    assert np.array_equal(frame.decode(certain(frame.encode(data), 6)).data, data)


def test_a_rate_that_pas_cannot_carry_gets_the_feasible_range(design):
    with pytest.raises(InputError, match="feasible range") as error:
        pas_frame(design, code_rate=0.3)
    low, high = map(float, re.findall(r"(\d\.\d+) to (\d\.\d+)", str(error.value))[0])
    assert 1 / 3 < low < high < 1
    assert [pas_frame(design, code_rate=rate).symbols for rate in (low, high)] == [792, 792]
    with pytest.raises(InputError, match="parity bits have no place"):
        pas_frame(designed(f"{SMALL} constellation.family=probabilistic constellation.bits=4"))


def test_a_rate_between_the_two_base_graphs_is_refused_and_not_raised():
    """Of 19000 bits, base graph 2 carries 3800 to 3824, and base graph 1 a third to 8448."""
    design = designed("ofdm.fft_size=64 constellation.family=qam constellation.bits=4 ccdm.length=4750")
    with pytest.raises(InputError, match=r"is 0\.20000 to 0\.20126, or 0\.33337 to 0\.44463"):
        pas_frame(design, code_rate=0.21)
    rates = (0.2, 0.20126, 0.33337, 0.44463)
    assert [pas_frame(design, code_rate=rate).code.k for rate in rates] == [3800, 3824, 6334, 8448]


@pytest.mark.parametrize(("suitable_k", "k"), [(0, 144), (145, 144), (147, 148), (200, 200), (287, 266)])
def test_the_default_rate_is_the_nearest_feasible_one(suitable_k, k, monkeypatch):
    """Beside 96 amplitude bits, k = 144 punctures 2 * 24, and k = 145 already 2 * 26. The highest rate is 948/1024."""
    monkeypatch.setattr("refmodel.mcs.code_rate.suitable_rate", lambda *of_a_profile: suitable_k / 288)
    assert pas_frame(designed(SMALL)).code.k == k


def test_the_chain_fails_below_the_gmi_and_works_above(design):
    frames = pas_frame(design), pas_frame(design, fixed=True)
    assert bit_errors(design, *frames, 0, 8, 0, 4).all() and not bit_errors(design, *frames, 0, 11, 0, 4).any()


@pytest.mark.long
def test_fixed_point_is_within_005_db_of_float(design):
    """On the same noise, fixed point with 0.05 dB more loses no more frames, near a frame error rate of 0.01."""
    frames = pas_frame(design), pas_frame(design, fixed=True)
    with executor(2) as pool:
        tasks = [(design, *frames, 0, snr_db, batch, 20) for snr_db in (10.0, 10.05) for batch in range(25)]
        lost = np.array(list(pool.map(bit_errors, tasks))).astype(bool).reshape(2, 25, 2, 20).sum(axis=(1, 3))
    assert 2 <= lost[0, 0] <= 25 and lost[1, 1] <= lost[0, 0]


@pytest.mark.long
def test_link_goes_into_the_report(tmp_path):
    cli_here("build", "--set", "ofdm.fft_size=64", "--set", "ccdm.length=96", "-o", tmp_path)
    assert "fixed point needs" in cli_here("link", tmp_path, "--errors", 10, "--max-frames", 300)
    points = json.loads((tmp_path / "report.json").read_text())["link"]["points"]
    assert points[0]["fixed"]["frame"]["trials"] < 300 == points[-1]["fixed"]["frame"]["trials"]
    assert "Link with FEC" in (tmp_path / "report.html").read_text()
