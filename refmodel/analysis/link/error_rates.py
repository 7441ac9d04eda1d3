"""The link's frame and bit error rates against SNR, float against fixed. A frame is one code word."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field
from scipy.optimize import brentq

from refmodel.analysis.link.air_link import channel_warnings, on_channel
from refmodel.analysis.link.coded_chain import bit_errors
from refmodel.analysis.link.snr_gap import PairedErrors, snr_gap
from refmodel.analysis.measurement import Measurement
from refmodel.analysis.statistics import Proportion, clustered_proportion, proportion
from refmodel.blocks.preload import import_kernels
from refmodel.constellation import Constellation
from refmodel.design import MAKE_A_DESIGN, Design
from refmodel.errors import require, require_type, warn
from refmodel.fec import fixed_code, pas_frame
from refmodel.framing import PasFrame
from refmodel.golden.rates import mean_gmi
from refmodel.mcs.waterfall import IN_WHITE_NOISE, Climb, climb_for
from refmodel.runtime.executor import Executor, on_threads
from refmodel.runtime.progress import Progress, quiet
from refmodel.spec.channel import ChannelSpec

_BATCH_FRAMES = 20
_THRESHOLD_RANGE_DB = (-15, 45)
_HOPELESS_FER = 0.7
"""While both paths lose more frames than this, the climb's step is doubled."""
_MOST_POINTS = 30


class StoppingRule(NamedTuple):
    """A point ends at whichever of these comes first."""

    errors: int = 30
    """Frame errors on both paths."""
    frames: int = 2000


class PathErrors(Measurement):
    """The error rates of one path at one SNR."""

    frame: Proportion
    bit: Proportion


class LinkPoint(Measurement):
    """Both paths at one SNR, on the same frames."""

    snr_db: float
    in_float: Annotated[PathErrors, Field(alias="float")]
    fixed: PathErrors
    lost_by_both: int | None = None
    """Frames."""

    @property
    def paired(self) -> PairedErrors:
        """The frames by which paths lost them."""
        assert self.lost_by_both is not None
        float_alone = self.in_float.frame.hits - self.lost_by_both
        fixed_alone = self.fixed.frame.hits - self.lost_by_both
        neither = self.fixed.frame.trials - self.lost_by_both - float_alone - fixed_alone
        return PairedErrors(self.lost_by_both, float_alone, fixed_alone, neither)


class LinkRates(Measurement):
    """The curves of one profile, with a code that takes k information bits to n."""

    profile: int
    n: int
    k: int
    data_rate: float
    """Data bits in a symbol."""
    threshold_db: float
    """The SNR from which an ideal code of this rate would work."""
    points: list[LinkPoint]
    gap_db: float | None
    """The SNR that the fixed path needs more at `target_fer`; None where the points do not bracket that rate."""
    gap_interval_db: tuple[float, float] | None = None
    """Its 95% interval."""
    target_fer: float = IN_WHITE_NOISE.target_fer
    channel: str = "awgn"


@dataclass
class _ErrorCount:
    """One path's running sums at one SNR."""

    frames: int = 0
    wrong_frames: int = 0
    wrong_bits: int = 0
    wrong_bit_squares: int = 0

    def add(self, wrong_bits: np.ndarray) -> None:
        """Take in the count of wrong bits of each further frame."""
        self.frames += len(wrong_bits)
        self.wrong_frames += int(np.count_nonzero(wrong_bits))
        self.wrong_bits += int(wrong_bits.sum())
        self.wrong_bit_squares += int((wrong_bits**2).sum())

    def rates(self, data_bits: int) -> PathErrors:
        """The rates so far, for frames of this many data bits."""
        return PathErrors(
            frame=proportion(self.wrong_frames, self.frames),
            bit=clustered_proportion(self.wrong_bits, self.wrong_bit_squares, self.frames, data_bits),
        )


def link(
    design: Design,
    snr_db: ArrayLike | None = None,
    profile: int = 0,
    code_rate: float | None = None,
    channel: str | None = None,
    errors: int | None = None,
    max_frames: int = StoppingRule().frames,
) -> LinkRates:
    """What `refmodel link` measures, with its options. Without `snr_db` it climbs through the waterfall."""
    require_type(design, Design, MAKE_A_DESIGN)
    on_the_air = design if channel is None else on_channel(design, channel)
    for clause in channel_warnings(on_the_air):
        warn(clause)
    snrs_db = np.ravel([] if snr_db is None else snr_db)
    require(snrs_db.dtype.kind in "iuf" and np.isfinite(snrs_db).all(), "snr_db must be finite real numbers")
    rule = StoppingRule(climb_for(on_the_air.spec.channel).errors if errors is None else errors, max_frames)
    require(min(rule) >= 1, f"errors and max_frames must be 1 or more, not {rule.errors} and {rule.frames}")
    import_kernels()
    with on_threads() as threads:
        return error_rates(
            on_the_air, pas_frame(on_the_air, profile, code_rate), profile, snrs_db.tolist(), rule, threads
        )


def error_rates(
    design: Design,
    frame: PasFrame,
    profile: int = 0,
    snrs_db: Sequence[float] = (),
    rule: StoppingRule = StoppingRule(),
    pool: Executor | None = None,
    progress: Progress = quiet,
) -> LinkRates:
    """Measure at each SNR. With none given, climb from just above the threshold until both paths beat the target."""
    channel = design.spec.channel
    climb = climb_for(channel)
    ideal_db = threshold_db(design.constellations[profile], channel, frame)
    measure_at = partial(_measure_point, design, frame, profile, rule, pool or Executor(), progress)
    points = [measure_at(snr_db) for snr_db in sorted(set(snrs_db))] or _climb(measure_at, climb, ideal_db)
    gap = snr_gap({point.snr_db: point.paired for point in points}, climb.target_fer)

    return LinkRates(
        profile=profile,
        n=frame.code.n,
        k=frame.code.k,
        data_rate=frame.data_bits / frame.symbols,
        threshold_db=ideal_db,
        points=points,
        gap_db=gap.value if gap else None,
        gap_interval_db=(gap.low, gap.high) if gap else None,
        target_fer=climb.target_fer,
        channel=channel.model,
    )


def threshold_db(sent: Constellation, channel: ChannelSpec, frame: PasFrame) -> float:
    """The SNR at which the GMI is the entropy of a symbol less its parity bits."""
    low_db, high_db = _THRESHOLD_RANGE_DB
    gmi = partial(mean_gmi, sent, channel)
    parity_bits = (frame.code.n - frame.code.k) / frame.symbols
    needed = sent.entropy - parity_bits
    # The root must lie strictly within the range.
    needed = float(np.clip(needed, gmi(low_db) + 1e-6, gmi(high_db) - 1e-6))
    return brentq(lambda snr_db: gmi(snr_db) - needed, low_db, high_db, xtol=1e-3)


def _climb(measure_at: Callable[[float], LinkPoint], climb: Climb, ideal_db: float) -> list[LinkPoint]:
    points = []
    snr_db = round(ideal_db + climb.start_above_threshold_db, 1)
    for _ in range(_MOST_POINTS):
        point = measure_at(snr_db)
        points.append(point)
        frame_error_rates = (point.in_float.frame.rate, point.fixed.frame.rate)
        if max(frame_error_rates) < climb.target_fer:
            break
        step_db = 2 * climb.step_db if min(frame_error_rates) > _HOPELESS_FER else climb.step_db
        snr_db = round(snr_db + step_db, 2)
    return points


def _measure_point(
    design: Design, frame: PasFrame, profile: int, rule: StoppingRule, pool: Executor, progress: Progress, snr_db: float
) -> LinkPoint:
    with_fixed_decoder = PasFrame(frame.profile, fixed_code(design, frame.code))
    # Drawn lazily: the rule may allow far more batches than a point needs.
    tasks = (
        (design, frame, with_fixed_decoder, profile, snr_db, batch, min(_BATCH_FRAMES, rule.frames - start))
        for batch, start in enumerate(range(0, rule.frames, _BATCH_FRAMES))
    )
    in_float = _ErrorCount()
    fixed = _ErrorCount()
    lost_by_both = 0
    for float_errors, fixed_errors in pool.map(bit_errors, tasks):
        in_float.add(float_errors)
        fixed.add(fixed_errors)
        lost_by_both += int(np.count_nonzero(np.minimum(float_errors, fixed_errors)))
        wrong_frames = min(in_float.wrong_frames, fixed.wrong_frames)
        # Show whichever of the rule's two limits is nearer, counted in frames.
        share_of_errors = min(wrong_frames / rule.errors, 1)
        progress(f"{snr_db:.2f} dB", max(fixed.frames, int(share_of_errors * rule.frames)), rule.frames)
        if wrong_frames >= rule.errors:
            break
    return LinkPoint(
        snr_db=snr_db,
        in_float=in_float.rates(frame.data_bits),
        fixed=fixed.rates(frame.data_bits),
        lost_by_both=lost_by_both,
    )
