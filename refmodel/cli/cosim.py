"""refmodel cosim."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from refmodel.cli.console import Folder, MaxGmiLoss, MaxSinrLoss, check_losses, progress, say, warn
from refmodel.errors import require

if TYPE_CHECKING:
    from refmodel.eda.verdict import Verdict


def spread_sources(arguments: list[str]) -> list[str]:
    """`--sources a.v b.v` -> `--sources a.v --sources b.v`, so that a shell pattern works."""
    spread: list[str] = []
    for argument in arguments:
        follows_a_source = len(spread) >= 2 and spread[-2] == "--sources"
        if follows_a_source and argument.lower().endswith((".v", ".sv", ".vhd", ".vhdl")):
            spread.append("--sources")
        spread.append(argument)
    return spread


def cosim(
    folder: Folder,
    block: Annotated[list[str] | None, typer.Option(help="Only this core; repeat for more.", metavar="NAME")] = None,
    sim: Annotated[str | None, typer.Option(help="verilator (the default), icarus, or ghdl for VHDL.")] = None,
    exhaustive: Annotated[bool, typer.Option("--exhaustive", help="Run every input code of the demapper.")] = False,
    waves: Annotated[bool, typer.Option("--waves", help="Keep each waveform in DIR/waves.")] = False,
    sources: Annotated[list[Path] | None, typer.Option(help="Your own core's files.", metavar="FILE...")] = None,
    top: Annotated[str | None, typer.Option(help="Your own core's top module.", metavar="NAME")] = None,
    port: Annotated[list[str] | None, typer.Option(help="Map a port or a stream.", metavar="OURS=YOURS")] = None,
    tolerance: Annotated[bool, typer.Option("--tolerance", help="Judge by the float check alone.")] = False,
    timeout: Annotated[float, typer.Option(min=1, help="Seconds that the simulator's clock may stand still.")] = 120,
    max_gmi_loss: MaxGmiLoss = None,
    max_sinr_loss_db: MaxSinrLoss = None,
) -> None:
    """Simulate the cores and ROM files of a built folder against the fixed and the float model."""
    from refmodel.analysis.losses import LossLimits
    from refmodel.cores.catalog import absences
    from refmodel.eda.built_folder import outdated_cores, rom_faults
    from refmodel.eda.cosim import plan, run
    from refmodel.eda.own_rtl import OwnRtl
    from refmodel.store.design import design_path, load

    limits = LossLimits(max_gmi_loss, max_sinr_loss_db)
    design = load(folder)
    folder = design_path(folder).parent
    own = None
    if sources or top or port:
        own = OwnRtl(sources or [], top or "", _port_names(port or []))
    jobs = plan(folder, design, block or [], sim, own, tolerance=tolerance, exhaustive=exhaustive, waves=waves)

    if not block:
        for line in absences(design):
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
            _show(verdict, folder)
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
        summary += f", but {' and '.join(reservations)}"
    say(summary)
    if faults or not is_within_budget or passed < len(jobs):
        raise typer.Exit(1)


def _port_names(pairs: list[str]) -> dict[str, str]:
    """Each `--port OURS=YOURS` as an entry."""
    names = {}
    for pair in pairs:
        require("=" in pair, "--port takes OURS=YOURS, like --port clk=aclk")
        ours, _, yours = pair.replace(" ", "").partition("=")
        names[ours] = yours
    return names


def _show(verdict: "Verdict", folder: Path) -> None:
    """Print a core's figures or its first failure and the checks that were skipped, and keep its waveform."""
    from refmodel.files.outputs import publish

    say(f"{'PASS' if verdict.passed else 'FAIL'} {verdict.core}: {verdict.tests} tests")
    details = verdict.notes if verdict.passed else verdict.failures[0].splitlines()
    for line in details:
        say(f"     {line}")
    for line in verdict.skipped:
        say(f"     skipped {line}")
    if verdict.waves:
        publish(folder, verdict.waves, keep_others=True)
    for name in verdict.waves:
        say(f"     waveform: {folder / name}")
