"""The table matcher's model, and the tables that `build` makes for it."""

import itertools
import math
import re
from dataclasses import replace

import numpy as np
import pytest
from support import LUTS, ROOT, designed, long, slow

import refmodel
from refmodel import DesignWarning, InputError
from refmodel.analysis.link.budget import budget
from refmodel.analysis.link.matcher_warnings import matcher_warnings
from refmodel.blocks.link.matcher.table.growth import Recipe, grow
from refmodel.blocks.link.matcher.table.model import TableMatcher
from refmodel.blocks.link.matcher.table.shape import TreeShape
from refmodel.blocks.link.matcher.table.shape_choice import choose_shapes
from refmodel.blocks.link.matcher.table.tree import Tree
from refmodel.golden.link import table_matcher as plain

TABLE = "matcher.kind=table ofdm.fft_size=64"


@pytest.fixture(scope="module")
def preset():
    return refmodel.load(LUTS / "low-latency")


def pair(left, right):
    return 64 * left + right


BY_HAND = (((0b00,), (0b01, 0b10)), ((pair(0, 1), pair(1, 0)),))
"""Two leaves of two letters. Its blocks are the four that have a single 1."""


def test_a_tree_by_hand():
    matcher = TableMatcher(Tree(2, TreeShape(2, 2), BY_HAND))
    bits = [[0, 0], [0, 1], [1, 0], [1, 1]]  # the root's bit, and then that of the leaf which has the 1
    letters = [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]  # the right leaf's come first
    assert (matcher.k, matcher.n, matcher.mean_composition) == (2, 4, (3, 1))
    assert matcher.encode(bits).tolist() == letters
    assert matcher.decode(letters).tolist() == bits


@pytest.mark.parametrize(
    ("tables", "reason"),
    [
        ((((0,), (1, 1)), BY_HAND[1]), "table 0 lists a word twice"),
        ((((0,), (0, 2)), BY_HAND[1]), "table 0 lists a word twice"),
        ((BY_HAND[0], ((pair(0, 1), pair(0, 1)),)), "table 1 lists a word twice"),
        ((((0,), (1, 4)), BY_HAND[1]), "more than a leaf's letters"),
        ((((0,), (1, -1)), BY_HAND[1]), "beyond 12 bits"),
        ((((0,), (1, 2, 3)), BY_HAND[1]), "power of two of words"),
        ((BY_HAND[0], ((pair(0, 1), pair(2, 0)),)), "names a shell that its child lacks"),
        ((BY_HAND[0], ((pair(0, 1), pair(1, 1)),)), "different numbers of bits"),
        ((BY_HAND[0], ((pair(0, 1),), (pair(1, 0),))), "root's table must have one shell"),
        ((BY_HAND[0],), "one table for each size"),
    ],
)
def test_the_check_of_every_table_refuses_a_tree_that_has_no_inverse(tables, reason):
    with pytest.raises(InputError, match=reason):
        Tree(2, TreeShape(2, 2), tables)


def by_the_plain_walk(matcher, bits):
    tree = matcher.tree
    tables = dict(zip(tree.shape.table_leaves, tree.tables, strict=True))
    return [plain.match(each, tables, tree.letters, tree.shape.leaf_letters) for each in bits.tolist()]


@pytest.mark.parametrize("are_equal", [False, True])
@pytest.mark.parametrize(
    ("probabilities", "leaves", "leaf_letters"),
    [
        ([0.85, 0.15], 7, 2),
        ([0.3, 0.7], 5, 3),
        ([0.1, 0.4, 0.5, 0], 3, 2),
        ([0.4, 0.3, 0.2, 0.1], 1, 4),
        ([0.3, 0.25, 0.2, 0.1, 0.1, 0.05, 0, 0], 4, 1),
        ([0, 1], 3, 2),
    ],
)
def test_every_input_and_every_sequence_of_small_trees(probabilities, leaves, leaf_letters, are_equal):
    offer = grow(np.array(probabilities, float), TreeShape(leaves, leaf_letters), Recipe(are_equal, 8, 1e-4))[0]
    matcher = TableMatcher(offer.tree)
    bits = (np.arange(1 << matcher.k)[:, None] >> np.arange(matcher.k)) & 1
    blocks = matcher.encode(bits)
    assert blocks.tolist() == by_the_plain_walk(matcher, bits)
    assert (matcher.decode(blocks) == bits).all()

    counted = np.bincount(blocks.ravel(), minlength=len(probabilities)) / len(blocks)
    assert matcher.mean_composition == tuple(counted) == tuple(offer.composition)
    assert not counted[np.array(probabilities) == 0].any()

    sequences = np.array(list(itertools.product(range(len(probabilities)), repeat=matcher.n)))
    decoded, valid = matcher.dematch(sequences)
    assert sequences[valid].tolist() == sorted(blocks.tolist())
    assert not decoded[~valid].any()


def test_the_presets_blocks_are_the_plain_walks_and_come_back(preset):
    matcher = preset.matcher
    place = np.arange(matcher.k)
    random = np.random.default_rng(0).integers(0, 2, (100, matcher.k))
    bits = np.vstack([place < 0, place >= 0, place == place[:, None], place < place[:, None], random])
    blocks = matcher.encode(bits)
    assert blocks.tolist() == by_the_plain_walk(matcher, bits)
    assert (matcher.decode(blocks) == bits).all()


def test_a_block_is_valid_exactly_if_it_is_sent(preset):
    matcher = preset.matcher
    rng = np.random.default_rng(1)
    blocks = matcher.encode(rng.integers(0, 2, (1000, matcher.k)))
    blocks[np.arange(1000), rng.integers(0, matcher.n, 1000)] = rng.integers(0, 4, 1000)
    bits, valid = matcher.dematch(blocks)
    assert 0 < valid.sum() < 1000
    assert (valid == (matcher.encode(bits) == blocks).all(axis=1)).all()

    for foreign in (-1, 4):
        block = blocks[valid][0]
        block[7] = foreign
        with pytest.warns(DesignWarning, match="1 of 1 blocks"):
            assert not matcher.decode(block).any()


def test_the_mean_composition_is_what_random_data_gives(preset):
    matcher = preset.matcher
    blocks = matcher.encode(np.random.default_rng(2).integers(0, 2, (20_000, matcher.k)))
    counts = np.stack([(blocks == letter).sum(axis=1) for letter in range(4)], axis=1)
    standard_errors = counts.std(axis=0) / math.sqrt(len(blocks))
    assert (abs(counts.mean(axis=0) - matcher.mean_composition) <= 4 * standard_errors + 1e-4).all()


def test_the_default_constellation_meets_its_targets(preset):
    rom_bits = sum(table.bits for table in preset.tables if table.name.startswith("matcher_"))
    assert preset.matcher.n <= 200 and 0 < rom_bits <= 80_000
    assert budget(preset).net_rate >= 3.08
    assert preset.constellation.kurtosis <= 1.2


def test_the_demappers_priors_are_the_mean_distribution():
    """With no signal at all, an LLR is its prior. So short a tree is far from the trained probabilities."""
    design = designed(f"{TABLE} ccdm.length=6 demapper.snr_range_db=[8,12]")
    matcher = design.matcher
    rings = matcher.encode((np.arange(1 << matcher.k)[:, None] >> np.arange(matcher.k)) & 1)
    prior = math.log(np.isin(rings, [0, 1]).sum() / np.isin(rings, [2, 3]).sum())  # of the label's first bit
    llr_format = design.demapper.output_format
    llr = llr_format.values(design.demapper([10, 20], snr=0))[0]
    assert abs(llr - prior) <= llr_format.lsb / 2

    trained = design.profiles[0].trained.probabilities
    assert abs(llr - math.log(trained[:32].sum() / trained[32:].sum())) > llr_format.lsb / 2


@pytest.mark.parametrize("limit", [1.05, slow(1), *map(long, (1.02, 1.1, 1.14, 1.4, 2))])
def test_other_kurtosis_limits_lose_little(limit):
    figures = budget(designed(f"{TABLE} constellation.kurtosis={limit}"))
    assert figures.gmi_float - figures.net_rate <= 0.045
    assert figures.kurtosis <= limit + (1e-6 if limit == 1 else 0)


@pytest.mark.long
def test_sixteen_letters_get_larger_roms():
    """Their leaves alone take most of 80 kbit."""
    design = designed(f"{TABLE} constellation.family=probabilistic constellation.bits=4")
    figures = budget(design)
    assert figures.gmi_float - figures.net_rate < 0.075  # what a CCDM of 792 letters loses


def test_a_poor_matcher_gets_a_warning_with_a_cure(preset):
    (warning,) = matcher_warnings(designed(f"{TABLE} ccdm.length=12"))
    assert "loses 0." in warning and "longer blocks" in warning and "matcher.rom_kbit" in warning
    assert matcher_warnings(preset) == []

    trained = preset.profiles[0].trained
    flatter = replace(trained, points=trained.points / abs(trained.points) ** 0.2).normalized()
    warning = matcher_warnings(replace(preset, profiles=(replace(preset.profiles[0], trained=flatter),)))[-1]
    assert "sends a kurtosis of 1.200" in warning


def test_a_ccdm_is_offered_only_where_it_loses_less():
    """On 12 letters a CCDM loses about 0.4 bit, and on 792 about 0.02."""
    (of_a_short_word,) = matcher_warnings(designed(f"{TABLE} ccdm.length=12"))
    (of_a_long_word,) = matcher_warnings(designed(f"{TABLE} matcher.length=12 matcher.rom_kbit=400"))
    assert "matcher.kind" not in of_a_short_word
    assert re.search(r"raise matcher.length from 12 \(.+\), or set matcher.kind to ccdm \(.+\)$", of_a_long_word)


def test_a_warning_names_its_profile():
    warning = matcher_warnings(designed(f"{TABLE} ccdm.length=12 profiles.kurtosis=[1,1.2]"))[0]
    assert warning.startswith("the table matcher of profile 1 loses")  # one ring needs no data, and loses none


def test_a_files_changed_probabilities_are_a_warning(tmp_path):
    """A block of one letter takes one data bit or none, so it cannot come near 0.7 and 0.3."""
    levels = {-3: 0.15, -1: 0.35, 1: 0.35, 3: 0.15}
    rows = [f"{i},{q},{levels[i] * levels[q]}" for i in levels for q in levels]
    (tmp_path / "own.csv").write_text("\n".join(["I,Q,p", *rows]))
    with pytest.warns(DesignWarning):  # of its power and its labels
        design = designed(f"{TABLE} ccdm.length=1 constellation.file={tmp_path / 'own.csv'}")
    change = abs(design.matcher.mean_composition[0] - 0.7)
    assert f"probabilities up to {change:.2g} away from the file's" in matcher_warnings(design)[-1]


@pytest.mark.slow
def test_the_roms_keep_their_limit_and_one_too_low_is_told_the_least():
    def rom_bits(design):
        return sum(table.bits for table in design.tables if table.name.startswith("matcher_"))

    free = f"{TABLE} ccdm.length=48 constellation.kurtosis=2"
    assert rom_bits(designed(f"{free} matcher.rom_kbit=20")) <= 20_000 < rom_bits(designed(free))

    many_letters = f"{TABLE} ccdm.length=96 constellation.family=probabilistic constellation.bits=4"
    with pytest.raises(InputError, match=r"fits in matcher.rom_kbit 10: raise that to \d+ or more") as refusal:
        designed(f"{many_letters} matcher.rom_kbit=10")
    least_kbit = int(str(refusal.value).split()[-3])
    assert rom_bits(designed(f"{many_letters} matcher.rom_kbit={least_kbit}")) <= 1000 * least_kbit


@pytest.mark.slow
def test_a_limit_on_the_noise_gain_holds_too():
    assert designed(f"{TABLE} constellation.noise_gain_db=1.2").constellation.noise_gain_db <= 1.2


def test_each_profile_and_axis_keeps_its_limits():
    design = refmodel.load(ROOT / "tests/stored/v6-table")
    for profile, sent in zip(design.profiles, design.constellations, strict=True):
        assert [matcher.letters for matcher in profile.matchers] == [4, 2]
        assert sent.kurtosis <= profile.kurtosis_limit
        assert all(TableMatcher.roms([matcher], "").matcher_bits <= 12_000 for matcher in profile.matchers)


def shapes(settings, letter_bits):
    return choose_shapes(refmodel.load_spec(settings=f"matcher.kind=table {settings}".split()), letter_bits)


@pytest.mark.parametrize(("symbols", "length"), [(792, 198), (1024, 128), (1000, 200), (48, 48), (1, 1)])
def test_the_block_divides_the_code_word(symbols, length):
    assert [shape.length for shape in shapes(f"ccdm.length={symbols}", [2, 1])] == [length, length]


@pytest.mark.parametrize(
    ("settings", "letter_bits", "message"),
    [
        ("ccdm.length=797", 2, "cannot be cut into blocks for matcher.kind table: take 798"),
        ("ccdm.length=199 matcher.length=199", 2, "equal leaves: take 198, with ccdm.length 198"),
        ("ccdm.length=788 matcher.length=197", 2, "equal leaves: take 158, with ccdm.length 790"),
        ("matcher.length=198", 6, "equal leaves: take 132$"),
        ("matcher.length=128", 2, "make ccdm.length a multiple of it"),
        ("matcher.length=201", 2, "200"),
        ("matcher.kind=ccdm matcher.length=198", 2, "is for matcher.kind table"),
        ("", 7, "up to 64 letters"),
    ],
)
def test_an_impossible_block_is_refused_with_a_cure(settings, letter_bits, message):
    with pytest.raises(InputError, match=message):
        shapes(settings, [letter_bits])
