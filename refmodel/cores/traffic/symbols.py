"""Labels as they are sent, and symbols as they are received."""

import numpy as np

from refmodel.blocks.link.demapper.snr_bins.model import SnrBins
from refmodel.cores.block_set import BlockSet
from refmodel.framing import random_labels
from refmodel.golden.channel import awgn
from refmodel.stream.core import NoisySymbols
from refmodel.stream.stimulus.typical import FRAMES

_BESIDE_A_BIN_DB = 0.45


def sent_labels(
    design: BlockSet, rng: np.random.Generator, frames: int = FRAMES, first_profile: int = 0
) -> tuple[np.ndarray, np.ndarray]:
    """Whole OFDM symbols, each of the next profile: labels (frames, K), and profiles (frames, 1)."""
    profiles = (first_profile + np.arange(frames)) % len(design.profiles)
    shape = (design.modulator.grid.used,)
    labels = [random_labels(design.profiles[profile], rng, shape) for profile in profiles]
    return np.array(labels), profiles[:, None]


def noisy_symbols(
    design: BlockSet, rng: np.random.Generator, shape: tuple[int, int], among_db: np.ndarray | None = None
) -> NoisySymbols:
    """Symbols of random banks, in arrays of this shape. Each is received at the SNR of its bank.

    For a demapper with an SNR input, each SNR is drawn from `among_db`: by default, one beside each SNR bin.
    """
    banks = rng.integers(0, design.demapper.banks, shape)
    snrs_db = np.ravel([design.spec.bank_snrs_db(profile) for profile in range(len(design.profiles))])[banks]
    if design.demapper.snr_bins:
        snrs_db = rng.choice(_beside_the_bins_db(design.demapper.snr_bins) if among_db is None else among_db, shape)

    labels = np.zeros(shape, np.int64)
    received = np.zeros(shape, complex)
    for bank in np.unique(banks):
        constellation, _ = design.operating_point(bank)
        here = banks == bank
        labels[here] = constellation.sample(rng, int(here.sum()))
        received[here] = awgn(constellation.points[labels[here]], snrs_db[here], rng)
    return NoisySymbols(banks, labels, received, snrs_db)


def _beside_the_bins_db(snr_bins: SnrBins) -> np.ndarray:
    """In turn above and below, so that every set of tables is used, and none with a weight of 1."""
    sides = np.resize([1, -1], snr_bins.count)
    return snr_bins.bins_db + _BESIDE_A_BIN_DB * sides
