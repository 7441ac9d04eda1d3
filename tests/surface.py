"""What users' programs can lean on, read off the package: calls, commands, wrappers and the keys of a report.

tests/released/ holds these descriptions as the last release gave them, and test_released.py compares the two.
"""

import inspect
import pkgutil
import re

import typer

import refmodel.cli

# Every function and class that the docs name.
NAMES = """
    refmodel:load refmodel:load_spec refmodel:Constellation refmodel:Monitor
    refmodel:Format refmodel:Format.parse refmodel:Format.quantize refmodel:Format.convert
    refmodel:Format.values refmodel:Format.complex_values refmodel:Design.bank
    refmodel.analysis.fixed_gmi:fixed_gmi
    refmodel.build:make_design refmodel.build:build
    refmodel.constellation:qam refmodel.constellation:psk refmodel.constellation:gpas
    refmodel.cores.catalog:core
    refmodel.fec:NrLdpc refmodel.fec:NrLdpc.encode refmodel.fec:NrLdpc.decode refmodel.fec:pas_frame
    refmodel.framing:Code.encode refmodel.framing:Code.decode
    refmodel.framing:PasFrame refmodel.framing:PasFrame.encode refmodel.framing:PasFrame.decode
    refmodel.golden.bounds:mi_bounds refmodel.golden.bounds:max_entropy refmodel.golden.bounds:received_density
    refmodel.golden.bounds:Bounds
    refmodel.golden.ccdm:match refmodel.golden.ccdm:dematch refmodel.golden.ccdm:rank refmodel.golden.ccdm:unrank
    refmodel.golden.ccdm:sequence_count
    refmodel.golden.llr:exact_llrs refmodel.golden.rates:mi refmodel.golden.rates:gmi
    refmodel.readers.constellation:read_constellation
    refmodel.shaping:Goal refmodel.shaping:train
    hdl_tb.streams:Harness hdl_tb.streams:Harness.reset hdl_tb.streams:Harness.throttle hdl_tb.streams:Harness.set
    hdl_tb.streams:Harness.send hdl_tb.streams:Harness.exchange hdl_tb.streams:Harness.has
    hdl_tb.scoreboard:check_bits hdl_tb.scoreboard:at_most hdl_tb.scoreboard:check_sqnr
    hdl_tb.scoreboard:check_detections hdl_tb.scoreboard:mean_power hdl_tb.scoreboard:as_complex
""".split()  # noqa: SIM905

# Every call on a design that the docs name.
BLOCK_CALLS = """
    ccdm.encode ccdm.decode ccdm.dematch mapper demapper fft fft.inverse modulator front_end equalizer
    matched_filter cfar radar
""".split()  # noqa: SIM905


def parameters(function):
    """Each parameter as `name` or `name=default`. A default that is no plain value is shown as `...`."""
    described = []
    for parameter in inspect.signature(function).parameters.values():
        if parameter.default is parameter.empty:
            described.append(parameter.name)
        elif isinstance(parameter.default, int | float | str | tuple | None):
            described.append(f"{parameter.name}={parameter.default!r}")
        else:
            described.append(f"{parameter.name}=...")
    return described


def calls(design):
    found = {name: parameters(pkgutil.resolve_name(name)) for name in NAMES}
    for name in BLOCK_CALLS:
        block, _, method = name.partition(".")
        found[f"design.{name}"] = parameters(getattr(getattr(design, block), method or "__call__"))
    return found


def commands():
    """For each command: its arguments in order, its flags, and which of them must be given."""
    found = {}
    for name, command in typer.main.get_command(refmodel.cli.app).commands.items():
        options = [each for each in command.params if each.param_type_name == "option"]
        found[name] = {
            "arguments": [each.metavar for each in command.params if each not in options],
            "flags": sorted(flag for each in options for flag in each.opts + each.secondary_opts),
            "required": sorted(each.opts[0] for each in options if each.required),
        }
    return found


def defaults():
    """For each command: the value of each option that is not given, where that is more than nothing."""
    found = {}
    for name, command in typer.main.get_command(refmodel.cli.app).commands.items():
        found[name] = {
            each.opts[0]: each.default for each in command.params if isinstance(each.default, int | float | str)
        }
    return found


def wrappers(folder):
    """For each wrapper's file: its module, its parameters, and its ports in order as `direction width name`."""
    found = {}
    for path in sorted(folder.glob("rtl/*_top.sv")):
        header = re.sub(r"//.*", "", path.read_text()).partition(");")[0]
        ports = re.findall(r"(input|output)\s+logic\s+(?:\[(\d+):0\]\s+)?(\w+)", header)
        found[path.name] = {
            "module": re.search(r"module (\w+)", header)[1],
            "parameters": re.findall(r'parameter (\w+ = "[^"]*")', header),
            "ports": [f"{direction} {int(top or 0) + 1} {name}" for direction, top, name in ports],
        }
    return found


def key_paths(value, path=""):
    """The path of every value in a JSON document. All items of a list share the step `[]`."""
    if isinstance(value, dict):
        return {found for key, item in value.items() for found in key_paths(item, f"{path}/{key}")}
    if isinstance(value, list):
        return {path} | {found for item in value for found in key_paths(item, f"{path}[]")}
    return {path}
