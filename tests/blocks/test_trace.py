"""A trace is the block's own call, laid open, and each of its signals is a signal of the block's core."""

import re
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from fxpmath import Fxp
from support import ROOT, exported, needs
from support.waveform import Beats, simulate

import refmodel
from refmodel.blocks.link.demapper.methods import METHODS
from refmodel.export.roms import rom_files
from refmodel.export.rtl import rtl_files
from refmodel.files.outputs import publish
from refmodel.fixed.table import pack

KINDS = [*METHODS, "fading", "map", "wiener", "table"]
"""Of the stored designs."""
RING_CLOCKS = 12
"""docs/blocks/matcher.md: a block of the CCDM takes one step in so many clocks."""
WORD_BITS = 16


def stored(method):
    return refmodel.load(min(ROOT.glob(f"tests/stored/v*-{method}")))


def noise(fmt, *shape, quieter_bits=0):
    return np.random.default_rng(shape).integers(fmt.min, fmt.max, shape, endpoint=True) >> quieter_bits


def calls(design, batch):
    """For each block: its trace, its call, and their arguments."""
    subcarriers = design.modulator.subcarriers
    symbols = noise(design.mapper.output_format, *batch, subcarriers, 2)
    samples = noise(design.radar.input_format, *batch, design.front_end.prefix + design.fft.size, 2)
    received = noise(design.equalizer.input_format, *batch, subcarriers, 2)
    frames = noise(design.fft.input_format, *batch, design.fft.size, 2)
    power = noise(design.radar.output_format, *batch, design.fft.size)
    labels = noise(design.mapper.input_format, *batch)
    iq = noise(design.demapper.input_format, *batch, 2)
    found = {
        "mapper": (design.mapper.trace, design.mapper, labels, len(design.profiles) - 1),
        "demapper": (design.demapper.trace, design.demapper, iq, design.demapper.banks - 1),
        "fft": (design.fft.trace, design.fft, frames),
        "inverse_fft": (lambda iq: design.fft.trace(iq, inverse=True), design.fft.inverse, frames),
        "modulator": (design.modulator.trace, design.modulator, symbols),
        "front_end": (design.front_end.trace, design.front_end, samples),
        "equalizer": (design.equalizer.trace, design.equalizer, received, [300, -200]),
        "matched_filter": (design.matched_filter.trace, design.matched_filter, received, symbols),
        "cfar": (design.cfar.trace, lambda *given: design.cfar(*given).detected, power, 9000, 7000),
        "radar": (design.radar.trace, lambda *given: design.radar(*given).detected, samples, symbols),
    }
    if design.channel_inverter:
        inverter = design.channel_inverter
        with_snr = (partial(design.demapper.trace, snr=130), partial(design.demapper, snr=130))
        found["demapper"] = (*with_snr, iq, design.demapper.banks - 1)
        found["channel_inverter"] = (inverter.trace, lambda *given: inverter(*given).taps, received, 5000)
    found["reference"] = (design.reference.trace, design.reference, labels, len(design.profiles) - 1)
    if design.doppler:
        doppler, cfar = design.doppler, design.map_cfar
        profiles = noise(doppler.input_format, *batch, doppler.symbols, doppler.columns, 2, quieter_bits=4)
        found["doppler"] = (doppler.trace, doppler, profiles)
        found["map_cfar"] = (cfar.trace, cfar, noise(cfar.input_format, *batch, cfar.columns, cfar.rows))
    if design.doppler and not batch:
        targets = replace(design.target_list, max_targets=1024)
        cells = noise(targets.input_format, *targets.input_shape)
        found["target_list"] = (targets.trace, lambda *given: targets(*given).codes, cells, cells % 2)
    if matcher := design.matcher:
        kind = "table_" if matcher.kind == "table" else ""
        bits = noise(matcher.input_format, *batch, matcher.k)
        found[f"{kind}matcher"] = (matcher.trace, matcher.encode, bits)
        found[f"{kind}dematcher"] = (matcher.trace_dematch, matcher.decode, matcher.encode(bits))
    return found


@pytest.mark.parametrize("method", KINDS)
@pytest.mark.parametrize("batch", [(), (2, 3), (0,)])
def test_a_trace_runs_from_the_input_to_the_result(method, batch):
    for trace, call, *arguments in calls(stored(method), batch).values():
        signals = list(trace(*arguments).values())
        np.testing.assert_array_equal(signals[0], arguments[0])
        np.testing.assert_array_equal(signals[-1], call(*arguments))
        for codes in signals:
            assert isinstance(codes, np.ndarray)
            assert codes.dtype == np.int64
            assert codes.shape[: len(batch)] == batch
            assert not np.shares_memory(codes, arguments[0])


def test_a_trace_takes_and_refuses_what_the_call_does(design):
    signals = design.demapper.trace(Fxp([0.5 - 1j], True, 10, 7))
    assert signals["iq"].tolist() == [[64, -128]]
    with pytest.raises(refmodel.InputError, match="outside s10/7"):
        design.demapper.trace([512, 0])
    with pytest.raises(refmodel.InputError, match="do not broadcast"):
        design.equalizer.trace(np.zeros((3, 2), int), np.zeros((4, 2), int))


class Run:
    """One simulation of a core, in which to look for a trace's signals."""

    def __init__(self, folder, block, frames, settings=None, **inputs):
        self.waves, self.clocks = simulate(folder, f"isac_{block}_top", frames, inputs, settings)

    def lacks(self, trace, stride=1):
        """The names of those signals (frames, beats[, lanes]) that the core does not carry."""
        return [name for name, codes in trace.items() if not self.carries(name, codes, stride)]

    def carries(self, name, codes, stride=1):
        """Lanes lie side by side in one signal, or each in its own copy of the signal."""
        codes = codes.reshape(codes.shape + (1,) * (3 - codes.ndim))
        twins = self._named(name)
        if any(self._streams(wave, codes, stride) for wave in twins):
            return True
        lanes = np.split(codes, codes.shape[-1], axis=-1)
        return all(any(self._streams(wave, lane, stride) for wave in twins) for lane in lanes)

    def shows_in_turn(self, name, codes):
        """Whether a signal of this name takes these values in order."""
        clocks_of_each = (iter(wave.values(self.clocks)) for wave in self._named(name))
        return any(all(code in clocks for code in codes.tolist()) for clocks in clocks_of_each)

    def _named(self, name):
        """`stage1.product` is `product` or `product_s5`, somewhere below a scope like `stage[1]` or `stages[1]`."""
        *parts, signal = name.split(".")
        scopes = []
        for part in parts:
            stem, number = re.fullmatch(r"(\D+)(\d*)", part).groups()
            scopes.append(rf"\.{stem}s?\[{number}\]" if number else rf"\.(u_)?{stem}(_curve)?\b")
        path = re.compile(".*".join(scopes))
        waves = [wave for wave in self.waves if re.fullmatch(rf"{signal}(_s\d+)?", wave.name)]
        return [wave for wave in waves if path.search(".".join(wave.scopes))]

    def _streams(self, wave, codes, stride):
        """Whether the wave shows each frame in turn, with a beat exactly every `stride` clocks."""
        lane_bits, spare_bits = divmod(wave.width, codes.shape[-1])
        if spare_bits or codes.min() < -(2 ** (lane_bits - 1)) or codes.max() >= 2**lane_bits:
            return False
        values = wave.values(self.clocks)
        starts = iter(range(self.clocks))
        for frame in codes:
            words = pack(frame.astype(object), lane_bits)
            if not any(values[start : start + stride * len(words) : stride] == words for start in starts):
                return False
        return True


def beats(codes, fmt, user=0):
    """Codes (frames, beats[, lanes]) as a port takes them."""
    codes = np.atleast_3d(codes)
    users = np.broadcast_to(user, codes.shape[:2])
    return Beats(pack(codes.reshape(users.size, -1), fmt.width), users.ravel().tolist())


def as_words(bits, words):
    """The CCDM's bits (blocks, k) as its cores' ports carry them: (blocks, words, 16)."""
    return np.pad(bits, ((0, 0), (0, words * WORD_BITS - bits.shape[1]))).reshape(len(bits), words, WORD_BITS)


@pytest.fixture(scope="module")
def folders(tmp_path_factory):
    needs("iverilog")
    return {method: exported(tmp_path_factory.mktemp(method), stored(method)) for method in METHODS}


# A few signals have no twin of their own name. Each test says which, and finds their values under the core's name:
# - `iq` of a demapper, `symbol` of the modulator and `sample` of the front end are the port s_axis_tdata itself.
# - `bits` of the CCDM pass the ports in words of 16.
# - `valid` of the dematcher waits in a bit for each slot, and is `read_valid` while its block leaves.


def test_the_mapper(folders):
    mapper = stored("folded").mapper
    labels = noise(mapper.input_format, 1, 60)
    profile = np.arange(60) % mapper.profiles
    run = Run(folders["folded"], "mapper", 1, s_axis=beats(labels, mapper.input_format, profile))
    assert run.lacks(mapper.trace(labels, profile)) == []


@pytest.mark.parametrize("method", METHODS)
def test_the_demappers(folders, method):
    demapper = stored(method).demapper
    iq = noise(demapper.input_format, 1, 100, 2) >> np.arange(100)[:, None] % 3
    bank = np.arange(100) % demapper.banks
    run = Run(folders[method], "demapper", 1, s_axis=beats(iq, demapper.input_format, bank))
    trace = demapper.trace(iq, bank)
    assert run.carries("s_axis_tdata", trace.pop("iq"))
    assert run.lacks(trace) == []


def test_the_snr_input_and_the_channel_inverter(tmp_path):
    needs("iverilog")
    design = stored("fading")
    exported(tmp_path, design)
    iq = noise(design.demapper.input_format, 1, 100, 2, quieter_bits=1)
    bank = np.arange(100) % 2
    snr = np.arange(100) * 37 % 256
    run = Run(tmp_path, "demapper", 1, s_axis=beats(iq, design.demapper.input_format, snr << 1 | bank))
    assert run.lacks(design.demapper.trace(iq, bank, snr)) == []

    inverter = design.channel_inverter
    estimates = noise(inverter.input_format, 1, 100, 2) >> np.arange(100)[:, None] % 17
    run = Run(tmp_path, "channel_inverter", 1, {"noise": 5000}, s_axis=beats(estimates, inverter.input_format))
    assert run.lacks(inverter.trace(estimates, 5000)) == []


def test_the_equalizer(folders):
    equalizer = stored("folded").equalizer
    subcarriers = noise(equalizer.input_format, 1, 49, 2, quieter_bits=4)
    taps = noise(equalizer.tap_format, 1, 49, 2, quieter_bits=3)[:, ::-1]
    ports = {"s_axis": beats(subcarriers, equalizer.input_format), "s_axis_taps": beats(taps, equalizer.tap_format)}
    assert Run(folders["folded"], "equalizer", 1, **ports).lacks(equalizer.trace(subcarriers, taps)) == []


@pytest.mark.parametrize("method", ["folded", "separable"], ids=["radix 4", "radix 4 and 2"])
def test_the_fft(folders, method):
    fft = stored(method).fft
    frames = noise(fft.input_format, 2, fft.size, 2)
    run = Run(folders[method], "fft", 2, s_axis=beats(frames, fft.input_format))
    trace = fft.trace(frames)
    assert run.lacks(trace) == []

    # The search is exact: it finds no signal with a wrong code, with beats or frames out of order, or of another stage.
    trace["stage0.half"][1, 9, 1] += 1
    trace["stage0.product"][0, [1, 2]] = trace["stage0.product"][0, [2, 1]]
    trace["stage1.result"] = trace["stage0.result"]
    trace["bin"] = trace["bin"][::-1]
    assert run.lacks(trace) == ["stage0.half", "stage0.product", "stage1.result", "bin"]


def test_the_modulator(folders):
    modulator = stored("folded").modulator
    symbols = noise(modulator.input_format, 2, modulator.subcarriers, 2, quieter_bits=2)
    run = Run(folders["folded"], "modulator", 2, s_axis=beats(symbols, modulator.input_format))
    trace = modulator.trace(symbols)
    assert run.carries("s_axis_tdata", trace.pop("symbol"))
    assert run.lacks(trace) == []


@pytest.mark.parametrize("method", ["folded", "separable"], ids=["window", "no window"])
def test_the_front_end_the_matched_filter_and_the_cfar_in_the_radar(folders, method):
    design = stored(method)
    symbols = noise(design.mapper.output_format, 1, design.modulator.subcarriers, 2, quieter_bits=2)
    samples = design.modulator(symbols)
    run = Run(
        folders[method],
        "radar",
        1,
        {"factor": 0, "edge_factor": 0},
        s_axis=beats(samples, design.radar.input_format),
        s_axis_symbols=beats(symbols, design.mapper.output_format),
    )
    trace = design.radar.trace(samples, symbols)
    assert trace["cfar.detected"].any()
    assert run.carries("front_end.s_axis_tdata", trace.pop("front_end.sample"))
    assert run.lacks(trace) == []


@pytest.mark.parametrize("kind", ["map", "wiener"], ids=["ordered", "sums"])
def test_the_blocks_of_a_map(tmp_path, kind):
    """Each column counts as a frame. The border stalls the Doppler filter within all but the first."""
    needs("iverilog")
    design = stored(kind)
    exported(tmp_path, design)
    doppler = design.doppler
    profiles = noise(doppler.input_format, 1, doppler.symbols, doppler.columns, 2, quieter_bits=5)
    run = Run(tmp_path, "doppler", 1, s_axis=beats(profiles.reshape(1, -1, 2), doppler.input_format))
    trace = doppler.trace(profiles)
    assert run.lacks({name: codes[0, :1] for name, codes in trace.items()}) == []

    cfar = design.map_cfar
    run = Run(tmp_path, "map_cfar", 1, s_axis=beats(trace["power"].reshape(1, -1), cfar.input_format))
    assert run.lacks(cfar.trace(trace["power"][0])) == []

    power = noise(design.cfar.input_format, 1, design.fft.size) >> np.arange(design.fft.size) % 30
    run = Run(tmp_path, "cfar", 1, {"factor": 0, "edge_factor": 0}, s_axis=beats(power, design.cfar.input_format))
    assert run.lacks(design.cfar.trace(power)) == []


@pytest.fixture(scope="module")
def ccdm_blocks():
    """A CCDM, the words in a block of its cores, and the bits of three blocks."""
    design = stored("folded")
    longest = max(profile.matchers[0].k for profile in design.profiles)
    return design.matcher, -(-longest // WORD_BITS), noise(design.matcher.input_format, 3, design.matcher.k)


def test_the_matcher(folders, ccdm_blocks):
    ccdm, words, bits = ccdm_blocks
    run = Run(folders["folded"], "matcher", 3, s_axis=beats(as_words(bits, words), ccdm.input_format))
    trace = ccdm.trace(bits)
    assert run.carries("s_axis_tdata", as_words(trace.pop("bits"), words))
    assert run.lacks(trace, RING_CLOCKS) == []


def test_the_dematcher(folders, ccdm_blocks):
    ccdm, words, bits = ccdm_blocks
    letters = ccdm.encode(bits)
    run = Run(folders["folded"], "dematcher", 3, s_axis=beats(letters, ccdm.output_format))
    trace = ccdm.trace_dematch(letters)
    assert run.carries("m_axis_tdata", as_words(trace.pop("bits"), words))
    assert run.carries("read_valid", np.repeat(trace.pop("valid")[:, None], words, axis=1))
    assert run.lacks(trace, RING_CLOCKS) == []


def test_the_table_matcher_and_its_dematcher(tmp_path):
    """Steps wait for each other, so a signal shows their values in turn with others between them."""
    needs("iverilog")
    design = refmodel.load(ROOT / "luts/low-latency")
    publish(tmp_path, rtl_files(design) | rom_files(design))
    matcher = design.matcher
    bits = noise(matcher.input_format, 1, matcher.k)
    letters = matcher.encode(bits)
    runs = [
        (matcher.trace(bits), "matcher", beats(as_words(bits, 16), matcher.input_format)),
        (matcher.trace_dematch(letters), "dematcher", beats(letters, matcher.output_format)),
    ]
    for trace, block, given in runs:
        run = Run(tmp_path, block, 1, s_axis=given)
        for name in trace.keys() - {"bits", "letter", "valid"}:
            assert run.shows_in_turn(name, trace[name][0]), f"{block}: {name}"
        assert not run.shows_in_turn("address", trace["address"][0, ::-1])
