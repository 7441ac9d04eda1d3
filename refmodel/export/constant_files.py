"""Each block's constants in Verilog, VHDL and C."""

from refmodel.design import Design
from refmodel.export.constants import block_constants
from refmodel.export.render import render
from refmodel.stream.parameters import Constant, Word

SUFFIXES = ("vh", "vhd", "h")


def constant_files(design: Design, banner: str, design_hash: Word) -> dict[str, str]:
    """Their text, by their paths in a built folder."""
    files = {}
    prefix = design.spec.prefix
    for block, constants in block_constants(design).items():
        own_hash = Constant(f"{block.upper()}_HASH", design_hash, "the design's hash")
        declared = [_declared(prefix, constant) for constant in (own_hash, *constants)]
        for suffix in SUFFIXES:
            text = render(f"constants.{suffix}", banner=banner, unit=f"{prefix}_{block}_constants", constants=declared)
            files[f"rom/{block}_constants.{suffix}"] = text
    return files


def _declared(prefix: str, constant: Constant) -> dict[str, object]:
    """What the templates take."""
    value = constant.value
    kind = {int: "integer", str: "string", Word: "word", list: "list"}[type(value)]
    return {"name": f"{prefix.upper()}_{constant.name}", "kind": kind, "value": value, "about": constant.about}
