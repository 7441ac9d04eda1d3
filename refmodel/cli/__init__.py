"""The command line: arguments, progress and messages. Commands import what they need, so that --help is quick."""

import sys
import warnings

import typer

from refmodel.cli import cosim, design, explore, hardware, run
from refmodel.cli.console import say, warn
from refmodel.errors import DesignWarning, InputError

app = typer.Typer(
    help="Take a shaped OFDM-ISAC constellation into hardware. Exit status: 0 done, 1 a check failed, 2 bad input.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (
    *(design.init, design.build, design.train, cosim.cosim, run.run, hardware.link, hardware.synth),
    *(explore.bounds, explore.sweep, explore.optimize, explore.paper),
):
    app.command()(command)


def main() -> None:
    warnings.simplefilter("default", DesignWarning)
    warnings.showwarning = lambda message, *_: warn(str(message))
    try:
        app(args=cosim.spread_sources(sys.argv[1:]), prog_name="refmodel")
    except (InputError, OSError) as error:
        say(f"error: {error}", error=True)
        sys.exit(2)
