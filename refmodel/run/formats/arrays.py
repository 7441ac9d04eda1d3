"""NumPy's and MATLAB's arrays, in the shapes of the Python calls or as one long stream."""

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from refmodel.errors import listed, require
from refmodel.files.outputs import atomic_file
from refmodel.readers.arrays import read_mat, read_npy
from refmodel.run.chunks import CHUNK_BEATS, Chunk, Source, Write
from refmodel.run.dumps.names import lane_pattern, names_a_stream
from refmodel.run.dumps.options import DumpOptions
from refmodel.run.formats.raw import read_span
from refmodel.stream.port import Port

MAX_MAT_BYTES = 256 << 20
"""Of the variables of a MAT-file, which is held in memory."""
_CODE_DTYPE = np.dtype("<i8")


def read_npy_beats(path: Path, port: Port) -> Source:
    """The beats of an array of shape (..., *port.shape). A complex number or a record may stand for the last axis."""
    array = read_npy(path)
    source = _read_array(str(path), array, port)
    if not array.flags.c_contiguous or array.dtype.names:
        return source
    # Plain reads keep the memory flat, where the pages of a map would count as the process's.
    streamed = read_span(path, port, array.real.dtype, array.offset, array.nbytes, is_centred=False)
    return replace(streamed, batch=source.batch)


def read_mat_beats(path: Path, port: Port, options: DumpOptions) -> Source:
    """The beats of a variable, or of one for each lane. MATLAB runs down columns, so a matrix must leave no doubt."""
    variables = read_mat(path, MAX_MAT_BYTES)
    arrays = {name: array for name, array in variables.arrays.items() if array.dtype.kind in "biufc"}
    names = options.signals.get("tdata") or _data_names(arrays, variables.unread, port)
    parts = [arrays[name] for name in reversed(names) if name in arrays]
    are_alike = len({(part.shape, part.dtype.kind == "f") for part in parts}) == 1
    are_lanes = len(parts) == port.lanes and are_alike and not any(map(np.iscomplexobj, parts))
    require(
        len(parts) == len(names) and (len(parts) == 1 or are_lanes),
        f"{path} has the variables {listed([*variables.arrays, *variables.unread], ', ', 20)}: name a numeric one by "
        f"{options.signal_option} tdata=NAME, or a real one for each lane, the highest first, alike in shape and class",
    )
    for name in sorted(arrays.keys() - names):
        is_selector = name.lower() in ("profile", "bank") and options.is_input and not options.is_selected
        role = "tuser" if is_selector or "tuser" in name.lower() else "tvalid"
        require(
            role in options.signals or not (is_selector or names_a_stream(name)),
            f"{path}: {name} may bear on the beats, but only tdata is read from a MAT-file: apply it in MATLAB or by "
            f"--profile, or pass {options.signal_option} {role}=none",
        )

    array = np.stack(parts, axis=-1) if len(parts) > 1 else parts[0]
    where = f"{path}: {','.join(names)}"
    lengths = [length for length in array.shape if length > 1]
    if port.column_count > 1 and not np.iscomplexobj(array) and lengths[-1:] == [port.column_count]:
        lengths.pop()
    has_frames_in_rows = port.beats > 1 and len(lengths) == 2 and lengths[0] != lengths[1] == port.beats
    problem = "its frames may be rows or columns: save its beats in one long column, as x(:) does"
    require(len(lengths) < 2 or has_frames_in_rows, f"{where} has shape {array.shape}, and {problem}")
    return replace(_read_array(where, array, port), batch=None)  # MATLAB has no array of fewer than two axes


def _data_names(arrays: dict[str, np.ndarray], unread: dict[str, Any], port: Port) -> Sequence[str]:
    """The only array that is no scalar, or one for each lane, the highest first. None if that leaves a doubt."""
    found = [name for name in arrays if arrays[name].size > 1] or list(arrays)
    by_lane = {lane_pattern(name, port)[1]: name for name in found if not np.iscomplexobj(arrays[name])}
    if any(unread.values()):
        return ()
    if len(found) == port.lanes and by_lane.keys() == set(port.lane_names):
        return [by_lane[lane] for lane in reversed(port.lane_names)]
    is_one_lane_of_several = any(by_lane) and min(arrays[found[0]].shape) == 1 and found != ["x"]
    return found if len(found) == 1 and not is_one_lane_of_several else ()


def _read_array(name: str, array: np.ndarray, port: Port) -> Source:
    columns = port.column_count
    is_real = array.dtype.kind in "biuf"
    is_iq = port.is_complex and array.dtype.kind == "c"
    wanted = "I and Q" if port.is_complex else "real numbers"
    is_record = sorted(array.dtype.names or ()) == sorted(port.columns)
    is_record = is_record and all(array.dtype[name].kind in "biuf" for name in port.columns)
    require(is_real or is_iq or is_record, f"{name} holds {array.dtype}, but this stream takes {wanted}")

    shape = array.shape if is_real else (*array.shape, columns)
    batch = shape[: len(shape) - len(port.shape)]
    lengths = [length for length in shape if length > 1]
    is_one_stream = len(lengths) <= 1 or lengths[1:] == [columns]
    advice = f"give (..., {', '.join(map(str, port.shape))}), or one long stream"
    require((*batch, *port.shape) == shape or is_one_stream, f"{name} has shape {array.shape}: {advice}")
    items_in_beat = columns if is_real else 1
    require(array.size % items_in_beat == 0, f"{name} holds {array.size} values, and a sample takes {columns}")

    def chunks() -> Iterator[Chunk]:
        for start in range(0, array.size // items_in_beat, CHUNK_BEATS):
            values: np.ndarray = array.flat[start * items_in_beat : (start + CHUNK_BEATS) * items_in_beat]
            if not is_real:
                values = np.column_stack([values.real, values.imag] if is_iq else [values[n] for n in port.columns])
            yield Chunk(values.reshape(-1, columns), places=start + np.arange(values.size // columns))

    has_batch = (*batch, *port.shape) == shape
    return Source(chunks(), "sample", array.size // items_in_beat, batch if has_batch else None)


def _record_dtype(port: Port) -> np.dtype:
    """A beat with marks is a record: a code for each lane, and for each mark a bool, or a code if it is wider."""
    lanes = [(name, _CODE_DTYPE) for name in port.lane_names]
    marks = [(name, np.dtype(bool) if width == 1 else _CODE_DTYPE) for name, width in port.mark_widths.items()]
    return np.dtype([*lanes, *marks])


@contextlib.contextmanager
def write_npy(path: Path, port: Port, batch: tuple[int, ...] | None, force: bool) -> Iterator[Write]:
    """Write int64 codes of shape (*batch, *port.shape). Without a `batch`, the first axis counts the frames.

    For a port with marks, a record takes the place of the last axis.
    """
    dtype, frame_shape = (_record_dtype(port), port.frame_shape) if port.marks else (_CODE_DTYPE, port.shape)
    beats = 0
    with atomic_file(path, force) as file:

        def write_header() -> None:
            shape = (*((beats // port.beats,) if batch is None else batch), *frame_shape)
            fields = {"descr": np.lib.format.dtype_to_descr(dtype), "fortran_order": False, "shape": shape}
            file.seek(0)
            np.lib.format.write_array_header_1_0(file, fields)

        def write(codes: np.ndarray) -> None:
            nonlocal beats
            beats += len(codes)
            file.write((np.rec.fromarrays(list(codes.T), dtype=dtype) if port.marks else codes.astype(dtype)).tobytes())

        write_header()
        yield write
        write_header()  # NumPy pads a header so that the first axis can grow in place


@contextlib.contextmanager
def write_mat(path: Path, port: Port, force: bool) -> Iterator[Write]:
    """Write the variable `codes`: integers, with a row for each beat and the port's columns."""
    from scipy.io import savemat  # it is slow to import

    pieces: list[np.ndarray] = []

    def write(codes: np.ndarray) -> None:
        pieces.append(codes.astype(np.int32 if port.format.width < 32 else np.int64))
        problem = f"a MAT-file has the limit of {MAX_MAT_BYTES:,} bytes here. Write a .npy"
        require(sum(piece.nbytes for piece in pieces) < MAX_MAT_BYTES, f"cannot write {path}: {problem}")

    with atomic_file(path, force) as file:
        yield write
        savemat(file, {"codes": np.concatenate(pieces)})
