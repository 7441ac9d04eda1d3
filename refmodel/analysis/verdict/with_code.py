"""The SNR that plain QAM, plain PSK and a mix of them need, with a profile's own code, decoder and data rate.

A baseline gets what the design gets: its bits are placed by the same search, and it meets the same noise and fades.
It also gets exact LLRs, where the design pays for its fixed point.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import product
from typing import Literal, NamedTuple

import numpy as np

from refmodel.analysis.link.needed_snr import affordable_frames
from refmodel.analysis.measurement import Measurement
from refmodel.analysis.verdict.detection import behind_its_best_filter, radar_cost
from refmodel.analysis.verdict.ideal_code import SAME_COST
from refmodel.codes.nr_code import NrCode
from refmodel.constellation import MAX_BITS, Constellation, psk, qam
from refmodel.design import Design
from refmodel.fec import fixed_code, pas_frame
from refmodel.golden.link.bit_channels import BitChannels
from refmodel.mcs.code_rate import exists
from refmodel.mcs.float_link import simulated_snr_db
from refmodel.mcs.scheme import Scheme, Share, best_scheme, ideal_snr_db
from refmodel.spec.channel import ChannelSpec

Kind = Literal["qam", "psk", "mix"]
KINDS: tuple[Kind, ...] = ("qam", "psk", "mix")

_MOST_PSK_BITS = 9
"""More phases need over 40 dB."""
_SPARE_BITS = 3.5
_SPARE_BITS_IN_A_MIX = 5
"""How far from the data rate the length of a label is worth trying."""
_WORTH_PLACING_DB = 0.6
"""Of the best with an ideal code. The real one does not move a scheme further than this against another."""
_WORTH_SIMULATING_DB = 0.08
_MOST_SIMULATED = 2
_SAME_POINT = 1e-3


class Baseline(Measurement):
    """The best of its kind."""

    name: str
    n: int
    k: int
    snr_db: float
    """For a frame error rate of 0.1."""
    kurtosis: float
    cost: float
    """To the design's own filter: the kurtosis, or else the noise gain as a ratio."""
    is_the_design: bool
    """Whether the design sends this very constellation."""
    filter: str
    """The radar's best for it."""
    detection_probability: float
    noise_gain_db: float
    """Of that filter."""


class _Plain(NamedTuple):
    """A constellation of equally likely points."""

    name: str
    channels: BitChannels

    @property
    def bits(self) -> int:
        return self.channels.constellation.bits


_Lineup = tuple[tuple[_Plain, int], ...]
"""One or two of them, each with its symbols of a code word."""


def best_baselines(design: Design, profile: int = 0) -> dict[Kind, Baseline]:
    """Of each kind that carries the profile's rate. A design without the LDPC code has none."""
    if design.ldpc_decoder is None:
        return {}
    return {kind: baseline for kind in KINDS if (baseline := best_baseline(design, profile, kind))}


def best_baseline(design: Design, profile: int, kind: Kind) -> Baseline | None:
    """None if nothing of this kind carries the rate.

    A mix costs the design's own filter no more than the profile does. A QAM that costs no more counts as one too.
    """
    spec = design.spec
    k = pas_frame(design, profile).data_bits
    lineups = [each for each in _lineups(design, profile, kind, k / spec.ccdm.length) if exists(k, _code_bits(each))]
    schemes = _most_promising(lineups, k)
    simulated = {
        lineup: simulated_snr_db(spec, scheme, fixed_code(design, scheme.code), affordable_frames(design, profile))
        for lineup, scheme in schemes.items()
    }
    reached = {lineup: snr_db for lineup, snr_db in simulated.items() if snr_db is not None}
    if not reached:
        return None
    best = min(reached, key=reached.__getitem__)
    as_one = _as_one_constellation(best)
    detection = behind_its_best_filter(spec, as_one)
    return Baseline(
        name=_name(best),
        n=_code_bits(best),
        k=k,
        snr_db=reached[best],
        kurtosis=max(as_one.kurtosis, 1.0),
        cost=radar_cost(spec, as_one),
        is_the_design=len(best) == 1
        and _is_the_same(best[0][0].channels.constellation, design.profiles[profile].trained),
        filter=detection.filter,
        detection_probability=detection.probability,
        noise_gain_db=detection.noise_gain_db,
    )


def _lineups(design: Design, profile: int, kind: Kind, data_rate: float) -> Iterator[_Lineup]:
    spec = design.spec
    symbols = spec.ccdm.length
    spare_bits = _SPARE_BITS_IN_A_MIX if kind == "mix" else _SPARE_BITS
    qams, psks = (
        [each for each in family if abs(each.bits - data_rate) <= spare_bits] for family in _plain(spec.channel)
    )
    if kind != "mix":
        yield from (((each, symbols),) for each in (qams if kind == "qam" else psks))
        return

    most_cost = radar_cost(spec, design.constellations[profile])
    costs = {
        each: radar_cost(spec, each.channels.constellation)
        for each in [*psks, *(each for each in qams if each.bits > 2)]
    }
    within = [each for each, cost in costs.items() if cost <= most_cost + SAME_COST]
    beyond = [each for each in costs if each not in within]
    yield from (((each, symbols),) for each in within if each in qams)
    for low, high in product(within, beyond):
        of_the_high = int(symbols * (most_cost - costs[low]) / (costs[high] - costs[low]))
        if 0 < of_the_high < symbols:
            yield (high, of_the_high), (low, symbols - of_the_high)


@lru_cache(maxsize=2)
def _plain(channel: ChannelSpec) -> tuple[list[_Plain], list[_Plain]]:
    """Each square QAM, and each PSK. They keep what they have computed, for the next profile."""
    qams = [_Plain(f"{1 << bits}-QAM", BitChannels(qam(bits), channel)) for bits in range(2, MAX_BITS + 1, 2)]
    psks = [_Plain(f"{1 << bits}-PSK", BitChannels(psk(bits), channel)) for bits in range(1, _MOST_PSK_BITS + 1)]
    return qams, psks


def _most_promising(lineups: Sequence[_Lineup], k: int) -> dict[_Lineup, Scheme]:
    """First by the SNR that an ideal code needs, which is cheap, and then by the prediction for the real one."""
    ideals_db = {each: ideal_snr_db(_shares(each), _code_bits(each) - k) for each in lineups}
    possible_db = {each: ideal_db for each, ideal_db in ideals_db.items() if ideal_db is not None}
    near = [each for each in possible_db if possible_db[each] <= min(possible_db.values()) + _WORTH_PLACING_DB]
    placed = {each: scheme for each in near if (scheme := best_scheme(_shares(each), NrCode(k, _code_bits(each))))}
    best_first = sorted(placed, key=lambda each: placed[each].converges_db)[:_MOST_SIMULATED]
    return {
        each: placed[each]
        for each in best_first
        if placed[each].converges_db <= placed[best_first[0]].converges_db + _WORTH_SIMULATING_DB
    }


def _shares(lineup: _Lineup) -> list[Share]:
    return [Share(plain.channels, symbols) for plain, symbols in lineup]


def _code_bits(lineup: _Lineup) -> int:
    return sum(plain.bits * symbols for plain, symbols in lineup)


def _name(lineup: _Lineup) -> str:
    if len(lineup) == 1:
        return lineup[0][0].name
    total = sum(symbols for _, symbols in lineup)
    return " with ".join(f"{symbols / total:.0%} {plain.name}" for plain, symbols in lineup)


def _is_the_same(plain: Constellation, trained: Constellation) -> bool:
    """Whether it has these points, equally likely and under a Gray code."""
    if plain.bits != trained.bits or not trained.is_uniform or (trained.structure.kind == "free" and trained.bits > 1):
        return False
    distances = np.abs(plain.points[:, None] - trained.points)
    return plain.bits == 1 or bool(distances.min(axis=1).max() < _SAME_POINT)


def _as_one_constellation(lineup: _Lineup) -> Constellation:
    """As the radar sees a mix: one point for each magnitude, as often as it is sent."""
    total = sum(symbols for _, symbols in lineup)
    sent = [(plain.channels.constellation, symbols / total) for plain, symbols in lineup]
    magnitudes = np.concatenate([np.abs(each.points) for each, _ in sent])
    probabilities = np.concatenate([share * each.probabilities for each, share in sent])
    distinct, which = np.unique(magnitudes.round(12), return_inverse=True)
    unsent = (0, (1 << len(distinct).bit_length()) - len(distinct))
    return Constellation(np.pad(distinct, unsent, mode="edge"), np.pad(np.bincount(which, probabilities), unsent))
