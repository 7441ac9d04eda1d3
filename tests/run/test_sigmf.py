"""SigMF recordings as their writers leave them: pairs, archives and collections. Each input is written here."""

import hashlib
import io
import json
import re
import tarfile
import tracemalloc
import warnings
import zipfile
from pathlib import Path

import numpy as np
import pytest
import sigmf
from hypothesis import given, settings
from hypothesis import strategies as st
from support import LUTS, cli

from refmodel import Format, InputError
from refmodel.errors import DesignWarning
from refmodel.run.formats.sigmf import read_sigmf, write_sigmf
from refmodel.run.job import run_job
from refmodel.run.request import RunRequest
from refmodel.stream.port import IQ, Port

pytestmark = pytest.mark.filterwarnings("error::refmodel.errors.DesignWarning")

PORT = Port(Format.parse("s16/15"), IQ, sample_rate_hz=122.88e6)
A = np.arange(-100, 100, dtype="<i2").reshape(-1, 2)
B = 3 * A[::-1][:70]
PACKINGS = ["tar", "gz", "xz", "bz2", "zip"]


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def meta(captures=({"sample_start": 0},), **stated):
    def in_core(fields):
        return {f"core:{key}": value for key, value in fields.items()}

    fields = in_core({"datatype": "ci16_le", "version": "1.2.0"} | stated)
    return json.dumps({"global": fields, "captures": list(map(in_core, captures)), "annotations": []}).encode()


def recording(stem, samples, **fields):
    return {f"{stem}.sigmf-meta": meta(**fields), f"{stem}.sigmf-data": bytes(samples)}


def save(files):
    for name, data in files.items():
        Path(name).write_bytes(data)


def packed(files, packing="tar"):
    buffer = io.BytesIO()
    if packing == "zip":
        with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as zipped:
            for name, data in files.items():
                zipped.writestr(name, data)
    else:
        with tarfile.open(fileobj=buffer, mode=f"w:{packing}") as tar:
            for name, data in files.items():
                info = tarfile.TarInfo(name)
                info.size = len(data)
                tar.addfile(info, io.BytesIO(data))
    return buffer.getvalue()


def read(name, port=PORT):
    return [beat for chunk in read_sigmf(Path(name), port).chunks for beat in chunk.values.tolist()]


@pytest.mark.parametrize("packing", PACKINGS)
def test_several_recordings_are_listed_and_each_listed_path_gives_its_own(packing):
    files = recording("day/b/b", B) | recording("day/a/a", A, sha512=hashlib.sha512(A).hexdigest())
    shuffled = dict(sorted(files.items(), key=lambda item: item[0][-4:]))
    save({"two.sigmf": packed(shuffled | {"day.sigmf-collection": b"{}"}, packing)})
    with pytest.raises(InputError, match="holds 2 recordings") as refusal:
        read("two.sigmf")
    first, second = str(refusal.value).split()[-2:]
    assert read(first) == read("two.sigmf/a.sigmf-data") == A.tolist()
    assert read(second) == read("two.sigmf/b/b") == B.tolist()
    with pytest.raises(InputError, match=r"(?s)no recording c\.sigmf-meta.*day/a/a\.sigmf-meta"):
        read("two.sigmf/c.sigmf-meta")


def test_recordings_of_one_name_are_told_apart_by_their_folders():
    save({"two.sigmf": packed(recording("x/r", A) | recording("y/r", B))})
    assert read("two.sigmf/y/r.sigmf-meta") == B.tolist()
    with pytest.raises(InputError, match="holds 2 recordings"):
        read("two.sigmf/r.sigmf-meta")


LAYOUTS = {
    "another data file first": {"a.sigmf-data": bytes(B)} | recording("r", A),
    "dots and long names": recording("./" + "földer/" * 30 + "r.1", A),
    "from macOS": recording("._r", B) | recording("r", A) | {"__MACOSX/._r.sigmf-meta": b"\0\5"},
    "backslashes": recording("r\\r", A),
    "upper case": {"R.SIGMF-META": meta(), "R.SIGMF-DATA": bytes(A), "S.SIGMF-DATA": bytes(B)},
    "names that differ": {"one.sigmf-meta": meta(), "other.sigmf-data": bytes(A)},
    "a name like a zip file's mark": recording("PK", A),
    "a name like bzip2's mark": recording("BZh9", A),
    "an archive within": {"r.sigmf": packed(recording("r/r", A))},
    "a header and a trailer": {
        "r/old.sigmf-data": bytes(B),
        "r/r.dat": b"HEAD" + bytes(A) + b"END",
        "r/r.sigmf-meta": meta([{"sample_start": 0, "header_bytes": 4}], dataset="r.dat", trailing_bytes=3),
    },
}


@pytest.mark.parametrize("packing", ["tar", "zip"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_an_archive_in_any_layout_and_of_any_name(layout, packing):
    save({"r.bin": packed(LAYOUTS[layout], packing)})
    assert read("r.bin") == A.tolist()


def test_an_archive_from_the_sigmf_package():
    save(recording("r", A))
    sigmf.sigmffile.fromfile("r.sigmf-meta").archive("packed.sigmf")
    assert read("packed.sigmf") == A.tolist()


@pytest.mark.parametrize("packing", ["gz", "zip"])
def test_a_compressed_archive_streams(packing):
    size = 32 << 20
    save({"r.sigmf": packed(recording("r", bytes(size)), packing)})
    tracemalloc.start()
    try:
        beats = sum(len(chunk.values) for chunk in read_sigmf(Path("r.sigmf"), PORT).chunks)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert beats == size // 4 and peak < size // 4


_SOUND = {packing: packed(recording("r", A), packing) for packing in PACKINGS[1:]}


@settings(max_examples=200, derandomize=True, deadline=None, database=None)
@given(st.sampled_from(list(_SOUND)), st.integers(0, 999), st.integers(0, 255), st.booleans())
def test_a_damaged_archive_is_refused_or_gives_the_right_samples(tmp_path_factory, packing, at, flip, is_cut):
    data = bytearray(_SOUND[packing])
    at %= len(data)
    data[at] ^= flip
    path = tmp_path_factory.getbasetemp() / "damaged.sigmf"
    path.write_bytes(data[:at] if is_cut else data)
    try:
        assert read(path) == A.tolist()
    except InputError as error:
        assert "damaged.sigmf" in str(error)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "not a sound SigMF archive"),
        (packed(recording("r", A))[:1700], "not a sound SigMF archive"),
        (packed({"notes.txt": b"none"}), "holds no SigMF recording"),
        (packed({"r.sigmf-meta": meta()}), r"r\.sigmf-data, which is missing"),
    ],
    ids=["empty", "cut short", "no metadata", "no data"],
)
def test_an_archive_without_a_whole_recording(data, message):
    save({"r.sigmf": data})
    with pytest.raises(InputError, match=message):
        read("r.sigmf")


def test_a_collection_lists_its_recordings():
    def collection(*streams):
        return json.dumps({"collection": {"core:streams": streams}}).encode()

    save(recording("a", A) | {"one.sigmf-collection": collection(["a", ""])})
    save({"two.sigmf-collection": collection({"name": "a", "hash": ""}, {"name": "b", "hash": ""})})
    assert read("one.sigmf-collection") == A.tolist()
    with pytest.raises(InputError, match=r"2 recordings.*\n  a\.sigmf-meta\n  b\.sigmf-meta"):
        read("two.sigmf-collection")


@pytest.mark.parametrize(("datatype", "dtype"), [("cf32", "<f4"), ("ci16", "<i2"), ("CF64", "<f8")])
def test_no_byte_order_means_little_endian(datatype, dtype):
    save(recording("r", A.astype(dtype), datatype=datatype))
    assert read("r.sigmf-meta") == A.tolist()


@pytest.mark.parametrize("written", ["{}e6", " {}E+06", "{} MHz", "{}Msps", "{}e3 kS/s"])
def test_a_rate_written_as_text_is_checked(written):
    save(recording("right", A, sample_rate=written.format(122.88)) | recording("r", A, sample_rate=written.format(20)))
    assert read("right") == A.tolist()
    with pytest.warns(DesignWarning, match="sampled at 20 MHz"):
        read("r")


def test_a_rate_that_cannot_be_read_gets_a_warning():
    save(recording("r", A, sample_rate="1,000"))
    with pytest.warns(DesignWarning, match="'1,000'.*not checked"):
        assert read("r") == A.tolist()


def test_a_checksum_in_either_case_covers_the_whole_data_file():
    data = b"HEAD" + bytes(A) + b"END"
    fields = {"captures": [{"header_bytes": "4"}], "trailing_bytes": 3.0}
    save(recording("r", data, sha512=hashlib.sha512(data).hexdigest().upper(), **fields))
    assert read("r") == A.tolist()
    save({"r.sigmf-data": data[:-1] + b"?"})
    with pytest.raises(InputError, match="does not match the checksum"):
        next(read_sigmf(Path("r"), PORT).chunks)


@pytest.mark.parametrize(("offset", "first"), [(0, 0), (5000, 5000), (5000, 0)])
def test_headers_between_captures_are_left_out(offset, first):
    captures = [{"sample_start": first + start, "header_bytes": size} for start, size in ((0, 2), (10, 0), (30, 5))]
    save({"r.sigmf-meta": meta(captures, dataset="C:\\captures\\r.dat", offset=offset)})
    save({"r.dat": b"ab" + bytes(A[:30]) + b"cdefg" + bytes(A[30:])})
    assert read("r.sigmf-meta") == A.tolist()


@pytest.mark.parametrize(
    ("indices", "message"),
    [
        ((0, 40, 70), None),
        ((9000, 9040, 9070), None),
        ((9000, None, 9070), None),
        ((None, None, None), None),
        ((0, 40, 100), "30 samples were lost ahead of sample 70"),
        ((None, 45, 75), "5 samples were lost ahead of sample 40"),
        ((1000, 1041, 2000), "1 samples were lost ahead of sample 40, in the first of 2 gaps"),
        ((0, 0, 30), "goes back by 40 samples ahead of sample 40"),
    ],
)
def test_a_gap_gets_a_warning(indices, message):
    captures = [{"sample_start": at, "global_index": index} for at, index in zip((0, 40, 70), indices, strict=True)]
    save(recording("r", A, captures=captures))
    with warnings.catch_warnings(record=True, action="always") as caught:
        assert read("r") == A.tolist()
    assert [message in str(each.message) for each in caught] == ([True] if message else [])


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"num_channels": 2}, "has 2 channels"),
        ({"datatype": "ci12_le"}, "no SigMF type"),
        ({"datatype": "ri16_le"}, "this stream is complex"),
        ({"datatype": 16}, "core:datatype is 16"),
        ({"sha512": "abc"}, "128 hexadecimal digits"),
        ({"trailing_bytes": -4}, "core:trailing_bytes is -4"),
        ({"trailing_bytes": 404}, "do not fit"),
        ({"trailing_bytes": 1}, "ends 3 bytes into sample 99"),
        ({"dataset": "gone.dat"}, "gone.dat, which is missing"),
        ({"captures": [{}, {"sample_start": 100, "header_bytes": 4}]}, "ends before the capture"),
    ],
)
def test_bad_metadata_is_refused_with_its_cause(fields, message):
    save(recording("r", A, **fields))
    with pytest.raises(InputError, match=re.escape(message)):
        read("r.sigmf-meta")


@pytest.mark.parametrize("name", ["r.sigmf", "r.sigmf.gz", "r.SIGMF.ZIP", "r.sigmf.tar.gz"])
def test_an_archive_is_not_written(name):
    with pytest.raises(InputError, match=r"name the output r\.sigmf-meta"), write_sigmf(Path(name), PORT, force=False):
        pass


def test_the_command_takes_a_path_into_an_archive_and_spares_the_archive(design):
    save({"two.sigmf.xz": packed(recording("a", A) | recording("b", B), "xz")})
    inside = Path("two.sigmf.xz/b.sigmf-meta")
    cli("run", "demapper", LUTS / "fr2-100mhz", inside, "-o", "llrs.npy")
    assert np.load("llrs.npy").tolist() == design.demapper(B).tolist()
    request = RunRequest("demapper", LUTS / "fr2-100mhz", inside, inside.parent, output_format="int16", force=True)
    with pytest.raises(InputError, match="is the input"):
        run_job(request)
