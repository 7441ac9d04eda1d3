"""Text files whose bytes are not all of one encoding, and specs that say nothing."""

import warnings

import pytest

from refmodel import load_spec
from refmodel.errors import DesignWarning
from refmodel.files.inputs import read_lines, read_text


def whole(path):
    return read_text(path, 1 << 22).split("\n")


def streamed(path):
    return [line for _, line in read_lines(path)]


MIXED = {
    "among many": ("äöü ß\r\ncaf".encode() + b"\xe9 \x80", ["äöü ß", "café €"], "line 2: the byte 0xE9"),
    "outnumbering": ("ü\n".encode() + "été à\nç".encode("cp1252"), ["ü", "été à", "ç"], "line 2: the byte 0xE9"),
    "after a mark": (b"\xef\xbb\xbfa\nb\n5 \xb5s", ["a", "b", "5 µs"], "line 3: the byte 0xB5"),
    "last of all": (b"caf\xe9", ["café"], "line 1: the byte 0xE9"),
}


@pytest.mark.parametrize("read", [whole, streamed])
@pytest.mark.parametrize("case", MIXED)
def test_a_stray_byte_reads_as_meant_with_one_warning(tmp_path, case, read):
    data, lines, message = MIXED[case]
    (tmp_path / "a.txt").write_bytes(data)
    with pytest.warns(DesignWarning, match=f"{message}.*Windows-1252") as caught:
        assert read(tmp_path / "a.txt") == lines
    assert len(caught) == 1


def test_a_stray_byte_far_into_a_streamed_file(tmp_path):
    (tmp_path / "a.txt").write_bytes((b"1" * 999 + b"\n") * 1100 + b"20 \xb0C")
    with pytest.warns(DesignWarning, match="line 1101: the byte 0xB0"):
        assert streamed(tmp_path / "a.txt")[-1] == "20 °C"


@pytest.mark.parametrize("read", [whole, streamed])
def test_utf16_that_is_cut_short_is_reported(tmp_path, read):
    (tmp_path / "a.txt").write_bytes("one\ntwo".encode("utf-16")[:-1])
    with pytest.warns(DesignWarning, match="line 2 has a broken character"):
        read(tmp_path / "a.txt")


def test_a_spec_keeps_its_name_despite_a_stray_byte(tmp_path):
    (tmp_path / "spec.yaml").write_bytes("# Größe für 5 µs\nname: M".encode() + b"\xfcller\n")
    with pytest.warns(DesignWarning, match="line 2"):
        assert load_spec(tmp_path / "spec.yaml").name == "Müller"


@pytest.mark.parametrize(
    "data", [b"", b" \r\n", b"# later\n", b"---\n", b"{}", b"\xef\xbb\xbf", b"\xff\xfe", b"ofdm:\n"]
)
def test_an_empty_spec_gets_a_warning(tmp_path, data):
    (tmp_path / "spec.yaml").write_bytes(data)
    with pytest.warns(DesignWarning, match=r"spec\.yaml is empty.*the defaults"):
        assert load_spec(tmp_path / "spec.yaml") == load_spec()


def test_a_sound_spec_and_a_preset_get_no_warning(tmp_path):
    (tmp_path / "spec.yaml").write_text("name: Müller\n", encoding="utf-8")
    with warnings.catch_warnings(action="error"):
        load_spec(tmp_path / "spec.yaml", preset="fr2-100mhz")
