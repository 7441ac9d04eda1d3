"""SigMF recordings as the beats of a port.

The modules beside this one read them: `sigmf_recording` finds the files, `sigmf_archive` opens archives,
`sigmf_metadata` reads the JSON, and `sigmf_samples` streams the data. The sigmf package only writes metadata here: its
reader unpacks a compressed archive into memory, and mixes up the recordings in an archive that has several.
"""

import contextlib
import math
import re
import warnings
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from refmodel.cores.common.port import Port
from refmodel.errors import DesignWarning, InputError, require
from refmodel.files.outputs import atomic_file
from refmodel.run.chunks import Source, Write
from refmodel.run.formats.raw import holds, write_raw
from refmodel.run.formats.sigmf_metadata import warn_of_gaps
from refmodel.run.formats.sigmf_recording import DATA, META, find_recording, stem_of
from refmodel.run.formats.sigmf_samples import read_samples, samples_a_beat
from refmodel.store.layout import GENERATOR

_RATE_TOLERANCE = 1e-4
"""A sample rate that is off the design's by a larger share gets a warning."""
_CARRIER_TOLERANCE = 0.01
"""Likewise for a carrier."""
_ARCHIVE_NAME = re.compile(r"(?P<stem>.*)\.sigmf(-collection|(\.(tar|gz|xz|bz2|zip))*)", re.IGNORECASE)
_WRITTEN_DTYPES: dict[str, np.dtype] = {"i16_le": np.dtype("<i2"), "i32_le": np.dtype("<i4"), "f64_le": np.dtype("<f8")}
"""The narrowest comes first."""


class SigmfPair(NamedTuple):
    """The two files of a recording."""

    meta: Path
    data: Path


def pair_of(path: Path) -> SigmfPair:
    """The files of the recording that a path names, which may be either of them or their common stem."""
    stem = stem_of(path)
    return SigmfPair(meta=Path(f"{stem}{META}"), data=Path(f"{stem}{DATA}"))


def read_sigmf(path: Path, port: Port) -> Source:
    """The beats of a pair of files, or of a recording in an archive. A stated checksum is verified."""
    recording = find_recording(path)
    metadata = recording.metadata
    wanted = "complex" if port.is_complex else "real"
    require(metadata.is_complex == port.is_complex, f"{path} is {metadata.datatype}, but this stream is {wanted}")
    source = read_samples(recording, port.column_count)

    _warn_of_other_rate(path, metadata.sample_rate_hz, port)
    _warn_of_other_carrier(path, metadata.captures[0].frequency_hz, port)
    samples = (source.beats or 0) * samples_a_beat(recording, port.column_count)
    warn_of_gaps(path, metadata.captures, samples)
    if metadata.dtype.kind == "u" and port.format.signed:
        return _centred(path, source, metadata.dtype)
    return source


def _warn_of_other_carrier(path: Path, carrier_hz: float | None, port: Port) -> None:
    if port.carrier_hz and carrier_hz and not math.isclose(carrier_hz, port.carrier_hz, rel_tol=_CARRIER_TOLERANCE):
        message = (
            f"{path} was taken at {carrier_hz / 1e9:g} GHz, and the design's scene.carrier_ghz is "
            f"{port.carrier_hz / 1e9:g}: the true velocities are {port.carrier_hz / carrier_hz:.4g} times those listed"
        )
        warnings.warn(message, DesignWarning, stacklevel=2)


def _warn_of_other_rate(path: Path, rate_hz: float | None, port: Port) -> None:
    if not port.sample_rate_hz or rate_hz is None:
        return
    if not math.isclose(rate_hz, port.sample_rate_hz, rel_tol=_RATE_TOLERANCE):
        message = (
            f"{path} was sampled at {rate_hz / 1e6:g} MHz, and the design runs at {port.sample_rate_hz / 1e6:g} MHz; "
            "nothing is resampled"
        )
        warnings.warn(message, DesignWarning, stacklevel=2)


def _centred(path: Path, source: Source, dtype: np.dtype) -> Source:
    """Unsigned samples as signed ones. The middle of their range stands for zero."""
    bits = 8 * dtype.itemsize
    middle = 1 << (bits - 1)
    warnings.warn(f"{path} is unsigned, so {middle} is taken off each number", DesignWarning, stacklevel=2)
    chunks = (chunk._replace(values=chunk.values.astype(np.int64) - middle) for chunk in source.chunks)
    return replace(source, chunks=chunks)


@contextlib.contextmanager
def write_sigmf(path: Path, port: Port, force: bool) -> Iterator[Write]:
    """Write a pair of files: codes in the narrowest integer type that holds them, or else values in float64."""
    archive = _ARCHIVE_NAME.fullmatch(path.name)
    if archive:
        raise InputError(f"SigMF archives and collections are only read: name the output {archive['stem']}{META}")
    number_type = next(name for name, dtype in _WRITTEN_DTYPES.items() if holds(dtype, port))
    metadata = _metadata_text(port, number_type)
    pair = pair_of(path)
    with (
        atomic_file(pair.meta, force) as file,
        write_raw(pair.data, port, _WRITTEN_DTYPES[number_type], force) as write,
    ):
        file.write(metadata.encode())
        yield write


def _metadata_text(port: Port, number_type: str) -> str:
    from sigmf import SigMFFile  # it is slow to import

    domain = "c" if port.is_complex else "r"
    meaning = "values" if _WRITTEN_DTYPES[number_type].kind == "f" else "codes"
    global_fields: dict[str, Any] = {
        "core:datatype": domain + number_type,
        "core:recorder": GENERATOR,
        "core:description": f"{', '.join(port.columns)} as {meaning} of {port.format}",
    }
    if port.sample_rate_hz:
        global_fields["core:sample_rate"] = port.sample_rate_hz
    file = SigMFFile(global_info=global_fields)
    file.add_capture(0)
    return f"{file.dumps()}\n"
