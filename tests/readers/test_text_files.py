"""Text files in each encoding, and specs that say nothing."""

import warnings

import pytest

from refmodel import load_spec
from refmodel.errors import DesignWarning, InputError
from refmodel.files.inputs import read_lines, read_text


def whole(path):
    return read_text(path, 1 << 22).split("\n")


def streamed(path):
    return [line for _, line in read_lines(path)]


@pytest.mark.parametrize("read", [whole, streamed])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("lines", [["°3,-4", "5,6", "7,8"], ["# Größe für 5 µs", "1;2", "€"], ["1 2", "3 4", "5 6"]])
def test_each_encoding_gives_the_same_lines(tmp_path, lines, encoding, read):
    (tmp_path / "a.txt").write_bytes("\r\n".join(lines).encode(encoding))
    assert read(tmp_path / "a.txt") == lines


@pytest.mark.parametrize("shift", range(3))
def test_a_character_may_lie_across_the_end_of_the_bytes_that_tell_the_encoding(tmp_path, shift):
    lines = ["1" * shift, *["\N{MINUS SIGN}" * 99] * 300]
    (tmp_path / "a.txt").write_bytes("\n".join(lines).encode())
    assert streamed(tmp_path / "a.txt") == lines


@pytest.mark.parametrize("read", [whole, streamed])
def test_bytes_that_are_no_text_are_refused(tmp_path, read):
    (tmp_path / "a.txt").write_bytes(bytes(range(256)))
    with pytest.raises(InputError, match="not a text file"):
        read(tmp_path / "a.txt")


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
