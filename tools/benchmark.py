"""The public calls beside their peers, in one run: speed as a ratio, and peak memory. One thread unless stated."""

import os

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", NUMBA_NUM_THREADS="1")

import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path

import komm
import numpy as np
import pyrsess
import scipy.fft
import torch
from apytypes import APyCFixedArray, OverflowMode, QuantizationMode
from sionna.phy.mapping import Constellation, Demapper

import refmodel
from refmodel.analysis.fixed_gmi import fixed_gmi
from refmodel.analysis.sensing import sinr_experiment
from refmodel.analysis.trials import run_trials
from refmodel.fixed.ccdm import Ccdm, default_precision
from refmodel.fixed.fft import Fft
from refmodel.golden import ofdm, radar
from refmodel.golden.channel import awgn

LUTS = Path(__file__).parent.parent / "luts"
Call = Callable[[], object]


def seconds(*calls: Call, repeats: int = 7) -> list[float]:
    """The best time of each, taking turns so that a change in the machine's load falls on all."""
    best = [np.inf] * len(calls)
    for _ in range(repeats):
        for index, call in enumerate(calls):
            start = time.perf_counter()
            result = call()
            best[index] = min(best[index], time.perf_counter() - start)
            del result  # freeing it is no part of the call
    return best


def peak_mb(call: Call) -> float:
    """What numpy and Python allocate."""
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def row(work: str, peer: str, ours: tuple[Call, int], theirs: tuple[Call, int], target: float) -> None:
    """Each side is a call and the items that it handles."""
    rates = [items / taken for (_, items), taken in zip((ours, theirs), seconds(ours[0], theirs[0]), strict=True)]
    cells = (work, f"{rates[0]:.3g}", f"{peak_mb(ours[0]):.0f}", peer, f"{rates[1]:.3g}", f"{rates[0] / rates[1]:.3g}")
    print(f"| {' | '.join(cells)} | {target:.3g} |", flush=True)


def on_threads(count: int, call: Call) -> Call:
    def threaded() -> object:
        os.environ["NUMBA_NUM_THREADS"] = str(count)
        result = call()
        os.environ["NUMBA_NUM_THREADS"] = "1"
        return result

    return threaded


def apytypes_fft(fft: Fft) -> Callable[[np.ndarray], np.ndarray]:
    """The same radix-4 stages, roundings and widths."""

    def array(codes: np.ndarray, bits: int, frac: int) -> APyCFixedArray:
        return APyCFixedArray.from_complex(codes @ [1, 1j] / 2**frac, bits=bits, frac_bits=frac)

    minus_j = array(np.array([[0, -1]]), 2, 0)
    twiddles = [s.twiddles and array(s.twiddles.codes.reshape(4, -1, 2), 18, 16) for s in fft.stages]
    natural = np.arange(fft.size).reshape([4] * len(fft.stages)).T.ravel()

    def transform(iq: np.ndarray) -> np.ndarray:
        x, frac = array(iq, fft.input_format.width, 0), 0
        for s, (stage, twiddle) in enumerate(zip(fft.stages, twiddles, strict=True)):
            blocks = x.reshape((len(iq) * 4**s, 4, fft.size // 4 ** (s + 1)))
            a, b, c, d = (blocks[:, k] for k in range(4))
            even, odd, difference, turned = a + c, b + d, a - c, (b - d) * minus_j
            frac -= stage.shift
            x = APyCFixedArray.zeros(blocks.shape, bits=stage.width, frac_bits=frac)
            for k, y in enumerate((even + odd, difference + turned, even - odd, difference - turned)):
                x[:, k] = (y if twiddle is None else y * twiddle[k]).cast(
                    bits=stage.width, frac_bits=frac, quantization=QuantizationMode.TIES_EVEN, overflow=OverflowMode.SAT
                )
        return x.to_numpy().reshape(len(iq), -1)[:, natural] * 2.0**frac

    return transform


def main() -> None:
    torch.set_num_threads(1)
    design, rng = refmodel.load(LUTS / "fr2-100mhz"), np.random.default_rng(0)
    sent, fft = design.constellation, refmodel.load(LUTS / "fr2-400mhz").fft
    print("| work | ours, a second | peak MB | peer | peer, a second | ratio | target |\n" + "|---" * 7 + "|")

    labels = sent.sample(rng, 1_000_000)
    y = awgn(sent.points[labels], 10, rng)
    iq, y_torch = design.demapper.input_format.quantize(y), torch.tensor(y, dtype=torch.complex64)[:, None]
    sionna = Demapper(
        "app", constellation=Constellation("custom", 6, points=torch.tensor(sent.points, dtype=torch.complex64))
    )
    points, labeling = komm.Constellation(sent.points[:, None]), komm.NaturalLabeling(6)
    demap = (lambda: design.demapper(iq), len(iq))
    row(
        "folded demapper, symbols",
        "Sionna, exact",
        demap,
        (lambda: sionna(y_torch[:20_000], torch.tensor(0.1)), 20_000),
        50,
    )
    with_komm = (lambda: labeling.marginalize(points.posteriors(y[:20_000], 0.1, sent.probabilities)), 20_000)
    row("folded demapper, symbols", "komm", demap, with_komm, 15)

    frames = np.rint(rng.normal(0, 5793, (256, 4096, 2))).astype(np.int64)
    in_apytypes, in_float = apytypes_fft(fft), (frames @ [1, 1j]).astype(np.complex64)
    assert np.array_equal(in_apytypes(frames[:2]), fft(frames[:2]) @ [1, 1j]), "the peer must give the same bits"
    transform = (lambda: fft(frames), len(frames))
    row("4096-point FFT", "APyTypes, same bits", transform, (lambda: in_apytypes(frames[:16]), 16), 50)
    row("4096-point FFT", "scipy, complex64", transform, (lambda: scipy.fft.fft(in_float), len(frames)), 1 / 3)

    ccdm = Ccdm((84, 393, 546, 1), default_precision(1024))
    bits = rng.integers(0, 2, (1000, ccdm.k))
    letters, ess = ccdm.encode(bits), pyrsess.ESS(7 * 1024, 1024, 8)
    ess_bits = rng.integers(0, 2, (40, ess.num_data_bits()), np.uint8)
    with_ess = (lambda: ess.multi_encode(ess_bits), 40 * 1024)
    row("CCDM encode, letters", "pyrsess encoder", (lambda: ccdm.encode(bits), letters.size), with_ess, 15)
    row("CCDM decode, letters", "pyrsess encoder", (lambda: ccdm.decode(letters), letters.size), with_ess, 15)

    def sionna_gmi() -> float:
        signs, noise = (
            torch.tensor(1.0 - 2 * sent.label_bits[labels], dtype=torch.float32).split(20_000),
            torch.tensor(0.1),
        )
        pairs = zip(signs, y_torch.split(20_000), strict=True)
        return sum(float(torch.nn.functional.softplus(sign * sionna(part, noise)).sum()) for sign, part in pairs)

    row("exact fixed GMI", "Sionna, 1e6 symbols", (lambda: fixed_gmi(design.demapper, sent, 10), 1), (sionna_gmi, 1), 5)

    spec, symbols = design.spec, design.mapper(sent.sample(rng, (500, 792)))
    samples = design.modulator(symbols)
    tx, rx = design.mapper.output_format.complex_values(symbols), design.front_end.input_format.complex_values(samples)

    def float_radar() -> np.ndarray:
        power = radar.matched_filter(ofdm.demodulate(spec.ofdm, rx), tx, np.ones(792), 1024)
        return power > radar.thresholds(power, spec.cfar, 0.072, 0.072)

    row(
        "radar path, frames", "our float path", (lambda: design.radar(samples, symbols), 500), (float_radar, 500), 1 / 3
    )

    print("\n| block | two threads over one (target 1.7) | time for ten times the data (target 11) |\n|---|---|---|")
    for name, block, data in (
        ("demapper", design.demapper, iq),
        ("FFT", fft, frames),
        ("CCDM encode", ccdm.encode, bits),
    ):
        tenfold = np.concatenate([data] * 10)
        small, large = (lambda block=block, batch=batch: block(batch) for batch in (data, tenfold))
        short, one, two = seconds(small, large, on_threads(2, large))
        print(f"| {name} | {one / two:.2f} | {one / short:.1f} |", flush=True)
    run_trials(design, [sinr_experiment(design, 1024)])  # solves for the CFAR factor, once
    peaks = [peak_mb(lambda n=n: run_trials(design, [sinr_experiment(design, n * 1024)])) for n in (1000, 10_000)]
    print(f"\nRadar trials peak at {peaks[0]:.0f} MB for 1,000 frames and {peaks[1]:.0f} MB for 10,000.")


if __name__ == "__main__":
    main()
