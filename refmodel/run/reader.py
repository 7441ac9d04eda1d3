"""A file of any type as checked codes, any number of beats at a time."""

from pathlib import Path

import numpy as np

from refmodel.cores.common.port import Port
from refmodel.errors import InputError
from refmodel.fixed.monitor import Monitor
from refmodel.run.chunks import Chunk
from refmodel.run.dumps.options import DumpOptions
from refmodel.run.formats.opening import open_source


class CodeReader:
    """Reads one file as the codes of a port.

    Integers are codes, and one outside the port's format is refused. Floats are values, which are rounded and saturated
    to that format. With a `scale`, every number is multiplied by it and is then a value. `takes_scale` says that this
    is the file that --scale applies to, so that messages may suggest that option. With
    `takes_minus_infinity`, that value saturates as any other.
    """

    def __init__(
        self,
        path: Path,
        file_type: str,
        port: Port,
        options: DumpOptions,
        scale: float | None = None,
        takes_scale: bool = False,
        takes_minus_infinity: bool = False,
    ) -> None:
        self.path = path
        self.port = port
        self.source = open_source(path, file_type, port, options, scaled=scale is not None)
        self.beats = 0
        """How many have been taken."""
        self._is_scaled = scale is not None
        self._factor = 1.0 if scale is None else scale
        self._options = options
        self._is_text = file_type in ("csv", "print", "modelsim")
        self._takes_scale = takes_scale
        self._takes_minus_infinity = takes_minus_infinity
        self._held: list[Chunk] = []
        """Codes that have been read but not yet taken."""
        self._monitor = Monitor()
        self._all_values_whole = True
        self._codes_at_full_scale = 0

    def take(self, count: int) -> Chunk:
        """The next `count` beats, as int64 codes of shape (beats, columns). Fewer come only at the end of the file."""
        while sum(len(chunk.values) for chunk in self._held) < count:
            chunk = next(self.source.chunks, None)
            if chunk is None:
                break
            self._held.append(chunk._replace(values=self._codes(chunk)))
        if not self._held:
            return Chunk(np.empty((0, self.port.column_count), np.int64), np.empty(0, np.int64))
        held = _joined(self._held)
        taken = beats_of(held, slice(0, count))
        self._held = [beats_of(held, slice(count, None))]
        self.beats += len(taken.values)
        return taken

    def where(self, place: int) -> str:
        """What a message calls one of a chunk's `places`, like `in.csv, line 7`."""
        return f"{self.path}, {self.source.unit} {place}"

    @property
    def scaling(self) -> str | None:
        """A line for the user on how the values read so far became codes. None if the file held codes."""
        if not self._monitor.probes:
            return None
        [probe] = self._monitor.probes.values()
        fmt = self.port.format
        text = (
            f"{self.path}: read as values of {fmt}, so each was multiplied by {self._factor / fmt.lsb:g} and rounded; "
            f"{probe.saturated:,} of {probe.values:,} saturated, and the largest code was {probe.peak:,} of {fmt.max:,}"
        )
        may_be_codes = self._all_values_whole and not self._is_scaled and fmt.frac != 0
        if may_be_codes:
            text += ". All are whole numbers: if they are codes, save them as integers"
            if self._takes_scale:
                text += f", or pass --scale {fmt.lsb!r}"
        return text

    @property
    def clipping(self) -> str | None:
        """A line for the user if samples came as codes, and some of them were clipped before they reached the file."""
        if not self._codes_at_full_scale:
            return None
        return (
            f"{self.path}: {self._codes_at_full_scale:,} of {self.beats * self.port.lanes:,} codes lie at the full "
            f"scale of {self.port.format}, so the signal was probably clipped"
        )

    def _codes(self, chunk: Chunk) -> np.ndarray:
        holds_codes = chunk.values.dtype.kind != "f" and not self._is_scaled
        if holds_codes:
            codes = self._within_format(chunk, chunk.values)
            if self.port.sample_rate_hz:  # they are a converter's
                self._codes_at_full_scale += int(np.count_nonzero(abs(codes) >= self.port.format.max))
            return codes
        with np.errstate(over="ignore", invalid="ignore"):
            values = chunk.values.astype(np.float64) * self._factor
        if self._takes_minus_infinity:
            values[np.isneginf(values)] = self.port.format.min * self.port.format.lsb
        self._refuse_any(chunk, ~np.isfinite(values), "is not a finite number")
        if self.port.is_index:  # rounding or saturating a label would make it another label
            self._refuse_any(chunk, values != np.rint(values), f"is no {self.port.columns[0]}: give whole numbers")
            return self._within_format(chunk, values)
        return self._quantized(values)

    def _quantized(self, values: np.ndarray) -> np.ndarray:
        if self._all_values_whole:
            self._all_values_whole = bool((values == np.rint(values)).all())
        codes = self.port.format.quantize(values, monitor=self._monitor)
        for column, width in enumerate(self.port.mark_widths.values(), self.port.lanes):  # not in the lanes' format
            codes[:, column] = values[:, column] != 0 if width == 1 else np.rint(values[:, column].clip(-1, 1 << width))
        return codes

    def _within_format(self, chunk: Chunk, codes: np.ndarray) -> np.ndarray:
        """Whole numbers of any type as int64. One that the port's format cannot hold is refused."""
        fmt = self.port.format
        if codes.min().item() < fmt.min or codes.max().item() > fmt.max:
            problem = f"is outside {fmt} ({fmt.min} to {fmt.max})"
            if self._takes_scale and fmt.signed:
                problem += "; integers are taken as codes unless --scale gives the value of 1"
            if self._is_text and self._options.radix is None:
                problem += f". If the file is not in signed decimal, {self._options.radix_advice}"
            as_floats = codes.astype(np.float64)  # the file's own type may be unable to hold the limits
            self._refuse_any(chunk, (as_floats < fmt.min) | (as_floats > fmt.max), problem)
        return codes.astype(np.int64, copy=False)

    def _refuse_any(self, chunk: Chunk, is_bad: np.ndarray, problem: str) -> None:
        """Name the first number for which `is_bad`, of shape (beats, columns), is true, as the file has it."""
        if is_bad.any():
            beat, column = np.argwhere(is_bad)[0]
            name = self.port.columns[column]
            raise InputError(f"{self.where(chunk.places[beat])}: {name} = {chunk.values[beat, column]} {problem}")


def beats_of(chunk: Chunk, index: slice | np.ndarray) -> Chunk:
    """The beats of a chunk that a slice or an array of indices picks."""
    tuser = None if chunk.tuser is None else chunk.tuser[index]
    return Chunk(chunk.values[index], chunk.places[index], tuser)


def _joined(chunks: list[Chunk]) -> Chunk:
    """Chunks of one file as one. Either all of them have a tuser, or none has."""
    if len(chunks) == 1:
        return chunks[0]
    values = np.concatenate([chunk.values for chunk in chunks])
    places = np.concatenate([chunk.places for chunk in chunks])
    tusers = [chunk.tuser for chunk in chunks if chunk.tuser is not None]
    return Chunk(values, places, np.concatenate(tusers) if tusers else None)
