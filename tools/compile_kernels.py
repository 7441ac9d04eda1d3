"""Fill numba's cache, so that the first build is as quick as the later ones."""

from pathlib import Path

import numpy as np

import refmodel
from refmodel.analysis.link.alternatives import other_demappers
from refmodel.fec import FixedNrLdpc, NrLdpc
from refmodel.framing import random_labels
from refmodel.golden.link.exit_chart import ExitChart

LUTS = Path(__file__).parent.parent / "luts"


def main() -> None:
    """Call each block once, which compiles its kernel."""
    design = refmodel.load(LUTS / "fr2-100mhz")
    labels = random_labels(design.profiles[0], np.random.default_rng(0), design.modulator.grid.shape(1))
    symbols = design.mapper(labels)
    samples = design.modulator(symbols)
    design.radar(samples, symbols)
    design.fft(np.zeros((design.fft.size, 2), np.int16), dtype=np.int32)
    design.receiver(samples)
    ccdm = design.matchers[0]
    ccdm.dematch(np.zeros(ccdm.n, int))
    other_demappers(design)
    for code in (NrLdpc(40, 100), FixedNrLdpc(40, 100)):
        code.decode(np.ones((1, code.n)))
    ExitChart(code, iterations=1).converges(np.array([code.n]), np.zeros(1))

    refmodel.load(LUTS / "fading").channel_inverter([1, 1])
    drone = refmodel.load(LUTS / "drone")
    drone.cfar(np.zeros(drone.cfar.size, int))
    drone.map_cfar(np.zeros((drone.map_cfar.columns, drone.map_cfar.rows), int))


if __name__ == "__main__":
    main()
