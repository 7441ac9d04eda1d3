"""The small designs on which mutants run. Together they reach every generate branch of the RTL."""

from dataclasses import dataclass, fields, replace
from pathlib import Path

from refmodel.build import make_design
from refmodel.design import Design
from refmodel.export.folder import design_files
from refmodel.export.rtl import MODULE_PATHS
from refmodel.files.outputs import publish
from refmodel.fixed.pwl import Pwl
from refmodel.readers.spec import load_spec

SMALL = "ofdm.fft_size=64 ccdm.length=24"


@dataclass(frozen=True)
class Trial:
    """One design, and the cores of it that are run."""

    name: str
    cores: str
    settings: str
    """As for `--set`, on top of SMALL."""
    only_for: tuple[str, ...] = ()
    """If given, the design is run for mutants of these modules alone. It has nothing new for the others."""
    drops_a_bit: bool = False
    """Each of the demapper's tables ignores the last bit of a position. A spec gives that to one method only."""
    older_node: dict[str, int] | None = None
    """The fields that make a node like that of a stored design, which no spec gives."""
    simulator: str = "icarus"
    """On a small core it has finished before Verilator has compiled, and it shows an X."""


_PAS = "constellation.family=pas constellation.bits=5 profiles.kurtosis=[1,1.3,2] profiles.snr_db=[8,12]"
_POLAR = "demapper.method=polar demapper.llr_sign=p1_over_p0 profiles.snr_db=[6,9,12]"
_GRID = "constellation.family=qam constellation.bits=4 demapper.method=grid profiles.snr_db=[6,9,12]"
_SNR = "demapper.snr_range_db=[2,16] profiles.kurtosis=[1.05,1.2,2]"
_MAP = "doppler.range_bins=6 cfar.window=4 radar.max_targets=2"
_TABLE = "matcher.kind=table ccdm.length=42 profiles.kurtosis=[1.05,1.3,2] matcher.rom_kbit=20"
_ONE_LEAF = "matcher.kind=table ccdm.length=5 profiles.kurtosis=[1.3,2]"
_TABLE_MODULES = tuple(name for name in sorted(MODULE_PATHS) if name.startswith("isac_table_"))
_BOTH_GRAPHS = "ccdm.length=114 profiles.kurtosis=[1.05,1.3]"
_LDPC_MODULES = (
    *(name for name in sorted(MODULE_PATHS) if name.startswith("isac_ldpc_")),
    "isac_take",
    "isac_put",
    "isac_resize",
)
_SEPARABLE = ("isac_demapper_separable", "isac_demapper_separable_raw")
_FOLDED = ("isac_demapper_folded", "isac_demapper_folded_raw", "isac_demapper_fold")
_MIXED = ("isac_demapper_mixed", *_SEPARABLE, *_FOLDED)
_RINGS = '{"bits":5,"amplitude_bits":1},{"family":"psk","bits":1},{"bits":4,"amplitude_bits":2}'
_GRIDS = '{"family":"pas","bits":5,"kurtosis":2},{"family":"qam","bits":2}'
_LONG_PREFIX = (
    "isac_modulator",
    "isac_front_end",
    "isac_fft",
    "isac_fft_order",
    "isac_fft_lead",
    "isac_long_prefix",
    "isac_period",
)

TRIALS = (
    Trial("plain", "mapper demapper equalizer cfar matcher dematcher fft modulator front_end matched_filter", ""),
    # Three profiles, six banks, and the separable demapper; then the two other methods.
    Trial("pas", "mapper demapper equalizer matcher dematcher", _PAS),
    Trial("polar", "demapper", _POLAR),
    Trial("grid", "demapper", _GRID),
    Trial("pas_dropping", "demapper", _PAS, only_for=_SEPARABLE, drops_a_bit=True),
    Trial("polar_dropping", "demapper", _POLAR, only_for=("isac_demapper_polar",), drops_a_bit=True),
    Trial(
        "one_axis",
        "demapper",
        "constellation.family=qam constellation.bits=1 constellation.snr_db=2",
        only_for=_SEPARABLE,
    ),
    # One, two, three and five phase bits. The last has several turns, and products of several limbs.
    Trial("one_phase_bit", "demapper", "constellation.bits=3 constellation.amplitude_bits=2"),
    Trial("polar_axes", "demapper", "constellation.family=psk constellation.bits=2 demapper.method=polar"),
    Trial("two_phase_bits", "demapper", "constellation.bits=4 constellation.amplitude_bits=2 profiles.snr_db=[6,9,12]"),
    Trial(
        "three_phase_bits",
        "demapper",
        "constellation.family=psk constellation.bits=3",
        only_for=_FOLDED,
    ),
    Trial(
        "wide",
        "demapper",
        "constellation.family=psk constellation.bits=5 demapper.input=s20/auto demapper.llr=s16/auto",
    ),
    # An SNR input for each method. The knots of the polar one are so narrow that the weights are narrower too.
    Trial("snr", "demapper channel_inverter", _SNR),
    Trial("snr_pas", "demapper", f"{_SNR} constellation.family=pas", only_for=_SEPARABLE),
    Trial(
        "snr_polar",
        "demapper",
        f"{_SNR} demapper.method=polar demapper.knot_bits=9",
        only_for=("isac_demapper_polar", "isac_demapper_scale"),
    ),
    Trial(
        "snr_grid",
        "demapper",
        f"{_SNR} constellation.bits=4 demapper.method=grid demapper.knots=7",
        only_for=("isac_demapper_grid",),
    ),
    # Modes, with both datapaths and with each alone.
    Trial("modes", "demapper", f"profiles.modes=[{_RINGS},{_GRIDS}]", only_for=_MIXED),
    Trial("modes_rings", "demapper", f"profiles.modes=[{_RINGS}] demapper.snr_range_db=[6,12]", only_for=_MIXED),
    Trial("modes_grids", "demapper", f"profiles.modes=[{_GRIDS}]", only_for=_MIXED),
    # Two letters in a short block, and sixteen in a block of several words.
    Trial("two_letters", "matcher dematcher", "constellation.bits=3 constellation.amplitude_bits=1 ccdm.length=5"),
    Trial(
        "many_letters",
        "matcher dematcher",
        "constellation.amplitude_bits=4 constellation.kurtosis=1.6 ccdm.length=32 ccdm.precision=13",
    ),
    # Enough words that a stall of the output meets some that are still being read.
    Trial("long_block", "dematcher", "ccdm.length=120", only_for=("isac_dematcher",)),
    # Table matchers: profiles of unequal k in a lopsided tree, two profiles of one leaf, one word, and many steps.
    Trial("table", "matcher dematcher", _TABLE, only_for=_TABLE_MODULES),
    Trial("table_leaf", "matcher dematcher", _ONE_LEAF, only_for=_TABLE_MODULES),
    Trial(
        "table_word", "matcher", "matcher.kind=table ccdm.length=1 constellation.kurtosis=1", only_for=_TABLE_MODULES
    ),
    # Its leaves are a power of two, and so fill the output's memory to the last word.
    Trial("table_full", "matcher", "matcher.kind=table ccdm.length=8", only_for=("isac_table_output",)),
    Trial("table_long", "matcher dematcher", "matcher.kind=table ccdm.length=132", only_for=_TABLE_MODULES),
    # A last stage of radix 2, an odd prefix, a window, and the detector's edges.
    Trial(
        "radix_2",
        "cfar modulator matched_filter",
        "ofdm.fft_size=128 ofdm.prefix=9 radar.window=hann cfar.variant=so cfar.edges=one_sided cfar.guard=0",
    ),
    # Words that saturate, no prefix, and every subcarrier used.
    Trial(
        "saturating",
        "cfar fft front_end modulator matched_filter",
        "fft.width=14 fft.shifts=[2,1,1] ofdm.subcarriers=64 ofdm.prefix=0 cfar.variant=go radar.power_bits=20",
    ),
    # An ordered statistic with its edges, whose list has one row.
    Trial("ordered", "reference cfar target_list", "cfar.variant=os cfar.edges=one_sided radar.filter=wiener"),
    # Three profiles, each with its own factors.
    Trial(
        "factors",
        "reference matched_filter cfar",
        "profiles.kurtosis=[1.05,1.2,1.4] cfar.edges=one_sided",
        only_for=("isac_reference", "isac_range_profile", "isac_matched_filter", "isac_cfar"),
    ),
    # A map for each kind of CFAR.
    Trial("map_ordered", "doppler map_cfar target_list", f"{_MAP} doppler.symbols=8 cfar.variant=os"),
    Trial(
        "map_sums",
        "doppler map_cfar target_list",
        f"{_MAP} doppler.symbols=4 cfar.guard=1 cfar.variant=so doppler.remove_static=false radar.power_bits=30",
    ),
    Trial("map_path", "range_doppler", f"{_MAP} doppler.symbols=4 doppler.stride=3", only_for=("isac_stride",)),
    # A long prefix that is longer by an odd number of samples, and by an even one.
    Trial("long_odd", "modulator front_end", "ofdm.long_prefix=21 ofdm.long_prefix_period=3", only_for=_LONG_PREFIX),
    Trial("long_even", "modulator front_end", "ofdm.long_prefix=18 ofdm.long_prefix_period=2", only_for=_LONG_PREFIX),
    # Both base graphs with lifting sizes of 22 and 48, in two engines; and one code on an odd number of lanes.
    Trial("ldpc", "ldpc_encoder ldpc_decoder", f"{_BOTH_GRAPHS} ldpc.lanes=48", _LDPC_MODULES, simulator="verilator"),
    Trial(
        "ldpc_one_code",
        "ldpc_encoder ldpc_decoder",
        "ccdm.length=48 ldpc.lanes=7 ldpc.iterations=8 demapper.llr_sign=p1_over_p0",
        _LDPC_MODULES,
        simulator="verilator",
    ),
    # With a single iteration, the ports take a whole word in a clock.
    Trial(
        "ldpc_quick",
        "ldpc_decoder",
        "ccdm.length=48 ldpc.lanes=192 ldpc.iterations=1",
        _LDPC_MODULES,
        simulator="verilator",
    ),
    # Only the paths use the Gray code, and only in the receiver do a frame's flags pass through a demapper.
    Trial("plain_out", "transmitter", "", only_for=("isac_matcher",)),
    Trial("plain_in", "receiver", "", only_for=("isac_dematcher", "isac_demapper_output", *_FOLDED)),
    Trial("table_out", "transmitter", _TABLE, only_for=("isac_table_matcher",)),
    Trial("table_in", "receiver", _TABLE, only_for=("isac_table_dematcher",)),
    Trial("pas_in", "receiver", _PAS, only_for=_SEPARABLE),
    Trial("polar_in", "receiver", _POLAR, only_for=("isac_demapper_polar",)),
    Trial("grid_in", "receiver", _GRID, only_for=("isac_demapper_grid",)),
    Trial("modes_in", "receiver", f"profiles.modes=[{_RINGS},{_GRIDS}]", only_for=("isac_demapper_mixed",)),
    Trial("snr_in", "fading_receiver", _SNR, only_for=("isac_demapper_output",)),
)

_NODE = "node.enabled=true node.punctured_bits=7 demapper.snr_range_db=[6,14] radar.max_targets=3"
NODE_TRIALS = (
    Trial(
        "node",
        "node",
        f"{_NODE} constellation.family=pas profiles.kurtosis=[1.3,1.1] ccdm.length=57 ofdm.long_prefix=19 "
        "ofdm.long_prefix_period=3",
        simulator="verilator",
    ),
    Trial(
        "node_modes",
        "node",
        f"{_NODE} ccdm.length=133 profiles.modes=[{_RINGS},{_GRIDS}]",
        only_for=("isac_pas_information", "isac_pas_data", "isac_node_symbols"),
        simulator="verilator",
    ),
    Trial(
        "node_table",
        "node",
        f"{_NODE} constellation.family=pas matcher.kind=table matcher.length=24 ccdm.length=72",
        only_for=("isac_pas_information", "isac_pas_data"),
        simulator="verilator",
    ),
    Trial(
        "node_one_table",
        "node",
        # GPAS has one matcher, so a code word's odd blocks have no second one to go to.
        f"{_NODE} matcher.kind=table matcher.length=24 ccdm.length=72",
        only_for=("isac_pas_information", "isac_pas_data"),
        simulator="verilator",
    ),
    Trial(
        "node_stored",
        "node",
        f"{_NODE} ccdm.length=36",
        only_for=("isac_node_blocks", "isac_node_listen", "isac_node_data"),
        older_node={"sequences": 3, "seed_words": 0, "check_words": 0},
        simulator="verilator",
    ),
    Trial(
        "node_unchecked",
        "node",
        f"{_NODE} ccdm.length=36",
        only_for=("isac_node_blocks", "isac_node_trailer", "isac_node_answers"),
        older_node={"check_words": 0},
        simulator="verilator",
    ),
    Trial(
        "node_uniform",
        "node",
        # A block is six whole words, and a few OFDM symbols clip.
        f"{_NODE} constellation.family=qam constellation.bits=4 ccdm.length=36 link.code_rate=0.667 fft.width=15 "
        "fft.shifts=[0,2,2]",
        simulator="verilator",
    ),
)
"""For the modules that only the node has. Its testbench takes a minute, so they have a campaign of their own."""
NODE_MODULES = {name for name in MODULE_PATHS if name.startswith(("isac_node_", "isac_pas_"))} | {
    "isac_parts",
    "isac_skid",
}


def export(trial: Trial, folder: Path) -> Design:
    """Train the design, and write it with today's RTL into `folder`."""
    design = make_design(load_spec(settings=f"{SMALL} {trial.settings}".split()))
    if trial.drops_a_bit:
        design = _dropping_a_bit(design)
    if design.node and trial.older_node:
        design = design.with_optional(node=replace(design.node, **trial.older_node))
    publish(folder, design_files(design))
    return design


def _dropping_a_bit(design: Design) -> Design:
    def coarser(value: object) -> object:
        if isinstance(value, tuple):
            return tuple(coarser(each) for each in value)
        return replace(value, spacing=replace(value.spacing, dropped=1)) if isinstance(value, Pwl) else value

    demapper = design.demapper
    changes = {field.name: coarser(getattr(demapper, field.name)) for field in fields(demapper)}
    return replace(design, demapper=replace(demapper, **changes))
