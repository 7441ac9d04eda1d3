"""The usual reasons why a dump differs from the model. Each is tried on the model's output, to see if the dump results.

Throughout, `model` and `dump` are codes of shape (beats, columns). They start at the same frame, and may differ in
length.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from refmodel.fixed.format import Format
from refmodel.stream.port import Port

_MIN_OVERLAP_BEATS = 8
"""Fewer beats could agree at some delay by chance."""
_PROBED_BEATS = 64
_MAX_FULL_COMPARISONS = 8


class _Mistake(NamedTuple):
    """A mistake in words, and what the dump would hold after it."""

    description: str
    dump: np.ndarray


def explain(model: np.ndarray, dump: np.ndarray, first: int, port: Port) -> str | None:
    """The simplest cause that accounts for the whole dump, or None. The two first differ at the beat `first`."""
    mistakes = [*_lane_mistakes(model, port), *_word_mistakes(model, port.format), *_frame_mistakes(model, port.beats)]
    common = min(len(model), len(dump))
    for mistake in mistakes:
        if np.array_equal(mistake.dump[:common], dump[:common]):
            return mistake.description

    delay = _describe_delay(model[first:], dump[first:])  # beats may be lost or added anywhere in a stream
    if delay:
        return delay
    for mistake in mistakes:
        delay = _describe_delay(mistake.dump, dump)
        if delay:
            return f"{delay}, and {mistake.description}"

    if port.format.signed and np.abs(model[:common] - dump[:common]).max() == 1:
        return "rounding: no code differs by more than 1"
    return None


def _lane_mistakes(model: np.ndarray, port: Port) -> Iterator[_Mistake]:
    """Mistakes among the lanes of a beat."""
    lanes_reversed = model[:, ::-1]
    if port.is_complex:
        yield _Mistake("I and Q are swapped", lanes_reversed)
        yield _Mistake("the sign of Q is inverted", _wrapped(model * [1, -1], port.format))
        yield _Mistake("the sign of I is inverted", _wrapped(model * [-1, 1], port.format))
    elif port.is_lane_per_bit:
        yield _Mistake("the bit order is reversed: the LLR of the last bit comes first", lanes_reversed)
        yield _Mistake("the bit order is reversed and the sign is inverted", -lanes_reversed)
    elif port.lanes > 1:
        swapped = model.copy()
        swapped[:, [0, 1]] = model[:, [1, 0]]
        yield _Mistake(f"{port.lane_names[0]} and {port.lane_names[1]} are swapped", swapped)


def _word_mistakes(model: np.ndarray, fmt: Format) -> Iterator[_Mistake]:
    """Mistakes within each code."""
    if fmt.signed:
        yield _Mistake("the sign is inverted", _wrapped(-model, fmt))
        yield _Mistake("the sign bit is inverted, as in offset binary", _wrapped(model - fmt.min, fmt))
    yield _Mistake("the bit order within each word is reversed", _wrapped(_bit_reversed(model, fmt.width), fmt))
    if fmt.width == 16:
        low_byte = model & 0xFF
        high_byte = (model >> 8) & 0xFF
        yield _Mistake("the two bytes of each word are swapped", _wrapped((low_byte << 8) | high_byte, fmt))


def _frame_mistakes(model: np.ndarray, frame_beats: int) -> Iterator[_Mistake]:
    """Mistakes in the order of a frame's beats."""
    if frame_beats == 1:
        return
    natural = np.arange(frame_beats)
    orders = {
        "the order within each frame is reversed": natural[::-1],
        "the halves of each frame are swapped, as by fftshift": np.fft.fftshift(natural),
    }
    is_power_of_two = frame_beats.bit_count() == 1
    if is_power_of_two:
        orders["each frame is in bit-reversed order"] = _bit_reversed(natural, width=frame_beats.bit_length() - 1)
    frames = model.reshape(-1, frame_beats, model.shape[1])
    for description, order in orders.items():
        yield _Mistake(description, frames[:, order].reshape(model.shape))


def _wrapped(words: np.ndarray, fmt: Format) -> np.ndarray:
    """The codes that the lowest `fmt.width` bits of the words stand for."""
    return (words - fmt.min) % (1 << fmt.width) + fmt.min


def _bit_reversed(words: np.ndarray, width: int) -> np.ndarray:
    """The lowest `width` bits of each word, in the opposite order."""
    result = np.zeros_like(words)
    for bit in range(width):
        result = (result << 1) | ((words >> bit) & 1)
    return result


def _describe_delay(model: np.ndarray, dump: np.ndarray) -> str | None:
    """How late or early the dump is, if it is the model's output at another time."""
    direction = "late"
    beats = _delay_beats(late=dump, early=model)
    if beats == 0:
        direction = "early"
        beats = _delay_beats(late=model, early=dump)
    if beats == 0:
        return None
    unit = "beat" if beats == 1 else "beats"
    return f"a delay: the dump is {beats} {unit} {direction}"


def _delay_beats(late: np.ndarray, early: np.ndarray) -> int:
    """The least d > 0 with late[d:] equal to `early` over at least half of the shorter one; 0 if there is none."""
    overlap = max(min(len(late), len(early)) // 2, _MIN_OVERLAP_BEATS)
    if len(early) < overlap:
        return 0
    # Comparing in full at every delay would take quadratic time. A few beats rule out nearly all delays first.
    delays = np.arange(1, len(late) - overlap + 1)
    for beat in np.linspace(0, overlap - 1, _PROBED_BEATS).astype(int):
        agrees = (late[delays + beat] == early[beat]).all(axis=1)
        delays = delays[agrees]
    for delay in delays[:_MAX_FULL_COMPARISONS].tolist():
        common = min(len(late) - delay, len(early))
        if np.array_equal(late[delay : delay + common], early[:common]):
            return delay
    return 0
