"""`--in PORT=FILE` and `--output-port`. tests/cores/test_every_core.py runs every port of every core through them."""

import numpy as np
import pytest
from support.dumps import in_a_folder_with_labels, run  # noqa: F401

from refmodel.errors import InputError


@pytest.mark.parametrize(
    "given", ["in.npy --taps taps.npy", "in.npy --in TAPS=taps.npy", "--in s_axis_taps=taps.npy --in s_axis=in.npy"]
)
def test_a_side_input_has_a_flag_and_a_name(design, given):
    subcarriers, taps = np.random.default_rng(0).integers(-3000, 3000, (2, 50, 2))
    np.save("in.npy", subcarriers)
    np.save("taps.npy", taps)
    run(f"equalizer {given} -o out.npy")
    np.testing.assert_array_equal(np.load("out.npy"), design.equalizer(subcarriers, taps))


def test_the_inputs_choose_the_output(design):
    bits = np.random.default_rng(0).integers(0, 2, (2, design.matcher.k))
    np.save("bits.npy", bits)
    run("transmitter --in data=bits.npy -o rings.npy")
    rings = design.matcher.encode(bits)
    np.testing.assert_array_equal(np.load("rings.npy"), rings ^ (rings >> 1))
    run("receiver --in fec=rings.npy -o back.npy")
    np.testing.assert_array_equal(np.load("back.npy"), bits)


@pytest.mark.parametrize("suffix", ["csv", "npy", "hex"])
def test_what_the_cfar_writes_feeds_the_list(design, suffix):
    power = np.full((2, design.fft.size), 100)
    power[0, 40] = power[1, 300] = 10**6
    np.save("power.npy", power)
    run(f"cfar power.npy -o cells.{suffix}")
    assert "4 beats" in run(f"target_list cells.{suffix} -o list.csv")
    assert np.loadtxt("list.csv", delimiter=",", skiprows=1).tolist() == [
        [40 * 256, 0, 10**6, 1],
        [0, 0, 1, 0],
        [300 * 256, 0, 10**6, 1],
        [0, 0, 1, 0],
    ]


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("mapper", "give INPUT, or --in PORT=FILE"),
        ("mapper --in labels.txt", "--in takes PORT=FILE"),
        ("mapper --in taps=labels.txt", "the mapper has no input s_axis_taps: it has s_axis"),
        ("mapper labels.txt --in s_axis=other.txt", "s_axis gets both labels.txt and other.txt"),
        ("equalizer --in taps=labels.txt", "needs a file for s_axis: pass --in s_axis=FILE"),
        ("radar --in s_axis=labels.txt", "needs the symbols sent: pass --symbols FILE"),
        ("transmitter labels.txt --in data=labels.txt", "s_axis_fec for m_axis"),
        ("transmitter labels.txt --output-port fec", "s_axis_data for m_axis_fec"),
        ("transmitter labels.txt --output-port llrs", "has no output m_axis_llrs: it has m_axis_fec, m_axis"),
    ],
)
def test_a_wrong_port_is_refused_with_the_right_ones(command, cause):
    with pytest.raises(InputError, match=cause):
        run(f"{command} -o out.npy")
