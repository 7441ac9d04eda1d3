"""A spec -> its float constellations, one for each profile."""

import warnings
from pathlib import Path
from typing import NamedTuple

from refmodel.constellation import Constellation, gpas, with_nr_labels
from refmodel.errors import DesignWarning, require
from refmodel.readers.constellation import FileConstellation, read_with_origin
from refmodel.readers.points.point_list import FileRules
from refmodel.runtime.progress import Progress, quiet
from refmodel.shaping.for_data_rate import train_for_data_rate
from refmodel.shaping.from_goal import check_noise_gain, train
from refmodel.shaping.goal import Goal
from refmodel.shaping.spec_limits import kurtosis_limit, noise_gain_limit
from refmodel.spec import Spec, naming_the_profile
from refmodel.spec.constellation import ConstellationSpec

IN_MEMORY = "(a constellation from memory)"
"""What a design has as its `constellation.file`, where it was given the points themselves."""
_GIVEN_TOLERANCE = 1e-4  # by which a constellation that is not trained may exceed the limit


class Trained(NamedTuple):
    """The float constellation of each profile, and the kurtosis limit that it meets (None: no limit)."""

    constellations: tuple[Constellation, ...]
    limits: tuple[float | None, ...]


def train_spec(spec: Spec, progress: Progress = quiet, given: Constellation | None = None) -> Trained:
    """The spec's constellations: read from its file, left unshaped, or trained. `given` stands in for a file's."""
    of_each = []
    for profile, its_spec in enumerate(spec.of_each_profile):
        with naming_the_profile(spec, profile):
            of_each.append(_of_one_profile(its_spec, progress, given))
    constellations, limits = zip(*of_each, strict=True)
    return Trained(constellations, limits)


def _of_one_profile(spec: Spec, progress: Progress, given: Constellation | None) -> tuple[Constellation, float | None]:
    wanted = spec.constellation
    goal = _goal(spec)
    limit = goal.kurtosis
    has_a_rate = spec.link.data_rate is not None
    if not wanted.file and (wanted.shaped or has_a_rate):
        trained = train_for_data_rate(spec, goal, progress) if has_a_rate else train(goal, progress)
        return with_nr_labels(trained) if wanted.has_nr_labels else trained, limit

    given = given or _given_constellation(spec)
    check_noise_gain(given, noise_gain_limit(spec), "give another constellation")
    if limit is None or given.kurtosis <= limit + _GIVEN_TOLERANCE:
        return given, limit
    message = f"this constellation's kurtosis is {given.kurtosis:.4f}, above the limit of {limit:g}"
    require(wanted.file and wanted.detection_probability is None, f"{message}: raise the limit, or set it to null")
    warnings.warn(f"{message}; a file's constellation is used as it is", DesignWarning, stacklevel=2)
    return given, None


def label_origin(spec: Spec) -> str:
    """A sentence on where the labels of the spec's constellations come from."""
    wanted = spec.constellation
    if wanted.has_nr_labels:
        return "The labels are those of 5G NR."
    if wanted.file == IN_MEMORY:
        return "The labels are the order of the points that were given."
    if not wanted.file:
        families = dict.fromkeys(each.constellation.family for each in spec.of_each_profile)
        return f"The labels are our own for the family {' and '.join(families)}."
    with warnings.catch_warnings(action="ignore", category=DesignWarning):  # `train_spec` gives them
        return _read_file(wanted.file, wanted).label_origin


def _goal(spec: Spec) -> Goal:
    """What to train for the spec of one profile."""
    wanted = spec.constellation
    noise_gain = noise_gain_limit(spec)
    return Goal(
        family=wanted.family,
        bits=wanted.bits,
        amplitude_bits=wanted.amplitude_bits,
        kurtosis=kurtosis_limit(spec),
        snr_db=wanted.snr_db,
        metric=wanted.metric,
        trainer=wanted.trainer,
        train_radii=wanted.train_radii,
        seed=spec.seed,
        channel=spec.channel.model,
        noise_gain_db=noise_gain.most_db if noise_gain else None,
        noise_ratio=noise_gain.noise_ratio if noise_gain else 0.0,
    )


def _read_file(file: str, wanted: ConstellationSpec) -> FileConstellation:
    require(
        file != IN_MEMORY, "this spec's constellation came from memory: pass it again, or give a constellation.file"
    )
    return read_with_origin(Path(file), wanted.snr_db, FileRules(wanted.points, wanted.labels, wanted.probabilities))


def _given_constellation(spec: Spec) -> Constellation:
    """The constellation of a spec that trains none: its file's, or GPAS with equally likely rings."""
    wanted = spec.constellation
    if wanted.file:
        return _read_file(wanted.file, wanted).constellation
    return gpas(wanted.amplitude_bits, wanted.bits - wanted.amplitude_bits)
