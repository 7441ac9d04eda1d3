"""The traffic that testbenches and vectors feed to any core: extreme and exhaustive."""

from collections.abc import Iterator

import numpy as np

from refmodel.stream.beats import ALL_FLAGS, Beats, Traffic
from refmodel.stream.core import Core
from refmodel.stream.long_frames import lengthened, shortened
from refmodel.stream.port import SNR_FIELD, Port

_ROWS_AT_A_TIME = 64
_SNR_STRIDE = 37
"""A prime, so that neighbouring rows of inputs meet other SNR codes."""


def corners(core: Core, rng: np.random.Generator) -> Traffic:
    """Typical framing around extreme content, and then the core's own hard inputs."""
    inputs = {}
    for name, beats in core.typical(rng).inputs.items():
        inputs[name] = extreme_frames(core.ports[name], len(_normal_frame(core.ports[name], beats)), rng)
    for name, beats in core.own_corners(rng).items():
        inputs[name] = Beats.joined([inputs[name], beats])
    return {name: lengthened(core.ports[name], beats) for name, beats in inputs.items()}


def _normal_frame(port: Port, typical: Beats) -> Beats:
    """The first frame, without what a long prefix adds."""
    return shortened(port, typical).frames()[0]


def extreme_frames(port: Port, length: int, rng: np.random.Generator) -> Beats:
    """Five frames. Where tuser selects a profile or a bank it takes any value, also those past the last."""
    fmt = port.format
    shape = (length, port.lanes)
    landmarks = np.clip([fmt.min, fmt.min + 1, -1, 0, 1, fmt.max - 1, fmt.max], fmt.min, fmt.max)
    full_range_noise = rng.integers(fmt.min, fmt.max + 1, shape)
    both_ends = rng.choice([fmt.min, fmt.max], shape)
    largest = np.full(shape, fmt.min if fmt.signed else fmt.max)
    zeros = np.zeros(shape, np.int64)
    near_ends_and_zero = rng.choice(landmarks, shape)
    frames = np.array([full_range_noise, both_ends, largest, zeros, near_ends_and_zero])
    any_user = rng.integers(0, 1 << port.user_bits, frames.shape[:2])
    if port.carries_flags:
        any_user &= ~ALL_FLAGS  # a flag that comes in would hide one that the core fails to raise
    return Beats.of_frames(frames, any_user if port.selector else 0)


def every_input(core: Core) -> Iterator[Traffic]:
    """Every complex code of the core's one input, a part at a time. A frame is every Q for one I, through the banks.

    Where tuser has an SNR code, it runs through every value too.
    """
    port = core.ports[core.route.source]
    banks = port.selector.choices if port.selector else None
    codes = np.arange(port.format.min, port.format.max + 1)
    for start in range(0, len(codes), _ROWS_AT_A_TIME):
        i, q = np.meshgrid(codes[start : start + _ROWS_AT_A_TIME], codes, indexing="ij")
        user = (i + q) % (banks or 1)
        if port.carries_snr:
            user |= port.pack_user(snr_code=(_SNR_STRIDE * i + q) % (1 << SNR_FIELD.width))
        yield {core.route.source: Beats.of_frames(np.stack([i, q], axis=-1), user)}
