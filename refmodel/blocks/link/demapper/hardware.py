"""For each method of the demapper: the parameters of its own module, and its cost."""

from collections.abc import Callable
from typing import Any, NamedTuple

from refmodel.blocks.link.demapper.folded.model import FoldedDemapper
from refmodel.blocks.link.demapper.grid.model import GridDemapper
from refmodel.blocks.link.demapper.methods import per_method
from refmodel.blocks.link.demapper.mixed.model import MixedDemapper
from refmodel.blocks.link.demapper.model import Demapper
from refmodel.blocks.link.demapper.polar.model import PolarDemapper
from refmodel.blocks.link.demapper.separable.model import SeparableDemapper
from refmodel.fixed.pwl import Pwl
from refmodel.stream.parameters import Parameters, listed
from refmodel.stream.resources import Resources, limbs, memory

_LEAST_BRAM_DEPTH = 256
_LEAST_BANKED_BRAM_DEPTH = 128
"""As isac_pwl asks."""
_MOST_WEIGHT_BITS_IN_LUTS = 4
"""An interpolation with a wider weight takes a multiplier."""


def _curve_parameters(demapper: Demapper) -> Parameters:
    """Where the knots of each table lie."""
    spacings = [curve.spacing for curve in demapper.curves]
    return {
        "TABLES": len(spacings),
        "TABLE_KNOTS": listed(spacing.knots for spacing in spacings),
        "TABLE_STEPS": listed(spacing.step for spacing in spacings),
        "TABLE_ZOOMS": listed(spacing.zoom for spacing in spacings),
        "TABLE_FINE": listed(spacing.fine for spacing in spacings),
        "TABLE_DROPPED": listed(spacing.dropped for spacing in spacings),
    }


def _interpolation(knot_bits: int, weight_bits: int) -> Resources:
    """Of one isac_lerp."""
    registers = Resources(ff=5 * knot_bits + 2 * weight_bits)
    if weight_bits > _MOST_WEIGHT_BITS_IN_LUTS:
        return registers + Resources(lut=2 * knot_bits, dsp=limbs(knot_bits + 1))
    return registers + Resources(lut=2 * weight_bits * knot_bits)


def _curve(curve: Pwl) -> Resources:
    """Of one isac_pwl."""
    spacing = curve.spacing
    knot_bits = curve.table.format.width
    addressing = Resources(lut=1.5 * spacing.width, ff=2 * knot_bits + 2.5 * spacing.width)
    rom = memory(curve.table.depth, knot_bits, _LEAST_BANKED_BRAM_DEPTH if curve.banks > 1 else _LEAST_BRAM_DEPTH)
    return addressing + rom + _interpolation(knot_bits, spacing.step - spacing.dropped)


def _curves(demapper: Demapper) -> Resources:
    return sum((_curve(curve) for curve in demapper.curves), Resources())


def _folded_parameters(demapper: FoldedDemapper) -> Parameters:
    return _curve_parameters(demapper) | {
        "AMPLITUDE_BITS": len(demapper.amplitude),
        "TANGENT_FRAC": demapper.tangent_frac,
        "TANGENT_COUNT": max(len(demapper.tangents), 1),  # an empty list holds a single zero
        "TANGENTS": listed(demapper.tangents),
    }


def _folded_resources(demapper: FoldedDemapper) -> Resources:
    width = demapper.input_format.width
    knot_bits = demapper.knot_format.width
    turns = len(demapper.tangents)
    folds = Resources(lut=width * (6 + 8 * turns), ff=width * (4 + 4 * turns + 2.5 * turns * demapper.phase_bits))
    product = Resources(ff=1.5 * knot_bits, dsp=limbs(knot_bits) ** 2)
    total = _curves(demapper) + folds + demapper.phase_bits * product
    if demapper.phase_bits > 1:  # the first two phase bits each read a copy of their shared table
        total += _curve(demapper.distance[0])
    return total


def _polar_parameters(demapper: PolarDemapper) -> Parameters:
    return _curve_parameters(demapper) | {
        "AMPLITUDE_BITS": len(demapper.amplitude),
        "CORDIC_STEPS": len(demapper.turns),
        "CORDIC_TURNS": listed(demapper.turns),
    }


def _polar_resources(demapper: PolarDemapper) -> Resources:
    cordic_width = demapper.input_format.width + 5
    knot_bits = demapper.knot_format.width
    cordic_step = Resources(lut=4 * cordic_width, ff=4.5 * cordic_width)
    product = Resources(ff=4 * knot_bits, dsp=limbs(knot_bits) ** 2)
    total = _curves(demapper) + len(demapper.turns) * cordic_step + len(demapper.angular) * product
    if demapper.phase_bits > 1:  # the first two phase bits each read a copy of their shared table
        total += _curve(demapper.cartesian)
    return total


def _separable_parameters(demapper: SeparableDemapper) -> Parameters:
    return _curve_parameters(demapper) | {"AXES": len(demapper.signs), "I_BITS": len(demapper.amplitude_i)}


def _grid_parameters(demapper: GridDemapper) -> Parameters:
    spacing = demapper.spacing
    return {"KNOTS": spacing.knots, "STEP": spacing.step, "ZOOM": spacing.zoom, "FINE": spacing.fine}


def _grid_resources(demapper: GridDemapper) -> Resources:
    """Four copies of the grid give a cell's corners, and each LLR takes three interpolations."""
    grid = demapper.grid
    corner = memory(grid.depth, grid.width, _LEAST_BRAM_DEPTH) + Resources(ff=grid.width)
    addressing = Resources(lut=100, ff=150)
    interpolation = _interpolation(demapper.knot_format.width, demapper.spacing.step)
    return 4 * corner + addressing + 3 * demapper.bits * interpolation


def _mixed_parameters(demapper: MixedDemapper) -> Parameters:
    folded, separable, routes = demapper.folded, demapper.separable, demapper.routes
    of_folded = _folded_parameters(folded) if folded else {}
    of_separable = _separable_parameters(separable) if separable else {}
    sources = [demapper.sources(bank) for bank in range(demapper.banks)]
    no_source = sum(datapath.bits for datapath in demapper.datapaths.values())
    own: Parameters = {
        "FOLDED_BITS": folded.bits if folded else 0,
        "SEPARABLE_BITS": separable.bits if separable else 0,
        "BANK_PHASE_BITS": listed(route.sizes[-1] if route.method == FoldedDemapper.method else 0 for route in routes),
        "BANK_SOURCES": listed(
            source for each in sources for source in each + [no_source] * (demapper.bits - len(each))
        ),
    }
    return of_folded | of_separable | _curve_parameters(demapper) | own


class _Hardware(NamedTuple):
    """Two functions of a demapper of one method."""

    parameters: Callable[[Any], Parameters]
    resources: Callable[[Any], Resources]


_HARDWARE = per_method(
    folded=_Hardware(_folded_parameters, _folded_resources),
    polar=_Hardware(_polar_parameters, _polar_resources),
    separable=_Hardware(_separable_parameters, _curves),
    grid=_Hardware(_grid_parameters, _grid_resources),
)


def method_parameters(demapper: Demapper) -> Parameters:
    """The parameters that only this method's module has."""
    if isinstance(demapper, MixedDemapper):
        return _mixed_parameters(demapper)
    return _HARDWARE[demapper.method].parameters(demapper)


def demapper_resources(demapper: Demapper) -> Resources:
    """Of the method's datapath, and of the output stage that follows it."""
    llr_bits = demapper.output_format.width
    output_lane = Resources(lut=5 * llr_bits, ff=4.5 * llr_bits)
    return _datapath(demapper) + demapper.bits * output_lane + _scaling(demapper)


def _datapath(demapper: Demapper) -> Resources:
    if not isinstance(demapper, MixedDemapper):
        return _HARDWARE[demapper.method].resources(demapper)
    raw_bits = demapper.raw_format.width
    wires = {pair for bank in range(demapper.banks) for pair in enumerate(demapper.sources(bank))}
    choosing = Resources(lut=len(wires) * raw_bits / 2, ff=demapper.bits * raw_bits)
    return sum(map(_datapath, demapper.datapaths.values()), choosing)


def _scaling(demapper: Demapper) -> Resources:
    """Of isac_demapper_scale, where there is an SNR input."""
    if demapper.snr_bins is None:
        return Resources()
    knot_bits = demapper.knot_format.width
    return demapper.bits * Resources(lut=6 * knot_bits, ff=7 * knot_bits, dsp=limbs(knot_bits + 1))
