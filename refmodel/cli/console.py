"""Messages, progress, and the options that several commands share."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Annotated

import typer

SpecArgument = Annotated[Path | None, typer.Argument(help="A YAML spec; every key has a default.", metavar="[SPEC]")]
Folder = Annotated[Path, typer.Argument(help="A folder made by `refmodel build`.", metavar="DIR")]
Preset = Annotated[
    str | None, typer.Option(help="Start from fr2-100mhz, fr2-400mhz, paper or profiles.", metavar="NAME")
]
Settings = Annotated[list[str] | None, typer.Option("--set", help="Override a key of the spec.", metavar="KEY=VALUE")]
OutputFolder = Annotated[Path, typer.Option("-o", "--output", help="The folder to write.", metavar="DIR")]
OutputFile = Annotated[Path, typer.Option("-o", "--output", help="The file to write.", metavar="FILE")]
Force = Annotated[bool, typer.Option("--force", help="Replace an output file that refmodel did not write.")]
Workers = Annotated[int | None, typer.Option(min=1, max=1024, help="Local processes; by default one for each core.")]
Scheduler = Annotated[str | None, typer.Option(help="Run on this Dask scheduler instead.", metavar="ADDRESS")]


def say(text: str, error: bool = False) -> None:
    """As plain text: users' names hold no control codes and no markup."""
    stream = sys.stderr if error else sys.stdout
    shown = "".join(letter if letter.isprintable() or letter == "\n" else "?" for letter in text)
    print(
        shown.encode(stream.encoding or "utf-8", "replace").decode(stream.encoding or "utf-8"), file=stream, flush=True
    )


def warn(text: str) -> None:
    say(f"warning: {text}", error=True)


@contextlib.contextmanager
def progress() -> Iterator[Callable[..., None]]:
    """Yields report(message, done=None, total=None): a bar on a terminal, and otherwise a line now and then."""
    if not sys.stderr.isatty():
        start, shown, previous = time.monotonic(), 0.0, ""

        def line(message: str, done: int | None = None, total: int | None = None) -> None:
            nonlocal shown, previous
            now = time.monotonic() - start
            if message != previous or now - shown > 5 or (total and done == total):
                say(f"[{now:5.1f} s] {message}" + (f": {done} of {total}" if total else ""), error=True)
                shown, previous = now, message

        yield line
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    columns = (TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn(), TimeElapsedColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("", total=None)

        def update(message: str, done: int | None = None, total: int | None = None) -> None:
            bar.tasks[0].total = total
            bar.update(task, description=message, completed=done or 0)

        yield update
