"""The command line: arguments, progress and messages. Commands import what they need, so that --help is quick."""

import signal
import sys
import warnings
from typing import Annotated

import typer

from refmodel.cli import build, cosim, explore, export, link, prove, run, synth
from refmodel.cli.console import say, warn
from refmodel.errors import DesignWarning, InputError
from refmodel.version import __version__

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)

app.command()(build.init)
app.command()(build.build)
app.command()(export.export)
app.command()(build.train)
app.command()(cosim.cosim)
app.command(cls=run.CommandWithBlocks)(run.run)
app.command()(link.link)
app.command()(synth.synth)
app.command()(prove.prove)
app.command()(explore.bounds)
app.command()(explore.sweep)
app.command()(explore.optimize)
app.command()(explore.paper)


def _print_version(is_asked: bool) -> None:
    if is_asked:
        say(f"isac-refmodel {__version__}")
        raise typer.Exit


@app.callback()
def _top_level(
    version: Annotated[
        bool, typer.Option("--version", help="Print the version and exit.", callback=_print_version, is_eager=True)
    ] = False,
) -> None:
    """Take a shaped OFDM constellation into hardware. Exit status: 0 done, 1 a check failed, 2 bad input."""


def _unwind(number: int, _frame: object) -> None:
    """End as on Ctrl-C, so that staged files are removed and simulators stop. A second signal ends it at once."""
    signal.signal(number, signal.SIG_DFL)
    sys.exit(128 + number)


def main() -> None:
    """Run the command that sys.argv names. Bad input ends in one message and status 2."""
    warnings.simplefilter("default", DesignWarning)
    warnings.showwarning = lambda message, *_: warn(str(message))
    signal.signal(signal.SIGTERM, _unwind)
    try:
        app(args=cosim.spread_sources(sys.argv[1:]), prog_name="refmodel")
    except (InputError, OSError) as error:
        say(f"error: {error}", error=True)
        sys.exit(2)
