import itertools
import math
import random
from fractions import Fraction

import numpy as np
import pytest
from fxpmath import Fxp

from refmodel import Format, InputError, Monitor
from refmodel.fixed.narrow import narrow

HALF = Fraction(1, 2)
ROUNDINGS = {
    "floor": math.floor,
    "half_up": lambda x: math.floor(x + HALF),
    "half_even": round,
    "half_away": lambda x: math.floor(abs(x) + HALF) * (-1 if x < 0 else 1),
}
FXPMATH = {"floor": "floor", "half_even": "around", "half_up": "nearest_posinf", "half_away": "nearest_away"}


def plain(code, source, target, rounding, overflow):
    whole = ROUNDINGS[rounding](Fraction(code) * Fraction(2) ** (target.frac - source.frac))
    if overflow == "wrap":
        return (whole - target.min) % 2**target.width + target.min
    return min(max(whole, -target.max if overflow == "symmetric" and target.signed else target.min), target.max)


@pytest.mark.parametrize("overflow", ["saturate", "wrap"])
@pytest.mark.parametrize("rounding", ROUNDINGS)
def test_every_value_of_small_formats_against_fxpmath(rounding, overflow):
    sources = [Format(signed, 7, frac) for signed in (True, False) for frac in (0, 3, 7)]
    targets = [Format(signed, width, frac) for signed in (True, False) for width in (2, 3, 5) for frac in (0, 1, 2, 5)]
    for source, target in itertools.product(sources, targets):
        codes = np.arange(source.min, source.max + 1)
        theirs = Fxp(
            codes * source.lsb, target.signed, target.width, target.frac, rounding=FXPMATH[rounding], overflow=overflow
        )
        assert target.convert(codes, source, rounding, overflow).tolist() == theirs.val.tolist()
        assert target.quantize(codes * source.lsb, rounding, overflow).tolist() == theirs.val.tolist()


@pytest.mark.parametrize("overflow", ["saturate", "symmetric", "wrap"])
@pytest.mark.parametrize("rounding", ROUNDINGS)
def test_wide_words_against_python_integers(rounding, overflow):
    rng = random.Random(0)
    for _ in range(150):
        source = Format(rng.random() < 0.7, rng.choice([33, 54, 61, 62]), 40)
        target = Format(rng.random() < 0.7, rng.randint(2, 62), rng.randint(-20, 40))
        shift = source.frac - target.frac
        codes = [source.min, source.max, 0, *(rng.randint(source.min, source.max) for _ in range(12))]
        codes += [
            tie for code in codes if source.min <= (tie := code >> shift << shift | (1 << shift) >> 1) <= source.max
        ]
        assert target.convert(codes, source, rounding, overflow).tolist() == [
            plain(c, source, target, rounding, overflow) for c in codes
        ]
        floats = [int(float(code)) for code in codes]
        found = target.quantize([code * source.lsb for code in floats], rounding, overflow)
        assert found.tolist() == [plain(code, source, target, rounding, overflow) for code in floats]


@pytest.mark.parametrize("overflow", ["saturate", "symmetric", "wrap"])
@pytest.mark.parametrize("rounding", ROUNDINGS)
def test_quantize_keeps_every_bit_of_a_wide_integer(rounding, overflow):
    rng = random.Random(1)
    integers = Format(True, 62, 0)
    for low, high, dtype in ((-(2**63), 2**63 - 1, np.int64), (0, 2**64 - 1, np.uint64), (-(2**90), 2**90, object)):
        for frac in (-70, -30, -3, -1, 0, 2, 70):
            target = Format(rng.random() < 0.7, rng.choice([8, 60, 62]), frac)
            values = [low, high, 0, 2**53 + 1, 2**62, *(rng.randint(low, high) >> rng.randrange(12) for _ in range(20))]
            values += [value >> 3 << 3 | 4 for value in values]  # ties, where 3 bits are dropped
            expected = [plain(value, integers, target, rounding, overflow) for value in values]
            exact = [ROUNDINGS[rounding](value * Fraction(2) ** frac) for value in values]
            monitor = Monitor()
            assert target.quantize(np.array(values, dtype), rounding, overflow, monitor).tolist() == expected
            assert monitor.saturated == sum(code != whole for code, whole in zip(expected, exact, strict=True))
            assert target.quantize(values, rounding, overflow).tolist() == expected


def test_a_wide_integer_alone_or_among_other_numbers():
    fmt = Format.parse("s62/0")
    wide = 2**60 + 1
    assert fmt.quantize(wide).tolist() == fmt.quantize(np.int64(wide)).tolist() == wide
    assert fmt.quantize([[-wide, 2.5], [np.int64(wide), 10**400]]).tolist() == [[-wide, 2], [wide, fmt.max]]
    assert fmt.quantize([wide, 1.5 - 3j]).tolist() == [[wide, 0], [2, -3]]
    with pytest.raises(InputError, match="NaN"):
        fmt.quantize([wide, math.inf])


@pytest.mark.parametrize("shift", range(5))
def test_the_blocks_narrowing(shift):
    source, target, monitor = Format(True, 9, shift), Format(True, 4, 0), Monitor()
    codes = np.arange(source.min, source.max + 1)
    assert narrow(codes, shift, target, monitor, "x").tolist() == [
        plain(int(c), source, target, "half_even", "saturate") for c in codes
    ]
    assert monitor.saturated == sum(not -8 <= round(Fraction(int(c), 1 << shift)) <= 7 for c in codes)
    assert codes.tolist() == list(range(source.min, source.max + 1))


def test_what_is_too_wide_or_not_a_number_is_refused():
    with pytest.raises(InputError, match="1 to 62"):
        Format.parse("s64/0")
    with pytest.raises(InputError, match="more than 62 bits"):
        Format(True, 20, 30).convert([1], Format(True, 60, 0))
    with pytest.raises(InputError, match="NaN"):
        Format(True, 8, 0).quantize([np.nan])
    assert Format(True, 8, 4).quantize([1e308, -1e308]).tolist() == [127, -128]


def test_notation():
    assert Format.parse("fxp-s10/7") == Format.parse("S10/7") == Format(True, 10, 7)
    with pytest.raises(InputError, match=r"s10/7.*s11/7"):
        Format.parse("Q3.7")


def test_blocks_take_and_give_fxp(design):
    codes = np.array([[100, -37], [-512, 511]])
    for given in (Fxp(codes / 128, True, 10, 7), Fxp(codes @ [1, 1j] / 128, True, 10, 7)):
        llrs = design.demapper(given)
        assert llrs.dtype == "fxp-s8/3"
        np.testing.assert_array_equal(llrs.get_val(), design.demapper(codes) / 8)
    assert design.mapper(Fxp([5], False, 6, 0)).dtype == "fxp-s16/12"
    assert design.fft(Fxp(np.zeros((1024, 2)), True, 16, 15)).dtype == f"fxp-{design.fft.output_format}"
    with pytest.raises(InputError, match="resize"):
        design.demapper(Fxp([[1, 1]], True, 10, 5))


@pytest.mark.parametrize("keys", [{"scale": 2}, {"bias": 0.25}, {"scale": -1, "bias": 1}])
def test_an_fxp_whose_codes_are_not_its_values_is_refused(design, keys):
    with pytest.raises(InputError, match=r"the scale \S+ and the bias \S+: make a plain Fxp"):
        design.demapper(Fxp([[0.5, -0.25]], True, 10, 7, **keys))


def test_a_format_takes_an_fxp_by_its_codes():
    s10 = Format(True, 10, 7)
    given = Fxp([2.0, -1.0], True, 10, 7)
    assert s10.values(given).tolist() == [2, -1]
    assert Format(True, 6, 3).convert(given, s10).tolist() == [16, -8]
    assert s10.quantize(Fxp([2.0, -1.0], True, 10, 7, scale=2, bias=0.25)).tolist() == [256, -128]


@pytest.mark.parametrize(
    ("given", "cause"), [([[512, 0]], "outside s10/7"), ([[0.5, 0]], "integer codes"), ([1, 2, 3], "shape")]
)
def test_blocks_refuse_what_is_not_a_code(design, given, cause):
    with pytest.raises(InputError, match=cause):
        design.demapper(given)


def test_blocks_take_any_batch_axes(design):
    assert design.demapper([1, 2]).shape == (6,)
    assert design.demapper(np.zeros((0, 3, 2), int)).shape == (0, 3, 6)
    assert design.mapper(3).shape == (2,)
    assert design.fft(np.zeros((0, 1024, 2), int)).shape == (0, 1024, 2)
    assert design.matcher.encode(np.zeros((2, 0, design.matcher.k), int)).shape == (2, 0, 792)
