"""Whether the cores keep up with converters that have a sample in every clock."""

import math

from refmodel.blocks.link.ldpc_decoder.model import MOST_ENGINES
from refmodel.blocks.link.matcher.matching import axis_suffixes, matcher_hardware
from refmodel.blocks.link.matcher.table.model import TableMatcher
from refmodel.cores.block_set import BlockSet
from refmodel.cores.node.sizes import NodeSizes
from refmodel.spec import Spec


def clocks_a_block(design: BlockSet) -> int | None:
    """The most that a code word of `ccdm.length` symbols takes, in the mean. None if no core works in code words."""
    in_the_node = _ldpc_clocks(design) if design.spec.node.fec == "ldpc" else 0
    return max(_framing_clocks(design), _matcher_clocks(design), in_the_node) or None


def _ldpc_clocks(design: BlockSet) -> int:
    """Of the slower core, where the decoder's frames take their working iterations."""
    encoder, decoder = design.ldpc_encoder, design.ldpc_decoder
    assert encoder and decoder
    return math.ceil(max(encoder.clocks_a_frame, decoder.clocks_a_frame()))


def _framing_clocks(design: BlockSet) -> int:
    return NodeSizes(design).framing_clocks if design.node else 0


def _matcher_clocks(design: BlockSet) -> int:
    axes = range(len(axis_suffixes(design.spec, design.profiles)))
    return design.matcher_blocks * max(
        (matcher_hardware(design.spec, design.profiles, axis).clocks_a_block for axis in axes), default=0
    )


def throughput_warnings(design: BlockSet) -> list[str]:
    """A sentence for each part for which code words take longer than they last."""
    spec = design.spec
    of_the_matcher, of_the_framing = _matcher_clocks(design), _framing_clocks(design)
    has_tables = of_the_matcher > of_the_framing and spec.matcher.kind == TableMatcher.kind
    longer_blocks = "take ccdm.length 792 with matcher.length 132, or raise" if has_tables else "raise ccdm.length or"
    warnings = _too_slow(
        spec,
        "the matcher" if of_the_matcher > of_the_framing else "the node's framing",
        max(of_the_matcher, of_the_framing),
        f"{longer_blocks} ofdm.prefix, or use fewer subcarriers (it costs latency or data rate)",
    )
    if spec.node.fec == "ldpc":
        assert design.ldpc_decoder
        can_grow = design.ldpc_decoder.engines < MOST_ENGINES
        longer_code = "raise ccdm.length, since short codes use lanes poorly (it costs latency)"
        more_lanes = "raise ldpc.lanes (it costs area in proportion)" if can_grow else longer_code
        warnings += _too_slow(spec, "the LDPC decoder", _ldpc_clocks(design), more_lanes)
    return warnings


def _too_slow(spec: Spec, part: str, clocks: int, recommendation: str) -> list[str]:
    samples = spec.code_word_samples
    if clocks <= samples:
        return []
    rate_mhz = spec.ofdm.sample_rate_hz / 1e6
    return [
        f"{part} cannot keep up at one sample a clock: a code word takes up to {clocks} clocks, and lasts "
        f"{math.floor(samples)} samples. Use a clock of {math.ceil(100 * rate_mhz * clocks / samples) / 100:g} MHz or "
        f"more for the {rate_mhz:g} MS/s, or {recommendation}"
    ]


def patience(design: BlockSet) -> int:
    """Clocks within which any of our cores moves a beat, if it can. A CCDM block alone takes 12 for each letter."""
    map_cells = design.doppler.columns * design.doppler.rows if design.doppler else 0
    decoding = design.ldpc_decoder.longest_latency if design.ldpc_decoder else 0
    return 2_000 + 16 * max(design.fft.size, design.spec.ccdm.length) + 4 * map_cells + decoding
