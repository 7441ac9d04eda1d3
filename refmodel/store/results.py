"""The names of a built folder's files: what was measured of its design, and what follows from the design."""

from pathlib import Path

REPORT_JSON = "report.json"
REPORT_HTML = "report.html"
SYNTH_JSON = "synth.json"
LINK_PNG = "link.png"
RESULT_FILES = (REPORT_JSON, REPORT_HTML, SYNTH_JSON, LINK_PNG)


def is_result(name: str) -> bool:
    """Whether this file of ours holds a measurement of the folder's design."""
    return name in RESULT_FILES or name.startswith(("waves/", "counterexamples/"))


def is_derived(name: str) -> bool:
    """Whether `export` makes this kind of file. A sweep's and the paper's files are not of that kind."""
    return not is_result(name) and ("/" in name or name.endswith((".json", ".tcl", ".core", ".h")))


def has_error_rates(report: Path) -> bool:
    """Whether a report.json holds the section that `link` adds, and that no build makes again."""
    return report.is_file() and b'\n "link": {' in report.read_bytes()
