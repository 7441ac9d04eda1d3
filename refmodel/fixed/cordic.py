"""Magnitude and angle in the first quadrant, by CORDIC vectoring."""

import numpy as np

from refmodel.fixed.kernel import kernel

GUARD = 3
"""Bits kept below the last bit of both results."""


@kernel
def cordic(a: np.ndarray, b: np.ndarray, turns: np.ndarray, angle_bits: int) -> tuple[np.ndarray, np.ndarray]:
    """a, b >= 0 -> about 1.647 |a + jb|, and the angle with a quarter turn as 2^angle_bits.

    `turns[s]` is atan(2^-s) in the angle's unit, with GUARD more bits.
    """
    x, y, z = a << GUARD, b << GUARD, np.zeros_like(a)
    for step in range(len(turns)):
        for t in range(len(a)):
            sign = -1 if y[t] < 0 else 1
            x[t], y[t] = x[t] + sign * (y[t] >> step), y[t] - sign * (x[t] >> step)
            z[t] += sign * turns[step]
    return x >> GUARD, np.minimum(np.maximum(z >> GUARD, 0), (1 << angle_bits) - 1)
