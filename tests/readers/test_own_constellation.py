"""A user's constellation file, through to a Design."""

import contextlib
import io
import json
import pickle
import struct
import warnings
import zipfile

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import savemat
from support.own_files import dvb_s2_16apsk, dvb_s2_32apsk, exact_gmi, grid, nr_64qam, rings, saved, table, unit

from refmodel.analysis.fixed_gmi import fixed_gmi
from refmodel.constellation import Constellation, Structure, gpas, qam
from refmodel.errors import DesignWarning, InputError
from refmodel.quantize.design import quantize
from refmodel.readers.constellation import read_constellation
from refmodel.readers.spec import load_spec
from refmodel.shaping.from_spec import train_spec
from refmodel.store.constellation import constellation_json

pytestmark = pytest.mark.filterwarnings("ignore::refmodel.errors.DesignWarning")


WEIGHTS = np.array([0.1, 0.05, 0.2, 0.025, 0.125, 0.3, 0.15, 0.05])
POINTS = np.array([0.5 + 0.25j, -1.5 + 0.5j, 0.75 - 1j, -0.25 - 0.5j, 1.25j, 1.125 + 0j, -1 - 1.25j, -0.5 + 0.75j])
CSV = table(POINTS, WEIGHTS)
ORDER = np.array([3, 0, 7, 1, 6, 2, 5, 4])
Z, P, BITS = POINTS[ORDER], WEIGHTS[ORDER], [f"{label:03b}" for label in ORDER]
MATRIX = np.column_stack([Z.real, Z.imag, P, ORDER])


def lines(header, row):
    return header + "".join(row.format(z=z, p=p, n=n) + "\n" for z, p, n in zip(Z.tolist(), P, ORDER, strict=True))


FILES = {
    "csv": CSV,
    **{name: CSV.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be")},
    "cp1252": ("Größe 8\n" + CSV).encode("cp1252"),
    "crlf": CSV.replace("\n", "\r\n"),
    "tabs": CSV.replace(",", "\t"),
    "spaces": CSV.replace(",", "   "),
    "decimal commas": "sep=;\n" + CSV.replace(",", ";").replace(".", ","),
    "quoted": "".join('"' + row.replace(",", '","').replace(".", ",") + '"\n' for row in CSV.split()),
    "titles": "8 APSK\n\n# of 2024\n" + CSV.replace("\n", "\n,,,\n% remark\n"),
    "names": lines(" Bits , P(x), Quadrature, In-phase (V), note\n", "{n:03b}, {p:.1%}, {z.imag}, {z.real}, a"),
    "zeros lost": lines("label,re,im,prob\n", "{n:b},{z.real},{z.imag},{p}"),
    "no header": lines("", "{n} {z.real} {z.imag} {p}"),
    "python text": lines("symbol,probability,label\n", "{z},{p},0b{n:03b}"),
    "savetxt": saved(np.savetxt, MATRIX),
    "savetxt header": saved(np.savetxt, MATRIX[:, ::-1], delimiter=",", header="label,p,q,i"),
    "savetxt complex": saved(np.savetxt, np.column_stack([Z, P, ORDER])),
    "json": json.dumps({"points": MATRIX[:, :2].tolist(), "probabilities": P.tolist(), "labels": BITS}),
    "json records": json.dumps([dict(zip(("I", "Q", "p", "label"), row, strict=True)) for row in MATRIX.tolist()]),
    "npy": saved(np.save, MATRIX),
    "npy transposed": saved(np.save, MATRIX.T),
    "npy complex": saved(np.save, np.column_stack([Z, P, ORDER])),
    "npy records": saved(np.save, np.rec.fromarrays([Z, P, BITS], names="point,p,label")),
    "npz": saved(np.savez_compressed, points=Z, probs=P, labels=(ORDER[:, None] >> [2, 1, 0]) & 1, snr=10),
    "mat": saved(savemat, {"x": Z, "p": P[:, None], "labels": BITS, "snr": 10}),
    "mat struct": saved(savemat, {"c": {"const": Z, "pmf": P, "bits": np.array(BITS, object)}}, do_compression=True),
}
FILES["from 1"] = "i,q,p,label\n" + "".join(f"{i},{q},{p},{n + 1:.0f}\n" for i, q, p, n in MATRIX)
FILES["matlab text"] = "point p label\n" + "".join(
    f"  {i:.4f} {'-' if q < 0 else '+'} {abs(q):.4f}i   {p}   {n:.0f}\n" for i, q, p, n in MATRIX
)


@pytest.mark.parametrize("name", FILES)
def test_every_form_gives_the_same_constellation(read, name):
    result = read(FILES[name])
    np.testing.assert_allclose(result.points, unit(POINTS, WEIGHTS), atol=1e-12)
    np.testing.assert_allclose(result.probabilities, WEIGHTS, atol=1e-12)
    assert result.structure == Structure()


@pytest.mark.parametrize("text", ["1+1i\n1-1j\n(-1+1j)\n-1 - 1i", "1+1i,1-1i,-1+1i,-1-1i", "1,1\n1,-1\n-1,1\n-1,-1"])
def test_points_alone_are_scaled_and_said_to_be(read, text):
    with pytest.warns(DesignWarning, match="mean power is 2, .* 0.707107"):
        result = read(text)
    np.testing.assert_allclose(result.points, np.array([1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j]) / np.sqrt(2))


@pytest.mark.parametrize(
    "original",
    [
        gpas(2, 4, [0.1, 0.2, 0.7, 0.0]),
        gpas(0, 2),
        qam(5),
        Constellation(qam(4).points, qam(4).probabilities),
        Constellation(nr_64qam(), np.full(64, 1 / 64), Structure("pas", (2, 2), (4, 5, 0, 2, 1, 3), (0,) * 6)),
    ],
)
def test_our_own_json_comes_back_exactly(read, original):
    with warnings.catch_warnings(action="error"):
        result = read(constellation_json(original))
    assert (result.points == original.points).all() and (result.probabilities == original.probabilities).all()
    assert result.structure == original.structure


def test_an_edit_voids_the_stored_structure(read):
    body = json.loads(constellation_json(qam(4)))
    body["points"][3] = [0.0, 0.45]
    assert read(json.dumps(body)).structure == Structure()


AXIS = np.array([0.27, 0.13, 0.07, 0.03] * 2)
STRUCTURED = {
    "3gpp": (nr_64qam(), None, "pas", (2, 2)),
    "802.11": (grid([-3, -1, 3, 1], [-3, -1, 3, 1]), None, "pas", (1, 1)),
    "binary amplitudes": (
        grid([1, 2.5, 5, 8, -1, -2.5, -5, -8], [4, 1, 2, 7, -4, -1, -2, -7]),
        np.outer(AXIS, AXIS[::-1]).ravel(),
        "pas",
        (2, 2),
    ),
    "upright rectangle": (grid([1, -1], [1, 3, -1, -3]), None, "pas", (0, 1)),
    "any radii": (rings([2.2, 1, 3.1, 4.5], 4), np.repeat([0.3, 0.11, 0.42, 0.17], 16) / 16, "gpas", (2,)),
    "turned rings": (rings([1, 2], 3) * 1j, None, "gpas", (1,)),
    "256 points": (rings(np.arange(2, 10), 5), np.repeat(np.arange(1, 9), 32) / 36 / 32, "gpas", (3,)),
}


@pytest.mark.parametrize("labels", [True, False])
@pytest.mark.parametrize("decimals", [3, 4])
@pytest.mark.parametrize("name", STRUCTURED)
def test_structure_is_found_in_rounded_shuffled_rows(read, name, decimals, labels):
    points, probabilities, kind, amplitude_bits = STRUCTURED[name]
    points = unit(points, probabilities)
    result = read(table(points, probabilities, labels, decimals))
    assert (result.structure.kind, result.structure.amplitude_bits) == (kind, amplitude_bits)
    by_letter = result.standard().probabilities.reshape(1 << sum(amplitude_bits), -1)
    assert (by_letter == by_letter[:, :1]).all()
    if kind == "pas":
        assert np.linalg.matrix_rank(by_letter[:, 0].reshape(1 << amplitude_bits[0], -1)) == 1
    if labels:
        np.testing.assert_allclose(unit(result.points), unit(points), atol=2e-3)
    else:
        assert not result.structure.order


def test_missing_labels_are_the_standard_ones(read):
    result = read(table(rings([1, 2, 4, 3], 4), labels=False, decimals=9))
    np.testing.assert_allclose(result.points, unit(rings([1, 2, 4, 3], 4)), atol=1e-8)


def test_near_misses_stay_free_form(read):
    with pytest.warns(DesignWarning, match="the labels lack its symmetry"):
        assert read(table(grid([-3, -1, 1, 3], [-3, -1, 1, 3]))).structure.kind == "free"
    checkered = np.array([0.08, 0.045, 0.045, 0.08]).repeat(4)
    with pytest.warns(DesignWarning, match="the probabilities lack its symmetry"):
        result = read(table(qam(4).points, checkered, labels=False))
    assert result.structure.kind == "free"
    np.testing.assert_allclose(result.probabilities, checkered)
    assert read(table(nr_64qam() + 0.005 * (np.arange(64) == 9))).structure.kind == "free"


def test_row_order_labels_show_what_they_cost(read):
    with pytest.warns(DesignWarning, match=r"row order: at 10 dB the GMI is 2\.\d+ bit and the MI 3\.\d+ bit"):
        read(table(dvb_s2_16apsk(), labels=False))


@pytest.mark.parametrize(
    ("points", "probabilities", "method"),
    [
        (dvb_s2_16apsk(), None, "grid"),
        (dvb_s2_32apsk(), None, "grid"),
        (*STRUCTURED["3gpp"][:2], "separable"),
        (*STRUCTURED["802.11"][:2], "separable"),
        (*STRUCTURED["binary amplitudes"][:2], "separable"),
        (*STRUCTURED["upright rectangle"][:2], "separable"),
        (*STRUCTURED["any radii"][:2], "folded"),
        (*STRUCTURED["turned rings"][:2], "folded"),
    ],
)
def test_a_file_reaches_a_design_with_its_own_labels(tmp_path, points, probabilities, method):
    (tmp_path / "mine.csv").write_text(table(points, probabilities, decimals=6))
    (tmp_path / "spec.yaml").write_text("constellation: {file: mine.csv, snr_db: 10}\nofdm: {fft_size: 64}")
    spec = load_spec(tmp_path / "spec.yaml")
    design = quantize(spec, *train_spec(spec))
    sent = design.constellation.probabilities
    assert design.demapper.method == method
    np.testing.assert_allclose(design.constellation.points, unit(points, sent), atol=3e-4)
    np.testing.assert_allclose(sent, 1 / len(points) if probabilities is None else probabilities, atol=5e-4)
    loss = exact_gmi(unit(points, sent), sent, 10) - fixed_gmi(design.demapper, design.constellation, 10).value
    assert -1e-3 < loss < 0.01


def npy_header(shape):
    return saved(np.lib.format.write_array_header_1_0, {"descr": "<f8", "fortran_order": False, "shape": shape})


def zipped(content):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("points.npy", content)
    return file.getvalue()


def mat_element(kind, body, size=None):
    return FILES["mat"][:128] + struct.pack("<II", kind, size or len(body)) + body


QPSK = "I,Q,p,label\n1,1,0.25,00\n1,-1,0.25,01\n-1,1,0.25,10\n-1,-1,0.25,11\n"
REFUSED = {
    "line 3: Q is NaN": QPSK.replace("1,-1,0.25,01", "1,NaN,0.25,01"),
    "line 2, I: 'one' is not a number": QPSK.replace("\n1,1,", "\none,1,"),
    "line 4: the probability -0.25 is negative": QPSK.replace("0.25,10", "-0.25,10"),
    "sum to 1.5, not 1 .* line 5": QPSK.replace("0.25,11", "0.75,11"),
    "line 5: the label 01 is repeated from line 3": QPSK.replace(",11", ",01"),
    "line 5: the label 111 is not an integer from 0 to 3": QPSK.replace(",11", ",111"),
    "5 points, from line 2 to line 6: give a power of two": QPSK + "0,0,0,0\n",
    "line 2 has 5 cells, but the header has 4; decimal commas": QPSK.replace("0.25", "0,25"),
    "line 1, I: .* decimals or thousands": "1,000;1,000\n1,000;-1,000\n-1,000;1,000\n-1,000;-1,000",
    "line 2, Q: the brackets": "1,1\n1,(1)\n-1,1\n-1,(1)",
    "name the points": QPSK.replace("I,Q", "radius,angle"),
    "the largest coordinate is 0": "0,0\n" * 4,
    "no row of numbers": "",
    "row 2: the point is .*nan": saved(np.save, [1j, np.nan, 1, -1]),
    "'p' has 3 values for 8 points": saved(np.savez, points=Z, p=P[:3]),
    "'points' is repeated": '{"points": [], "points": []}',
    "nested too deeply": "[" * 100000,
    "is a pickle": pickle.dumps(Z),
    "pickled objects": saved(np.save, np.array([{}] * 4)),
    "holds pickled objects": saved(np.savez, points=np.array([{}] * 4)),
    "larger than the limit": "1,1\n" * 1100000,
    "line 4098: the limit is 4096 points": "1,1\n" * 200000,
    "line 1: the limit is 4096 points": "1," * 200000,
    "8,192 rows: the limit is 4096": saved(np.save, np.ones(8192, complex)),
    "npy file: it is damaged or cut short": npy_header((10**12,)),
    "npz file: it is damaged or cut short": zipped(npy_header((10**12,))),
    "unpacks to more than the limit": zipped(bytes(1 << 23)),
    "MAT-file that is damaged": mat_element(14, b"", 4 * 10**9),
    "mine unpacks to more than the limit": saved(savemat, {"s": {"x": np.zeros(1 << 20)}}, do_compression=True),
    "version 7.3": bytes(124) + b"\0\2IM",
}


@pytest.mark.parametrize("message", REFUSED)
def test_a_refusal_names_the_cause_and_the_row(read, message):
    with pytest.raises(InputError, match=message):
        read(REFUSED[message])


_SAMPLES = [data.encode() if isinstance(data, str) else data for data in (*FILES.values(), constellation_json(qam(2)))]
_PIECES = st.sampled_from([*',;\n"[]{}-.ej ', "nan", "1e308", "1e-320", "null", "0x", "9" * 30]).map(str.encode)
_EDITS = st.tuples(st.integers(0, 2000), st.none() | st.integers(0, 9), _PIECES | st.binary(max_size=4))


@pytest.mark.slow
@settings(max_examples=400, derandomize=True, deadline=None, database=None)
@given(st.sampled_from(range(len(_SAMPLES))), st.lists(_EDITS, min_size=1, max_size=3))
def test_a_damaged_file_gives_only_input_errors(tmp_path_factory, sample, edits):
    data = _SAMPLES[sample]
    for at, removed, inserted in edits:
        at %= len(data)
        data = data[:at] + inserted + data[at + (len(inserted) if removed is None else removed) :]
    (path := tmp_path_factory.getbasetemp() / "damaged").write_bytes(data)
    with contextlib.suppress(InputError):
        assert read_constellation(path, 10.0).power == pytest.approx(1, abs=1e-3)
