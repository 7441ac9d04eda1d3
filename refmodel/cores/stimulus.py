"""What each core is fed, in benches and in the exported vectors."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from refmodel.cores.catalog import Core, ccdm_suffixes
from refmodel.cores.modules import CCDM_SLOTS
from refmodel.cores.responses import data_words, to_words
from refmodel.cores.streams import Beats, Stream, Traffic
from refmodel.design import Design
from refmodel.fixed.format import Format
from refmodel.fixed.monitor import Monitor
from refmodel.framing import amplitude_labels, random_labels
from refmodel.golden.channel import awgn, complex_noise
from refmodel.golden.ofdm import modulate
from refmodel.golden.scene import Scene

FRAMES, SYMBOLS = 3, 4000


@dataclass(frozen=True)
class Case:
    inputs: Traffic
    truth: dict[str, np.ndarray] = field(default_factory=dict)
    """What the float checks need besides: the labels that were sent, the values before quantisation."""


def typical(design: Design, core: Core, rng: np.random.Generator) -> Case:
    """Well-formed traffic at working levels."""
    return _TYPICAL[core.name](design, rng)


def corners(design: Design, core: Core, rng: np.random.Generator) -> Traffic:
    """Typical framing around extreme content: full-range noise, the ends of the format, zeros, and any tuser."""

    def extreme(port: str, beats: Beats) -> Beats:
        stream = core.inputs[port]
        fmt, frames = stream.format, beats.frames()[:1] * 5
        shape = (len(frames[0]), stream.lanes)
        contents = [
            rng.integers(fmt.min, fmt.max + 1, shape),
            rng.choice([fmt.min, fmt.max], shape),
            np.full(shape, fmt.min if fmt.signed else fmt.max),
            np.zeros(shape, np.int64),
            rng.choice(_landmarks(fmt), shape),
        ]
        users = rng.integers(0, 1 << stream.user_bits, (len(frames), len(frames[0])))
        return Beats.of_frames(np.array(contents), users if _has_banks(core, port) else 0)

    inputs = {port: extreme(port, beats) for port, beats in typical(design, core, rng).inputs.items()}
    if core.name == "dematcher" and design.ccdm:  # the right composition in any order is rarely a code word
        letters = np.repeat(np.arange(len(design.ccdm.composition)), design.ccdm.composition)
        orders = np.array([letters, letters[::-1], *(rng.permutation(letters) for _ in range(8))])
        inputs["s_axis"] = Beats.joined([inputs["s_axis"], Beats.of_frames(orders)])
    return inputs


def misframed(design: Design, core: Core, rng: np.random.Generator) -> Traffic:
    """On every input that takes whole frames: a short frame, a good one, a long one, one of one beat, a good one."""

    def damaged(port: str, beats: Beats) -> Beats:
        good, shift = beats.frames()[0], len(port) % 2  # two inputs of one core go wrong in different frames
        lengths = [*np.roll([max(len(good) - 3, 1), len(good), len(good) + 5, 1], shift).tolist(), len(good)]
        if port.endswith("taps") or core.name in ("mapper", "demapper", "equalizer"):
            return Beats.joined([good] * len(lengths))
        frames = [np.resize(good.data, (1, length, good.data.shape[1])) for length in lengths]
        return Beats.joined([Beats.of_frames(frame, good.user[0]) for frame in frames])

    return {port: damaged(port, beats) for port, beats in typical(design, core, rng).inputs.items()}


def every_input(stream: Stream, banks: int, rows: slice) -> Beats:
    """Every Q for some of the demapper's I codes, as one frame each, stepping through the banks."""
    codes = np.arange(stream.format.min, stream.format.max + 1)
    grid = np.stack(np.meshgrid(codes[rows], codes, indexing="ij"), axis=-1)
    return Beats.of_frames(grid, grid.sum(axis=-1) % banks)


def _landmarks(fmt: Format) -> np.ndarray:
    return np.clip([fmt.min, fmt.min + 1, -1, 0, 1, fmt.max - 1, fmt.max], fmt.min, fmt.max)


def _has_banks(core: Core, port: str) -> bool:
    return core.name in ("matcher", "dematcher", "mapper", "demapper") or port.endswith(("taps", "fec", "data", "_q"))


def _quiet_enough(block: Callable[..., object], fmt: Format, values: np.ndarray) -> np.ndarray:
    """Codes of these values, halved until a block with a narrow schedule no longer saturates."""
    while True:
        block(codes := fmt.quantize(values), monitor=(monitor := Monitor()))
        if not monitor.saturated:
            return codes
        values = values / 2


def _data(design: Design, rng: np.random.Generator, axis: int, blocks: int) -> list[tuple[np.ndarray, int]]:
    """Bits and profile of each block: all zero, all one, one-hot and step patterns, then random."""
    result = []
    for block in range(blocks):
        profile = block % len(design.profiles)
        at = np.arange(k := design.profiles[profile].ccdms[axis].k)
        patterns = [at < 0, at >= 0, at == 0, at == k - 1, at == k // 2, at < k // 2, at >= k // 3]
        result.append((patterns[block] if block < len(patterns) else rng.integers(0, 2, k), profile))
    return result


def _matcher(design: Design, rng: np.random.Generator, axis: int = 0, blocks: int = CCDM_SLOTS + 1) -> Case:
    words = data_words([profile.ccdms[axis] for profile in design.profiles])
    frames = [
        Beats.of_frames(to_words(bits, words)[None], profile) for bits, profile in _data(design, rng, axis, blocks)
    ]
    return Case({"s_axis": Beats.joined(frames)})


def _dematcher(
    design: Design, rng: np.random.Generator, axis: int = 0, blocks: int = CCDM_SLOTS + 1, coded: bool = False
) -> Case:
    frames = []
    for bits, profile in _data(design, rng, axis, blocks):
        letters = design.profiles[profile].ccdms[axis].encode(bits)[None]
        frames.append(Beats.of_frames(amplitude_labels(design.profiles[0], letters) if coded else letters, profile))
    return Case({"s_axis": Beats.joined(frames)})


def _mapper(design: Design, rng: np.random.Generator) -> Case:
    addresses = np.array([rng.permutation(design.mapper.points.depth) for _ in range(FRAMES)])
    profiles, labels = np.divmod(addresses, 1 << design.mapper.bits)
    return Case({"s_axis": Beats.of_frames(labels, profiles)})


def _noisy_symbols(design: Design, rng: np.random.Generator, shape: tuple[int, int]) -> dict[str, np.ndarray]:
    """Each symbol from a bank of its own, at that bank's SNR."""
    banks = rng.integers(0, design.demapper.banks, shape)
    labels, received = np.zeros(shape, np.int64), np.zeros(shape, complex)
    for bank in np.unique(banks):
        (constellation, snr_db), here = design.operating_point(bank), banks == bank
        labels[here] = constellation.sample(rng, int(here.sum()))
        received[here] = awgn(constellation.points[labels[here]], snr_db, rng)
    return {"banks": banks, "labels": labels, "received": received}


def _demapper(design: Design, rng: np.random.Generator) -> Case:
    truth = _noisy_symbols(design, rng, (10, SYMBOLS // 10))
    codes = design.demapper.input_format.quantize(truth["received"])
    return Case({"s_axis": Beats.of_frames(codes, truth["banks"])}, truth)


def _noise(design: Design, rng: np.random.Generator, block: Callable[..., object], length: int) -> Case:
    """At -12 dBFS."""
    codes = _quiet_enough(block, design.fft.input_format, complex_noise(rng, (FRAMES, length), 10**-1.2))
    return Case({"s_axis": Beats.of_frames(codes)})


def _labels(design: Design, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """Whole OFDM symbols, each of the next profile."""
    profiles = np.arange(FRAMES)[:, None] % len(design.profiles)
    shape = (design.modulator.subcarriers,)
    return np.array([random_labels(design.profiles[profile], rng, shape) for profile in profiles[:, 0]]), profiles


def _modulator(design: Design, rng: np.random.Generator) -> Case:
    fmt = design.modulator.input_format
    codes = _quiet_enough(design.modulator, fmt, fmt.complex_values(design.mapper(*_labels(design, rng))))
    return Case({"s_axis": Beats.of_frames(codes)})


def _equalizer(design: Design, rng: np.random.Generator) -> Case:
    block, shape = design.equalizer, (FRAMES, 300)
    gain = block.loopback * block.tap_format.lsb
    taps = block.tap_format.quantize(gain * np.exp(complex_noise(rng, shape)))
    subcarriers = block.input_format.quantize(complex_noise(rng, shape) / gain)
    banks = rng.integers(0, design.demapper.banks, shape)
    return Case({"s_axis": Beats.of_frames(subcarriers), "s_axis_taps": Beats.of_frames(taps, banks)})


def _echo(design: Design, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """The spec's scene at the ADC, and the symbols that were sent."""
    spec, symbols = design.spec, design.mapper(*_labels(design, rng))
    scene = Scene.of(spec.ofdm, spec.scene)
    samples = scene.receive(design.mapper.output_format.complex_values(symbols), rng)
    scaled = samples * scene.adc_gain(min(spec.scene.adc_level_dbfs, -12))

    def path(codes: np.ndarray, monitor: Monitor) -> np.ndarray:
        return design.radar.power(codes, symbols, monitor)

    return _quiet_enough(path, design.front_end.input_format, scaled), symbols


def _radar(design: Design, rng: np.random.Generator) -> Case:
    samples, symbols = _echo(design, rng)
    return Case({"s_axis": Beats.of_frames(samples), "s_axis_symbols": Beats.of_frames(symbols)})


def _matched_filter(design: Design, rng: np.random.Generator) -> Case:
    samples, symbols = _echo(design, rng)
    return Case({"s_axis": Beats.of_frames(design.front_end(samples)), "s_axis_symbols": Beats.of_frames(symbols)})


def _transmitter(design: Design, rng: np.random.Generator) -> Case:
    inputs = {"s_axis_fec": Beats.of_frames(*_labels(design, rng))}
    for axis, end in enumerate(ccdm_suffixes(design)):
        inputs[f"s_axis_data{end}"] = _matcher(design, rng, axis, FRAMES).inputs["s_axis"]
    return Case(inputs)


def _receiver(design: Design, rng: np.random.Generator) -> Case:
    """The noise is added to the subcarriers, so that each has the SNR of its bank. The taps undo a back-off."""
    ofdm, front_end = design.spec.ofdm, design.front_end
    truth = _noisy_symbols(design, rng, (FRAMES, ofdm.subcarriers))
    values = modulate(ofdm, truth["received"]) * design.modulator.level / 2
    samples = _quiet_enough(front_end, front_end.input_format, values)
    backoff = 2 ** np.rint(np.log2(np.std(values) / max(np.std(front_end.input_format.complex_values(samples)), 1e-9)))
    tap = min(2 * backoff * design.equalizer.loopback, design.equalizer.tap_format.max)
    taps = np.broadcast_to([int(tap), 0], (FRAMES, ofdm.subcarriers, 2))
    inputs = {"s_axis": Beats.of_frames(samples), "s_axis_taps": Beats.of_frames(taps, truth["banks"])}
    for axis, end in enumerate(ccdm_suffixes(design)):
        inputs[f"s_axis_fec{end}"] = _dematcher(design, rng, axis, FRAMES, coded=True).inputs["s_axis"]
    return Case(inputs, truth)


_TYPICAL: dict[str, Callable[[Design, np.random.Generator], Case]] = {
    "matcher": _matcher,
    "dematcher": _dematcher,
    "mapper": _mapper,
    "demapper": _demapper,
    "fft": lambda design, rng: _noise(design, rng, design.fft, design.fft.size),
    "modulator": _modulator,
    "front_end": lambda design, rng: _noise(design, rng, design.front_end, design.front_end.prefix + design.fft.size),
    "equalizer": _equalizer,
    "matched_filter": _matched_filter,
    "cfar": lambda design, rng: Case({"s_axis": Beats.of_frames(design.radar.power(*_echo(design, rng)))}),
    "radar": _radar,
    "transmitter": _transmitter,
    "receiver": _receiver,
}
