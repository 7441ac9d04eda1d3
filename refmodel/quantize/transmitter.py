"""Trained constellations -> CCDMs and the mapper ROM."""

import warnings
from collections.abc import Sequence
from functools import partial

import numpy as np

from refmodel.constellation import Constellation
from refmodel.design import Profile
from refmodel.errors import DesignWarning, require
from refmodel.fixed.ccdm import Ccdm, default_precision
from refmodel.fixed.format import Format
from refmodel.fixed.mapper import Mapper
from refmodel.fixed.table import Table
from refmodel.quantize.composition import choose_compositions
from refmodel.quantize.formats import covering, resolve
from refmodel.spec import Spec

_SLACK = 1e-6
"""Rounded points of one ring differ a little in radius, so kurtosis 1 is met only this closely."""


def make_transmitter(
    spec: Spec, trained: Sequence[Constellation], limits: Sequence[float | None]
) -> tuple[tuple[Profile, ...], Mapper]:
    shaped = not all(constellation.is_uniform for constellation in trained)
    length = spec.ccdm.length

    def profile(constellation: Constellation, limit: float | None, margin: float) -> Profile:
        bound = np.inf if limit is None else max(limit - margin, 1 + 1e-9)
        compositions = choose_compositions(constellation, length, bound) if shaped else []
        precision = spec.ccdm.precision or default_precision(length)
        return Profile(limit, constellation, tuple(Ccdm(counts, precision) for counts in compositions))

    # Rounding the points moves the kurtosis too. Where that breaks the limit, the composition makes room for it.
    margins = np.zeros(len(trained))
    for _ in range(8):
        profiles = tuple(map(profile, trained, limits, margins))
        unit = [each.transmitted(each.trained.points).normalized() for each in profiles]
        extent = max(constellation.spread for constellation in unit)
        fmt = resolve(spec.mapper.output, 16, partial(covering, extent=extent))
        require(
            extent < (fmt.max + 0.5) * fmt.lsb,
            f"mapper.output {fmt} cannot hold the point at {extent:.3f}: use {covering(fmt.width, extent)}",
        )
        rom = [_rounded(fmt, constellation, limit, shaped) for constellation, limit in zip(unit, limits, strict=True)]
        sent = [each.transmitted(fmt.complex_values(codes)) for each, codes in zip(profiles, rom, strict=True)]
        require(all(each.power > 0 for each in sent), f"mapper.output {fmt} rounds every point to zero")
        excess = np.array([each.kurtosis - (limit or np.inf) for each, limit in zip(sent, limits, strict=True)])
        if not shaped or (excess <= np.where(np.array(limits) == 1, _SLACK, 0)).all():
            break
        margins = np.where(excess > 0, 2 * margins + excess + 1e-7, margins)
    if excess.max() > 1e-4:
        message = f"points rounded to {fmt} pass the kurtosis limit by {excess.max():.2g}: widen mapper.output"
        warnings.warn(message, DesignWarning, stacklevel=2)
    return profiles, Mapper(trained[0].bits, Table("mapper_points", fmt, np.concatenate(rom)))


def _rounded(fmt: Format, constellation: Constellation, limit: float | None, shaped: bool) -> np.ndarray:
    """The ROM's words. Points that are never sent may lie outside the format, and saturate.

    With no composition to make room, the scale is nudged by up to a step until the rounding falls within the limit.
    """
    nudges = [0.0] if shaped or limit is None else [0.0, *np.linspace(-1, 1, 64) * min(fmt.lsb, 2e-4)]
    options = [fmt.quantize(constellation.points * (1 + nudge), overflow="symmetric") for nudge in nudges]
    if len(options) == 1 or not options[0].any():
        return options[0]

    def excess(codes: np.ndarray) -> float:
        return max(
            Constellation(fmt.complex_values(codes), constellation.probabilities).kurtosis - (limit or 0), _SLACK
        )

    return min(options, key=excess)
