"""Which code a profile gets. In this file a spec is that of one profile, and k and n are the code's sizes."""

import math
from collections.abc import Sequence
from functools import cache

import numpy as np

from refmodel.blocks.link.matcher.profile import Profile
from refmodel.codes.nr_code import GRAPH_2_USUAL_MAX_K, MAX_K, MIN_K, NrCode
from refmodel.constellation import Constellation
from refmodel.cores.node.stored import what_a_block_lacks
from refmodel.errors import require
from refmodel.golden.rates import mean_gmi
from refmodel.spec import Spec

MARGIN_DB = 1.7
"""How far from the GMI a code of this length works. It places the default rate."""

# The rates that a frame is given. Within them no bit is sent twice.
MAX_RATE = 948 / 1024
MOST_EXPANSION = 5  # n / k at the lowest rate
_GRAPH_1_MOST_EXPANSION = 3

_SPARE_DATA_RATE = 0.02
"""In bit/symbol: how far above `link.data_rate` a frame may lie, where no code meets it exactly."""


def nr_code(spec: Spec, profile: Profile, sent: Constellation, code_rate: float | None = None) -> NrCode:
    """For a code word of `ccdm.length` symbols. `sent` is the profile's constellation as it is transmitted.

    `code_rate` is met or refused. Without it the spec's rates hold, and without those the feasible rate nearest to
    `suitable_rate`.
    """
    require(
        profile.shaped_bits < sent.bits,
        "this constellation is shaped over all its points, so parity bits have no place: use gpas or pas for a link",
    )
    symbols = spec.ccdm.length
    n = symbols * sent.bits
    feasible = _feasible(n, symbols * profile.shaped_bits)
    require(bool(feasible), f"no 5G LDPC code carries ccdm.length {symbols} with these amplitudes")
    return NrCode(_choose_k(spec, profile, sent, feasible, code_rate), n)


def own_code_information(spec: Spec, profile: Profile, sent: Constellation, punctured: int) -> int:
    """k for a systematic code of the user's own. Its rate is chosen as in `nr_code`."""
    symbols = spec.ccdm.length
    n = symbols * sent.bits
    least_k = max(symbols * profile.shaped_bits + punctured, 1)
    require(
        least_k < n,
        f"node.punctured_bits is {punctured}, which leaves no parity among the {n} bits of a code word",
    )
    return _choose_k(spec, profile, sent, range(least_k, n))


def suitable_rate(spec: Spec, profile: Profile, sent: Constellation) -> float:
    """The code rate at which a symbol carries as much data as the GMI at MARGIN_DB below the profile's SNR."""
    data_per_symbol = mean_gmi(sent, spec.channel, spec.constellation.snr_db - MARGIN_DB)
    parity_per_symbol = profile.rate - data_per_symbol
    return 1 - parity_per_symbol / sent.bits


def exists(k: int, n: int) -> bool:
    """Whether there is a code of these sizes whose base graph reaches the rate k / n."""
    most_expansion = MOST_EXPANSION if k <= GRAPH_2_USUAL_MAX_K else _GRAPH_1_MOST_EXPANSION
    return MIN_K <= k <= MAX_K and n / most_expansion <= k <= MAX_RATE * n


@cache
def _feasible(n: int, amplitude_bits: int) -> tuple[int, ...]:
    """Each k that sends these amplitudes as they are. A larger k can puncture more, so they need not be one range."""
    existing = (k for k in range(amplitude_bits, min(n, MAX_K + 1)) if exists(k, n))
    return tuple(k for k in existing if amplitude_bits + NrCode(k, n).punctured <= k)


def _choose_k(
    spec: Spec, profile: Profile, sent: Constellation, feasible: Sequence[int], code_rate: float | None = None
) -> int:
    """One of these values, which are in rising order: that of the user's rate, or else the nearest to what suits."""
    symbols = spec.ccdm.length
    n = symbols * sent.bits
    if code_rate is None:
        code_rate = spec.link.code_rate
    if code_rate is not None:
        require(
            0 < code_rate < 1 and round(code_rate * n) in feasible,
            f"PAS cannot carry code rate {code_rate} here: the feasible range is {_rate_ranges(feasible, n)}",
        )
        return round(code_rate * n)

    def holds_a_block(k: int) -> bool:
        node = spec.node
        if not node.enabled:
            return True
        punctured = NrCode(k, n).punctured if node.punctured_bits is None else node.punctured_bits
        return not what_a_block_lacks(profile, symbols, k, punctured)

    if spec.link.data_rate is not None:
        return _for_the_data_rate(spec.link.data_rate, profile, symbols, [k for k in feasible if holds_a_block(k)])
    suitable_k = round(n * suitable_rate(spec, profile, sent))
    by_nearness = sorted(feasible, key=lambda k: abs(k - suitable_k))
    return next(filter(holds_a_block, by_nearness), feasible[-1])  # the node refuses that one, and says what it lacks


def _for_the_data_rate(data_rate: float, profile: Profile, symbols: int, feasible: Sequence[int]) -> int:
    """The least k that carries it."""
    require(bool(feasible), "no code word of this constellation has room for the node's trailer: raise ccdm.length")
    beyond_k = profile.data_bits(symbols, 0)  # negative: the matchers take fewer bits than they give
    wanted_k = math.ceil(round(data_rate * symbols, 6)) - beyond_k
    enough = [k for k in feasible if wanted_k <= k <= wanted_k + _SPARE_DATA_RATE * symbols]
    require(
        bool(enough),
        f"link.data_rate is {data_rate:g}, but this constellation carries "
        f"{_rate_ranges([k + beyond_k for k in feasible], symbols)} data bits a symbol",
    )
    return enough[0]


def _rate_ranges(bits: Sequence[int], whole: int) -> str:
    """Each run of consecutive numbers of bits as two rates. They have so many digits that each gives its bits again."""
    digits = max(len(str(whole)), 3)
    runs = np.split(np.array(bits), np.flatnonzero(np.diff(bits) > 1) + 1)
    return ", or ".join(f"{run[0] / whole:.{digits}f} to {run[-1] / whole:.{digits}f}" for run in runs)
