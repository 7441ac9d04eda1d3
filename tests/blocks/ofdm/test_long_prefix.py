"""NR's timing: a longer prefix for one symbol in so many, against two other libraries and the standard."""

from dataclasses import replace

import numpy as np
import pytest
from support import ROOT, SMALL, cosim_here, designed, exported, long, quick_simulator

import refmodel
from refmodel.cores.catalog import core
from refmodel.golden.ofdm import modulate_stream
from refmodel.quantize.design import with_ofdm
from refmodel.run.job import run_job
from refmodel.run.request import RunRequest
from refmodel.stream.beats import WRONG_TLAST
from refmodel.stream.long_frames import sample_beats

STORED = ROOT / "tests/stored/v3-nr"
NR_120_KHZ = "ofdm.prefix=72 ofdm.long_prefix=136"


def on_carrier(design, settings):
    spec = refmodel.load_spec(settings=[*settings.split(), "scene.clutter=[]"])
    return with_ofdm(spec, design.profiles, design.mapper, design.demapper)


def random_symbols(design, count):
    return design.mapper(design.constellation.sample(np.random.default_rng(0), (count, design.modulator.subcarriers)))


def error_db(got, expected):
    return 10 * np.log10(np.mean(abs(got - expected) ** 2) / np.mean(abs(expected) ** 2))


@pytest.mark.parametrize(
    ("spacing_khz", "size", "subcarriers", "prefix", "long_prefix"),
    [(15, 128, 72, 9, 10), (15, 512, 300, 36, 40), (30, 1024, 612, 72, 88)],
)
def test_both_blocks_agree_with_py3gpp(design, spacing_khz, size, subcarriers, prefix, long_prefix):
    """Its modulator knows these two spacings."""
    from py3gpp import nrOFDMModulate

    keys = {"spacing_khz": spacing_khz, "fft_size": size, "subcarriers": subcarriers}
    keys |= {"prefix": prefix, "long_prefix": long_prefix}
    nr = on_carrier(design, " ".join(f"ofdm.{key}={value}" for key, value in keys.items()))
    symbols = random_symbols(nr, 31)
    grid = nr.mapper.output_format.complex_values(symbols)
    theirs, _ = nrOFDMModulate(grid=grid.T, scs=spacing_khz, SampleRate=size * spacing_khz * 1000)
    theirs *= size / np.sqrt(subcarriers)

    np.testing.assert_allclose(modulate_stream(nr.spec.ofdm, grid), theirs, atol=1e-9)
    theirs *= nr.modulator.level
    assert error_db(nr.modulator.output_format.complex_values(nr.modulator.stream(symbols)), theirs) < -75
    subcarriers = nr.front_end.stream(nr.front_end.input_format.quantize(theirs))
    assert error_db(nr.front_end.output_format.complex_values(subcarriers), grid * nr.loopback_estimate) < -75


def test_a_recording_at_120_khz_is_read_past_its_57th_symbol(design, tmp_path):
    """Sionna modulates, with the lengths that its NR carrier gives for the first symbol of each of nine slots."""
    import torch
    from sionna.phy.nr import CarrierConfig
    from sionna.phy.ofdm import OFDMModulator

    def prefix_in(slot):
        carrier = CarrierConfig(subcarrier_spacing=120, slot_number=slot)
        return round(float(carrier.cyclic_prefix_length) * 122.88e6)

    # TS 38.211, 5.3.1, in samples of 122.88 MHz: 144 * 4 / 8, and 16 * 4 more every half millisecond.
    prefixes = np.array([72 + 64 * (number % 56 == 0) for number in range(126)])
    assert (prefix_in(0), prefix_in(1)) == (prefixes[0], prefixes[14])
    assert (prefixes[:56] + 1024).sum() == 122.88e6 / 2000

    nr = on_carrier(design, NR_120_KHZ)
    grid = nr.mapper.output_format.complex_values(random_symbols(nr, 126))
    padded = torch.tensor(np.pad(grid, ((0, 0), (116, 116))), dtype=torch.complex64)
    recording = OFDMModulator(prefixes)(padded).numpy() * np.sqrt(1024 / 792) * nr.modulator.level
    recording.astype(np.complex64).tofile(tmp_path / "nr.cf32")

    (tmp_path / "design.json").write_text(refmodel.store.design.design_json(nr))
    for first, skip in ((0, 0), (3, 64 + 3 * 1096)):
        files = (tmp_path / "design.json", tmp_path / "nr.cf32", tmp_path / "out.npy")
        run_job(RunRequest("front_end", *files, skip=skip, first_symbol=first))
        got = nr.front_end.output_format.complex_values(np.load(tmp_path / "out.npy"))
        assert error_db(got, grid[first:] * nr.loopback_estimate) < -75


@pytest.mark.parametrize("suffix", ["npy", "hex", "csv", "sigmf-meta"])
def test_run_writes_a_stream_and_reads_it_back(suffix, tmp_path):
    """There are more symbols than one batch takes."""
    nr = refmodel.load(STORED)
    symbols = random_symbols(nr, 500)
    np.save(tmp_path / "symbols.npy", symbols)
    samples = tmp_path / f"samples.{suffix}"
    run_job(RunRequest("modulator", STORED, tmp_path / "symbols.npy", samples, first_symbol=5))
    run_job(RunRequest("front_end", STORED, samples, tmp_path / "back.npy", first_symbol=5))
    np.testing.assert_array_equal(np.load(tmp_path / "back.npy"), nr.front_end(nr.modulator(symbols)))
    if suffix == "npy":
        np.testing.assert_array_equal(np.load(samples), nr.modulator.stream(symbols, first=5))
    if suffix == "hex":
        ends = [number + 1 for number, word in enumerate(samples.read_text().split("\n")[1:-1]) if int(word, 16) >> 32]
        assert np.diff(ends, prepend=0)[:10].tolist() == [137, 137, 138, 137, 137, 137, 137, 137, 137, 138]


def test_a_stream_that_does_not_fit_is_named(tmp_path):
    nr = refmodel.load(STORED)
    stream = nr.modulator.stream(random_symbols(nr, 8))
    with pytest.raises(refmodel.InputError, match="8 whole OFDM symbols, and then 1 samples more"):
        nr.front_end.stream(stream, first=1)

    np.save(tmp_path / "in.npy", stream[:-5])
    request = RunRequest("front_end", STORED, tmp_path / "in.npy", tmp_path / "out.npy")
    with pytest.raises(refmodel.InputError, match=r"frame 7 has 133 of 138 beats.*--first-symbol"):
        run_job(request)
    with pytest.warns(refmodel.DesignWarning, match="5 beats of zeros"):
        run_job(replace(request, pad=True))
    with pytest.raises(refmodel.InputError, match=r"needs a design with an ofdm\.long_prefix"):
        run_job(replace(request, folder=ROOT / "tests/stored/v1-folded", first_symbol=1))


def test_a_mismatch_is_placed_in_its_frame(tmp_path):
    nr = refmodel.load(STORED)
    symbols = random_symbols(nr, 9)
    dump = nr.modulator.stream(symbols)
    dump[138 + 6 * 137 + 138 + 2, 0] += 9
    np.save(tmp_path / "symbols.npy", symbols)
    np.save(tmp_path / "dump.npy", dump)
    outcome = run_job(RunRequest("modulator", STORED, tmp_path / "symbols.npy", expect=tmp_path / "dump.npy"))
    assert not outcome.passed and "(frame 8, index 2)" in "".join(outcome.lines)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ("ofdm.long_prefix=64", "whole length, which is more than the prefix of 256"),
        ("ofdm.long_prefix=1025", "at most fft_size"),
        ("ofdm.long_prefix_period=7", "needs a long_prefix"),
        ("ofdm.long_prefix=300 ofdm.long_prefix_period=1", "long_prefix_period.* 2"),
        ("ofdm.long_prefix=300 ofdm.spacing_khz=100", "needs a long_prefix_period"),
    ],
)
def test_a_bad_long_prefix_is_named(settings, message):
    with pytest.raises(refmodel.InputError, match=message):
        refmodel.load_spec(settings=settings.split())


def test_the_front_end_finds_the_long_prefix_of_a_stream_that_starts_elsewhere():
    """The testbenches hold the core to this model."""
    nr = refmodel.load(STORED)
    front_end = core(nr, "front_end")
    frames = nr.modulator(random_symbols(nr, 24))
    stream = sample_beats(front_end.ports["s_axis"], frames)
    from_symbol_4 = stream[138 + 3 * 137 :]
    got = front_end.respond({"s_axis": from_symbol_4})["m_axis"].frames()
    assert [number + 4 for number, frame in enumerate(got) if frame.user[-1] & WRONG_TLAST] == [4, 7]
    np.testing.assert_array_equal([frame.data for frame in got[4:]], nr.front_end(frames[8:]))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("settings", "blocks", "simulator"),
    [
        ("ofdm.prefix=5 ofdm.long_prefix=8 ofdm.long_prefix_period=2", "modulator front_end", quick_simulator()),
        long("ofdm.prefix=0 ofdm.long_prefix=64 ofdm.long_prefix_period=4", "modulator front_end", quick_simulator()),
        long(
            "ofdm.long_prefix=20 ofdm.long_prefix_period=3 demapper.snr_range_db=[4,14]",
            "transmitter radar fading_receiver",
            "verilator",
        ),
    ],
)
def test_the_cores(settings, blocks, simulator, tmp_path):
    options = [word for block in blocks.split() for word in ("--block", block)]
    folder = exported(tmp_path, designed(f"{SMALL} scene.clutter=[] {settings}"))
    cosim_here(folder, *options, "--sim", simulator)
