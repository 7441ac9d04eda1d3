"""The constellations behind the paper's figures: each family, trained at each kurtosis limit."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from refmodel.constellation import Constellation, gpas
from refmodel.golden.link.polar import PolarTables
from refmodel.golden.rates import gmi, gmi_with, mi
from refmodel.runtime.executor import Executor
from refmodel.runtime.progress import Progress
from refmodel.shaping import Goal, train

SNR_DB = 10.0
"""Every constellation is trained for it."""
FREE_FORMS = ("geometric", "probabilistic", "joint")
"""The families with no structure: they train the points, their probabilities, or both."""
FAMILIES = (*FREE_FORMS, "pas", "gpas")
_TABLE_SNRS_DB = range(0, 21, 2)


class StudyScale(NamedTuple):
    """How much is trained and simulated."""

    bits: int
    """In a label."""
    amplitude_bits: int
    """How many of them choose the ring, in the GPAS that the paper favours."""
    limits: tuple[float, ...]
    """On the kurtosis, in rising order."""
    radar_limits: tuple[float, ...]
    """Those of `limits` at which the radar is simulated..."""
    ranges_m: tuple[float, ...]
    """...with the target at these ranges..."""
    frames: int
    """...for this many frames each."""
    trainer: str = "quadrature"

    @property
    def is_the_papers(self) -> bool:
        """Whether its constellations have the paper's size, so that a claim about them can be tested."""
        return self.bits == FULL.bits

    @property
    def splits(self) -> range:
        """Each count of amplitude bits that leaves GPAS two phase bits or more."""
        return range(1, self.bits - 1)

    def goal(self, family: str, limit: float, metric: str = "gmi", amplitude_bits: int | None = None) -> Goal:
        """What to train. GPAS has the favoured split unless `amplitude_bits` gives another."""
        return Goal(family, self.bits, amplitude_bits or self.amplitude_bits, limit, SNR_DB, metric, self.trainer)


FULL = StudyScale(
    bits=6,
    amplitude_bits=2,
    limits=(1, 1.05, 1.1, 1.15, 1.2, 1.25, 1.3, 1.381, 1.6, 2),
    radar_limits=(1.05, 1.2, 1.6),
    ranges_m=(40, 65, 90, 110, 130, 145, 160),
    frames=400,
)
QUICK = StudyScale(bits=4, amplitude_bits=1, limits=(1, 1.2, 2), radar_limits=(1.2,), ranges_m=(90, 160), frames=20)


class TableGmis(NamedTuple):
    """A constellation's GMI at each SNR: with exact LLRs, and with the paper's 1D tables made for that SNR."""

    snrs_db: np.ndarray
    exact: np.ndarray
    tables: np.ndarray

    @property
    def loss(self) -> np.ndarray:
        """What the tables lose at each SNR, in bit/symbol."""
        return self.exact - self.tables


@dataclass(frozen=True)
class Study:
    """The trained constellations, and the workers that a figure may run its own trials on."""

    scale: StudyScale
    trained: dict[Goal, Constellation]
    pool: Executor

    def best(self, family: str, limit: float, metric: str = "gmi", amplitude_bits: int | None = None) -> Constellation:
        """The family's constellation that was trained for this metric under this kurtosis limit."""
        return self.trained[self.scale.goal(family, limit, metric, amplitude_bits)]

    def rates(self, family: str, metric: str = "gmi", amplitude_bits: int | None = None) -> np.ndarray:
        """The metric that the family reaches at each of the scale's limits, in bit/symbol."""
        rate = gmi if metric == "gmi" else mi
        return np.array([rate(self.best(family, limit, metric, amplitude_bits), SNR_DB) for limit in self.scale.limits])

    @property
    def uniform(self) -> Constellation:
        """GPAS of the favoured split, with rings that are equally likely."""
        return gpas(self.scale.amplitude_bits, self.scale.bits - self.scale.amplitude_bits)

    @cached_property
    def table_gmis(self) -> dict[str, TableGmis]:
        """Of uniform and of shaped GPAS, by the name that a legend gives them."""
        return {"uniform": _table_gmis(self.uniform), "shaped to 1.2": _table_gmis(self.best("gpas", 1.2))}


def train_study(scale: StudyScale, pool: Executor, progress: Progress) -> Study:
    """Train every constellation that a figure or a claim needs."""
    # The slowest go first, so that no worker is left with a long one at the end.
    free_forms = product(reversed(FREE_FORMS), ("gmi", "mi"), scale.limits)
    goals = [scale.goal(family, limit, metric) for family, metric, limit in free_forms]
    goals += [scale.goal("pas", limit) for limit in scale.limits]
    goals += [scale.goal("gpas", limit, amplitude_bits=bits) for bits, limit in product(scale.splits, scale.limits)]

    trained = {}
    for index, constellation in pool.completed(train, [(goal,) for goal in goals]):
        trained[goals[index]] = constellation
        progress("training", len(trained), len(goals))
    return Study(scale, trained, pool)


def _table_gmis(sent: Constellation) -> TableGmis:
    exact = [gmi(sent, snr_db) for snr_db in _TABLE_SNRS_DB]
    tables = [gmi_with(PolarTables(sent, snr_db), sent, snr_db) for snr_db in _TABLE_SNRS_DB]
    return TableGmis(np.array(_TABLE_SNRS_DB), np.array(exact), np.array(tables))
