"""What the matcher and the dematcher share: one CCDM for each profile, words on one side and letters on the other."""

import math
from typing import ClassVar, NamedTuple

import numpy as np

from refmodel.constellation import from_gray, gray
from refmodel.cores.common.core import Block, Case, Route
from refmodel.cores.common.parameters import ROM_FOLDER, Parameters, listed, multiplier_parameters
from refmodel.cores.common.port import Port, UserField
from refmodel.cores.common.words import WORD
from refmodel.cores.streams import Beats
from refmodel.design import Design
from refmodel.errors import require
from refmodel.fixed.ccdm import Ccdm

SLOTS = 12
"""The blocks that circle in a core's ring at once, and the clocks of one letter's step: isac_pkg::CCDM_SLOTS."""
MAX_CORE_LETTERS = 32
"""The largest alphabet that the cores take: the amplitudes of one axis of 4096-QAM."""
_MAX_LETTERS_OF_A_SMALL_LABEL = 16
"""Paths with labels of up to 8 bits and more letters have no ports for a CCDM, and a wrapper never gains inputs."""
_HANDOVER_CLOCKS = 3
"""A bound on what each block adds for entering and leaving its slot."""


class CcdmFrames(NamedTuple):
    """The frames of an input, each of which is one block of the CCDM, as a core takes them."""

    content: np.ndarray
    """Words or letters, of shape (blocks, beats)."""
    profiles: np.ndarray
    """(blocks,), from each first beat."""
    wrong_tlast: np.ndarray
    """(blocks,)."""


class CcdmBlock(Block):
    """A core around a design's CCDM. PAS has two, for I (axis 0) and for Q (axis 1)."""

    route: ClassVar[Route] = Route(selected_by="s_axis")

    def __init__(self, design: Design, axis: int = 0, in_labels: bool = False) -> None:
        """With `in_labels`, letters cross the port as they stand in a label: Gray coded, but for a free form."""
        super().__init__(design)
        self.axis = axis
        self.is_gray = in_labels and design.constellation.structure.kind != "free"

    @property
    def ccdms(self) -> list[Ccdm]:
        """One for each profile. They differ in their compositions, and so in k."""
        return [profile.ccdms[self.axis] for profile in self.design.profiles]

    @property
    def why_no_model(self) -> str | None:
        if self.design.ccdms:
            return None
        return "this design's constellation is uniform, so it has no matcher and no dematcher"

    @property
    def why_no_rtl(self) -> str | None:
        return _why_no_cores(self.design)

    def on_axis(self, axis: int) -> "CcdmBlock":
        require(
            axis < len(self.design.ccdms), "--axis q is for PAS with amplitudes on both axes: this design has one CCDM"
        )
        return type(self)(self.design, axis)

    @property
    def words(self) -> int:
        """The beats of one block on the data side; the same for every profile."""
        most_bits = max(ccdm.k for ccdm in self.ccdms)
        return max(math.ceil(most_bits / WORD.width), 1)

    @property
    def profile_field(self) -> UserField:
        """The part of tuser that names a block's profile."""
        return UserField("profile", choices=len(self.ccdms))

    def word_port(self, *user: UserField) -> Port:
        """The data side, with these fields in tuser."""
        payload_bits = tuple(ccdm.k for ccdm in self.ccdms)
        return Port(WORD, ("word",), user, frame=self.words, is_index=True, payload_bits=payload_bits)

    def letter_port(self, *user: UserField) -> Port:
        """The letters' side, with these fields in tuser."""
        lane = "gray_code" if self.is_gray else "letter"
        return Port(self.ccdms[0].output_format, (lane,), user, frame=self.ccdms[0].n, is_index=True)

    @property
    def parameters(self) -> Parameters:
        first = self.ccdms[0]
        shared = ROM_FOLDER | multiplier_parameters(self.design)
        return shared | {
            "LETTERS": len(first.composition),
            "LENGTH": first.n,
            "PRECISION": first.precision,
            "PROFILES": len(self.ccdms),
            "PROFILE_W": self.profile_field.width,
            "KS": listed(ccdm.k for ccdm in self.ccdms),
            "COMPOSITION": f'"{self.design.composition_table(self.axis).name}.mem"',
            "WORDS": self.words,
            "GRAY": int(self.is_gray),
        }

    def clocks_per_frame(self, case: Case) -> int:
        return self.clocks_a_block

    @property
    def clocks_a_block(self) -> int:
        """A slot is loaded, waits for its turn, runs for SLOTS clocks a letter and is read out; all do so at once."""
        length = self.ccdms[0].n
        loading_and_reading = math.ceil((length + self.words) / SLOTS) + _HANDOVER_CLOCKS
        return length + max(loading_and_reading, 2 * SLOTS)

    @property
    def quiet_clocks(self) -> int:
        """The blocks in the ring run to their end."""
        return SLOTS * self.ccdms[0].n

    def to_port(self, letters: np.ndarray) -> np.ndarray:
        """Letters -> what stands for them in tdata."""
        return gray(letters) if self.is_gray else letters

    def from_port(self, codes: np.ndarray) -> np.ndarray:
        """The inverse of `to_port`."""
        return from_gray(codes) if self.is_gray else codes

    def frames_of(self, beats: Beats) -> CcdmFrames:
        """The input's blocks, cut or filled to their length. A profile past the last is read as the last."""
        length = self.ports["s_axis"].beats
        frames = beats.frames()
        content, _ = beats.framed(length)
        profiles = np.minimum([frame.user[0] for frame in frames], len(self.ccdms) - 1)
        wrong_tlast = np.array([len(frame) != length for frame in frames])
        return CcdmFrames(content[..., 0], profiles, wrong_tlast)

    def test_data(self, rng: np.random.Generator, blocks: int) -> list[tuple[np.ndarray, int]]:
        """The k bits and the profile of each block: first patterns at the ends of the index's range, then random."""
        data = []
        for block in range(blocks):
            profile = block % len(self.ccdms)
            k = self.ccdms[profile].k
            place = np.arange(k)
            all_alike = [np.zeros(k, bool), np.ones(k, bool)]
            one_hot = [place == 0, place == k - 1, place == k // 2]
            steps = [place < k // 2, place >= k // 3]
            patterns = all_alike + one_hot + steps
            bits = patterns[block] if block < len(patterns) else rng.integers(0, 2, k)
            data.append((bits, profile))
        return data


def block_profiles(select: np.ndarray, blocks: int) -> np.ndarray:
    """The profile of each block (blocks,), from one for all or one for each beat. A block's first beat decides."""
    return select[:, 0] if select.ndim else np.full(blocks, select)


def axis_suffixes(design: Design) -> list[str]:
    """What ends the names of each CCDM's ports in a path, for I and then for Q. Empty if the CCDM has no core."""
    if _why_no_cores(design):
        return []
    return ["", "_q"][: len(design.ccdms)]


def _why_no_cores(design: Design) -> str | None:
    if not design.ccdms:
        return "a uniform constellation needs no CCDM"
    letters = max(len(ccdm.composition) for ccdm in design.ccdms)
    most_letters = MAX_CORE_LETTERS if design.constellation.is_large else _MAX_LETTERS_OF_A_SMALL_LABEL
    if letters > most_letters:
        return f"the CCDM has {letters} letters, and its cores take up to {most_letters}"
    return None
