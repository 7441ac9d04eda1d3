"""What the node must make of all that an encoder or a decoder gave back, faults and all."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hdl_tb.node.compiled.fec_core import FRAMING_FAULTS
from hdl_tb.node.compiled.log import Answer, Log, check_frames
from refmodel.blocks.link.ldpc.core import LdpcBlock
from refmodel.cores.node.core import NodeCore
from refmodel.cores.node.model.answers import marks_in
from refmodel.cores.node.sizes import AnswerLayout
from refmodel.fixed.format import index_bits
from refmodel.stream.frames import Frames

MOST_BLOCKS_LOST = 4
"""To one fault: the frame that has it, and those behind it."""
_TAGS = 32
_MOST_FRAMES_WITHIN = _TAGS + 2
"""The queue of tags has two registers besides."""


class Answered(NamedTuple):
    """The frames that came back and went on."""

    frames: Frames | None
    """As the model takes them. None if there are none."""
    has_wrong_length: np.ndarray
    """For each of them."""
    failures: int


def answered(node: NodeCore, log: Log, core_name: str, is_right: Callable[[Answer], bool]) -> Answered:
    """Cut the core's beats as the node must, and give each frame the tag that the node chose for it.

    `is_right` tells whether an answer is what was sent, and so has its mark.
    """
    layout = node.sizes.encoded if core_name == "encoder" else node.sizes.decoded
    if node.has_ldpc:
        _check_our_core(node, log, core_name)
    numbers, profiles = np.divmod(_chosen_tags(log, core_name, layout), 1 << index_bits(len(layout.lengths)))

    seen = log.streams[f"from_{core_name}"]
    beats = seen.beats
    rises = beats.last & ~np.concatenate([[True], beats.last[:-1]])
    frames: list[np.ndarray] = []
    failed, has_wrong_length = [], []
    start = 0
    given_profiles = [frame.user[0] for frame in log.streams[f"to_{core_name}"].beats.frames()]
    for number, profile in enumerate(profiles):
        limit = max(layout.lengths) if rises[:start].any() else layout.lengths[given_profiles[number]]
        length = min([limit, *(np.flatnonzero(rises[start : start + limit]) + 1)])
        assert start + length <= len(beats), f"frame {len(frames)} went on before the {core_name} had given all of it"
        frames.append(beats.data[start : start + length, 0])
        start += length
        lacks_mark = layout.mark_places and not marks_in(frames[-1], layout)
        right_lengths = layout.lengths if lacks_mark else [layout.lengths[profile]]
        has_wrong_length.append(length not in right_lengths or not rises[start - 1])
        is_heeded = node.has_ldpc or log.settings["decoder_flags"].at(seen.clocks[start - 1])
        failed.append(int(core_name == "decoder" and is_heeded and beats.user[start - 1] & 1))

    def has_mark(answer: Answer) -> bool:
        return bool(layout.mark_places) and not answer.fault and is_right(answer)

    _check_hints(log, core_name, profiles, [set(marks_in(frame, layout)) for frame in frames], has_mark)
    if log.has_settled:
        left = len(beats) - start
        assert left < max(layout.lengths) and not rises[start:].any(), f"{left} beats of the {core_name} never went on"
    given = (
        Frames.of_list(frames, profile=profiles.tolist(), number=numbers.tolist(), not_valid=failed) if frames else None
    )
    return Answered(given, np.array(has_wrong_length, bool), sum(failed))


def _chosen_tags(log: Log, core_name: str, layout: AnswerLayout) -> np.ndarray:
    """One for each frame of which a word has gone on. A frame then has its profile's length."""
    of_each_word = log.rows[f"{core_name}_tags"].number(0)
    profile_mask = (1 << index_bits(len(layout.lengths))) - 1
    tags = []
    start = 0
    while start < len(of_each_word):
        tags.append(of_each_word[start])
        start += layout.lengths[tags[-1] & profile_mask]
    return np.array(tags, np.int64)


def _check_hints(
    log: Log, core_name: str, profiles: np.ndarray, marks: list[set[int]], has_mark: Callable[[Answer], bool]
) -> None:
    """Unless it holds only other marks, a frame has the profile that it went in with, while the tags are in step.

    They stay so through the loss of a single frame between two that are known. They need not once a core holds so
    many frames that the node takes one as lost, or once noise may have turned the same bit of a mark and of its seed.
    """
    answers = log.answers.get(core_name)
    if answers is None:
        answers = [
            Answer(int(frame.user[0]), frame.data, None) for frame in log.streams[f"to_{core_name}"].beats.frames()
        ]
    is_disturbed = core_name == "decoder" and (len(log.events["blocks_dropped"]) or len(log.events["encoder_faults"]))
    if is_disturbed or (core_name == "decoder" and log.settings["far_end"].at(log.started)):
        return
    within = _frames_within(log, core_name)
    (crowded,) = np.nonzero(within >= _TAGS)
    in_step = min(crowded - within[crowded], default=len(answers))
    due: list[int] = []
    for number, answer in enumerate(answers[:in_step]):
        neighbours = answers[max(number - 1, 0) : number + 2 : 2]
        if answer.fault == "lose a frame" and len(neighbours) == 2 and all(map(has_mark, neighbours)):
            continue
        is_marked = len(due) < len(marks) and marks[len(due)]
        may_have_a_false_seed = is_marked and not answer.fault and not has_mark(answer)
        if answer.fault in FRAMING_FAULTS or may_have_a_false_seed:
            break
        due.append(answer.profile)
        if answer.fault == "forge a mark" and is_marked and answer.profile not in marks[len(due) - 1]:
            break  # its seed is false
    wrong = [
        number
        for number, pair in enumerate(zip(profiles, due, strict=False))
        if pair[0] != pair[1] and (pair[1] in marks[number] or not marks[number])
    ]
    assert not wrong, f"frame {wrong[0]} from the {core_name} went on with another profile than it went in with"


def _check_our_core(node: NodeCore, log: Log, core_name: str) -> None:
    """The LDPC core within the node gives what its model makes of what it took."""
    block = node.blocks[f"ldpc_{core_name}"]
    assert isinstance(block, LdpcBlock)
    expected = []
    for frame in log.streams[f"to_{core_name}"].beats.frames():
        (result,) = block.respond({"s_axis": frame})["m_axis"].frames()
        expected.append(result[: block.frame_beats("m_axis")[frame.user[0]]])
    check_frames(
        f"the {core_name}'s output", log.streams[f"from_{core_name}"].beats.frames(), expected, log.has_settled
    )


def _frames_within(log: Log, core_name: str) -> np.ndarray:
    """For each frame that the core took, how many earlier ones it still held."""
    given, taken = log.streams[f"to_{core_name}"], log.streams[f"from_{core_name}"]
    within: np.ndarray = np.arange(len(given.ends)) - np.searchsorted(taken.ends, given.ends)
    return within


def check_frames_within(log: Log, core_name: str) -> None:
    """The node gives a core no more frames than it has tags for, unless the core falls silent."""
    within = _frames_within(log, core_name)
    assert within.max(initial=0) <= _MOST_FRAMES_WITHIN, f"the {core_name} was given {within.max() + 1} frames at once"


def unharmed(answers: list[Answer], layout: AnswerLayout) -> list[Answer]:
    """Those that no fault may cost. One in 2^16 holds another profile's mark too, and then depends on its hint."""
    return [
        answer
        for number, answer in enumerate(answers)
        if not answer.fault
        and len(marks_in(answer.words, layout)) <= 1
        and not any(each.fault in FRAMING_FAULTS for each in answers[max(number + 1 - MOST_BLOCKS_LOST, 0) : number])
    ]
