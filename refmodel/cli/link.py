"""refmodel link."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from refmodel.cli.console import Folder, Force, Scheduler, Workers, progress, say, warn
from refmodel.errors import InputError, require

if TYPE_CHECKING:
    from refmodel.analysis.link.error_rates import LinkRates
    from refmodel.store.folder import OpenFolder

_ERRORS_HELP = "A point stops at this many frame errors (on a fading channel, by default at more)..."

_NOTABLE_RATE_STEP = 0.005


def link(
    context: typer.Context,
    folder: Folder,
    snr_db: Annotated[list[float] | None, typer.Option(min=-20, max=60, help="Only this SNR; repeat for more.")] = None,
    code_rate: Annotated[float | None, typer.Option(help="In place of the spec's link.code_rate.")] = None,
    profile: Annotated[int, typer.Option(help="Which profile sends.")] = 0,
    errors: Annotated[int, typer.Option(min=1, help=_ERRORS_HELP)] = 30,
    max_frames: Annotated[int, typer.Option(min=1, help="...or at this many frames.")] = 2000,
    channel: Annotated[str | None, typer.Option(help="In place of the spec's channel.model.")] = None,
    plot: Annotated[
        Path | None, typer.Option(help="Where the plot goes; by default link.png, beside the report.")
    ] = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    force: Force = False,
) -> None:
    """Frame and bit error rates through the whole chain with FEC, float against fixed."""
    from refmodel.analysis.link.air_link import channel_warnings, on_channel
    from refmodel.analysis.link.error_rates import StoppingRule, error_rates
    from refmodel.fec import pas_frame
    from refmodel.files.outputs import atomic_file, check_file, publish
    from refmodel.mcs.code_rate import suitable_rate
    from refmodel.mcs.waterfall import climb_for
    from refmodel.report.document import link_plot, read_report, report_files
    from refmodel.runtime.executor import executor
    from refmodel.store.folder import OpenFolder
    from refmodel.store.results import REPORT_HTML

    built = OpenFolder(folder)
    folder, design = built.path, built.design
    on_the_air = design if channel is None else on_channel(design, channel)
    for line in channel_warnings(on_the_air):
        warn(line)
    frame = pas_frame(on_the_air, profile, code_rate)
    its_spec = on_the_air.spec.of_profile(profile)
    if code_rate is None and its_spec.link.code_rate is None and its_spec.link.data_rate is None:
        _say_if_moved(
            suitable_rate(its_spec, frame.profile, design.constellations[profile]), frame.code.k / frame.code.n
        )
    has_report = read_report(built.design_file) is not None
    if plot is not None:
        require(plot.suffix.lower() == ".png", f"--plot is {plot}: the plot is a PNG file, so end its name in .png")
        check_file(plot, force)

    errors_source = context.get_parameter_source("errors")
    if errors_source is not None and errors_source.name == "DEFAULT":
        errors = climb_for(on_the_air.spec.channel).errors
    rule = StoppingRule(errors, max_frames)
    with progress() as step, executor(workers, scheduler) as pool:
        rates = error_rates(on_the_air, frame, profile, snr_db or [], rule, pool, step)
    _say_rates(rates)

    if has_report:
        with built.updating():
            if report := read_report(built.design_file):  # another command may have added to it since
                publish(folder, report_files(design, report.model_copy(update={"link": rates})), keep_others=True)
                say(f"report: {folder / REPORT_HTML}")
    if plot is not None:
        with atomic_file(plot, force) as file:
            file.write(link_plot(rates))
        say(f"plot: {plot}")
    elif has_report:
        _plot_beside_report(built, link_plot(rates))
    else:
        say("for a plot, pass --plot FILE.png")


def _say_if_moved(suitable: float, feasible: float) -> None:
    if abs(feasible - suitable) > _NOTABLE_RATE_STEP:
        say(f"code rate {suitable:.3f} would suit the design's SNR, and the nearest feasible one is {feasible:.3f}")


def _plot_beside_report(built: "OpenFolder", picture: bytes) -> None:
    """Nobody asked for this file, so one of the user's under its name is no reason to fail."""
    from refmodel.files.outputs import publish
    from refmodel.store.results import LINK_PNG

    try:
        with built.updating():
            publish(built.path, {LINK_PNG: picture}, keep_others=True)
    except InputError as error:
        warn(f"the plot is only in the report, since {error}")
    else:
        say(f"plot: {built.path / LINK_PNG}")


def _say_rates(rates: "LinkRates") -> None:
    say(f"LDPC ({rates.n}, {rates.k}), {rates.data_rate:.3f} data bits a symbol, on {rates.channel}")
    say("SNR (dB)  frames  FER float  FER fixed  BER float  BER fixed")
    for point in rates.points:
        columns = (point.in_float.frame, point.fixed.frame, point.in_float.bit, point.fixed.bit)
        cells = "".join(f"{column.rate:11.3g}" for column in columns)
        say(f"{point.snr_db:8.2f}{point.fixed.frame.trials:8}{cells}")
    if rates.gap_db is not None and rates.gap_interval_db is not None:
        low_db, high_db = rates.gap_interval_db
        if rates.gap_db >= 0:
            gap = f"{rates.gap_db:.3f} dB more (95% interval: {low_db:.3f} to {high_db:.3f})"
        else:
            gap = f"{-rates.gap_db:.3f} dB less (95% interval: {-high_db:.3f} to {-low_db:.3f})"
        say(f"at a frame error rate of {rates.target_fer:g}, fixed point needs {gap}")
        if high_db < 0:
            say("the bit-true decoder's layers converge sooner than the float decoder does")
