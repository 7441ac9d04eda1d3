"""refmodel cosim."""

from typing import TYPE_CHECKING, Annotated

import typer

from refmodel.cli import own_core
from refmodel.cli.console import Folder, MaxGmiLoss, MaxSinrLoss, check_losses, progress, say, warn

if TYPE_CHECKING:
    from refmodel.eda.verdict import Verdict
    from refmodel.store.folder import OpenFolder


def spread_sources(arguments: list[str]) -> list[str]:
    """Repeat an option for each of its files, so that a shell pattern works.

    `--sources a.v b.v` -> `--sources a.v --sources b.v`
    `--library dsp a.vhd b.vhd` -> `--library dsp=a.vhd --library dsp=b.vhd`
    """
    spread: list[str] = []
    for argument in arguments:
        option, value = ["", "", *spread][-2:]
        if option == "--sources" and _is_source(argument):
            spread += [option, argument]
        elif option == "--library" and _is_source(argument):
            name, has_a_file, _ = value.partition("=")
            if not has_a_file:
                del spread[-2:]
            spread += [option, f"{name}={argument}"]
        elif argument.startswith(("--sources=", "--library=")):
            spread += argument.split("=", 1)
        else:
            spread.append(argument)
    return spread


def _is_source(argument: str) -> bool:
    from refmodel.eda.own_core.hdl_files import LIST_SUFFIX, SOURCE_SUFFIXES

    return not argument.startswith("-") and argument.lower().endswith((*SOURCE_SUFFIXES, LIST_SUFFIX))


def cosim(
    folder: Folder,
    block: Annotated[list[str] | None, typer.Option(help="Only this core; repeat for more.", metavar="NAME")] = None,
    sim: Annotated[str | None, typer.Option(help="verilator (the default), icarus, or ghdl for VHDL.")] = None,
    exhaustive: Annotated[bool, typer.Option("--exhaustive", help="Run every input code of the demapper.")] = False,
    waves: Annotated[bool, typer.Option("--waves", help="Keep each waveform in DIR/waves.")] = False,
    sources: own_core.Sources = None,
    library: own_core.Libraries = None,
    top: own_core.Top = None,
    port: own_core.Ports = None,
    tie: own_core.Ties = None,
    param: own_core.Parameters = None,
    define: own_core.Defines = None,
    include: own_core.Includes = None,
    sim_arg: own_core.SimulatorArguments = None,
    gapless: own_core.Gapless = False,
    bit_reversed: own_core.BitReversed = False,
    gain: own_core.Gain = None,
    llrs_per_beat: own_core.LlrsPerBeat = None,
    tolerance: Annotated[bool, typer.Option("--tolerance", help="Judge by the float check alone.")] = False,
    timeout: Annotated[float, typer.Option(min=1, help="Seconds that the simulator's clock may stand still.")] = 120,
    max_gmi_loss: MaxGmiLoss = None,
    max_sinr_loss_db: MaxSinrLoss = None,
) -> None:
    """Simulate the cores and ROM files of a built folder against the fixed and the float model."""
    from refmodel.eda.simulators import require_posix

    require_posix()  # ahead of the imports, which take seconds

    from refmodel.analysis.losses import LossLimits
    from refmodel.cores.catalog import absences
    from refmodel.eda.built_folder import outdated_cores, rom_faults
    from refmodel.eda.cosim import left_out, plan, run
    from refmodel.eda.own_core.literals import gain_value
    from refmodel.eda.own_core.own_rtl import OwnRtl
    from refmodel.store.folder import OpenFolder

    limits = LossLimits(max_gmi_loss, max_sinr_loss_db)
    built = OpenFolder(folder)
    folder, design = built.path, built.design
    own: OwnRtl | None = OwnRtl(
        sources=sources or [],
        libraries=tuple(own_core.library_sources(library or [])),
        top=top or "",
        ports=own_core.port_names(port or []),
        ties=own_core.tie_values(tie or []),
        parameters=own_core.parameter_values(param or []),
        defines=own_core.define_values(define or []),
        includes=tuple(include or ()),
        simulator_arguments=tuple(sim_arg or ()),
        gapless=gapless,
        bit_reversed=bit_reversed,
        gain=None if gain is None else gain_value(gain),
        llrs_per_beat=llrs_per_beat,
    )
    if own == OwnRtl(sources=[], top=""):  # no flag speaks of a user's core
        own = None
    jobs = plan(folder, design, block or [], sim, own, tolerance=tolerance, exhaustive=exhaustive, waves=waves)

    if not block:
        for line in absences(design) + left_out(design):
            say(line)
    advice = None if own else outdated_cores(folder, design)
    if advice:
        warn(advice)
    faults = rom_faults(folder, design)
    for fault in faults:
        say(f"FAIL {fault}")
    is_within_budget = check_losses(design, limits)

    passed = 0
    skipped = 0
    activity = f"simulating on {jobs[0].simulator}"
    with progress() as report:
        report(activity, 0, len(jobs))
        for done, verdict in enumerate(run(jobs, timeout), 1):
            passed += verdict.passed
            skipped += len(verdict.skipped)
            _show(verdict, built)
            report(activity, done, len(jobs))

    reservations = []
    if skipped:
        reservations.append("1 check was skipped" if skipped == 1 else f"{skipped} checks were skipped")
    if faults:
        reservations.append(f"{len(faults)} ROM files are at fault")
    if not is_within_budget:
        reservations.append("the design is past its loss budget")
    summary = f"{passed} of {len(jobs)} cores pass"
    if reservations:
        conjunction = "but" if passed == len(jobs) else "and"
        summary += f", {conjunction} {' and '.join(reservations)}"
    say(summary)
    if advice and passed < len(jobs):
        say(f"That may be because {advice}")
    if faults or not is_within_budget or passed < len(jobs):
        raise typer.Exit(1)


def _show(verdict: "Verdict", built: "OpenFolder") -> None:
    """Print a core's figures or its first failure and the checks that were skipped, and keep its waveform."""
    from refmodel.files.outputs import publish

    built.require_unchanged()
    say(f"{'PASS' if verdict.passed else 'FAIL'} {verdict.core}: {verdict.tests} tests")
    details = verdict.notes if verdict.passed else verdict.failures[0].splitlines() + verdict.undriven
    for line in details + verdict.readings:
        say(f"     {line}")
    for line in verdict.skipped:
        say(f"     skipped {line}")
    if verdict.waves:
        with built.updating():
            publish(built.path, verdict.waves, keep_others=True)
    for name in verdict.waves:
        say(f"     waveform: {built.path / name}")
