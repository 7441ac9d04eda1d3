"""Trained constellations -> the matchers and the mapper's ROM. They are made together: both move the kurtosis."""

import warnings
from collections.abc import Sequence

import numpy as np

from refmodel.blocks.link.mapper.model import Mapper, for_every_address
from refmodel.blocks.link.matcher.ccdm.model import Ccdm, default_precision
from refmodel.blocks.link.matcher.composition import choose_compositions
from refmodel.blocks.link.matcher.model import DistributionMatcher
from refmodel.blocks.link.matcher.profile import Profile
from refmodel.blocks.link.matcher.table.model import TableMatcher
from refmodel.blocks.link.matcher.table.quantize import make_table_matchers
from refmodel.constellation import Constellation
from refmodel.errors import DesignWarning, require
from refmodel.fixed.auto_formats import covering, resolve
from refmodel.fixed.format import Format
from refmodel.fixed.table import Table
from refmodel.golden.radar.filters import NoiseGainLimit
from refmodel.shaping.spec_limits import noise_gain_limit
from refmodel.spec import Spec

_DEFAULT_POINT_BITS = 16
_ONE_RING_SLACK = 1e-6
"""Rounded points of one ring differ a little in radius, so kurtosis 1 is met only this closely."""
_LOWEST_BOUND = 1 + 1e-9
"""Just above the kurtosis of one ring, which no composition can go below."""
_NOISE_GAIN_MARGIN_DB = 0.002
"""A composition stays this far within its limit, for the rounding of the points."""
_LOWEST_NOISE_GAIN_DB = 1e-8
_MOST_ATTEMPTS = 8
_MARGIN_STEP = 1e-7
"""The least by which an attempt asks for more room than the one before."""
_EXCESS_WORTH_A_WARNING = 1e-4
_NUDGES = 64
_LARGEST_NUDGE = 2e-4
"""As a share of the constellation's scale."""


def make_transmitter(
    spec: Spec, trained: Sequence[Constellation], limits: Sequence[float | None]
) -> tuple[tuple[Profile, ...], Mapper]:
    """A profile for each trained constellation and its kurtosis limit, and the mapper that holds all their points.

    Rounding the points moves the kurtosis. Where that breaks a limit, the next attempt's composition makes room for it.
    """
    is_shaped = np.array([not constellation.is_uniform for constellation in trained])
    allowed_excess = np.array([_ONE_RING_SLACK if limit == 1 else 0 for limit in limits])
    margins = np.zeros(len(trained))
    made: dict[int, Profile] = {}
    is_to_make = np.ones(len(trained), bool)
    for _ in range(_MOST_ATTEMPTS):
        for number in np.flatnonzero(is_to_make).tolist():
            made[number] = _profile(spec.of_profile(number), trained[number], limits[number], margins[number])
        profiles = tuple(made.values())
        mapper = _mapper(spec, profiles)
        excess = _kurtosis_excess(profiles, mapper)
        is_to_make = is_shaped & (excess > allowed_excess)
        if not is_to_make.any():
            break
        margins = np.where(excess > 0, 2 * margins + excess + _MARGIN_STEP, margins)

    if excess.max() > _EXCESS_WORTH_A_WARNING:
        message = f"points rounded to {mapper.output_format} pass the kurtosis limit by {excess.max():.2g}"
        warnings.warn(f"{message}: widen mapper.output", DesignWarning, stacklevel=2)
    return profiles, mapper


def _profile(spec: Spec, trained: Constellation, limit: float | None, margin: float = 0.0) -> Profile:
    """For the spec of one profile. Its bits have not yet found their places in the code word."""
    return Profile(limit, trained, () if trained.is_uniform else _matchers(spec, trained, limit, margin))


def _matchers(
    spec: Spec, trained: Constellation, limit: float | None, margin: float
) -> tuple[DistributionMatcher, ...]:
    """Matchers that keep the kurtosis of the float points `margin` below the limit."""
    bound = np.inf if limit is None else max(limit - margin, _LOWEST_BOUND)
    if spec.matcher.kind == TableMatcher.kind:
        return make_table_matchers(spec, trained, bound, _noise_gain_bound(spec))
    precision = spec.ccdm.precision or default_precision(spec.ccdm.length)
    compositions = choose_compositions(trained, spec.ccdm.length, bound, _noise_gain_bound(spec))
    return tuple(Ccdm(counts, precision) for counts in compositions)


def _noise_gain_bound(spec: Spec) -> NoiseGainLimit | None:
    limit = noise_gain_limit(spec)
    if limit is None:
        return None
    margin_db = _NOISE_GAIN_MARGIN_DB / (1 + limit.noise_ratio)  # in much noise, no point moves the cost far
    return limit._replace(most_db=max(limit.most_db - margin_db, _LOWEST_NOISE_GAIN_DB))


def _mapper(spec: Spec, profiles: Sequence[Profile]) -> Mapper:
    """Each profile's points, scaled to unit power under its composition, and rounded."""
    scaled = [profile.transmitted(profile.trained.points).normalized() for profile in profiles]
    extent = max(constellation.spread for constellation in scaled)
    fmt = resolve(spec.mapper.output, _DEFAULT_POINT_BITS, lambda width: covering(width, extent))
    require(
        extent < (fmt.max + 0.5) * fmt.lsb,
        f"mapper.output {fmt} cannot hold the point at {extent:.3f}: use {covering(fmt.width, extent)}",
    )
    words = []
    for profile, constellation in zip(profiles, scaled, strict=True):
        if profile.matchers or profile.kurtosis_limit is None:
            words.append(_rounded(fmt, constellation.points))
        else:
            words.append(_rounded_within(fmt, constellation, profile.kurtosis_limit))
    bits = max(constellation.bits for constellation in scaled)
    return Mapper(bits, Table("mapper_points", fmt, np.concatenate([for_every_address(each, bits) for each in words])))


def _kurtosis_excess(profiles: Sequence[Profile], mapper: Mapper) -> np.ndarray:
    """How far each profile, as transmitted, is above its limit. It is negative below the limit."""
    excess = []
    for profile, points in zip(profiles, mapper.values, strict=True):
        sent = profile.transmitted(points)
        require(sent.power > 0, f"mapper.output {mapper.output_format} rounds every point to zero")
        excess.append(sent.kurtosis - (profile.kurtosis_limit or np.inf))
    return np.array(excess)


def _rounded(fmt: Format, points: np.ndarray) -> np.ndarray:
    """The ROM's words. Points that are never sent may lie outside the format, and saturate."""
    return fmt.quantize(points, overflow="symmetric")


def _rounded_within(fmt: Format, constellation: Constellation, limit: float) -> np.ndarray:
    """With no composition to make room, the scale is nudged by up to a step until the rounding keeps the limit."""
    as_it_is = _rounded(fmt, constellation.points)
    if not as_it_is.any():
        return as_it_is

    def excess(words: np.ndarray) -> float:
        """All that keep the limit count alike, so that the first of them is chosen."""
        kurtosis = Constellation(fmt.complex_values(words), constellation.probabilities).kurtosis
        return max(kurtosis - limit, _ONE_RING_SLACK)

    nudges = np.linspace(-1, 1, _NUDGES) * min(fmt.lsb, _LARGEST_NUDGE)
    nudged = [_rounded(fmt, constellation.points * (1 + nudge)) for nudge in nudges]
    return min([as_it_is, *nudged], key=excess)
