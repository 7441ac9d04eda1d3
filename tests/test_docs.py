"""The docs: their examples run, and the commands, files and names in them exist. `make docs` checks their links."""

import re

import pytest
from support import ROOT, exported, surface
from support.doc_examples import blocks, run_examples

import refmodel
from refmodel.readers.spec import preset_names
from refmodel.store.spec import spec_text

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", ROOT / "luts/README.md", *sorted(DOCS.rglob("*.md"))]
LONG_EXAMPLES = (
    "docs/guide/explore.md",
    "docs/reference/cosim.md",
    "docs/reference/explore.md",
    "docs/reference/link.md",
    "docs/reference/shaping.md",
)
ADDING_A_BLOCK = "docs/dev/adding-a-block.md"
"""It names files that its reader is to create. test_new_block.py creates them, and runs its examples."""


def name_of(page):
    return page.relative_to(ROOT).as_posix()


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(
            page, id=name_of(page), marks=pytest.mark.long if name_of(page) in LONG_EXAMPLES else pytest.mark.slow
        )
        for page in PAGES
        if blocks(page, "python", "sh") and name_of(page) != ADDING_A_BLOCK
    ],
)
def test_the_examples_run(page, design, tmp_path):
    """Each page's in order, where `out` is the default design."""
    exported(tmp_path / "out", design)
    run_examples(page, tmp_path)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "yaml")], ids=name_of)
def test_the_specs_on_a_page_load(page, tmp_path):
    for _, code in blocks(page, "yaml"):
        (tmp_path / "spec.yaml").write_text(code)
        refmodel.load_spec(tmp_path / "spec.yaml")


def test_the_commands_and_flags_in_the_text_exist():
    commands = surface.flags()
    flags = {"--help", "--version"}.union(*commands.values())
    for page in PAGES:
        for code in re.findall(r"`([^`\n]+)`", page.read_text()):
            # The pages for developers also name the flags of pytest and of the scripts in tools/.
            if code.startswith("refmodel ") or (code.startswith("-") and page.parent.name != "dev"):
                assert set(re.findall(r"(?<![\w-])--[a-z-]+", code)) <= flags, f"{name_of(page)}: {code}"
                assert set(re.findall(r"^refmodel ([a-z]+)", code)) <= commands.keys(), f"{name_of(page)}: {code}"


def test_the_spec_reference_is_what_init_prints():
    assert blocks(DOCS / "reference/spec.md", "yaml") == [("yaml", spec_text(refmodel.load_spec()))]


def test_the_files_that_pages_and_sources_name_exist():
    sources = [
        path for pattern in ("refmodel/**/*.py", "refmodel/**/*.sv", "hdl_tb/**/*.py") for path in ROOT.glob(pattern)
    ]
    missing = [
        f"{name_of(path)}: {name}"
        for path in PAGES + sources
        for name in re.findall(r"(?<![\w/])(?:docs|tools|tests|hdl_tb|refmodel)/[\w/-]+\.\w+", path.read_text())
        if name_of(path) != ADDING_A_BLOCK and not (ROOT / name).exists()
    ]
    assert missing == []


def test_every_block_has_the_formats_that_the_api_promises():
    design = refmodel.load(ROOT / "luts/fading")
    calls = (DOCS / "reference/api.md").read_text().partition("| attribute")[0]
    names = re.findall(r"^\| `design\.(\w+)[.(]", calls, re.MULTILINE)
    assert {"radar", "fading_receiver"} <= set(names)
    for name in names:
        block = getattr(design, name)
        assert isinstance(block.input_format, refmodel.Format) and isinstance(block.output_format, refmodel.Format)
        assert callable(block.trace)


def test_the_readme_and_the_help_name_every_preset():
    help_text = (ROOT / "refmodel/cli/console.py").read_text().partition("Start from")[2].partition("\n")[0]
    assert all(name in help_text for name in preset_names())
    table = (ROOT / "README.md").read_text().partition("| you need |")[2].partition("\n\n")[0]
    assert sorted(re.findall(r"^\| .*? \| `([\w-]+)`", table, re.MULTILINE)) == sorted(preset_names())
