"""The fields of a SigMF recording's metadata that bear on its samples.

The sigmf package's schema refuses what real writers leave, such as a count in quotes or a missing version.
"""

import json
import re
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, Field, NonNegativeInt, ValidationError

from refmodel.errors import InputError, require
from refmodel.files.inputs import encoding_of
from refmodel.run.formats.sigmf_files import MAX_METADATA_BYTES, StoredFile

_HERTZ = re.compile(r"(?P<number>\d+(?:\.\d*)?(?:e[+-]?\d+)?) ?(?P<prefix>[kmg]?)(?:hz|sps|s/s|sa/s)?")
_PREFIXES = {"": 1.0, "k": 1e3, "m": 1e6, "g": 1e9}
_FORMS = {"core:datatype": "it is no SigMF type, like ci16_le", "core:sha512": "give 128 hexadecimal digits"}
_LowerCase = BeforeValidator(lambda text: text.strip().lower() if isinstance(text, str) else text)


class SigmfCapture(BaseModel, alias_generator="core:{}".format):
    """A stretch of samples that were taken in one go."""

    sample_start: NonNegativeInt = 0
    header_bytes: NonNegativeInt = 0
    """So many bytes ahead of it are not samples."""
    global_index: NonNegativeInt | None = None
    """The index of its first sample in the receiver's own count, which goes on while samples are lost."""
    frequency: Any = None


class SigmfMetadata(BaseModel, alias_generator="core:{}".format):
    """The object `global`, and the captures."""

    datatype: Annotated[str, _LowerCase, Field(pattern=r"^[cr]([iu](8|16|32)|f32|f64)(_le|_be)?$")]
    sample_rate: Any = None
    sha512: Annotated[str, _LowerCase, Field(pattern=r"^[0-9a-f]{128}$")] = ""
    dataset: str | None = None
    num_channels: int = 1
    offset: NonNegativeInt = 0
    """The index of the file's first sample, where a long recording was split into several files."""
    trailing_bytes: NonNegativeInt = 0
    captures: list[SigmfCapture]
    """At least one, in the order of the samples, which they count from the file's first."""


def read_metadata(file: StoredFile) -> SigmfMetadata:
    """Read and check a `.sigmf-meta` file. A field that is null or empty counts as absent."""
    require(file.size <= MAX_METADATA_BYTES, f"{file.path} is larger than the limit of {MAX_METADATA_BYTES:,} bytes")
    with file.open() as stream:
        data = stream.read()
    text = data.decode(encoding_of(data), "replace")
    content = json.loads(
        text, object_pairs_hook=lambda pairs: {key: each for key, each in pairs if each not in (None, "")}
    )
    is_object = isinstance(content, dict) and isinstance(content.get("global"), dict)
    require(is_object, f"{file.path} is not a sound SigMF recording: it has no object 'global'")
    captures = content.get("captures") or [{}]
    fields = content["global"] | {"core:captures": [captures] if isinstance(captures, dict) else captures}
    try:
        metadata = SigmfMetadata.model_validate(fields)
    except ValidationError as error:
        problem = error.errors()[0]
        name = str(problem["loc"][-1])
        given = (
            "missing"
            if problem["type"] == "missing"
            else f"{problem['input']!r:.40}: {_FORMS.get(name, problem['msg'])}"
        )
        raise InputError(f"{file.path} is not a sound SigMF recording: {name} is {given}") from None
    require(metadata.num_channels == 1, f"{file.path} has {metadata.num_channels} channels: give a recording of one")

    metadata.captures.sort(key=lambda capture: capture.sample_start)
    first = metadata.captures[0]
    first.global_index = first.sample_start if first.global_index is None else first.global_index
    if first.sample_start >= metadata.offset:  # else this writer counts from the start of the file all the same
        for capture in metadata.captures:
            capture.sample_start -= metadata.offset
    return metadata


def hertz(stated: object) -> float | None:
    """From a number, or from text like `122.88e6` or `122.88 MHz`."""
    match = _HERTZ.fullmatch(str(stated).strip().lower())
    return float(match["number"]) * _PREFIXES[match["prefix"]] if match else None
