"""Points, labels and probabilities under names that we do not know, and the files that leave a doubt."""

import json
import struct

import numpy as np
import pytest
from scipy.io import savemat
from scipy.sparse import csc_matrix
from support.own_files import dvb_s2_16apsk, saved, unit

from refmodel.errors import DesignWarning, InputError
from refmodel.readers.constellation import read_constellation
from refmodel.readers.spec import load_spec
from refmodel.shaping.from_spec import train_spec

pytestmark = pytest.mark.filterwarnings("ignore::refmodel.errors.DesignWarning")

POINTS = dvb_s2_16apsk()
LABELS = np.random.default_rng(0).permutation(16)
OTHER_LABELS = np.random.default_rng(1).permutation(16)
WEIGHTS = np.arange(1, 17) / 136
Z = POINTS[LABELS]
X = np.column_stack([Z.real, Z.imag])
P = WEIGHTS[LABELS]
BITS = (LABELS[:, None] >> [3, 2, 1, 0]) & 1
STRINGS = [f"{label:04b}" for label in LABELS]
CURVE = {"SNR": np.arange(0, 21), "GMI": np.linspace(0.9, 3.9, 21), "M": 16, "name": "my APSK"}


def mat(**variables):
    return saved(savemat, variables)


def csv(header, *columns):
    return header + "".join(",".join(map(str, row)) + "\n" for row in zip(*columns, strict=True))


def cells(rows):
    array = np.empty(len(rows), object)
    array[:] = list(rows)
    return array


def with_matlab_string(name, **variables):
    """MATLAB saves a `string` as class 17: flags, the name, `MCOS`, the class's name, and a reference."""

    def element(kind, body):
        return struct.pack("<II", kind, len(body)) + body + bytes(-len(body) % 8)

    texts = [element(1, text.encode()) for text in (name, "MCOS", "string")]
    reference = mat(r=np.array([[0xDD000000], [2], [1], [1], [1], [1]], np.uint32))[128:]
    return mat(**variables) + element(14, element(6, struct.pack("<II", 17, 0)) + b"".join(texts) + reference)


LABELLED = {
    **{name: mat(X=X, **{name: BITS}) for name in ("L", "Lbin", "Labeling")},
    "doubles": mat(X=X, L=BITS.astype(float)),
    "logicals": mat(X=X, L=BITS.astype(bool)),
    "transposed": mat(C=X.T, B=BITS.T),
    "integers": mat(s=Z, Ldec=LABELS),
    "integers from 1": mat(s=Z, Ldec=LABELS + 1),
    "dec2bin": mat(s=Z, L=STRINGS),
    "cells of text": mat(s=Z, L=cells(STRINGS)),
    "cells of bits": mat(s=Z, L=cells(BITS)),
    "bits and integers": mat(X=X, Lbin=BITS, Ldec=LABELS),
    "two scales": mat(C=X, Cnorm=Z / 3, L=BITS),
    "beside a curve": mat(C=X, L=BITS, **CURVE),
    "beside other complex numbers": mat(h=np.array([1, 0.5j, 0.1, 0]), C=Z, L=BITS),
    "beside a count": mat(C=X, t=np.arange(16), L=BITS),
    "beside a string": with_matlab_string("title", X=X, L=BITS),
    "Q first": mat(Xim=Z.imag, Xre=Z.real, L=BITS),
    "i for imaginary": mat(xi=Z.imag, xr=Z.real, L=BITS),
    "struct": mat(Const={"Coords": X, "Lab": BITS}),
    "npz": saved(np.savez, X, BITS),
    "json": json.dumps({"coords": X.tolist(), "bitmap": BITS.tolist(), "authors": ["a", "b"], "size": [[1], [2, 3]]}),
    "json booleans": json.dumps({"coords": X.tolist(), "bitmap": BITS.astype(bool).tolist()}),
    "csv": csv("word,u,v\n", STRINGS, *X.T),
    "csv of known points": csv("I,Q,sym\n", *X.T, LABELS),
    "a column a bit": csv("b0,b1,b2,b3,I,Q\n", *BITS.T, *X.T),
    "a column a bit, unnamed": csv("", *X.T, *BITS.T),
    "a column a bit, in a matrix": saved(np.save, np.column_stack([BITS, X])),
    "a count and labels, unnamed": csv("", range(16), *X.T, LABELS),
    "sorted in a spreadsheet": csv("index,I,Q,label\n", OTHER_LABELS, *X.T, STRINGS),
    "beside a name for each point": csv("name,I,Q,L\n", [f"a{row}" for row in range(16)], *X.T, LABELS),
    "beside the same in hex": csv("label,hex,I,Q\n", LABELS, [f"{label:X}" for label in LABELS], *X.T),
    "beside what only resembles labels": mat(X=X, labels=LABELS, snr_db=np.arange(2, 18), index=[*range(15), 4]),
    "a table beside short notes": json.dumps(
        {"data": np.column_stack([X, LABELS]).tolist(), "snr_range": [0, 20], "columns": ["I", "Q", "label"]}
    ),
    "bits in brackets, then a complex number": csv("bits,point\n", BITS, Z),
    "quoted cells below a reference": csv(
        'Table 3 ([12])\n"I","Q","label"\n', *([f'"{cell}"' for cell in column] for column in (*X.T, LABELS))
    ),
    "Verilog's literals": csv("I,Q,word\n", *X.T, [f"4'b{string}" for string in STRINGS]),
    "bits with spaces": csv("word,I,Q\n", [" ".join(string) for string in STRINGS], *X.T),
    "the lowest bit first": csv("LSB,b1,b2,MSB,I,Q\n", *BITS.T[::-1], *X.T),
    "j first": csv("", STRINGS, [f"{z.real} {'-' if z.imag < 0 else '+'} j{abs(z.imag)}" for z in Z]),
    "in comments": "".join(f"{i} {q}  # {string}\n" for (i, q), string in zip(X, STRINGS, strict=True)),
    "in a list's comments": "[\n" + "".join(f"{z}, # bits {b}\n" for z, b in zip(Z, BITS, strict=True)) + "]",
    "a dictionary": repr(dict(zip(LABELS.tolist(), Z.tolist(), strict=True))),
    "a dictionary of strings": repr(dict(zip(STRINGS, Z.tolist(), strict=True))),
    "a dictionary of tuples": f"table = {dict(zip(map(tuple, BITS.tolist()), Z.tolist(), strict=True))}",
    "two known names": csv("label,bits,I,Q\n", LABELS, STRINGS, *X.T),
}


@pytest.mark.parametrize("name", LABELLED)
def test_labels_are_found_under_any_name(read, name):
    result = read(LABELLED[name])
    np.testing.assert_allclose(result.points, unit(POINTS), atol=1e-12)
    assert result.is_uniform


@pytest.mark.parametrize("content", [mat(C=X, L=BITS, Pr=P, **CURVE), csv("share,u,v,word\n", P, *X.T, STRINGS)])
def test_probabilities_are_found_under_any_name(read, content):
    with pytest.warns(DesignWarning, match="'(L|word)' as the labels, '(Pr|share)' as the probabilities"):
        result = read(content)
    np.testing.assert_allclose(result.points, unit(POINTS, WEIGHTS), atol=1e-12)
    np.testing.assert_allclose(result.probabilities, WEIGHTS, atol=1e-12)


def test_labels_under_the_name_of_something_else_are_told_of(read):
    with pytest.warns(DesignWarning, match="we read 'point' as the labels"):
        np.testing.assert_allclose(read(csv("point,I,Q\n", LABELS, *X.T)).points, unit(POINTS), atol=1e-12)


@pytest.mark.parametrize(
    "content",
    [
        json.dumps({"points": X.tolist(), "training": {"loss": [5.0, 4.0, 3.0, 2.5, 2.4]}}),
        mat(X=X, meta=cells(["a name", np.ones(100)])),
    ],
    ids=["json", "mat"],
)
def test_notes_of_another_length_hide_no_labels(read, content):
    np.testing.assert_allclose(read(content).points, unit(Z), atol=1e-12)


@pytest.mark.parametrize(
    ("content", "points"),
    [("0,0\n1,0\n2,0\n3,0\n", [0, 1, 2, 3]), ("0,0,0\n1,1,0\n3,0,1\n2,1,1\n", [0, 1, 1 + 1j, 1j])],
)
def test_coordinates_that_resemble_labels_are_points_if_nothing_else_is(read, content, points):
    np.testing.assert_allclose(read(content).points, unit(np.array(points)), atol=1e-12)


def test_the_path_may_be_a_string(tmp_path):
    np.save(tmp_path / "c.npy", POINTS)
    np.testing.assert_allclose(read_constellation(str(tmp_path / "c.npy"), 10).points, unit(POINTS))


def test_a_dictionary_with_code_is_refused(read):
    with pytest.raises(InputError, match=r"'} \* 1j' is not LABEL: POINT"):
        read("{0: 1, 1: -1} * 1j")


# As a spreadsheet saves the bits of I and of Q: without leading zeros.
SPLIT = csv("I bits,I,Q bits,Q\n", [int(s[:2]) for s in STRINGS], X[:, 0], [int(s[2:]) for s in STRINGS], X[:, 1])
REPEATED = np.vstack([BITS[:-1], BITS[0]])
IN_DOUBT = {
    "each of 'L1', 'L2' could hold the labels.*labels: L1": mat(X=X, L1=BITS, L2=OTHER_LABELS),
    "each of 'label', 'old' could hold the labels": csv("I,Q,label,old\n", *X.T, LABELS, OTHER_LABELS),
    "each of 'Lbin', 'Ldec' could hold": mat(X=X, Lbin=BITS[:, ::-1], Ldec=LABELS),
    "labels: column 3": csv("", *X.T, LABELS, OTHER_LABELS),
    "row 16: the label .* is repeated from row 1. If 'L' holds no labels": mat(X=X, L=REPEATED),
    "a label's bit is '-1'.* If 'L'": mat(X=X, L=1 - 2 * BITS),
    "If 'both'": mat(X=X, both=np.column_stack([LABELS, OTHER_LABELS])),
    "'L' has 64 bits in a row": mat(X=X, L=BITS.ravel()),
    r"'L' has shape \(16, 4, 2\)": mat(X=X, L=np.stack([BITS, 1 - BITS], axis=-1)),
    "'sparse' is of a MATLAB class": mat(X=X, sparse=csc_matrix(BITS.astype(float))),
    "'words' is of a MATLAB class": with_matlab_string("words", X=X),
    "'b1' to 'b3' are numbered out of order": csv("b1,b0,b2,b3,I,Q\n", *BITS.T, *X.T),
    "If 'hex'": csv("I,Q,hex\n", *X.T, [f"{label:X}" for label in LABELS]),
    "'I bits', 'Q bits' could hold the labels together": SPLIT,
    "'L' is a grid": mat(X=X, L=LABELS.reshape(4, 4)),
    "'more' is an object": json.dumps({"points": X.tolist(), "more": {"L": STRINGS}}),
    "'both' is of a MATLAB class": mat(X=X, both=cells(["a name", BITS.astype(float)])),
    "'map' is an object": json.dumps({"points": X.tolist(), "map": dict(zip(STRINGS, range(16), strict=True))}),
}


@pytest.mark.parametrize("message", IN_DOUBT)
def test_what_could_be_a_labelling_is_never_left_unused(read, message):
    with pytest.raises(InputError, match=message) as refusal:
        read(IN_DOUBT[message])
    assert "constellation.labels" in str(refusal.value)
    np.testing.assert_allclose(read(IN_DOUBT[message], labels="rows").points, unit(Z), atol=1e-12)


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (mat(X=X, L1=OTHER_LABELS, L2=BITS), "L2"),
        (mat(X=X, L1=OTHER_LABELS, Lbin=BITS), "lbin"),
        (mat(X=X, L=OTHER_LABELS, l=BITS), "l"),
        (mat(c={"X": X, "L1": OTHER_LABELS, "L2": BITS}), "L2"),
        (csv("I,Q,label,Gray\n", *X.T, OTHER_LABELS, LABELS), "gray"),
        (csv("I,Q,label,b0,b1,b2,b3\n", *X.T, OTHER_LABELS, *BITS.T), "b0"),
        (csv("", *X.T, OTHER_LABELS, LABELS), "column 4"),
        (SPLIT, "I bits, Q bits"),
    ],
    ids=lambda value: value if len(value) < 10 else "",
)
def test_the_spec_names_the_labels(read, content, name):
    np.testing.assert_allclose(read(content, labels=name).points, unit(POINTS), atol=1e-12)


def test_a_name_that_the_file_lacks_lists_those_it_has(read):
    with pytest.raises(InputError, match=r"labels is 'Lbin', but .* has only 'X', 'L'"):
        read(mat(X=X, L=BITS), labels="Lbin")


@pytest.mark.parametrize(
    ("message", "content"),
    [
        ("each of 'A', 'B' could hold the points: set `constellation.points`", mat(A=X, B=POINTS, L=BITS)),
        ("name the points", mat(a=Z.real, b=Z.imag, L=BITS)),
        ("name the points", mat(one={"val": Z.real}, other={"val": Z.imag})),
        ("name the points", csv("size,turn\n", np.abs(Z), np.angle(Z))),
        ("each of 'u', 'v' could hold the probabilities", mat(X=X, u=P, v=WEIGHTS)),
        ("'X' have 4 dimensions", mat(X=np.hstack([X, X]), L=BITS)),
        ("values repeat, so it is no PAM", saved(np.save, X.ravel())),
    ],
    ids=lambda value: "",
)
def test_doubt_about_points_or_probabilities_is_refused(read, message, content):
    with pytest.raises(InputError, match=message):
        read(content)


LEVELS = np.array([-3.0, -1, 3, 1])
PAM = {
    "a column": csv("", LEVELS),
    "a line": "-3 -1 3 1",
    "a header": csv("level\n", LEVELS),
    "I alone": csv("I\n", LEVELS),
    "npy": saved(np.save, LEVELS),
    "npy of integers": saved(np.save, LEVELS.astype(int)),
    "json": "[-3, -1, 3, 1]",
    "mat": mat(X=np.sort(LEVELS), L=[[0, 0], [0, 1], [1, 1], [1, 0]], **CURVE),
    "labels first": csv("", ["00", "01", "11", "10"], np.sort(LEVELS)),
    "probabilities": csv("", LEVELS, [0.25] * 4),
}


@pytest.mark.parametrize("name", PAM)
def test_a_real_vector_is_pam(read, name):
    with pytest.warns(DesignWarning, match="read as 4-PAM"):
        np.testing.assert_allclose(read(PAM[name]).points, LEVELS / np.sqrt(5))


@pytest.mark.parametrize(
    "content",
    [
        "label,I,Q\n1,-1,0\n0,1,0\n",
        "1,0\n-1,0\n",
        "1\n-1\n",
        "1,-1",
        "1,-1,0\n0,1,0\n",
        "[1+0j, -1+0j]",
        saved(np.save, [[1, -1, 0], [0, 1, 0]]),
        mat(X=[[-1, 0], [1, 0]], L=[[1], [0]]),
        json.dumps({"points": [[-1, 0], [1, 0]], "labels": ["1", "0"]}),
    ],
    ids=lambda value: "",
)
def test_two_points_are_a_constellation(read, content):
    np.testing.assert_allclose(read(content).points, [1, -1])


@pytest.mark.parametrize("form", ["bit matrix", "dec2bin", "cells", "savetxt", "json"])
def test_4096_points_fit_the_limits_in_any_form(read, form):
    rng = np.random.default_rng(0)
    points = rng.normal(size=4096) + 1j * rng.normal(size=4096)
    labels = rng.permutation(4096)
    bits = (labels[:, None] >> np.arange(11, -1, -1)) & 1
    strings = [f"{label:012b}" for label in labels]
    matrix = np.column_stack([points.real, points.imag])[labels]
    content = {
        "bit matrix": lambda: mat(X=matrix, L=bits.astype(float)),
        "dec2bin": lambda: mat(X=matrix, L=strings),
        "cells": lambda: mat(X=matrix, L=cells(strings)),
        "savetxt": lambda: saved(np.savetxt, np.column_stack([matrix, bits])),
        "json": lambda: json.dumps({"X": matrix.tolist(), "L": bits.tolist()}, indent=4),
    }[form]()
    np.testing.assert_allclose(read(content).points, unit(points), atol=1e-12)


def test_probabilities_that_were_rounded_to_nothing_are_refused(read):
    with pytest.raises(InputError, match="sum to 0, not 1"):
        read(csv("point,p\n", np.arange(4096) - 2047.5, ["0.000"] * 4096))


# ---- What could weigh the points

COUNTS = np.random.default_rng(2).integers(20, 900, 16)
SHARES = COUNTS / COUNTS.sum()


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("percent", 100 * SHARES),
        ("%", 100 * SHARES),
        ("Probability (%)", 100 * SHARES),
        ("prob %", 100 * SHARES),
        ("pct", [f"{100 * share}%" for share in SHARES]),
        ("count", COUNTS),
        ("weight", COUNTS / 7),
    ],
)
def test_percentages_and_counts_are_probabilities(read, name, values):
    result = read(csv(f"I,Q,{name}\n", POINTS.real, POINTS.imag, values))
    np.testing.assert_allclose(result.probabilities, SHARES, atol=1e-12)


@pytest.mark.parametrize(
    "content", [csv("I,Q,label,hits\n", *X.T, LABELS, COUNTS[LABELS]), mat(X=X, L=BITS, hits=COUNTS[LABELS])]
)
def test_other_numbers_beside_the_points_need_the_key(read, content):
    with pytest.raises(InputError, match=r"set `constellation\.probabilities` to `hits` if it does, and to `uniform`"):
        read(content)
    np.testing.assert_allclose(read(content, probabilities="hits").probabilities, SHARES)
    assert read(content, probabilities="uniform").is_uniform


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("hits", [100, 10, 10, 100]),
        ("freq", [40, 30, "#N/A", 10]),
        ("log_prob", [-2.3, -0.9, -0.9, -2.3]),
        ("logp", [-2.3, -0.9, -0.9, -2.3]),
        ("f", ["1/10", "2/5", "2/5", "1/10"]),
        ("weight (dB)", [0, 6, 6, 0]),
        ("count", [1, 2, 3, 4]),
    ],
)
def test_a_doubtful_weight_is_refused_whatever_the_labels(read, name, cells):
    with pytest.raises(InputError, match=r"constellation\.probabilities"):
        read(csv(f"point,{name}\n", LEVELS, cells), labels="rows")


def test_counts_with_points_between_their_thousands_are_refused(read):
    with pytest.raises(InputError, match="may mark thousands"):
        read("I;Q;count\n-3;0;500\n-1;0;1.500\n1;0;1.500\n3;0;500")


@pytest.mark.parametrize("header", ["Q out  I out", "Imaginärteil Realteil", "Q,I"])
def test_a_header_is_heeded_whatever_parts_its_names(read, header):
    rows = "".join(f"{q} {i}\n" for i, q in X)
    np.testing.assert_allclose(read(f"{header}\n{rows}").points, unit(Z), atol=1e-12)


@pytest.mark.parametrize(
    ("q", "i"), [("sin", "cos"), ("vertical", "horizontal"), ("quad", "inph"), ("b", "a"), ("ch1", "ch0"), ("Q1", "Q2")]
)
def test_the_order_of_columns_does_not_overrule_names_that_we_do_not_know(read, q, i):
    content = csv(f"{q},{i}\n", Z.imag, Z.real)
    with pytest.raises(InputError, match=r"constellation\.points"):
        read(content)
    np.testing.assert_allclose(read(content, points=f"{i}, {q}").points, unit(Z), atol=1e-12)


@pytest.mark.parametrize("header", ["a,b,c", "Var1,Var2,Var3", "col08,col09,col10"])
def test_names_that_only_count_the_columns_are_i_and_then_q(read, header):
    np.testing.assert_allclose(read(csv(f"{header}\n", LABELS, *X.T)).points, unit(POINTS), atol=1e-12)


@pytest.mark.parametrize(
    ("i", "q"),
    [
        ("symRe", "symImag"),
        ("s_real", "s_imaginary"),
        ("In Phase Amplitude", "Quadrature Amplitude"),
        ("I_val", "Q_value"),
        ("sym (I)", "sym (Q)"),
    ],
)
def test_a_word_for_each_axis_tells_them_in_either_order(read, i, q):
    for content in (csv(f"{i},{q}\n", Z.real, Z.imag), csv(f"{q},{i}\n", Z.imag, Z.real)):
        np.testing.assert_allclose(read(content).points, unit(Z), atol=1e-12)


@pytest.mark.parametrize("header", ["mag,phase", "radius,angle_deg"])
def test_radii_and_angles_are_never_i_and_q(read, header):
    for points in ("auto", header):
        with pytest.raises(InputError, match="holds angles"):
            read(csv(f"{header}\n", abs(Z), np.angle(Z)), points=points)


@pytest.mark.parametrize(("cell", "cause"), [("(1.2)", "brackets"), ("1.2-", "not a number")])
def test_a_negative_number_of_another_form_is_named_under_any_header(read, cell, cause):
    with pytest.raises(InputError, match=f"line 2, I: .*{cause}"):
        read(f"sym_re,sym_im\n{cell},0.7\n0.9,0.8\n0.6,-1.1\n1.1,-0.5")


def test_chosen_points_do_not_take_the_probabilities_of_others(read):
    content = mat(plain={"points": POINTS}, shaped={"points": Z, "probs": P, "labels": LABELS})
    with pytest.raises(InputError, match=r"may belong to 'shaped\.points'"):
        read(content, points="plain.points")
    assert read(content, points="plain.points", probabilities="uniform", labels="rows").is_uniform
    np.testing.assert_allclose(read(content, points="shaped.points").probabilities, WEIGHTS)


@pytest.mark.parametrize(("content", "points"), [(mat(A=X), "a"), (csv("sin (V),cos (V)\n", *X.T[::-1]), "cos,sin")])
def test_points_are_named_as_the_user_knows_them(read, content, points):
    np.testing.assert_allclose(read(content, points=points).points, unit(Z), atol=1e-12)


def test_points_need_a_file():
    with pytest.raises(InputError, match="points"):
        load_spec(settings=["constellation.points=16"])


def test_the_spec_names_the_points(tmp_path):
    (tmp_path / "c.mat").write_bytes(mat(before=Z, after=POINTS))
    settings = [f"constellation.file={tmp_path / 'c.mat'}", "constellation.kurtosis=null"]
    with pytest.raises(InputError, match=r"constellation\.points"):
        train_spec(load_spec(settings=settings))
    chosen = train_spec(load_spec(settings=[*settings, "constellation.points=After"]))[0][0]
    np.testing.assert_allclose(chosen.points, unit(POINTS), atol=1e-12)


@pytest.mark.parametrize(
    ("points", "message"), [("c", "has only 'a', 'b', 'n'"), ("a,A", "one variable twice"), ("a,b,n", "3 dimensions")]
)
def test_points_that_are_named_wrongly(read, points, message):
    with pytest.raises(InputError, match=message):
        read(csv("a,b,n\n", *X.T, range(16)), points=points)


def test_radii_and_indices_beside_the_points_weigh_nothing(read):
    assert read(csv("n,I,Q,radius,power,gain\n", range(16), *X.T, abs(Z), abs(Z) ** 2, [2] * 16)).is_uniform


def test_a_code_rate_and_powers_in_db_weigh_nothing(read):
    assert read(csv("I,Q,rate,power_db\n", *X.T, ["2/3"] * 16, 20 * np.log10(abs(Z) / 10))).is_uniform


def test_percentages_must_sum_to_100(read):
    with pytest.raises(InputError, match=r"sum to 0\.8"):
        read(csv("I,Q,percent\n", *X.T, 80 * SHARES))


def test_the_spec_names_the_probabilities(tmp_path):
    (tmp_path / "c.csv").write_text(csv("I,Q,hits\n", POINTS.real, POINTS.imag, COUNTS))
    spec = load_spec(settings=[f"constellation.file={tmp_path / 'c.csv'}", "constellation.probabilities=Hits"])
    np.testing.assert_allclose(train_spec(spec)[0][0].probabilities, SHARES)


# ---- Which way round a list of integers is meant


def pasted(name):
    return f"const_points = {POINTS.tolist()}\n{name} = {LABELS.tolist()}\n"


@pytest.mark.parametrize(
    "content",
    [pasted("sym_map"), pasted("pre_diff_code"), mat(X=POINTS, sym_map=LABELS), csv("point,sym_map\n", POINTS, LABELS)],
    ids=["sym_map", "pre_diff_code", "mat", "csv"],
)
def test_gnu_radio_sends_the_label_k_as_the_point_that_its_map_names(read, content):
    np.testing.assert_allclose(read(content).points, unit(POINTS)[LABELS], atol=1e-12)


@pytest.mark.parametrize("name", ["symbol_map", "order", "idx"])
def test_a_list_whose_name_tells_no_direction_needs_one(read, name):
    with pytest.raises(InputError, match=rf"`{name}` for the first, and to `points\[{name}\]` for the second"):
        read(pasted(name))
    np.testing.assert_allclose(read(pasted(name), labels=name).points[LABELS], unit(POINTS), atol=1e-12)
    np.testing.assert_allclose(read(pasted(name), labels=f"points[{name}]").points, unit(POINTS)[LABELS], atol=1e-12)


def test_a_list_that_is_its_own_inverse_needs_no_direction(read):
    np.testing.assert_allclose(read("x = [1, 1j, -1j, -1]\norder = [0, 1, 3, 2]").points, [1, 1j, -1, -1j], atol=1e-12)


# ---- Rows at the top


@pytest.mark.parametrize("content", [csv("0,1\n", *X.T), csv(",0,1\n", OTHER_LABELS, *X.T), csv("0\n", Z)])
def test_a_data_frames_header_is_no_point(read, content):
    np.testing.assert_allclose(read(content).points, unit(Z), atol=1e-12)


def test_a_point_like_a_data_frames_header_is_kept(read):
    np.testing.assert_allclose(read("0,1\n0.0,-1.0\n1.0,0.0\n-1.0,0.0\n").points, [1j, -1j, 1, -1], atol=1e-12)


@pytest.mark.parametrize("header", ["", "I,Q\n"])
def test_failed_cells_at_the_top_are_not_dropped(read, header):
    with pytest.raises(InputError, match="'#N/A' is not a number"):
        read(csv(header + "#N/A,#N/A\n" * 2, *X[:2].T))


@pytest.mark.parametrize(
    "text",
    [
        "const float complex four[4] = {\n 1+1*I, -1+1*I,\n 1-1*I, -1-1*I\n};",
        "float x[][2] = {{1, 1}, {-1, 1}, {1, -1}, {-1, -1}};",
        "static const float x[4][2] =\n{\n1, 1\n-1, 1\n1, -1\n-1, -1\n};",
    ],
)
def test_a_c_array_is_called_one(read, text):
    with pytest.raises(InputError, match="holds a C array"):
        read(text)
