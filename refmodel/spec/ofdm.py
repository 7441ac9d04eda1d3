"""The section `ofdm`."""

from typing import Self

from pydantic import model_validator

from refmodel.errors import require
from refmodel.fixed.format import Format
from refmodel.spec.resource_grid import ResourceGrid
from refmodel.spec.section import Float, Int, Section, key

SPEED_OF_LIGHT = 299_792_458.0
"""In m/s."""
MAX_FFT_SIZE = 16384
MAX_PREFIX_PERIOD = 448
"""NR's at its widest spacing of 960 kHz."""
FFT_PRIMES = (2, 3, 5, 7, 11)
"""The prime factors that the FFT's size may have."""
USED_SHARE = 792 / 1024
"""Of the FFT's bins, on the default carrier."""
_NR_SPACINGS_KHZ = (15, 30, 60, 120, 240, 480, 960)


class OfdmSpec(Section):
    """The OFDM carrier, which the link and the radar share."""

    subcarriers: Int = key(792, "used subcarriers, centred on DC", ge=12, le=MAX_FFT_SIZE)
    fft_size: Int = key(1024, "64 to 16384, with no prime factor above 11; cores need a power of two", ge=64)
    prefix: Int = key(256, "samples of cyclic prefix; a quarter of the FFT unless given", ge=0)
    long_prefix: Int | None = key(None, "a longer prefix for one symbol in so many, as in NR; null for none", ge=1)
    long_prefix_period: Int | None = key(
        None, f"in how many, 2 to {MAX_PREFIX_PERIOD}; null: NR's half millisecond", ge=2, le=MAX_PREFIX_PERIOD
    )
    spacing_khz: Float = key(120.0, "subcarrier spacing", ge=0.1, le=10000)
    sample_bits: Int = key(16, "width of DAC and ADC samples, 6 to 24", ge=6, le=24)

    @property
    def grid(self) -> ResourceGrid:
        """Which subcarrier carries what."""
        return ResourceGrid(self.fft_size, self.subcarriers)

    @property
    def sample_format(self) -> Format:
        """Of the converters' samples, whose full scale is 1."""
        return Format(True, self.sample_bits, self.sample_bits - 1)

    @property
    def sample_rate_hz(self) -> float:
        """The rate of the DAC and the ADC."""
        return self.fft_size * self.spacing_khz * 1e3

    @property
    def symbols_a_period(self) -> int:
        """From one long prefix to the next. NR has 7 symbols in half a millisecond at 15 kHz."""
        return self.long_prefix_period or round(7 * self.spacing_khz / 15)

    def longer_prefix(self, samples: int) -> str:
        """A clause that recommends it, with its price."""
        lost = (samples - self.prefix) / (samples + self.fft_size)
        return f"set ofdm.prefix to {samples} or more (it costs {lost:.1%} of the data rate)"

    @property
    def symbol_s(self) -> float:
        """From the start of one OFDM symbol to that of the next. With a long prefix, it is the mean."""
        extra_samples = (self.long_prefix - self.prefix) / self.symbols_a_period if self.long_prefix else 0
        return (self.prefix + self.fft_size + extra_samples) / self.sample_rate_hz

    @property
    def bin_m(self) -> float:
        """The range that one sample of delay stands for."""
        return SPEED_OF_LIGHT / (2 * self.sample_rate_hz)

    @model_validator(mode="after")
    def _check(self) -> Self:
        require(self.fft_size <= MAX_FFT_SIZE, f"fft_size is {self.fft_size}: the limit is {MAX_FFT_SIZE}")
        self._default("prefix", self.fft_size // 4)
        self._default("subcarriers", int(USED_SHARE * self.fft_size))
        factor = without_fft_primes(self.fft_size)
        require(factor == 1, f"fft_size {self.fft_size} has the factor {factor}: only 2, 3, 5, 7 and 11 are allowed")
        require(self.subcarriers <= self.fft_size, f"{self.subcarriers} subcarriers exceed fft_size {self.fft_size}")
        require(self.prefix <= self.fft_size, f"a prefix of {self.prefix} exceeds fft_size {self.fft_size}")
        self._check_long_prefix()
        return self

    def _check_long_prefix(self) -> None:
        if self.long_prefix is None:
            require(self.long_prefix_period is None, "long_prefix_period needs a long_prefix")
            return
        require(
            self.prefix < self.long_prefix <= self.fft_size,
            f"long_prefix is {self.long_prefix}: give the whole length, which is more than the prefix of {self.prefix} "
            f"and at most fft_size {self.fft_size}",
        )
        require(
            self.long_prefix_period or self.spacing_khz in _NR_SPACINGS_KHZ,
            f"long_prefix needs a long_prefix_period, since NR has no spacing of {self.spacing_khz:g} kHz",
        )


def without_fft_primes(size: int) -> int:
    """What is left of a size once all FFT_PRIMES are divided out."""
    for prime in FFT_PRIMES:
        while size % prime == 0:
            size //= prime
    return size
