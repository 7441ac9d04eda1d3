"""The shape of the tree, as docs/dev/architecture.md describes it."""

import ast
import graphlib
from collections import Counter

from support import ROOT

LAYERS = (
    "__main__ cli",
    "explore run sionna_blocks",
    "build",
    "report eda",
    "analysis export",
    "quantize",
    "shaping fec",
    "store readers",
    "design mcs",
    "cores",
    "framing",
    "blocks",
    "stream",
    "golden",
    "spec codes",
    "fixed",
    "constellation files runtime errors version",
)
"""From the top down. A module imports only from its own layer and from those below."""
MOST_FILES = 25


def module_name(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


PATHS = {module_name(path): path for package in ("refmodel", "hdl_tb") for path in (ROOT / package).rglob("*.py")}


def imported_by(path):
    """The modules of ours that a file imports anywhere: at its top, within a function, or only for its types."""
    found = set()
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            submodules = [f"{node.module}.{alias.name}" for alias in node.names]
            found |= {name if name in PATHS else node.module for name in submodules}
    return found & PATHS.keys()


IMPORTS = {name: imported_by(path) for name, path in PATHS.items()}


def reached_from(name):
    """All that a module imports, directly or not."""
    reached, pending = set(), [name]
    while pending:
        new = IMPORTS[pending.pop()] - reached
        reached |= new
        pending += new
    return reached


def test_there_is_no_circle_of_imports():
    graphlib.TopologicalSorter(IMPORTS).prepare()  # its error names the circle


def test_imports_run_down_the_layers():
    depth = {name: number for number, layer in enumerate(LAYERS) for name in layer.split()}
    upward = [
        f"{name} imports {other}"
        for name, others in IMPORTS.items()
        for other in others - {"refmodel"}
        if name.startswith("refmodel.") and depth[other.split(".")[1]] < depth[name.split(".")[1]]
    ]
    assert upward == []


def test_float_models_and_bit_true_models_are_independent():
    def is_bit_true(name):
        return name.startswith("refmodel.blocks.") and name.endswith(("model", "kernel"))

    assert sum(map(is_bit_true, PATHS)) > 20
    for name in PATHS:
        if is_bit_true(name) or name.startswith("refmodel.fixed."):
            assert not any(other.startswith("refmodel.golden") for other in reached_from(name)), name
        if name.startswith("refmodel.golden."):
            assert not any(other.startswith("refmodel.fixed") for other in IMPORTS[name]), name


def test_no_folder_is_a_heap():
    sources = [
        path
        for top in ("refmodel", "hdl_tb", "tests", "tools", "docs")
        for path in (ROOT / top).rglob("*")
        if path.suffix in (".py", ".sv", ".v", ".vhd", ".md")
    ]
    counts = Counter(str(path.parent.relative_to(ROOT)) for path in sources)
    assert {folder: count for folder, count in counts.items() if count > MOST_FILES} == {}


def test_the_tests_mirror_the_package():
    folders = {path.parent.relative_to(ROOT / "tests") for path in (ROOT / "tests").rglob("test_*.py")}
    assert [each for each in folders if not ((ROOT / "refmodel" / each).is_dir() or (ROOT / each).is_dir())] == []
