"""How tools/mutation/mutants.py makes, names and samples its mutants, on a small module."""

from collections import Counter

import pytest
from mutant_catalog import catalog, live_defaults, mutants_of
from mutant_rules import RULES
from mutant_sample import draw

COUNTER = """\
// A comment with 1 + 2, rst, ce and a µ.
module isac_counter #(
    parameter int WIDTH = 8,  // every instance sets this
    parameter int STEP = 3    // one does not
) (
    input  logic clk,
    input  logic rst,
    input  logic ce,
    input  logic valid,
    output logic [WIDTH-1:0] count
);
    generate
        if (WIDTH < 5) begin : check_width
            ERROR_WIDTH_must_be_at_least_5 stop ();
        end
    endgenerate
    wire unused = ^count[4:2];
    wire top = !count[6];
    wire [2:0] low = 3'(count[2:0]);
    logic seen;
    always_ff @(posedge clk)
        if (rst) begin
            count <= '0;
            seen <= 1'b0;
        end else if (ce && valid) count <= count + STEP;
    isac_valid line (.clk, .rst, .ce, .d(top), .q());
endmodule
"""
WRAPPER = "module top; isac_counter #(.WIDTH(9)) counter (); endmodule"
INSTANCE = "isac_valid line (.clk, {}, {}, .d(top), .q());"
EXPECTED = {
    "operator": [
        "wire top = count[6];",
        "end else if (ce || valid) count <= count + STEP;",
        "end else if (ce && valid) count <= count - STEP;",
    ],
    "constant": ["parameter int STEP = 2", "parameter int STEP = 4", "count <= '1;", "seen <= 1'b1;"],
    "index": [
        "wire top = !count[(6)+1];",
        "wire top = !count[(6)-1];",
        "wire [2:0] low = 3'(count[(2)-1:0]);",
        "wire [2:0] low = 3'(count[2:(0)+1]);",
    ],
    "reset": ["begin end", "begin end", INSTANCE.format(".rst(1'b0)", ".ce")],
    "enable": [
        "end else if (1'b1 && valid) count <= count + STEP;",
        "end else if (ce && 1'b1) count <= count + STEP;",
        INSTANCE.format(".rst", ".ce(1'b1)"),
    ],
}


def ids(mutants):
    return [mutant.id for mutant in mutants]


def always(mutant):
    return True


@pytest.fixture
def mutants():
    return catalog({"isac_counter": COUNTER}, [WRAPPER])


@pytest.fixture
def of_many_modules():
    return catalog({f"isac_counter{number}": COUNTER for number in range(8)}, [])


@pytest.mark.parametrize("rule", RULES)
def test_a_rule_makes_these_mutants_and_no_others(mutants, rule):
    assert [mutant.after for mutant in mutants if mutant.rule == rule] == EXPECTED[rule]


def test_a_mutant_differs_in_the_one_line_that_it_names(mutants):
    for mutant in mutants:
        pairs = zip(COUNTER.splitlines(), mutant.source.splitlines(), strict=True)
        assert [number for number, (old, new) in enumerate(pairs, start=1) if old != new] == [mutant.line]


def test_a_default_is_live_if_one_instance_leaves_it():
    assert live_defaults({"isac_counter": COUNTER}, [WRAPPER]) == {"isac_counter": {"STEP"}}


def test_an_id_outlasts_comments_spacing_and_other_lines():
    edited = COUNTER.replace("    logic seen;", "    // More.\n    logic seen;\n    wire more = valid | top;")
    edited = edited.replace("count <= '0;", "count  <=  '0;  // empty")
    before = set(ids(mutants_of("isac_counter", COUNTER)))
    after = mutants_of("isac_counter", edited)
    assert before < set(ids(after))
    assert [mutant.after for mutant in after if mutant.id not in before] == ["wire more = valid & top;"]


def test_equal_lines_have_different_ids():
    twice = mutants_of("isac_counter", COUNTER.replace("seen <= 1'b0;", "count <= '0;"))
    assert len(set(ids(twice))) == len(twice)


def test_a_sample_starts_with_every_module_and_then_takes_the_rules_in_turn(of_many_modules):
    sample = draw(of_many_modules, 8 + 20, 0, always)
    assert len({mutant.module for mutant in sample[:8]}) == 8
    assert Counter(mutant.rule for mutant in sample[8:]) == dict.fromkeys(RULES, 4)
    assert len(set(ids(sample))) == 28


def test_a_sample_hangs_on_its_seed_and_a_smaller_one_is_its_start(of_many_modules):
    sample = draw(of_many_modules, 30, 0, always)
    assert draw(of_many_modules[::-1], 12, 0, always) == sample[:12]
    assert draw(of_many_modules, 30, 1, always) != sample


def test_a_mutant_that_does_not_compile_gives_its_place_to_one_other(of_many_modules):
    sample = draw(of_many_modules, 30, 0, always)
    refused = sample[20]
    redrawn = draw(of_many_modules, 30, 0, lambda mutant: mutant != refused)
    assert len(redrawn) == 30
    assert set(sample) - set(redrawn) == {refused}
