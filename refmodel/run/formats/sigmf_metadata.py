"""What a SigMF recording's metadata says of its samples. It takes the slips of real writers whose meaning is plain."""

import json
import math
import re
import warnings
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from refmodel.errors import DesignWarning, InputError, require
from refmodel.run.formats.sigmf_archive import StoredFile

MAX_METADATA_BYTES = 16 << 20
_DATATYPE = re.compile(r"(?P<domain>[cr])(?P<number>[iu]8|[iu]16|[iu]32|f32|f64)(?P<byte_order>_le|_be)?")
_RATE = re.compile(r"(?P<number>\d+(?:\.\d*)?(?:e[+-]?\d+)?) ?(?P<prefix>[kmg]?)(?:hz|sps|s/s|sa/s)?")
_HIGHEST_HZ = 1e15
_PREFIXES = {"": 1.0, "k": 1e3, "m": 1e6, "g": 1e9}


class SigmfCapture(NamedTuple):
    """A stretch of samples that were taken in one go."""

    start: int
    """The index of its first sample in the data file."""
    header_bytes: int
    """So many bytes ahead of it are not samples."""
    global_index: int | None
    """The index of its first sample in the receiver's own count, which goes on while samples are lost."""
    frequency_hz: float | None = None
    """The carrier, where it is stated as a number."""


@dataclass(frozen=True)
class SigmfMetadata:
    """The fields that bear on reading the samples."""

    datatype: str
    is_complex: bool
    dtype: np.dtype
    """Of one real number."""
    sample_rate_hz: float | None
    sha512: str | None
    """In lower case."""
    dataset: str | None
    """The name of the data file, where that is not the usual one."""
    trailing_bytes: int
    captures: list[SigmfCapture]
    """At least one, in the order of the samples."""


def read_json_object(file: StoredFile) -> dict[str, Any]:
    """The content of a metadata or a collection file."""
    limit = MAX_METADATA_BYTES
    require(file.size <= limit, f"{file.path} is larger than the limit of {limit:,} bytes")
    with file.open() as stream:
        text = stream.read(file.size)
    try:
        content = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise _unsound(file.path, f"it is not valid JSON: {error!s:.200}") from None
    if not isinstance(content, dict):
        raise _unsound(file.path, "it holds no JSON object")
    return content


def read_metadata(file: StoredFile) -> SigmfMetadata:
    """Read and check a `.sigmf-meta` file."""
    path = file.path
    content = read_json_object(file)
    stated = content.get("global")
    if not isinstance(stated, dict):
        raise _unsound(path, "the object 'global' is missing")
    datatype = _text(path, stated, "core:datatype")
    if datatype is None:
        raise _unsound(path, "'core:datatype' is missing")
    channels = _count(path, stated, "core:num_channels")
    require(channels in (None, 1), f"{path} has {channels} channels: give a recording of one")
    datatype = datatype.lower()
    return SigmfMetadata(
        datatype=datatype,
        is_complex=datatype.startswith("c"),
        dtype=_number_dtype(path, datatype),
        sample_rate_hz=_sample_rate_hz(path, stated.get("core:sample_rate")),
        sha512=_checksum(path, stated),
        dataset=_text(path, stated, "core:dataset"),
        trailing_bytes=_count(path, stated, "core:trailing_bytes") or 0,
        captures=_captures(path, content.get("captures") or [{}], _count(path, stated, "core:offset") or 0),
    )


def _number_dtype(path: Path, datatype: str) -> np.dtype:
    """The type of one real number of a SigMF datatype like `ci16_le`."""
    match = _DATATYPE.fullmatch(datatype)
    if not match:
        raise InputError(f"{path}: core:datatype is {datatype[:40]!r}, which is no SigMF type, like ci16_le or cf32_le")
    kind = match["number"][0]  # i, u and f mean the same to NumPy
    size_bytes = int(match["number"][1:]) // 8
    if size_bytes > 1 and not match["byte_order"]:
        message = f"{path}: core:datatype '{datatype}' has no byte order, so it is read as {datatype}_le, little-endian"
        warnings.warn(message, DesignWarning, stacklevel=2)
    byte_order = ">" if match["byte_order"] == "_be" else "<"
    return np.dtype(f"{byte_order}{kind}{size_bytes}")


def _sample_rate_hz(path: Path, stated: object) -> float | None:
    """From a number, or from text like `122.88e6` or `122.88 MHz`. No sample depends on it, so nothing is refused."""
    if stated is None:
        return None
    match = _RATE.fullmatch(str(stated).strip().lower())
    rate_hz = float(match["number"]) * _PREFIXES[match["prefix"]] if match else math.nan
    if math.isfinite(rate_hz):
        return rate_hz
    message = f"{path}: core:sample_rate is {stated!r:.40}, which is no rate like 122.88e6, so it is not checked"
    warnings.warn(message, DesignWarning, stacklevel=2)
    return None


def _checksum(path: Path, stated: dict[str, Any]) -> str | None:
    checksum = _text(path, stated, "core:sha512")
    if checksum is None:
        return None
    require(
        re.fullmatch(r"[0-9a-fA-F]{128}", checksum),
        f"{path}: core:sha512 is {checksum!r:.40}, which is no checksum of 128 hexadecimal digits",
    )
    return checksum.lower()


def _captures(path: Path, listed: object, offset: int) -> list[SigmfCapture]:
    """`offset` is the index of the file's first sample, where a long recording was split into several files."""
    if isinstance(listed, dict):  # a single capture, without the list around it
        listed = [listed]
    if not isinstance(listed, list) or not all(isinstance(fields, dict) for fields in listed):
        raise _unsound(path, "'captures' must be a list of objects")
    starts = [_count(path, fields, "core:sample_start") or 0 for fields in listed]
    if min(starts) < offset:  # this writer counts from the start of the file all the same
        offset = 0
    captures: list[SigmfCapture] = []
    for start, fields in sorted(zip(starts, listed, strict=True), key=lambda pair: pair[0]):
        global_index = _count(path, fields, "core:global_index")
        if global_index is None and not captures:
            global_index = start  # the specification's default
        header_bytes = _count(path, fields, "core:header_bytes") or 0
        frequency = fields.get("core:frequency")
        frequency_hz = frequency if isinstance(frequency, int | float) and 0 < frequency < _HIGHEST_HZ else None
        captures.append(SigmfCapture(start - offset, header_bytes, global_index, frequency_hz))
    return captures


def warn_of_gaps(path: Path, captures: list[SigmfCapture], samples: int) -> None:
    """Tell of the places among the file's `samples` where `core:global_index` does not keep step with them."""
    counted = [(start, index) for start, _, index, _ in captures if index is not None and start < samples]
    gaps = []
    for (start, index), (next_start, next_index) in pairwise(counted):
        lost = (next_index - index) - (next_start - start)
        if lost != 0:
            gaps.append((next_start, lost))
    if not gaps:
        return
    place, lost = gaps[0]
    event = f"{lost} samples were lost" if lost > 0 else f"the count goes back by {-lost} samples"
    message = f"{path} has a gap: core:global_index says that {event} ahead of sample {place}"
    if len(gaps) > 1:
        message += f", in the first of {len(gaps)} gaps"
    message += ". Nothing is filled in, so frames from there on may be out of step"
    warnings.warn(message, DesignWarning, stacklevel=2)


def _text(path: Path, fields: dict[str, Any], key: str) -> str | None:
    """None for a field that is absent, null or empty."""
    value = fields.get(key)
    if value is None:
        return None
    require(isinstance(value, str), f"{path}: {key} is {value!r:.40}, and must be text")
    return value.strip() or None


def _count(path: Path, fields: dict[str, Any], key: str) -> int | None:
    """A whole number, which may be written as 8, 8.0 or "8". None for a field that is absent or null."""
    value = fields.get(key)
    if value is None:
        return None
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    digits = str(value).strip()
    require(
        re.fullmatch(r"[0-9]{1,20}", digits), f"{path}: {key} is {value!r:.40}, and must be a whole number from 0 up"
    )
    return int(digits)


def _unsound(path: Path, reason: str) -> InputError:
    return InputError(f"{path} is not a sound SigMF recording: {reason}")
