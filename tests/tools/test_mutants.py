"""How tools/mutation/mutants.py judges, stores and scores; and a small sample of the real RTL."""

import functools
import os
import shutil

import mutant_designs
import mutant_judge
import mutants as tool
import pytest
from mutant_catalog import Mutant
from mutant_designs import NODE_TRIALS, TRIALS, Trial, export
from mutant_results import KILLED, SURVIVED, Outcome, Results
from mutant_rules import walk
from mutant_score import EQUIVALENT, GAP, Entry, Score, read_account
from mutant_testbenches import CoreTestbench, HarnessError, ModuleTestbench
from pyslang.ast import SymbolKind
from pyslang.syntax import SyntaxKind, SyntaxTree
from rtl_elaboration import SlangSources
from rtl_testbenches import player
from support import design_for, needs

from refmodel.cores.catalog import core
from refmodel.eda.built_folder import core_sources
from refmodel.export.rtl import MODULE_PATHS

SPINNING = """\
module spin #(parameter N = 0) (input a, output reg b);
    initial while (N) b = a;
endmodule
"""


every_mutant = functools.cache(tool.every_mutant)


@pytest.fixture(autouse=True)
def shared_work(monkeypatch):
    """Each run of the tool lists all mutants, and makes all its designs."""
    monkeypatch.setattr(tool, "every_mutant", every_mutant)
    monkeypatch.setattr(mutant_designs, "make_design", design_for)


def outcome(name, fate):
    return Outcome(name, fate, ["a bench"], "", 0.0, "sources")


def scored(killed, survivors):
    """`survivors` holds the kind under which each is accounted for, or None."""
    fates = [KILLED] * killed + [SURVIVED] * len(survivors)
    mutants = [Mutant(str(number), "isac_x", "index", 1, "", "", "") for number in range(len(fates))]
    outcomes = {mutant.id: outcome(mutant.id, fate) for mutant, fate in zip(mutants, fates, strict=True)}
    account = {str(number): Entry(kind, "why", "") for number, kind in enumerate(survivors, start=killed) if kind}
    return Score(mutants, outcomes, account)


@pytest.mark.parametrize(
    ("killed", "survivors", "passes", "share"),
    [
        (97, [GAP] * 3 + [EQUIVALENT] * 20, True, "97.0%"),
        (96, [GAP] * 3, False, "97.0%"),
        (199, [None], False, "99.5%"),
    ],
)
def test_gaps_and_unaccounted_survivors_count_against_the_score(killed, survivors, passes, share):
    score = scored(killed, survivors)
    assert score.passes == passes
    assert score.report().endswith(f"killed {killed} ({share})")


def test_an_entry_needs_a_reason(tmp_path):
    (tmp_path / "account.yaml").write_text("pipe-0123456789: {line: x, equivalent: ''}")
    with pytest.raises(ValueError, match="pipe-0123456789 needs"):
        read_account(tmp_path / "account.yaml")


def test_the_account_holds_only_mutants_of_todays_rtl():
    """After an edit of such a line, remove its entry. If its new mutant is in the sample, the campaign will say so."""
    lines = {mutant.id: mutant.after for mutant in tool.every_mutant()}
    assert [name for name, entry in read_account().items() if lines.get(name) != entry.line] == []


def test_the_latest_stored_outcome_counts(tmp_path):
    results = Results(tmp_path / "results.jsonl")
    for each in (outcome("a", SURVIVED), outcome("b", SURVIVED), outcome("a", KILLED)):
        results.add(each)
    assert Results(tmp_path / "results.jsonl").latest == {"a": outcome("a", KILLED), "b": outcome("b", SURVIVED)}


def test_a_line_that_was_cut_off_is_dropped(tmp_path):
    path = tmp_path / "results.jsonl"
    for name in "ab":
        Results(path).add(outcome(name, KILLED))
    os.truncate(path, path.stat().st_size - 20)
    Results(path).add(outcome("c", KILLED))
    assert list(Results(path).latest) == ["a", "c"]


@pytest.mark.parametrize("text", ["mine", '{"id": 1}\n{"id": 2}'])
def test_a_file_of_the_users_is_named_and_kept(tmp_path, capsys, text):
    path = tmp_path / "results.jsonl"
    path.write_text(text)
    assert tool.main(["--module", "pipe", "--work", str(tmp_path)]) == 2
    assert f"line 1 of {path}" in capsys.readouterr().err
    assert path.read_text() == text


def test_an_unknown_module_is_named(capsys):
    assert tool.main(["--list", "--module", "isac_nothing"]) == 2
    assert "isac_nothing" in capsys.readouterr().err


def planted(module, old, new):
    source = MODULE_PATHS[module].read_text()
    assert old in source
    return Mutant("planted", module, "operator", 1, old, new, source.replace(old, new, 1))


def test_a_testbench_that_fails_the_unmutated_rtl_stops_the_tool(monkeypatch):
    monkeypatch.setattr(ModuleTestbench, "failure", lambda testbench, mutant: "always wrong")
    with pytest.raises(HarnessError, match="the unmutated RTL fails rtl_testbenches/narrow"):
        mutant_judge.Judge([], "sources").run(planted("isac_narrow", "? MIN : MAX", "? MAX : MIN"))


@pytest.mark.parametrize(
    ("new", "fate"), [("? MAX : MIN", KILLED), ("? (MIN) : (MAX)", SURVIVED), ("? MIN MAX", SURVIVED)]
)
def test_only_a_failed_check_kills(new, fate):
    needs("iverilog")
    assert mutant_judge.Judge([], "sources").run(planted("isac_narrow", "? MIN : MAX", new)).fate == fate


def test_a_simulator_that_dies_kills_no_mutant(tmp_path, monkeypatch):
    needs("iverilog")
    judge = mutant_judge.Judge([], "sources")
    harmless = planted("isac_narrow", "? MIN : MAX", "? (MIN) : (MAX)")
    assert judge.run(harmless).fate == SURVIVED

    (tmp_path / "vvp").symlink_to(shutil.which("false"))
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    with pytest.raises(HarnessError, match="rtl_testbenches/narrow crashed"):
        judge.run(harmless)


def test_a_simulation_that_never_ends_is_no_failed_check(tmp_path, monkeypatch):
    needs("iverilog")
    monkeypatch.setattr(player, "TIMEOUT_S", 0.2)
    (tmp_path / "isac_pkg.sv").write_text("package isac_pkg;\nendpackage\n")
    (tmp_path / "spin.sv").write_text(SPINNING)
    dut = player.Dut(tmp_path, "spin", {"N": 1}, {"a": 1}, {"b": 1}, has_clock=False)
    with pytest.raises(TimeoutError):
        dut.play([{"a": 0}])


@pytest.fixture(scope="module")
def mapper_bench(tmp_path_factory):
    needs("iverilog")
    trial = Trial("qam", "mapper", "constellation.family=qam constellation.bits=2")
    folder = tmp_path_factory.mktemp("mutants") / trial.name
    return CoreTestbench(trial, export(trial, folder), folder, "mapper")


def test_a_failed_check_on_a_core_kills(mapper_bench):
    always_valid = planted("isac_pipe", "endmodule", "initial force m_axis_tvalid = 1; endmodule")
    assert "AXI4-Stream" in mapper_bench.failure(always_valid)


def test_a_core_whose_simulation_ends_early_kills_no_mutant(mapper_bench):
    with pytest.raises(HarnessError, match="qam/mapper crashed"):
        mapper_bench.failure(planted("isac_pipe", "endmodule", "initial #200 $finish; endmodule"))


def test_a_mutant_that_asks_for_a_wrong_rom_is_killed(mapper_bench):
    wrong_name = planted("isac_rom_check", "$fopen(FILE,", '$fopen("other.mem",')
    assert "is missing" in mapper_bench.failure(wrong_name)
    assert "is missing" in ModuleTestbench("isac_pair_rom").failure(wrong_name)


def generated_blocks(folder, tops):
    """The generate blocks that these tops elaborate, as (module, name)."""
    found = set()

    def note(symbol):
        if getattr(symbol, "kind", None) == SymbolKind.GenerateBlock and not symbol.isUninstantiated:
            found.add((symbol.declaringDefinition.name, symbol.syntax.beginName.name.valueText))

    sources = SlangSources(core_sources(folder))
    compilation = sources.compile(tops)
    compilation.getRoot().visit(note)
    return found


@pytest.mark.long
def test_the_designs_reach_every_generate_block_that_no_own_testbench_covers(tmp_path):
    reached = set()
    for trial in TRIALS + NODE_TRIALS:
        design = export(trial, tmp_path / trial.name)
        reached |= generated_blocks(tmp_path / trial.name, [core(design, name).top for name in trial.cores.split()])

    written = set()
    for path in MODULE_PATHS.values():
        tree = SyntaxTree.fromText(path.read_text())
        names = [node.beginName.name.valueText for node in walk(tree.root) if node.kind == SyntaxKind.GenerateBlock]
        if not ModuleTestbench(path.stem).exists():
            written |= {(path.stem, name) for name in names if not name.startswith("check_")}
    assert written
    assert written - reached == set()


def check_campaign(folder, capsys, count, *options):
    """All of the sample are killed, and a second run resumes."""
    needs("iverilog")
    arguments = ["--sample", str(count), "--seed", "0", "--work", str(folder), *options]
    status = tool.main(arguments)
    first = capsys.readouterr()
    assert status == 0, first
    assert f"compile: {count}. Still to be run: {count}" in first.out

    assert tool.main(arguments) == 0
    second = capsys.readouterr()
    assert "Still to be run: 0" in second.out
    assert second.out.splitlines()[-1] == first.out.splitlines()[-1]


@pytest.mark.slow
def test_a_campaign_on_the_mapper(tmp_path, capsys, monkeypatch):
    three_profiles = "constellation.family=pas constellation.bits=5 profiles.kurtosis=[1,1.3,2]"
    monkeypatch.setattr(tool, "TRIALS", [Trial("pas", "mapper", three_profiles)])
    check_campaign(tmp_path, capsys, 2, "--module", "mapper")


@pytest.mark.long
def test_a_campaign_on_every_design(tmp_path, capsys):
    check_campaign(tmp_path, capsys, 10)
