"""The constants beside the ROMs, and the layouts in the node's header: all that a user needs without design.json."""

import json
import re
import subprocess
from dataclasses import replace

import numpy as np
import pytest
from support import ROOT, designed, needs
from support.own_demapper import OwnDemapper, c_constants

import refmodel
from refmodel.cores.catalog import core
from refmodel.export.registers import registers_header
from refmodel.export.roms import rom_files
from refmodel.export.rtl import wrapper
from refmodel.files.outputs import publish
from refmodel.fixed import plain_datapaths
from refmodel.readers.spec import changed
from refmodel.store.design import design_json

STORED = ROOT / "tests/stored"
STORED_NAMES = sorted(path.name for path in STORED.glob("*/"))
SMALL = "ofdm.fft_size=64 constellation.family="
OTHER_DEMAPPERS = [
    f"{SMALL}psk constellation.bits=1 demapper.method=folded",
    f"{SMALL}psk constellation.bits=2 demapper.method=folded demapper.llr_sign=p1_over_p0",
    f"{SMALL}psk constellation.bits=5 demapper.method=folded",
    f"{SMALL}psk constellation.bits=3 demapper.method=polar demapper.snr_range_db=[8,12]",
    f"{SMALL}qam constellation.bits=2 demapper.method=grid demapper.knots=5 demapper.snr_range_db=[4,8]",
]
"""What no stored design has."""


def run(*command, cwd):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0 and not done.stderr, done.stdout + done.stderr
    return done.stdout


@pytest.mark.parametrize("source", STORED_NAMES + OTHER_DEMAPPERS)
def test_a_demapper_written_from_the_rom_folder_gives_the_models_bits(source, tmp_path):
    design = refmodel.load(STORED / source) if source in STORED_NAMES else designed(source)
    design = replace(design, spec=changed(design.spec, {"prefix": "isac"}))
    publish(tmp_path, {name: text for name, text in rom_files(design).items() if name.startswith("rom/demapper_")})
    own = OwnDemapper(tmp_path / "rom")

    rng = np.random.default_rng(0)
    half = 1 << own.S_AXIS_W - 1
    ends = [(i, q) for i in (-half, -1, 0, half - 1) for q in (-half, -1, 0, half - 1)]
    iq = np.vstack([ends, rng.integers(-half, half, (300, 2)), rng.integers(-half // 4, half // 4, (300, 2))])
    banks = rng.integers(0, own.BANKS, len(iq))
    snrs = rng.integers(0, 1 << own.SNR_W, len(iq))
    with plain_datapaths():
        expected = design.demapper(iq, banks, snr=snrs if own.SNR_W else None)
    assert [own(*row) for row in np.column_stack([iq, banks, snrs]).tolist()] == expected.tolist()


def test_each_bank_is_told_with_its_profile_and_its_snr(tmp_path):
    design = refmodel.load(STORED / "v1-folded")
    publish(tmp_path, rom_files(design))
    own = OwnDemapper(tmp_path / "rom")
    points = zip(own.BANK_PROFILES, own.BANK_SNRS_MDB, strict=True)
    banks = [design.bank(profile, snr_mdb / 1000) for profile, snr_mdb in points]
    assert banks == [0, 1, 2, 3]


@pytest.mark.parametrize("name", STORED_NAMES)
def test_each_file_that_can_hold_a_comment_names_its_design(name):
    design = refmodel.load(STORED / name)
    digits = json.loads(design_json(design))["sha256"][:8]
    for path, text in rom_files(design).items():
        if not path.endswith((".mem", ".hex")):
            assert f'"{design.spec.name}". Its hash is {digits}.' in text, path
        if path.endswith("_constants.h"):
            assert f"_HASH 0x{int(digits, 16):X}u " in text, path
            assert not re.search(r"/\* +\*/", text), f"a constant of {path} has no comment"


@pytest.mark.parametrize(("name", "block"), [("v4-map", "doppler"), ("v5-node", "cfar"), ("v6-table", "dematcher")])
def test_the_constants_are_what_the_wrapper_gives_our_own_module(name, block, tmp_path):
    design = refmodel.load(STORED / name)
    publish(tmp_path, rom_files(design))
    constants = c_constants(tmp_path / f"rom/{block}_constants.h")
    given = dict(re.findall(r"^ {8}\.([A-Z_]+)\((.*)\),?$", wrapper(core(design, block)), re.MULTILINE))
    given.pop("ROM", None)
    assert len(given) > 8
    for parameter, text in given.items():
        entries = [int(entry) for entry in re.findall(r"32'd(\d+)", text)][::-1]
        assert constants[f"ISAC_{block.upper()}_{parameter}"] == (entries or json.loads(text))


@pytest.fixture(scope="module")
def together(tmp_path_factory):
    """The ROM folders of three designs that have every block between them, and all their constants by name."""
    root = tmp_path_factory.mktemp("together")
    for prefix, name in [("one", "v6-table"), ("two", "v4-map"), ("three", "v3-nr")]:
        design = refmodel.load(STORED / name)
        publish(root / prefix, rom_files(replace(design, spec=changed(design.spec, {"prefix": prefix}))))
    constants = {}
    for header in root.glob("*/rom/*_constants.h"):
        constants |= c_constants(header)
    assert {"THREE_MATCHER_Q_LENGTH", "ONE_CHANNEL_INVERTER_NOISE", "TWO_MAP_CFAR_SCALE"} <= constants.keys()
    return root, constants


def each_value(constants, brackets):
    """The expression for each constant, and for each entry of a list, with its value."""
    for name, value in constants.items():
        if isinstance(value, list):
            yield from ((f"{name}{brackets[0]}{index}{brackets[1]}", entry) for index, entry in enumerate(value))
        else:
            yield name, value


def test_every_constant_in_c(together, tmp_path):
    """With the tables' own headers, which define some of the same macros."""
    needs("g++")
    root, constants = together
    includes = "".join(f'#include "{path}"\n' for path in root.glob("*/rom/*.h"))
    values = dict(each_value(constants, "[]"))
    prints = "".join(f"{'puts' if isinstance(value, str) else 'show'}({name});\n" for name, value in values.items())
    (tmp_path / "t.cpp").write_text(f"""#include <cstdio>
        {includes}
        void show(double value) {{ printf("%.17g\\n", value); }}
        int main() {{ {prints} }}""")
    run("g++", "-Wall", "-Werror", "-pedantic", "t.cpp", cwd=tmp_path)
    expected = [value if isinstance(value, str) else f"{value:.17g}" for value in values.values()]
    assert run("./a.out", cwd=tmp_path).split() == expected


def test_every_constant_in_verilog_2001(together, tmp_path):
    """Each is held against that of C while the module is elaborated, so a list's entry is a constant too."""
    needs("iverilog")
    root, constants = together
    includes = "".join(f'`include "{path}"\n' for path in root.glob("*/rom/*.vh"))
    values = dict(each_value(constants, "()"))
    checks = ""
    for number, (name, value) in enumerate(values.items()):
        literal = f"64'd{value}" if isinstance(value, int) and value >= 2**31 else json.dumps(value)
        checks += f'localparam SAME{number} = {name} == {literal}; initial if (SAME{number}) $display("{name}");\n'
    (tmp_path / "t.v").write_text(f"module t;\n{includes}{checks}endmodule\nmodule again;\n{includes}endmodule\n")
    run("iverilog", "-g2001", "-Wall", "t.v", cwd=tmp_path)
    assert sorted(run("vvp", "a.out", cwd=tmp_path).split()) == sorted(values)


def test_every_constant_in_vhdl_93(together, tmp_path):
    needs("ghdl")
    root, constants = together
    packages = sorted(root.glob("*/rom/*_constants.vhd"))
    uses = "".join(f"use work.{path.parts[-3]}_{path.stem}_pkg.all;\n" for path in packages)
    values = dict(each_value(constants, "()"))
    checks = ""
    for name, value in values.items():
        literal = f'unsigned\'(x"{value:016X}")' if name.endswith(("_HASH", "_NOISE")) else json.dumps(value)
        checks += f'if {name} = {literal} then write(l, string\'("{name}")); writeline(output, l); end if;\n'
    (tmp_path / "t.vhd").write_text(
        f"library ieee; use ieee.std_logic_1164.all, ieee.numeric_std.all, std.textio.all;\n{uses}entity t is end;\n"
        f"architecture a of t is begin process variable l : line; begin\n{checks}wait; end process; end;"
    )
    run("ghdl", "-a", "--std=93", *packages, "t.vhd", cwd=tmp_path)
    assert run("ghdl", "--elab-run", "--std=93", "t", cwd=tmp_path).split() == list(values)


FIRMWARE = """
#include <stdio.h>
#include "isac_node.h"

static unsigned char beat[64];

static double field(int lsb, int width, int frac) {
    long long code = 0;
    for (int bit = lsb + width - 1; bit >= lsb; bit--) code = 2 * code + (beat[bit / 8] >> bit % 8 & 1);
    if (code >> (width - 1)) code -= 1LL << width;
    return (double)code / (1LL << frac);
}
#define TARGET(NAME, FRAC) field(ISAC_NODE_TARGET_##NAME##_LSB, ISAC_NODE_TARGET_W, ISAC_NODE_TARGET_##FRAC)
#define ESTIMATE(NAME) field(ISAC_NODE_ESTIMATE_##NAME##_LSB, ISAC_NODE_ESTIMATE_W, ISAC_NODE_ESTIMATE_FRAC)

int main(void) {
    printf("%d %d %d %d %.17g %.17g %.17g\\n", ISAC_NODE_FFT_SIZE, ISAC_NODE_PREFIX, ISAC_NODE_LONG_PREFIX,
        ISAC_NODE_LONG_PREFIX_PERIOD, ISAC_NODE_SPACING_HZ, ISAC_NODE_SAMPLE_RATE_HZ, ISAC_NODE_CARRIER_HZ);
    if (fread(beat, ISAC_NODE_ESTIMATE_BYTES, 1, stdin)) printf("%.17g %.17g\\n", ESTIMATE(I), ESTIMATE(Q));
    while (fread(beat, ISAC_NODE_TARGET_BYTES, 1, stdin))
        if (getchar() & ISAC_NODE_TARGET_IS_TARGET)
            printf("%.17g %.17g %.17g\\n", TARGET(RANGE, PLACE_FRAC) * ISAC_NODE_METRES_A_BIN,
                TARGET(VELOCITY, PLACE_FRAC) * ISAC_NODE_MPS_A_ROW, TARGET(POWER, POWER_FRAC));
}
"""


def beat_bytes(port, codes):
    word = sum(code % 2**port.format.width << lane * port.format.width for lane, code in enumerate(codes))
    return word.to_bytes(port.port_width // 8, "little")


def test_firmware_reads_targets_and_estimates_by_the_nodes_header(tmp_path):
    needs("gcc")
    design = designed(
        f"{SMALL}qam constellation.bits=2 demapper.snr_range_db=[4,8] node.enabled=true node.punctured_bits=0 "
        "ofdm.prefix=16 ofdm.long_prefix=19 ofdm.long_prefix_period=2 ofdm.spacing_khz=30 scene.carrier_ghz=3.5 "
        "doppler.symbols=8"
    )
    node = core(design, "node")
    (tmp_path / "isac_node.h").write_text(registers_header(node))
    (tmp_path / "t.c").write_text(FIRMWARE)
    run("gcc", "-std=c99", "-pedantic", "-Wall", "-Werror", "t.c", cwd=tmp_path)

    lists = core(design, "target_list")
    with plain_datapaths():
        beats = lists.respond(lists.own_corners(np.random.default_rng(0)))["m_axis"]
    estimates = node.ports["s_axis_estimates"]
    stream = beat_bytes(estimates, estimates.format.quantize([-0.75, 0.25]).tolist())
    for codes, user in zip(beats.data.tolist(), beats.user.tolist(), strict=True):
        stream += beat_bytes(node.ports["m_axis_targets"], codes) + bytes([user])
    lines = subprocess.check_output(tmp_path / "a.out", input=stream).splitlines()
    carrier, estimate, *targets = ([float(word) for word in line.split()] for line in lines)

    assert carrier == [64, 16, 19, 2, 30e3, 1.92e6, 3.5e9]
    assert estimate == [-0.75, 0.25]
    records = beats.data[~beats.last]
    assert records[:, 1].min() < 0 < records[:, 1].max()
    light = 299_792_458
    map_s = 8 * design.spec.doppler.stride * (64 + 17.5) / 1.92e6
    units = [light / (2 * 1.92e6) / 256, light / 3.5e9 / (2 * map_s) / 256, 2.0**-design.map_cfar.input_format.frac]
    np.testing.assert_allclose(targets, records * units, rtol=1e-12)
