"""Users' VHDL cores: their libraries, and their inputs of enumeration types."""

from pathlib import Path
from threading import Event

import pytest
from support import LUTS, ROOT, exported, needs
from support.own_cores import run_cosim, write

from refmodel import InputError
from refmodel.cli.cosim import spread_sources
from refmodel.eda import cosim
from refmodel.eda.own_core.elaborate import CompileError, elaborate
from refmodel.eda.own_core.own_rtl import OwnRtl
from refmodel.eda.own_core.ties import driven_values


@pytest.fixture(autouse=True)
def working_folder(tmp_path, monkeypatch):
    needs("ghdl")
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def compiled(design):
    """The top's ports, after a trial compile of these texts. `stated` holds pairs of a library and a file."""

    def compiled(texts, stated=(), top="m", **settings):
        sources = [write(f"{name}.vhd", text) for name, text in texts.items()]
        own = OwnRtl(sources, top, libraries=[(name, Path(f"{file}.vhd")) for name, file in stated], **settings)
        (job,) = cosim.plan(LUTS / "fr2-100mhz", design, ["mapper"], own=own)
        return elaborate(job, 60, Event()).ports

    return compiled


# Libraries. The width of the top's port shows which constants it saw.


def package(name, value, clauses=""):
    return f"{clauses} package {name} is constant n : integer := {value}; end;"


def entity(width, clauses="", name="m", body=" begin"):
    ports = f"port (x : in bit_vector(1 to {width}));"
    return f"{clauses} entity {name} is {ports} end; architecture a of {name} is {body} end;"


TWINS = {"a/p": package("p", 1), "b/p": package("p", 2)}
TWO_LIBRARIES = entity("10 * one.p.n + two.p.n", "library one, two;")


@pytest.mark.parametrize(
    ("texts", "stated", "width"),
    [
        ({"m": entity("n", "LIBRARY Dsp; USE dsp . P.ALL;"), "p": package("p", 3)}, [], 3),
        ({"m": entity("n", "library dsp; use dsp.all; use p.all;"), "p": package("p", 3)}, [], 3),
        ({"m": entity("dsp.p.n + work.p.n", "library dsp;"), "p": package("p", 3)}, [], 6),
        ({"m": entity("work.p.n", "library unisim, xil_defaultlib;"), "p": package("p", 3)}, [], 3),
        ({"m": entity(3, "-- library one, two; use one.p.all, two.p.all;\n"), **TWINS}, [], 3),
        (
            {
                "m": entity("10 * one.p.n + two.q.n + work.s.n", "library one, two;"),
                "p": package("p", "work.r.n"),
                "q": package("q", 2),
                "r": package("r", 4),
                "s": package("s", 100),
            },
            [],
            142,
        ),
        ({"m": TWO_LIBRARIES, **TWINS}, [("one", "a/p"), ("TWO", "b/p")], 12),
        ({"m": TWO_LIBRARIES, **TWINS}, [("one", "b/p")], 21),
        ({"m": TWO_LIBRARIES, "p": package("p", 3)}, [("one", "p"), ("two", "p")], 33),
        ({"m": entity("10 * one.p.n + work.p.n", "library one;"), **TWINS}, [("one", "b/p")], 21),
        (
            {
                "m": entity("work.p.n", "library one; use one.all;", body="component e end component; begin"),
                "e": entity(1, name="e"),
                **TWINS,
            },
            [("one", "b/p"), ("one", "e")],
            1,
        ),
    ],
    ids=["clause", "all", "work", "unused", "comment", "chain", "stated", "rest", "both", "beside-work", "component"],
)
def test_each_file_goes_into_its_library(compiled, texts, stated, width):
    assert compiled(texts, stated)["x"].width == width


@pytest.mark.parametrize(
    ("texts", "stated", "cause"),
    [
        ({"m": TWO_LIBRARIES, **TWINS}, [], r"uses one\.p, which each of these declares: .*a/p\.vhd, .*b/p\.vhd"),
        ({"m": entity("one.p.n", "library one;"), **TWINS}, [], "which each of these declares"),
        ({"m": entity("work.p.n"), **TWINS}, [], "which each of these declares"),
        ({"m": TWO_LIBRARIES, "p": package("p", 1)}, [], r"uses two\.p, and .*p\.vhd.* belongs to one"),
        ({"m": entity("one.p.n", "library one;"), "p": package("p", 1)}, [("work", "p")], "belongs to work"),
        ({"m": entity(1), "old": entity(2)}, [], "--top names m, which each of these declares"),
    ],
    ids=["two-libraries", "one-library", "work", "one-file", "misplaced", "top"],
)
def test_sources_without_one_reading_are_refused(compiled, texts, stated, cause):
    with pytest.raises(InputError, match=f"{cause}.*--library NAME FILE"):
        compiled(texts, stated)


def test_an_entity_in_two_libraries_is_named_with_its_library(compiled):
    texts = {"m": entity(1), "old": entity(2)}
    with pytest.raises(InputError, match=r"--top old\.m or --top work\.m"):
        compiled(texts, [("old", "old")])
    assert [compiled(texts, [("old", "old")], top)["x"].width for top in ("work.m", "OLD.m")] == [1, 2]


@pytest.mark.parametrize(("name", "cause"), [("a b", "not the name of a VHDL library"), ("IEEE", "its own library")])
def test_a_library_needs_a_name_of_its_own(compiled, name, cause):
    with pytest.raises(InputError, match=cause):
        compiled({"m": entity(1)}, [(name, "m")])


def test_a_library_that_no_source_holds_is_a_compile_error(compiled):
    with pytest.raises(CompileError, match=r'(?s)resource library "unisim".*--library NAME'):
        compiled({"m": entity(1, "library unisim; use unisim.vcomponents.all;")})


def test_ghdls_own_option_puts_every_file_into_one_library(compiled):
    texts = {"m": entity("dsp.p.n", "library dsp, other;"), "p": package("p", 3)}
    assert compiled(texts, simulator_arguments=["--work=dsp"])["x"].width == 3


@pytest.mark.parametrize("given", ["--library dsp a.vhd b.f", "--library dsp=a.vhd b.f", "--library=dsp a.vhd b.f"])
def test_a_library_takes_several_files(given):
    assert spread_sources([*given.split(), "out"]) == ["--library", "dsp=a.vhd", "--library", "dsp=b.f", "out"]


# Enumerations

TYPES = {
    "p": r"""package p is
        type mode_t is (Idle, QPSK, \Odd One\, qam16);
        subtype active_t is mode_t range qam16 downto qpsk;
        type key_t is ('a', 'A', 'x', ',', '1');
    end;""",
    "q": "package q is type mode_t is (qpsk, idle); end;",
    "m": """library ieee; use ieee.std_logic_1164.all, work.p.all;
    entity m is port (mode : in mode_t; active : in active_t; key : in key_t; letter : in character;
        flag : in boolean; plain : in bit; level : in std_logic; word : in bit_vector(3 downto 0)); end;""",
    "a": "use work.q; architecture a of m is signal other : q.mode_t; begin end;",
}


def test_a_literal_is_driven_as_its_position_in_the_type(compiled):
    ports = compiled(TYPES)
    right = {
        "mode": {"idle": 0, "Qpsk": 1, "\\Odd One\\": 2},
        "active": {"QAM16": 3},
        "key": {"'a'": 0, "A": 1, "'X'": 2, ",": 3, 1: 4},
        "letter": {"'A'": ord("A"), "z": ord("z"), "NUL": 0},
        "flag": {"TRUE": 1, "false": 0, 1: 1},
        "plain": {"'1'": 1, 0: 0},
        "level": {"'1'": "1", "h": "H", 0: 0},
    }
    for name, values in right.items():
        assert {text: driven_values({name: text}, ports)[name] for text in values} == values

    wrong = [
        ("mode", "qam64", r"idle, qpsk, \\Odd One\\, qam16$"),
        ("mode", 1, "Choose from idle"),
        ("active", "idle", "Choose from qpsk"),
        ("flag", 2, "Choose from false, true$"),
        ("word", "high", "not a whole number"),
    ]
    for name, text, cause in wrong:
        with pytest.raises(InputError, match=cause):
            driven_values({name: text}, ports)


# A whole run


@pytest.mark.parametrize(
    ("tie", "status", "words"),
    [
        ("MODE=Run", 0, "PASS"),
        pytest.param("mode=test", 1, "differ", marks=pytest.mark.slow),
        pytest.param("mode=on", 2, "Choose from off, test, run", marks=pytest.mark.slow),
    ],
)
def test_a_core_in_several_libraries_runs_in_the_mode_that_is_tied(design, tie, status, words):
    built = exported(Path("out"), design)
    write("modes.vhd", "package modes is type mode_t is (off, test, run); end;")
    write(
        "gate.vhd",
        """library ieee; use ieee.std_logic_1164.all;
        entity gate is port (a : in std_logic; y : out std_logic); end;
        architecture rtl of gate is begin y <= a; end;""",
    )
    text = (ROOT / "docs/examples/my_mapper.vhd").read_text()
    for old, new in {
        "use work.": "library roms, control; use control.modes.all; use roms.",
        "    port (": "port (mode : in mode_t; fast : in boolean; pull : in std_logic;",
        "is\nbegin": """is component gate port (a : in std_logic; y : out std_logic); end component;
            signal valid : std_logic;
            begin inner : gate port map (label_tvalid, valid);""",
        "<= label_tvalid;": "<= valid; if mode /= run or not fast or pull /= 'H' then point_tdata(0) <= '1'; end if;",
    }.items():
        text = text.replace(old, new)
    write("m.vhd", text)
    write("ip.f", "gate.vhd -work control modes.vhd")
    flags = (
        "--sources ip.f --library roms out/rom/mapper_points.vhd --library core m.vhd --top my_mapper --port clk=aclk "
        "--port rst=!aresetn --port s_axis=label --port m_axis=point --tie fast=True --tie \"pull='H'\""
    )
    assert words in run_cosim(built, "mapper", f"{flags} --tie {tie}", status)
