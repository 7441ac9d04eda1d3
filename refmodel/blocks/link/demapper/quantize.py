"""The spec's demapper: its method, its formats and its tables."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from refmodel.blocks.link.demapper.fitting.base import MAX_CURVE_KNOTS, DemapperOutline
from refmodel.blocks.link.demapper.fitting.samples import Bank, BitEvidence, axis_codes, drawn_evidence, sample
from refmodel.blocks.link.demapper.folded.quantize import folded_demapper
from refmodel.blocks.link.demapper.grid.quantize import MAX_KNOTS as MAX_GRID_KNOTS
from refmodel.blocks.link.demapper.grid.quantize import grid_demapper
from refmodel.blocks.link.demapper.methods import KINDS, methods_for, per_method
from refmodel.blocks.link.demapper.mixed.model import MixedDemapper
from refmodel.blocks.link.demapper.mixed.quantize import mixed_demapper
from refmodel.blocks.link.demapper.model import Demapper
from refmodel.blocks.link.demapper.polar.quantize import polar_demapper
from refmodel.blocks.link.demapper.separable.pam import as_pam
from refmodel.blocks.link.demapper.separable.quantize import separable_demapper
from refmodel.blocks.link.demapper.snr_bins.quantize import make_snr_bins, plan_snr_bins
from refmodel.constellation import Constellation
from refmodel.errors import require
from refmodel.fixed.auto_formats import covering, resolve
from refmodel.fixed.format import Format
from refmodel.golden.channel import axis_sigma
from refmodel.spec import Spec
from refmodel.spec.demapper import DemapperSpec

MOST_KNOTS = per_method(folded=MAX_CURVE_KNOTS, polar=MAX_CURVE_KNOTS, separable=MAX_CURVE_KNOTS, grid=MAX_GRID_KNOTS)
"""The limit of `demapper.knots`."""

_FITS: dict[str, Callable[[DemapperOutline], Demapper]] = per_method(
    folded=folded_demapper,
    polar=polar_demapper,
    separable=separable_demapper,
    grid=grid_demapper,
)
_DEFAULT_INPUT_BITS = 10
_MOST_DEFAULT_INPUT_BITS = 16
_STEPS_A_SIGMA = 8
"""Input steps in a standard deviation of the noise, for a large constellation. They cost under 0.002 bit."""
_DEFAULT_LLR_BITS = 8
_EXTRA_KNOT_BITS = 3
"""Unless the spec says otherwise, a knot is this much wider than an LLR."""
_MOST_LLR_WHOLE_BITS = 5
"""With the sign, so that LLRs span at most +-16 nats."""
_NEGLIGIBLE_NATS = 3e-4
"""For each bank: a loss that is worth a wider range of LLRs."""
_LEAST_PLACING_BIN_DB = 0.0
"""Below this, LLRs are so smooth that any knots serve them. Such bins would only draw knots away from the others."""


def demapper_for(spec: Spec, constellations: Sequence[Constellation]) -> Demapper:
    """`make_demapper` for each of the spec's profiles as it is sent."""
    snrs_db = [spec.bank_snrs_db(profile) for profile in range(len(constellations))]
    return make_demapper(spec.demapper, constellations, snrs_db)


def make_demapper(keys: DemapperSpec, constellations: Sequence[Constellation], snrs_db: ArrayLike) -> Demapper:
    """Fit a demapper with one bank for each constellation and SNR. `snrs_db` has one row for all, or one for each.

    With `snr_range_db`, each constellation has one bank, and SNR bins take the place of `snrs_db`.
    """
    method = _method(keys, constellations)
    constellations = [_as_served(method, constellation) for constellation in constellations]
    if keys.snr_range_db is None:
        of_each = np.broadcast_to(snrs_db, (len(constellations), np.shape(snrs_db)[-1]))
        return _fitted(method, _outline(keys, constellations, of_each.tolist()))

    standard = [constellation.standard() for constellation in constellations]
    plan = plan_snr_bins(standard, keys.snr_range_db)
    outline = _outline(keys, constellations, [plan.bins_db] * len(constellations))
    outline = replace(outline, least_placing_snr_db=min(_LEAST_PLACING_BIN_DB, plan.bins_db[-1]))
    return _fitted(method, replace(outline, snr_bins=make_snr_bins(plan, standard, outline)))


def _fitted(method: str, outline: DemapperOutline) -> Demapper:
    demapper = mixed_demapper(outline) if method == MixedDemapper.method else _FITS[method](outline)
    assert demapper.method == method, f"the fit for {method} gives a {demapper.method} demapper"
    return demapper


def _outline(
    keys: DemapperSpec, constellations: Sequence[Constellation], snrs_db: Sequence[Sequence[float]]
) -> DemapperOutline:
    """The formats and the order of the bits, for a set of tables for each constellation and SNR.

    Profiles that differ in their labels or their SNRs want knots of their own, unless the spec limits the knots.
    """
    structure = constellations[0].structure
    bits = max(constellation.bits for constellation in constellations)
    kinds = [(each.bits, each.structure, tuple(its)) for each, its in zip(constellations, snrs_db, strict=True)]
    banks: list[Bank] = []
    for constellation, kind, its_snrs_db in zip(constellations, kinds, snrs_db, strict=True):
        group = 0 if keys.knots else kinds.index(kind)
        banks += [Bank(constellation.standard(), snr_db, group) for snr_db in its_snrs_db]

    extent = max(bank.extent for bank in banks)
    input_format = resolve(keys.input, _default_input_bits(banks, extent), lambda width: covering(width, extent))
    llr_format = resolve(keys.llr, _DEFAULT_LLR_BITS, lambda width: _best_llr_format(width, input_format, banks))

    inverted = structure.invert if len(structure.order) == bits else (0,) * bits
    opposite_sign = keys.llr_sign == "p1_over_p0"
    return DemapperOutline(
        banks=tuple(banks),
        input_format=input_format,
        knot_format=_knot_format(keys, llr_format),
        output_format=llr_format,
        order=structure.order if len(structure.order) == bits else tuple(range(bits)),
        negate=tuple(int(bool(each) != opposite_sign) for each in inverted),
        knots=keys.knots,
    )


def methods_serving(constellation: Constellation) -> tuple[str, ...]:
    """The methods that can demap this constellation, the best first."""
    most_structured = as_pam(constellation) or constellation
    return methods_for(most_structured.structure.kind)


def _as_served(method: str, constellation: Constellation) -> Constellation:
    """The constellation with the structure that this method needs of it."""
    if constellation.structure.kind in KINDS[method].serves:
        return constellation
    pam = as_pam(constellation)
    assert pam is not None, f"{method} does not serve every profile"
    return pam


def _method(keys: DemapperSpec, constellations: Sequence[Constellation]) -> str:
    if len({(each.bits, each.structure) for each in constellations}) > 1:
        _check_for_a_mix(keys, constellations)
        return MixedDemapper.method
    first, *others = map(methods_serving, constellations)
    methods = [method for method in first if all(method in each for each in others)]
    if keys.method == "auto":
        return methods[0]
    require(
        keys.method in methods,
        f"demapper.method {keys.method} does not serve this constellation: choose {' or '.join(methods)}",
    )
    return keys.method


def _check_for_a_mix(keys: DemapperSpec, constellations: Sequence[Constellation]) -> None:
    best_methods = [methods_serving(each)[0] for each in constellations]
    for profile, (constellation, method) in enumerate(zip(constellations, best_methods, strict=True)):
        structure = (as_pam(constellation) or constellation).structure
        require(
            structure.kind in MixedDemapper.serves,
            f"profiles that differ in their family or their bits must each be gpas, pas, qam or psk, "
            f"and profile {profile} is not",
        )
        require(
            constellation.bits == 1 or not structure.order,
            "profiles that differ in their family or their bits need our own labels: set constellation.labels to auto",
        )
        require(
            keys.method in ("auto", method),
            f"demapper.method is {keys.method}, but the profiles differ in their family or their bits, "
            f"and profile {profile} then needs {method}: set it to auto",
        )


def _default_input_bits(banks: Sequence[Bank], extent: float) -> int:
    """The width of the input `auto`. A large constellation gets as many more bits as its highest SNR needs."""
    width = _DEFAULT_INPUT_BITS
    if any(bank.constellation.is_large for bank in banks):
        wanted_step = axis_sigma(max(bank.snr_db for bank in banks)) / _STEPS_A_SIGMA
        while covering(width, extent).lsb > wanted_step and width < _MOST_DEFAULT_INPUT_BITS:
            width += 1
    return width


def _knot_format(keys: DemapperSpec, llr_format: Format) -> Format:
    """Knots span twice the LLRs' range, so that a steep segment still crosses zero in the right place."""
    knot_bits = keys.knot_bits or llr_format.width + _EXTRA_KNOT_BITS
    least_bits = (llr_format.width + 5) // 2  # with fewer, a knot times a gain is coarser than an LLR
    require(
        knot_bits >= least_bits,
        f"demapper.knot_bits is {knot_bits}: LLRs of {llr_format.width} bits need at least {least_bits}",
    )
    whole_bits = llr_format.width - llr_format.frac + 1
    return Format(True, knot_bits, knot_bits - whole_bits)


def _best_llr_format(width: int, input_format: Format, banks: Sequence[Bank]) -> Format:
    """The widest range at which rounding and saturating the exact LLRs costs about the least.

    The knots' range follows it, and steep tables need that range.
    """
    evidence: list[BitEvidence] = []
    for bank in banks:
        if bank.constellation.is_large:  # its points lie closer than these codes would
            evidence += drawn_evidence(bank)
        else:
            codes = axis_codes(input_format, bank, near=64)
            evidence += sample(input_format, bank, codes, codes, quadrant=False).bits

    widest_first = [Format(True, width, max(width - whole, 0)) for whole in range(_MOST_LLR_WHOLE_BITS, 0, -1)]
    costs = {fmt: _cross_entropy_nats(fmt, evidence) for fmt in widest_first}
    acceptable = min(costs.values()) + _NEGLIGIBLE_NATS * len(banks)
    return next(fmt for fmt in widest_first if costs[fmt] <= acceptable)


def _cross_entropy_nats(llr_format: Format, evidence: Sequence[BitEvidence]) -> float:
    """Of all these bits together, when their exact LLRs are rounded to this format."""
    total = 0.0
    for bit in evidence:
        llr = llr_format.values(llr_format.quantize(bit.llr, overflow="symmetric"))
        total += bit.zero @ np.logaddexp(0, -llr) + bit.one @ np.logaddexp(0, llr)
    return total
