"""What the whole bit-true receiver loses, by simulation. It counts the blocks that the loss budget leaves out."""

import math

import numpy as np

from refmodel.analysis.link.air_link import AirLink
from refmodel.analysis.measurement import Measurement
from refmodel.analysis.seeds import SeedPurpose, generator
from refmodel.design import Design
from refmodel.framing import random_labels
from refmodel.golden.rates import symbol_costs

_FEWEST_FRAMES = 64
_SYMBOLS_AT_ONCE = 1 << 16


class ReceiverLoss(Measurement):
    """From the float chain's exact LLRs to those of the bit-true one, by simulation on the same fades and noise."""

    loss: float
    error: float
    """Its standard error."""
    symbols: int


def receiver_loss(design: Design, snr_db: float, symbols: int = 1 << 18) -> ReceiverLoss:
    """Of the first profile, through every block from the mapper to the demapper, with perfect channel estimates."""
    grid = design.spec.grid
    frames_at_once = grid.symbols_for(_SYMBOLS_AT_ONCE)
    batches = math.ceil(max(symbols / grid.data, _FEWEST_FRAMES) / frames_at_once)

    lost = []  # for each OFDM symbol, since its subcarriers may fade together
    for batch in range(batches):
        rng = generator(design, SeedPurpose.RECEIVER_LOSS, batch)
        labels = random_labels(design.profiles[0], rng, grid.shape(frames_at_once))
        air = AirLink.drawn(design, rng, frames_at_once, snr_db)
        in_float = symbol_costs(design.constellation, labels, air.float_llrs(0, labels))
        fixed = symbol_costs(design.constellation, labels, air.fixed_llrs(0, labels))
        lost += (fixed - in_float).mean(axis=1).tolist()
    error = np.std(lost, ddof=1) / math.sqrt(len(lost))
    return ReceiverLoss(loss=float(np.mean(lost)), error=error, symbols=len(lost) * grid.data)
