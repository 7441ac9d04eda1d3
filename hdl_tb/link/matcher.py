"""The matcher against a plain one: the exact CCDM in unbounded integers, or a walk through the tables."""

import numpy as np

from hdl_tb.scoreboard import at_most
from refmodel.blocks.link.matcher.ccdm.model import Ccdm
from refmodel.blocks.link.matcher.profile import core_matchers
from refmodel.blocks.link.matcher.table.model import TableMatcher
from refmodel.design import Design
from refmodel.golden import ccdm as exact
from refmodel.golden.link import table_matcher as plain
from refmodel.stream.beats import Beats, Traffic
from refmodel.stream.core import Case
from refmodel.stream.words import from_words


def check_blocks(design: Design, data: Beats, letters: Beats, profiles: list[int]) -> str:
    """Each block of letters belongs to its block of data."""
    sequences = letters.data.reshape(len(profiles), -1).tolist()
    blocks_of_words = data.data.reshape(len(profiles), -1)
    matchers = core_matchers(design.profiles, axis=0)
    worst = 0.0
    for words, sequence, profile in zip(blocks_of_words, sequences, profiles, strict=True):
        matcher = matchers[profile]
        bits = from_words(words, matcher.k).tolist()
        if isinstance(matcher, Ccdm):
            worst = max(worst, _distance_from_the_exact_rank(matcher, bits, sequence))
        elif isinstance(matcher, TableMatcher):
            _check_tables(matcher, bits, sequence)

    ccdm = matchers[0]
    if not isinstance(ccdm, Ccdm):
        return f"{len(sequences)} blocks are those that the tables list"
    return at_most("distance from the exact rank", worst, 2 * ccdm.n * (ccdm.n + 1) / 2**ccdm.precision)


def _distance_from_the_exact_rank(ccdm: Ccdm, bits: list[int], sequence: list[int]) -> float:
    """A block has the composition, and lies about as far through the sequences as its index through the indices."""
    counts = tuple(np.bincount(sequence, minlength=ccdm.letters).tolist())
    assert counts == ccdm.composition, f"a block has the composition {counts}, not {ccdm.composition}"

    index = sum(bit << place for place, bit in enumerate(bits))
    total = exact.sequence_count(counts)
    exact_rank = index * total >> ccdm.k
    distance = abs(exact.rank(sequence, counts) - exact_rank)
    return max(distance - 1, 0) / total  # a rank is a whole number, so it may be off by one


def _check_tables(matcher: TableMatcher, bits: list[int], sequence: list[int]) -> None:
    tree = matcher.tree
    tables = dict(zip(tree.shape.table_leaves, tree.tables, strict=True))
    listed = plain.match(bits, tables, tree.letters, tree.shape.leaf_letters)
    for place, (letter, expected) in enumerate(zip(sequence, listed, strict=True)):
        assert letter == expected, f"letter {place} of a block is {letter}, where the tables list {expected}"


def profiles_of(case: Case) -> list[int]:
    """The profile of each block of the stimulus."""
    return [int(frame.user[0]) for frame in case.inputs["s_axis"].frames()]


def check(design: Design, case: Case, got: Traffic) -> str:
    """The letters that came out, against the data that went in."""
    return check_blocks(design, case.inputs["s_axis"], got["m_axis"], profiles_of(case))
