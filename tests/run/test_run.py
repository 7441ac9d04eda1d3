"""`refmodel run`. The blocks' Python calls are the reference; files are written and read here by other means."""

import contextlib
import json
import math
import subprocess
import sys
import tracemalloc
import warnings
from pathlib import Path

import numpy as np
import pytest
import sigmf
import typer
from hypothesis import given, settings
from hypothesis import strategies as st
from typer.testing import CliRunner

from refmodel.cli.run import run as run_command
from refmodel.constellation import Constellation, gpas, qam
from refmodel.cores.catalog import RUNNABLE, is_optional
from refmodel.errors import DesignWarning, InputError
from refmodel.fixed.format import Format
from refmodel.quantize.design import quantize
from refmodel.readers.spec import load_spec
from refmodel.run.job import run_job
from refmodel.run.request import RunRequest
from refmodel.store.design import design_json

pytestmark = pytest.mark.filterwarnings("ignore::refmodel.errors.DesignWarning")

SMALL = ["ofdm.fft_size=64", "ofdm.subcarriers=48", "ccdm.length=48"]
APP = typer.Typer()
APP.command()(run_command)


@pytest.fixture(scope="module")
def design():
    """Two profiles and two SNRs, so four banks."""
    spec = load_spec(settings=[*SMALL, "profiles={kurtosis: [1.4, 1.8], snr_db: [6, 10]}"])
    return quantize(spec, [gpas(1, 3, [0.1, 0.9]), gpas(1, 3, [0.45, 0.55])], [None, None])


@pytest.fixture(scope="module")
def folder(design, tmp_path_factory):
    folder = tmp_path_factory.mktemp("design")
    (folder / "design.json").write_text(design_json(design))
    return folder


@pytest.fixture
def run(folder, tmp_path, monkeypatch):
    """Runs `BLOCK ARGUMENTS...` on the design in an empty folder, checks the exit status, and returns the output."""
    monkeypatch.chdir(tmp_path)

    def run(command, status=0, folder=folder):
        block, *rest = command.split()
        result = CliRunner().invoke(APP, [block, str(folder), *rest], catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result.output

    return run


def codes(limit, *shape):
    """Random integers from -limit to limit - 1."""
    return np.random.default_rng(0).integers(-limit, limit, shape)


def indices(count, *shape):
    """Random labels or bits, from 0 to count - 1."""
    return np.random.default_rng(0).integers(0, count, shape)


def write(name, content):
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)


def write_vectors(name, fmt, beats, tuser=0, user_bits=2):
    """Hex vectors of the codes (beats,) or (beats, lanes), put together as strings of bits. tlast stays low."""
    beats = np.reshape(beats, (len(beats), -1))
    rows = [f"// refmodel vectors: format={fmt} lanes={beats.shape[1]} tuser={user_bits} tlast=1"]
    for beat, user in zip(beats.tolist(), np.broadcast_to(tuser, len(beats)), strict=True):
        tdata = "".join(np.binary_repr(code, fmt.width) for code in reversed(beat))
        word = int(f"{user:b}0{tdata}", 2)
        rows.append(f"{word:x}")
    write(name, "\n".join(rows))


def write_recording(name, datatype, data):
    """A SigMF pair with the least metadata that is valid."""
    metadata = {
        "global": {"core:datatype": datatype, "core:version": "1.0.0"},
        "captures": [{"core:sample_start": 0}],
        "annotations": [],
    }
    write(f"{name}.sigmf-meta", json.dumps(metadata))
    write(f"{name}.sigmf-data", data)


def python_call(design, block):
    """An input of the block with two batch axes, and its output. The symbols that were sent are saved as sent.npy."""
    labels = indices(16, 2, 3, 48)
    bits = indices(2, 2, 3, design.matcher.k)
    symbols = design.mapper(labels)
    samples = design.modulator(symbols)
    subcarriers = design.front_end(samples)
    equalized = design.equalizer(subcarriers)
    power = design.matched_filter(subcarriers, symbols)
    np.save("sent.npy", symbols)
    return {
        "matcher": (bits, design.matcher.encode(bits)),
        "dematcher": (design.matcher.encode(bits), bits),
        "mapper": (labels, symbols),
        "reference": (labels, symbols),
        "demapper": (equalized, design.demapper(equalized, 1)),
        "fft": (samples[:, :, :64], design.fft(samples[:, :, :64])),
        "ifft": (samples[:, :, :64], design.fft.inverse(samples[:, :, :64])),
        "modulator": (symbols, samples),
        "front_end": (samples, subcarriers),
        "equalizer": (subcarriers, equalized),
        "matched_filter": (subcarriers, power),
        "cfar": (power, design.cfar(power)),
        "radar": (samples, design.radar(samples, symbols)),
        "transmitter": (labels, samples),
        "receiver": (samples, design.demapper(equalized, 1)),
    }[block]


PLAIN_BLOCKS = [kind.name for kind in RUNNABLE if not is_optional(kind) and kind.keeps_count]


@pytest.mark.parametrize("block", PLAIN_BLOCKS)
def test_every_block_gives_what_its_python_call_gives(run, design, block):
    given_codes, expected = python_call(design, block)
    np.save("in.npy", given_codes)
    command = f"{block.replace('_', '-')} in.npy"
    if block in ("matched_filter", "radar"):
        command += " --symbols sent.npy"
    run(f"{command} -o out.npy")
    result = np.load("out.npy")
    if block in ("cfar", "radar"):
        assert expected.detected.any()
        np.testing.assert_array_equal(result["detected"], expected.detected, strict=True)
        np.testing.assert_array_equal(result["threshold"], expected.threshold, strict=True)
    else:
        np.testing.assert_array_equal(result, expected, strict=True)
    for name in ("out.csv", "out.hex"):
        run(f"{command} -o {name} --expect out.npy")
        assert "matches" in run(f"{command} --expect {name}")


def test_every_input_format_gives_the_same_codes(run, design):
    iq = codes(512, 50, 2)
    values = iq / 128
    z = values @ [1, 1j]
    np.save("complex.npy", z.astype(np.complex64))
    np.save("fortran.npy", np.asfortranarray(iq))
    np.save("flat.npy", iq.astype(">i2").ravel())
    iq.astype("<i2").tofile("a.cs16")
    iq.astype("<i2").tofile("a.bin")
    (iq * 64).astype("<i2").tofile("adc.cs16")
    values.astype("<f4").tofile("a.cfile")
    np.savetxt("codes.csv", iq, "%d", ",")
    np.savetxt("values.txt", values, header="I Q")
    np.savetxt("complex.txt", z)
    np.savetxt("interleaved.txt", iq.ravel(), "%d")
    rows = "".join(f"{n};{q};{i}\r\n" for n, (i, q) in enumerate(values))
    write("excel.csv", f"Capture 7\r\n\r\nTime; Imag ;REAL\r\n{rows}".replace(".", ",").encode("utf-16"))
    words = [(q & 0x3FF) << 10 | (i & 0x3FF) for i, q in iq]
    write("plain.mem", "@0\n" + "\n".join(f"{word:05X} // a remark" for word in words))
    write_recording("big", "ci16_be", iq.astype(">i2").tobytes())
    write_recording("unsigned", "cu16_le", (iq + 32768).astype("<u2").tobytes())
    write_recording("float", "cf32_le", values.astype("<f4").tobytes())
    sigmf.fromfile("float.sigmf-meta").archive("packed.sigmf")
    for source in (
        "complex.npy",
        "fortran.npy",
        "flat.npy",
        "a.cs16",
        "a.bin --input-format int16",
        "a.cfile",
        f"adc.cs16 --scale {2**-13}",
        "codes.csv",
        "values.txt",
        "complex.txt",
        "interleaved.txt",
        "excel.csv",
        "plain.mem",
        "big.sigmf-meta",
        "unsigned.sigmf-meta",
        "float.sigmf-data",
        "packed.sigmf",
    ):
        run(f"demapper {source} --bank 2 -o out.npy --force")
        np.testing.assert_array_equal(np.load("out.npy"), design.demapper(iq, 2), source)


def test_every_output_format_opens_elsewhere(run, design):
    labels, samples = python_call(design, "transmitter")
    samples = samples.reshape(-1, 2)
    np.save("in.npy", labels)
    for name in ("a.csv", "a.cs16", "a.cf32", "a.hex", "a.sigmf-meta"):
        run(f"transmitter in.npy -o {name}")
    assert (np.loadtxt("a.csv", int, delimiter=",", skiprows=1) == samples).all()
    assert (np.fromfile("a.cs16", "<i2") == samples.ravel()).all()
    assert (np.fromfile("a.cf32", "<f4") * 32768 == samples.ravel()).all()
    recorded = sigmf.fromfile("a.sigmf-meta")
    recorded.validate()
    assert (recorded.read_samples() * 32768 == samples @ [1, 1j]).all()
    assert recorded.get_global_field("core:sample_rate") == 64 * 120e3
    lines = ["// refmodel vectors: format=s16/15 lanes=2 tuser=0 tlast=1"]
    for beat, (i, q) in enumerate(samples):
        tlast = int(beat % 80 == 79)  # 64 samples and a prefix of 16
        lines.append(f"{tlast}{q & 0xFFFF:04x}{i & 0xFFFF:04x}")
    assert Path("a.hex").read_text().splitlines() == lines


def test_tuser_chooses_the_bank_and_the_profile(run, design):
    iq = codes(512, 40, 2)
    banks = np.arange(40) % 4
    write_vectors("s.hex", design.demapper.input_format, iq, banks)
    write_vectors("m.hex", design.demapper.output_format, design.demapper(iq, banks), 1)
    run("demapper s.hex --expect m.hex")
    run("demapper s.hex --expect m.hex --bank 0", status=1)
    run("demapper s.hex --profile 1 -o out.npy")
    assert (np.load("out.npy") == design.demapper(iq, 3)).all()

    labels = np.arange(40) % 16
    profiles = np.arange(40) % 2
    write_vectors("s.hex", design.mapper.input_format, labels, profiles)
    write_vectors("m.hex", design.mapper.output_format, design.mapper(labels, profiles))
    run("mapper s.hex --expect m.hex")


def test_the_ccdm_takes_words_in_vectors(run, design):
    ccdms = [profile.matchers[0] for profile in design.profiles]
    profiles = [1, 0, 1]  # of each block
    count = math.ceil(ccdms[1].k / 16)  # the words in a block, for the profile with the most bits
    words = []
    letters = []
    for profile in profiles:
        bits = indices(2, ccdms[profile].k)
        padded = np.pad(bits, (0, 16 * count - len(bits)))
        words.append(np.packbits(padded, bitorder="little").view("<u2"))
        letters.append(ccdms[profile].encode(bits))
    write_vectors("words.hex", Format(False, 16, 0), np.concatenate(words), np.repeat(profiles, count))
    write_vectors("letters.hex", ccdms[0].output_format, np.concatenate(letters), np.repeat(profiles, 48))
    run("ccdm words.hex --expect letters.hex")
    run("dematcher letters.hex --expect words.hex")
    with pytest.raises(InputError, match="each profile has its own number of bits"):
        run("dematcher letters.hex -o bits.npy")
    assert "2 of 3 blocks are not code words" in run("dematcher letters.hex --profile 0 -o bits.npy")


def test_pas_has_a_ccdm_for_each_axis(run, tmp_path):
    weights = np.outer([0.7, 0.3], [0.9, 0.1]).repeat(4) / 4
    pas = quantize(load_spec(settings=SMALL), [Constellation(qam(4).points, weights, qam(4).structure)], [None])
    write("design.json", design_json(pas))
    bits = indices(2, pas.matchers[1].k)
    np.save("bits.npy", bits)
    run("matcher bits.npy --axis q -o out.npy", folder=tmp_path)
    np.testing.assert_array_equal(np.load("out.npy"), pas.matchers[1].encode(bits), strict=True)


def test_detections_are_compared_with_tuser_bit_2(run, design):
    power, (detected, threshold) = python_call(design, "cfar")
    np.save("in.npy", power)
    lanes = np.stack([threshold.ravel(), power.ravel()], axis=-1)
    flags = 0b011  # they are not compared
    write_vectors("m.hex", design.cfar.output_format, lanes, tuser=4 * detected.ravel() + flags, user_bits=3)
    run("cfar in.npy --expect m.hex")
    write_vectors("m.hex", design.cfar.output_format, lanes, tuser=flags, user_bits=3)
    assert f"{detected.sum()} of the 384 beats" in run("cfar in.npy --expect m.hex", status=1)


def test_one_ofdm_symbol_of_taps_serves_for_all(run, design):
    subcarriers = codes(3000, 1500, 48, 2)  # more than one batch
    taps = codes(9000, 48, 2)
    np.save("in.npy", subcarriers)
    np.save("taps.npy", taps)
    with pytest.warns(DesignWarning, match="used for all"):
        run("equalizer in.npy --taps taps.npy -o out.npy")
    assert (np.load("out.npy") == design.equalizer(subcarriers, taps)).all()


def test_scaling_and_saturation_are_reported(run):
    np.save("in.npy", np.array([0.5 + 9j, -1 - 4j, 3.999 + 0j]))
    output = run("demapper in.npy -o out.csv")
    assert "multiplied by 128" in output and "2 of 6 saturated" in output and "saturated in demapper.llr" in output
    assert "multiplied by 32 and rounded; 0 of 6" in run("demapper in.npy --scale 0.25 -o out.csv --force")


def test_skip_and_pad_place_the_frames(run, design):
    iq = codes(9000, 103, 2)
    iq.astype("<i2").tofile("in.cs16")
    with pytest.warns(DesignWarning, match="28 beats of zeros"):
        run("fft in.cs16 --skip 3 --pad -o out.npy")
    frames = np.pad(iq[3:], ((0, 28), (0, 0))).reshape(2, 64, 2)
    assert (np.load("out.npy") == design.fft(frames)).all()


BIT_REVERSED = [int(f"{n:06b}"[::-1], 2) for n in range(64)]


@pytest.mark.parametrize(
    ("block", "fault", "finding"),
    [
        ("fft", lambda y: np.pad(y, ((3, 0), (0, 0))), "3 beats late"),
        ("fft", lambda y: np.roll(y, -1, axis=0), "1 beat early"),
        ("fft", lambda y: y[:, ::-1], "I and Q are swapped"),
        ("fft", lambda y: np.pad(y[:, ::-1], ((70, 0), (0, 0))), "70 beats late, and I and Q are swapped"),
        ("fft", lambda y: y * [1, -1], "sign of Q"),
        ("fft", lambda y: y.reshape(-1, 64, 2)[:, BIT_REVERSED].reshape(-1, 2), "bit-reversed order"),
        ("fft", lambda y: y[:-5], "the dump has 379 beats, and the model gives 384"),
        ("fft", lambda y: y | 1, "rounding"),
        ("fft", lambda y: y + 9 * (np.arange(384) == 70)[:, None], "beat 70 (frame 1, index 6): dump.csv, line 71"),
        ("fft", lambda y: y // 3, "no delay, swap, sign or bit order explains it"),
        ("demapper", lambda y: -y, "the sign is inverted"),
        ("demapper", lambda y: y[:, ::-1], "bit order is reversed"),
    ],
)
def test_a_mismatch_is_shown_and_explained(run, design, block, fault, finding):
    given_codes, expected = python_call(design, block)
    np.save("in.npy", given_codes)
    beats = expected.reshape(-1, expected.shape[-1])
    np.savetxt("dump.csv", fault(beats), "%d", ",")
    assert finding in run(f"{block} in.npy --expect dump.csv", status=1)


HEADER = "// refmodel vectors: format=s10/7 lanes=2 tuser=3 tlast=1\n"


@pytest.mark.parametrize(
    ("command", "content", "message"),
    [
        ("demapper a.csv", "i,q\n1,2\n3,512\n", r"line 3: q = 512 is outside s10/7 \(-512 to 511\)"),
        ("demapper a.cs16", b"\0\0\0\0\0\x80\0\0", "sample 1: i = -32768 is outside"),
        ("demapper a.csv", "0.5,nan\n", "line 1: q = nan is not a finite number"),
        ("demapper a.csv", "1,2\n#####,2\n", "line 2: column 1: '#####' is not a number"),
        ("demapper a.csv", "1,2,3\n4,5,6\n", "3 values: give the columns i,q"),
        pytest.param("demapper a.csv", "1,2\n" * 500 + "0.5,1\n", "line 501: .*--scale", id="late float"),
        ("demapper a.cs16", bytes(6), "ends 2 bytes into sample 1"),
        ("demapper a.csv", "i\n1\n2\n", "does not tell by its names"),
        ("demapper a.cs16", b"", "holds no data"),
        ("demapper a.bin", b"", "--input-format"),
        ("demapper a.hex", HEADER.replace("s10/7", "s10/6") + "0", "states 2 x s10/6, but .* 2 x s10/7"),
        ("demapper a.hex", HEADER + "0\nxxxxx", "line 3: .*undefined bits"),
        ("demapper a.hex", HEADER + "0\ne00000", "line 3: tuser asks for bank 7"),
        ("demapper a.hex", "100000", "does not fit the 20 bits"),
        ("demapper a.csv --bank 4", "1,2", "--bank is 4: this design has 0 to 3"),
        ("demapper a.sigmf-meta", "{}", "not a sound SigMF recording"),
        ("mapper a.csv", "1.5\n2\n", "label = 1.5 is no label"),
        ("mapper a.csv", "16.0\n2\n", "outside u4/0"),
        ("fft a.csv", "1,2\n" * 70, "frame 1 has 6 of 64 beats"),
        ("fft a.cs16", bytes(280), "frame 1 has 6 of 64 beats"),
        ("fft a.csv --bank 1", "1,2", "--bank does not apply"),
        ("radar a.csv", "1,2", "--symbols"),
        ("matched_filter a.csv --symbols a.csv --skip 48", "1,2\n" * 96, "longer than the 48 beats"),
        ("demaper a.csv", "1,2", "did you mean 'demapper'"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_bad_input_is_named_and_leaves_no_output(run, tmp_path, command, content, message):
    write(command.split()[1], content)
    with pytest.raises(InputError, match=message):
        run(f"{command} -o out.npy")
    assert len(list(tmp_path.iterdir())) == 1


def test_no_file_is_lost(run, tmp_path):
    write("in.csv", "1,2\n")
    write("mine.csv", "mine")
    (tmp_path / "link.csv").hardlink_to("in.csv")
    write_recording("a", "ci16_le", bytes(256))
    for command, message in (
        ("demapper in.csv -o mine.csv", "--force"),
        ("demapper in.csv -o link.csv --force", "is the input"),
        ("demapper a.sigmf-meta -o a.sigmf-data --output-format int16 --force", "is the input"),
        ("fft a.sigmf-meta -o narrow.cs16", "int16 cannot hold"),
    ):
        with pytest.raises(InputError, match=message):
            run(command)
    assert (tmp_path / "mine.csv").read_text() == "mine" and (tmp_path / "in.csv").read_text() == "1,2\n"
    run("demapper in.csv -o mine.csv --force")


def test_a_long_recording_streams(run, design):
    iq = codes(9000, 25000, 80, 2)
    iq.astype("<i2").tofile("in.cs16")
    expected = design.front_end(iq)
    tracemalloc.start()
    run("front_end in.cs16 -o out.npy")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < iq.nbytes / 3
    assert (np.load("out.npy") == expected).all()


def test_the_command_imports_nothing_heavy():
    code = "import sys, refmodel.cli.run; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.fixture(scope="module")
def samples(folder, tmp_path_factory):
    """A sound input of the equalizer's format in each kind of file."""
    home = tmp_path_factory.mktemp("samples")
    np.save(home / "in.npy", codes(9000, 80, 2))
    for suffix in ("npy", "csv", "hex", "cf32", "sigmf-meta"):
        run_job(RunRequest("front_end", folder, home / "in.npy", home / f"a.{suffix}"))
    return home


_PIECES = st.sampled_from([*',;\n"()-.ej@ ', "nan", "1e308", "null", "0x", "9" * 30, "[]"]).map(str.encode)
_EDITS = st.tuples(st.integers(0, 400), st.none() | st.integers(0, 9), _PIECES | st.binary(max_size=4))
"""Where to edit, how many bytes to remove (None: as many as are inserted), and the bytes to insert."""


@settings(max_examples=120, derandomize=True, deadline=None, database=None)
@given(st.sampled_from(["npy", "csv", "hex", "cf32", "sigmf-meta"]), st.lists(_EDITS, min_size=1, max_size=3))
def test_a_damaged_input_or_dump_gives_only_input_errors(folder, samples, suffix, edits):
    data = (samples / f"a.{suffix}").read_bytes()
    for at, removed, inserted in edits:
        at %= len(data)
        if removed is None:
            removed = len(inserted)
        data = data[:at] + inserted + data[at + removed :]
    path = samples / f"b.{suffix}"
    path.write_bytes(data)
    (samples / "b.sigmf-data").write_bytes((samples / "a.sigmf-data").read_bytes())
    for request in (
        RunRequest("equalizer", folder, path, samples / "out.npy", force=True),
        RunRequest("front_end", folder, samples / "in.npy", expect=path),
    ):
        with contextlib.suppress(InputError), warnings.catch_warnings(action="ignore", category=DesignWarning):
            run_job(request)
