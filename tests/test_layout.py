"""The shape of the tree, as docs/architecture.md describes it."""

import ast
import re
from collections import Counter

import pytest
from support import ROOT

from refmodel.blocks.link.demapper.methods import METHODS, per_method
from refmodel.blocks.link.mapper.core import MapperCore
from refmodel.cores.catalog import KINDS, RUNNABLE, WRAPPED
from refmodel.export.rtl import wrapper
from refmodel.run.request import RunRequest
from refmodel.spec.demapper import DemapperSpec
from refmodel.stream.core import Block
from refmodel.stream.port import IQ, Port

SOURCES = {
    path.relative_to(ROOT): ast.parse(path.read_text())
    for package in ("refmodel", "hdl_tb")
    for path in (ROOT / package).rglob("*.py")
}


def imported(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def test_imports_run_down_the_architectures_table():
    table = (ROOT / "docs/architecture.md").read_text().split("\n## ")[0]
    rows = re.findall(r"^\| (`[a-z].*?) \|", table, re.MULTILINE)
    level = {name: depth for depth, row in enumerate(rows) for name in re.findall(r"`(\w+)", row)}
    for path, tree in SOURCES.items():
        own = path.parts[1].removesuffix(".py")
        if path.parts[0] == "refmodel" and not own.startswith("__"):
            for module in imported(tree):
                if module.startswith("refmodel.") and module != "refmodel.__version__":
                    assert level[module.split(".")[1]] >= level[own], f"{path} imports {module}"


@pytest.mark.parametrize(("one", "other"), [("golden", "fixed"), ("fixed", "golden")])
def test_golden_and_fixed_never_import_each_other(one, other):
    for path, tree in SOURCES.items():
        if path.parts[1] == one:
            assert not any(module.startswith(f"refmodel.{other}") for module in imported(tree)), path


def test_no_two_classes_share_a_name():
    names = Counter(node.name for tree in SOURCES.values() for node in tree.body if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []


def test_every_module_class_and_public_function_says_what_it_is_for():
    silent = [str(path) for path, tree in SOURCES.items() if not ast.get_docstring(tree)]
    for path, tree in SOURCES.items():
        for node in tree.body:
            is_public_function = isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef) and node.name[0] != "_"
            if (is_public_function or isinstance(node, ast.ClassDef)) and not ast.get_docstring(node):
                silent.append(f"{path}: {node.name}")
    assert silent == []


@pytest.mark.parametrize("kind", [kind for kind in WRAPPED if issubclass(kind, Block)], ids=lambda kind: kind.name)
def test_a_block_has_one_stem_and_its_page_links_its_files(kind):
    assert kind.__module__ == f"refmodel.cores.{kind.name}"
    page = (ROOT / f"docs/{kind.name}.md").read_text()
    for stem in ("refmodel/fixed/", "refmodel/cores/", "refmodel/rtl/isac_", "hdl_tb/"):
        assert f"](../{stem}{kind.name}" in page, stem
    assert "| case | latency, in clocks |" in page


def test_nothing_tests_for_the_name_of_a_block_or_of_a_demapper_method():
    """A test is a comparison, or a look at how a string starts or ends."""
    names = {kind.name for kind in KINDS} | METHODS.keys()
    found = []
    for path, tree in SOURCES.items():
        for node in ast.walk(tree):
            is_affix_test = isinstance(node, ast.Call) and getattr(node.func, "attr", "") in ("startswith", "endswith")
            if not (is_affix_test or isinstance(node, ast.Compare | ast.MatchValue)):
                continue
            strings = [each.value for each in ast.walk(node) if isinstance(getattr(each, "value", None), str)]
            for string in strings:
                is_part = is_affix_test and len(string) > 2 and any(string in name for name in names)
                if string in names or is_part:
                    found.append(f"{path}:{node.lineno}")
    assert found == []


def test_the_readers_of_the_records_list_no_blocks():
    names = {kind.name for kind in KINDS} | METHODS.keys()
    for path, tree in SOURCES.items():
        is_reader = path.parts[1] in ("run", "eda", "export", "store", "suite.py", "streams.py", "current.py")
        if path.name == "migrations.py":  # it says what each block of an older design lacks
            continue
        if is_reader or path.parts[1:3] in (("cores", "stimulus.py"), ("cores", "catalog.py"), ("cores", "common")):
            constants = {node.value for node in ast.walk(tree) if isinstance(node, ast.Constant)}
            assert not constants & names, path


def test_run_has_an_option_for_every_second_input():
    options = RunRequest("", ROOT, ROOT).second_files
    assert {kind.route.second for kind in RUNNABLE} - {None} == {f"s_axis_{option}" for option in options}


@pytest.mark.parametrize("method", METHODS)
def test_a_demapper_method_has_a_module_and_is_described(method):
    assert (ROOT / f"refmodel/rtl/isac_demapper_{method}.sv").exists()
    assert method in DemapperSpec.model_fields["method"].description
    assert f"\n## {method.capitalize()}\n" in (ROOT / "docs/demapper.md").read_text()


def test_a_table_that_omits_a_demapper_method_is_an_error():
    entries = dict.fromkeys(METHODS)
    assert per_method(**entries) == entries
    del entries["polar"]
    with pytest.raises(TypeError, match="polar"):
        per_method(**entries)


def test_a_record_that_omits_a_part_cannot_be_made(design):
    class Incomplete(Block):
        name = "incomplete"

    with pytest.raises(TypeError, match=r"model.*parameters.*ports.*respond.*typical"):
        Incomplete(design)


def test_a_port_that_names_no_tuser_field_gets_a_wrapper(design):
    class Bare(MapperCore):
        ports = dict.fromkeys(["s_axis", "m_axis"], Port(design.mapper.output_format, IQ))

    assert "[0:0] m_axis_tuser" in wrapper(Bare(design))
