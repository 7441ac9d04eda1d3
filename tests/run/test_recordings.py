"""MAT-files, WAV and 8-bit samples in `run`, and the formats that a message offers."""

import gzip
import io
import struct
import wave
from pathlib import Path

import numpy as np
import pytest
from scipy.io import loadmat, savemat
from support.dumps import (
    LABELS,
    in_a_folder_with_labels,  # noqa: F401
    run,
    write,  # noqa: F401
)
from support.own_files import saved

from refmodel.errors import InputError

IQ = np.random.default_rng(0).integers(-128, 128, (9, 2))
Z = IQ @ [1, 1j] / 128


def wav(samples, channels=2, width=None, rate_hz=48000):
    with wave.open(file := io.BytesIO(), "wb") as writer:
        writer.setparams((channels, width or samples.itemsize, rate_hz, 0, "NONE", ""))
        writer.writeframes(samples.tobytes())
    return file.getvalue()


def float_wav(samples):
    """With a chunk of its own ahead of the data, as SDR programs write one."""
    form = struct.pack("<4sIHHIIHH", b"fmt ", 16, 3, 2, 48000, 8 * 48000, 8, 32)
    chunks = form + b"auxi\4\0\0\0time" + struct.pack("<4sI", b"data", samples.nbytes) + samples.tobytes()
    return struct.pack("<4sI4s", b"RIFF", 4 + len(chunks), b"WAVE") + chunks


def mat(**variables):
    return saved(savemat, variables, do_compression=True)


FILES = {
    "a.cs8": IQ.astype("i1").tobytes(),
    "a.cu8": (IQ + 128).astype("u1").tobytes(),
    "16.wav": wav(IQ.astype("<i2")),
    "8.WAV": wav((IQ + 128).astype("u1")),
    "32.wav": wav(IQ.astype("<i4")),
    "float.wav": float_wav((IQ / 128).astype("<f4")),
    "records.npy": saved(np.save, np.rec.fromarrays(IQ.T[::-1], names="q,i")),
    "row.mat": mat(rx=Z, fs=1e6, note="a text"),
    "column.mat": mat(capture={"rx": Z[:, None].astype(np.complex64)}),
    "codes.mat": mat(x=IQ.astype(np.int16)),
    "lanes.mat": mat(rx_im=Z.imag, rx_re=Z.real),
    "two.mat --input-signal tdata=rx": mat(tx=-Z, rx=Z),
    "named.mat --input-signal tdata=b,a": mat(a=Z.real, b=Z.imag),
    "doubles.mat --input-radix signed": mat(x=IQ.astype(float)),
}


@pytest.mark.parametrize("source", FILES)
def test_a_recording_gives_its_codes(design, source):
    Path(source.split()[0]).write_bytes(FILES[source])
    run(f"demapper {source} -o out.npy")
    assert np.load("out.npy").tolist() == design.demapper(IQ).tolist()


def test_doubles_that_matlab_packed_as_integers_are_values(design):
    """MATLAB keeps the class `double`, and stores whole numbers in the narrowest type that holds them."""
    data = bytearray(saved(savemat, {"x": np.array([[1, -3], [3, 1], [0, 2]], np.int8)}))
    assert data[144] == 8  # the class int8
    data[144] = 6  # the class double
    Path("a.mat").write_bytes(data)
    run("demapper a.mat -o out.npy")
    assert np.load("out.npy").tolist() == design.demapper(128 * np.array([[1, -3], [3, 1], [0, 2]])).tolist()


def test_a_mat_file_that_is_written_opens_in_scipy_and_here(design):
    run("mapper labels.txt -o a.mat")
    assert loadmat("a.mat")["codes"].tolist() == design.mapper(np.array(LABELS)).tolist()
    run("mapper labels.txt --expect a.mat")

    power = np.where(np.arange(1024) == 20, 1 << 30, 1000)
    np.save("power.npy", power)
    run("cfar power.npy -o b.mat")
    assert loadmat("b.mat")["codes"][:, 2].tolist() == design.cfar(power).detected.tolist()
    run("cfar power.npy --expect b.mat")


def test_llrs_of_8_bits_are_written_as_bytes(design):
    np.save("in.npy", IQ)
    run("demapper in.npy -o llrs.i8")
    assert np.fromfile("llrs.i8", "i1").tolist() == design.demapper(IQ).ravel().tolist()


def test_a_wav_at_another_rate_gets_a_warning():
    Path("a.wav").write_bytes(wav(np.ones((1280, 2), "<i2"), rate_hz=2_000_000))
    run("front_end a.wav -o out.npy", warning="sampled at 2 MHz")


REFUSED = {
    "has 1 channels: give i,q": ("demapper a.wav", wav(IQ.astype("<i2"), channels=1)),
    "integers of 8, 16 or 32 bits": ("demapper a.wav", wav(np.zeros(12, "u1"), width=3)),
    "holds no data": ("demapper a.wav", wav(np.zeros(0, "<i2"))),
    "must be whole": ("demapper a.wav", FILES["16.wav"][:-6]),
    "RIFF header": ("demapper a.wav --input-format int16", FILES["16.wav"]),
    "whose format is npy": ("demapper a.cs8", saved(np.save, IQ)),
    "whose format is mat": ("demapper a.cu8", FILES["row.mat"]),
    "packed file": ("demapper a.cs8", gzip.compress(bytes(64))),
    "but text": ("demapper a.cs8", b"10,20\n30,40\n50,60\n"),
    "tx, rx: name a numeric one by --input-signal tdata=NAME": ("demapper a.mat", mat(tx=Z, rx=Z)),
    "a, b: name": ("demapper a.mat", mat(a=Z.real, b=Z.imag)),
    "valid may bear on the beats": ("demapper a.mat --input-signal tdata=z", mat(z=Z, valid=np.arange(9) % 2)),
    "do not apply": ("demapper a.mat --input-signal tdata=z --input-signal tvalid=v", mat(z=Z, v=np.arange(9) % 2)),
    "t, rx: name": ("demapper a.mat", mat(rx=np.array([Z, Z[1:]], object), t=[0.1, 0.2])),
    "alike in shape and class": ("demapper a.mat", mat(i=IQ[:, 0], q=Z.imag)),
    "rx_re: name": ("demapper a.mat", mat(rx_re=Z.real[:8])),
    "one long column": ("mapper a.mat", mat(labels=np.arange(12).reshape(4, 3))),
    "longer than its header says": ("demapper a.wav", FILES["16.wav"] + bytes(8)),
    "may be codes": ("demapper a.mat", mat(x=IQ.astype(float))),
    "frames may be rows or columns": ("cfar a.mat", mat(x=np.ones((1024, 1024), np.int8))),
    "damaged": ("demapper a.mat", FILES["row.mat"][:200]),
}


@pytest.mark.parametrize("message", REFUSED)
def test_a_recording_that_does_not_fit_is_refused(message):
    command, data = REFUSED[message]
    Path(command.split()[1]).write_bytes(data)
    with pytest.raises(InputError, match=message):
        run(f"{command} -o out.npy")


@pytest.mark.parametrize(
    ("command", "offered"),
    [
        ("mapper labels.txt -o a.xyz", "npy mat csv hex int16 float32 sigmf"),
        ("mapper labels.txt -o a.wav", "npy mat csv hex int16 float32 sigmf"),
        ("mapper labels.txt -o a.cs8", "npy mat csv hex int16 float32 sigmf"),
        ("mapper labels.txt -o a --output-format text", "npy mat csv hex int16 float32 sigmf"),
        ("demapper labels.txt -o a.vcd", "npy mat csv hex int8 int16 float32 sigmf"),
        ("cfar labels.txt -o a.sigmf-meta", "npy mat csv hex"),
    ],
)
def test_only_formats_that_can_hold_the_output_are_offered(command, offered):
    with pytest.raises(InputError) as refusal:
        run(command)
    assert str(refusal.value).endswith(f" {offered.replace(' ', ', ')}")
    assert str(refusal.value).count(",") <= len(offered.split()) + 1
