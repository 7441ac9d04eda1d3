"""Which file feeds which input of a core, and which output the result is taken from."""

import copy
from collections.abc import Collection
from pathlib import Path

from refmodel.errors import InputError, require
from refmodel.run.request import RunRequest
from refmodel.stream.core import Core, Route

_FLAG_INPUTS = {"symbols": "symbols sent", "taps": "taps", "estimates": "channel estimates", "labels": "labels sent"}
"""What each flag for a side input gives. `--taps FILE` is short for `--in s_axis_taps=FILE`, and so on."""


def routed(request: RunRequest, core: Core) -> tuple[Core, dict[str, Path]]:
    """The core with the route that the request's files take, and the file on each of its inputs."""
    flags = [flag for flag, path in request.side_files.items() if path]
    require(len(flags) < 2, f"give only one of --{' and --'.join(flags)}")
    given = [(f"s_axis_{flag}", path) for flag, path in request.side_files.items() if path]
    given += map(_port_and_file, request.inputs)
    for port, _ in given:
        core = core.with_input(port)
    ports = {port for port, _ in given}
    require(not {"s_axis_symbols", "s_axis_labels"} <= ports, "give the symbols sent or their labels, and not both")
    for flag in flags:
        require(f"s_axis_{flag}" in core.inputs, f"--{flag} does not apply to the {core.name}")
    if request.input:
        given.insert(0, (core.route.source, request.input))
    require(given, "give INPUT, or --in PORT=FILE")

    files: dict[str, Path] = {}
    for port, path in given:
        require(port in core.inputs, f"the {core.name} has no input {port}: it has {', '.join(core.inputs)}")
        require(port not in files, f"{port} gets both {files.get(port)} and {path}: give one file for each input")
        files[port] = path

    core = copy.copy(core)
    core.route = _route(core, files, request.output_port)
    for port in (core.route.source, *core.side_inputs):
        require(port in files or core.ports[port].default is not None, _missing(core, port))
    return core, files


def _port_and_file(option: str) -> tuple[str, Path]:
    name, equals, file = option.partition("=")
    require(equals and name.strip() and file, f"--in takes PORT=FILE, like s_axis_taps=taps.npy, not '{option[:80]}'")
    return _port_name(name, "s_axis"), Path(file)


def _port_name(text: str, stem: str) -> str:
    """A port as a user may type it: in any letter case, and without its `s_axis_` or `m_axis_`."""
    name = text.strip().lower()
    return name if name.startswith(("s_axis", "m_axis")) else f"{stem}_{name}"


def _route(core: Core, inputs: Collection[str], output_port: str | None) -> Route:
    """To the output that was asked for. By default that is the main one, or else the first that these inputs reach."""
    sinks = [core.route.sink, *core.outputs]
    if output_port is not None:
        sinks = [_port_name(output_port, "m_axis")]
        require(sinks[0] in core.outputs, f"the {core.name} has no output {sinks[0]}: it has {', '.join(core.outputs)}")

    for sink in sinks:
        feeding = core.inputs_of(sink)
        if not set(inputs) <= set(feeding):
            continue
        if core.route.source in feeding:
            return core.route._replace(sink=sink)
        source = feeding[0]
        return Route(source, sink, selected_by=source if core.ports[source].selector else None)

    ways = "; ".join(f"{' and '.join(core.inputs_of(sink))} for {sink}" for sink in core.outputs)
    raise InputError(f"a run takes the inputs of one output, and those of the {core.name} are {ways}")


def _missing(core: Core, port: str) -> str:
    flag = port.removeprefix("s_axis_")
    if flag in _FLAG_INPUTS:
        return f"the {core.name} needs the {_FLAG_INPUTS[flag]}: pass --{flag} FILE"
    return f"the {core.name} needs a file for {port}: pass --in {port}=FILE"
