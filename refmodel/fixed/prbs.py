"""The pseudo-random bits of isac_prbs, which scramble the node's data and make its idle symbols."""

import numpy as np

_STATE_BITS = 31
_TAP = 3
_KEY = 0x1E3779B1
_SEED_KEY = 0x2545F491


class Prbs:
    """The sequence of one number and one seed: s[n + 31] = s[n] ^ s[n + 3]."""

    def __init__(self, number: int, seed: int = 0) -> None:
        of_the_seed = _carry_less_product(seed, _SEED_KEY)
        wrapped = of_the_seed ^ (of_the_seed >> _STATE_BITS)  # so that the first bits depend on the whole seed too
        start = _carry_less_product(2 * number + 1, _KEY) ^ wrapped
        self._next_bits = np.array([start >> place & 1 for place in range(_STATE_BITS)])

    def take(self, count: int) -> np.ndarray:
        """The next so many bits."""
        stride = _STATE_BITS - _TAP  # so many bits follow from those that are known
        bits = np.zeros(_STATE_BITS + count + stride, np.int64)
        bits[:_STATE_BITS] = self._next_bits
        for first in range(0, count, stride):
            known = bits[first : first + _STATE_BITS]
            bits[first + _STATE_BITS :][:stride] = known[:stride] ^ known[_TAP:]
        self._next_bits = bits[count : count + _STATE_BITS].copy()
        return bits[:count]


def _carry_less_product(factor: int, key: int) -> int:
    product = 0
    for place in range(int(factor).bit_length()):
        if factor >> place & 1:
            product ^= key << place
    return product
