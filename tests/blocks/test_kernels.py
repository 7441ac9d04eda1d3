"""Every block gives the same bits and counts from its compiled kernel as from its plain datapath."""

import itertools
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from support import LUTS, ROOT

import refmodel
from refmodel import Format, Monitor
from refmodel.blocks.link.demapper.folded.model import fold_width
from refmodel.blocks.link.demapper.grid.model import side
from refmodel.blocks.link.demapper.methods import METHODS, per_method
from refmodel.blocks.link.matcher.ccdm.model import Ccdm, default_precision, least_precision
from refmodel.blocks.ofdm.fft.quantize import make_fft
from refmodel.blocks.radar.cfar.model import VARIANTS, Cfar
from refmodel.blocks.radar.map_cfar.model import MapCfar
from refmodel.fixed import kernels, plain_datapaths
from refmodel.fixed.pwl import Pwl, Spacing
from refmodel.fixed.table import Table
from refmodel.quantize.design import with_ofdm
from refmodel.spec.fft import FftSpec


def extreme_codes(rng, fmt, shape):
    """Half are random, and the rest are the format's ends and the codes around zero."""
    special = np.clip([fmt.min, fmt.min + 1, -1, 0, 1, fmt.max - 1, fmt.max], fmt.min, fmt.max)
    anywhere = rng.integers(fmt.min, fmt.max, shape, endpoint=True)
    return np.where(rng.random(shape) < 0.5, anywhere, rng.choice(special, shape))


def extreme_frames(rng, fmt, length):
    """(2, 3, length, 2): noise, small noise, two corners of the format held, the highest frequency, and zeros."""
    noise = extreme_codes(rng, fmt, (length, 2))
    alternating = np.resize([[fmt.max, fmt.min], [fmt.min, fmt.max]], (length, 2))
    frames = [noise, noise >> (fmt.width // 2), np.full_like(noise, fmt.min), np.full_like(noise, fmt.max)]
    return np.reshape([*frames, alternating, np.zeros_like(noise)], (2, 3, length, 2))


def both_ways(call, *arguments, **keywords):
    """Assert that the kernel and the datapath agree and leave their inputs alone. Returns the result."""
    before = [np.copy(argument) for argument in arguments]
    fast = call(*arguments, **keywords)
    with plain_datapaths():
        plain = call(*arguments, **keywords)
    pairs = zip(fast, plain, strict=True) if isinstance(fast, tuple) else [(fast, plain)]
    for from_kernel, from_datapath in pairs:
        np.testing.assert_array_equal(from_kernel, from_datapath, strict=True)
    for argument, copy in zip(arguments, before, strict=True):
        np.testing.assert_array_equal(argument, copy)
    return fast


def both_ways_watched(call, *arguments):
    """The same, without a monitor and with one, whose probes must agree too. Returns the number of saturations."""
    unwatched = both_ways(call, *arguments)
    fast = Monitor()
    np.testing.assert_equal(call(*arguments, monitor=fast), unwatched)
    plain = Monitor()
    with plain_datapaths():
        call(*arguments, monitor=plain)
    assert list(fast.probes) == list(plain.probes)
    for name, exact in plain.probes.items():
        slack = 1 if ".stage" in name else 0  # the FFT's kernel finds its peaks to within one code
        assert abs(fast.probes[name].peak - exact.peak) <= slack, name
        assert replace(fast.probes[name], peak=exact.peak) == exact, name
    return plain.saturated


class RandomTables:
    """Demappers with random knots and spacings, which reach corners that no fitted table does."""

    def __init__(self, seed, input_bits, knot_bits, banks):
        self.rng = np.random.default_rng(seed)
        self.input_bits = input_bits
        self.knot_format = Format(True, knot_bits, knot_bits - 5)
        self.banks = banks

    def spacing(self, width):
        step = int(self.rng.integers(max(width - 3, 1), width, endpoint=True))
        zoom, fine, dropped = self.rng.integers([min(step, 3) + 1, 4, step]).tolist()
        return Spacing(width, step, zoom, fine, dropped)

    def table(self, *shape):
        return Table("random", self.knot_format, extreme_codes(self.rng, self.knot_format, shape))

    def curve(self, width):
        spacing = self.spacing(width)
        return Pwl(spacing, self.table(self.banks * spacing.knots))

    def curves(self, count, width):
        return tuple(self.curve(width) for _ in range(count))

    def folded(self, amplitude_bits, phase_bits):
        width = fold_width(self.input_bits, phase_bits)
        tables = max(phase_bits - 1, 1)
        return {
            "tangents": tuple(round(np.tan(np.pi / 2**turn) * 2**11) for turn in range(3, phase_bits + 1)),
            "tangent_frac": 11,
            "amplitude": self.curves(amplitude_bits, width),
            "distance": self.curves(tables, width),
            "gain": self.curves(tables, width),
        }

    def polar(self, amplitude_bits, phase_bits):
        width = self.input_bits
        return {
            "turns": tuple(round(np.arctan(0.5**step) / np.pi * 2 ** (width + 4)) for step in range(min(width, 16))),
            "amplitude": self.curves(amplitude_bits, width + 1),
            "cartesian": self.curve(width - 1),
            "radial": self.curve(width + 1) if phase_bits > 2 else None,
            "angular": self.curves(phase_bits - 2, width),
        }

    def separable(self, amplitude_bits, phase_bits):
        width = self.input_bits - 1
        unsigned_bits = amplitude_bits + phase_bits - 2
        return {
            "amplitude_i": self.curves(unsigned_bits - unsigned_bits // 2, width),
            "amplitude_q": self.curves(unsigned_bits // 2, width),
            "sign_i": self.curve(width),
            "sign_q": self.curve(width),
        }

    def grid(self, amplitude_bits, phase_bits):
        spacing = self.spacing(self.input_bits - 1)
        return {"spacing": spacing, "grid": self.table(self.banks * side(spacing) ** 2, amplitude_bits + phase_bits)}

    def demapper(self, method, amplitude_bits, phase_bits):
        makers = per_method(folded=self.folded, polar=self.polar, separable=self.separable, grid=self.grid)
        bits = amplitude_bits + phase_bits
        return METHODS[method](
            input_format=Format(True, self.input_bits, self.input_bits - 3),
            knot_format=self.knot_format,
            output_format=Format(True, 6, 2),
            order=tuple(self.rng.permutation(bits).tolist()),
            negate=tuple(self.rng.integers(0, 2, bits).tolist()),
            banks=self.banks,
            **makers[method](amplitude_bits, phase_bits),
        )


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("amplitude_bits", "phase_bits"), [(1, 1), (0, 2), (2, 2), (1, 3), (2, 4), (3, 5), (0, 8)])
def test_demappers(method, amplitude_bits, phase_bits):
    saturated = 0
    for input_bits, knot_bits, banks in [(6, 5, 1), (10, 11, 3), (24, 27, 2)]:
        tables = RandomTables([amplitude_bits, phase_bits, input_bits], input_bits, knot_bits, banks)
        demapper = tables.demapper(method, amplitude_bits, phase_bits)
        iq = extreme_codes(tables.rng, demapper.input_format, (3, 401, 2))
        saturated += both_ways_watched(demapper, iq, tables.rng.integers(0, banks, (3, 401)))
        both_ways(demapper, iq[0, 0], banks - 1)
        both_ways(demapper, iq[:0])
    assert saturated > 0


def test_a_fitted_demapper_over_every_fourth_input(design):
    codes = np.arange(-512, 512)
    iq = np.stack(np.meshgrid(codes[::2], codes[1::2]), axis=-1)
    assert both_ways_watched(design.demapper, iq) > 0


@pytest.mark.parametrize("size", [2, 4, 8, 64, 128, 2048, 3, 77, 96, 330, 1155])
@pytest.mark.parametrize(
    ("input_bits", "keys"), [(16, {}), (16, {"width": 12, "twiddle_bits": 8}), (27, {"width": 28, "twiddle_bits": 24})]
)
def test_ffts(size, input_bits, keys):
    fft = make_fft("fft", size, Format(True, input_bits, 0), FftSpec(**keys))
    frames = extreme_frames(np.random.default_rng(size), fft.input_format, size)
    unshifted = replace(fft, stages=tuple(replace(stage, shift=0, width=input_bits) for stage in fft.stages))
    for direction in ("__call__", "inverse"):
        assert both_ways_watched(getattr(fft, direction), frames) == 0
        assert both_ways_watched(getattr(unshifted, direction), frames) > 0
    both_ways(fft, frames[:0])


@pytest.mark.parametrize(
    ("given", "wanted", "width"), [(np.int16, np.int32, 24), (np.int16, np.int16, 16), (np.int32, np.int64, 24)]
)
def test_ffts_on_narrow_integers(given, wanted, width):
    fft = make_fft("fft", 128, Format(True, 16, 0), FftSpec(width=width))
    frames = extreme_frames(np.random.default_rng(0), fft.input_format, fft.size)
    for call in (fft, fft.inverse):
        with plain_datapaths():
            expected = call(frames)
        np.testing.assert_array_equal(both_ways(call, frames.astype(given)), expected, strict=True)
        narrow = both_ways(call, frames.astype(given), dtype=wanted)
        assert narrow.dtype == wanted
        np.testing.assert_array_equal(narrow, expected)


@pytest.mark.parametrize(
    "settings",
    [
        "ofdm.fft_size=64",
        "ofdm.fft_size=64 ofdm.subcarriers=64 ofdm.prefix=64 ofdm.sample_bits=8 radar.window=hann",
        "ofdm.fft_size=128 ofdm.prefix=0 fft.width=16 fft.shifts=[0,1,1,0] radar.power_bits=20",
        "ofdm.fft_size=77 ofdm.subcarriers=51 radar.window=hann",
        "ofdm.fft_size=96 ofdm.subcarriers=71 ofdm.prefix=7 ofdm.sample_bits=24 fft.width=28 radar.power_bits=48",
    ],
)
def test_the_ofdm_and_radar_blocks(design, settings):
    spec = refmodel.load_spec(settings=settings.split())
    design = with_ofdm(spec, design.profiles, design.mapper, design.demapper)
    rng = np.random.default_rng(0)
    symbols = extreme_frames(rng, design.modulator.input_format, spec.ofdm.subcarriers)
    samples = extreme_frames(rng, design.front_end.input_format, spec.ofdm.prefix + spec.ofdm.fft_size)
    received = extreme_frames(rng, design.equalizer.input_format, spec.ofdm.subcarriers)
    taps = extreme_frames(rng, design.equalizer.tap_format, spec.ofdm.subcarriers)

    has_room = design.modulator.output_format.width >= design.modulator.ifft.output_format.width
    assert both_ways_watched(design.modulator, symbols) > 0 or has_room
    assert both_ways_watched(design.front_end, samples) > 0
    assert both_ways_watched(design.equalizer, received, taps) > 0
    assert both_ways_watched(design.matched_filter, received, symbols) > 0
    both_ways_watched(design.radar, samples, symbols)

    both_ways(design.equalizer, received >> 4)
    both_ways(design.equalizer, received[0, 0, 0], taps[0, 0, 0])
    both_ways(design.matched_filter, received, symbols[0, 1])
    both_ways(design.modulator, symbols[:0])
    both_ways(design.radar, samples[:0], symbols[:0])


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("edges", ["cyclic", "one_sided"])
@pytest.mark.parametrize(("size", "window", "guard"), [(3, 2, 0), (64, 16, 2), (1029, 1024, 2)])
def test_cfars_at_the_widest_powers(variant, edges, size, window, guard):
    rng = np.random.default_rng(size)
    power_format = Format(False, 48, 0)
    noise = extreme_codes(rng, power_format, size)
    power = np.stack([noise, noise >> 30, np.full(size, power_format.max), np.zeros(size, int)])
    saturated = 0
    for frac, factors in [(0, (15, 16)), (0, (2**17 - 1, 1)), (12, (16, 15)), (20, (0, 0)), (40, (2**17 - 1, 3))]:
        ranks = (window // 2 + 1, window // 2) if variant == "os" else ()
        own_factors = (Format(False, 17, frac), (18863,), (40001,), (0,))
        cfar = Cfar(size, window, guard, variant, edges, power_format, *own_factors, *ranks)
        saturated += both_ways_watched(cfar, power, *factors)
    assert saturated > 0


@pytest.mark.parametrize("edges", ["cyclic", "one_sided"])
@pytest.mark.parametrize(("rank", "edge_rank"), [(1, 1), (12, 6), (16, 8)])
def test_ordered_statistics_of_any_rank(edges, rank, edge_rank):
    rng = np.random.default_rng(rank)
    power = rng.exponential([[0.5], [20], [1e9]], (3, 200)).astype(np.int64)
    own_factors = (Format(False, 17, 8), (300,), (500,), (0,))
    cfar = Cfar(200, 16, 1, "os", edges, Format(False, 40, 0), *own_factors, rank, edge_rank)
    assert both_ways(cfar, power).detected.any()
    both_ways(cfar, power[:0])


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize(("window", "guard", "doppler_window", "doppler_guard"), [(8, 2, 6, 1), (2, 0, 0, 0)])
def test_map_cfars(variant, window, guard, doppler_window, doppler_guard):
    rng = np.random.default_rng(window)
    fmt = Format(False, 48, 0)
    noise = extreme_codes(rng, fmt, (40, 21))
    power = np.stack([noise, noise >> 30, noise >> 46, np.full_like(noise, fmt.max)]).reshape(2, 2, 40, 21)
    rank = 3 * (window + doppler_window) // 4 if variant == "os" else None
    decisions = set()
    for frac, scale in [(0, 2**15 - 1), (10, 1024), (10, 5000), (40, 1)]:
        cross = (window, guard, doppler_window, doppler_guard)
        cfar = MapCfar(40, 21, *cross, variant, rank, fmt, Format(False, 15, frac), scale)
        decisions |= set(both_ways(cfar, power).flat)
    assert decisions == {False, True}
    both_ways(cfar, power[:0])
    both_ways(cfar, noise)


@pytest.mark.parametrize("sample_bits", [6, 16, 24])
def test_channel_inverters(sample_bits):
    stored = refmodel.load(LUTS / "fading")
    spec = refmodel.load_spec(preset="fading", settings=[f"ofdm.sample_bits={sample_bits}"])
    inverter = with_ofdm(spec, stored.profiles, stored.mapper, stored.demapper).channel_inverter
    rng = np.random.default_rng(0)

    def of_every_length(fmt, shape):
        return extreme_codes(rng, fmt, shape) >> rng.integers(0, fmt.width, (5000,) + (1,) * (len(shape) - 1))

    estimates = of_every_length(inverter.input_format, (5000, 2)).reshape(5, 1000, 2)
    noise = of_every_length(inverter.noise_format, (5000,)).reshape(5, 1000)
    assert both_ways_watched(inverter, estimates, noise) > 0
    both_ways(inverter, estimates)
    both_ways(inverter, estimates, noise[0])
    both_ways(inverter, estimates[0, 0], 7)
    both_ways(inverter, estimates[:0])


@pytest.mark.parametrize("composition", [(1,), (0, 5), (1, 1), (7, 0, 2, 9), (1, 199), (3,) * 16, (1,) * 256])
def test_ccdms_with_valid_and_invalid_blocks(composition):
    rng = np.random.default_rng(len(composition))
    n = sum(composition)
    for precision in (least_precision(n), default_precision(n), 31):
        ccdm = Ccdm(composition, precision)
        bits = rng.integers(0, 2, (2, 10, ccdm.k))
        bits[0, 0] = 0
        bits[0, 1] = 1
        letters = both_ways(ccdm.encode, bits)

        shuffled = rng.permuted(letters, axis=-1)  # the right composition, but not always a code word
        ordered = np.sort(letters, axis=-1)
        anything = rng.integers(0, len(composition), letters.shape)
        unknown = letters.copy()
        unknown[..., rng.integers(n)] = rng.choice([-(2**31), -1, len(composition), 2**31 - 1], (2, 10))
        found = both_ways(ccdm.dematch, np.stack([letters, unknown, shuffled, ordered, ordered[..., ::-1], anything]))
        np.testing.assert_array_equal(found.bits[0], bits)
        assert found.valid[0].all()
        assert not found.valid[1].any()
    both_ways(ccdm.encode, bits[:0])
    both_ways(ccdm.dematch, letters[:0])
    both_ways(ccdm.dematch, letters[0, 0])


def test_every_sequence_of_a_small_ccdm():
    ccdm = Ccdm((2, 3, 2), least_precision(7))
    sequences = np.array(list(itertools.product(range(3), repeat=7)))
    assert both_ways(ccdm.dematch, sequences).valid.sum() == 2**ccdm.k


def test_a_long_ccdm_with_a_rare_letter():
    """The rare letter asks for the longest shift that there is."""
    ccdm = Ccdm((8190, 8193, 1), 31)
    bits = np.ones(ccdm.k, int)
    with plain_datapaths():
        letters = ccdm.encode(bits)
    assert letters[0] == 2
    np.testing.assert_array_equal(letters, ccdm.encode(bits))


def test_the_kernels_come_back_after_an_error():
    with pytest.raises(ZeroDivisionError), plain_datapaths():
        assert not kernels.enabled()
        raise ZeroDivisionError
    assert kernels.enabled()


_EVERY_BLOCK = """
import sys, numpy as np, refmodel
from refmodel.fixed import plain_datapaths

design = refmodel.load(sys.argv[1])
with plain_datapaths():
    labels = design.matcher.encode(np.ones(design.matcher.k, int))
    design.matcher.decode(labels)
    symbols = design.mapper(labels)
    samples = design.modulator(symbols)
    design.demapper.saturates(design.equalizer(design.front_end(samples)), 0)
    design.radar(samples, symbols, refmodel.Monitor())
design.radar.trace(samples, symbols)
print("numba" in sys.modules)
design.equalizer([1, 2])
print("numba" in sys.modules)
"""


def test_numba_is_imported_only_for_a_kernel():
    command = [sys.executable, "-c", _EVERY_BLOCK, LUTS / "fr2-100mhz"]
    assert subprocess.check_output(command, text=True, cwd=ROOT).split() == ["False", "True"]
