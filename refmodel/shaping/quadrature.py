"""The default trainer. A family starts from the results of those that it contains, so it never ends below them."""

from collections.abc import Callable

import torch
from torch import Tensor

from refmodel.constellation import Constellation
from refmodel.shaping.families import Family, Free, Gpas, Pas, Probabilistic
from refmodel.shaping.goal import Goal
from refmodel.shaping.search import search
from refmodel.shaping.shape import Shape

Found = tuple[Family, Tensor]


def train(goal: Goal, progress: Callable[[str], None]) -> Constellation:
    def best(name: str, family: Family, generations: int, seeds: Tensor | None = None) -> Found:
        progress(f"Training {name}")
        return family, search(family, goal, generations, seeds)

    def gpas(amplitude_bits: int, train_radii: bool) -> Found:
        generations = 2 * (amplitude_bits > 2)
        _, fixed = found = best("ring probabilities", Gpas(goal.bits, amplitude_bits, False), generations)
        if not train_radii:
            return found
        family = Gpas(goal.bits, amplitude_bits, True)
        return best("ring radii", family, generations, family.evenly_spaced(fixed[None]))

    def pas() -> Found:
        return best("amplitude probabilities", Pas(goal.bits), 1)

    def probabilistic() -> Found:
        family = Probabilistic(goal.bits)
        return best("point probabilities", family, 2, family.parameters(_shape(pas())))

    def free(name: str, train_probabilities: bool, contained: list[Found]) -> tuple[Found, Found]:
        """The best with quadrant symmetry, which is several times cheaper to search, and the best without."""
        mirrored, whole = (Free(goal.bits, train_probabilities, mirror) for mirror in (True, False))
        shapes = [_shape(found) for found in contained]
        seeds = [mirrored.parameters(shape) for shape in shapes if shape.mirrored]
        symmetric = best(f"{name}, one quadrant", mirrored, 3, torch.cat(seeds) if seeds else None)
        seeds = [
            whole.parameters(shape) for shape in [_shape(symmetric), *(shape for shape in shapes if not shape.mirrored)]
        ]
        return symmetric, best(f"{name}, all quadrants", whole, 0, torch.cat(seeds))

    def geometric() -> tuple[Found, Found]:
        return free("points", False, [])

    match goal.family:
        case "gpas":
            family, parameters = gpas(goal.amplitude_bits, goal.train_radii)
        case "pas":
            family, parameters = pas()
        case "probabilistic":
            family, parameters = probabilistic()
        case "geometric":
            family, parameters = geometric()[1]
        case _:
            family, parameters = free("points and probabilities", True, [*geometric(), probabilistic()])[1]
    return family.constellation(parameters)


def _shape(found: Found) -> Shape:
    family, parameters = found
    return family.shape(parameters[None])
