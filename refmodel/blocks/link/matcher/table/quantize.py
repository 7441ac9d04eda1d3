"""A trained constellation -> table matchers whose exact mean distribution keeps the limits."""

import itertools
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from refmodel.blocks.link.matcher.composition import choose_compositions
from refmodel.blocks.link.matcher.table.growth import Offer, Recipe, grow, letter_costs
from refmodel.blocks.link.matcher.table.model import TableMatcher
from refmodel.blocks.link.matcher.table.shape import TreeShape
from refmodel.blocks.link.matcher.table.shape_choice import choose_shapes
from refmodel.constellation import Constellation
from refmodel.errors import InputError
from refmodel.fixed.format import index_bits
from refmodel.golden.link.letters import are_alike, letter_probabilities, with_compositions
from refmodel.golden.radar.filters import NoiseGainLimit
from refmodel.spec import Spec
from refmodel.spec.matcher import MAX_TABLE_KBIT

_USUAL_KBIT = 80
_FEW_LETTERS = 4
_KBIT_FOR_MANY_LETTERS = 128
"""Their leaves alone can take 49."""
_SHELL_COUNTS = (64, 56, 48, 32, 16, 8)
_WORD_PRICES = (2e-5, 1e-4, 2e-4, 4e-4)
_RECIPES_FOLLOWED = 4
"""So many of the best recipes get further aims."""
_FURTHER_AIMS = 3
_FINE_LENGTH = 2048
"""A composition of so many letters stands in for the probabilities that a tree aims at."""
_LONG_BLOCK = 128
"""A longer one gains little."""
_BINDING = 1e-3
"""A limit binds if the trained kurtosis lies this close to it."""
_KURTOSIS_WORTH = 1.0
"""About what a unit of kurtosis gives in GMI, in bit/symbol, where the limit binds."""


class _Choice(NamedTuple):
    """A tree for each matcher, and what they send together."""

    offers: tuple[Offer, ...]
    loss: float
    """An estimate in bit/symbol, against the trained constellation."""
    excess_kurtosis: float
    excess_noise_gain_db: float
    """Both are negative within their limits."""

    @property
    def keeps_limits(self) -> bool:
        return self.excess_kurtosis <= 0 and self.excess_noise_gain_db <= 0

    @property
    def rom_bits(self) -> int:
        """Of the larger matcher."""
        return max(offer.rom_bits for offer in self.offers)


def make_table_matchers(
    spec: Spec, trained: Constellation, limit: float, noise_gain: NoiseGainLimit | None
) -> tuple[TableMatcher, ...]:
    """The trees of least loss that were found within the limits on kurtosis, on noise gain and on the ROMs' bits."""
    shapes = choose_shapes(spec, [index_bits(len(each)) for each in letter_probabilities(trained)])
    rom_kbit = _rom_kbit(spec, trained)
    search = _TreeSearch(trained, shapes, limit, noise_gain, most_rom_bits=1000 * rom_kbit)

    first_tries = search.try_recipes()
    if not first_tries:
        raise InputError(
            f"no table matcher of {shapes[0].length} letters fits in matcher.rom_kbit {rom_kbit}: "
            f"raise that to {math.ceil(search.least_rom_bits() / 1000)} or more"
        )
    choices = [choice for each in first_tries.values() for choice in each]
    for recipe in sorted(first_tries, key=lambda recipe: first_tries[recipe][0].loss)[:_RECIPES_FOLLOWED]:
        choices += search.aim_within_limits(recipe, first_tries[recipe][0])

    for choice in sorted(choices, key=lambda choice: choice.loss):
        if choice.keeps_limits and choice.rom_bits <= search.most_rom_bits:
            return tuple(TableMatcher(offer.tree) for offer in choice.offers)
    limits = "kurtosis and on noise gain" if noise_gain else "kurtosis"
    cures = ", or ".join(["loosen that", *better_tables(spec, trained, shapes[0].length), "set matcher.kind to ccdm"])
    raise InputError(f"no table matcher of {shapes[0].length} letters was found within the limit on {limits}: {cures}")


def _rom_kbit(spec: Spec, trained: Constellation) -> int:
    letters = max(len(each) for each in letter_probabilities(trained))
    return spec.matcher.rom_kbit or (_USUAL_KBIT if letters <= _FEW_LETTERS else _KBIT_FOR_MANY_LETTERS)


def better_tables(spec: Spec, trained: Constellation, length: int) -> list[str]:
    """A clause for each key that may give better tables than those for blocks of this length."""
    clauses = []
    if length < _LONG_BLOCK and spec.matcher.length:
        clauses.append(f"raise matcher.length from {length}")
    elif length < _LONG_BLOCK:
        clauses.append("take a ccdm.length that gives longer blocks, such as 792")
    rom_kbit = _rom_kbit(spec, trained)
    if rom_kbit < MAX_TABLE_KBIT:
        clauses.append(f"try more than {rom_kbit} in matcher.rom_kbit")
    return clauses


@dataclass(frozen=True)
class _TreeSearch:
    """There is one shape for each matcher. Every list of choices has the least loss first."""

    trained: Constellation
    shapes: list[TreeShape]
    limit: float
    noise_gain: NoiseGainLimit | None
    most_rom_bits: int

    def try_recipes(self) -> dict[Recipe, list[_Choice]]:
        """Aim at the trained probabilities, with the recipes whose tables just fit."""
        wanted = letter_probabilities(self.trained)
        fitting: dict[Recipe, list[_Choice]] = {}
        for are_equal in (True, False):
            for most_shells in _SHELL_COUNTS:
                recipes = [Recipe(are_equal, most_shells, price) for price in _WORD_PRICES]
                tries = {recipe: self._choices(wanted, recipe) for recipe in recipes}
                fitting |= {recipe: each for recipe, each in tries.items() if each[0].rom_bits <= self.most_rom_bits}
                if recipes[0] in fitting:  # fewer shells would only lose more
                    break
        return fitting

    def least_rom_bits(self) -> int:
        """What the thriftiest recipes take."""
        wanted = letter_probabilities(self.trained)
        recipes = [Recipe(are_equal, min(_SHELL_COUNTS), max(_WORD_PRICES)) for are_equal in (True, False)]
        return min(self._choices(wanted, recipe)[0].rom_bits for recipe in recipes)

    def aim_within_limits(self, recipe: Recipe, best: _Choice) -> list[_Choice]:
        """A tree only comes near its aim. While its best root passes a limit, aim that much further within it."""
        limit = self.limit
        noise_gain = self.noise_gain
        found = []
        for _ in range(_FURTHER_AIMS):
            if best.keeps_limits:
                break
            limit -= max(best.excess_kurtosis, 0)
            if noise_gain is not None:
                noise_gain = noise_gain._replace(most_db=noise_gain.most_db - max(best.excess_noise_gain_db, 0))
            try:
                compositions = choose_compositions(self.trained, _FINE_LENGTH, limit, noise_gain)
            except InputError:  # no distribution lies that far within the limits
                break
            aim = [np.array(counts) / _FINE_LENGTH for counts in compositions]
            choices = self._choices(aim, recipe)
            found += choices
            best = choices[0]
        return found

    def _choices(self, aim: list[np.ndarray], recipe: Recipe) -> list[_Choice]:
        """The two axes of square PAS get the same tree."""
        together: list[tuple[Offer, ...]]
        if len(aim) == 2 and are_alike(*aim):
            together = [(offer,) * 2 for offer in grow(aim[0], self.shapes[0], recipe)]
        else:
            of_each_matcher = [grow(each, shape, recipe) for each, shape in zip(aim, self.shapes, strict=True)]
            together = list(itertools.product(*of_each_matcher))
        return sorted(map(self._judged, together), key=lambda choice: choice.loss)

    def _judged(self, offers: tuple[Offer, ...]) -> _Choice:
        """The loss is the divergence of the blocks from independent letters, and the worth of unused kurtosis."""
        sent = with_compositions(self.trained, [offer.composition.tolist() for offer in offers])
        loss = 0.0
        for offer, wanted in zip(offers, letter_probabilities(self.trained), strict=True):
            loss += (offer.composition @ letter_costs(wanted) - offer.k) / offer.shape.length
        if self.trained.kurtosis > self.limit - _BINDING:
            loss += _KURTOSIS_WORTH * max(self.limit - sent.kurtosis, 0)
        excess_db = self.noise_gain.cost_db(sent) - self.noise_gain.most_db if self.noise_gain else -np.inf
        return _Choice(offers, loss, sent.kurtosis - self.limit, excess_db)
