"""What users' programs lean on, read off the package: the commands' flags, the wrappers and the keys of a report."""

import re

import typer

import refmodel.cli


def flags():
    """Of each command."""
    found = {}
    for name, command in typer.main.get_command(refmodel.cli.app).commands.items():
        options = [each for each in command.params if each.param_type_name == "option"]
        found[name] = {flag for each in options for flag in each.opts + each.secondary_opts}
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
