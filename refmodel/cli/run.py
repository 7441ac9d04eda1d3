"""refmodel run."""

import contextlib
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option
from typer.core import TyperCommand

from refmodel.cli.console import Folder, Force, say
from refmodel.run.formats import FORMATS, WRITTEN

_FILE_TYPES = ", ".join(FORMATS)
_INPUT_HELP = "The file for the main input. Integers are codes, and floats are values."
_IN_HELP = "A file for any input, such as s_axis_taps, or taps for short. Repeat it for each."
_SIGNAL_HELP = (
    "Which signal of INPUT is tdata, tvalid, tready, tuser, clk, rst or rst_n, or none. "
    "Several stand side by side, the highest first: tdata=im,re. For a waveform without a clock, clk may be its period."
)
_RADIX_HELP = "hex, bin, signed or unsigned, if INPUT states none. With signed, whole floats are codes."
_HEADER_HELP = "yes or no: whether a table has a header, where it leaves that open."
_SNR_HELP = "For a demapper with an SNR input: one for all symbols, or a file with one for each; overrides tuser."
_LIKEWISE_SECOND = "Likewise for a side input, such as that of --taps."
_LIKEWISE_DUMP = "Likewise for the dump."


class CommandWithBlocks(TyperCommand):
    """Ends its help with the blocks that `run` takes. They are imported only then, so that other help stays quick."""

    def format_epilog(self, ctx: Any, formatter: Any) -> None:
        from refmodel.cores.catalog import RUNNABLE

        formatter.write_paragraph()
        formatter.write_text(f"BLOCK is one of {', '.join(kind.name for kind in RUNNABLE)}.")


def run(
    block: Annotated[str, Argument(metavar="BLOCK", help="The block or the subsystem whose model runs.")],
    folder: Folder,
    source: Annotated[Path | None, Argument(metavar="[INPUT]", help=_INPUT_HELP)] = None,
    inputs: Annotated[list[str] | None, Option("--in", help=_IN_HELP, metavar="PORT=FILE")] = None,
    output: Annotated[Path | None, Option("--output", "-o", help="Where the block's output goes.")] = None,
    output_port: Annotated[str | None, Option(help="Which output that is, where the block has several.")] = None,
    expect: Annotated[Path | None, Option(help="A dump to compare the output with.")] = None,
    symbols: Annotated[Path | None, Option(help="The radar's cores: the symbols sent, or their weights.")] = None,
    labels: Annotated[Path | None, Option(help="range_doppler: the labels sent, in place of --symbols.")] = None,
    stride: Annotated[int | None, Option(help="range_doppler: 1 if INPUT holds only the symbols in use.")] = None,
    picture: Annotated[Path | None, Option(help="range_doppler: the map, as .png; by default beside a CSV.")] = None,
    taps: Annotated[Path | None, Option(help="equalizer, receiver: taps in place of the loopback tap.")] = None,
    estimates: Annotated[Path | None, Option(help="fading_receiver: the channel estimates.")] = None,
    noise: Annotated[float | None, Option(help="The noise power beside them, in place of the design's own.")] = None,
    snr_db: Annotated[str | None, Option(help=_SNR_HELP, metavar="DB|FILE")] = None,
    profile: Annotated[int | None, Option(help="The transmitter's profile; overrides tuser.")] = None,
    bank: Annotated[int | None, Option(help="The demapper's bank; overrides tuser.")] = None,
    axis: Annotated[str | None, Option(help="matcher, dematcher: i or q, for the two matchers of PAS.")] = None,
    scale: Annotated[float | None, Option(help="Each number of INPUT times this is its value.")] = None,
    skip: Annotated[int, Option(help="Beats of INPUT ahead of the first frame.")] = 0,
    first_symbol: Annotated[int | None, Option(help="That frame's number, where 0 has the long prefix.")] = None,
    pad: Annotated[bool, Option("--pad", help="Fill a short last frame with zeros.")] = False,
    input_format: Annotated[str | None, Option(help=f"{_FILE_TYPES}; by default from the extension.")] = None,
    output_format: Annotated[str | None, Option(help=f"Likewise for the output: {', '.join(WRITTEN)}.")] = None,
    expect_format: Annotated[str | None, Option(help=_LIKEWISE_DUMP)] = None,
    input_signal: Annotated[list[str] | None, Option(help=_SIGNAL_HELP, metavar="ROLE=NAME")] = None,
    second_signal: Annotated[list[str] | None, Option(help=_LIKEWISE_SECOND, metavar="ROLE=NAME")] = None,
    expect_signal: Annotated[list[str] | None, Option(help=_LIKEWISE_DUMP, metavar="ROLE=NAME")] = None,
    input_radix: Annotated[str | None, Option(help=_RADIX_HELP)] = None,
    second_radix: Annotated[str | None, Option(help=_LIKEWISE_SECOND)] = None,
    expect_radix: Annotated[str | None, Option(help=_LIKEWISE_DUMP)] = None,
    input_header: Annotated[str | None, Option(help=_HEADER_HELP)] = None,
    second_header: Annotated[str | None, Option(help=_LIKEWISE_SECOND)] = None,
    expect_header: Annotated[str | None, Option(help=_LIKEWISE_DUMP)] = None,
    force: Force = False,
) -> None:
    """Push your data through a bit-true block, and compare the result with a dump of your hardware."""
    from refmodel.run.dumps.options import TypedOptions
    from refmodel.run.job import run_job
    from refmodel.run.request import RunRequest

    request = RunRequest(
        block,
        folder,
        source,
        inputs=inputs or (),
        output=output,
        output_port=output_port,
        expect=expect,
        symbols=symbols,
        labels=labels,
        stride=stride,
        picture=picture,
        taps=taps,
        estimates=estimates,
        noise=noise,
        snr_db=snr_db,
        profile=profile,
        bank=bank,
        axis=axis,
        scale=scale,
        skip=skip,
        first_symbol=first_symbol,
        pad=pad,
        input_format=input_format,
        output_format=output_format,
        expect_format=expect_format,
        force=force,
        input_options=TypedOptions(input_signal or (), input_radix, input_header),
        second_options=TypedOptions(second_signal or (), second_radix, second_header),
        expect_options=TypedOptions(expect_signal or (), expect_radix, expect_header),
    )
    with _each_warning_once():
        outcome = run_job(request)
    say("\n".join(outcome.lines))
    if not outcome.passed:
        raise typer.Exit(1)


@contextlib.contextmanager
def _each_warning_once() -> Iterator[None]:
    """One file may be an input and the dump at once."""
    show = warnings.showwarning
    seen: set[str] = set()

    def show_if_new(message: Warning | str, *details: Any) -> None:
        if str(message) not in seen:
            seen.add(str(message))
            show(message, *details)

    with warnings.catch_warnings():
        warnings.showwarning = show_if_new  # type: ignore[assignment]
        yield
