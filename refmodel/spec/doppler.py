"""The section `doppler`."""

from typing import Self

from pydantic import model_validator

from refmodel.errors import require
from refmodel.spec.ofdm import MAX_FFT_SIZE, without_fft_primes
from refmodel.spec.section import Float, Int, Section, Window, key

_FEWEST_MAP_SYMBOLS = 4


class DopplerSpec(Section):
    """The range-Doppler map, which tells velocities apart by the turn of each echo from symbol to symbol."""

    symbols: Int = key(1, "OFDM symbols in a map: 1 for none, or 4 to 256; cores need a power of two", ge=1, le=256)
    stride: Int = key(1, "a map uses one symbol in so many, 1 to 1024", ge=1, le=1024)
    first_bin: Int = key(0, "the nearest range bin that is searched", ge=0, lt=MAX_FFT_SIZE)
    range_bins: Int | None = key(
        None, "how many; null: all, or in a map the prefix or a quarter of the FFT", ge=1, le=MAX_FFT_SIZE
    )
    window: Window = key("hann", "over the symbols: none, hann or chebyshev")
    sidelobe_db: Float = key(60.0, "chebyshev: sidelobes lie this far down", ge=45, le=120)
    remove_static: bool = key(True, "take out the echoes that do not move")
    width: Int = key(28, "the widest word in its FFT, 8 to 28", ge=8, le=28)

    @property
    def has_map(self) -> bool:
        """False for the radar that works on one OFDM symbol."""
        return self.symbols > 1

    @property
    def symbols_apart(self) -> int:
        """From one symbol that the radar uses to the next. Without a map it uses every one."""
        return self.stride if self.has_map else 1

    @property
    def most_reach(self) -> int:
        """The most cells that the detector may span on each side along the velocities."""
        return self.symbols // 2 - 1

    @model_validator(mode="after")
    def _check(self) -> Self:
        require(
            not 1 < self.symbols < _FEWEST_MAP_SYMBOLS,
            f"symbols is {self.symbols}: give 1 for no map, or {_FEWEST_MAP_SYMBOLS} or more",
        )
        factor = without_fft_primes(self.symbols)
        require(factor == 1, f"symbols {self.symbols} has the factor {factor}: only 2, 3, 5, 7 and 11 are allowed")
        return self
