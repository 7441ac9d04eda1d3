"""What it costs to follow a recommendation. Each is a clause, to stand in brackets behind it.

The areas are of the tables in docs/reference/synthesis.md.
"""

import numpy as np

from refmodel.blocks.link.demapper.snr_bins.quantize import MOST_BINS
from refmodel.golden.radar.one_symbol import window
from refmodel.spec.doppler import DopplerSpec
from refmodel.spec.radar import RadarSpec

WIDER_WORDS = "each bit costs area, and beyond 18 also multipliers"
LONGER_CODE_WORD = "it costs latency and memory in proportion"
ORDERED_STATISTIC = "it takes about 5 times the detector's LUTs"
SNR_INPUT = f"it costs up to {MOST_BINS} sets of tables, and a multiplier for each bit"
CCDM = "it takes multipliers, and about 12 clocks of latency for each symbol"
_LENGTH = 256
"""Of a window, whose loss hardly depends on it."""


def of_a_window(section: RadarSpec | DopplerSpec, kind: str) -> str:
    """Against the section's own window. A Chebyshev window in place of another of its kind is 10 dB deeper."""
    deeper_db = 10 if section.window == kind else 0
    better = section.model_copy(update={"window": kind, "sidelobe_db": section.sidelobe_db + deeper_db})
    more = "10 dB more cost" if deeper_db else "that costs"
    return f"{more} {max(_loss_db(better) - _loss_db(section), 0):.1f} dB of SINR"


def _loss_db(section: RadarSpec | DopplerSpec) -> float:
    taper = window(section, _LENGTH)
    return float(10 * np.log10(np.mean(taper**2) / np.mean(taper) ** 2))
