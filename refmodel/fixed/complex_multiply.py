"""The exact product of two complex integers."""

import numpy as np

from refmodel.errors import InputError
from refmodel.fixed.kernel import kernel


def complex_multiply(a: np.ndarray, b: np.ndarray, conjugate: bool = False) -> np.ndarray:
    """a b, or a conj(b). Shapes (..., 2) that broadcast."""
    try:
        shape = np.broadcast_shapes(a.shape, b.shape)
    except ValueError:
        raise InputError(f"shapes {a.shape} and {b.shape} do not broadcast") from None
    a, b = (x if x.shape == shape else np.broadcast_to(x, shape).copy() for x in (a, b))
    product = np.empty(shape, np.int64)
    _multiply(a.reshape(-1), b.reshape(-1), -1 if conjugate else 1, product.reshape(-1))
    return product


@kernel
def _multiply(a: np.ndarray, b: np.ndarray, sign: int, product: np.ndarray) -> None:
    for t in range(len(a) // 2):
        a_i, a_q, b_i, b_q = a[2 * t], a[2 * t + 1], b[2 * t], sign * b[2 * t + 1]
        product[2 * t], product[2 * t + 1] = a_i * b_i - a_q * b_q, a_q * b_i + a_i * b_q
