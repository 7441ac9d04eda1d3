"""The order in which a label's bits take the columns of the LDPC code, and the SNR that this is predicted to need.

The bits of a label differ much in reliability, and the code's columns differ much in how many checks protect them.
One bit of all the symbols of a code word is a level. The levels follow each other, and their order is chosen here.
"""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from refmodel.blocks.link.matcher.profile import Profile
from refmodel.codes.nr_code import NrCode
from refmodel.constellation import Constellation
from refmodel.golden.link.bit_channels import BitChannels
from refmodel.golden.link.exit_chart import ExitChart
from refmodel.mcs.code_rate import nr_code
from refmodel.spec import Spec

_SNR_RANGE_DB = (-15, 45)
_RESOLUTION_DB = 0.005
_LEAST_GAIN_DB = 0.01
"""Two levels change places only for so much. It keeps the last digits of a float from deciding between equal levels."""
_ITERATIONS = 20
"""Whatever the spec's decoder runs, so that its settings never change what is sent."""
_GAP_DB_TIMES_ROOT_SYMBOLS = 10
_WIDEST_GAP_DB = 1.5
"""From the prediction, which is for an endless code word, to a frame error rate of 0.1: 0.35 dB with 792 symbols."""


class Share(NamedTuple):
    """The symbols of a code word that have one constellation. A design has one share, and a mix has two."""

    channels: BitChannels
    symbols: int
    shaped_bits: int = 0
    """Of the label. They must be systematic, so their levels come first."""


@dataclass(frozen=True)
class Scheme:
    """Some shares under one code."""

    shares: tuple[Share, ...]
    code: NrCode
    order: tuple[int, ...]
    """The levels as they follow each other in the code word. They are numbered share by share, bit 1 first."""
    ideal_db: float
    """The SNR from which an ideal code of this rate would work."""
    converges_db: float
    """That from which the decoder is predicted to converge."""

    @property
    def symbols(self) -> int:
        """In a code word."""
        return sum(share.symbols for share in self.shares)

    @property
    def predicted_db(self) -> float:
        """For a frame error rate of 0.1. With 792 symbols and independent fades or none, it is right to 0.15 dB."""
        return self.converges_db + min(_GAP_DB_TIMES_ROOT_SYMBOLS / math.sqrt(self.symbols), _WIDEST_GAP_DB)


def ideal_snr_db(shares: Sequence[Share], parity_bits: int) -> float | None:
    """The SNR at which the receiver lacks as many bits of a code word as it has parity. None if there is none."""
    symbols = sum(share.symbols for share in shares)
    carried = (sum(share.symbols * share.channels.constellation.entropy for share in shares) - parity_bits) / symbols
    shannon_db = 10 * math.log10(max(2**carried - 1, 1e-9))
    lengths = _lengths(shares)
    return _least_snr_db(lambda snr_db: lengths @ _equivocations(shares, snr_db) <= parity_bits, shannon_db)


def best_scheme(shares: Sequence[Share], code: NrCode) -> Scheme | None:
    """With the best order that is found. None if the decoder converges at no SNR.

    It starts with the most reliable level first, and moves levels for as long as that lowers the prediction.
    """
    ideal_db = ideal_snr_db(shares, code.n - code.k)
    if ideal_db is None:
        return None
    chart = ExitChart(code, _ITERATIONS)
    lengths = _lengths(shares)

    def converges(order: list[int], snr_db: float) -> bool:
        return chart.converges(lengths[order], _equivocations(shares, snr_db)[order])

    def converges_from_db(order: list[int]) -> float | None:
        return _least_snr_db(lambda snr_db: converges(order, snr_db), ideal_db)

    is_uniform = [bit >= share.shaped_bits for share in shares for bit in range(share.channels.constellation.bits)]
    reliabilities = _equivocations(shares, ideal_db).round(3).tolist()
    order = sorted(range(len(lengths)), key=lambda level: (is_uniform[level], reliabilities[level]))
    needed_db = converges_from_db(order)
    while needed_db is not None:
        neighbours = _moves(order, shaped_levels=is_uniform.count(False))
        better = next((each for each in neighbours if converges(each, needed_db - _LEAST_GAIN_DB)), None)
        better_db = converges_from_db(better) if better else None
        if better is None or better_db is None or better_db >= needed_db:
            return Scheme(tuple(shares), code, tuple(order), ideal_db, needed_db)
        order, needed_db = better, better_db
    return None


def scheme_of(spec: Spec, profile: Profile, sent: Constellation) -> Scheme | None:
    """`best_scheme` for one profile, with its own spec and as it is transmitted. It raises what `nr_code` does."""
    share = Share(BitChannels(sent, spec.channel), spec.ccdm.length, profile.shaped_bits)
    return best_scheme([share], nr_code(spec, profile, sent))


def _moves(order: list[int], shaped_levels: int) -> Iterator[list[int]]:
    """Each order in which two levels have changed places, or one has moved. Shaped and uniform levels stay apart."""
    for places in (range(shaped_levels), range(shaped_levels, len(order))):
        for first, second in itertools.combinations(places, 2):
            ahead, (one, *between, other), behind = order[:first], order[first : second + 1], order[second + 1 :]
            yield [*ahead, other, *between, one, *behind]
            if between:
                yield [*ahead, *between, other, one, *behind]
                yield [*ahead, other, one, *between, *behind]


def _lengths(shares: Sequence[Share]) -> np.ndarray:
    """Of each level."""
    return np.array([share.symbols for share in shares for _ in range(share.channels.constellation.bits)])


def _equivocations(shares: Sequence[Share], snr_db: float) -> np.ndarray:
    """Of a bit of each level."""
    return np.concatenate([share.channels.equivocations(snr_db) for share in shares])


def _least_snr_db(is_enough: Callable[[float], bool], too_low_db: float) -> float | None:
    """In steps of 1 dB from below, and then by halving."""
    lowest_db, highest_db = _SNR_RANGE_DB
    low_db: float = math.floor(max(too_low_db, lowest_db))
    while not is_enough(low_db + 1):
        low_db += 1
        if low_db >= highest_db:
            return None
    high_db = low_db + 1
    while high_db - low_db > _RESOLUTION_DB:
        middle_db = (low_db + high_db) / 2
        low_db, high_db = (low_db, middle_db) if is_enough(middle_db) else (middle_db, high_db)
    return high_db
