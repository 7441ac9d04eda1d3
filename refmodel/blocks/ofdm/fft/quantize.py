"""An FFT's stages: radices, schedule and twiddles."""

import numpy as np

from refmodel.blocks.ofdm.fft.model import Fft
from refmodel.blocks.ofdm.fft.schedule import derived_shifts, worst_case_bits
from refmodel.blocks.ofdm.fft.stage import Stage
from refmodel.blocks.ofdm.levels import FftLevels
from refmodel.errors import require
from refmodel.fixed.format import Format
from refmodel.fixed.table import Table
from refmodel.spec.fft import FftSpec
from refmodel.spec.ofdm import FFT_PRIMES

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


def make_fft(
    name: str, size: int, input_format: Format, spec: FftSpec, levels: FftLevels | None = None, rom_prefix: str = ""
) -> Fft:
    """An FFT whose words grow up to `spec.width`. Its shifts follow from the levels, unless the spec sets them.

    FFTs of the carrier's size share their ROMs, so one of another size needs a `rom_prefix` for their names.
    """
    stage_radices = radices(size)
    require(
        spec.shifts is None or len(spec.shifts) == len(stage_radices),
        f"fft.shifts needs one entry for each of the {len(stage_radices)} stages, "
        f"of radix {', '.join(map(str, stage_radices))}",
    )
    twiddle_format = Format(True, spec.twiddle_bits, spec.twiddle_bits - _TWIDDLE_WHOLE_BITS)
    shifts = spec.shifts or derived_shifts(stage_radices, input_format, spec.width, levels)
    worst_case = worst_case_bits(stage_radices, input_format).tolist()

    stages = []
    block_length = size
    for number, (radix, shift) in enumerate(zip(stage_radices, shifts, strict=True)):
        twiddles = _twiddles(f"{rom_prefix}fft_twiddle{number}", radix, block_length, twiddle_format)
        needed_bits = worst_case[number] - sum(shifts[: number + 1])
        require(
            needed_bits >= _LEAST_STAGE_BITS,
            f"fft.shifts leaves fewer than {_LEAST_STAGE_BITS} bits after stage {number}",
        )
        width = min(needed_bits, spec.width)
        roots = _roots(f"{rom_prefix}fft_roots{radix}", radix, twiddle_format)
        stages.append(Stage(radix, shift, width, twiddles, roots))
        block_length //= radix
    return Fft(name, input_format, twiddle_format, tuple(stages))


def shift_behind(wanted: int, spec: FftSpec) -> int:
    """The bits to drop behind an FFT. A negative number scales a narrow word up.

    Given shifts serve all three FFTs, and suit the level that each passes to the next. So with them nothing grows.
    """
    return wanted if spec.shifts is None else max(wanted, 0)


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
