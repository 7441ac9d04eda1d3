"""One stage of the FFT: an exact butterfly, a twiddle, and one rounding."""

from dataclasses import dataclass

import numpy as np

from refmodel.fixed.complex_multiply import complex_multiply
from refmodel.fixed.format import Format
from refmodel.fixed.monitor import Monitor
from refmodel.fixed.narrow import narrow
from refmodel.fixed.rounding import round_half_even
from refmodel.fixed.table import Table
from refmodel.fixed.trace import Trace


@dataclass(frozen=True)
class Stage:
    """One pass over a frame. It turns each block of L values into `radix` blocks, which the next stage takes."""

    radix: int
    shift: int
    """Bits dropped, by rounding half to even."""
    width: int
    """The result saturates to this many bits."""
    twiddles: Table | None
    """exp(-2 pi j branch place / L) at address branch L / radix + place. The last stage has none."""
    roots: Table | None = None
    """For an odd radix: exp(-2 pi j branch / radix)."""

    @property
    def word(self) -> Format:
        """The result's I and Q, as whole numbers."""
        return Format(True, self.width, 0)

    @property
    def branches(self) -> list[int]:
        """The butterfly's outputs in the order in which they leave. Radix 4 is 2 x 2, which swaps the middle two."""
        return [0, 2, 1, 3] if self.radix == 4 else list(range(self.radix))

    @property
    def quarter_wave(self) -> Table | None:
        """The ROM from which a core makes all the twiddles of radix 4: those of branch 1, which span a quadrant."""
        if self.twiddles is None or self.radix != 4:
            return None
        branches = np.split(self.twiddles.codes, self.radix)
        return Table(self.twiddles.name.replace("twiddle", "quarter_wave"), self.twiddles.format, branches[1])

    def datapath(self, blocks: np.ndarray, monitor: Monitor | None, probe: str) -> Trace:
        """Blocks (count, L, 2) -> `result`. Every signal has that shape."""
        if self.roots:
            signals = {"butterfly": _odd_butterfly(blocks, self.roots)}  # rounded half to even
        elif self.radix == 4:
            half = _radix2_butterfly(blocks)  # exact, one bit wider
            signals = {"half": half, "butterfly": _inner_butterfly(half)}  # exact, two bits wider
        else:
            signals = {"butterfly": _radix2_butterfly(blocks)}  # exact, one bit wider
        butterfly = signals["butterfly"]

        if self.twiddles is None:
            result = narrow(butterfly, self.shift, self.word, monitor, probe)  # half to even
            return signals | {"result": result}

        places = self.twiddles.depth // self.radix
        address = np.concatenate([branch * places + np.arange(places) for branch in self.branches])
        twiddle = np.broadcast_to(self.twiddles.codes[address], butterfly.shape)
        product = complex_multiply(butterfly, twiddle)  # exact
        result = narrow(product, self.twiddles.format.frac + self.shift, self.word, monitor, probe)  # half to even
        return signals | {"twiddle": twiddle, "product": product, "result": result}


def _radix2_butterfly(blocks: np.ndarray) -> np.ndarray:
    """For each block: the sums of its two halves, and then their differences."""
    first, second = np.split(blocks, 2, axis=1)
    return np.concatenate([first + second, first - second], axis=1)


def _inner_butterfly(half: np.ndarray) -> np.ndarray:
    """Completes radix 4: the last quarter of each block turns by -j, and each half has a butterfly of its own."""
    first, second, third, fourth = np.split(half, 4, axis=1)
    turned = np.stack([fourth[..., 1], -fourth[..., 0]], axis=-1)
    return np.concatenate([first + second, first - second, third + turned, third - turned], axis=1)


def _odd_butterfly(blocks: np.ndarray, roots: Table) -> np.ndarray:
    """A small DFT across the parts of each block. Its sums are exact, and then rounded to the input's last bit."""
    radix = roots.depth
    parts = np.split(blocks, radix, axis=1)
    branches = []
    for branch in range(radix):
        terms = [complex_multiply(part, roots.codes[number * branch % radix]) for number, part in enumerate(parts)]
        branches.append(round_half_even(np.sum(terms, axis=0), roots.format.frac))
    return np.concatenate(branches, axis=1)
