"""The forward error correction (FEC) that ships with the package: 5G NR LDPC from Sionna (the `fec` extra).

In this file k and n are the code's information bits and sent bits, not those of a matcher.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from refmodel.design import Design
from refmodel.errors import import_extra, require
from refmodel.framing import PasFrame
from refmodel.golden.rates import gmi, mean_gmi
from refmodel.spec import SNR_LIMITS_DB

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

    `code_rate` is k / n. Without it the spec's `link.code_rate` holds, and without that the frame works at about the
    design's SNR.
    """
    design.check_profile(profile)
    chosen = design.profiles[profile]
    require(
        chosen.shaped_bits < chosen.trained.bits,
        "this constellation is shaped over all its points, so parity bits have no place: use gpas or pas for a link",
    )
    symbols = design.spec.ccdm.length
    n = symbols * chosen.trained.bits
    most_k = min(int(MAX_RATE * n), MAX_K)
    least_k = _least_k(symbols * chosen.shaped_bits, n, most_k)
    require(least_k <= most_k, f"no 5G LDPC code carries ccdm.length {symbols} with these amplitudes")

    if code_rate is None:
        code_rate = design.spec.link.code_rate
    if code_rate is None:
        k = round(n * _suitable_rate(design, profile))
        k = min(max(k, least_k), most_k)
    else:
        k = _k_for_rate(code_rate, n, least_k, most_k)
    k = _supported_k(k, n)
    require(k <= most_k, f"no 5G LDPC code of {n} bits has rate {code_rate}: shorten ccdm.length")
    return PasFrame(chosen, NrLdpc(k, n))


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
    code_rate = design.spec.link.code_rate
    if code_rate is None:
        return min(max(round(n * _suitable_rate(design, profile)), least_k), n - 1)
    return _k_for_rate(code_rate, n, least_k, n - 1)


def _least_k(amplitude_bits: int, n: int, most_k: int) -> int:
    """The least k that leaves room for the amplitude bits behind the punctured ones. Above `most_k` if none does."""
    k = _supported_k(max(amplitude_bits, math.ceil(n / _MOST_EXPANSION), MIN_K), n)
    while k <= most_k:
        needed = amplitude_bits + NrLdpc(k, n).punctured
        if k >= needed:
            break
        k = _supported_k(needed, n)  # a larger code may puncture more, so look again
    return k


def _suitable_rate(design: Design, profile: int) -> float:
    """The code rate at which a symbol carries as much data as the GMI at MARGIN_DB below the design's SNR."""
    sent = design.constellations[profile]
    data_per_symbol = mean_gmi(sent, design.spec.channel, design.spec.constellation.snr_db - MARGIN_DB)
    parity_per_symbol = design.profiles[profile].rate - data_per_symbol
    return 1 - parity_per_symbol / sent.bits


def _k_for_rate(code_rate: float, n: int, least_k: int, most_k: int) -> int:
    """The k of a rate that the user asked for, or an error that gives the feasible rates."""
    # Both ends are rounded inwards, so that the printed rates work.
    lowest_rate = math.ceil(least_k / n * 1000) / 1000
    highest_rate = math.floor(most_k / n * 1000) / 1000
    require(
        0 < code_rate < 1 and least_k <= round(code_rate * n) <= most_k,
        f"PAS cannot carry code rate {code_rate} here: the feasible range is {lowest_rate:.3f} to {highest_rate:.3f}",
    )
    return round(code_rate * n)


def _supported_k(k: int, n: int) -> int:
    """k, raised if need be to the lowest rate of its base graph."""
    if k > _GRAPH_2_MAX_K:
        return max(k, math.ceil(n / _GRAPH_1_MOST_EXPANSION))
    return k
