"""The forward error correction (FEC) that ships with the package: 5G NR LDPC from Sionna (the `fec` extra).

In this file k and n are the code's information bits and sent bits, not those of a matcher.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from refmodel.cores.node.stored import LEAST_DATA_BITS
from refmodel.design import Design
from refmodel.errors import import_extra, require
from refmodel.framing import PasFrame
from refmodel.golden.rates import gmi, mean_gmi
from refmodel.spec.section import SNR_LIMITS_DB

MARGIN_DB = 1.7
"""How far from the GMI a code of this length works. It places the default rate."""
_SNR_STEP_DB = 0.5

# The codes that the standard and Sionna have.
MIN_K = 12
MAX_K = 8448
MAX_RATE = 948 / 1024
_MOST_EXPANSION = 5  # n / k at the lowest rate
_GRAPH_2_MAX_K = 3824  # beyond this the standard turns to base graph 1
_GRAPH_1_MOST_EXPANSION = 3  # Sionna does not take that graph below rate 1/3
_GRAPH_1_COLUMNS = 22  # those of the information
_GRAPH_2_COLUMNS = ((640, 10), (560, 9), (192, 8), (0, 6))  # likewise, each for a k above the first number
_LIFTING_SIZES = [odd << doublings for odd in (1, 3, 5, 7, 9, 11, 13, 15) for doublings in range(9)]

_ROUNDS = (8, 3, 3, 3, 3, 5, 5)  # iterations; after each round, the frames that have settled leave
_SETTLED = 8.0  # the least |LLR| of their information bits, in nats


class _SionnaCodec(NamedTuple):
    """Sionna's two halves of one LDPC code."""

    encoder: Any
    decoder: Any


@lru_cache(maxsize=4)
def _sionna(k: int, n: int) -> _SionnaCodec:
    ldpc = import_extra("sionna.phy.fec.ldpc", "fec")
    encoder = ldpc.LDPC5GEncoder(k, n, device="cpu")
    decoder = ldpc.LDPC5GDecoder(encoder, hard_out=False, return_state=True, device="cpu")
    return _SionnaCodec(encoder, decoder)


def _lifting_size(k: int, n: int) -> int:
    """Z of TS 38.212, 5.2.2, on the base graph that its 7.2.2 chooses."""
    rate = k / n
    has_graph_2 = k <= 292 or (k <= _GRAPH_2_MAX_K and rate <= 0.67) or rate <= 0.25
    columns = next(columns for least_k, columns in _GRAPH_2_COLUMNS if k > least_k) if has_graph_2 else _GRAPH_1_COLUMNS
    return min(size for size in _LIFTING_SIZES if columns * size >= k)


@dataclass(frozen=True)
class NrLdpc:
    """The 5G NR LDPC code that sends k information bits as n bits: a `Code`, decoded by belief propagation in float."""

    k: int
    n: int

    @property
    def punctured(self) -> int:
        """The leading information bits that are not sent: twice the code's lifting size Z."""
        return 2 * _lifting_size(self.k, self.n)

    def encode(self, bits: np.ndarray) -> np.ndarray:
        """Information bits (frames, k) -> code words (frames, n)."""
        import torch

        encoder = _sionna(self.k, self.n).encoder
        words = encoder(torch.tensor(bits, dtype=torch.float32))
        return words.numpy().astype(np.int64)

    def decode(self, llrs: np.ndarray) -> np.ndarray:
        """LLRs ln P(0)/P(1) in nats (frames, n) -> information bits (frames, k)."""
        import torch

        decoder = _sionna(self.k, self.n).decoder
        bits = np.empty((len(llrs), self.k), np.int64)
        open_frames = np.arange(len(llrs))
        logits = torch.tensor(-llrs, dtype=torch.float32)  # Sionna's logits are ln P(1)/P(0)
        messages = None
        for iterations in _ROUNDS:
            decoded_logits, messages = decoder(logits, num_iter=iterations, msg_v2c=messages)
            bits[open_frames] = (decoded_logits > 0).numpy()
            unsettled = decoded_logits.abs().amin(dim=1) < _SETTLED
            if not unsettled.any():
                break
            open_frames = open_frames[unsettled.numpy()]
            logits = logits[unsettled]
            messages = messages[unsettled]
        return bits


def pas_frame(design: Design, profile: int = 0, code_rate: float | None = None) -> PasFrame:
    """A frame of `ccdm.length` symbols around the LDPC code, for one of the design's profiles.

    `code_rate` is k / n, and is met or refused. Without it the spec's `link.code_rate` holds, and without that the
    feasible rate nearest to `suitable_rate`.
    """
    design.check_profile(profile)
    chosen = design.profiles[profile]
    require(
        chosen.shaped_bits < chosen.trained.bits,
        "this constellation is shaped over all its points, so parity bits have no place: use gpas or pas for a link",
    )
    symbols = design.spec.ccdm.length
    n = symbols * chosen.trained.bits
    amplitude_bits = symbols * chosen.shaped_bits
    # A larger k can puncture more, so the feasible ones need not be one range.
    feasible = [k for k in range(MIN_K, MAX_K + 1) if _exists(k, n) and amplitude_bits + NrLdpc(k, n).punctured <= k]
    require(bool(feasible), f"no 5G LDPC code carries ccdm.length {symbols} with these amplitudes")
    return PasFrame(chosen, NrLdpc(_choose_k(design, profile, feasible, code_rate), n))


def working_snr_db(design: Design, frame: PasFrame) -> float:
    """About where a frame of the first profile starts to decode in white noise, or the design's SNR if that is higher.

    A rate that the user chose, or that the amplitudes force, can need far more than the design's SNR.
    """
    data_per_symbol = frame.data_bits / frame.symbols
    snr_db = design.spec.constellation.snr_db
    while snr_db < max(SNR_LIMITS_DB):
        carried = gmi(design.constellation, snr_db + _SNR_STEP_DB / 2 - MARGIN_DB)  # to the nearest step
        if carried >= data_per_symbol:
            break
        snr_db += _SNR_STEP_DB
    return snr_db


def own_code_information(design: Design, profile: int, punctured: int) -> int:
    """k for a systematic code of the user's own, on `ccdm.length` symbols. Its rate is chosen as in `pas_frame`."""
    chosen = design.profiles[profile]
    symbols = design.spec.ccdm.length
    n = symbols * chosen.trained.bits
    least_k = max(symbols * chosen.shaped_bits + punctured, 1)
    require(
        least_k < n,
        f"node.punctured_bits is {punctured}, which leaves no parity among the {n} bits of a code word",
    )
    return _choose_k(design, profile, range(least_k, n))


def suitable_rate(design: Design, profile: int) -> float:
    """The code rate at which a symbol carries as much data as the GMI at MARGIN_DB below the design's SNR."""
    sent = design.constellations[profile]
    data_per_symbol = mean_gmi(sent, design.spec.channel, design.spec.constellation.snr_db - MARGIN_DB)
    parity_per_symbol = design.profiles[profile].rate - data_per_symbol
    return 1 - parity_per_symbol / sent.bits


def _exists(k: int, n: int) -> bool:
    """Whether the base graph of this k reaches the rate k / n."""
    most_expansion = _MOST_EXPANSION if k <= _GRAPH_2_MAX_K else _GRAPH_1_MOST_EXPANSION
    return n / most_expansion <= k <= MAX_RATE * n


def _choose_k(design: Design, profile: int, feasible: Sequence[int], code_rate: float | None = None) -> int:
    """One of these values, which are in rising order: that of the user's rate, or else the nearest to what suits."""
    chosen = design.profiles[profile]
    symbols = design.spec.ccdm.length
    n = symbols * chosen.trained.bits
    if code_rate is None:
        code_rate = design.spec.link.code_rate
    if code_rate is not None:
        require(
            0 < code_rate < 1 and round(code_rate * n) in feasible,
            f"PAS cannot carry code rate {code_rate} here: the feasible range is {_rate_ranges(feasible, n)}",
        )
        return round(code_rate * n)

    if design.spec.node.enabled:
        fill_a_block = [k for k in feasible if chosen.data_bits(symbols, k) >= LEAST_DATA_BITS]
        feasible = fill_a_block or feasible[-1:]  # the node refuses that one, and says what it lacks
    suitable_k = round(n * suitable_rate(design, profile))
    return min(feasible, key=lambda k: abs(k - suitable_k))


def _rate_ranges(feasible: Sequence[int], n: int) -> str:
    """Each run of consecutive k as two rates. They have so many digits that each gives its k again."""
    digits = max(len(str(n)), 3)
    runs = np.split(np.array(feasible), np.flatnonzero(np.diff(feasible) > 1) + 1)
    return ", or ".join(f"{run[0] / n:.{digits}f} to {run[-1] / n:.{digits}f}" for run in runs)
