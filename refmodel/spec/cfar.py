"""The section `cfar`."""

from typing import Annotated, Literal

from refmodel.spec.radar import RadarSpec
from refmodel.spec.section import Float, Int, Section, Word, key

MAX_MAP_WINDOW = 128
"""Of each arm of its CFAR's cross."""
PAPERS_WINDOW = 100


class CfarSpec(Section):
    """The constant-false-alarm-rate detector, which compares each range bin with the cells around it."""

    pfa: Float = key(1e-3, "false-alarm probability of a cell", ge=1e-12, le=0.5)
    window: Int = key(
        PAPERS_WINDOW,
        "reference cells, half on each side; by the carrier unless given",
        ge=2,
        le=1024,
        multiple_of=2,
    )
    guard: Int = key(2, "guard cells on each side", ge=0, le=1024)
    variant: Annotated[Literal["ca", "go", "so", "os"], Word] = key(
        "ca", "ca, go, so or os: cell averaging, greatest-of, smallest-of or ordered statistic"
    )
    rank: Int | None = key(None, "os: which reference cell counts, from the weakest; null: 3/4 of them", ge=1, le=1024)
    edges: Annotated[Literal["cyclic", "one_sided"], Word] = key("cyclic", "cyclic or one_sided; a map has none")
    doppler_window: Int | None = key(
        None,
        "a map's reference cells along the velocities; null: 16, or what fits",
        ge=2,
        le=MAX_MAP_WINDOW,
        multiple_of=2,
    )
    doppler_guard: Int | None = key(None, "its guard cells on each side; null: 2, or what fits", ge=0, le=126)

    @property
    def cure_for_a_large_factor(self) -> str:
        """What lowers the factor, but for a higher rate of false alarms."""
        return "widen cfar.window" if self.rank is None else "raise cfar.rank"

    def rank_among(self, cells: int) -> int:
        """The rank of an ordered statistic among so many cells. It is the same share of them as in the window."""
        rank = self.rank or -(-3 * self.window // 4)
        return -(-rank * cells // self.window)  # both are rounded up

    @property
    def span(self) -> int:
        """How many cells one decision covers: the reference cells, the guard cells and the cell under test."""
        return self.window + 2 * self.guard + 1


def is_the_papers(radar: RadarSpec, cfar: CfarSpec) -> bool:
    """Whether these make the paper's receiver: a matched filter, and a CFAR that sums its cells."""
    return radar.filter == "matched" and cfar.variant != "os"
