"""What flows between files and models, a part at a time, so that memory does not grow with a file's length."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

CHUNK_BEATS = 1 << 16


class Chunk(NamedTuple):
    """Consecutive beats of a file."""

    values: np.ndarray
    """(beats, columns): integer codes, or float values."""
    places: np.ndarray
    """(beats,): the line or the index of each, for messages."""
    tuser: np.ndarray | None = None
    """(beats,), where the file holds it. Either all chunks of a file have it, or none has."""

    def beats(self, index: slice | np.ndarray) -> "Chunk":
        """Those that a slice or an array of indices picks."""
        return Chunk(self.values[index], self.places[index], None if self.tuser is None else self.tuser[index])

    @staticmethod
    def joined(chunks: Sequence["Chunk"]) -> "Chunk":
        """Chunks of one file as one."""
        fields = (np.concatenate(parts) for parts in zip(*chunks, strict=True) if parts[0] is not None)
        return chunks[0] if len(chunks) == 1 else Chunk(*fields)


@dataclass(frozen=True)
class Source:
    """An input file that a reader has opened."""

    chunks: Iterator[Chunk]
    unit: str
    """What the places count: "line", "time" or "sample"."""
    beats: int | None = None
    """The file's length, where it is known ahead."""
    batch: tuple[int, ...] | None = None
    """The axes ahead of the frames, where the file has any."""
    files: tuple[Path, ...] = ()
    """Any other files that it reads."""
    notes: Sequence[str] = ()
    """Lines for the user on how the file was read. The reader may add to them until its last chunk."""


Write = Callable[[np.ndarray], object]
"""Takes the codes of whole frames, as (beats, columns)."""
