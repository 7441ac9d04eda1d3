"""One operating point of the transmitter."""

from dataclasses import dataclass, replace

import numpy as np

from refmodel.blocks.link.matcher.model import DistributionMatcher
from refmodel.constellation import Constellation
from refmodel.errors import require
from refmodel.fixed.table import Table
from refmodel.golden.link.letters import with_compositions


@dataclass(frozen=True)
class Profile:
    """A constellation, and the distribution matchers that shape it."""

    kurtosis_limit: float | None
    """The limit that it was made for, or None if there was none."""
    trained: Constellation
    """The constellation as trained or read from a file, before its points and probabilities were rounded."""
    matchers: tuple[DistributionMatcher, ...]
    """Empty for a uniform constellation. PAS has one for each axis with amplitudes, and other families have one."""
    placement: tuple[tuple[int, ...], ...] = ()
    """The parts of a code word in their order, each with the bits of the standard label that it holds.

    A part runs symbol by symbol. Those of the shaped bits come first. By default each bit is a part, bit 1 first.
    """

    def __post_init__(self) -> None:
        bits = range(self.trained.bits)
        object.__setattr__(self, "placement", self.placement or tuple((bit,) for bit in bits))
        in_order = [bit for part in self.placement for bit in part]
        of_amplitudes = [bit for part in self.shaped_parts for bit in part]
        require(
            sorted(in_order) == list(bits) and sorted(in_order[: len(of_amplitudes)]) == list(bits[: self.shaped_bits]),
            f"the placement {self.placement} must name each bit of the label once, and the shaped bits first",
        )

    @property
    def modulation(self) -> str:
        """A name such as `GPAS 2+4`, `PAS on 64-QAM` or `8-PSK`."""
        points, structure = self.trained.points.size, self.trained.structure
        if points == 2 and not self.matchers:
            return "2-PSK"
        if structure.kind == "pas":
            return f"PAS on {points}-QAM" if self.matchers else f"{points}-QAM"
        if structure.kind == "free":
            return f"{points} free points"
        (ring_bits,) = structure.amplitude_bits
        rings = f"GPAS {ring_bits}+{self.trained.bits - ring_bits}"
        if not ring_bits:
            return f"{points}-PSK"
        return rings if self.matchers else f"{rings} without a matcher"

    @property
    def shaped_parts(self) -> tuple[tuple[int, ...], ...]:
        """Those of `placement` that hold shaped bits."""
        return tuple(part for part in self.placement if part[0] < self.shaped_bits)

    def transmitted(self, points: np.ndarray) -> Constellation:
        """The constellation on the first 2^M of these complex points, with the probabilities that the matchers give."""
        compositions = [matcher.mean_composition for matcher in self.matchers]
        sent = with_compositions(replace(self.trained, points=points[: self.trained.points.size]), compositions)
        return replace(sent, rounded_power=sent.power)

    @property
    def shaped_bits(self) -> int:
        """How many of the label's bits the matchers choose."""
        return sum(matcher.output_format.width for matcher in self.matchers)

    def blocks(self, symbols: int) -> int:
        """The blocks that each matcher gives for a code word of so many symbols; 1 if there is no matcher."""
        return symbols // self.matchers[0].n if self.matchers else 1

    def matched_parts(self, symbols: int) -> list[int]:
        """The data bits of each block that so many symbols take. The matchers take turns, a block at a time."""
        return [matcher.k for matcher in self.matchers] * self.blocks(symbols)

    def data_bits(self, symbols: int, information_bits: int) -> int:
        """What a code word of so many symbols and information bits carries: what the matchers take, and plain data."""
        plain_bits = information_bits - symbols * self.shaped_bits
        return sum(self.matched_parts(symbols)) + plain_bits

    @property
    def rate(self) -> float:
        """The bits that a symbol carries before FEC: what the matchers take in, and the label bits that they leave."""
        matched_bits = sum(matcher.k / matcher.n for matcher in self.matchers)
        return matched_bits + self.trained.bits - self.shaped_bits


def matcher_axes(profiles: tuple[Profile, ...]) -> range:
    """The places in `Profile.matchers` that some profile fills: 1 for the Q axis of PAS, and otherwise 0."""
    return range(max(len(profile.matchers) for profile in profiles))


def core_matchers(profiles: tuple[Profile, ...], axis: int) -> list[DistributionMatcher]:
    """For each profile, what the cores of one axis run. They have the largest alphabet of any.

    A profile without such a matcher gets one that takes no data, so that every block takes the same way.
    """
    own = {number: profile.matchers[axis] for number, profile in enumerate(profiles) if axis < len(profile.matchers)}
    widest = max(own.values(), key=lambda matcher: matcher.letters)
    of_profiles = [
        own[number].widened(widest.letters) if number in own else widest.silenced() for number in range(len(profiles))
    ]
    require(
        all(matcher.n == widest.n for matcher in of_profiles),
        "the profiles' table matchers differ in the length of their blocks: give matcher.length",
    )
    return of_profiles


def matcher_roms(profiles: tuple[Profile, ...], axis: int) -> tuple[Table, ...]:
    """The ROMs of one matcher and its dematcher, for all profiles."""
    of_profiles = core_matchers(profiles, axis)
    return type(of_profiles[0]).roms(of_profiles, suffix="_q" if axis else "")
