import numpy as np
import pytest
from fxpmath import Fxp
from support import designed

from refmodel import Format, InputError, Monitor
from refmodel.blocks.ofdm.fft.quantize import make_fft
from refmodel.golden import ofdm
from refmodel.spec.fft import FftSpec

S16 = Format(True, 16, 15)


def made(size, **keys):
    return make_fft("fft", size, S16, FftSpec(**keys))


def noise(size, frames=8, rms=2**15 * 10 ** (-12 / 20)):
    return (
        np.rint(np.random.default_rng(size).normal(0, rms / 2**0.5, (frames, size, 2))).clip(-32768, 32767).astype(int)
    )


def sqnr_db(got, reference):
    return 10 * np.log10((abs(reference) ** 2).sum() / (abs(got @ [1, 1j] - reference) ** 2).sum())


def recursive_fft(x, stages):
    """The equations of docs/blocks/fft.md in Python integers, with its own twiddles: a witness for model and kernel."""
    if not stages:
        return x
    stage, m, out = stages[0], len(x) // stages[0].radix, [None] * len(x)

    def rounded(value, shift):
        whole, rest = divmod(value, 1 << shift)
        return whole + (2 * rest > 1 << shift or (2 * rest == 1 << shift and whole % 2))

    def times(a, b):
        return a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]

    exact = {2: [(1, 0), (-1, 0)], 4: [(1, 0), (0, -1), (-1, 0), (0, 1)]}
    roots = exact.get(stage.radix) or stage.roots.codes.tolist()
    for k in range(stage.radix):
        block = []
        for p in range(m):
            terms = [times(x[n * m + p], roots[n * k % stage.radix]) for n in range(stage.radix)]
            y = [rounded(sum(part), 16 * (stage.radix % 2)) for part in zip(*terms, strict=True)]
            turn = np.exp(-2j * np.pi * k * p / len(x)) * 2**16
            limit = 1 << stage.width - 1
            block.append(
                [
                    min(max(rounded(v, 16 + stage.shift), -limit), limit - 1)
                    for v in times(y, (round(turn.real), round(turn.imag)))
                ]
            )
        out[k :: stage.radix] = recursive_fft(block, stages[1:])
    return out


@pytest.mark.parametrize(
    ("size", "keys"), [(64, {}), (128, {"width": 17}), (330, {}), (64, {"width": 15, "shifts": (0, 1, 1)})]
)
def test_bit_for_bit_against_a_plain_recursion(size, keys):
    fft, x = made(size, **keys), noise(size, 1, 20000)[0]
    expected = recursive_fft(x.tolist(), fft.stages)
    assert fft(x).tolist() == expected
    assert fft.trace(x)["bin"].tolist() == expected


@pytest.mark.parametrize("size", [64, 128, 1024, 2048, 4096, 16384, 77, 2310, 12672])
def test_sqnr_and_gain(size):
    fft, x = made(size), noise(size)
    assert sqnr_db(fft(x), fft.gain * np.fft.fft(x @ [1, 1j])) >= 81
    assert sqnr_db(fft.inverse(x), fft.gain * size * np.fft.ifft(x @ [1, 1j])) >= 81


@pytest.mark.parametrize("size", [64, 512, 1024, 16384, 12672, 14641])
@pytest.mark.parametrize("width", [24, 12])
def test_no_input_overflows_the_schedule_for_any_signal(size, width):
    """The worst input for a bin puts every sample in the corner that the bin's phasor points to."""
    phasors = np.exp(2j * np.pi * np.outer([0, 1, 3, size // 8, size // 8 + 1, size // 2], np.arange(size)) / size)
    pairs = np.stack([phasors, phasors * np.exp(0.25j * np.pi)]).view(float).reshape(-1, size, 2)
    x, fft, monitor = np.where(np.vstack([pairs, -pairs]) > 0, 32767, -32768), made(size, width=width), Monitor()
    assert sqnr_db(fft(x, monitor), fft.gain * np.fft.fft(x @ [1, 1j])) > 15
    assert monitor.saturated == 0 and not fft.can_saturate


@pytest.mark.parametrize("twiddle_bits", range(8, 25))
def test_a_quarter_wave_holds_every_twiddle(twiddle_bits):
    """The core makes its twiddles so. Each shorter block of an FFT has a subset of these angles."""
    for stage in (made(size, twiddle_bits=twiddle_bits).stages[0] for size in (8, 8192, 16384)):
        quarter = stage.quarter_wave.codes @ [1, 1j]
        three_quarters = np.concatenate([quarter, -1j * quarter, -quarter])
        exponents = np.outer(range(4), range(len(quarter))).ravel()
        np.testing.assert_array_equal(three_quarters[exponents], stage.twiddles.codes @ [1, 1j])


def test_a_narrow_schedule_saturates_and_says_so():
    monitor = Monitor()
    bins = made(64, width=16, shifts=(0, 0, 0))(np.full((64, 2), 30000), monitor)
    assert bins[0].tolist() == [32767, 32767] and monitor.saturated > 0
    np.testing.assert_array_equal(made(64, width=16, shifts=(0, 0, 0))(np.full((64, 2), 30000)), bins)


def test_rounding_leaves_no_dc_spur():
    fft, x = made(1024, width=16), noise(1024, 400)
    error = fft(x) @ [1, 1j] - fft.gain * np.fft.fft(x @ [1, 1j])
    assert abs(error.mean()) < 4 * error.std() / error.size**0.5
    assert abs(error.mean(axis=0)).max() < 4 * error.std() / 400**0.5


@pytest.mark.parametrize(
    "carrier", ["ofdm.fft_size=1024", "ofdm.fft_size=77 ofdm.subcarriers=51", "ofdm.fft_size=96 ofdm.prefix=7"]
)
def test_modulator_and_front_end(carrier):
    design = designed(f"constellation.family=qam {carrier}")
    spec = design.spec.ofdm
    symbols = design.mapper(design.constellation.sample(np.random.default_rng(0), (3, spec.subcarriers)))
    sent, time = symbols @ [1, 1j], np.arange(-spec.prefix, spec.fft_size)
    by_sum = sent @ np.exp(
        2j * np.pi * np.outer(np.arange(spec.subcarriers) - spec.subcarriers // 2, time) / spec.fft_size
    )
    np.testing.assert_allclose(ofdm.modulate(spec, sent) * spec.subcarriers**0.5, by_sum, atol=1e-6)
    np.testing.assert_allclose(ofdm.demodulate(spec, ofdm.modulate(spec, sent)), sent, atol=1e-6)
    samples = design.modulator(symbols)
    assert sqnr_db(samples, by_sum * design.modulator.gain) > 75
    assert np.abs(design.equalizer(design.front_end(samples)) / 128 - symbols / 4096).max() <= 0.55 / 128


@pytest.mark.parametrize("code", [-(2**63), -(2**32), -32769, 32768, 2**32, 2**63 - 1])
@pytest.mark.parametrize("place", [(0, 0, 0), (199, 1023, 1)])
def test_a_code_outside_the_format_is_refused_wherever_it_lies(design, code, place):
    frames = np.zeros((200, 1024, 2), np.int64)
    frames[place] = code
    monitor = Monitor()
    with pytest.raises(InputError, match=f"the FFT: code {code} is outside s16/15"):
        design.fft(frames, monitor)
    assert monitor.probes == {}


@pytest.mark.parametrize("dtype", [np.int16, np.uint32, float, None, "narrow", 7])
def test_a_type_that_does_not_hold_the_bins_is_refused(design, dtype):
    with pytest.raises(InputError, match="the FFT gives s24/12, so dtype must be int32 or int64, not"):
        design.fft(np.zeros((1024, 2), np.int16), dtype=dtype)


def test_any_layout_and_type_of_the_input_gives_the_same_bins(design):
    codes = np.random.default_rng(0).integers(0, 100, (3, 1024, 2))
    bins = design.fft.trace(codes)["bin"]
    others = [codes.astype(kind) for kind in (np.int8, np.uint64, ">i2", float)]
    for given in (*others, np.asfortranarray(codes), codes.repeat(2, axis=1)[:, ::2], codes.tolist()):
        np.testing.assert_array_equal(design.fft(given, dtype="int32"), bins)
    as_fxp = Fxp(codes, signed=True, n_word=16, n_frac=15, raw=True)
    np.testing.assert_array_equal(design.fft(as_fxp, dtype="int32").val, bins)


def test_two_threads_give_the_same_bits(design, monkeypatch):
    rng = np.random.default_rng(0)
    calls = [
        (design.fft, noise(1024, 200)),
        (design.demapper, rng.integers(-512, 512, (150_001, 2))),
        (design.matcher.encode, rng.integers(0, 2, (301, design.matcher.k))),
    ]
    results = []
    for threads in (1, 2):
        monkeypatch.setenv("NUMBA_NUM_THREADS", str(threads))
        results.append([block(given) for block, given in calls])
    for one, two in zip(*results, strict=True):
        np.testing.assert_array_equal(one, two)
