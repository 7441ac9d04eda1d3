"""Whether the cores keep up with converters that have a sample in every clock."""

import math

from refmodel.blocks.link.matcher.matching import axis_suffixes, matcher_hardware
from refmodel.blocks.link.matcher.table.model import TableMatcher
from refmodel.cores.block_set import BlockSet

_FRAMING_CLOCKS = 12
"""What the node's framing takes for each code word, beyond a clock for each symbol."""


def clocks_a_block(design: BlockSet) -> int | None:
    """The most that a code word of `ccdm.length` symbols takes, in the mean. None if no core works in code words."""
    return max(_framing_clocks(design), _matcher_clocks(design)) or None


def _framing_clocks(design: BlockSet) -> int:
    return design.spec.ccdm.length + _FRAMING_CLOCKS if design.node else 0


def _matcher_clocks(design: BlockSet) -> int:
    blocks = design.profiles[0].blocks(design.spec.ccdm.length)
    axes = range(len(axis_suffixes(design.spec, design.profiles)))
    return blocks * max(
        (matcher_hardware(design.spec, design.profiles, axis).clocks_a_block for axis in axes), default=0
    )


def samples_a_block(design: BlockSet) -> float:
    """The samples that the converters move in the time of a code word."""
    ofdm = design.spec.ofdm
    return design.spec.ccdm.length * ofdm.symbol_s * ofdm.sample_rate_hz / ofdm.grid.data


def throughput_warnings(design: BlockSet) -> list[str]:
    """A sentence if code words take longer than they last."""
    clocks = clocks_a_block(design)
    samples = samples_a_block(design)
    if clocks is None or clocks <= samples:
        return []
    rate_mhz = design.spec.ofdm.sample_rate_hz / 1e6
    is_the_matcher = _matcher_clocks(design) > _framing_clocks(design)
    slowest = "the matcher" if is_the_matcher else "the node's framing"
    has_tables = is_the_matcher and design.spec.matcher.kind == TableMatcher.kind
    longer_blocks = "take ccdm.length 792 with matcher.length 132, or raise" if has_tables else "raise ccdm.length or"
    return [
        f"{slowest} cannot keep up at one sample a clock: a code word takes up to {clocks} clocks, and lasts "
        f"{math.floor(samples)} samples. Use a clock of {math.ceil(100 * rate_mhz * clocks / samples) / 100:g} MHz or "
        f"more for the {rate_mhz:g} MS/s, or {longer_blocks} ofdm.prefix, or use fewer subcarriers"
    ]


def patience(design: BlockSet) -> int:
    """Clocks within which any of our cores moves a beat, if it can. A CCDM block alone takes 12 for each letter."""
    map_cells = design.doppler.columns * design.doppler.rows if design.doppler else 0
    return 2_000 + 16 * max(design.fft.size, design.spec.ccdm.length) + 4 * map_cells
