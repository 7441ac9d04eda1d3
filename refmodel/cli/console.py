"""Messages, progress, and the options that several commands share."""

import contextlib
import io
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from refmodel.runtime.progress import Progress

if TYPE_CHECKING:
    from refmodel.analysis.losses import LossLimits
    from refmodel.analysis.summary import Report
    from refmodel.design import Design

SpecArgument = Annotated[Path | None, typer.Argument(help="A YAML spec; every key has a default.", metavar="[SPEC]")]
Folder = Annotated[Path, typer.Argument(help="A folder made by `refmodel build` or `export`.", metavar="DIR")]
Preset = Annotated[
    str | None,
    typer.Option(
        help="Start from fr2-100mhz, fr2-400mhz, paper, profiles, modes, fading, low-latency, drone or node.",
        metavar="NAME",
    ),
]
Overrides = Annotated[list[str] | None, typer.Option("--set", help="Override a key of the spec.", metavar="KEY=VALUE")]
OutputFolder = Annotated[Path, typer.Option("-o", "--output", help="The folder to write.", metavar="DIR")]
OutputFile = Annotated[Path, typer.Option("-o", "--output", help="The file to write.", metavar="FILE")]
Force = Annotated[bool, typer.Option("--force", help="Replace an output file that refmodel did not write.")]
Workers = Annotated[int | None, typer.Option(min=1, max=1024, help="Local processes; by default one for each core.")]
Scheduler = Annotated[str | None, typer.Option(help="Run on this Dask scheduler instead.", metavar="ADDRESS")]
MaxGmiLoss = Annotated[float | None, typer.Option(help="Exit 1 if the design loses more GMI.", metavar="BIT")]
MaxSinrLoss = Annotated[float | None, typer.Option(help="Exit 1 if the radar loses more SINR.", metavar="DB")]

_LINE_INTERVAL_S = 5


def say(text: str, error: bool = False) -> None:
    """Print as plain text, so that users' names hold no control codes and no markup. `error` chooses stderr."""
    stream = sys.stderr if error else sys.stdout
    encoding = stream.encoding or "utf-8"
    printable = "".join(letter if letter.isprintable() or letter == "\n" else "?" for letter in text)
    encodable = printable.encode(encoding, "replace").decode(encoding)
    print(encodable, file=stream, flush=True)


def say_file(text: str) -> None:
    """Print what the user may send to a file. That gets UTF-8, since a code page of Windows would lose letters."""
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout.reconfigure(encoding="utf-8")
    say(text)


def warn(text: str) -> None:
    """Print a warning to stderr."""
    say(f"warning: {text}", error=True)


def check_losses(design: "Design", limits: "LossLimits", report: "Report | None" = None) -> bool:
    """Measure what the design loses, and tell of each loss that is notable or past its budget. False for the latter."""
    from refmodel.analysis.losses import design_losses

    with progress() as step:
        findings = limits.judge(design_losses(design, step, report, limits.max_gmi_loss))
    for line in findings.warnings:
        warn(line)
    for line in findings.failures:
        say(f"FAIL {line}")
    return not findings.failures


def progress() -> contextlib.AbstractContextManager[Progress]:
    """Where a long job reports: a bar on a terminal, and otherwise a line now and then."""
    if sys.stderr.isatty():
        return _progress_bar()
    return contextlib.nullcontext(_ProgressLines())


class _ProgressLines:
    """A line for each new message, for the end of a count, and in between every few seconds."""

    def __init__(self) -> None:
        self._start = time.monotonic()
        self._last_line_s = 0.0
        self._last_message = ""

    def __call__(self, message: str, done: int | None = None, total: int | None = None) -> None:
        elapsed_s = time.monotonic() - self._start
        is_due = elapsed_s - self._last_line_s > _LINE_INTERVAL_S
        if message != self._last_message or is_due or (total and done == total):
            count = f": {done} of {total}" if total else ""
            say(f"[{elapsed_s:5.1f} s] {message}{count}", error=True)
            self._last_line_s = elapsed_s
            self._last_message = message


@contextlib.contextmanager
def _progress_bar() -> Iterator[Progress]:
    import rich.console
    import rich.progress

    bar = rich.progress.Progress(
        rich.progress.TextColumn("{task.description}", markup=False),
        rich.progress.BarColumn(),
        rich.progress.TaskProgressColumn(),
        rich.progress.TimeElapsedColumn(),
        console=rich.console.Console(stderr=True),
        transient=True,
    )
    with bar:
        task = bar.add_task("", total=None)

        def update(message: str, done: int | None = None, total: int | None = None) -> None:
            bar.tasks[0].total = total  # `update` cannot set it back to None
            bar.update(task, description=message, completed=done or 0)

        yield update
