"""Realistic signals, from which several cores make their stimulus."""

import math
from collections.abc import Callable

import numpy as np

from refmodel.blocks.link.demapper.snr_bins.model import SnrLadder
from refmodel.design import Design
from refmodel.fixed.format import Format
from refmodel.fixed.monitor import Monitor
from refmodel.framing import random_labels
from refmodel.golden.channel import awgn, complex_noise
from refmodel.golden.radar.scene import Scene
from refmodel.stream.core import NoisySymbols

FRAMES = 3
"""In a core's typical traffic."""
LEVEL_DBFS = -12
"""The rms of test signals at the ADC. Gaussian samples at this level hardly ever clip."""
_BESIDE_A_RUNG_DB = 0.45


def ofdm_frames(design: Design) -> int:
    """In the typical traffic of a core with samples at a port. It is whole periods, so that it can be sent again."""
    long_prefix = design.modulator.long_prefix
    period = long_prefix.period if long_prefix else 1
    return math.ceil(FRAMES / period) * period


def quiet_enough(block: Callable[..., object], fmt: Format, values: np.ndarray) -> np.ndarray:
    """Codes of these values, halved until a block with narrow words no longer saturates on them."""
    while True:
        codes = fmt.quantize(values)
        monitor = Monitor()
        block(codes, monitor=monitor)
        if not monitor.saturated:
            return codes
        values = values / 2


def noise_samples(
    design: Design, rng: np.random.Generator, block: Callable[..., object], length: int, frames: int = FRAMES
) -> np.ndarray:
    """White noise at the ADC that `block` takes without saturating: codes (frames, length, 2)."""
    noise = complex_noise(rng, (frames, length), 10 ** (LEVEL_DBFS / 10))
    return quiet_enough(block, design.fft.input_format, noise)


def sent_labels(
    design: Design, rng: np.random.Generator, frames: int = FRAMES, first_profile: int = 0
) -> tuple[np.ndarray, np.ndarray]:
    """Whole OFDM symbols, each of the next profile: labels (frames, K), and profiles (frames, 1)."""
    profiles = (first_profile + np.arange(frames)) % len(design.profiles)
    shape = (design.modulator.grid.used,)
    labels = [random_labels(design.profiles[profile], rng, shape) for profile in profiles]
    return np.array(labels), profiles[:, None]


def noisy_symbols(
    design: Design, rng: np.random.Generator, shape: tuple[int, int], among_db: np.ndarray | None = None
) -> NoisySymbols:
    """Symbols of random banks, in arrays of this shape. Each is received at the SNR of its bank.

    For a demapper with an SNR input, each SNR is drawn from `among_db`: by default, one beside each rung.
    """
    banks = rng.integers(0, design.demapper.banks, shape)
    snrs_db = np.array(design.spec.bank_snrs_db * len(design.profiles))[banks]
    if design.demapper.ladder:
        snrs_db = rng.choice(_beside_the_rungs_db(design.demapper.ladder) if among_db is None else among_db, shape)

    labels = np.zeros(shape, np.int64)
    received = np.zeros(shape, complex)
    for bank in np.unique(banks):
        constellation, _ = design.operating_point(bank)
        here = banks == bank
        labels[here] = constellation.sample(rng, int(here.sum()))
        received[here] = awgn(constellation.points[labels[here]], snrs_db[here], rng)
    return NoisySymbols(banks, labels, received, snrs_db)


def _beside_the_rungs_db(ladder: SnrLadder) -> np.ndarray:
    """In turn above and below, so that every set of tables is used, and none with a weight of 1."""
    sides = np.resize([1, -1], ladder.rungs)
    return ladder.rungs_db + _BESIDE_A_RUNG_DB * sides


def echo(design: Design, rng: np.random.Generator, frames: int = FRAMES) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The spec's scene: codes at the ADC (frames, prefix + N, 2), their reference (frames, K, 2), and its profiles."""
    spec = design.spec
    labels, profiles = sent_labels(design, rng, frames)
    symbols = design.mapper(labels, profiles)
    reference = design.reference(labels, profiles)
    scene = Scene.of(spec.ofdm, spec.scene)
    received = scene.receive(design.mapper.output_format.complex_values(symbols), rng)
    gain = scene.adc_gain(min(spec.scene.adc_level_dbfs, LEVEL_DBFS))

    def range_profile(samples: np.ndarray, monitor: Monitor) -> np.ndarray:
        return design.radar.power(samples, reference, monitor)

    return quiet_enough(range_profile, design.front_end.input_format, received * gain), reference, profiles
