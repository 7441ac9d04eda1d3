"""A spec -> its float constellations, one for each profile."""

import warnings
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from refmodel.constellation import Constellation, gpas
from refmodel.errors import DesignWarning, require
from refmodel.readers.constellation import FileConstellation, read_with_origin
from refmodel.readers.points.point_list import FileRules
from refmodel.runtime.progress import Progress, quiet
from refmodel.shaping.from_goal import check_noise_gain, train
from refmodel.shaping.goal import Goal
from refmodel.shaping.spec_limits import kurtosis_limits, noise_gain_limit
from refmodel.spec import Spec
from refmodel.spec.constellation import ConstellationSpec

_GIVEN_TOLERANCE = 1e-4  # by which a constellation that is not trained may exceed the limit


class Trained(NamedTuple):
    """The float constellation of each profile, and the kurtosis limit that it meets (None: no limit)."""

    constellations: tuple[Constellation, ...]
    limits: tuple[float | None, ...]


def train_spec(spec: Spec, progress: Progress = quiet) -> Trained:
    """The spec's constellations: read from its file, left unshaped, or trained."""
    wanted = spec.constellation
    profile_goals = goals(spec)
    limits = tuple(goal.kurtosis for goal in profile_goals)
    if wanted.shaped and not wanted.file:
        return Trained(_train_profiles(profile_goals, progress), limits)

    given = _given_constellation(spec)
    check_noise_gain(given, noise_gain_limit(spec), "give another constellation")
    limit = limits[0]
    if limit is None or given.kurtosis <= limit + _GIVEN_TOLERANCE:
        return Trained((given,), limits)
    message = f"this constellation's kurtosis is {given.kurtosis:.4f}, above the limit of {limit:g}"
    require(wanted.file and wanted.detection_probability is None, f"{message}: raise the limit, or set it to null")
    warnings.warn(f"{message}; a file's constellation is used as it is", DesignWarning, stacklevel=2)
    return Trained((given,), (None,))


def label_origin(spec: Spec) -> str:
    """A sentence on where the labels of the spec's constellations come from."""
    wanted = spec.constellation
    if not wanted.file:
        return f"The labels are our own for the family {wanted.family}."
    with warnings.catch_warnings(action="ignore", category=DesignWarning):  # `train_spec` gives them
        return _read_file(wanted.file, wanted).label_origin


def goals(spec: Spec) -> tuple[Goal, ...]:
    """What to train for each profile. The goals differ only in their kurtosis limits."""
    wanted = spec.constellation
    noise_gain = noise_gain_limit(spec)
    return tuple(
        Goal(
            family=wanted.family,
            bits=wanted.bits,
            amplitude_bits=wanted.amplitude_bits,
            kurtosis=limit,
            snr_db=wanted.snr_db,
            metric=wanted.metric,
            trainer=wanted.trainer,
            train_radii=wanted.train_radii,
            seed=spec.seed,
            channel=spec.channel.model,
            noise_gain_db=noise_gain.most_db if noise_gain else None,
            noise_ratio=noise_gain.noise_ratio if noise_gain else 0.0,
        )
        for limit in kurtosis_limits(spec)
    )


def _train_profiles(profile_goals: tuple[Goal, ...], progress: Progress) -> tuple[Constellation, ...]:
    first_goal, *other_goals = profile_goals
    first = train(first_goal, progress)
    # The profiles share one demapper, so the first one's choice of family holds for all.
    family = first.structure.kind if first_goal.family == "auto" else first_goal.family
    others = [train(replace(goal, family=family), progress) for goal in other_goals]
    return (first, *others)


def _read_file(file: str, wanted: ConstellationSpec) -> FileConstellation:
    return read_with_origin(Path(file), wanted.snr_db, FileRules(wanted.points, wanted.labels, wanted.probabilities))


def _given_constellation(spec: Spec) -> Constellation:
    """The constellation of a spec that trains none: its file's, or GPAS with equally likely rings."""
    wanted = spec.constellation
    if wanted.file:
        return _read_file(wanted.file, wanted).constellation
    return gpas(wanted.amplitude_bits, wanted.bits - wanted.amplitude_bits)
