"""The options of `refmodel cosim` that describe a user's core."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

import typer

from refmodel.errors import require

Sources = Annotated[list[Path] | None, typer.Option(help="Your own core's files, or .f lists.", metavar="FILE...")]
Libraries = Annotated[
    list[str] | None, typer.Option(help="Compile these VHDL files or lists into a library.", metavar="NAME FILE...")
]
Top = Annotated[str | None, typer.Option(help="Your own core's top module.", metavar="NAME")]
Ports = Annotated[
    list[str] | None, typer.Option(help="Map a port or a stream. YOURS may be im,re or none.", metavar="OURS=YOURS")
]
Ties = Annotated[list[str] | None, typer.Option(help="Hold an input of your core.", metavar="NAME=VALUE")]
Parameters = Annotated[list[str] | None, typer.Option(help="Set a parameter or a generic.", metavar="NAME=VALUE")]
Defines = Annotated[list[str] | None, typer.Option(help="Define a Verilog macro.", metavar="NAME[=VALUE]")]
Includes = Annotated[list[Path] | None, typer.Option(help="Look here for included files.", metavar="DIR")]
SimulatorArguments = Annotated[list[str] | None, typer.Option(help="Pass this to the simulator.", metavar="ARG")]
Gapless = Annotated[bool, typer.Option("--gapless", help="Your core takes no pause within a frame.")]
BitReversed = Annotated[bool, typer.Option("--bit-reversed", help="Your FFT gives its bins in bit-reversed order.")]
Gain = Annotated[
    str | None,
    typer.Option(
        help="Your core gives G times our codes, or your FFT G times the DFT. Implies --tolerance.", metavar="G"
    ),
]
LlrsPerBeat = Annotated[
    int | None, typer.Option(help="Your demapper gives so many LLRs a beat, with bit 1 first.", metavar="N")
]


def port_names(arguments: list[str]) -> dict[str, str]:
    """Each `--port OURS=YOURS` as an entry."""
    return _assignments("--port", [argument.replace(" ", "") for argument in arguments], "OURS=YOURS", "clk=aclk")


def library_sources(arguments: list[str]) -> list[tuple[str, Path]]:
    """Each `--library NAME=FILE` as a pair."""
    pairs = []
    for argument in arguments:
        name, _, file = argument.partition("=")
        require(name and file, f"--library takes a name and files, like --library dsp a.vhd b.vhd, not '{argument}'")
        pairs.append((name, Path(file)))
    return pairs


def tie_values(arguments: list[str]) -> dict[str, int | str]:
    """Each `--tie NAME=VALUE` as an entry."""
    from refmodel.eda.own_core.literals import tie_value

    texts = _assignments("--tie", arguments, "NAME=VALUE", "ce=1")
    return {name: tie_value(name, text) for name, text in texts.items()}


def parameter_values(arguments: list[str]) -> dict[str, str]:
    """Each `--param NAME=VALUE` as an entry."""
    return _assignments("--param", arguments, "NAME=VALUE", "BITS=6")


def define_values(arguments: list[str]) -> dict[str, str]:
    """Each `--define NAME[=VALUE]` as an entry."""
    from refmodel.readers.file_list import split_define

    return _each_once("--define", map(split_define, arguments))


def _assignments(flag: str, arguments: list[str], form: str, example: str) -> dict[str, str]:
    pairs = []
    for argument in arguments:
        name, _, value = (part.strip() for part in argument.partition("="))
        require(name and value, f"{flag} takes {form}, like {flag} {example}, not '{argument}'")
        pairs.append((name, value))
    return _each_once(flag, pairs)


def _each_once(flag: str, pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    values: dict[str, str] = {}
    for name, value in pairs:
        require(name not in values, f"{flag} {name} is given twice: as '{values.get(name)}' and as '{value}'")
        values[name] = value
    return values
