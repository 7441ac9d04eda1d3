"""What a block needs beside its tables: the parameters of its core, and the formats of its ports and tables.

Nothing is listed here that a core's descriptor or its module says already. See docs/reference/rom-formats.md.
"""

import re

from refmodel.blocks.link.matcher.ccdm.model import Ccdm
from refmodel.blocks.link.matcher.core import MatcherCore
from refmodel.blocks.link.matcher.matching import MatchingBlock
from refmodel.cores.catalog import WRAPPED, present
from refmodel.cores.node.core import NodeCore
from refmodel.design import Design
from refmodel.export.rtl import parameter_comments
from refmodel.fixed.format import Format
from refmodel.fixed.snr_code import CODE_OF_0_DB, CODES_A_DB
from refmodel.fixed.table import Table
from refmodel.stream.block import Block
from refmodel.stream.core import Core
from refmodel.stream.parameters import Constant, Listed, Word
from refmodel.stream.port import Port

_SIZED_NUMBER = re.compile(r"(\d+)'d(\d+)")


def block_constants(design: Design) -> dict[str, list[Constant]]:
    """By the name of each block that the design has, with or without a core for it."""
    constants = {}
    for name, core in _blocks(design).items():
        own = _parameters(core) + core.constants
        for port_name, port in core.ports.items():
            own += _named(port_name, _port(port_name, port))
        constants[name] = _named(name, own)
    constants["mapper"] += _named("mapper", _of_the_labels(design))
    if design.modes:
        constants["modes"] = _named("modes", _of_the_modes(design))
    for table in design.tables:
        constants[_owner(table, list(constants))] += _named(table.name, _table(table))
    return constants


def _of_the_labels(design: Design) -> list[Constant]:
    """For a framing of the user's own."""
    bit_parts = []
    for profile in design.profiles:
        part_of = {bit: number for number, part in enumerate(profile.placement) for bit in part}
        bit_parts += [part_of.get(bit, 0) for bit in range(design.mapper.bits)]
    structure, bits = design.constellation.structure, design.mapper.bits
    is_wired = len(structure.order) == bits
    sources, inverted = (structure.order, structure.invert) if is_wired else (range(bits), [0] * bits)
    return [
        Constant(
            "BIT_SOURCES", list(sources), "For each bit of the input, the highest first: its standard label's bit"
        ),
        Constant("BIT_INVERTED", list(inverted), "For each of those: 1 if it is inverted"),
        Constant("LABEL_BITS", [sent.bits for sent in design.constellations], "For each profile: the bits in a label"),
        Constant("BIT_PARTS", bit_parts, "For each of BITS bits of one profile after another: its part of a code word"),
    ]


def _of_the_modes(design: Design) -> list[Constant]:
    """What firmware needs to choose among them, beside the table of their SNRs."""
    assert design.ldpc_decoder
    symbols, codes = design.spec.ccdm.length, design.ldpc_decoder.codes
    data_bits = [profile.data_bits(symbols, code.k) for profile, code in zip(design.profiles, codes, strict=True)]
    kurtoses = [round(1000 * sent.kurtosis) for sent in design.constellations]
    return [
        Constant("PROFILES", len(codes), "operating points"),
        Constant("DATA_BITS", data_bits, "For each profile: the data in a code word"),
        Constant("KURTOSES", kurtoses, "For each profile: its kurtosis, in thousandths"),
        Constant("SNR_CODES_A_DB", CODES_A_DB, "steps of an SNR code in one dB"),
        Constant("SNR_CODE_OF_0_DB", CODE_OF_0_DB, "the code of 0 dB"),
    ]


def _blocks(design: Design) -> dict[str, Core]:
    """The subsystems are left out, since they only wire blocks together. The node has ports and a table of its own."""
    blocks: dict[str, Core] = {}
    for core in present(design, WRAPPED):
        if isinstance(core, Block | NodeCore):
            blocks[core.name] = core
            if isinstance(core, MatchingBlock) and len(design.core_matchers) > 1:
                blocks[f"{core.name}_q"] = core.on_axis(1)
    return blocks


def _owner(table: Table, blocks: list[str]) -> str:
    """A table's name starts with its block's. Those of a CCDM serve the matcher and the dematcher."""
    if table.name.startswith(Ccdm.kind):
        return MatcherCore.name
    owners = [block for block in blocks if table.name.startswith(f"{block}_")]
    assert owners, f"the table {table.name} must start with the name of its block, and an underscore"
    return max(owners, key=len)


def _named(stem: str, constants: list[Constant]) -> list[Constant]:
    return [constant._replace(name=f"{stem.upper()}_{constant.name}") for constant in constants]


def _parameters(core: Core) -> list[Constant]:
    """In the order of the module's header, and with its comments. The folder of the ROMs is the user's to choose."""
    if not isinstance(core, Block):
        return []
    given = core.parameters
    comments = parameter_comments(core.module)
    names = sorted(given.keys() - {"ROM"}, key=list(comments).index)
    return [Constant(name, _value(given[name]), comments[name]) for name in names]


def _value(parameter: int | str) -> int | str | Word | list[int]:
    """From the form that a wrapper writes."""
    if isinstance(parameter, Listed):
        return parameter.entries
    if not isinstance(parameter, str):
        return int(parameter)
    if sized := _SIZED_NUMBER.fullmatch(parameter):
        return Word(int(sized[1]), int(sized[2]))
    assert parameter.startswith('"'), f"{parameter} is no number, list or file name"
    return parameter.strip('"')


def _format(number: str, fmt: Format) -> list[Constant]:
    return [
        Constant("W", fmt.width, f"bits of {number}"),
        Constant("FRAC", fmt.frac, "its fractional bits"),
        Constant("SIGNED", int(fmt.signed), "1 if it is signed"),
    ]


def _port(name: str, port: Port) -> list[Constant]:
    first, *others = port.lane_names
    lanes = ", ".join([first, "...", others[-1]] if len(others) > 2 else port.lane_names)
    constants = [Constant("LANES", port.lanes, f"numbers in {name}_tdata, from the lowest: {lanes}")]
    constants += _format("each number", port.format)
    if port.frame:
        constants.append(Constant("FRAME", port.frame, "beats in a frame"))
    for field in port.user:
        if field.name != "unused":
            about = f"the lowest bit of this field of tuser, whose width is {field.width}"
            constants.append(Constant(f"{field.name.upper()}_LSB", port.user_offsets[field.name], about))
    return constants


def _table(table: Table) -> list[Constant]:
    return [
        Constant("DEPTH", table.depth, f"words in the table {table.name}"),
        Constant("LANES", table.lanes, "numbers in a word"),
        *_format("each number", table.format),
    ]
