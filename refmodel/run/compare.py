"""The model's output against a dump, as it streams by."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from refmodel.run.chunks import CHUNK_BEATS, Chunk
from refmodel.run.explain import explain
from refmodel.run.frame_grid import FrameGrid
from refmodel.run.reader import CodeReader

WINDOW_BEATS = 1 << 16
"""At least this many beats are kept from the first mismatch on, to explain it."""


class DumpVerdict(NamedTuple):
    """Whether a dump equals the model's output, and the lines that tell the user."""

    is_equal: bool
    lines: list[str]


@dataclass
class _FirstMismatch:
    """Where the two first differ, and a window of both sides that starts with that frame."""

    description: str
    beat_in_window: int
    model_pieces: list[np.ndarray] = field(default_factory=list)
    dump_pieces: list[np.ndarray] = field(default_factory=list)


class DumpComparison:
    """Compares a dump with the model's output. Call it with each batch of that output, and then call `finish`."""

    def __init__(self, dump: CodeReader) -> None:
        self.dump = dump
        self._port = dump.port
        self._grid = FrameGrid(dump.port)
        self._model_beats = 0
        self._differing_beats = 0
        self._mismatch: _FirstMismatch | None = None

    def __call__(self, model: np.ndarray) -> None:
        """Compare the codes of whole frames, (beats, columns), with as many beats of the dump as it still has."""
        chunk = self.dump.take(len(model))
        dump = chunk.values
        model = model[:, : dump.shape[1]]  # plain hex words hold no `detected`
        differing = np.flatnonzero((model[: len(dump)] != dump).any(axis=1))

        window_start = 0
        if self._mismatch is None and len(differing) > 0:
            beat = int(differing[0])
            beat_in_frame = self._grid.place(self._model_beats + beat).within
            self._mismatch = _FirstMismatch(self._describe(beat, model, chunk), beat_in_window=beat_in_frame)
            window_start = beat - beat_in_frame
        if self._mismatch is not None and _has_room(self._mismatch.model_pieces):
            self._mismatch.model_pieces.append(model[window_start:])
            self._mismatch.dump_pieces.append(dump[window_start:])

        self._differing_beats += len(differing)
        self._model_beats += len(model)

    def finish(self) -> DumpVerdict:
        """Read the dump to its end, and judge. A dump of another length than the model's output is not equal."""
        compared_beats = self.dump.beats
        self._read_rest_of_dump()
        path = self.dump.path
        lengths_agree = self.dump.beats == self._model_beats
        if lengths_agree and self._mismatch is None:
            return DumpVerdict(True, [f"{path} matches: all {self._model_beats:,} beats are equal"])

        lines = [f"MISMATCH: {self._differing_beats:,} of the {compared_beats:,} beats compared with {path} differ"]
        if not lengths_agree:
            lines.append(
                f"the lengths differ: the dump has {self.dump.beats:,} beats, and the model gives {self._model_beats:,}"
            )
        if self._mismatch is not None:
            lines.append(self._mismatch.description)
            lines.append(self._likely_cause(self._mismatch))
        return DumpVerdict(False, lines)

    def _read_rest_of_dump(self) -> None:
        """A dump that is late runs on after the model, so its rest belongs in the window too."""
        while True:
            rest = self.dump.take(CHUNK_BEATS).values
            if len(rest) == 0:
                return
            if self._mismatch is not None and _has_room(self._mismatch.dump_pieces):
                self._mismatch.dump_pieces.append(rest)

    def _likely_cause(self, mismatch: _FirstMismatch) -> str:
        model = np.concatenate(mismatch.model_pieces)
        dump = np.concatenate(mismatch.dump_pieces)
        cause = explain(model, dump, mismatch.beat_in_window, self._port)
        return f"likely cause: {cause}" if cause else "no delay, swap, sign or bit order explains it"

    def _describe(self, beat: int, model: np.ndarray, dump: Chunk) -> str:
        """Three lines on a `beat` of the batch at hand: where it is, and its codes on each side."""
        beat_in_file = self._model_beats + beat
        position = f"beat {beat_in_file}"
        frame, index, length = self._grid.place(beat_in_file)
        if length > 1:
            position += f" (frame {frame}, index {index})"
        return (
            f"first mismatch at {position}: {self.dump.where(dump.places[beat])}\n"
            f"  model: {self._named_codes(model[beat])}\n"
            f"  dump:  {self._named_codes(dump.values[beat])}"
        )

    def _named_codes(self, codes: np.ndarray) -> str:
        return " ".join(f"{name}={code}" for name, code in zip(self._port.columns, codes, strict=False))


def _has_room(pieces: list[np.ndarray]) -> bool:
    return sum(len(piece) for piece in pieces) < WINDOW_BEATS
