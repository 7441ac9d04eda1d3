"""What the blocks share whose frame is a whole range-Doppler map."""

import numpy as np

from refmodel.stream.block import Model
from refmodel.stream.framed import FramedBlock

NO_MAP = "this design makes no range-Doppler map: set doppler.symbols"
_MOST_CELLS_IN_VECTORS = 1 << 15


class MapBlock(FramedBlock[Model]):
    """A block of the radar that needs a power of two of symbols."""

    @property
    def why_no_rtl(self) -> str | None:
        symbols = self.spec.doppler.symbols
        if symbols.bit_count() != 1:
            return f"doppler.symbols {symbols} is not a power of two, so it runs in the model only"
        return super().why_no_rtl

    @property
    def has_vectors(self) -> bool:
        """Those of a larger map would take hundreds of megabytes."""
        return self.by_default and self.ports["s_axis"].beats <= _MOST_CELLS_IN_VECTORS

    @property
    def quiet_clocks(self) -> int:
        """It may fill a map with zeros."""
        return self.ports["s_axis"].beats


def of_every_size(highest: int, shape: tuple[int, ...], rng: np.random.Generator) -> np.ndarray:
    """Powers up to `highest` whose lengths in bits are spread evenly, as those of a scene seldom are."""
    return rng.integers(0, highest + 1, shape) >> rng.integers(0, highest.bit_length() + 1, shape)
