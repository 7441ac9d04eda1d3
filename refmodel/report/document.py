"""The files that hold results: report.html, report.json and synth.json."""

import json
from pathlib import Path
from typing import TypeVar

from pydantic import TypeAdapter, ValidationError

from refmodel.analysis.link.error_rates import LinkRates
from refmodel.analysis.radar.filter_choice import USUAL_EVM_DB
from refmodel.analysis.summary import Report
from refmodel.analysis.synthesis import SynthesisTable
from refmodel.design import Design
from refmodel.errors import InputError, require
from refmodel.files.inputs import read_text
from refmodel.files.outputs import check_folder
from refmodel.golden.link import belief_propagation
from refmodel.golden.radar.coverage import target_in_coverage
from refmodel.mcs.waterfall import TARGET_FER
from refmodel.report import map_plots, plots
from refmodel.report.canvas import page, png
from refmodel.report.concerns import concerns
from refmodel.store.design import DESIGN_FILE
from refmodel.store.results import REPORT_HTML, REPORT_JSON, SYNTH_JSON
from refmodel.store.spec import spec_text

_MAX_BYTES = 64 << 20
_MOST_FAULTS_NAMED = 3
_BUILD_AGAIN = "run `refmodel build` again"

T = TypeVar("T")


def report_files(design: Design, report: Report) -> dict[str, str]:
    """The text of report.json and of report.html, by their names."""
    html = page(
        "report.html",
        design=design,
        report=report,
        concerns=concerns(design, report),
        plots=plots,
        map_plots=map_plots,
        target_fer=TARGET_FER,
        float_iterations=belief_propagation.ITERATIONS,
        usual_evm_db=USUAL_EVM_DB,
        target=target_in_coverage(design.spec),
        spec_text=spec_text(design.spec),
    )
    return {REPORT_JSON: _json_text(report.as_dict()), REPORT_HTML: html}


def link_plot(rates: LinkRates) -> bytes:
    """The report's plot of the error rates, as a PNG file."""
    return png(plots.link(rates))


def synth_files(table: SynthesisTable) -> dict[str, str]:
    """The text of synth.json, by its name."""
    families = {}
    for family, cores in table.items():
        families[family] = {name: figures.as_dict() for name, figures in cores.items()}
    return {SYNTH_JSON: _json_text(families)}


def read_report(design_file: Path) -> Report | None:
    """The report beside a design.json, for a later command to add its section to. None where there is none.

    A report that could not be written back is refused here, before that command's long run.
    """
    folder = design_file.parent
    # A design under another name is not the one that the folder's report describes.
    if design_file.name != DESIGN_FILE or not (folder / REPORT_JSON).exists():
        return None
    check_folder(folder, [REPORT_JSON, REPORT_HTML])
    return _read(folder / REPORT_JSON, TypeAdapter(Report), cure=_BUILD_AGAIN)


def load_report(folder: Path | str) -> Report:
    """The report of a built folder, with the fields that `measure` gives."""
    path = Path(folder) / REPORT_JSON
    require(path.is_file(), f"there is no {path}: `refmodel build` writes it, and refmodel.measure(design) needs none")
    return _read(path, TypeAdapter(Report), cure=_BUILD_AGAIN)


def read_synthesis(folder: Path) -> SynthesisTable:
    """What earlier runs left in a folder's synth.json. Empty where there is none."""
    if not (folder / SYNTH_JSON).exists():
        return {}
    return _read(folder / SYNTH_JSON, TypeAdapter(SynthesisTable), cure="delete it, and run `refmodel synth` again")


def _json_text(content: object) -> str:
    return json.dumps(content, indent=1) + "\n"


def _read(path: Path, content_type: TypeAdapter[T], cure: str) -> T:
    try:
        return content_type.validate_json(read_text(path, _MAX_BYTES), strict=True)
    except ValidationError as error:
        raise InputError(f"{path} is damaged ({_faults(error)}): {cure}") from None


def _faults(error: ValidationError) -> str:
    """The first few things that are wrong, each with its dotted key, like `radar.detection.0.fixed is missing`."""
    faults = []
    for fault in error.errors()[:_MOST_FAULTS_NAMED]:
        key = ".".join(str(part)[:80] for part in fault["loc"] if part != "[key]")
        reason = fault["msg"].removeprefix("Value error, ")
        reason = reason[0].lower() + reason[1:]
        if fault["type"] == "missing":
            faults.append(f"{key} is missing")
        elif key:
            faults.append(f"{key}: {reason}")
        else:
            faults.append(reason)
    if error.error_count() > len(faults):
        faults.append(f"and {error.error_count() - len(faults)} more")
    return "; ".join(faults)
