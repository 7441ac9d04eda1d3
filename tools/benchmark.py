"""The public calls beside their peers, in one run: speed as a ratio, and peak memory. One thread unless stated.

It prints the tables of docs/performance.md.
"""

import os

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", NUMBA_NUM_THREADS="1")

import time
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import komm
import numpy as np
import pyrsess
import scipy.fft
import torch
from apytypes import APyCFixedArray, OverflowMode, QuantizationMode
from sionna.phy import mapping

import refmodel
from refmodel.analysis.fixed_gmi import fixed_gmi
from refmodel.analysis.float_radar import float_map, float_weights
from refmodel.analysis.sensing import sinr_experiment
from refmodel.analysis.trials import run_trials
from refmodel.cores.common.map_signals import map_echo
from refmodel.design import Design
from refmodel.fixed.ccdm import Ccdm, default_precision
from refmodel.fixed.fft import Fft
from refmodel.golden import ofdm, radar
from refmodel.golden.channel import awgn

LUTS = Path(__file__).parent.parent / "luts"
REPEATS = 7
SNR_DB = 10
NOISE_POWER = 10 ** (-SNR_DB / 10)
SYMBOLS = 1_000_000
PEER_SYMBOLS = 20_000
"""The peers are slower and take more memory, so they get less at a time."""
FFT_FRAMES = 256
PEER_FFT_FRAMES = 16
FFT_RMS_CODES = 5793
"""For I and for Q: 16-bit noise at -12 dBFS."""
COMPOSITION = (84, 393, 546, 1)
CCDM_BLOCKS = 1000
PEER_CCDM_BLOCKS = 40
RADAR_FRAMES = 500

Call = Callable[[], object]


@dataclass(frozen=True)
class Workload:
    """A call, and the number of items that it handles."""

    call: Call
    items: int


def best_seconds(*calls: Call) -> list[float]:
    """The best time of each, taking turns so that a change in the machine's load falls on all."""
    best = [np.inf] * len(calls)
    for _ in range(REPEATS):
        for index, call in enumerate(calls):
            start = time.perf_counter()
            result = call()
            best[index] = min(best[index], time.perf_counter() - start)
            del result  # freeing it is no part of the call
    return best


def peak_mb(call: Call) -> float:
    """The most that numpy and Python have allocated during a call."""
    tracemalloc.start()
    call()
    _, peak_bytes = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak_bytes / 1e6


def print_row(*cells: str) -> None:
    """One line of a Markdown table."""
    print(f"| {' | '.join(cells)} |", flush=True)


def print_header(*cells: str) -> None:
    """The first two lines of a Markdown table."""
    print_row(*cells)
    print("|---" * len(cells) + "|")


def compare(work: str, ours: Workload, peer: str, theirs: Workload, target: float) -> None:
    """Print both rates, and their ratio beside the ratio that we aim for."""
    our_seconds, their_seconds = best_seconds(ours.call, theirs.call)
    our_rate = ours.items / our_seconds
    their_rate = theirs.items / their_seconds
    memory = f"{peak_mb(ours.call):.0f}"
    print_row(
        work, f"{our_rate:.3g}", memory, peer, f"{their_rate:.3g}", f"{our_rate / their_rate:.3g}", f"{target:.3g}"
    )


def sionna_demapper(design: Design, noise: float | np.ndarray = NOISE_POWER) -> Callable[[torch.Tensor], torch.Tensor]:
    """Sionna's exact demapper for the design's points: symbols (count, 1) -> LLRs. `noise` may be one for each."""
    points = torch.tensor(design.constellation.points, dtype=torch.complex64)
    constellation = mapping.Constellation("custom", design.constellation.bits, points=points)
    demapper = mapping.Demapper("app", constellation=constellation)
    noise_power = torch.tensor(noise, dtype=torch.float32)
    return lambda received: demapper(received, noise_power)


def compare_demappers(design: Design, received: np.ndarray, iq: np.ndarray) -> None:
    """`iq` holds the codes of the complex symbols `received`."""
    sent = design.constellation
    ours = Workload(partial(design.demapper, iq), len(iq))
    few = received[:PEER_SYMBOLS]

    in_torch = torch.tensor(few, dtype=torch.complex64)[:, None]
    with_sionna = Workload(partial(sionna_demapper(design), in_torch), len(few))
    compare("folded demapper, symbols", ours, "Sionna, exact", with_sionna, target=50)

    points = komm.Constellation(sent.points[:, None])
    labeling = komm.NaturalLabeling(sent.bits)

    def with_komm() -> object:
        return labeling.marginalize(points.posteriors(few, NOISE_POWER, sent.probabilities))

    compare("folded demapper, symbols", ours, "komm", Workload(with_komm, len(few)), target=15)


def compare_fading_demappers(design: Design, rng: np.random.Generator) -> None:
    """On Rayleigh fading, where both are given each symbol's SNR."""
    sent = design.constellation
    snrs_db = SNR_DB + 10 * np.log10(rng.exponential(size=SYMBOLS))
    received = awgn(sent.points[sent.sample(rng, SYMBOLS)], snrs_db, rng)
    iq = design.demapper.input_format.quantize(received)
    ours = Workload(partial(design.demapper, iq, snr=design.demapper.snr_codes(snrs_db)), SYMBOLS)

    in_torch = torch.tensor(received[:PEER_SYMBOLS, None], dtype=torch.complex64)
    peer = sionna_demapper(design, noise=10 ** (-snrs_db[:PEER_SYMBOLS, None] / 10))
    with_sionna = Workload(partial(peer, in_torch), PEER_SYMBOLS)
    compare("folded demapper with SNR input, symbols", ours, "Sionna, exact", with_sionna, target=30)


def as_complex(codes: np.ndarray) -> np.ndarray:
    """Codes (..., 2) -> I + jQ."""
    return codes @ [1, 1j]


def apytypes_array(codes: np.ndarray, bits: int, frac: int) -> APyCFixedArray:
    """Codes (..., 2) as complex numbers of this format."""
    return APyCFixedArray.from_complex(as_complex(codes) / 2**frac, bits=bits, frac_bits=frac)


class ApytypesFft:
    """An FFT of radix 4 in APyTypes, with the same stages, roundings and widths as ours."""

    def __init__(self, fft: Fft) -> None:
        self.fft = fft
        self.minus_j = apytypes_array(np.array([[0, -1]]), bits=2, frac=0)
        self.natural_order = np.arange(fft.size).reshape([4] * len(fft.stages)).T.ravel()
        self.twiddles = {}
        for number, stage in enumerate(fft.stages):
            if stage.twiddles:
                by_branch = stage.twiddles.codes.reshape(4, -1, 2)
                self.twiddles[number] = apytypes_array(by_branch, fft.twiddle_format.width, fft.twiddle_format.frac)

    def __call__(self, iq: np.ndarray) -> np.ndarray:
        """Codes (frames, N, 2) -> the bins' codes as complex numbers, (frames, N)."""
        values = apytypes_array(iq, self.fft.input_format.width, frac=0)
        frac = 0
        for number, stage in enumerate(self.fft.stages):
            blocks = values.reshape((len(iq) * 4**number, 4, self.fft.size // 4 ** (number + 1)))
            frac -= stage.shift
            values = APyCFixedArray.zeros(blocks.shape, bits=stage.width, frac_bits=frac)
            for branch, butterfly in enumerate(self._butterfly(blocks)):
                product = butterfly * self.twiddles[number][branch] if stage.twiddles else butterfly
                values[:, branch] = product.cast(
                    bits=stage.width, frac_bits=frac, quantization=QuantizationMode.TIES_EVEN, overflow=OverflowMode.SAT
                )
        return values.to_numpy().reshape(len(iq), -1)[:, self.natural_order] * 2.0**frac

    def _butterfly(self, blocks: APyCFixedArray) -> list[APyCFixedArray]:
        a, b, c, d = (blocks[:, quarter] for quarter in range(4))
        even_sum = a + c
        even_difference = a - c
        odd_sum = b + d
        turned = (b - d) * self.minus_j
        return [even_sum + odd_sum, even_difference + turned, even_sum - odd_sum, even_difference - turned]


def compare_ffts(fft: Fft, frames: np.ndarray) -> None:
    """Against a fixed-point library that gives the same bits, and against floating point."""
    work = f"{fft.size}-point FFT"
    ours = Workload(partial(fft, frames), len(frames))

    few = frames[:PEER_FFT_FRAMES]
    in_apytypes = ApytypesFft(fft)
    assert np.array_equal(in_apytypes(few), as_complex(fft(few))), "the peer must give the same bits"
    compare(work, ours, "APyTypes, same bits", Workload(partial(in_apytypes, few), len(few)), target=50)

    in_float = as_complex(frames).astype(np.complex64)
    compare(work, ours, "scipy, complex64", Workload(partial(scipy.fft.fft, in_float), len(frames)), target=1 / 3)


def compare_ccdms(ccdm: Ccdm, bits: np.ndarray, rng: np.random.Generator) -> None:
    """Against enumerative sphere shaping (ESS) with blocks as long, and the four amplitudes of 8-ASK."""
    most_energy = 7 * ccdm.n
    ess = pyrsess.ESS(most_energy, ccdm.n, 8)
    ess_bits = rng.integers(0, 2, (PEER_CCDM_BLOCKS, ess.num_data_bits()), np.uint8)
    theirs = Workload(partial(ess.multi_encode, ess_bits), PEER_CCDM_BLOCKS * ccdm.n)

    letters = ccdm.encode(bits)
    encode = Workload(partial(ccdm.encode, bits), letters.size)
    decode = Workload(partial(ccdm.decode, letters), letters.size)
    compare("CCDM encode, letters", encode, "pyrsess encoder", theirs, target=15)
    compare("CCDM decode, letters", decode, "pyrsess encoder", theirs, target=15)


def compare_gmi(design: Design, labels: np.ndarray, received: np.ndarray) -> None:
    """Our exact sum against an estimate from these symbols."""
    sionna = sionna_demapper(design)
    in_torch = torch.tensor(received, dtype=torch.complex64)[:, None]

    def cross_entropy_nats() -> float:
        signs = torch.tensor(1.0 - 2 * design.constellation.label_bits[labels], dtype=torch.float32)
        total = 0.0
        for sign, symbols in zip(signs.split(PEER_SYMBOLS), in_torch.split(PEER_SYMBOLS), strict=True):
            total += float(torch.nn.functional.softplus(sign * sionna(symbols)).sum())
        return total

    ours = Workload(partial(fixed_gmi, design.demapper, design.constellation, SNR_DB), 1)
    compare("exact fixed GMI", ours, "Sionna, 1e6 symbols", Workload(cross_entropy_nats, 1), target=5)


def compare_radars(design: Design, rng: np.random.Generator) -> None:
    """The bit-true path against our float one."""
    spec = design.spec
    symbols = design.mapper(design.constellation.sample(rng, (RADAR_FRAMES, spec.ofdm.subcarriers)))
    samples = design.modulator(symbols)
    tx = design.mapper.output_format.complex_values(symbols)
    rx = design.radar.input_format.complex_values(samples)
    no_window = np.ones(spec.ofdm.subcarriers)
    factor = design.cfar.factor * design.cfar.factor_format.lsb

    def in_float() -> np.ndarray:
        power = radar.matched_filter(ofdm.demodulate(spec.ofdm, rx), tx, no_window, spec.ofdm.fft_size)
        return power > radar.thresholds(power, spec.cfar, factor, factor)

    ours = Workload(partial(design.radar, samples, symbols), RADAR_FRAMES)
    compare("radar path, frames", ours, "our float path", Workload(in_float, RADAR_FRAMES), target=1 / 3)


def compare_maps(design: Design, rng: np.random.Generator) -> None:
    """The bit-true chain from samples to a list of targets, against our float one."""
    samples, labels, _ = map_echo(design, rng)
    values = design.range_doppler.input_format.complex_values(samples)
    ours = Workload(partial(design.range_doppler, samples, design.reference(labels)), 1)
    in_float = Workload(partial(float_map, design, values, float_weights(design)[0, labels]), 1)
    compare("range-Doppler path, maps of `drone`", ours, "our float path", in_float, target=0.5)


def on_two_threads(call: Call) -> object:
    """Make one call with two threads."""
    os.environ["NUMBA_NUM_THREADS"] = "2"
    result = call()
    os.environ["NUMBA_NUM_THREADS"] = "1"
    return result


def print_scaling(name: str, block: Callable[[np.ndarray], object], batch: np.ndarray) -> None:
    """How a block's time changes with a second thread, and with ten times the data."""
    small = partial(block, batch)
    large = partial(block, np.concatenate([batch] * 10))
    small_seconds, large_seconds, threaded_seconds = best_seconds(small, large, partial(on_two_threads, large))
    print_row(name, f"{large_seconds / threaded_seconds:.2f}", f"{large_seconds / small_seconds:.1f}")


def trials_peak_mb(design: Design, frames: int) -> float:
    """The peak memory of so many radar trials, which should not grow with their number."""
    return peak_mb(lambda: run_trials(design, [sinr_experiment(design, frames * design.fft.size)]))


def main() -> None:
    """Print the comparisons with the peers, and then how our own calls scale."""
    torch.set_num_threads(1)
    rng = np.random.default_rng(0)
    design = refmodel.load(LUTS / "fr2-100mhz")
    labels = design.constellation.sample(rng, SYMBOLS)
    received = awgn(design.constellation.points[labels], SNR_DB, rng)
    iq = design.demapper.input_format.quantize(received)
    fft = refmodel.load(LUTS / "fr2-400mhz").fft
    frames = np.rint(rng.normal(0, FFT_RMS_CODES, (FFT_FRAMES, fft.size, 2))).astype(np.int64)
    ccdm = Ccdm(COMPOSITION, default_precision(sum(COMPOSITION)))
    bits = rng.integers(0, 2, (CCDM_BLOCKS, ccdm.k))

    print_header("work", "ours, a second", "peak MB", "peer", "peer, a second", "ratio", "target")
    compare_demappers(design, received, iq)
    compare_fading_demappers(refmodel.load(LUTS / "fading"), rng)
    compare_ffts(fft, frames)
    compare_ccdms(ccdm, bits, rng)
    compare_gmi(design, labels, received)
    compare_radars(design, rng)
    compare_maps(refmodel.load(LUTS / "drone"), rng)

    print()
    print_header("block", "two threads over one (target 1.7)", "time for ten times the data (target 11)")
    print_scaling("demapper", design.demapper, iq)
    print_scaling("FFT", fft, frames)
    print_scaling("CCDM encode", ccdm.encode, bits)

    trials_peak_mb(design, 1)  # what is worked out only once must not count below
    few_mb = trials_peak_mb(design, 1000)
    many_mb = trials_peak_mb(design, 10_000)
    print(f"\nRadar trials peak at {few_mb:.0f} MB for 1,000 frames and {many_mb:.0f} MB for 10,000.")


if __name__ == "__main__":
    main()
