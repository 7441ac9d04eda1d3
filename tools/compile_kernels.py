"""Fill numba's cache, so that the first build is as quick as the later ones."""

from pathlib import Path

import numpy as np

import refmodel
from refmodel.analysis.alternatives import other_demappers
from refmodel.framing import random_labels

DEFAULT_DESIGN = Path(__file__).parent.parent / "luts" / "fr2-100mhz"


def main() -> None:
    """Call each block once, which compiles its kernel."""
    design = refmodel.load(DEFAULT_DESIGN)
    labels = random_labels(design.profiles[0], np.random.default_rng(0), (1, design.modulator.subcarriers))
    symbols = design.mapper(labels)
    samples = design.modulator(symbols)
    design.radar(samples, symbols)
    design.fft(np.zeros((design.fft.size, 2), np.int16), dtype=np.int32)
    design.demapper(design.equalizer(design.front_end(samples)))
    ccdm = design.ccdms[0]
    ccdm.dematch(np.zeros(ccdm.n, int))
    other_demappers(design)


if __name__ == "__main__":
    main()
