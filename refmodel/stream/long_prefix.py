"""A longer cyclic prefix for one OFDM symbol in so many, as 5G NR has every half millisecond.

The blocks work on frames of one length, prefix + N. A stream is those frames one after another, with the extra samples
ahead of each long one. See docs/blocks/nr_timing.md.
"""

from dataclasses import dataclass

import numpy as np

from refmodel.errors import require


@dataclass(frozen=True)
class LongPrefix:
    """Symbol 0 has the long prefix, and so has every `period`th after it. `first` is the number of a stream's first."""

    extra: int
    """The samples by which it is longer."""
    period: int
    """In OFDM symbols."""
    fft_size: int

    def extras(self, frames: int, first: int = 0) -> np.ndarray:
        """(frames,): the extra samples of each of so many symbols in a row."""
        require(isinstance(first, int | np.integer) and first >= 0, f"a symbol's number is 0 or more, not {first}")
        is_long = (first % self.period + np.arange(frames)) % self.period == 0
        return is_long * self.extra

    def added(self, frames: np.ndarray, first: int = 0) -> np.ndarray:
        """Frames (frames, prefix + N, 2) -> their stream (samples, 2)."""
        size = self.fft_size
        parts = [np.empty((0, *frames.shape[2:]), frames.dtype)]
        for frame, extra in zip(frames, self.extras(len(frames), first), strict=True):
            parts += [frame[size - extra : size], frame]  # the samples that lie N later are the same
        return np.concatenate(parts)

    def dropped(self, stream: np.ndarray, length: int, first: int = 0) -> np.ndarray:
        """The inverse of `added`, for frames of this length. A stream that ends within a frame is refused."""
        ends = np.cumsum(length + self.extras(len(stream) // length, first))
        ends = ends[ends <= len(stream)]
        left_over = len(stream) - ends.max(initial=0)
        require(left_over == 0, f"the stream has {len(ends)} whole OFDM symbols, and then {left_over} samples more")
        return stream[ends[:, None] + np.arange(-length, 0)]
