"""Everything that report.json holds about a design."""

import math
from typing import Annotated

from pydantic import Field

from refmodel.analysis.headroom import Headroom, headrooms, link_monitor
from refmodel.analysis.link.alternatives import MethodComparison, RefittedCurve, other_demappers, refitted_curve
from refmodel.analysis.link.budget import LossBudget, budget, ofdm_loss
from refmodel.analysis.link.error_rates import LinkRates
from refmodel.analysis.link.gmi_curve import GmiCurve, against_mean_snr, against_snr, curve_snrs_db
from refmodel.analysis.link.matcher_choice import MatcherFigures, matcher_comparison
from refmodel.analysis.link.needed_snr import NeededSnr, needed_snr
from refmodel.analysis.link.receiver_loss import ReceiverLoss, receiver_loss
from refmodel.analysis.link.snr_knowledge import SnrErrorPrice, narrowness, snr_error_prices
from refmodel.analysis.measurement import Measurement
from refmodel.analysis.radar.map_figures import MapFigures, map_figures
from refmodel.analysis.radar.radar_checks import RadarCheck, measured_check, reported_check
from refmodel.analysis.radar.sensing import RadarFigures, radar_figures
from refmodel.analysis.synthesis import SynthesisTable
from refmodel.analysis.verdict.ideal_code import ShapingGain, shaping_gain
from refmodel.analysis.verdict.modes import ModeComparison, mode_comparison
from refmodel.analysis.verdict.verdict import Verdict, verdict
from refmodel.analysis.verdict.with_code import best_baselines
from refmodel.blocks.preload import import_kernels
from refmodel.cores.catalog import absences
from refmodel.cores.throughput import throughput_warnings
from refmodel.design import MAKE_A_DESIGN, Design
from refmodel.errors import require_type
from refmodel.golden.link.multipath import late_paths
from refmodel.quantize.cfar_factors import factor_codes
from refmodel.runtime.executor import Executor, LocalExecutor, on_threads
from refmodel.runtime.progress import Progress, quiet

_COMMON_FALSE_ALARM_RATES = (1e-2, 1e-4, 1e-6)


class ProfileFigures(LossBudget):
    """One profile's loss budget, and its GMI at other SNRs."""

    against_snr: GmiCurve


class CfarSetting(Measurement):
    """What to put on the CFAR's `factor` and `edge_factor` ports for one false-alarm rate."""

    pfa: float
    codes: tuple[int, int] | None
    """None where they are beyond the ports' range."""


class _ReportHeading(Measurement):
    """The keys that stand first in report.json."""

    name: str
    snr_db: float


class Report(ProfileFigures, _ReportHeading):
    """The whole report. Its keys are the heading's, then the first profile's figures, and then those below."""

    profiles: list[ProfileFigures]
    """Every profile's figures where there are several, and otherwise none."""
    ofdm_gmi_loss: float
    refitted: RefittedCurve
    demappers: list[MethodComparison]
    radar: RadarFigures
    cfar_factors: list[CfarSetting]
    saturation: dict[str, Headroom]
    """By the name of the narrowing."""
    rom_bits: dict[str, int]
    """By the name of the table."""
    absent_cores: list[str]
    """A sentence for each reason that some cores were not built."""
    label_origin: str | None = None
    """Where the labels came from, in a sentence."""
    shaping: ShapingGain | None = None
    narrowness: str | None = None
    """For a demapper without an SNR input: a sentence on how soon it fails at another SNR."""
    channel_warnings: list[str] = Field(default=[])
    throughput_warnings: Annotated[list[str], Field(alias="pace_warnings")] = Field(default=[])
    against_mean_snr: GmiCurve | None = None
    """Where the channel fades."""
    snr_errors: list[SnrErrorPrice] = Field(default=[])
    """For a demapper with an SNR input, and so are the next two."""
    whole_receiver: ReceiverLoss | None = None
    channel_gain_db: tuple[float, float] | None = None
    """The least and the greatest gain that the channel inverter serves, against that of a loopback."""
    range_doppler: MapFigures | None = None
    """For a design that has a map."""
    matchers: list[MatcherFigures] = Field(default=[])
    """For a design with a table matcher: that, and then the CCDM in its place."""
    radar_of_other_profiles: list[RadarCheck] = Field(default=[])
    """`radar` and `range_doppler` are of the first."""
    needed_snr: NeededSnr | None = None
    """For a design with an LDPC code."""
    verdict: Verdict | None = None
    modes: ModeComparison | None = None
    """For a design with a table of modes."""
    link: LinkRates | None = None
    """Added by `refmodel link`."""
    synth: SynthesisTable | None = None
    """Added by `refmodel synth`."""

    @property
    def radar_checks(self) -> list[RadarCheck]:
        """Of each profile."""
        return [reported_check(self.radar, self.range_doppler), *self.radar_of_other_profiles]


def measure(
    design: Design, pool: Executor | None = None, progress: Progress = quiet, label_origin: str | None = None
) -> Report:
    """Take every figure of a build, side by side on threads. The radar's trials run on `pool`, if there is one."""
    require_type(design, Design, MAKE_A_DESIGN)
    import_kernels()
    with on_threads() as threads:
        return _measure(design, threads, pool or threads, progress, label_origin)


def _measure(
    design: Design, threads: LocalExecutor, pool: Executor, progress: Progress, label_origin: str | None
) -> Report:
    progress("summing the GMI over every input code, for the design's tables and for others")
    with_the_code = threads.start(needed_snr, design)
    baselines = [
        threads.start(best_baselines, design, profile) for profile in range(len(design.profiles) if design.modes else 1)
    ]
    budgets = [threads.start(budget, design, profile) for profile in range(len(design.profiles))]
    curves = [threads.start(against_snr, design, profile) for profile in range(len(design.profiles))]
    refitted = threads.start(refitted_curve, design, curve_snrs_db(design))
    demappers = threads.start(other_demappers, design)
    on_fading = threads.start(against_mean_snr, design)
    snr_errors = threads.start(snr_error_prices, design)
    whole_receiver = threads.start(_whole_receiver, design)

    profiles = [
        ProfileFigures(**dict(each.result()), against_snr=curve.result())
        for each, curve in zip(budgets, curves, strict=True)
    ]
    first = profiles[0]
    shaping = threads.start(shaping_gain, design, [each.net_rate for each in profiles])
    matchers = threads.start(matcher_comparison, design, first.net_rate)
    other_radars = [threads.start(measured_check, design, profile) for profile in range(1, len(design.profiles))]
    cfar_factors = threads.start(_cfar_settings, design)

    monitor = link_monitor(design)
    radar = radar_figures(design, monitor, pool, progress)
    range_doppler = map_figures(design, monitor, pool, progress) if design.doppler else None

    return Report(
        name=design.spec.name,
        snr_db=design.spec.constellation.snr_db,
        **dict(first),
        profiles=profiles if len(profiles) > 1 else [],
        ofdm_gmi_loss=ofdm_loss(design),
        refitted=refitted.result(),
        demappers=demappers.result(),
        radar=radar,
        cfar_factors=cfar_factors.result(),
        saturation=headrooms(monitor),
        rom_bits={table.name: table.bits for table in design.tables},
        absent_cores=absences(design),
        label_origin=label_origin,
        shaping=shaping.result(),
        narrowness=narrowness(design, first.against_snr, first.gmi_loss),
        channel_warnings=late_paths(design.spec.channel, design.spec.ofdm),
        throughput_warnings=throughput_warnings(design),
        against_mean_snr=on_fading.result(),
        snr_errors=snr_errors.result(),
        whole_receiver=whole_receiver.result(),
        channel_gain_db=_channel_gain_db(design),
        range_doppler=range_doppler,
        matchers=matchers.result(),
        radar_of_other_profiles=[each.result() for each in other_radars],
        needed_snr=with_the_code.result(),
        verdict=verdict(design, with_the_code.result(), baselines[0].result(), shaping.result()),
        modes=mode_comparison(design, [each.result() for each in baselines]) if design.modes else None,
    )


def _whole_receiver(design: Design) -> ReceiverLoss | None:
    return receiver_loss(design, design.spec.constellation.snr_db) if design.channel_inverter else None


def _channel_gain_db(design: Design) -> tuple[float, float] | None:
    if design.channel_inverter is None:
        return None
    weakest, strongest = design.channel_inverter.estimate_range
    return 20 * math.log10(weakest / design.loopback_estimate), 20 * math.log10(strongest / design.loopback_estimate)


def _cfar_settings(design: Design) -> list[CfarSetting]:
    rates = sorted({design.spec.cfar.pfa, *_COMMON_FALSE_ALARM_RATES}, reverse=True)
    return [CfarSetting(pfa=pfa, codes=factor_codes(design, pfa)) for pfa in rates]
