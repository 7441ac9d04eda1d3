"""The labels among which a search for a data rate may choose, where it starts, and how it goes on."""

from collections.abc import Iterator
from typing import NamedTuple

from refmodel.constellation import MAX_BITS, MAX_SMALL_BITS
from refmodel.mcs.code_rate import MAX_RATE, MOST_EXPANSION
from refmodel.spec.constellation import ConstellationSpec

_KINDS = {"auto": ("gpas", "pas"), "psk": ("gpas",), "qam": ("pas",)}
_MOST_RING_BITS = 4
"""The CCDM's cores take no more, unless the label is large."""
_USUAL_SPARE_BITS = 1.2
"""By which the best label is longer than the data rate."""
_PHASE_BITS_AT_RATE_0 = 1.8
_PHASE_BITS_A_DATA_BIT = 0.55
"""A straight line through the best splits at a kurtosis of 1.2."""


class LabelSize(NamedTuple):
    """A family with the length of its label."""

    family: str
    bits: int
    ring_bits: int = 0

    def __str__(self) -> str:
        split = f"{self.ring_bits}+{self.bits - self.ring_bits}" if self.family == "gpas" else self.bits
        return f"{self.family} with {split} bits"


class LabelSizes:
    """Those that the spec's keys allow, and on which a code can carry the rate."""

    def __init__(self, wanted: ConstellationSpec, data_rate: float) -> None:
        self._data_rate = data_rate
        self.families = _KINDS.get(wanted.family, (wanted.family,))
        self.all = [size for family in self.families for size in _of_family(wanted, family) if self._may_carry(size)]

    def starts(self, family: str) -> list[LabelSize]:
        """The likeliest, and that with the fewest rings, which a tight limit on the kurtosis needs."""
        sizes = [size for size in self.all if size.family == family]
        bits = self._data_rate + _USUAL_SPARE_BITS
        ring_bits = bits - _PHASE_BITS_AT_RATE_0 - _PHASE_BITS_A_DATA_BIT * self._data_rate
        likeliest = sorted(sizes, key=lambda size: abs(size.bits - bits) + abs(size.ring_bits - ring_bits))
        plainest = sorted(sizes, key=lambda size: (size.ring_bits, abs(size.bits - bits)))
        return likeliest[:1] + plainest[:1]

    def neighbours(self, size: LabelSize) -> list[LabelSize]:
        """With a bit more or less for the rings or for the phase, or with the next grid."""
        reach = 2 if size.family == "pas" else 1
        return [
            other
            for other in self.all
            if other.family == size.family
            and abs(other.bits - size.bits) <= reach
            and abs(other.ring_bits - size.ring_bits) <= 1
            and abs((other.bits - other.ring_bits) - (size.bits - size.ring_bits)) <= reach
        ]

    def _may_carry(self, size: LabelSize) -> bool:
        """Shaping only takes data away, so only a uniform label has a lowest rate that follows from its length."""
        phase_bits = size.bits - size.ring_bits if size.family == "gpas" else min(size.bits, 2)
        lowest = phase_bits - size.bits * (1 - 1 / MOST_EXPANSION)
        return lowest <= self._data_rate <= MAX_RATE * size.bits


def _of_family(wanted: ConstellationSpec, family: str) -> Iterator[LabelSize]:
    most_bits = MAX_BITS if family in ("gpas", "pas") and wanted.trainer == "quadrature" else MAX_SMALL_BITS
    lengths = [1, *range(2, most_bits + 1, 2)] if family == "pas" else list(range(1, most_bits + 1))
    for bits in [wanted.bits] if wanted.gives("bits") else lengths:
        if family != "gpas" or wanted.family == "psk":
            yield LabelSize(family, bits)
        elif wanted.gives("amplitude_bits"):
            if wanted.amplitude_bits < bits:
                yield LabelSize(family, bits, wanted.amplitude_bits)
        else:
            yield from (LabelSize(family, bits, rings) for rings in range(min(bits - 1, _MOST_RING_BITS) + 1))
