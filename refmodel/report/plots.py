"""The plots of a design's report. Each returns a matplotlib Figure, and the report's templates call it by its name."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from refmodel.analysis.link.error_rates import LinkRates
from refmodel.analysis.radar.sensing import DetectionPoint, RangeProfile
from refmodel.analysis.statistics import Proportion
from refmodel.analysis.summary import Report
from refmodel.analysis.verdict.ideal_code import SAME_COST, Contender, best_mix
from refmodel.blocks.link.demapper.grid.model import GridDemapper, side
from refmodel.blocks.link.demapper.methods import per_method
from refmodel.blocks.link.demapper.model import Demapper
from refmodel.design import Design
from refmodel.report.canvas import (
    PATH_STYLES,
    PLANE_LABELS,
    draw_constellation,
    draw_intervals,
    panels,
    plain_decades,
    section,
)

_PANELS_IN_A_ROW = 4
_GAIN_TABLES = ("gain", "radial")
"""How the names of the tables start that multiply another one."""
_DEEPEST_COLOUR_NATS = 12
_LEAST_LOSS_SHOWN = 1e-5
"""In bit/symbol. A logarithmic axis cannot show a loss of zero or less."""
_ABOVE = 6
_BELOW = -13
_OTHER_SIDE = {_ABOVE: _BELOW, _BELOW: _ABOVE}
"""Where a name stands, in typographic points from its marker."""
_CROWDED = np.array([0.25, 0.1])
"""Two names would overlap if their markers lie within these shares of the plot's width and height."""


def constellations(design: Design) -> Figure:
    """Each profile's constellation, as transmitted."""
    count = len(design.constellations)
    if count < 3:
        figure, axes = panels(count, width=3.6, height=3.6)
        marker_scale = 1.0
    else:
        figure, axes = _in_rows(count, width=2.6, height=2.8)
        marker_scale = 0.5
    for panel, profile, sent in zip(axes, design.profiles, design.constellations, strict=True):
        draw_constellation(panel, sent, marker_scale)
        name = f"{profile.modulation}\n" if design.spec.profiles.modes else ""
        panel.set_title(f"{name}kurtosis {sent.kurtosis:.4f}", fontsize=12 * marker_scale**0.25)
        panel.set(**PLANE_LABELS)
    return figure


def tables(design: Design) -> Figure:
    """Each of the first profile's tables in the demapper, in the bank or the SNR bin for its SNR."""
    demapper, table_set = design.demapper.serving(design.bank())
    if snr_bins := design.demapper.snr_bins:
        table_set += snr_bins.bin_of_code.codes[design.demapper.snr_codes(design.snr_db())]
    return _TABLE_PLOTS[demapper.method](demapper, table_set)


def _in_rows(count: int, width: float = 2.6, height: float = 2.2) -> tuple[Figure, list[Axes]]:
    """Exactly `count` small panels, in as many rows as they need."""
    rows = math.ceil(count / _PANELS_IN_A_ROW)
    figure, axes = panels(min(count, _PANELS_IN_A_ROW), rows, width, height)
    for panel in axes[:count]:
        panel.locator_params(nbins=4)
    for unused in axes[count:]:
        unused.remove()
    return figure, axes[:count]


def _curve_tables(demapper: Demapper, bank: int) -> Figure:
    """Each 1D table: its knots against its input code."""
    figure, axes = _in_rows(len(demapper.curves))
    for panel, curve in zip(axes, demapper.curves, strict=True):
        knots = curve.table.format.values(curve.table.codes).reshape(curve.banks, -1)
        panel.plot(curve.spacing.inputs, knots[bank], ".-")
        name = curve.table.name.removeprefix("demapper_")
        panel.set_title(name, fontsize=10)
        panel.set(xlabel="input (code)", ylabel="gain (ratio)" if name.startswith(_GAIN_TABLES) else "LLR (nat)")
    return figure


def _grid_tables(demapper: GridDemapper, bank: int) -> Figure:
    """Each bit's LLR over I and Q, as a colour."""
    knots = side(demapper.spacing)
    llrs = demapper.knot_format.values(demapper.grid.codes).reshape(-1, knots, knots, demapper.bits)[bank]
    from_zero = demapper.input_format.values(demapper.spacing.inputs)
    below_zero = -np.flip(from_zero[1:])
    axis = np.concatenate([below_zero, from_zero])

    figure, axes = _in_rows(demapper.bits)
    deepest = _DEEPEST_COLOUR_NATS
    for bit, panel in enumerate(axes):
        mesh = panel.pcolormesh(axis, axis, llrs[..., bit], cmap="RdBu", vmin=-deepest, vmax=deepest, shading="gouraud")
        panel.set(title=f"bit {bit + 1}", aspect="equal", xlim=(-2, 2), ylim=(-2, 2), **PLANE_LABELS)
    figure.colorbar(mesh, ax=axes, label="LLR (nat)")
    return figure


_TABLE_PLOTS: dict[str, Callable[[Any, int], Figure]] = per_method(
    folded=_curve_tables,
    polar=_curve_tables,
    separable=_curve_tables,
    grid=_grid_tables,
)


def against_snr(report: Report) -> Figure:
    """The first profile's GMI against the channel's SNR, and beside it the loss against exact LLRs."""
    curve = report.against_snr
    refitted = report.refitted
    figure, (gmi_panel, loss_panel) = panels(2)

    gmi_panel.plot(curve.snr_db, curve.in_float, label="float, exact LLRs")
    gmi_panel.plot(curve.snr_db, curve.fixed, ".--", label="fixed, the design's tables")
    gmi_panel.plot(refitted.snr_db, refitted.fixed, "x", label="fixed, tables made for each SNR")
    gmi_panel.set(xlabel="channel SNR (dB)", ylabel="GMI (bit/symbol)")
    gmi_panel.legend()

    loss = np.subtract(curve.in_float, curve.fixed)
    refitted_loss = np.interp(refitted.snr_db, curve.snr_db, curve.in_float) - refitted.fixed
    loss_panel.semilogy(curve.snr_db, loss.clip(_LEAST_LOSS_SHOWN), "C1.--")
    loss_panel.semilogy(refitted.snr_db, refitted_loss.clip(_LEAST_LOSS_SHOWN), "C2x:")
    loss_panel.set(xlabel="channel SNR (dB)", ylabel="loss against exact LLRs (bit/symbol)")
    plain_decades(loss_panel.yaxis)
    return figure


def against_mean_snr(report: Report) -> Figure:
    """The first profile's GMI on a fading channel, and beside it the loss against exact LLRs."""
    curve = section(report.against_mean_snr, "a fading channel")
    figure, (gmi_panel, loss_panel) = panels(2)
    gmi_panel.plot(curve.snr_db, curve.in_float, label="float, exact LLRs")
    gmi_panel.plot(curve.snr_db, curve.fixed, ".--", label="fixed")
    gmi_panel.set(xlabel="mean SNR (dB)", ylabel="GMI (bit/symbol)")
    gmi_panel.legend()
    loss_panel.plot(curve.snr_db, np.subtract(curve.in_float, curve.fixed), "C1.--")
    loss_panel.set(xlabel="mean SNR (dB)", ylabel="loss against exact LLRs (bit/symbol)", ylim=(0, None))
    return figure


def shaping(report: Report) -> Figure:
    """The rate of the design and of its baselines: against what they cost the radar, and against the target's P_D."""
    gain = section(report.shaping, "baselines")
    figure, (cost_panel, detection_panel) = panels(2)
    everyone = [*gain.baselines, *gain.profiles]
    costs = np.union1d(np.linspace(1, max(each.cost for each in everyone)), [each.cost for each in everyone])
    mixes = [best_mix(gain.baselines, cost) for cost in costs]
    cost_panel.plot(costs, mixes, ":", color="0.5", label="the best mix of QAM and PSK")

    for panel, across in ((cost_panel, "cost"), (detection_panel, "detection")):
        _draw_contenders(panel, gain.baselines, across, "C0s", "plain, in float", name_offset=_ABOVE)
        _draw_contenders(panel, gain.profiles, across, "C1*", "the design's net rate", name_offset=_BELOW)
        panel.margins(0.16)
        panel.locator_params(axis="x", nbins=5)
        panel.ticklabel_format(useOffset=False)
    cost_label = "noise gain (ratio)" if gain.profiles[0].noise_gain else "kurtosis (ratio)"
    cost_panel.set(xlabel=cost_label, ylabel="rate (bit/symbol)")
    detection_panel.set(xlabel="detection of the target (probability)", ylabel="rate (bit/symbol)")
    figure.legend(*cost_panel.get_legend_handles_labels(), loc="outside lower center", ncols=3, fontsize=9)
    return figure


def throughput(report: Report) -> Figure:
    """The payload against the SNR: of the modes within each kurtosis limit, and of plain QAM at the same rates."""
    modes = section(report.modes, "profiles.modes").modes
    figure, (panel,) = panels(width=8, height=4.2)
    of_qam = [(each.qam.snr_db, each.payload_mbit_s) for each in modes if each.qam]
    _draw_steps(panel, of_qam, "k", "NR's QAM, with the same code")
    for colour, limit in enumerate(dict.fromkeys(each.kurtosis_limit for each in modes)):
        within = [each for each in modes if limit is None or each.kurtosis <= limit + SAME_COST]
        steps = [(each.snr_db, each.payload_mbit_s) for each in within]
        _draw_steps(panel, steps, f"C{colour}", f"kurtosis up to {limit:g}" if limit else "all modes")
    panel.set(xlabel="SNR (dB)", ylabel="throughput (Mbit/s)", ylim=(0, None))
    panel.legend()
    return figure


def _draw_steps(panel: Axes, modes: Sequence[tuple[float | None, float | None]], colour: str, label: str) -> None:
    """From the SNR and the payload of each mode. The line follows the fastest that works, with a dot at each step."""
    known = sorted((snr_db, payload) for snr_db, payload in modes if snr_db is not None and payload is not None)
    if known:
        snrs_db, payloads = np.transpose(known)
        fastest = np.maximum.accumulate(payloads)
        panel.step([*snrs_db, snrs_db[-1] + 1], [*fastest, fastest[-1]], where="post", color=colour, label=label)
        is_faster = np.diff(fastest, prepend=0) > 0
        panel.plot(snrs_db[is_faster], payloads[is_faster], ".", color=colour)


def _draw_contenders(
    panel: Axes, contenders: Sequence[Contender], across: str, style: str, label: str, name_offset: int
) -> None:
    """Each one's rate against the field `across`, with its name so many points above it."""
    places = [(round(getattr(each, across), 4), each.rate) for each in contenders]
    panel.plot(*zip(*places, strict=True), style, label=label, markersize=9)
    spans = np.ptp(places, axis=0)
    for number, (each, place) in enumerate(zip(contenders, places, strict=True)):
        is_crowded = any((np.abs(np.subtract(place, other)) <= _CROWDED * spans).all() for other in places[:number])
        offset = _OTHER_SIDE[name_offset] if is_crowded else name_offset
        panel.annotate(each.name, place, xytext=(0, offset), textcoords="offset points", ha="center", fontsize=8)


def radar(design: Design, report: Report) -> Figure:
    """One frame's range profile, and beside it the probability of detection against range."""
    figure, (profile_panel, detection_panel) = panels(2)
    _draw_range_profile(profile_panel, design, report.radar.range_profile)
    _draw_detection(detection_panel, report.radar.detection)
    return figure


def _draw_range_profile(panel: Axes, design: Design, profile: RangeProfile) -> None:
    least_power = design.cfar.input_format.lsb / 2  # stands for a code of zero, which has no logarithm
    power_db = 10 * np.log10(np.maximum(profile.power, least_power))
    threshold_db = 10 * np.log10(np.maximum(profile.threshold, least_power))
    range_m = np.arange(len(profile.power)) * design.spec.ofdm.bin_m
    detected = np.array(profile.detected)

    panel.plot(range_m, power_db, linewidth=0.7, label="power")
    panel.plot(range_m, threshold_db, label="threshold")
    panel.plot(range_m[detected], power_db[detected], "C3o", fillstyle="none", label="detections")
    panel.set(xlabel="range (m)", ylabel="power (dB, of the CFAR's input)", title="one frame, fixed point")
    panel.set_ylim(np.median(power_db) - 20, None)
    panel.legend(fontsize=8)


def _draw_detection(panel: Axes, points: Sequence[DetectionPoint]) -> None:
    range_m = [point.range_m for point in points]
    panel.plot(range_m, [point.endless for point in points], ":", color="0.4", label="analytic, infinite window")
    panel.plot(range_m, [point.finite for point in points], "--", color="0.4", label="analytic, finite window")
    panel.plot(range_m, [point.analytic for point in points], "-", color="0.4", label="analytic, cells as they are")
    for path, (style, label) in PATH_STYLES.items():
        _draw_rates(panel, {point.range_m: getattr(point, path) for point in points}, style, label)
    panel.set(xlabel="target range (m)", ylabel="detection (probability)", ylim=(0, 1.02))
    panel.legend(fontsize=8)


def _draw_rates(panel: Axes, rate_at: dict[float, Proportion], style: str, label: str) -> None:
    """Each rate with a bar for its interval."""
    draw_intervals(panel, {at: each.interval for at, each in rate_at.items()}, style, label)


def notch(report: Report) -> Figure:
    """The floor beside an echo, for each source of symbols."""
    figure, (panel,) = panels(width=6.4, height=3.6)
    for each in section(report.radar.notch, "the matched filter and some clutter"):
        lags = np.arange(len(each.level_db)) + 1
        label = f"blocks of {each.block}" if each.block else "independent"
        panel.semilogx(lags, each.level_db, ".-", label=label)
    panel.set(xlabel="distance from an echo (range bins)", ylabel="floor over that of independent symbols (dB)")
    plain_decades(panel.xaxis)
    panel.legend()
    return figure


def link(rates: LinkRates) -> Figure:
    """The frame error rates against SNR, and beside them the bit error rates."""
    in_float = {point.snr_db: point.in_float for point in rates.points}
    fixed = {point.snr_db: point.fixed for point in rates.points}

    figure, (frame_panel, bit_panel) = panels(2)
    for errors_at, style, label in ((in_float, "C0o-", "float"), (fixed, "C1x--", "fixed")):
        # A logarithmic axis cannot show a point without errors.
        shown = {snr_db: errors for snr_db, errors in errors_at.items() if errors.frame.hits}
        _draw_rates(frame_panel, {snr_db: errors.frame for snr_db, errors in shown.items()}, style, label)
        _draw_rates(bit_panel, {snr_db: errors.bit for snr_db, errors in shown.items()}, style, label)
    for panel, ylabel in ((frame_panel, "errors (share of frames)"), (bit_panel, "errors (share of bits)")):
        panel.set(xlabel=f"SNR on {rates.channel} (dB)", ylabel=ylabel, yscale="log")
        panel.legend()
    return figure
