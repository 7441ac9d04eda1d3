import random

import numpy as np
import pytest
from support import ROOT, SMALL, cli, cosim_here, designed, exported, long, needs, quick_simulator, slow

from hdl_tb.scoreboard import check_bits
from refmodel import InputError, load
from refmodel.cores.catalog import select
from refmodel.eda import cosim
from refmodel.eda.built_folder import rom_faults
from refmodel.eda.simulators import environment_for
from refmodel.export.rtl import rtl_files
from refmodel.files.outputs import MANIFEST, manifest, publish
from refmodel.stream.beats import Beats


def failures(folder, design, blocks=(), simulator=None, **options):
    outcomes = list(cosim.run(cosim.plan(folder, design, blocks, simulator or quick_simulator(), **options)))
    assert outcomes and all(outcome.tests >= 1 for outcome in outcomes), outcomes
    return [f"{outcome.core}: {failure}" for outcome in outcomes for failure in outcome.failures]


def check(tmp_path, settings, blocks=(), simulator=None, **options):
    design = designed(settings)
    assert not failures(exported(tmp_path, design), design, blocks, simulator, **options)


@pytest.fixture
def folder(tmp_path):
    return exported(tmp_path / "a büilt folder", designed(SMALL))


@pytest.mark.slow
def test_every_default_core_on_verilator(design, tmp_path):
    assert not failures(exported(tmp_path, design), design, simulator="verilator", exhaustive=True)


@pytest.mark.parametrize(
    "blocks",
    [
        "mapper demapper",
        slow("matcher dematcher"),
        long("fft modulator front_end"),
        long("matched_filter cfar equalizer"),
    ],
)
def test_each_block(tmp_path, blocks):
    check(tmp_path, SMALL, blocks.split())


@pytest.mark.slow
def test_on_verilator(folder):
    said = cli("cosim", folder, "--block", "demapper", "--sim", "verilator", "--waves")
    assert "latency 17 clocks" in said and "GMI" in said
    assert "$enddefinitions" in (folder / "waves/demapper.vcd").read_text()


@pytest.mark.long
def test_the_paths_on_icarus(tmp_path):
    needs("iverilog")
    check(tmp_path, SMALL, ["transmitter", "receiver"], "icarus")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("settings", "blocks"),
    [
        ("demapper.method=polar demapper.llr_sign=p1_over_p0", "demapper"),
        ("constellation.family=qam demapper.method=grid constellation.bits=4 profiles.snr_db=[6,9,12]", "demapper"),
        long(
            "constellation.family=pas constellation.bits=5 profiles.kurtosis=[1,1.3,2] profiles.snr_db=[8,12]",
            "mapper demapper matcher dematcher",
        ),
        long(
            "constellation.kurtosis=1 constellation.bits=3 constellation.amplitude_bits=1", "demapper matcher dematcher"
        ),
        long(
            "fft.width=14 fft.shifts=[2,1,1] ofdm.subcarriers=64 ofdm.prefix=0 cfar.variant=go radar.power_bits=20",
            "radar modulator",
        ),
    ],
)
def test_variants(tmp_path, settings, blocks):
    check(tmp_path, f"{SMALL} {settings}", blocks.split())


@pytest.mark.long
def test_a_radar_of_128_points_with_a_window_and_one_sided_edges(tmp_path):
    settings = (
        "ofdm.fft_size=128 ofdm.prefix=9 radar.window=chebyshev cfar.variant=so cfar.edges=one_sided cfar.guard=0"
    )
    check(tmp_path, f"{SMALL} {settings}", ["radar"], "verilator")


@pytest.mark.long
@pytest.mark.parametrize(("seed", "simulator"), [(0, "verilator"), (1, "verilator"), (2, quick_simulator())])
def test_core_and_model_agree_for_random_widths(tmp_path, seed, simulator):
    """The first two seeds draw cores that take minutes on Icarus."""
    rng = random.Random(seed)
    bits, width, llr = rng.randint(2, 8), rng.randint(7, 20), rng.randint(5, 16)
    settings = (
        f"constellation.bits={bits} constellation.amplitude_bits={rng.randint(1, min(bits - 1, 4))} "
        f"constellation.kurtosis=1.6 demapper.method={('folded', 'polar', 'grid')[seed % 3]} "
        f"demapper.input=s{width}/auto demapper.llr=s{llr}/auto mapper.output=s{rng.randint(10, 24)}/auto "
        f"ccdm.length={rng.randint(5, 70)} ofdm.fft_size={rng.choice([64, 128])} fft.width={rng.randint(14, 28)} "
        f"fft.twiddle_bits={rng.randint(8, 24)} ofdm.sample_bits={rng.randint(10, 24)} "
        f"radar.power_bits={rng.randint(28, 48)} radar.window=hann"
    )
    check(tmp_path, settings, ["demapper", "radar", "matcher", "dematcher"], simulator)


@pytest.mark.slow
def test_the_whole_link(design, tmp_path):
    assert not failures(exported(tmp_path, design), design, ["link"], "verilator")


@pytest.mark.long
def test_the_link_finds_the_snr_of_a_rate_that_the_amplitudes_force(tmp_path):
    """Its code has a rate of 0.8, and loses most frames at 11.5 dB."""
    settings = "constellation.family=pas constellation.kurtosis=2 matcher.kind=table"
    check(tmp_path, settings, ["link"], "verilator")


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new, 1))


def test_a_planted_fault_in_a_rom(folder):
    rom = folder / "rom/mapper_points.mem"
    word = rom.read_text().split()[7]
    edit(rom, word, f"{int(word, 16) ^ 1:08x}")
    said = cosim_here(folder, "--block", "mapper", "--sim", quick_simulator(), status=1)
    assert "mapper_points.mem was altered: word 7" in said
    assert "input    [7]" in said and "expected" in said and "got" in said


def test_a_mismatch_shows_only_the_signals_that_were_compared():
    expected = Beats.of_frames(np.array([[3]]), 1)
    got = Beats.of_frames(np.array([[4]]), 0)
    with pytest.raises(AssertionError, match=r"expected \[3\] tlast=1\n  got      \[4\] tlast=1$"):
        check_bits("m_axis", {}, expected, got, ["tdata", "tlast"])


def test_the_environment_drops_no_test_and_no_check(folder, tmp_path, monkeypatch):
    steering = {"COCOTB_TEST_FILTER": "full_rate", "PYTHONOPTIMIZE": "1", "SIM_CMD_PREFIX": "false", "GPI_USERS": "x"}
    for name, value in steering.items():
        monkeypatch.setenv(name, value)
    for simulator in ("icarus", "verilator"):
        assert not steering.keys() & environment_for(simulator, tmp_path).keys()
    jobs = cosim.plan(folder, designed(SMALL), ["mapper"], quick_simulator())
    (verdict,) = cosim.run(jobs)
    assert verdict.passed and verdict.tests == 5


def test_a_folder_needs_only_the_roms_that_its_release_wrote_or_its_cores_read(folder):
    design = designed(SMALL)
    newer = {name for name in manifest(folder) if "quarter_wave" in name}
    publish(folder, {}, keep=manifest(folder).keys() - newer)
    assert "rom/fft_quarter_wave0.mem is missing" in rom_faults(folder, design)
    publish(folder, {"rtl/files.f": "rtl/isac_mapper.sv"}, keep_others=True)
    assert rom_faults(folder, design) == []
    (folder / MANIFEST).unlink()
    (folder / "rom/mapper_points.mem").unlink()
    assert rom_faults(folder, design) == ["rom/mapper_points.mem is missing"]


@pytest.mark.parametrize(
    ("stored", "lacking", "has_our_framing", "holds_tready_low"),
    [
        ("v1-folded", ["rtl/isac_pkg.sv", "rom/design.txt"], False, False),
        ("v2-bpsk", ["rom/design.txt"], True, False),
        ("v1-folded", ["rom/design.txt"], True, False),  # exported in place by a later release
        ("v1-folded", [], True, True),
    ],
)
def test_only_an_older_releases_cores_are_spared_the_later_rules(
    tmp_path, stored, lacking, has_our_framing, holds_tready_low
):
    design_file = ROOT / "tests/stored" / stored / "design.json"
    design = load(design_file)
    files = rtl_files(design) | {"design.json": design_file.read_bytes(), "rom/design.txt": ""}
    publish(tmp_path, files)
    (job,) = cosim.plan(tmp_path, design, ["mapper"], quick_simulator())
    assert job.has_our_framing and job.holds_tready_low_in_reset

    older = {name: text for name, text in files.items() if name not in lacking}
    publish(tmp_path, older | {"rtl/isac_mapper.sv": "an older core"})
    (job,) = cosim.plan(tmp_path, design, ["mapper"], quick_simulator())
    assert (job.has_our_framing, job.holds_tready_low_in_reset) == (has_our_framing, holds_tready_low)


def test_a_missing_rom_and_an_altered_copy(folder):
    (folder / "rom/fft_twiddle0.mem").unlink()
    edit(folder / "rom/mapper_points.coe", "16", "10")
    assert rom_faults(folder, designed(SMALL)) == [
        "rom/fft_twiddle0.mem is missing",
        "rom/mapper_points.coe was altered",
    ]
    assert "is missing" in cosim_here(folder, "--block", "mapper", "--sim", quick_simulator(), status=1)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("file", "old", "new", "block", "sign"),
    [
        ("round", "|(wide & HALF) && |(wide & TIE_BREAKERS)", "|(wide & HALF)", "demapper", "first mismatch"),
        ("pipe", "ce ? result : skid_data", "result", "mapper", "backpressure"),
        ("valid", "if (rst) line <= '0;", "if (rst && !ce) line <= '0;", "mapper", "mapper"),
        ("mapper", "endmodule", "", "mapper", "no test ran"),
    ],
)
def test_a_planted_fault_in_a_core(folder, file, old, new, block, sign):
    edit(folder / f"rtl/isac_{file}.sv", old, new)
    assert sign in cosim_here(folder, "--block", block, "--sim", quick_simulator(), status=1)


def test_a_size_without_cores_says_so(tmp_path):
    design = designed("ofdm.fft_size=96 constellation.family=qam")
    assert [core.name for core in select(design, [])] == ["mapper", "demapper", "equalizer"]
    assert "not a power of two" in cosim_here(exported(tmp_path, design), "--block", "fft", status=2)


def test_a_missing_simulator_is_named(folder, monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(InputError, match="apt-get install iverilog"):
        cosim.plan(folder, designed(SMALL), simulator="icarus")
