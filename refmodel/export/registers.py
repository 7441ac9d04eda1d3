"""The node's registers as RTL, as a C header, and as the table of the docs."""

from collections.abc import Iterable
from typing import NamedTuple

from refmodel.cores.channel_inverter import ChannelInverterCore
from refmodel.cores.node import NodeCore
from refmodel.cores.node_registers import ADDRESS_BITS, REGISTERS, Access
from refmodel.export.render import banner, render


class _Constant(NamedTuple):
    """A macro of the C header."""

    name: str
    value: str
    about: str


def signal_widths(node: NodeCore) -> dict[str, int]:
    """The bits of each field's signal, by the signal's name."""
    limits = node.register_limits
    widths = {}
    for register in REGISTERS:
        for field in register.fields:
            if register.access is Access.COUNTER:
                width = 1
            elif field.name in limits:
                width = max(limits[field.name].bit_length(), 1)
            else:
                width = field.width
            widths[register.signal(field)] = width
    return widths


def header_name(node: NodeCore) -> str:
    """Of the C header, in a built folder."""
    return f"{node.design.spec.prefix}_node.h"


def registers_rtl(node: NodeCore) -> str:
    """The text of the module `node.registers_module`."""
    return render(
        "registers.sv",
        banner=banner(node.design.spec.name),
        module=node.registers_module,
        header=header_name(node),
        pins=[pin for pin in node.pins if pin.bus],
        address_bits=ADDRESS_BITS,
        registers=REGISTERS,
        widths=signal_widths(node),
        limits=node.register_limits,
    )


def registers_header(node: NodeCore) -> str:
    """The text of the C header."""
    spec = node.design.spec
    stem = f"{spec.prefix}_node".upper()
    return render("registers.h", banner=banner(spec.name), stem=stem, registers=REGISTERS, constants=_constants(node))


def _constants(node: NodeCore) -> list[_Constant]:
    design = node.design
    sizes = node.sizes
    profiles = range(len(design.profiles))
    own_noise = ChannelInverterCore(design).inverter.noise >> node.noise_shift
    own_factor = design.map_cfar.scale if design.map_cfar else design.cfar.factors[0]
    flat = int(design.front_end.output_format.quantize(design.loopback_estimate))
    return [
        _Constant("OWN_HASH", f"0x{node.design_hash:08X}u", "what DESIGN_HASH must read"),
        _Constant("PROFILES", str(len(profiles)), "operating points"),
        _Constant("BLOCK_WORDS", _list(map(sizes.block_words, profiles)), "words of 16 bits in a block of data"),
        _Constant("INFORMATION_BITS", _list(sizes.node.information_bits), "the code's k"),
        _Constant("PUNCTURED_BITS", _list(sizes.node.punctured_bits), "the leading ones of those that are not sent"),
        _Constant("CODE_BITS", str(sizes.code_bits), "the code's n"),
        _Constant("SUBCARRIERS", str(design.spec.ofdm.subcarriers), "estimates in a set"),
        _Constant("FLAT_ESTIMATE", str(flat), "the estimate's I for a channel of gain 1"),
        _Constant("MOST_TIMING", str(node.register_limits["timing"]), "in samples"),
        _Constant("OWN_NOISE", f"{own_noise}u", f"NOISE for {design.spec.constellation.snr_db:g} dB on that channel"),
        _Constant("OWN_CFAR_FACTOR", str(own_factor), f"CFAR_FACTOR for cfar.pfa = {design.spec.cfar.pfa:g}"),
    ]


def _list(values: Iterable[int]) -> str:
    return "{" + ", ".join(map(str, values)) + "}"


def registers_table() -> str:
    """In Markdown. It is the same for every design."""
    rows = ["| offset | register | access | bits | is |", "|---|---|---|---|---|"]
    for register in REGISTERS:
        heading = f"0x{register.offset:02X} | `{register.name}` | {register.access.value}"
        for field in register.fields:
            bits = f"{field.lowest_bit} `{field.name}`" if len(register.fields) > 1 else f"{field.width - 1}:0"
            rows.append(f"| {heading} | {bits} | {field.about} |")
            heading = "| |"
    return "\n".join(rows) + "\n"
