"""The node's code, its scrambler, and the table of its idle symbols."""

import numpy as np

from refmodel.blocks.link.matcher.profile import Profile
from refmodel.constellation import gray
from refmodel.cores.node.stored import DRAW_BITS, Node, what_a_block_lacks
from refmodel.cores.node.trailer import CHECK_WORDS
from refmodel.design import Design
from refmodel.errors import InputError, require
from refmodel.fec import pas_frame
from refmodel.fixed.format import Format
from refmodel.fixed.table import Table
from refmodel.mcs.code_rate import own_code_information

_MOST_MATCHER_BLOCKS = 32
"""The framing counts off each by a length of its own."""


def make_node(design: Design) -> Node | None:
    """For a design that has all its other blocks. None unless the spec asks for it."""
    spec = design.spec
    if not spec.node.enabled:
        return None
    require(
        all(profile.shaped_bits < profile.trained.bits for profile in design.profiles),
        "node.enabled needs uniform bits to carry the parity, and this constellation is shaped over all its points: "
        "use gpas, pas, qam or psk",
    )
    blocks = design.matcher_blocks
    require(
        blocks <= _MOST_MATCHER_BLOCKS,
        f"the node takes up to {_MOST_MATCHER_BLOCKS} blocks of a matcher in a code word, not {blocks}: "
        "shorten ccdm.length, or lengthen matcher.length",
    )
    sizes = [_code_sizes(design, profile) for profile in range(len(design.profiles))]
    for its_spec, profile, (information_bits, punctured_bits) in zip(
        spec.of_each_profile, design.profiles, sizes, strict=True
    ):
        if lack := what_a_block_lacks(profile, spec.ccdm.length, information_bits, punctured_bits):
            keys = "ccdm.length" if its_spec.link.code_rate is None else "link.code_rate or ccdm.length"
            raise InputError(f"the node's code word {lack}: raise {keys}")
    return Node(
        information_bits=tuple(information_bits for information_bits, _ in sizes),
        punctured_bits=tuple(punctured_bits for _, punctured_bits in sizes),
        sequences=1,
        seed_words=1,
        check_words=CHECK_WORDS,
        idle=_idle_table(design.profiles),
    )


def _code_sizes(design: Design, profile: int) -> tuple[int, int]:
    """The information bits of a code word, and the punctured ones among them."""
    punctured_bits = design.spec.node.punctured_bits
    if punctured_bits is not None:
        of_the_profile = (design.spec.of_profile(profile), design.profiles[profile], design.constellations[profile])
        return own_code_information(*of_the_profile, punctured_bits), punctured_bits
    code = pas_frame(design, profile).code
    return code.k, code.punctured


def _idle_table(profiles: tuple[Profile, ...]) -> Table | None:
    shaped_bits = max(profile.shaped_bits for profile in profiles)
    if not shaped_bits:
        return None
    codes = np.concatenate([_draws(profile) for profile in profiles])
    return Table("node_idle", Format(signed=False, width=shaped_bits, frac=0), codes)


def _draws(profile: Profile) -> np.ndarray:
    """2^DRAW_BITS values of the label's shaped bits, each about as often as the matchers send it."""
    fields = np.zeros(1, np.int64)
    counts = np.ones(1)
    for matcher in profile.matchers:
        fields = np.add.outer(fields << matcher.output_format.width, gray(np.arange(matcher.letters))).ravel()
        counts = np.outer(counts, matcher.mean_composition).ravel()

    middles = (np.arange(1 << DRAW_BITS) + 0.5) * counts.sum() / (1 << DRAW_BITS)  # of equal shares of all counts
    return fields[np.searchsorted(np.cumsum(counts), middles, side="right")]
