"""A file of any type as checked codes, any number of beats at a time."""

from pathlib import Path

import numpy as np

from refmodel.errors import InputError, require
from refmodel.fixed.monitor import Monitor
from refmodel.run.chunks import Chunk
from refmodel.run.dumps.options import DumpOptions
from refmodel.run.dumps.radix import Radix
from refmodel.run.formats.opening import open_source
from refmodel.stream.port import Port

_MOST_LIKELY_WHOLE_VALUE = 8
"""Whole floats up to here are values, as the levels of QAM are. Past it, or past full scale, they may be codes."""


class CodeReader:
    """Reads one file as the codes of a port.

    Integers are codes, and one outside the port's format is refused. Floats are values, which are rounded and saturated
    to that format. With a scale, every number is multiplied by it and is then a value. With `takes_minus_infinity`,
    that value saturates as any other.
    """

    def __init__(
        self, path: Path, file_type: str, port: Port, options: DumpOptions, takes_minus_infinity: bool = False
    ) -> None:
        self.path = path
        self.port = port
        self.source = open_source(path, file_type, port, options)
        self.beats = 0
        """How many have been taken."""
        self._options = options
        self._takes_scale = options.prefix == "--input"
        self._takes_minus_infinity = takes_minus_infinity
        self._held: list[Chunk] = []
        """Codes that have been read but not yet taken."""
        self._monitor = Monitor()
        self._lead_of_whole_floats = 0
        """It is above 0 while over three quarters of the floats are whole. Zeros do not count."""
        self._largest_whole_float = 0.0
        self._codes_at_full_scale = 0

    def take(self, count: int) -> Chunk:
        """The next `count` beats, as int64 codes of shape (beats, columns). Fewer come only at the end of the file."""
        while sum(len(chunk.values) for chunk in self._held) < count:
            chunk = next(self.source.chunks, None)
            if chunk is None:
                self._refuse_floats_like_codes()
                break
            self._held.append(chunk._replace(values=self._codes(chunk)))
        if not self._held:
            return Chunk(np.empty((0, self.port.column_count), np.int64), np.empty(0, np.int64))
        held = Chunk.joined(self._held)
        taken = held.beats(slice(0, count))
        self._held = [held.beats(slice(count, None))]
        self.beats += len(taken.values)
        return taken

    def where(self, place: int) -> str:
        """What a message calls one of a chunk's `places`, like `in.csv, line 7`."""
        return f"{self.path}, {self.source.unit} {place}"

    @property
    def notes(self) -> list[str]:
        """Lines for the user on how the file was read, once it has been."""
        fmt = self.port.format
        notes = list(self.source.notes)
        for probe in self._monitor.probes.values():
            peak = f"{probe.peak:,} of {fmt.max:,}"
            factor = (self._options.scale or 1) / fmt.lsb
            notes.append(
                f"{self.path}: read as values of {fmt}, so each was multiplied by {factor:g} and rounded; "
                f"{probe.saturated:,} of {probe.values:,} saturated, and the largest code was {peak}"
            )
        if self._codes_at_full_scale:
            share = f"{self._codes_at_full_scale:,} of {self.beats * self.port.lanes:,}"
            notes.append(
                f"{self.path}: {share} codes lie at the full scale of {fmt}, so the signal was probably clipped"
            )
        return notes

    def _codes(self, chunk: Chunk) -> np.ndarray:
        port, scale = self.port, self._options.scale
        if chunk.values.dtype.kind != "f" and scale is None:
            return self._within_format(chunk, chunk.values)
        with np.errstate(over="ignore", invalid="ignore"):
            values = chunk.values.astype(np.float64) * (scale or 1)
        if self._takes_minus_infinity:
            values[np.isneginf(values)] = port.format.min * port.format.lsb
        self._refuse_any(chunk, ~np.isfinite(values), "is not a finite number")
        is_whole = values == np.rint(values)
        if port.is_index or (self._options.radix is Radix.SIGNED and scale is None):  # rounding would change a label
            self._refuse_any(
                chunk, ~is_whole, f"is no {port.columns[0] if port.is_index else 'code'}: give whole numbers"
            )
            return self._within_format(chunk, values)

        lanes = slice(port.lanes)
        whole = np.abs(values[:, lanes][is_whole[:, lanes]])
        self._lead_of_whole_floats += int(np.count_nonzero(whole) - 3 * np.count_nonzero(~is_whole))
        self._largest_whole_float = whole.max(initial=self._largest_whole_float)
        marks = np.rint(values[:, port.lanes :].clip(-1, 1 << port.user_bits))  # they are not in the lanes' format
        return np.hstack([port.format.quantize(values[:, lanes], monitor=self._monitor), marks.astype(np.int64)])

    def _refuse_floats_like_codes(self) -> None:
        """MATLAB and numpy.savetxt save codes as floats, unless they are told not to."""
        fmt = self.port.format
        is_large = self._largest_whole_float > min(_MOST_LIKELY_WHOLE_VALUE, (fmt.max + 1) * fmt.lsb)
        require(
            self._options.scale or fmt.frac == 0 or self._lead_of_whole_floats <= 0 or not is_large,
            f"{self.path} holds whole floats of up to {self._largest_whole_float:g}, so they may be codes "
            f"of {fmt} or values: pass {self._options.prefix}-radix signed for codes"
            + (", or --scale 1 for values" if self._takes_scale else ". Turn values into codes first"),
        )

    def _within_format(self, chunk: Chunk, codes: np.ndarray) -> np.ndarray:
        """Whole numbers of any type as int64. One that the port's format cannot hold is refused."""
        fmt = self.port.format
        if codes.min().item() < fmt.min or codes.max().item() > fmt.max:
            problem = f"is outside {fmt} ({fmt.min} to {fmt.max})"
            if self._takes_scale and fmt.signed:
                problem += "; integers are taken as codes unless --scale gives the value of 1"
            if self.source.unit == "line" and self._options.radix is None:
                problem += f". If the file is in another radix, {self._options.radix_advice}"
            as_floats = codes.astype(np.float64)  # the file's own type may be unable to hold the limits
            self._refuse_any(chunk, (as_floats < fmt.min) | (as_floats > fmt.max), problem)
        codes = codes.astype(np.int64, copy=False)
        if self.port.sample_rate_hz:  # they are a converter's
            self._codes_at_full_scale += int(np.count_nonzero(abs(codes) >= fmt.max))
        return codes

    def _refuse_any(self, chunk: Chunk, is_bad: np.ndarray, problem: str) -> None:
        """Name the first number for which `is_bad`, of shape (beats, columns), is true, as the file has it."""
        if is_bad.any():
            beat, column = np.argwhere(is_bad)[0]
            name = self.port.columns[column]
            raise InputError(f"{self.where(chunk.places[beat])}: {name} = {chunk.values[beat, column]} {problem}")
