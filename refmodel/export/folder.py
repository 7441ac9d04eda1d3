"""Everything in a built folder but the report."""

from refmodel.cores.catalog import cores
from refmodel.cores.node.core import NodeCore
from refmodel.design import Design
from refmodel.export.registers import header_name, registers_header
from refmodel.export.roms import rom_files
from refmodel.export.rtl import rtl_files
from refmodel.export.vectors import vector_files
from refmodel.export.vendor import vendor_files
from refmodel.store.constellation import constellation_json
from refmodel.store.design import DESIGN_FILE, design_json


def design_files(design: Design) -> dict[str, str]:
    """The text of the design, its ROMs, cores, testbenches, vectors and project files, by their paths in the folder."""
    files = {DESIGN_FILE: design_json(design), "constellation.json": constellation_json(design.profiles[0].trained)}
    files |= rom_files(design)
    files |= rtl_files(design)
    for core in cores(design):
        if core.has_vectors:
            files |= vector_files(design, core)
        if isinstance(core, NodeCore):
            files[header_name(core)] = registers_header(core)
    return files | vendor_files(design, files)
