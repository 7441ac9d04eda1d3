"""Constellations as they come out of a Python or MATLAB window."""

import contextlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.own_files import dvb_s2_32apsk, nr_64qam, unit

from refmodel.errors import InputError
from refmodel.readers.constellation import read_constellation

pytestmark = pytest.mark.filterwarnings("ignore::refmodel.errors.DesignWarning")

QPSK = unit(np.array([1 + 1j, -1 + 1j, 1 - 1j, -1 - 1j]))
TYPED = {
    "python": "[1+1j, -1+1j, 1-1j, -1-1j]\n",
    "spaced": "[ 1 + 1j , -1 + 1j , 1 - 1j , -1 - 1j, ]",
    "on lines": "points = [\n    1+1j,  # 00\n    -1+1j,  # [0, 1]\n    1-1j,\n    -1-1j,\n]\n",
    "pairs": "[(1, 1), (-1, 1), (1, -1), (-1, -1)]",
    "script": "import numpy as np\n\nM = 4\nx = np.array([1+1j, -1+1j, 1-1j, -1-1j]) / np.sqrt(2)\n",
    "titled": "QPSK (from GNU Radio)\n\n[1+1j, -1+1j, 1-1j, -1-1j]",
    "prompt": ">>> x = [1+1j, -1+1j, 1-1j, -1-1j]",
    "notebook": "Out[3]: array([ 1.+1.j, -1.+1.j,  1.-1.j, -1.-1.j])",
    "tensorflow": "tf.Tensor(\n[ 1.+1.j -1.+1.j  1.-1.j -1.-1.j], shape=(4,), dtype=complex64)",
    "tensorflow repr": "<tf.Tensor: shape=(4,), dtype=complex64, numpy=\narray([1+1j, -1+1j, 1-1j, -1-1j], dtype=c8)>",
    "matlab row": "[1+1i -1+1i 1-1i -1-1i]",
    "matlab spaced": "c = [1 + 1i  -1 + 1i  1 - 1i  -1 - 1i];",
    "matlab column": "% QPSK\nc = 1/sqrt(2) * [1+1i; -1+1i; 1-1i; -1-1i].';",
    "matlab continued": "c = [1+1i, -1+1*i ... the upper two\n 1-1i, ...\n -1-1i];",
    "matlab matrix": "X = [1 1; -1 1; 1 -1; -1 -1];",
    "matlab lines": "X = [1 1\n-1 1\n1 -1\n-1 -1]'",
    "matlab labels": "X = [-1 -1; 1 1; -1 1; 1 -1]; L = [1 1; 0 0; 0 1; 1 0];",
    "python labels": "c = [-1-1j, 1+1j, -1+1j, 1-1j]\nwords = ['11', '00', '01', '10']",
    "matlab display": "ans =\n\n  Columns 1 through 3\n\n   0.7071 + 0.7071i  -0.7071 + 0.7071i   0.7071 - 0.7071i\n\n"
    "  Column 4\n\n  -0.7071 - 0.7071i\n",
    "matlab column display": "x =\n\n   1.0 + 1.0i\n  -1.0 + 1.0i\n   1.0 - 1.0i\n  -1.0 - 1.0i\n",
    "a table with bracketed labels": "[0 0],1,1\n[0 1],-1,1\n[1 0],1,-1\n[1 1],-1,-1\n",
    "a table that ends in bracketed labels": "I [V],Q [V],bits\n1,1,[0 0]\n-1,1,[0 1]\n1,-1,[1 0]\n-1,-1,[1 1]\n",
    "a table with a bracketed title": "SNR = [10 dB]\n1,1\n-1,1\n1,-1\n-1,-1\n",
}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("name", TYPED)
def test_a_typed_list_is_read(read, name, encoding):
    content = TYPED[name].replace("\n", "\r\n").encode(encoding) if encoding == "utf-16" else TYPED[name]
    np.testing.assert_allclose(read(content).points, QPSK, atol=1e-12)


def torch_repr(points):
    import torch

    return repr(torch.tensor(points))


PRINTS = {
    "print": str,
    "repr": repr,
    "complex64": lambda points: repr(points.astype(np.complex64)),
    "tolist": lambda points: repr(points.tolist()),
    "list": lambda points: repr(list(points)),
    "pairs": lambda points: str(np.column_stack([points.real, points.imag])),
    "column": lambda points: str(points[:, None]),
    "torch": torch_repr,
}


@pytest.mark.parametrize("name", PRINTS)
@pytest.mark.parametrize("points", [dvb_s2_32apsk(), nr_64qam(), np.arange(-31.5, 32)], ids=["apsk", "qam", "pam"])
def test_what_python_prints_is_read(read, name, points):
    np.testing.assert_allclose(read(PRINTS[name](points)).points, unit(points), atol=1e-4)


def test_a_matrix_with_rows_as_long_as_numpys_lines_needs_its_semicolons(read):
    points = np.exp(1j * (np.arange(8) * 0.78 + 0.1))
    rows = [" ".join(f"{value:7.4f}" for value in axis) for axis in (points.real, points.imag)]
    with pytest.raises(InputError, match="rows of a matrix, or one long vector"):
        read(f"X = [{rows[0]}\n     {rows[1]}];")
    np.testing.assert_allclose(read(f"X = [{rows[0]};\n     {rows[1]}];").points, points, atol=1e-4)


def test_a_real_vector_that_numpy_wraps_into_equal_lines_is_no_matrix(read):
    levels = unit(np.arange(-15, 16, 2)).round(5)
    assert [len(line.strip("[] ").split()) for line in str(levels).splitlines()] == [8, 8]
    np.testing.assert_allclose(read(str(levels)).points, unit(levels))


def test_a_sign_without_a_space_after_it_starts_a_number_as_in_matlab(read):
    np.testing.assert_allclose(read("[1 1i -1 -1i]").points, [1, 1j, -1, -1j], atol=1e-12)


def test_a_factor_scales_its_list(read):
    result = read("x = [-3 -1 3 1];\np = [1 3 1 3] / 8;")
    np.testing.assert_allclose(result.probabilities, [0.125, 0.375, 0.125, 0.375])


REFUSED = {
    "leaves values out": str(np.arange(1024) * 1j),
    "also conjugates": "[1+1i -1+1i 1-1i -1-1i]'",
    r"code like '\* exp\(1j\*pi/4\)' is not evaluated": "x = [1, 1j, -1, -1j] * exp(1j*pi/4)",
    "code like 'x = -' is not evaluated": "x = -[1, 1j, -1, -1j]",
    r"code like 'x = x\*1j' is not evaluated": "x = [1, 1j, -1, -1j]\nx = x*1j",
    r"code like 'x = np.conj\(' is not evaluated": "x = np.conj([1, 1j, -1, -1j])",
    r"row 2, the point: 'pi\*1j' is not a number": "[1+1j, pi*1j, -1, -1j]",
    "must be a positive number": "[1, 1j, -1, -1j] / 0",
    r"code like '\*11\*11": "[1, -1]" + "*11" * 90 + "?",
    "code like 'x.reverse": "x = [1, 1j, -1, -1j]\nx.reverse()",
    "is not closed": "[1, 1j, -1, -1j",
    "gives x twice": "x = [1 -1]\nx = [1 1i -1 -1i]",
    "row 3 of 'X' has 1 values, but row 1 has 2": "X = [1 1; -1 1; 1; -1 -1]",
    "the limit is 4096 points": "[" + "1j " * 5000 + "]",
}


@pytest.mark.parametrize("message", REFUSED)
def test_what_is_not_plain_numbers_is_refused(read, message):
    with pytest.raises(InputError, match=message):
        read(REFUSED[message])


_PIECES = st.sampled_from([*",;\n'[]()-.ej */=%", "", "...", "sqrt(0)", "1e999", "x = [", "9" * 400])


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(st.sampled_from(list(TYPED)), st.lists(st.tuples(st.integers(0, 99), st.integers(0, 3), _PIECES), max_size=3))
def test_a_damaged_list_gives_only_input_errors(tmp_path_factory, name, edits):
    text = TYPED[name]
    for at, removed, inserted in edits:
        at %= len(text)
        text = text[:at] + inserted + text[at + removed :]
    (path := tmp_path_factory.getbasetemp() / "pasted").write_text(text)
    with contextlib.suppress(InputError):
        assert read_constellation(path, 10.0).power == pytest.approx(1)
