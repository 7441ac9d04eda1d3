"""The codes that the node's testbench plays, and the frames around them."""

from dataclasses import dataclass

import numpy as np

from refmodel.cores.block_set import BlockSet
from refmodel.fec import NrLdpc
from refmodel.framing import Code, PasFrame
from refmodel.stream.beats import Beats
from refmodel.stream.words import from_words, word_count


@dataclass(frozen=True)
class RepeatingCode:
    """It stands in for a user's code. Its parity repeats the information from the start, and it corrects little."""

    k: int
    n: int
    punctured: int

    @property
    def _sources(self) -> np.ndarray:
        """The bit of the information that each bit of a code word is."""
        return (self.punctured + np.arange(self.n)) % self.k

    def encode(self, bits: np.ndarray) -> np.ndarray:
        """As a `Code`."""
        return bits[:, self._sources]

    def decode(self, llrs: np.ndarray) -> np.ndarray:
        """As a `Code`."""
        totals = np.array([np.bincount(self._sources, weights=word, minlength=self.k) for word in llrs])
        return (totals < 0).astype(np.int64)


def spoiled(frame: PasFrame, information: np.ndarray) -> np.ndarray:
    """Information bits (k,) in which amplitude bits are turned, one by one, until no matcher could have sent them."""
    wrong = information.copy()
    for place in range(frame.symbols * frame.profile.shaped_bits):
        wrong[frame.code.punctured + place] ^= 1
        if not frame.dematch(*frame.parts_of(wrong[None])).valid[0]:
            break
    return wrong


def is_for_ldpc(design: BlockSet) -> bool:
    """Whether the node is made for the code that ships with the package."""
    return design.spec.node.punctured_bits is None


def frames_of(design: BlockSet) -> list[PasFrame]:
    """One for each profile."""
    assert design.node is not None
    frames = []
    node = design.node
    for profile, k, punctured in zip(design.profiles, node.information_bits, node.punctured_bits, strict=True):
        n = design.spec.ccdm.length * profile.trained.bits
        code: Code = NrLdpc(k, n) if is_for_ldpc(design) else RepeatingCode(k, n, punctured)
        frames.append(PasFrame(profile, code))
    return frames


def encoded_bits(frames: list[PasFrame], information: Beats) -> np.ndarray:
    """One frame on m_axis_encoder -> its code word (n,)."""
    code = frames[information.user[0]].code
    _check_length("m_axis_encoder", information, code.k)
    return code.encode(from_words(information.data[:, 0], code.k)[None])[0]


def decoded_bits(design: BlockSet, frames: list[PasFrame], llrs: Beats) -> np.ndarray:
    """One frame on m_axis_decoder -> its information (k,)."""
    code = frames[llrs.user[0]].code
    _check_length("m_axis_decoder", llrs, code.n)
    return code.decode(design.llr_sign * design.demapper.output_format.values(llrs.data).ravel()[None, : code.n])[0]


def _check_length(port: str, frame: Beats, items: int) -> None:
    assert len(frame) == word_count(items), f"a frame on {port} has {len(frame)} beats, and not {word_count(items)}"
    assert len(set(frame.user)) == 1, f"the profile changes within a frame on {port}"
