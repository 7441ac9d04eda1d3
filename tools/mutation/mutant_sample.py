"""A seeded sample of mutants, spread over the modules and the rules."""

import itertools
from collections.abc import Callable, Iterator, Sequence

from mutant_catalog import Mutant, short_hash
from mutant_rules import RULES


def draw(mutants: Sequence[Mutant], count: int, seed: int, compiles: Callable[[Mutant], bool]) -> list[Mutant]:
    """Up to `count` mutants that compile. A smaller sample of the same seed is the start of a larger one."""
    return list(itertools.islice(_in_order(mutants, seed, compiles), count))


def _in_order(mutants: Sequence[Mutant], seed: int, compiles: Callable[[Mutant], bool]) -> Iterator[Mutant]:
    """First one mutant of each module, and then the rules in turn.

    A mutant's rank is a hash of the seed and its id. So an edit of the RTL adds and removes the mutants of its own
    lines, and moves only the end of the sample.
    """
    ranked = sorted(mutants, key=lambda mutant: short_hash(seed, mutant.id))
    modules = sorted({mutant.module for mutant in mutants}, key=lambda module: short_hash(seed, module))

    firsts = set()
    for module in modules:
        first = next((mutant for mutant in ranked if mutant.module == module and compiles(mutant)), None)
        if first:
            firsts.add(first.id)
            yield first

    def rest_of(rule: str) -> Iterator[Mutant]:
        return (mutant for mutant in ranked if mutant.rule == rule and mutant.id not in firsts and compiles(mutant))

    for turn in itertools.zip_longest(*map(rest_of, RULES)):
        yield from (mutant for mutant in turn if mutant)
