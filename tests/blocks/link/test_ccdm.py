import itertools
import math

import numpy as np
import pytest
from support import designed, transmitted

from refmodel import DesignWarning, InputError
from refmodel.blocks.link.matcher.ccdm.model import Ccdm, default_precision, least_precision
from refmodel.blocks.link.matcher.composition import choose_compositions
from refmodel.constellation import gpas
from refmodel.golden import ccdm as exact
from refmodel.golden.rates import gmi

SMALL = [(1,), (0, 3), (1, 1), (3, 2), (2, 0, 2, 1), (4, 3, 1), (1, 1, 1, 1, 1), (6, 6), (2, 3, 3, 1)]


def made(composition, precision=default_precision):
    return Ccdm(tuple(map(int, composition)), precision(int(sum(composition))))


def structured(k, rng):
    at, places = np.arange(k), np.unique(np.linspace(0, k - 1, 40).astype(int))[:, None]
    return np.vstack(
        [at < 0, at >= 0, at == places, at != places, at < places, at >= places, rng.integers(0, 2, (20, k))]
    )


@pytest.mark.parametrize("composition", SMALL[:7])
def test_the_exact_matcher_counts_in_lexicographic_order(composition):
    sequences = sorted(set(itertools.permutations(np.repeat(range(len(composition)), composition).tolist())))
    assert [tuple(exact.unrank(rank, composition)) for rank in range(exact.sequence_count(composition))] == sequences
    k = len(sequences).bit_length() - 1
    assert [exact.dematch(exact.match(u, k, composition), k, composition) for u in range(1 << k)] == list(range(1 << k))


@pytest.mark.parametrize("precision", [least_precision, default_precision])
@pytest.mark.parametrize("composition", SMALL)
def test_every_input_and_every_sequence_of_small_blocks(composition, precision):
    ccdm = made(composition, precision)
    bits = (np.arange(1 << ccdm.k)[:, None] >> np.arange(ccdm.k)) & 1
    words = list(map(tuple, ccdm.encode(bits).tolist()))
    assert words == sorted(set(words))
    sequences = np.array(list(itertools.product(range(len(composition)), repeat=ccdm.n)))
    decoded, valid = ccdm.dematch(sequences)
    assert list(map(tuple, sequences[valid].tolist())) == words
    np.testing.assert_array_equal(decoded[valid], bits)
    assert {tuple(np.bincount(word, minlength=len(composition))) for word in words} == {composition}


@pytest.mark.parametrize("precision", [least_precision, default_precision])
@pytest.mark.parametrize(
    ("n", "letters"), [(792, 4), (1014, 4), (1024, 16), (4096, 2), (4096, 64), (16384, 4), (16384, 256)]
)
def test_structured_inputs_on_large_blocks(n, letters, precision):
    rng = np.random.default_rng(n + letters)
    ccdm = made(rng.multinomial(n, rng.dirichlet(np.full(letters, 0.6))), precision)
    bits = structured(ccdm.k, rng)
    sent = ccdm.encode(bits)
    assert (np.sort(sent) == np.repeat(range(letters), ccdm.composition)).all()
    np.testing.assert_array_equal(ccdm.decode(sent), bits)


def test_k_is_within_a_bit_of_the_multinomial():
    rng = np.random.default_rng(0)
    for n in [1, 2, 3, 64, 512, 1024, *rng.integers(4, 1025, 60)]:
        counts = rng.multinomial(n, rng.dirichlet(np.ones(rng.integers(2, 17))))
        most = (math.factorial(n) // math.prod(map(math.factorial, counts))).bit_length() - 1
        assert most - 1 <= made(counts).k <= most


def test_it_starts_as_the_exact_matcher_does():
    ccdm = Ccdm((20, 90, 130, 16), 31)
    for bits in np.random.default_rng(1).integers(0, 2, (20, ccdm.k)):
        index = sum(int(bit) << place for place, bit in enumerate(bits))
        assert ccdm.encode(bits)[:6].tolist() == exact.match(index, ccdm.k, ccdm.composition)[:6]


def test_bad_blocks_are_flagged_and_spoil_no_other(design):
    ccdm = design.matcher
    bits = np.random.default_rng(2).integers(0, 2, (6, ccdm.k))
    letters = ccdm.encode(bits)
    letters[1, 5] ^= 1
    letters[2], letters[3, 0], letters[4, -1] = 0, 99, -1
    decoded, valid = ccdm.dematch(letters)
    assert valid.tolist() == [True, False, False, False, False, True]
    np.testing.assert_array_equal(decoded, bits * valid[:, None])
    with pytest.warns(DesignWarning, match="4 of 6"):
        ccdm.decode(letters)


def test_limits():
    for composition, precision in (((1,) * 4097, 31), ((16385,), 31), ((512, 512), 22)):
        with pytest.raises(InputError):
            Ccdm(composition, precision)


def test_kurtosis_one_needs_no_bits():
    design = designed("constellation.kurtosis=1 ofdm.fft_size=64")
    letters = design.matcher.encode(np.zeros((3, 0), int))
    assert design.matcher.k == 0 and len(np.unique(letters)) == 1
    assert design.matcher.decode(letters).shape == (3, 0)
    assert design.constellation.kurtosis == pytest.approx(1, abs=1e-6)


@pytest.mark.parametrize("family", ["gpas", "pas", "pas constellation.bits=5", "probabilistic constellation.bits=4"])
@pytest.mark.parametrize(("limit", "length"), [(1.05, 100), (1.2, 17), (1.3, 792)])
def test_the_constellation_as_transmitted_meets_the_limit(family, limit, length):
    mapper, sent = transmitted(f"constellation.family={family} constellation.kurtosis={limit} ccdm.length={length}")
    energy, weights = (mapper(sent.labels) ** 2.0).sum(axis=-1), sent.probabilities
    assert weights @ energy**2 / (weights @ energy) ** 2 <= limit
    assert weights @ energy / 4096**2 == pytest.approx(1, abs=1e-3)


def test_the_composition_is_nearly_the_best_of_all():
    trained, n, limit = designed("ofdm.fft_size=64").profiles[0].trained, 24, 1.2
    every = [
        gpas(2, 4, np.array([*c, n - sum(c)]) / n) for c in itertools.product(range(n + 1), repeat=3) if sum(c) <= n
    ]
    best = max(gmi(each, 10) for each in every if limit - 0.04 < each.kurtosis <= limit)
    assert gmi(gpas(2, 4, np.array(choose_compositions(trained, n, limit)[0]) / n), 10) > best - 0.01
