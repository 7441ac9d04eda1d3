"""What the blocks make their typical traffic from."""

import math
from collections.abc import Callable

import numpy as np

from refmodel.fixed.format import Format
from refmodel.fixed.monitor import Monitor
from refmodel.golden.channel import complex_noise
from refmodel.spec.ofdm import OfdmSpec
from refmodel.stream.beats import Beats
from refmodel.stream.port import Port

FRAMES = 3
"""In a core's typical traffic."""
LEVEL_DBFS = -12
"""The rms of test signals at the ADC. Gaussian samples at this level hardly ever clip."""
FREE_FRAME_BEATS = 300
"""In each of those frames, on a port that takes any length."""


def ofdm_frames(ofdm: OfdmSpec) -> int:
    """In the typical traffic of a core with samples at a port. It is whole periods, so that it can be sent again."""
    period = ofdm.symbols_a_period if ofdm.long_prefix else 1
    return math.ceil(FRAMES / period) * period


def random_traffic(port: Port, rng: np.random.Generator) -> Beats:
    """Uniform codes over a quarter of the port's range, or any label. Each beat has any profile or bank."""
    fmt = port.format
    shape = (FRAMES, port.frame or FREE_FRAME_BEATS)
    codes = rng.integers(fmt.min, fmt.max + 1, (*shape, port.lanes)) >> (0 if port.is_index else 2)
    selector = port.selector
    fields = {selector.name: rng.integers(0, selector.choices, shape)} if selector else {}
    return Beats.of_frames(codes, port.pack_user(**fields))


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
    block: Callable[..., object], fmt: Format, rng: np.random.Generator, length: int, frames: int = FRAMES
) -> np.ndarray:
    """White noise at the ADC that `block` takes without saturating: codes (frames, length, 2)."""
    noise = complex_noise(rng, (frames, length), 10 ** (LEVEL_DBFS / 10))
    return quiet_enough(block, fmt, noise)
