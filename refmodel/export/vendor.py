"""What takes a built folder into a vendor's tool: Verilog tops, ROM files with names of their own, clocks, scripts."""

from collections.abc import Mapping
from typing import NamedTuple

from refmodel.cores.catalog import cores
from refmodel.design import Design
from refmodel.export.render import banner, render
from refmodel.export.rtl import FILE_LIST, reads_roms
from refmodel.export.vectors import hard_name
from refmodel.stream.core import Core
from refmodel.stream.pin import WrapperPin, stream_pins

VENDOR_FOLDER = "vendor"


class _Lists(NamedTuple):
    """The paths in a built folder that a project needs."""

    sources: list[str]
    tops: list[str]
    roms: list[str]
    named_roms: list[str]


def verilog_top_name(core: Core) -> str:
    """Of the plain Verilog module around its wrapper, for a block design."""
    return f"{core.spec.prefix}_{core.name}_bd"


def vendor_files(design: Design, built: Mapping[str, str]) -> dict[str, str]:
    """Their text, by their paths in a built folder that has these ROMs and sources."""
    spec = design.spec
    tops = {f"{VENDOR_FOLDER}/{verilog_top_name(core)}.v": _verilog_top(core) for core in cores(design)}

    # Vivado finds a ROM by its name alone, so the names of two designs must differ.
    roms = {f"rom/{table.name}.mem": f"{VENDOR_FOLDER}/{spec.prefix}_{table.name}.mem" for table in design.tables}
    named_roms = {copy: built[rom] for rom, copy in roms.items()}

    rate_mhz = spec.ofdm.sample_rate_hz / 1e6
    shared = {"banner": banner(spec.name), "prefix": spec.prefix}
    clock = shared | {"rate_mhz": f"{rate_mhz:.9g}", "period_ns": f"{int(1e6 / rate_mhz) / 1000:.3f}"}
    constraints = {
        f"{VENDOR_FOLDER}/{spec.prefix}_clock.xdc": render("clock.sdc", **clock),
        f"{VENDOR_FOLDER}/{spec.prefix}_clock.sdc": render("clock.sdc", **clock),
        f"{VENDOR_FOLDER}/{spec.prefix}_clock.lpf": render("clock.lpf", **clock),
        f"{VENDOR_FOLDER}/vivado_roms.tcl": render("vivado_roms.tcl", **shared),
    }

    lists = _Lists(built[FILE_LIST].split(), list(tops), list(roms), list(named_roms))._asdict()
    testbenched = [core for core in cores(design) if core.has_vectors]
    projects = {
        "vivado.tcl": render("vivado.tcl", **shared, **lists),
        "quartus.tcl": render("quartus.tcl", **shared, **lists),
        f"{spec.prefix}.core": render("fusesoc.core", **shared, **lists, cores=testbenched, hard_name=hard_name),
    }
    return tops | named_roms | constraints | projects


def _verilog_top(core: Core) -> str:
    pins: list[WrapperPin] = list(core.pins)
    for name, port in core.ports.items():
        pins += stream_pins(name, port)
    return render(
        "top.v",
        banner=banner(core.spec.name),
        core=core,
        module=verilog_top_name(core),
        has_rom=reads_roms(core),
        pins=pins,
        buses=list(dict.fromkeys(pin.bus.name for pin in pins if pin.bus)),
    )
