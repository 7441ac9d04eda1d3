"""An FFT's stages: radices, schedule and twiddles."""

import numpy as np

from refmodel.errors import require
from refmodel.fixed.fft import Fft, Stage
from refmodel.fixed.format import Format
from refmodel.fixed.table import Table
from refmodel.spec import FFT_PRIMES, FftSpec


def radices(size: int) -> list[int]:
    """Fours first, then a two, then the odd primes."""
    found = []
    for radix in (4, *FFT_PRIMES):
        while size % radix == 0:
            found.append(radix)
            size //= radix
    require(size == 1, f"an FFT's size cannot have the factor {size}")
    return found


def make_fft(name: str, size: int, input_format: Format, spec: FftSpec) -> Fft:
    """The magnitude grows by at most the radix in each stage, and starts at up to sqrt(2) times full scale.

    So one guard bit, and the bits of the radices so far, hold any input, with room left for the rounding errors.
    """
    steps = radices(size)
    require(
        spec.shifts is None or len(spec.shifts) == len(steps),
        f"fft.shifts needs one entry for each of the {len(steps)} stages, of radix {', '.join(map(str, steps))}",
    )
    fmt = Format(True, spec.twiddle_bits, spec.twiddle_bits - 2)

    def turns(table: str, fraction: np.ndarray) -> Table:
        return Table(f"fft_{table}", fmt, fmt.quantize(np.exp(-2j * np.pi * fraction.ravel())))

    stages: list[Stage] = []
    block, dropped = size, 0
    for s, radix in enumerate(steps):
        product = np.outer(np.arange(radix), np.arange(block // radix))
        twiddles = turns(f"twiddle{s}", product / block) if block > radix else None
        roots = turns(f"roots{radix}", np.arange(radix) / radix) if radix % 2 else None
        block //= radix
        needed = input_format.width + 1 + (size // block - 1).bit_length() - dropped
        shift = max(needed - spec.width, 0) if spec.shifts is None else spec.shifts[s]
        require(needed - shift >= 4, f"fft.shifts leaves fewer than 4 bits after stage {s}")
        stages.append(Stage(radix, shift, min(needed - shift, spec.width), twiddles, roots))
        dropped += shift
    return Fft(name, input_format, fmt, tuple(stages))
