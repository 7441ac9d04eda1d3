"""The shared modules of the RTL, and a few others, each on a testbench of its own in rtl_testbenches/."""

import shutil

import pytest
from rtl_testbenches import NAMES, bench
from rtl_testbenches.player import CompileError
from support import ROOT, needs

from refmodel.export.rtl import MODULE_PATHS


def each_case():
    for name in NAMES:
        for parameters in bench(name).CASES:
            yield pytest.param(name, parameters, id="-".join(map(str, [name, *parameters.values()])))


@pytest.fixture(autouse=True)
def icarus():
    needs("iverilog")


@pytest.mark.parametrize(("name", "parameters"), list(each_case()))
def test_a_module_keeps_the_rules_of_its_header(name, parameters):
    bench(name).check(ROOT / "refmodel", parameters)


def with_a_fault(tmp_path, name, old, new):
    for path in MODULE_PATHS.values():
        shutil.copy(path, tmp_path)
    source = tmp_path / f"isac_{name}.sv"
    assert old in source.read_text()
    source.write_text(source.read_text().replace(old, new, 1))
    return tmp_path


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("round", " && |(wide & TIE_BREAKERS)", ""),
        ("multiply", "if (ce) p <=", "p <="),
        ("pipe", "if (rst) gathered <= '0;", ""),
    ],
)
def test_a_testbench_finds_a_fault_in_the_folder_that_it_is_given(tmp_path, name, old, new):
    rtl = with_a_fault(tmp_path, name, old, new)
    with pytest.raises(AssertionError, match="clock"):
        bench(name).check(rtl, bench(name).CASES[0])


def test_rtl_that_does_not_compile_is_told_from_rtl_that_fails(tmp_path):
    rtl = with_a_fault(tmp_path, "narrow", "endmodule", "")
    with pytest.raises(CompileError):
        bench("narrow").check(rtl, bench("narrow").CASES[0])
