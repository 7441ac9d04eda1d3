"""Letter probabilities -> a tree, grown from its leaves up."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from refmodel.blocks.link.matcher.table.roms import tree_roms
from refmodel.blocks.link.matcher.table.shape import LEAF_TABLE, TreeShape
from refmodel.blocks.link.matcher.table.shells import Candidates, Run, choose_shells
from refmodel.blocks.link.matcher.table.tree import (
    MAX_SHELLS,
    Contents,
    Shells,
    Tree,
    leaf_contents,
    letters_of,
    pair_contents,
)

_LEAST_PROBABILITY = 1e-6
"""A letter that is rarer than this is never sent."""
_ROOTS = 10
"""A tree is offered with so many roots, which differ in their k."""


class Recipe(NamedTuple):
    """How the tables choose their words. Fewer shells and a higher price make smaller tables."""

    are_equal: bool
    """Shells of one size need the fewest words. But where one letter is much more likely than the rest, a few words
    hold most of the mass, and need small shells."""
    most_shells: int
    word_price: float


@dataclass(frozen=True)
class Offer:
    """A tree with one choice of its root."""

    k: int
    composition: np.ndarray
    """The mean count of each letter in a block."""
    shape: TreeShape
    tables: tuple[Shells, ...]

    @cached_property
    def tree(self) -> Tree:
        """Without the shells that the root never reaches."""
        return Tree(len(self.composition), self.shape, _pruned(self.shape, self.tables))

    @cached_property
    def rom_bits(self) -> int:
        """In the matcher."""
        return tree_roms([self.tree]).matcher_bits


def letter_costs(probabilities: np.ndarray) -> np.ndarray:
    """In bits."""
    return -np.log2(np.maximum(probabilities, _LEAST_PROBABILITY))


def grow(probabilities: np.ndarray, shape: TreeShape, recipe: Recipe) -> list[Offer]:
    """One tree that sends letters with about these probabilities, with each of its best roots."""
    costs = letter_costs(probabilities)
    tables: list[Shells] = []
    of_tables: list[Contents] = []
    for table, leaves in enumerate(shape.table_leaves):
        words, of_words = _possible_words(probabilities, shape, table, of_tables)
        candidates = Candidates(of_words.bits, of_words.composition @ costs)
        if leaves == shape.leaves:
            runs = _roots(candidates)
        else:
            nodes = shape.steps.count(table)  # what a table loses, it loses in each of them
            is_below_the_root = table == len(shape.table_leaves) - 2  # the root can use shells of one size only
            are_equal = recipe.are_equal or is_below_the_root
            runs = choose_shells(candidates, recipe.most_shells, are_equal, recipe.word_price / nodes)
        chosen = [candidates.order[run.first : run.end] for run in runs]
        tables.append(tuple(tuple(words[numbers].tolist()) for numbers in chosen))
        bits = [candidates.bits(run) for run in runs]
        compositions = [of_words.composition[numbers].mean(axis=0) for numbers in chosen]
        of_tables.append(Contents(np.array(bits), np.array(compositions)))

    *below, roots = tables
    return [
        Offer(int(k), composition, shape, (*below, (root,)))
        for root, k, composition in zip(roots, *of_tables[-1], strict=True)
    ]


def _possible_words(
    probabilities: np.ndarray, shape: TreeShape, table: int, of_tables: list[Contents]
) -> tuple[np.ndarray, Contents]:
    """Every word that a table could list, and what lies below each. `of_tables` are the earlier tables' shells."""
    if table == LEAF_TABLE:
        letters = len(probabilities)
        words = np.arange(letters**shape.leaf_letters)
        is_sent = probabilities[letters_of(words, letters, shape.leaf_letters)] > _LEAST_PROBABILITY
        words = words[is_sent.all(axis=1)]
        return words, leaf_contents(words, letters, shape.leaf_letters)
    of_left, of_right = (of_tables[child] for child in shape.children(table))
    words = np.add.outer(MAX_SHELLS * np.arange(len(of_left.bits)), np.arange(len(of_right.bits))).ravel()
    return words, pair_contents(words, of_left, of_right)


def _roots(candidates: Candidates) -> list[Run]:
    """The heaviest shells that the root could have, each for another k."""
    runs = [run for section in candidates.sections for run in candidates.runs_from(section)]
    heaviest_of_k = {candidates.bits(run): run for run in sorted(runs, key=candidates.mass)}
    return sorted(heaviest_of_k.values(), key=candidates.mass, reverse=True)[:_ROOTS]


def _pruned(shape: TreeShape, tables: tuple[Shells, ...]) -> tuple[Shells, ...]:
    """The tables with only those shells that some input reaches, numbered anew."""
    reached: list[set[int]] = [set() for _ in tables]
    reached[-1].add(0)
    for table in range(len(tables) - 1, LEAF_TABLE, -1):
        words = np.concatenate([tables[table][shell] for shell in reached[table]])
        for child, named in zip(shape.children(table), np.divmod(words, MAX_SHELLS), strict=True):
            reached[child].update(named.tolist())

    kept = [sorted(shells) for shells in reached]

    def renumbered(table: int, shell: tuple[int, ...]) -> tuple[int, ...]:
        if table == LEAF_TABLE:
            return shell
        left_table, right_table = shape.children(table)
        left, right = np.divmod(shell, MAX_SHELLS)
        words = MAX_SHELLS * np.searchsorted(kept[left_table], left) + np.searchsorted(kept[right_table], right)
        return tuple(words.tolist())

    return tuple(
        tuple(renumbered(table, shells[number]) for number in kept[table]) for table, shells in enumerate(tables)
    )
