"""An FFT's stages: radices, schedule and twiddles."""

import numpy as np

from refmodel.errors import require
from refmodel.fixed.fft import Fft, Stage
from refmodel.fixed.format import Format
from refmodel.fixed.table import Table
from refmodel.spec import FFT_PRIMES, FftSpec

_GUARD_BITS = 1
"""An input's magnitude is up to sqrt(2) times full scale. What is left of this bit holds the rounding errors."""
_TWIDDLE_WHOLE_BITS = 2
"""The sign and one more, so that 1 is exact."""
_LEAST_STAGE_BITS = 4


def radices(size: int) -> list[int]:
    """The radix of each stage of an FFT of this size: fours first, then a two, then the odd primes."""
    found = []
    for radix in (4, *FFT_PRIMES):
        while size % radix == 0:
            found.append(radix)
            size //= radix
    require(size == 1, f"an FFT's size cannot have the factor {size}")
    return found


def make_fft(name: str, size: int, input_format: Format, spec: FftSpec, rom_prefix: str = "") -> Fft:
    """An FFT whose words grow up to `spec.width`, and which then drops just the bits that would pass it.

    The magnitude grows by at most the radix in each stage, so nothing can overflow, unless the spec sets the shifts.
    FFTs of the carrier's size share their ROMs, so one of another size needs a `rom_prefix` for their names.
    """
    stage_radices = radices(size)
    require(
        spec.shifts is None or len(spec.shifts) == len(stage_radices),
        f"fft.shifts needs one entry for each of the {len(stage_radices)} stages, "
        f"of radix {', '.join(map(str, stage_radices))}",
    )
    twiddle_format = Format(True, spec.twiddle_bits, spec.twiddle_bits - _TWIDDLE_WHOLE_BITS)

    stages = []
    growth = 1  # the product of the radices so far
    dropped_bits = 0
    for number, radix in enumerate(stage_radices):
        twiddles = _twiddles(f"{rom_prefix}fft_twiddle{number}", radix, size // growth, twiddle_format)
        growth *= radix
        growth_bits = (growth - 1).bit_length()
        needed_bits = input_format.width + _GUARD_BITS + growth_bits - dropped_bits
        shift = max(needed_bits - spec.width, 0) if spec.shifts is None else spec.shifts[number]
        require(
            needed_bits - shift >= _LEAST_STAGE_BITS,
            f"fft.shifts leaves fewer than {_LEAST_STAGE_BITS} bits after stage {number}",
        )
        width = min(needed_bits - shift, spec.width)
        roots = _roots(f"{rom_prefix}fft_roots{radix}", radix, twiddle_format)
        stages.append(Stage(radix, shift, width, twiddles, roots))
        dropped_bits += shift
    return Fft(name, input_format, twiddle_format, tuple(stages))


def _twiddles(name: str, radix: int, block_length: int, fmt: Format) -> Table | None:
    """None for the last stage, where all would be 1."""
    if block_length == radix:
        return None
    branch = np.arange(radix)
    place = np.arange(block_length // radix)
    return _phasors(name, np.outer(branch, place).ravel() / block_length, fmt)


def _roots(name: str, radix: int, fmt: Format) -> Table | None:
    """None for radix 2 and 4, whose roots need no multiplier."""
    if radix % 2 == 0:
        return None
    return _phasors(name, np.arange(radix) / radix, fmt)


def _phasors(name: str, turns: np.ndarray, fmt: Format) -> Table:
    return Table(name, fmt, fmt.quantize(np.exp(-2j * np.pi * turns)))
