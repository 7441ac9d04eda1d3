"""The matcher against the exact one in unbounded integers."""

import numpy as np

from hdl_tb.scoreboard import at_most
from refmodel.cores.modules import CCDM_SLOTS
from refmodel.cores.responses import data_words, from_words
from refmodel.cores.stimulus import Case
from refmodel.cores.streams import Beats, Traffic
from refmodel.design import Design
from refmodel.golden import ccdm


def check_ranks(design: Design, data: Beats, letters: Beats, tagged: Beats) -> str:
    """Each block has the composition, and lies about as far through the sequences as its index through the indices."""
    worst, length = 0.0, design.ccdms[0].n
    sequences = letters.data.reshape(-1, length).tolist()
    for words, sequence, frame in zip(data.data.reshape(len(sequences), -1), sequences, tagged.frames(), strict=True):
        block = design.profiles[frame.user[0]].ccdms[0]
        counts = tuple(np.bincount(sequence, minlength=len(block.composition)).tolist())
        assert counts == block.composition, f"a block has the composition {counts}, not {block.composition}"
        index = sum(bit << place for place, bit in enumerate(from_words(words, block.k).tolist()))
        total = ccdm.sequence_count(counts)
        worst = max(worst, max(abs(ccdm.rank(sequence, counts) - (index * total >> block.k)) - 1, 0) / total)
    return at_most("distance from the exact rank", worst, 2 * length * (length + 1) / 2 ** design.ccdms[0].precision)


def block_period(design: Design) -> int:
    """A slot loads, waits for its turn, runs for 12 clocks a letter and is read out; 12 slots do so at once."""
    length, words = design.ccdms[0].n, data_words([profile.ccdms[0] for profile in design.profiles])
    return length + max(-(-(length + words) // CCDM_SLOTS) + 3, 2 * CCDM_SLOTS)


def check(design: Design, case: Case, got: Traffic) -> str:
    return check_ranks(design, case.inputs["s_axis"], got["m_axis"], case.inputs["s_axis"])


def pace(design: Design, case: Case) -> tuple[str, int]:
    return "m_axis", block_period(design)
