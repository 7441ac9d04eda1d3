"""The latencies and the waveform that the docs state, against the cores on Icarus."""

import functools
import re
from dataclasses import replace

import pytest
from support import ROOT, SMALL, design_with, designed
from support.verilog_testbench import measured_latencies, simulate

import refmodel
from refmodel.blocks.full_spec import BLOCK_SECTIONS
from refmodel.cores.catalog import core

PAGES = {page.stem: page for page in ROOT.glob("docs/blocks/**/*.md")}
RING_CLOCKS = 12
"""A CCDM's slot comes round once in so many clocks."""

# The first column of each page's table of latencies.
CASES = {
    "any design": lambda design: True,
    "a single block in the matcher": lambda design: True,
    "a single block in the dematcher": lambda design: True,
    "the default design": lambda design: design.fft.size == 1024,
    "N is a power of 4": lambda design: design.fft.size in (64, 256, 1024),
    "N is twice a power of 4": lambda design: design.fft.size in (128, 512),
    "a map of 16 symbols": lambda design: design.spec.doppler.symbols == 16,
    "sums": lambda design: design.cfar.variant != "os",
    "an ordered statistic": lambda design: design.cfar.variant == "os",
    "to the end of an empty list": lambda design: True,
    "no window": lambda design: design.spec.radar.window == "none",
    "with a window": lambda design: design.spec.radar.window != "none",
    "folded, with 3 or more phase bits": lambda design: plain_method(design) == "folded" and phase_bits(design) >= 3,
    "folded, with fewer": lambda design: plain_method(design) == "folded" and phase_bits(design) < 3,
    "polar": lambda design: plain_method(design) == "polar",
    "separable": lambda design: plain_method(design) == "separable",
    "grid": lambda design: plain_method(design) == "grid",
    "separable, with an SNR input": lambda design: design.demapper.snr_bins and design.demapper.method == "separable",
    "any other, with an SNR input": lambda design: design.demapper.snr_bins and design.demapper.method != "separable",
    "mixed, with rings of 3 or more phase bits": lambda design: (
        plain_method(design) == "mixed" and phase_bits(design) >= 3
    ),
    "mixed, with rings of fewer": lambda design: plain_method(design) == "mixed" and 0 < phase_bits(design) < 3,
    "mixed, without rings": lambda design: plain_method(design) == "mixed" and not phase_bits(design),
}

# A stored design or settings, and the blocks to measure on it.
OFDM = "fft modulator front_end matched_filter cfar"
MEASURED = {
    "luts/fr2-100mhz": "mapper demapper equalizer fft",
    "tests/stored/v1-folded": f"matcher dematcher {OFDM}",
    "tests/stored/v1-separable": f"demapper {OFDM}",
    "tests/stored/v1-polar": "demapper",
    "tests/stored/v1-grid": "demapper",
    "tests/stored/v3-fading": "demapper channel_inverter",
    "tests/stored/v3-nr": "demapper",
    "tests/stored/v4-map": "reference cfar doppler map_cfar target_list",
    "tests/stored/v4-wiener": "map_cfar",
    "tests/stored/v10-modes": "demapper",
    'profiles.modes=[{"family":"psk","bits":2},{"family":"qam","bits":4}]': "demapper",
    'profiles.modes=[{"family":"qam","bits":2},{"family":"qam","bits":4}]': "demapper",
    'profiles.modes=[{"family":"psk","bits":4},{"family":"psk","bits":2}]': "demapper",
    "tests/released/built": "matcher dematcher",
    "constellation.family=psk constellation.bits=2 ofdm.subcarriers=64 ofdm.prefix=0": "demapper modulator front_end",
    "constellation.family=qam fft.width=14 fft.shifts=[2,1,1]": "fft",
    "constellation.family=psk constellation.bits=3": "demapper",
    "constellation.family=psk constellation.bits=6 demapper.method=polar demapper.input=s18/15": "demapper",
}
MEASUREMENTS = [(source, block) for source, blocks in MEASURED.items() for block in blocks.split()]


@functools.cache
def design_of(source):
    return designed(f"{SMALL} {source}") if "=" in source else refmodel.load(ROOT / source)


def plain_method(design):
    return None if design.demapper.snr_bins else design.demapper.method


def phase_bits(design):
    """The most of any profile with rings."""
    with_rings = [sent for sent in design.constellations if sent.structure.kind == "gpas"]
    return max((sent.bits - sum(sent.structure.amplitude_bits) for sent in with_rings), default=0)


def stated_rows(page):
    """Each case of the page's table, with its formula, or the two between which the latency lies."""
    table = PAGES[page].read_text().partition("| case | latency, in clocks |\n|---|---|\n")[2].partition("\n\n")[0]
    return {row.split(" | ")[0].removeprefix("| "): re.findall(r"`(.*?)`", row) for row in table.splitlines()}


def rows_of(block):
    """The matcher and the dematcher share a page."""
    if block in ("matcher", "dematcher"):
        return {case: row for case, row in stated_rows("matcher").items() if case.endswith(f"the {block}")}
    return stated_rows(block)


def common_symbols(design):
    """Those that any page may use in a formula."""
    ofdm = design.spec.ofdm
    return {"N": ofdm.fft_size, "K": ofdm.subcarriers, "M": design.constellation.bits, "prefix": ofdm.prefix}


def stated_latencies(design, block):
    """For each case of the block's page that fits this design: the values of its formulas."""
    symbols = common_symbols(design) | {
        "P": phase_bits(design),
        "n": design.spec.ccdm.length,
        "stages": len(design.fft.stages),
        "saturates": int(design.fft.can_saturate),
        "input_bits": design.demapper.input_format.width,
    }
    if design.cfar.rank:
        symbols["split_bits"] = min(design.cfar.rank, design.cfar.window - design.cfar.rank).bit_length()
    if cross := design.map_cfar:
        symbols["columns"] = cross.columns
        symbols["first_cross"] = 2 * (cross.column_reach * cross.rows + cross.row_reach)
        symbols["cross_bits"] = (cross.window + cross.doppler_window - 1).bit_length()
        symbols["cells"] = core(design, "target_list").ports["s_axis"].beats
    rows = rows_of(block)
    if "fft_latency" in str(rows):
        symbols["fft_latency"] = next(iter(stated_latencies(design, "fft").values()))[0]
    if "without_snr" in str(rows) and design.demapper.snr_bins:
        demapper = design.demapper
        routes = {"routes": demapper.routes * demapper.snr_bins.count} if demapper.method == "mixed" else {}
        plain = replace(design, demapper=replace(demapper, snr_bins=None, banks=demapper.table_sets, **routes))
        symbols["without_snr"] = next(iter(stated_latencies(plain, block).values()))[0]
    if "words" in str(rows):
        symbols["words"] = -(-max(profile.matchers[0].k for profile in design.profiles) // 16)
    return {case: [eval(each, symbols) for each in formulas] for case, formulas in rows.items() if CASES[case](design)}


@pytest.mark.parametrize(("source", "block"), MEASUREMENTS)
def test_a_stated_latency_is_the_measured_one(source, block, tmp_path):
    design = design_of(source)
    stated = stated_latencies(design, block)
    assert stated
    for bounds in stated.values():
        measured = measured_latencies(design, block, tmp_path, starts=1 if len(bounds) == 1 else RING_CLOCKS)
        assert measured == set(range(bounds[0], bounds[-1] + 1))


def test_the_table_matchers_stated_latencies_are_the_measured_ones(tmp_path):
    design = design_of("luts/low-latency")
    for block in ("matcher", "dematcher"):
        (stated,) = stated_rows("table_matcher")[f"the preset's {block}"]
        assert measured_latencies(design, block, tmp_path) == {int(stated)}


def test_every_stated_latency_is_measured():
    stated = {(page, case) for page in PAGES.keys() - {"table_matcher", *BLOCK_SECTIONS} for case in stated_rows(page)}
    measured = {
        (block.replace("dematcher", "matcher"), case)
        for source, block in MEASUREMENTS
        for case in stated_latencies(design_of(source), block)
    }
    assert stated == measured


if BLOCK_SECTIONS:

    @pytest.mark.parametrize("block", BLOCK_SECTIONS)
    def test_a_block_with_a_section_of_its_own_has_a_latency_that_its_page_states(block, tmp_path):
        """With the section's defaults, in any of the page's cases. A formula may name the module's parameters."""
        design = design_with(block)
        symbols = common_symbols(design) | core(design, block).parameters
        try:
            stated = [[eval(each, symbols) for each in formulas] for formulas in stated_rows(block).values()]
        except NameError as error:
            pytest.skip(f"a formula has a symbol of its own: {error}")
        if not stated:
            pytest.skip("the page has no table of latencies")
        (measured,) = measured_latencies(design, block, tmp_path)
        assert any(bounds[0] <= measured <= bounds[-1] for bounds in stated if bounds), f"{measured} is not in {stated}"


def test_the_waveform_of_a_stall(design, tmp_path):
    picture = PAGES["index"].read_text().partition("```text\nclock")[2].partition("```")[0].splitlines()[1:]
    drawn = {line[:15].strip(): line[15:].ljust(60)[::4] for line in picture}
    sink_ready = drawn["m_axis_tready"].replace("‾", "1").replace("_", "0")
    body = f"""
        integer label = 0;
        wire [0:14] sink_ready = 15'b{sink_ready};
        assign s_axis_tdata = label;
        assign s_axis_tvalid = !rst && label < 8;
        assign m_axis_tready = sink_ready[clock];
        always @(posedge clk) if (!rst) begin
            if (s_axis_tvalid && s_axis_tready) label <= label + 1;
            $display("%0d,%b,%b,%0d,%b,%b", {", ".join(drawn)});
            if (clock == 14) $finish;
        end"""
    clocks = [dict(zip(drawn, line.split(","), strict=True)) for line in simulate(design, "mapper", body, tmp_path)]
    words = {"s_axis_tdata": range(8), "m_axis_tdata": design.mapper.points.words[:8]}

    def mark(values, signal):
        if not signal.endswith("tdata"):
            return "‾" if values[signal] == "1" else "_"
        is_valid = values[signal.replace("tdata", "tvalid")] == "1"
        return "abcdefgh"[words[signal].index(int(values[signal]))] if is_valid else " "

    assert {signal: "".join(mark(values, signal) for values in clocks) for signal in drawn} == drawn
