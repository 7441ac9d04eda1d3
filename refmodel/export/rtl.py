"""The SystemVerilog of a built folder: our modules, and a wrapper that binds each core to the design."""

import hashlib
import re
from collections.abc import Iterable
from pathlib import Path

from refmodel.cores.catalog import cores
from refmodel.cores.node.core import NodeCore
from refmodel.design import Design
from refmodel.export.registers import own_hash, registers_rtl, signal_widths
from refmodel.export.render import banner, render
from refmodel.stream.core import Core

_PACKAGE_FOLDER = Path(__file__).parent.parent
MODULE_PATHS = {
    path.stem: path for top in ("stream", "blocks", "cores") for path in sorted((_PACKAGE_FOLDER / top).rglob("*.sv"))
}
"""The source of each of our modules and packages, by its name."""
FILE_LIST = "rtl/files.f"
"""Names every source in compile order, relative to the built folder."""

_PACKAGE = re.compile(r"\b(isac_\w+)::")
_INSTANCE = re.compile(r"^\s+(isac_\w+) ", re.MULTILINE)
_PARAMETER = re.compile(r"parameter [^=]*?(\w+) =")


def module_sources(names: Iterable[str]) -> dict[str, str]:
    """The text of these modules and of all that they use, by name, in compile order."""
    sources: dict[str, str] = {}

    def add(name: str) -> None:
        if name in sources:
            return
        assert name in MODULE_PATHS, f"a descriptor or a module names {name}, but no block has a {name}.sv"
        text = MODULE_PATHS[name].read_text()
        for used in _used_by(text):
            add(used)
        sources[name] = text

    for name in names:
        add(name)
    return sources


def _used_by(source: str) -> list[str]:
    """The packages and the modules of ours that a source names."""
    code = re.sub(r"//.*", "", source)
    return sorted(_PACKAGE.findall(code)) + sorted(_INSTANCE.findall(code))


def parameter_comments(module: str) -> dict[str, str]:
    """What a module says of each parameter, in their order: the comment behind its value, or else the one above it."""
    lines = MODULE_PATHS[module].read_text().partition("\n) (")[0].splitlines()
    comments = {}
    for above, line, below in zip(["", *lines], lines, [*lines[1:], ""], strict=False):
        code, _, behind = line.partition("//")
        if declared := _PARAMETER.search(code):
            if code.rstrip().endswith("="):
                behind = below.partition("//")[2]
            comments[declared[1]] = (behind or above.partition("//")[2]).strip()
    return comments


def _guarded(name: str, source: str) -> str:
    """Within an include guard, so that a project can compile the copies of several designs.

    The guard holds a hash of the text. Copies from two releases then clash, and neither stands in for the other.
    """
    guard = f"{name}_{hashlib.sha256(source.encode()).hexdigest()[:8]}".upper()
    return f"`ifndef {guard}\n`define {guard}\n{source}`endif\n"


def reads_roms(core: Core) -> bool:
    """Whether its wrapper has the parameter ROM."""
    return any("ROM" in instance.parameters for instance in core.instances.values())


def wrapper(core: Core) -> str:
    """The text of the module `core.top`."""
    of_a_node = (
        {"register_signals": signal_widths(core), "own_hash": own_hash(core)} if isinstance(core, NodeCore) else {}
    )
    return render(core.template, core=core, has_rom=reads_roms(core), banner=banner(core.spec.name), **of_a_node)


def rtl_files(design: Design) -> dict[str, str]:
    """The text of every source and of their list, by their paths in a built folder."""
    generated = {}
    for core in cores(design):
        if isinstance(core, NodeCore):
            generated[core.registers_module] = registers_rtl(core)
        generated[core.top] = wrapper(core)
    modules = [name for text in generated.values() for name in _used_by(text) if name not in generated]
    shared = {name: _guarded(name, text) for name, text in module_sources(modules).items()}
    files = {f"rtl/{name}.sv": text for name, text in (shared | generated).items()}
    return files | {FILE_LIST: "".join(f"{name}\n" for name in files)}
