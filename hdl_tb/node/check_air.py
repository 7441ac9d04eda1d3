"""What the DAC must have got, and which of the ADC's samples the node must have used. All comes from the model."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hdl_tb.node.converters import Converters
from refmodel.cores.node.sizes import NodeSizes
from refmodel.design import Design
from refmodel.fixed.monitor import Monitor
from refmodel.framing import PasFrame
from refmodel.stream.beats import Beats
from refmodel.stream.words import from_words


class DataBlock(NamedTuple):
    """One block of the user's data."""

    words: np.ndarray
    profile: int


def blocks_of(offered: Beats, profiles: list[int], sizes: NodeSizes) -> list[DataBlock]:
    """The user's words, cut into one block for each of these profiles."""
    blocks: list[DataBlock] = []
    for profile in profiles:
        room = sizes.block_words(profile)
        ends = np.flatnonzero(offered.last[:room]) + 1
        count = min([room, *ends])
        assert len(offered) >= count, f"block {len(blocks)} reached the encoder before all its words were offered"
        blocks.append(DataBlock(np.pad(offered.data[:count, 0], (0, room - count)), profile))
        offered = offered[count:]
    return blocks


def labels_of(design: Design, frames: list[PasFrame], blocks: list[DataBlock], first: int = 0) -> np.ndarray:
    """The code word of each block, (blocks, n), by `PasFrame`. The transmitter has sent `first` blocks before them."""
    assert design.node is not None
    labels = np.empty((len(blocks), design.spec.ccdm.length), np.int64)
    for number, (words, profile) in enumerate(blocks):
        frame = frames[profile]
        bits = from_words(np.append(words, [0, 0]), frame.data_bits)
        labels[number] = frame.encode(design.node.scrambled(bits, first + number))
    return labels


def symbol_starts(design: Design, count: int) -> np.ndarray:
    """(count + 1,): the first sample of each OFDM symbol, and the one after the last."""
    ofdm = design.spec.ofdm
    long_prefix = design.modulator.long_prefix
    lengths = np.full(count, ofdm.prefix + ofdm.fft_size) + (long_prefix.extras(count) if long_prefix else 0)
    return np.concatenate([[0], np.cumsum(lengths)])


def as_codes(samples: list[complex]) -> np.ndarray:
    """(samples, 2)."""
    return np.array(samples).view(float).reshape(-1, 2).astype(np.int64)


@dataclass(frozen=True)
class SentSymbols:
    """The whole OFDM symbols that the DAC took. Each array has a row for each."""

    labels: np.ndarray
    profiles: np.ndarray
    """Of each label."""
    is_idle: np.ndarray
    is_clipped: np.ndarray


def check_dac(design: Design, converters: Converters, labels: np.ndarray, profiles: np.ndarray) -> SentSymbols:
    """Each symbol must follow the last without a gap, and hold the next K of these labels, or else be an idle one."""
    assert design.node is not None
    ofdm = design.spec.ofdm
    samples = as_codes(converters.sent)
    starts = symbol_starts(design, len(converters.firsts))
    assert converters.firsts == starts[:-1].tolist(), "dac_first does not mark the symbols of an unbroken stream"
    count = int(np.count_nonzero(starts[1:] <= len(samples)))

    uniform_bits = design.mapper.bits - design.profiles[0].shaped_bits
    every_profile = [np.full(ofdm.grid.shape(count), profile) for profile in range(len(design.profiles))]
    wire = design.constellation.structure.wire
    idle = [(wire(design.node.idle_labels(each, uniform_bits)), each) for each in every_profile]

    rows = []
    used = 0
    for number in range(count):
        next_data = slice(used, used + ofdm.grid.used)
        candidates = [(idle_labels[number], idle_profiles[number], True) for idle_labels, idle_profiles in idle]
        if next_data.stop <= len(labels):
            candidates.insert(0, (labels[next_data], profiles[next_data], False))
        row = _matching(design, samples[starts[number] : starts[number + 1]], candidates)
        assert row, f"symbol {number} at the DAC holds neither the labels from {used} on, nor idle ones"
        rows.append(row)
        used += 0 if row[2] else ofdm.grid.data
    return SentSymbols(*map(np.array, zip(*rows, strict=True)))


def _matching(
    design: Design, samples: np.ndarray, candidates: list[tuple[np.ndarray, np.ndarray, bool]]
) -> tuple[np.ndarray, np.ndarray, bool, bool] | None:
    """The candidate that the modulator makes these samples of, and whether it clips."""
    size = design.fft.size
    for labels, profiles, is_idle in candidates:
        monitor = Monitor()
        body = design.modulator(design.mapper(labels, profiles), monitor)[-size:]
        if np.array_equal(body.take(np.arange(size - len(samples), size), axis=0, mode="wrap"), samples):
            return labels, profiles, is_idle, bool(monitor.saturated)
    return None


def timings_of(design: Design, wanted: dict[int, int], count: int) -> np.ndarray:
    """The timing of each window. `wanted` holds each new value of the register, by the first window that sees it."""
    timings = []
    target = now = 0
    for number in range(count):
        target = wanted.get(number, target)
        now = max(target, now - design.spec.ofdm.prefix)
        timings.append(now)
    return np.array(timings)


def windows_of(design: Design, converters: Converters, timings: np.ndarray) -> np.ndarray:
    """The whole windows as the front end's model takes them, (windows, prefix + N, 2), with zeros for a prefix."""
    samples = as_codes(converters.received)
    ends = symbol_starts(design, len(timings))[1:] + timings
    ends = ends[ends <= len(samples)]
    windows = samples[ends[:, None] + np.arange(-design.fft.size, 0)]
    return np.pad(windows, ((0, 0), (design.front_end.prefix, 0), (0, 0)))
