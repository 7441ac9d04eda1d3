"""The mixed demapper's tables: those of each datapath, fitted to the banks that use it."""

from dataclasses import replace

from refmodel.blocks.link.demapper.fitting.base import DemapperOutline
from refmodel.blocks.link.demapper.folded.model import FoldedDemapper
from refmodel.blocks.link.demapper.folded.quantize import folded_demapper, ring_and_phase_bits
from refmodel.blocks.link.demapper.mixed.model import MixedDemapper, Route
from refmodel.blocks.link.demapper.separable.model import SeparableDemapper
from refmodel.blocks.link.demapper.separable.quantize import separable_demapper


def mixed_demapper(outline: DemapperOutline) -> MixedDemapper:
    """For banks of GPAS and of PAS, with the standard labels."""
    sets_a_bank = outline.snr_bins.count if outline.snr_bins else 1
    routes: list[Route] = []
    for bank in outline.banks[::sets_a_bank]:
        structure = bank.constellation.structure
        if structure.kind == "gpas":
            method, sizes = FoldedDemapper.method, tuple(ring_and_phase_bits(bank.constellation))
        else:
            method, sizes = SeparableDemapper.method, structure.amplitude_bits
        routes.append(Route(method, sum(each.method == method for each in routes), sizes))

    with_rings, with_grids = _of_kind(outline, "gpas"), _of_kind(outline, "pas")
    return outline.completed(
        MixedDemapper,
        folded=folded_demapper(with_rings) if with_rings else None,
        separable=separable_demapper(with_grids) if with_grids else None,
        routes=tuple(routes),
    )


def _of_kind(outline: DemapperOutline, kind: str) -> DemapperOutline | None:
    """For the datapath that serves this `Structure.kind`. None if no bank has it."""
    banks = tuple(bank for bank in outline.banks if bank.constellation.structure.kind == kind)
    if not banks:
        return None
    fields = [_field_widths(bank.constellation.structure.amplitude_bits, bank.constellation.bits) for bank in banks]
    lanes = sum(map(max, zip(*fields, strict=True)))
    return replace(outline, banks=banks, order=tuple(range(lanes)), negate=(0,) * lanes, snr_bins=None)


def _field_widths(amplitude_bits: tuple[int, ...], bits: int) -> tuple[int, int, int]:
    """The bits of the first amplitude, of the second, and the uniform ones."""
    return amplitude_bits[0], sum(amplitude_bits[1:]), bits - sum(amplitude_bits)
