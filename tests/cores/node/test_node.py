"""The whole node: what a design stores for it, its registers, and its testbench."""

import json
import re
import subprocess
from dataclasses import replace

import numpy as np
import pytest
from support import LUTS, ROOT, SMALL, cosim_here, designed, exported, needs

import refmodel
from refmodel import InputError, Monitor
from refmodel.cores.catalog import absences, core
from refmodel.cores.node.registers import REGISTERS
from refmodel.cores.throughput import throughput_warnings
from refmodel.eda import cosim
from refmodel.eda.own_core.own_rtl import OwnRtl
from refmodel.export.registers import registers_header, registers_table
from refmodel.export.rtl import wrapper
from refmodel.framing import PasFrame

NODE = "node.enabled=true demapper.snr_range_db=[6,14]"
STORED = ROOT / "tests/stored/v5-node"


@pytest.fixture(scope="module")
def preset():
    return refmodel.load(LUTS / "node")


class SummingCode:
    """The least of a systematic code: its parity is a running sum of the information."""

    punctured = 0

    def __init__(self, k, n):
        self.k, self.n = k, n

    def encode(self, bits):
        parity = np.cumsum(np.tile(bits[:, ::-1], 6), axis=1) % 2
        return np.hstack([bits, parity])[:, : self.n]


def as_sent(design, bits, block):
    """Of the user's words among these bits."""
    words = bits[: 16 * design.node.block_words(len(bits))]
    return design.node.sealed(design.node.scrambled(np.pad(words, (0, len(bits) - len(words))), block), profile=0)


@pytest.mark.parametrize("length", [792, 44])
@pytest.mark.parametrize("bit", [0, 1])
def test_constant_data_clips_the_modulator_unless_it_is_scrambled(length, bit):
    """With 44, a symbol holds 18 blocks, so one seed for all of them would clip it too."""
    design = designed(f"{NODE} ccdm.length={length} node.punctured_bits=0")
    frame = PasFrame(design.profiles[0], SummingCode(design.node.information_bits[0], 6 * length))
    plain = np.full((792 // length, frame.data_bits), bit)
    scrambled = np.array([as_sent(design, bits, block) for block, bits in enumerate(plain)])
    for data, clips in [(plain, True), (scrambled, False)]:
        monitor = Monitor()
        design.modulator(design.mapper(frame.encode(data).ravel()), monitor)
        assert bool(monitor.saturated) == clips


@pytest.mark.parametrize("length", [792, 44])
@pytest.mark.parametrize("bit", [0, 1])
def test_constant_data_leaves_no_ghost_in_a_map(length, bit):
    """The matched filter's sidelobes are the spectrum of the symbols' power, over the subcarriers and the symbols.

    For random data they are exponential: one of 50,000 passes 18 times their mean with a probability of 0.0008.
    """
    design = designed(f"{NODE} ccdm.length={length} node.punctured_bits=0")
    frame = PasFrame(design.profiles[0], SummingCode(design.node.information_bits[0], 6 * length))
    plain = np.full(frame.data_bits, bit)
    labels = frame.encode(np.array([as_sent(design, plain, block) for block in range(64 * 792 // length)]))
    assert len(np.unique(labels, axis=0)) == len(labels)
    power = abs(design.constellation.points[labels.reshape(64, 792)]) ** 2
    sidelobes = abs(np.fft.fft2(power - power.mean())) ** 2
    assert sidelobes.max() < 18 * sidelobes.mean()


def test_a_block_is_descrambled_by_the_seed_that_it_carries():
    node = designed(f"{SMALL} {NODE} node.punctured_bits=0").node
    bits = np.pad(np.random.default_rng(0).integers(0, 2, 48), (0, 64 + 5))
    assert node.block_words(len(bits)) == 3
    for block in (0, 1, 40_000, 65_535):
        sent = node.scrambled(bits, block)
        assert np.array_equal(node.scrambled(sent, block), bits) and np.array_equal(node.descrambled(sent, 7), bits)


def test_every_seed_comes_once_and_none_leaves_a_block_as_it_is():
    node = designed(f"{SMALL} {NODE} node.punctured_bits=0").node
    masks = np.array([node.scrambled(np.zeros(96, int), block) for block in range(65_535)])
    seeds = masks[:, 80:] @ (1 << np.arange(16))
    assert seeds[0] == 0xACE1 and sorted(seeds) == list(range(1, 65_536))
    assert masks[:, :31].any(axis=1).all() and np.all(abs(masks[:, :32].mean(axis=0) - 0.5) < 1e-4)


def test_a_stored_node_keeps_its_scrambler():
    """Its 48 subcarriers hold two blocks of 43 symbols, which start with the key, and with 3 times the key."""
    design = refmodel.load(STORED)
    starts = [design.node.scrambled(np.zeros(31, int), block) @ (1 << np.arange(31)) for block in range(4)]
    assert starts == [0x1E3779B1, 0x1E3779B1 ^ 0x3C6EF362] * 2
    assert design.node.block_words(100) == 6


def test_a_default_rate_leaves_room_for_a_word_and_its_trailer():
    design = designed(f"{SMALL} {NODE} constellation.family=psk constellation.bits=2 constellation.snr_db=-6")
    assert design.node.information_bits == (80,)


def test_idle_labels_have_the_distribution_of_their_profile(preset):
    count = 100_000
    for profile, sent in enumerate(preset.constellations):
        labels = preset.node.idle_labels(np.full(count, profile), uniform_bits=[4] * len(preset.profiles))
        shares = np.bincount(labels, minlength=64) / count
        table_step = 1 / 1024 / 16
        assert np.all(abs(shares - sent.probabilities) <= 4.5 * np.sqrt(sent.probabilities / count) + table_step)


def test_a_code_of_ones_own_has_the_rate_that_is_asked_for():
    node = designed(f"{SMALL} {NODE} node.punctured_bits=5 link.code_rate=0.75").node
    assert (node.information_bits, node.punctured_bits) == ((216,), (5,))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ("node.enabled=true", "give demapper.snr_range_db"),
        ("node.punctured_bits=0", "punctured_bits needs enabled"),
        (f"{NODE} node.punctured_bits=200", "leaves no parity among the 288 bits"),
        (f"{NODE} node.punctured_bits=0 link.code_rate=0.2", "the feasible range is 0.333 to"),
        (f"{NODE} node.punctured_bits=0 ccdm.length=3", "data bits, and needs 80: raise ccdm.length"),
        (
            f"{NODE} node.punctured_bits=0 link.code_rate=0.36 ccdm.length=96",
            "behind its amplitudes, and needs \\d+ for the mark",
        ),
        ("node.fec=ldpc", "fec: ldpc needs enabled"),
        (f"{NODE} node.fec=ldpc node.punctured_bits=0", "punctured_bits is for a code of your own"),
        ("fpga.family=stratix", "fpga.family"),
    ],
)
def test_a_node_that_cannot_be_is_refused(settings, message):
    with pytest.raises(InputError, match=message):
        designed(f"{SMALL} {settings}")


def test_only_a_design_that_asks_has_a_node(design, tmp_path):
    assert design.node is None and not any("node" in line for line in absences(design))
    with pytest.raises(InputError, match="--preset node"):
        cosim.plan(tmp_path, design, ["node"])


def test_its_testbench_takes_no_other_core(preset, tmp_path):
    with pytest.raises(InputError, match="takes no core of your own"):
        OwnRtl(sources=[tmp_path / "mine.v"], top="mine").check(core(preset, "node"))
    assert cosim.left_out(preset) == []


def test_the_converters_have_a_strobe_and_no_handshake(preset):
    ports = re.findall(r"put +logic (?:\[.*?\] )?([ad][ad]c_\w+)", wrapper(core(preset, "node")))
    assert ports == ["dac_strobe", "dac_data", "dac_first", "adc_strobe", "adc_data", "adc_planned"]


def test_a_matcher_that_cannot_keep_up_is_named_with_the_clock_that_would_do():
    """48 letters take 48 + 24 clocks, and last 48 * 80 / 60 = 64 samples. 7.68 MHz * 72 / 64 is 8.64."""
    assert throughput_warnings(designed(SMALL)) == []
    (warning,) = throughput_warnings(designed(f"{SMALL} ofdm.subcarriers=60"))
    assert "72 clocks, and lasts 64 samples. Use a clock of 8.64 MHz" in warning


@pytest.mark.slow
def test_a_slow_table_matcher_is_told_of_quicker_lengths():
    """54 letters last 54 * 68 / 64 = 57.4 samples."""
    crowded = "ofdm.fft_size=64 ofdm.subcarriers=64 ofdm.prefix=4"
    (warning,) = throughput_warnings(designed(f"{crowded} matcher.kind=table ccdm.length=54"))
    assert warning.startswith("the matcher") and "lasts 57 samples" in warning
    assert "take ccdm.length 792 with matcher.length 132" in warning
    assert throughput_warnings(designed(f"{crowded} matcher.kind=table ccdm.length=792 matcher.length=132")) == []


def test_the_page_has_the_table_of_the_registers():
    assert registers_table() in (ROOT / "docs/blocks/node_registers.md").read_text()


def test_no_two_fields_share_a_bit_or_a_name():
    fields = [(register.offset, field) for register in REGISTERS for field in register.fields]
    bits = [(offset, field.lowest_bit + bit) for offset, field in fields for bit in range(field.width)]
    assert len(set(bits)) == len(bits) and all(offset % 4 == 0 and bit < 32 for offset, bit in bits)
    assert len({field.name for _, field in fields}) == len(fields)


def test_the_header_is_c_and_has_the_designs_own_figures(tmp_path):
    needs("gcc")
    design = refmodel.load(STORED)
    exported(tmp_path, design)
    (tmp_path / "print.c").write_text(
        '#include <stdio.h>\n#include "isac_node.h"\nint k[ISAC_NODE_PROFILES] = ISAC_NODE_INFORMATION_BITS;\n'
        'int main(void) { printf("%08x %u %u %d %d", ISAC_NODE_OWN_HASH, ISAC_NODE_TIMING, ISAC_NODE_CONTROL_FAR_END,'
        " k[1], ISAC_NODE_CODE_BITS); return 0; }"
    )
    subprocess.run(["gcc", "-std=c89", "-pedantic", "-Wall", "-Werror", "print.c"], cwd=tmp_path, check=True)
    stored = json.loads((tmp_path / "design.json").read_text())
    printed = subprocess.check_output([tmp_path / "a.out"], text=True)
    assert printed == f"{stored['sha256'][:8]} 16 4 {stored['node']['information_bits'][1]} {43 * 5}"


def test_the_header_has_what_another_makers_ldpc_core_asks_for(preset):
    """At this rate TS 38.212 takes base graph 2, with its 10 columns of information, of which 2 are not sent."""
    defines = dict(re.findall(r"#define ISAC_NODE_(\w+) \{(\d+)", registers_header(core(preset, "node"))))
    k = int(defines["INFORMATION_BITS"])
    z = next(size for size in (208, 224, 240, 256) if 10 * size >= k)
    stated = [int(defines[name]) for name in ("BASE_GRAPH", "LIFTING_SIZE", "FILLER_BITS", "LAYERS")]
    assert stated == [2, z, 10 * z - k, -(-(4752 - (k - 2 * z)) // z)]


@pytest.mark.slow
def test_the_node_between_converters_that_never_pause(tmp_path):
    """Two CCDMs, code words that span symbols and end within a word, a long prefix, and the LDPC code.

    The profiles' factors lie so far apart that a list shows which of them the detector took.
    """
    settings = (
        "constellation.family=pas profiles.kurtosis=[1.3,1.1] ofdm.fft_size=64 ccdm.length=57 ofdm.long_prefix=19 "
        "ofdm.long_prefix_period=3 radar.max_targets=3 demapper.llr_sign=p1_over_p0"
    )
    design = designed(f"{NODE} {settings}")
    factor = design.cfar.factors[0]
    design = replace(design, cfar=replace(design.cfar, factors=(factor, factor // 2)))
    said = cosim_here(exported(tmp_path, design), "--block", "node")
    assert "PASS node: 6 tests" in said and "in 100% of the clocks" in said and "not checked" not in said.lower()
    counts = {name: int(count) for name, count in re.findall(r"(\w+_\w+) (\d+)", said)}
    assert counts["symbols_sent"] - counts["symbols_idle"] >= 100
    assert all(counts[name] for name in ("symbols_idle", "blocks_bad", "blocks_dropped", "lists_dropped"))


@pytest.mark.slow
def test_a_node_with_our_ldpc_cores_inside(tmp_path):
    said = cosim_here(exported(tmp_path, refmodel.load(ROOT / "tests/stored/v9-ldpc")), "--block", "node")
    assert "PASS node: 4 tests" in said and int(re.search(r"(\d+) OFDM symbols and", said)[1]) > 2000


@pytest.mark.slow
def test_a_stored_node_runs_without_seeds(tmp_path):
    assert "PASS node: 6 tests" in cosim_here(exported(tmp_path, refmodel.load(STORED)), "--block", "node")


@pytest.mark.long
def test_the_testbench_for_a_users_code_allows_the_bad_blocks_of_its_stand_in(tmp_path):
    """Its blocks are whole words, with no bit to spare, and its modulator clips now and then."""
    settings = "constellation.family=pas ofdm.fft_size=64 ccdm.length=57 radar.max_targets=3 node.punctured_bits=7"
    design = designed(f"{NODE} {settings} link.code_rate=0.795 fft.width=15 fft.shifts=[0,2,2]")
    assert sum(core(design, "node").sizes.data_parts(0)) == 9 * 16
    said = cosim_here(exported(tmp_path, design), "--block", "node")
    assert "PASS node: 6 tests" in said and "stands in for yours" in said
    assert int(re.search(r"blocks_bad (\d+)", said)[1]) > 1  # the testbench spoils one itself
    assert int(re.search(r"symbols_clipped (\d+)", said)[1]) > 0
