"""refmodel bounds, sweep, optimize and paper."""

import json
from typing import Annotated

import typer

from refmodel.cli.console import (
    Force,
    OutputFile,
    OutputFolder,
    Overrides,
    Preset,
    Scheduler,
    SpecArgument,
    Workers,
    progress,
    say,
)

_MOST_FAILURES_SHOWN = 5


def bounds(
    kurtosis: Annotated[float, typer.Option(help="The limit, 1 to 2.")],
    snr_db: Annotated[float, typer.Option(help="-10 to 40.")] = 10.0,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON with the keys lower and upper.")] = False,
) -> None:
    """The lower and the upper bound on MI under a kurtosis limit."""
    from refmodel.golden.bounds import mi_bounds

    found = mi_bounds(kurtosis, snr_db)
    if as_json:
        say(json.dumps({"lower": found.lower, "upper": found.upper}))
    else:
        say(f"lower {found.lower:.5f}, upper {found.upper:.5f} bit/symbol")


def sweep(
    output: OutputFolder,
    over: Annotated[list[str], typer.Option(help="A,B,C or START:STOP:STEP; repeat for more.", metavar="KEY=VALUES")],
    spec: SpecArgument = None,
    preset: Preset = None,
    settings: Overrides = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
) -> None:
    """Run a grid over any keys, into a CSV and a page of plots. Run it again to resume."""
    from refmodel.explore.sweep import SWEEP_CSV, SWEEP_HTML, run_sweep
    from refmodel.explore.sweep_grid import parse_axes
    from refmodel.readers.spec import load_spec
    from refmodel.runtime.executor import executor

    base = load_spec(spec, preset, settings or [])
    axes = parse_axes(over)
    with progress() as step, executor(workers, scheduler) as pool:
        rows = run_sweep(base, axes, output, pool, step)

    failed = [row for row in rows if row.figures is None]
    for row in failed[:_MOST_FAILURES_SHOWN]:
        where = ", ".join(f"{key}={value}" for key, value in row.values.items())
        say(f"failed at {where}: {row.error}")
    say(f"{len(rows) - len(failed)} of {len(rows)} points done: {output / SWEEP_CSV}, {output / SWEEP_HTML}")
    if len(failed) == len(rows):
        raise typer.Exit(1)


def optimize(
    output: OutputFile,
    spec: SpecArgument = None,
    max_gmi_loss: Annotated[float, typer.Option(min=0, help="Float GMI less fixed GMI, in bit/symbol.")] = 0.01,
    max_sinr_loss_db: Annotated[float, typer.Option(min=0, help="Of the radar, on the spec's scene.")] = 0.1,
    max_decoder_loss_db: Annotated[
        float, typer.Option(min=0, help="Of the LDPC decoder, against the float one.")
    ] = 0.1,
    preset: Preset = None,
    settings: Overrides = None,
    force: Force = False,
) -> None:
    """Search for the cheapest word lengths within a loss budget, and write their spec and a plot beside it."""
    from refmodel.explore.optimize_files import optimize_to_files, plot_path, summary_lines
    from refmodel.readers.spec import load_spec

    wanted = load_spec(spec, preset, settings or [])
    with progress() as step:
        optimum = optimize_to_files(wanted, (max_gmi_loss, max_sinr_loss_db, max_decoder_loss_db), output, force, step)

    for line in summary_lines(optimum):
        say(line)
    for key, value in optimum.choice.items():
        say(f"  {key}: {value}")
    say(f"spec: {output}")
    say(f"plot: {plot_path(output)}")
    if not optimum.meets_budgets:
        raise typer.Exit(1)


def paper(
    output: OutputFolder,
    quick: Annotated[bool, typer.Option("--quick", help="Coarse grids and few trials, to try the command.")] = False,
    trainer: Annotated[
        str, typer.Option(help="quadrature, or autoencoder: the paper's own, and slower.")
    ] = "quadrature",
    workers: Workers = None,
    scheduler: Scheduler = None,
) -> None:
    """Redraw the paper's result figures with their data, and check each number that it claims."""
    from refmodel.explore.paper import INDEX_HTML, reproduce
    from refmodel.runtime.executor import executor

    with progress() as step, executor(workers, scheduler) as pool:
        table = reproduce(output, quick, pool, step, trainer.strip().lower())
    say(table)
    say(f"figures and data: {output / INDEX_HTML}")
