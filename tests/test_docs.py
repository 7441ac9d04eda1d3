"""The docs: their examples run, their links lead somewhere, and their terms and parameters are explained."""

import re

import pytest
from support import ROOT, exported, surface
from support.doc_examples import blocks, run_examples

import refmodel
from refmodel.cores.catalog import cores
from refmodel.readers.spec import preset_names
from refmodel.store.spec import spec_text
from refmodel.stream.block import Block

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", ROOT / "luts/README.md", *sorted(DOCS.glob("*.md"))]
SLOW_EXAMPLES = (
    "api.md",
    "radar.md",
    "formats.md",
    "sigmf.md",
    "run.md",
    "README.md",
    "tutorial.md",
    "constellation_files.md",
    "shaping.md",
    "own_cores.md",
    "fading.md",
)
RUN_ELSEWHERE = ("explore.md",)
"""test_explore.py runs its examples, and checks what they wrote."""


def prose(page):
    return " ".join(re.sub(r"```.*?```|`[^`]*`", "", page.read_text(), flags=re.DOTALL).split())


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, id=page.name, marks=[pytest.mark.slow] if page.name in SLOW_EXAMPLES else [])
        for page in PAGES
        if blocks(page, "python", "sh") and page.name not in RUN_ELSEWHERE
    ],
)
def test_the_examples_run(page, design, tmp_path):
    """Each page's in order, where `out` is the default design."""
    exported(tmp_path / "out", design)
    run_examples(page, tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_no_example_escapes_the_test(page, tmp_path):
    text = page.read_text()
    assert set(re.findall(r"^```(\w*)\n.*?^```", text, re.DOTALL | re.MULTILINE)) <= {"python", "sh", "yaml", "text"}
    unrun = re.sub(r"```(python|sh)\n.*?```", "", text, flags=re.DOTALL)
    assert not re.search(r"^ *(refmodel|make|python|iverilog|dask|import) [\w-]+( [^.]*)?$", unrun, re.MULTILINE)
    for _, code in blocks(page, "yaml"):
        (tmp_path / "spec.yaml").write_text(code)
        refmodel.load_spec(tmp_path / "spec.yaml")


def test_the_commands_and_flags_in_the_text_exist():
    commands = surface.flags()
    flags = {"--help", "--version"}.union(*commands.values())
    for page in PAGES:
        for code in re.findall(r"`([^`\n]+)`", page.read_text()):
            if code.startswith(("refmodel ", "-")):
                assert set(re.findall(r"(?<![\w-])--[a-z-]+", code)) <= flags, f"{page.name}: {code}"
                assert set(re.findall(r"^refmodel ([a-z]+)", code)) <= commands.keys(), f"{page.name}: {code}"


def test_the_spec_reference_is_what_init_prints():
    assert blocks(DOCS / "spec.md", "yaml") == [("yaml", spec_text(refmodel.load_spec()))]


def anchors(page):
    """As GitHub makes them of the headings: in lower case, without punctuation, and with hyphens for spaces."""
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_somewhere_and_the_readme_lists_every_page():
    for page in PAGES:
        for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            linked = page.parent / target if target else page
            assert linked.exists(), f"{page.name}: {target}"
            if anchor:
                assert anchor in anchors(linked), f"{page.name}: {anchor}"
    assert all(f"docs/{page.name}" in (ROOT / "README.md").read_text() for page in DOCS.glob("*.md"))


def test_the_files_that_pages_and_sources_name_exist():
    sources = [
        path for pattern in ("refmodel/**/*.py", "refmodel/**/*.sv", "hdl_tb/*.py") for path in ROOT.glob(pattern)
    ]
    for path in PAGES + sources:
        for name in re.findall(r"(?<![\w/])(?:docs|tools|tests|hdl_tb|refmodel)/[\w/]+\.\w+", path.read_text()):
            assert (ROOT / name).exists(), f"{path.name}: {name}"


@pytest.mark.parametrize("term", ["ISAC", "GPAS", "PAS", "GMI", "MI", "CCDM", "LLR", "CFAR", "SINR", "SQNR"])
def test_a_page_that_uses_a_term_spells_it_out(term):
    (in_full,) = re.findall(rf"^\| {term} \| (.*?) \|", (DOCS / "glossary.md").read_text(), re.MULTILINE)
    for page in PAGES:
        if re.search(rf"\b{term}s?\b", prose(page)):
            assert in_full in prose(page).lower(), page.name


def test_every_block_has_the_formats_that_the_api_promises(design):
    names = re.findall(r"^\| `design\.(\w+)[.(]", (DOCS / "api.md").read_text().partition("| attribute")[0], re.M)
    assert "radar" in names
    for name in names:
        block = getattr(design, name)
        assert isinstance(block.input_format, refmodel.Format) and isinstance(block.output_format, refmodel.Format)
        assert callable(block.trace)


def test_a_blocks_page_lists_its_parameters():
    listed, given = {}, {}
    for stored in (ROOT / "tests/stored").glob("*/"):
        for block in cores(refmodel.load(stored)):
            if isinstance(block, Block):
                page = "table_matcher" if block.module.startswith("isac_table_") else block.name
                given.setdefault(page, set()).update(block.parameters.keys() - {"ROM"})
    for name in given:
        section = (DOCS / f"{name}.md").read_text().partition("## Parameters")[2].partition("\n## ")[0]
        first_cells = "".join(re.findall(r"^\| (`.*?) \|", section, re.MULTILINE))
        listed[name] = set(re.findall(r"`(\w+)`", first_cells))
        for other in re.findall(r"\]\((\w+)\.md#parameters\)", section):
            listed[name] |= given[other] - set(re.findall(r"but for `(\w+)`", section))
    assert listed == given


def test_the_readme_and_the_help_name_every_preset():
    help_text = (ROOT / "refmodel/cli/console.py").read_text().partition("Start from")[2].partition("\n")[0]
    assert all(name in help_text for name in preset_names())
    table = (ROOT / "README.md").read_text().partition("| you need |")[2].partition("\n\n")[0]
    assert sorted(re.findall(r"^\| .*? \| `([\w-]+)`", table, re.MULTILINE)) == sorted(preset_names())
