"""The code that ships with the package: 5G NR LDPC from Sionna (the `fec` extra)."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from refmodel.design import Design
from refmodel.errors import import_extra, require
from refmodel.framing import PasFrame
from refmodel.golden.rates import gmi

MAX_K, MAX_RATE = 8448, 948 / 1024
MARGIN_DB = 1.7
"""How far from the GMI a code of this length works. It places the default rate."""
_ROUNDS = (8, 3, 3, 3, 3, 5, 5)  # iterations; after each round, the frames that have settled leave
_SETTLED = 8.0  # the least |LLR| of their information bits


@lru_cache(maxsize=4)
def _sionna(k: int, n: int) -> tuple[Any, Any]:
    ldpc = import_extra("sionna.phy.fec.ldpc", "fec")
    encoder = ldpc.LDPC5GEncoder(k, n, device="cpu")
    return encoder, ldpc.LDPC5GDecoder(encoder, hard_out=False, return_state=True, device="cpu")


@dataclass(frozen=True)
class NrLdpc:
    """A `Code`, decoded by belief propagation in float."""

    k: int
    n: int

    @property
    def punctured(self) -> int:
        return 2 * int(_sionna(self.k, self.n)[0].z)

    def encode(self, bits: np.ndarray) -> np.ndarray:
        import torch

        return _sionna(self.k, self.n)[0](torch.tensor(bits, dtype=torch.float32)).numpy().astype(np.int64)

    def decode(self, llrs: np.ndarray) -> np.ndarray:
        import torch

        decoder, bits = _sionna(self.k, self.n)[1], np.empty((len(llrs), self.k), np.int64)
        open_frames, logits, state = np.arange(len(llrs)), torch.tensor(-llrs, dtype=torch.float32), None
        for iterations in _ROUNDS:  # Sionna's logits are ln P(1)/P(0)
            soft, state = decoder(logits, num_iter=iterations, msg_v2c=state)
            bits[open_frames] = (soft > 0).numpy()
            unsettled = soft.abs().amin(dim=1) < _SETTLED
            if not unsettled.any():
                break
            open_frames, logits, state = open_frames[unsettled.numpy()], logits[unsettled], state[unsettled]
        return bits


def pas_frame(design: Design, profile: int = 0, code_rate: float | None = None) -> PasFrame:
    """A frame of `ccdm.length` symbols around the LDPC code. With no rate given, it works at about the design's SNR."""
    design.bank(profile)
    point, sent = design.profiles[profile], design.constellations[profile]
    require(
        point.shaped_bits < sent.bits,
        "this constellation has a CCDM over all its points, so parity bits have no place: use gpas or pas for a link",
    )
    n = design.spec.ccdm.length * sent.bits
    most = min(int(MAX_RATE * n), MAX_K)
    # The amplitudes must lie among the systematic bits that are sent, which are all but the first 2Z.
    amplitudes = design.spec.ccdm.length * point.shaped_bits
    least = _supported(max(amplitudes, -(-n // 5), 12), n)
    while least <= most and least - (punctured := NrLdpc(least, n).punctured) < amplitudes:
        least = _supported(amplitudes + punctured, n)
    require(least <= most, f"no 5G LDPC code carries ccdm.length {design.spec.ccdm.length} with these amplitudes")
    code_rate = design.spec.link.code_rate if code_rate is None else code_rate
    if code_rate is None:
        parity = point.rate - gmi(sent, design.spec.constellation.snr_db - MARGIN_DB)
        k = min(max(round(n * (1 - parity / sent.bits)), least), most)
    else:
        k = round(code_rate * n) if 0 < code_rate < 1 else 0
    require(
        least <= k <= most,
        f"PAS cannot carry code rate {code_rate} here: the feasible range is "
        f"{np.ceil(least / n * 1000) / 1000:.3f} to {np.floor(most / n * 1000) / 1000:.3f}",
    )
    k = _supported(k, n)
    require(k <= most, f"no 5G LDPC code of {n} bits has rate {code_rate}: shorten ccdm.length")
    return PasFrame(point, NrLdpc(k, n))


def _supported(k: int, n: int) -> int:
    """Past 3824 bits the standard turns to base graph 1, which Sionna does not take below rate 1/3."""
    return max(k, -(-n // 3)) if k > 3824 else k
