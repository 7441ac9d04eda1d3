"""refmodel build, and the two commands that lead up to it: init and train."""

import contextlib
from typing import TYPE_CHECKING, Annotated

import typer

from refmodel.cli.console import (
    Force,
    MaxGmiLoss,
    MaxSinrLoss,
    OutputFile,
    OutputFolder,
    Overrides,
    Preset,
    Scheduler,
    SpecArgument,
    Workers,
    check_losses,
    progress,
    say,
    say_file,
    warn,
)
from refmodel.runtime.tuning import tune_for_a_build

if TYPE_CHECKING:
    from refmodel.analysis.link.needed_snr import NeededSnr
    from refmodel.analysis.summary import Report
    from refmodel.design import Design
    from refmodel.spec import Spec

_LARGEST_FFT_FOR_ONE_PROCESS = 4096
"""Up to this size the radar's trials are done on threads sooner than on workers, in far less memory."""
_NO_REPORT_HELP = "Write all but the report, in a fraction of the time. Losses are measured only for a budget."


def init(preset: Preset = None, settings: Overrides = None) -> None:
    """Print a commented spec."""
    from refmodel.readers.spec import load_spec
    from refmodel.store.spec import absent_sections_text, spec_text

    spec = load_spec(None, preset, settings or [])
    text = spec_text(spec) + absent_sections_text(spec)
    say_file(text.rstrip())


def build(
    output: OutputFolder,
    spec: SpecArgument = None,
    preset: Preset = None,
    settings: Overrides = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    max_gmi_loss: MaxGmiLoss = None,
    max_sinr_loss_db: MaxSinrLoss = None,
    no_report: Annotated[bool, typer.Option("--no-report", help=_NO_REPORT_HELP)] = False,
) -> None:
    """Train a constellation, and write its ROMs, cores, vectors and report."""
    tune_for_a_build()

    from refmodel.analysis.losses import LossLimits
    from refmodel.readers.spec import load_spec

    limits = LossLimits(max_gmi_loss, max_sinr_loss_db)
    wanted = load_spec(spec, preset, settings or [])

    from refmodel.build import build_folder
    from refmodel.cores.catalog import absences
    from refmodel.runtime.executor import executor
    from refmodel.store.results import REPORT_HTML

    are_threads_enough = workers is None and not scheduler and wanted.ofdm.fft_size <= _LARGEST_FFT_FOR_ONE_PROCESS
    spreading = contextlib.nullcontext() if no_report or are_threads_enough else executor(workers, scheduler)
    with progress() as step, spreading as pool:
        design, report = build_folder(wanted, output, pool, step, with_report=not no_report)

    for line in absences(design):
        say(line)
    if report is None:
        say(f"kurtosis      {design.constellation.kurtosis:.4f}")
        _say_decoder(design)
        say(f"design        {output}, without a report")
    else:
        _say_figures(report, wanted)
        _say_decoder(design)
        _say_verdict(report)
        say(f"report        {output / REPORT_HTML}")

    has_budget = max_gmi_loss is not None or max_sinr_loss_db is not None
    if report is None and not has_budget:
        say("the losses to fixed point were not measured: --max-gmi-loss or `refmodel cosim` measures them")
    elif not check_losses(design, limits, report):
        raise typer.Exit(1)


def _say_decoder(design: "Design") -> None:
    decoder = design.ldpc_decoder
    if decoder is None:
        return
    most = decoder.arithmetic.iterations
    needed = max(code.n for code in decoder.codes) / design.spec.code_word_samples
    say(
        f"decoder       {decoder.lanes} lanes carry {decoder.bits_a_clock():.2f} coded bits a clock at "
        f"{decoder.working_iterations} iterations a frame, and {decoder.bits_a_clock(most):.2f} at all {most}; "
        f"one sample a clock needs {needed:.2f}"
    )


def _say_verdict(report: "Report") -> None:
    for number, mode in enumerate(report.modes.modes if report.modes else []):
        from_db = "at no SNR" if mode.snr_db is None else f"from {mode.snr_db:.2f} dB"
        say(f"profile {number:<6}{mode.data_rate:.3f} data bits a symbol {from_db}, with {mode.modulation}")
    findings = report.modes.findings if report.modes else report.verdict.findings if report.verdict else []
    for sentence in findings:
        say(f"verdict       {sentence}")


def _needed_snr_text(needed: "NeededSnr") -> str:
    from refmodel.mcs.waterfall import TARGET_FER

    goal = f"a frame error rate of {TARGET_FER:g}"
    if needed.fixed_db is None or needed.gap is None or needed.decoder_gap is None:
        return f"{goal} is not reached"
    shares = f"{needed.gap.value:+z.2f} dB against float, {needed.decoder_gap.value:+z.2f} of it in the decoder"
    return f"{needed.fixed_db:.2f} dB for {goal}: {shares}"


def _say_figures(report: "Report", spec: "Spec") -> None:
    radar = report.radar
    uncertainty = f" +- {report.gmi_fixed_error:.1g} (estimated)" if report.gmi_fixed_error else ""
    where = f"on {spec.channel.model}, at a mean of" if spec.channel.fades else "at"
    say(f"float GMI     {report.gmi_float:.4f} bit/symbol {where} {report.snr_db:g} dB")
    say(f"fixed GMI     {report.gmi_fixed:.4f}{uncertainty}, a loss of {report.gmi_loss:.4f}")
    if report.whole_receiver:
        say(f"receiver      loses {report.whole_receiver.loss:.4f} +- {report.whole_receiver.error:.1g} in all")
    say(f"net rate      {report.net_rate:.4f}")
    if report.needed_snr:
        say(f"with LDPC     {_needed_snr_text(report.needed_snr)}")
    if report.verdict and report.verdict.payload_mbit_s:
        say(f"payload       {report.verdict.payload_mbit_s:.0f} Mbit/s")
    say(f"kurtosis      {report.kurtosis:.4f}")
    if spec.radar.filter != "matched":
        (own,) = (each for each in radar.filters if each.filter == spec.radar.filter)
        say(f"noise gain    {own.noise_gain_db:z.3f} dB, in the {own.filter} filter")
    maps = report.range_doppler
    sinr = maps or radar
    say(f"radar SINR    {sinr.sinr_fixed_db:.2f} dB, a loss of {sinr.sinr_loss_db:z.4f} dB")
    if maps is None:
        say(f"false alarms  {radar.false_alarms.fixed.rate:.3g}, set to {spec.cfar.pfa:g}")
        return
    say(f"false targets {maps.false_targets_per_map.fixed.value:.3g} a map")
    reach = maps.standard_range.fixed
    if reach.range_m is None:
        how_far = f"nowhere, since {maps.why_nowhere}"
    elif reach.is_the_last_tried:
        how_far = f"out to at least {reach.range_m:.0f} m"
    else:
        how_far = f"out to {reach.range_m:.0f} m"
    say(f"range         5% missed and 5% false hold {how_far}")


def train(
    output: OutputFile,
    spec: SpecArgument = None,
    preset: Preset = None,
    settings: Overrides = None,
    force: Force = False,
) -> None:
    """Train a constellation in float, and write it as JSON."""
    from refmodel.files.outputs import atomic_file, check_file
    from refmodel.readers.spec import load_spec
    from refmodel.spec.unused_keys import unused_keys

    wanted = load_spec(spec, preset, settings or [])
    check_file(output, force)
    for line in unused_keys(wanted):
        warn(line)

    from refmodel.golden.rates import mean_gmi, mean_mi
    from refmodel.shaping.from_spec import train_spec
    from refmodel.store.constellation import constellation_json

    with progress() as step:
        trained = train_spec(wanted.of_profile(0), step).constellations[0]
    with atomic_file(output, force) as file:
        file.write(constellation_json(trained).encode())
    if wanted.of_profile(0).link.data_rate is None:
        gmi, mi = (rate(trained, wanted.channel, wanted.snr_db()) for rate in (mean_gmi, mean_mi))
        say(f"GMI {gmi:.4f}, MI {mi:.4f}, kurtosis {trained.kurtosis:.4f}: {output}")
    else:  # its SNR is not known until the design is built
        say(f"{trained.bits}-bit labels, entropy {trained.entropy:.4f}, kurtosis {trained.kurtosis:.4f}: {output}")
