"""The constellation that carries `link.data_rate` at the least SNR, with our LDPC code and within the radar's limits.

The best GMI is a poor guide to that. A label bit that tells almost nothing costs no GMI, but it lowers the code rate,
and the code works further from its limit then. So each label is trained roughly and judged by the EXIT chart. The
best few are trained in full, at the SNR where their GMI meets the rate, and a simulation picks one.
"""

import math
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from scipy.optimize import brentq

from refmodel.blocks.link.matcher.ccdm.model import Ccdm, default_precision
from refmodel.blocks.link.matcher.composition import choose_compositions
from refmodel.blocks.link.matcher.profile import Profile
from refmodel.blocks.link.matcher.table.model import TableMatcher
from refmodel.blocks.link.matcher.table.quantize import make_table_matchers
from refmodel.codes.nr_code import MAX_K
from refmodel.constellation import Constellation
from refmodel.errors import InputError, require
from refmodel.fec import FixedNrLdpc
from refmodel.golden.bounds import mi_bounds
from refmodel.mcs.code_rate import MOST_EXPANSION, nr_code
from refmodel.mcs.float_link import simulated_snr_db
from refmodel.mcs.scheme import Scheme, scheme_of
from refmodel.runtime.progress import Progress, quiet
from refmodel.shaping.from_goal import check_noise_gain, train
from refmodel.shaping.goal import LOOSEST_LIMIT, Goal
from refmodel.shaping.label_sizes import LabelSize, LabelSizes
from refmodel.spec import Spec
from refmodel.spec.section import SNR_LIMITS_DB

_ABOVE_THE_BOUND_DB = 0.4
"""A good constellation's GMI meets the rate about so far above the SNR at which the upper bound does."""
_MORE_WITH_FADING_DB = 2.0
_DB_A_LABEL_BIT = 0.02
_DB_FOR_A_MATCHER = 0.02
"""A longer label or a matcher is chosen only if it saves so much, since it costs hardware."""
_FINALISTS = 3
_WITHIN_REACH_DB = 0.12
"""A prediction may be wrong by about so much, so a label that is this near the best one is simulated too."""
_FRAMES = 600
_KURTOSIS_ROUNDING = 1e-6


class _Candidate(NamedTuple):
    """A trained constellation, and what the code makes of it."""

    goal: Goal
    trained: Constellation
    scheme: Scheme

    @property
    def handicap_db(self) -> float:
        return _DB_A_LABEL_BIT * self.trained.bits + (0 if self.trained.is_uniform else _DB_FOR_A_MATCHER)

    @property
    def score_db(self) -> float:
        return self.scheme.predicted_db + self.handicap_db


def train_for_data_rate(spec: Spec, goal: Goal, progress: Progress = quiet) -> Constellation:
    """For the spec of one profile. Of its `goal`, the SNR and what the spec leaves at `auto` are chosen here."""
    data_rate = spec.link.data_rate
    assert data_rate is not None
    wanted = spec.constellation
    require(
        wanted.family not in ("probabilistic", "joint"),
        f"link.data_rate needs uniform bits to carry the parity, and the family {wanted.family} has none: "
        "use gpas, pas or auto",
    )
    _check_the_range(spec, data_rate)
    train_radii = wanted.trains_radii_for_a_rate
    rough_goal = replace(
        goal, snr_db=_likely_snr_db(spec, goal), train_radii=train_radii, trainer="quadrature", is_rough=True
    )
    search = _RoughSearch(spec, rough_goal, LabelSizes(wanted, data_rate), progress)
    best_first = sorted(search.run(), key=lambda each: each.score_db)
    candidates = list(islice((each for each in best_first if _suits_its_matcher(spec, each)), _FINALISTS))
    require(
        candidates and candidates[0].scheme.predicted_db <= max(SNR_LIMITS_DB),
        f"link.data_rate is {data_rate:g}, which no {_described(spec, goal)} carries at {max(SNR_LIMITS_DB)} dB or "
        f"less, in code words of ccdm.length {spec.ccdm.length}: change the rate or a limit, or leave more to the tool",
    )

    near = [each for each in candidates if each.score_db <= candidates[0].score_db + _WITHIN_REACH_DB]
    finalists = [_trained_in_full(spec, each, goal.trainer, progress) for each in near]
    if len(finalists) == 1:
        return finalists[0].trained
    progress(f"Simulating {len(finalists)} labels with the code")
    return min(finalists, key=lambda each: _simulated_db(spec, each.scheme) + each.handicap_db).trained


class _RoughSearch:
    """In each family, it goes from label to label for as long as a neighbour is predicted to need less."""

    def __init__(self, spec: Spec, goal: Goal, sizes: LabelSizes, progress: Progress) -> None:
        self._spec = spec
        self._goal = goal
        self._sizes = sizes
        self._progress = progress
        self._tried: dict[LabelSize, list[_Candidate]] = {}

    def run(self) -> list[_Candidate]:
        """All that were tried, and carry the rate."""
        for family in self._sizes.families:
            sizes, best = self._sizes.starts(family), None
            while sizes and (better := min(sizes, key=self._score_db)) != best:
                best = better
                sizes = [best, *self._sizes.neighbours(best)]
        return [candidate for of_a_size in self._tried.values() for candidate in of_a_size]

    def _score_db(self, size: LabelSize) -> float:
        if size not in self._tried:
            self._progress(f"Trying {size}")
            candidates = (_candidate(self._spec, goal) for goal in self._goals(size))
            self._tried[size] = [each for each in candidates if each]
        return min((each.score_db for each in self._tried[size]), default=math.inf)

    def _goals(self, size: LabelSize) -> list[Goal]:
        """With equally likely points, which need no matcher and leave the code more freedom, and then shaped."""
        goal = replace(self._goal, family=size.family, bits=size.bits, amplitude_bits=size.ring_bits)
        if size.family == "gpas":
            uniform, has_amplitudes = replace(goal, shaped=False), size.ring_bits > 0
        elif size.family == "pas":
            uniform, has_amplitudes = replace(goal, family="qam"), size.bits > 2
        else:
            return [goal]
        return [uniform, goal] if has_amplitudes and self._spec.constellation.is_trained else [uniform]


def _candidate(spec: Spec, goal: Goal, progress: Progress = quiet) -> _Candidate | None:
    """None if it breaks a limit, or if no code carries the rate on it. Any matcher counts as a CCDM."""
    limit = goal.kurtosis or math.inf
    length = spec.ccdm.length
    try:
        trained = train(goal, progress)
        check_noise_gain(trained, goal.noise_gain_limit, "try another label")
        if trained.kurtosis > limit + _KURTOSIS_ROUNDING:
            return None
        bound = limit + _KURTOSIS_ROUNDING
        compositions = [] if trained.is_uniform else choose_compositions(trained, length, bound, goal.noise_gain_limit)
        profile = Profile(goal.kurtosis, trained, tuple(Ccdm(each, default_precision(length)) for each in compositions))
        scheme = scheme_of(spec, profile, profile.transmitted(trained.points).normalized())
    except InputError:
        return None
    return _Candidate(goal, trained, scheme) if scheme else None


def _suits_its_matcher(spec: Spec, candidate: _Candidate) -> bool:
    """A table matcher takes other data than the CCDM that stood in for it, so a code may not meet the rate with it."""
    trained, goal = candidate.trained, candidate.goal
    if spec.matcher.kind != TableMatcher.kind or trained.is_uniform:
        return True
    try:
        matchers = make_table_matchers(spec, trained, goal.kurtosis or math.inf, goal.noise_gain_limit)
        profile = Profile(goal.kurtosis, trained, matchers)
        nr_code(spec, profile, profile.transmitted(trained.points).normalized())
    except InputError:
        return False
    return True


def _trained_in_full(spec: Spec, rough: _Candidate, trainer: str, progress: Progress) -> _Candidate:
    """The rough one stays if it suits the code better, unless the spec asks for another trainer."""
    snr_db = min(max(rough.scheme.ideal_db, min(SNR_LIMITS_DB)), max(SNR_LIMITS_DB))
    full = _candidate(spec, replace(rough.goal, snr_db=round(snr_db, 1), trainer=trainer, is_rough=False), progress)
    is_better = full and (trainer != rough.goal.trainer or full.score_db <= rough.score_db + _DB_A_LABEL_BIT)
    return full if full and is_better and _suits_its_matcher(spec, full) else rough


def _simulated_db(spec: Spec, scheme: Scheme) -> float:
    needed_db = simulated_snr_db(spec, scheme, FixedNrLdpc(scheme.code.k, scheme.code.n), _FRAMES)
    return math.inf if needed_db is None else needed_db


def _check_the_range(spec: Spec, data_rate: float) -> None:
    length = spec.ccdm.length
    require(
        data_rate * length <= MAX_K,
        f"link.data_rate is {data_rate:g}, but the LDPC code takes at most {MAX_K} bits, which is "
        f"{MAX_K / length:.3f} for each of ccdm.length {length} symbols: lower one of the two",
    )
    require(
        data_rate >= 1 / MOST_EXPANSION,
        f"link.data_rate is {data_rate:g}, but the least is {1 / MOST_EXPANSION:g}: BPSK at the code's lowest rate",
    )


def _likely_snr_db(spec: Spec, goal: Goal) -> float:
    """From the upper bound on what any constellation carries within the limit on the kurtosis."""
    data_rate, limit = spec.link.data_rate, goal.kurtosis or LOOSEST_LIMIT
    assert data_rate is not None
    lowest_db, highest_db = SNR_LIMITS_DB
    most = mi_bounds(limit, highest_db).upper
    require(
        data_rate < most,
        f"link.data_rate is {data_rate:g}, but at a kurtosis of {limit:g} nothing carries more than {most:.2f} bits a "
        f"symbol, even at {highest_db} dB: lower the rate, or raise constellation.kurtosis",
    )
    bound_db = brentq(lambda snr_db: mi_bounds(limit, snr_db).upper - data_rate, lowest_db, highest_db, xtol=0.01)
    likely_db = bound_db + _ABOVE_THE_BOUND_DB + (_MORE_WITH_FADING_DB if spec.channel.fades else 0)
    return min(round(likely_db, 1), highest_db)


def _described(spec: Spec, goal: Goal) -> str:
    wanted = spec.constellation
    words = f"constellation of the family {wanted.family}"
    if wanted.gives("bits"):
        words += f" with {wanted.bits} bits"
    limits = [f"a kurtosis of {goal.kurtosis:.4g}"] if goal.kurtosis else []
    limits += [] if goal.noise_gain_db is None else [f"a noise gain of {goal.noise_gain_db:.3g} dB"]
    if not limits:
        return words
    origin = "" if wanted.detection_probability is None else ", as constellation.detection_probability asks,"
    return f"{words} within {' and '.join(limits)}{origin}"
