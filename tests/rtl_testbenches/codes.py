"""Integers to try, and the arithmetic that more than one testbench expects."""

import itertools
import math
import random
from fractions import Fraction

MOST_EXHAUSTIVE_BITS = 10
RANDOM_COUNT = 200
ENTRY_W = 32


def signed(width):
    """Every two's-complement code of this width."""
    return range(-(1 << (width - 1)), 1 << (width - 1))


def unsigned(width):
    """Every unsigned code of this width."""
    return range(1 << width)


def corners(codes):
    """The codes at both ends of a range, and around zero."""
    candidates = (codes.start, codes.start + 1, -1, 0, 1, codes.stop - 2, codes.stop - 1)
    return sorted({code for code in candidates if code in codes})


def operands(*ranges):
    """Tuples with one code of each range: all of them if they are few, or else the corners and a random draw."""
    if math.prod(codes.stop - codes.start for codes in ranges) <= 1 << MOST_EXHAUSTIVE_BITS:
        return list(itertools.product(*ranges))
    rng = random.Random(0)
    drawn = [tuple(rng.randrange(codes.start, codes.stop) for codes in ranges) for _ in range(RANDOM_COUNT)]
    return list(itertools.product(*map(corners, ranges))) + drawn


def pair(i, q, width):
    """{Q, I} as one word."""
    return (q % (1 << width)) << width | (i % (1 << width))


def list_parameter(entries):
    """The literal for a parameter that is a list, with the first entry lowest."""
    packed = sum(entry << (ENTRY_W * place) for place, entry in enumerate(entries))
    return f"{ENTRY_W * len(entries)}'h{packed:x}"


def round_half_up(value):
    """The nearest integer to a Fraction, or the greater of two."""
    return math.floor(value + Fraction(1, 2))


def narrowed(value, shift, width, is_symmetric=False):
    """value / 2^shift, rounded half to even and saturated; and whether it was saturated."""
    rounded = round(Fraction(value, 1 << shift))
    highest = (1 << (width - 1)) - 1
    lowest = -highest if is_symmetric else -highest - 1
    limited = min(max(rounded, lowest), highest)
    return limited, limited != rounded


def in_beats(items, count, item_w=1):
    """So many items in each word, the first lowest, with zeros after the last. No items make one word."""
    starts = range(0, max(len(items), 1), count)
    return [sum(item << (item_w * place) for place, item in enumerate(items[at : at + count])) for at in starts]
