"""The node's registers as RTL, as a C header, and as the table of the docs."""

from collections.abc import Iterable
from typing import NamedTuple

from refmodel.blocks.radar.target_list.model import PLACE_FRAC
from refmodel.codes.nr_code import NrCode
from refmodel.cores.node.core import NodeCore
from refmodel.cores.node.registers import ADDRESS_BITS, REGISTER_BITS, REGISTERS, Access
from refmodel.export.render import banner, render
from refmodel.spec import Spec
from refmodel.store.design import design_hash
from refmodel.stream.port import Port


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


def own_hash(node: NodeCore) -> int:
    """What the register `design_hash` reads."""
    return int(design_hash(node.design)[: REGISTER_BITS // 4], 16)


def header_name(node: NodeCore) -> str:
    """Of the C header, in a built folder."""
    return f"{node.spec.prefix}_node.h"


def registers_rtl(node: NodeCore) -> str:
    """The text of the module `node.registers_module`."""
    return render(
        "registers.sv",
        banner=banner(node.spec.name),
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
    spec = node.spec
    stem = f"{spec.prefix}_node".upper()
    sections = {
        "This design. A list has an entry for each profile.": _constants(node),
        "Its 5G LDPC code, as another maker's core asks for it.": _ldpc_code(node),
        "The carrier.": _carrier(spec),
        "A record on m_axis_targets. tdata holds three numbers in two's complement.": _target(node),
        "An estimate on s_axis_estimates. tdata holds I and Q in two's complement.": _estimate(node),
    }
    present = {heading: constants for heading, constants in sections.items() if constants}
    return render("registers.h", banner=banner(spec.name), stem=stem, registers=REGISTERS, sections=present)


def _constants(node: NodeCore) -> list[_Constant]:
    design = node.design
    sizes = node.sizes
    profiles = range(len(design.profiles))
    own_noise = node.blocks["channel_inverter"].model.noise >> node.noise_shift
    own_factor = design.map_cfar.scale if design.map_cfar else design.cfar.factors[0]
    pfa = design.spec.cfar.pfa
    flat = int(design.front_end.output_format.quantize(design.loopback_estimate))
    return [
        _Constant("OWN_HASH", f"0x{own_hash(node):08X}u", "what DESIGN_HASH must read"),
        _Constant("PROFILES", str(len(profiles)), "operating points"),
        _Constant("BLOCK_WORDS", _list(map(sizes.block_words, profiles)), "words of 16 bits in a block of data"),
        _Constant("INFORMATION_BITS", _list(sizes.node.information_bits), "the code's k"),
        _Constant("PUNCTURED_BITS", _list(sizes.node.punctured_bits), "the leading ones of those that are not sent"),
        _Constant("CODE_BITS", str(max(map(sizes.code_bits, profiles))), "the code's n, in the profile with the most"),
        _Constant("CODE_WORD_BITS", _list(map(sizes.code_bits, profiles)), "and in each profile"),
        _Constant("SUBCARRIERS", str(design.spec.grid.used), "estimates in a set"),
        _Constant("FLAT_ESTIMATE", str(flat), "the estimate's I for a channel of gain 1"),
        _Constant("MOST_TIMING", str(node.register_limits["timing"]), "in samples"),
        _Constant("OWN_NOISE", f"{own_noise}u", f"NOISE for {design.spec.constellation.snr_db:g} dB on that channel"),
        _Constant("OWN_CFAR_FACTOR", str(own_factor), f"CFAR_FACTOR for cfar.pfa = {pfa:g}, in profile 0"),
    ]


def _ldpc_code(node: NodeCore) -> list[_Constant]:
    """Empty for a code of the user's own."""
    if node.spec.node.punctured_bits is not None:
        return []
    codes = [NrCode(layout.code.k, layout.code.n) for layout in node.sizes.layouts]
    return [
        _Constant("BASE_GRAPH", _list(code.base_graph for code in codes), "1 or 2"),
        _Constant("LIFTING_SIZE", _list(code.lifting_size for code in codes), "Z, the bits in a column"),
        _Constant(
            "FILLER_BITS", _list(code.fillers for code in codes), "the zeros that fill the information's columns"
        ),
        _Constant("LAYERS", _list(code.layer_count for code in codes), "the rows of the base graph that are used"),
    ]


def _carrier(spec: Spec) -> list[_Constant]:
    ofdm = spec.ofdm
    long_prefix_period = ofdm.symbols_a_period if ofdm.long_prefix else 0
    return [
        _Constant("FFT_SIZE", str(ofdm.fft_size), "samples in a symbol, without its prefix"),
        _Constant("PREFIX", str(ofdm.prefix), "samples of cyclic prefix"),
        _Constant("LONG_PREFIX", str(ofdm.long_prefix or ofdm.prefix), "those of a long one; PREFIX if there is none"),
        _Constant("LONG_PREFIX_PERIOD", str(long_prefix_period), "symbols from one long prefix to the next, or 0"),
        _Constant("SPACING_HZ", repr(ofdm.spacing_khz * 1e3), "between two subcarriers"),
        _Constant("SAMPLE_RATE_HZ", repr(ofdm.sample_rate_hz), "of the DAC and the ADC"),
        _Constant("CARRIER_HZ", repr(spec.scene.carrier_ghz * 1e9), "the frequency that velocities are stated for"),
    ]


def _target(node: NodeCore) -> list[_Constant]:
    spec = node.spec
    port = node.ports["m_axis_targets"]
    bin_mps = spec.geometry.bin_mps if spec.doppler.has_map else 0.0
    flags = {
        "wrong_tlast": "a frame ahead of the list had a wrong length",
        "saturated": "a word ahead of the list saturated",
        "is_target": "a record. Otherwise the beat closes a list, and its power is the number of targets found",
        "overflow": "more targets were found than a list holds",
    }
    constants = [
        _Constant("METRES_A_BIN", repr(spec.ofdm.bin_m), "the range that one bin stands for"),
        _Constant("MPS_A_ROW", repr(bin_mps), "m/s in a row of the map, positive if receding; 0 without a map"),
        _Constant("MAX_TARGETS", str(spec.radar.max_targets), "records in a list"),
        *_layout("TARGET", port),
        _Constant("TARGET_PLACE_FRAC", str(PLACE_FRAC), "fractional bits of a range in bins, and a velocity in rows"),
        _Constant("TARGET_POWER_FRAC", str(node.design.target_list.input_format.frac), "fractional bits of a power"),
    ]
    for flag, bit in port.user_offsets.items():
        constants.append(_Constant(f"TARGET_{flag.upper()}", f"0x{1 << bit:X}u", f"in tuser: {flags[flag]}"))
    return constants


def _estimate(node: NodeCore) -> list[_Constant]:
    port = node.ports["s_axis_estimates"]
    return [*_layout("ESTIMATE", port), _Constant("ESTIMATE_FRAC", str(port.format.frac), "fractional bits of each")]


def _layout(stem: str, port: Port) -> list[_Constant]:
    """Where the numbers of a beat lie."""
    constants = [
        _Constant(f"{stem}_BYTES", str(port.port_width // 8), "of tdata, with its padding"),
        _Constant(f"{stem}_W", str(port.format.width), "bits of each number"),
    ]
    for lane, name in enumerate(port.lane_names):
        constants.append(_Constant(f"{stem}_{name.upper()}_LSB", str(lane * port.format.width), "its lowest bit"))
    return constants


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
