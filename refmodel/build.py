"""From a spec to a built folder: train, quantize, measure, and write the ROMs, cores, vectors and report."""

from pathlib import Path
from typing import Any

from refmodel.analysis.summary import Report, measure
from refmodel.design import Design
from refmodel.export.folder import design_files
from refmodel.files.outputs import check_folder, publish
from refmodel.golden.multipath import check_paths
from refmodel.quantize.design import quantize
from refmodel.report.document import report_files
from refmodel.runtime.executor import Executor
from refmodel.runtime.progress import Progress, quiet
from refmodel.shaping.from_spec import label_origin, train_spec
from refmodel.spec import Spec
from refmodel.store.design import DESIGN_FILE
from refmodel.store.results import REPORT_HTML, REPORT_JSON


def make_design(spec: Spec, progress: Progress = quiet) -> Design:
    """Train the spec's constellations and make their integer tables, without writing anything."""
    check_paths(spec.channel, spec.ofdm)
    progress("training")
    trained = train_spec(spec, progress)
    progress("fitting the tables")
    return quantize(spec, trained.constellations, trained.limits)


def build(spec: Spec, folder: Path | str, pool: Executor | None = None, progress: Progress = quiet) -> dict[str, Any]:
    """Write the built folder, and return what its report.json holds. The radar's trials run on `pool`."""
    return build_folder(spec, Path(folder), pool, progress).as_dict()


def build_folder(spec: Spec, folder: Path, pool: Executor | None = None, progress: Progress = quiet) -> Report:
    """`build`, with the report as a typed object."""
    # Refuse a folder that cannot take the result before the long work, not after it.
    check_folder(folder, [DESIGN_FILE, "constellation.json", REPORT_JSON, REPORT_HTML])
    design = make_design(spec, progress)
    report = measure(design, pool, progress, label_origin(spec))
    progress("writing ROMs, cores, vectors and the report")
    publish(folder, design_files(design) | report_files(design, report))
    return report
