"""The forward error correction (FEC) that ships with the package: the 5G NR LDPC code, in float and bit-true.

In this file k and n are the code's information bits and sent bits, not those of a matcher.
"""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from refmodel.blocks.link.ldpc_decoder.corrections import make_layered_decoder
from refmodel.blocks.link.ldpc_decoder.layered import DecodedWords, LayeredDecoder
from refmodel.codes.nr_code import NrCode
from refmodel.design import Design
from refmodel.errors import InputError, require
from refmodel.fixed.format import BIT
from refmodel.fixed.signals import take
from refmodel.framing import PasFrame
from refmodel.framing.systematic_code import CodeSizes
from refmodel.golden.link import belief_propagation
from refmodel.golden.rates import gmi
from refmodel.mcs.code_rate import MARGIN_DB, nr_code
from refmodel.runtime.threads import in_slices
from refmodel.spec.ldpc import MOST_ITERATIONS, LdpcSpec
from refmodel.spec.section import SNR_LIMITS_DB

_SNR_STEP_DB = 0.5
_FRAMES_AT_ONCE = 25


@dataclass(frozen=True)
class NrLdpc(NrCode):
    """The 5G NR LDPC code that sends k information bits as n bits: a `Code`, decoded by belief propagation in float."""

    def encode(self, bits: ArrayLike) -> np.ndarray:
        """Information bits (frames, k) -> code words (frames, n)."""
        return self.sent_words(_frames(take(bits, BIT, "the LDPC encoder", (self.k,)), self.k, "the LDPC encoder"))

    def decode(self, llrs: ArrayLike) -> np.ndarray:
        """LLRs ln P(0)/P(1) in nats (frames, n) -> information bits (frames, k)."""
        return belief_propagation.decode(self, _nats(llrs, self.n))


@dataclass(frozen=True)
class FixedNrLdpc(NrLdpc):
    """The same code with the bit-true decoder. For LLRs that the core can take, it gives the core's very bits."""

    iterations: int = LdpcSpec().iterations
    """The most for one frame."""
    arithmetic: LayeredDecoder | None = field(default=None, repr=False)
    """A design's word lengths and tables. Without it, those of the default spec hold."""

    def __post_init__(self) -> None:
        super().__post_init__()
        is_right = isinstance(self.iterations, int | np.integer) and 1 <= self.iterations <= MOST_ITERATIONS
        require(is_right, f"the LDPC decoder runs 1 to {MOST_ITERATIONS} iterations, not {self.iterations!r}")

    def decode(self, llrs: ArrayLike) -> np.ndarray:
        """LLRs ln P(0)/P(1) in nats (frames, n) -> information bits (frames, k)."""
        return self.decode_with_flags(llrs).bits

    def decode_with_flags(self, llrs: ArrayLike) -> DecodedWords:
        """The same, and of each frame whether it failed and how many iterations it took."""
        arithmetic = replace(self.arithmetic or make_layered_decoder(LdpcSpec()), iterations=self.iterations)
        nats = _nats(llrs, self.n)
        fmt = arithmetic.message_format
        decoded = DecodedWords.empty(len(nats), self.k)

        def work(rows: slice) -> None:
            for start in range(rows.start, rows.stop, _FRAMES_AT_ONCE):  # so the memory does not grow with the frames
                some = slice(start, min(start + _FRAMES_AT_ONCE, rows.stop))
                channel = fmt.quantize(nats[some].clip(fmt.min * fmt.lsb, fmt.max * fmt.lsb))
                for whole, part in zip(decoded, arithmetic.decode(self, channel), strict=True):
                    whole[some] = part

        in_slices(work, len(nats), _FRAMES_AT_ONCE)
        return decoded


def _frames(values: np.ndarray, length: int, name: str) -> np.ndarray:
    require(
        values.ndim == 2 and values.shape[1] == length, f"{name} takes shape (frames, {length}), not {values.shape}"
    )
    return values


def _nats(llrs: ArrayLike, n: int) -> np.ndarray:
    nats = _frames(np.asarray(llrs), n, "the LDPC decoder")
    require(nats.dtype.kind in "fiu", f"the LDPC decoder takes real LLRs, not values of type {nats.dtype}")
    require(not np.isnan(nats.max(initial=0)), "the LDPC decoder takes numbers, and an LLR is NaN")
    return nats


def pas_frame(design: Design, profile: int = 0, code_rate: float | None = None, fixed: bool = False) -> PasFrame:
    """A frame of `ccdm.length` symbols around the LDPC code, for one of the design's profiles.

    `code_rate` is k / n, and is met or refused. Without it the spec's `link.data_rate` or `link.code_rate` holds, and
    without those a rate that suits the profile's SNR. With `fixed`, the frame has the design's bit-true decoder.
    """
    design.check_profile(profile)
    chosen = design.profiles[profile]
    code = nr_code(design.spec.of_profile(profile), chosen, design.constellations[profile], code_rate)
    return PasFrame(chosen, fixed_code(design, code) if fixed else NrLdpc(code.k, code.n))


def fixed_code(design: Design, code: CodeSizes) -> FixedNrLdpc:
    """The LDPC code of these sizes, with the design's bit-true decoder."""
    arithmetic = design.ldpc_decoder.arithmetic if design.ldpc_decoder else make_layered_decoder(design.spec.ldpc)
    return FixedNrLdpc(code.k, code.n, arithmetic.iterations, arithmetic)


def ldpc_codes(design: Design) -> tuple[NrCode, ...] | None:
    """Each profile's code. None if the design has none, unless its spec asks for the cores."""
    spec = design.spec
    if spec.node.punctured_bits is not None:
        return None
    try:
        frames = [pas_frame(design, profile) for profile in range(len(design.profiles))]
    except InputError:
        if spec.asks_for_ldpc_cores:
            raise
        return None
    return tuple(NrCode(frame.code.k, frame.code.n) for frame in frames)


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
