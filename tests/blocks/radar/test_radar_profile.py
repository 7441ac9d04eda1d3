"""The profile on its way through the radar's cores, where it chooses the CFAR's factor."""

import contextlib
from dataclasses import replace

import numpy as np
import pytest
from support import ROOT, SMALL, cli_here, cosim_here, designed, exported, quick_simulator

import refmodel
from refmodel.cores.catalog import core
from refmodel.stream.beats import WRONG_TLAST, Beats
from refmodel.stream.context import Context
from refmodel.stream.frames import Frames

PROFILES = f"{SMALL} ofdm.subcarriers=48 cfar.window=16 cfar.edges=one_sided profiles.kurtosis=[1.05,1.2,1.4]"
FACTORS = (3000, 9000, 27000)


@pytest.fixture(scope="module")
def design():
    made = designed(PROFILES)
    return replace(made, cfar=replace(made.cfar, factors=FACTORS))


def tuser_bits(design):
    ports = [("reference", "m_axis"), ("matched_filter", "m_axis"), ("cfar", "s_axis"), ("radar", "s_axis_symbols")]
    return {core(design, name).ports[port].user_bits for name, port in ports}


def test_only_profiles_with_factors_of_their_own_widen_tuser(design):
    stored = refmodel.load(ROOT / "tests/stored/v5-node")
    assert len(stored.profiles) == 2
    assert [tuser_bits(each) for each in (designed(SMALL), stored, design)] == [{2}, {2}, {4}]


@pytest.mark.parametrize("override", [0, 5000])
def test_each_frame_has_the_factor_of_its_first_symbol(design, override):
    """The other symbols name other profiles, 3 is past the last, and the second frame's tlast is lost."""
    radar = core(design, "radar")
    rng = np.random.default_rng(0)
    samples = rng.integers(-1000, 1000, (5, 80, 2))
    symbols = design.mapper(rng.integers(0, 64, (5, 48)))
    profiles = rng.integers(0, 4, (5, 48))
    profiles[:, 0] = [1, 0, 0, 3, 0]
    profiles[2] = 2
    sent = Beats.of_frames(symbols, profiles << 2)
    sent.last[2 * 48 - 1] = False

    got = radar.respond({"s_axis": Beats.of_frames(samples), "s_axis_symbols": sent}, {"factor": override})["m_axis"]
    assert (got.user[got.last] & WRONG_TLAST).tolist() == [0, 1, 1, 0, 0]
    for frame, profile in zip(got.frames(), [1, 0, 2, 2, 0], strict=True):
        threshold, power = frame.data.T
        factor, edge_factor = override or FACTORS[profile], design.cfar.edge_factors[profile]
        assert np.array_equal(threshold, design.cfar(power, factor, edge_factor).threshold)


def test_the_list_follows_the_profile_of_the_labels(design):
    path = core(design, "range_doppler")
    rng = np.random.default_rng(0)
    samples = rng.integers(-1000, 1000, (1, 80, 2))
    labels = rng.integers(0, 64, (1, 48))
    counts = []
    for profile in range(3):
        with_one_factor = replace(design, cfar=replace(design.cfar, factors=(FACTORS[profile],) * 3))
        expected = with_one_factor.range_doppler(samples, design.reference(labels, profile), profile=profile).records
        inputs = {"s_axis": Frames(samples), "s_axis_labels": Frames(labels, {"profile": np.full((1, 48), profile)})}
        listed = path.process(inputs, Context())["m_axis"].codes
        assert np.array_equal(listed[:-1], expected.codes)
        counts.append(expected.found)
    assert counts[0] > counts[2]


@pytest.mark.slow
def test_the_cores_switch_the_factor(tmp_path):
    design = designed(PROFILES)
    assert len(set(design.cfar.factors)) == 3
    blocks = ["--block", "reference", "--block", "radar", "--block", "range_doppler"]
    assert "3 of 3 cores pass" in cosim_here(exported(tmp_path, design), *blocks, "--sim", quick_simulator())


def test_run_takes_the_profile_from_tuser_or_from_the_option(design, tmp_path):
    vectors = exported(tmp_path, design) / "vectors"
    files = ["radar_s_axis.hex", "--symbols", "radar_s_axis_symbols.hex", "--expect", "radar_m_axis.hex"]
    with contextlib.chdir(vectors):
        assert "matches" in cli_here("run", "radar", "..", *files)
    rng = np.random.default_rng(0)
    samples, labels = rng.integers(-1000, 1000, (1, 80, 2)), rng.integers(0, 64, (1, 48))
    np.save(tmp_path / "adc.npy", samples)
    np.save(tmp_path / "labels.npy", labels)
    files = ["adc.npy", "--labels", "labels.npy", "-o", "list.npy"]
    with contextlib.chdir(tmp_path):
        cli_here("run", "range_doppler", ".", *files, "--profile", 2)
    targets = [design.range_doppler(samples, design.reference(labels, 2), profile=each).detections for each in (0, 2)]
    assert len(targets[0]) > len(targets[1]) == len(np.load(tmp_path / "list.npy")) - 1  # one beat closes the list
