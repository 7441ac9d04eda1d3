"""What a sweep saves as it goes, so that it can resume: one JSON file for each finished piece of work.

A file is named by a hash of all that decides its content. Users keep these folders, so the text that is hashed must
stay the same for every spec that can be written today.
"""

import json
from pathlib import Path
from typing import Generic, TypeVar

from pydantic import ValidationError

from refmodel.analysis.measurement import Measurement
from refmodel.files.inputs import read_bytes
from refmodel.files.outputs import atomic_file, digest
from refmodel.shaping.spec_limits import kurtosis_limit, noise_gain_limit
from refmodel.spec import Spec
from refmodel.spec.constellation import AUTO_KEYS, ConstellationSpec
from refmodel.spec.doppler import DopplerSpec
from refmodel.store.layout import Document

SAVED = ".refmodel-sweep/1"
"""The store's place in a sweep's folder. It ends in the format version of what it holds."""

_ALWAYS_HASHED = frozenset(
    {
        "family",
        "file",
        "bits",
        "amplitude_bits",
        "kurtosis",
        "detection_probability",
        "snr_db",
        "metric",
        "trainer",
        "train_radii",
        "shaped",
    }
)
"""The keys that the spec's `constellation` had when this format was released. Never add to them."""
_AMPLE_FFT_GROWTH = 8
"""In bits beyond a sample's, as by default. The schedule that cannot overflow then loses nothing."""
_READ_FOR_A_DATA_RATE = {"profiles", "link", "matcher", "ccdm", "node", "channel", "ofdm"}
_HASH_DIGITS = 32
_MAX_CONSTELLATION_BYTES = 1 << 26


class SavedTraining(Measurement):
    """The trained constellation and the kurtosis limit of each profile. Many points may share it."""

    constellations: list[Document]
    """As `store.constellation.encode_constellation` gives them."""
    limits: list[float | None]


class PointFigures(Measurement):
    """What a sweep measures of one design. The fields are columns of sweep.csv; rates are in bit/symbol."""

    gmi_float: float
    gmi_fixed: float
    gmi_loss: float
    net_rate: float
    kurtosis: float
    detection_probability: float
    """Of the spec's target, by the formula for the cells as they are."""
    sinr_loss_db: float
    rom_bits: int
    cost: float
    """By `analysis.cost.cost`."""
    modulation: str | None = None
    snr_db: float | None = None
    """What `link.data_rate` has chosen: the label, and the SNR that it is predicted to need. The rates are at that."""


class SweepFailure(Measurement):
    """Why some work could not be done. It is saved like any result, so a resumed sweep does not try it again."""

    error: str


def training_key(spec: Spec) -> str:
    """The name of the spec's trained constellations in the store."""
    return _hashed(_training_text(spec))


def point_key(spec: Spec) -> str:
    """The name of the spec's figures in the store."""
    text = f"{_training_text(spec)} {spec.model_dump_json(exclude_defaults=True)}"
    return _hashed(f"{text} format 7" if _had_another_design(spec) else text)


def _had_another_design(spec: Spec) -> bool:
    """Whether the figures that were saved before format 7 may be those of another FFT schedule or demapper."""
    is_narrow = spec.fft.width - spec.ofdm.sample_bits < _AMPLE_FFT_GROWTH or spec.doppler.width < DopplerSpec().width
    may_be_pam = spec.constellation.file is not None and spec.demapper.method == "auto"
    return (is_narrow and spec.fft.shifts is None) or may_be_pam


def revised_key(key: str, reading: SavedTraining | SweepFailure) -> str:
    """The name that stands in for `key`, where what is saved under that rests on another reading of the same file."""
    return _hashed(f"{key} {saved_text(reading)}")


def saved_text(result: Measurement) -> str:
    """A result as its file holds it."""
    return json.dumps(result.as_dict())


def _training_text(spec: Spec) -> str:
    """All that training reads. A key of another section that comes to bear on it must go in too, off its default."""
    file_digest = ""
    if spec.constellation.file:
        file_digest = digest(read_bytes(Path(spec.constellation.file), _MAX_CONSTELLATION_BYTES))
    profiles = spec.of_each_profile
    text = f"{_constellation_json(spec.constellation)} {tuple(map(kurtosis_limit, profiles))} {spec.seed} {file_digest}"
    if spec.constellation.family == "auto" and len(profiles) > 1:
        text += " a family each"
    if spec.profiles.modes or spec.link.data_rate is not None:  # the code and the node then have a say
        given = [name for name in AUTO_KEYS if spec.constellation.gives(name)]
        text += f" {given} {spec.model_dump_json(include=_READ_FOR_A_DATA_RATE, exclude_defaults=True)}"
        text += "".join(f" {noise_gain_limit(each)}" for each in profiles)
    noise_gain = noise_gain_limit(spec)
    if noise_gain is not None:
        text += f" {tuple(noise_gain)}"
    return f"{text} fading" if spec.channel.fades else text  # every fading model trains alike


def _constellation_json(section: ConstellationSpec) -> str:
    """A later key is left out while it has its default, since the spec then means what it meant without the key."""
    later_keys = section.model_dump().keys() - _ALWAYS_HASHED
    off_default = section.model_dump(exclude_defaults=True).keys()
    return section.model_dump_json(exclude=later_keys - off_default)


def _hashed(text: str) -> str:
    return digest(text.encode())[:_HASH_DIGITS]


Saved = TypeVar("Saved", bound=Measurement)


class SweepStore(Generic[Saved]):
    """The saved results of one stage of a sweep, each a `content_type` or a failure."""

    def __init__(self, folder: Path, stage: str, content_type: type[Saved]) -> None:
        self.stage = stage
        self._folder = folder / SAVED
        self._content_type = content_type

    def read(self, key: str) -> Saved | SweepFailure | None:
        """None where the work is still to do: nothing was saved, or the file is damaged."""
        try:
            text = self._path(key).read_bytes()
        except OSError:
            return None
        for content_type in (self._content_type, SweepFailure):
            try:
                return content_type.model_validate_json(text)
            except ValidationError:
                continue
        return None

    def write(self, key: str, result: Saved | SweepFailure) -> None:
        """Save the result, whole or not at all."""
        with atomic_file(self._path(key), force=True) as file:
            file.write(saved_text(result).encode())

    def _path(self, key: str) -> Path:
        return self._folder / f"{self.stage}-{key}.json"
