"""From a spec to a built folder: train, quantize, measure, and write the ROMs, cores, vectors and report."""

import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from refmodel.analysis.design_warnings import design_warnings
from refmodel.analysis.link.needed_snr import mode_table
from refmodel.analysis.losses import LossLimits, design_losses
from refmodel.analysis.summary import Report, measure
from refmodel.blocks.preload import import_kernels
from refmodel.constellation import Constellation
from refmodel.design import Design
from refmodel.errors import DesignWarning
from refmodel.export.folder import design_files
from refmodel.files.outputs import check_folder
from refmodel.golden.link.multipath import check_paths
from refmodel.quantize.design import quantize
from refmodel.readers.constellation import from_memory
from refmodel.readers.spec import as_spec, changed
from refmodel.runtime.executor import Executor
from refmodel.runtime.progress import Progress, quiet
from refmodel.runtime.threads import thread_pool
from refmodel.shaping.from_spec import IN_MEMORY, label_origin, train_spec
from refmodel.spec import Spec
from refmodel.spec.unused_keys import replaced_snrs, unused_keys
from refmodel.store.design import DESIGN_FILE
from refmodel.store.folder import write_design
from refmodel.store.results import REPORT_HTML, REPORT_JSON


class Built(NamedTuple):
    """What a build wrote."""

    design: Design
    report: Report | None


def make_design(
    spec: Spec | Mapping[str, Any], constellation: Constellation | None = None, *, progress: Progress = quiet
) -> Design:
    """Train the spec's constellations and make their integer tables, without writing anything.

    `spec` may be a dict of settings, as `load_spec` takes them. `constellation` takes the place of training.
    """
    spec = as_spec(spec)
    if constellation is not None:
        constellation = from_memory(constellation)
        spec = changed(spec, {"constellation.file": IN_MEMORY})
    check_paths(spec.channel, spec.ofdm)
    _warn(unused_keys(spec))
    progress("training")
    trained = train_spec(spec, progress, constellation)
    progress("fitting the tables")
    design = quantize(spec, trained.constellations, trained.limits)
    _warn(replaced_snrs(spec, design.spec))
    return design.with_optional(modes=mode_table(design, progress))


def build(
    spec: Spec | Mapping[str, Any],
    folder: Path | str,
    pool: Executor | None = None,
    progress: Progress = quiet,
    report: bool = True,
    constellation: Constellation | None = None,
) -> dict[str, Any]:
    """Write the built folder, and return what its report.json holds. The radar's trials run on `pool`.

    It gives the command's warnings, each as a DesignWarning.
    Without `report` nothing is measured, the folder gets no report, and the result is empty.
    """
    built = build_folder(as_spec(spec), Path(folder), pool, progress, report, constellation)
    if built.report is None:
        return {}
    _warn(LossLimits().judge(design_losses(built.design, progress, built.report)).warnings)
    return built.report.as_dict()


def build_folder(
    spec: Spec,
    folder: Path,
    pool: Executor | None = None,
    progress: Progress = quiet,
    with_report: bool = True,
    constellation: Constellation | None = None,
) -> Built:
    """`build`, with a typed result. It leaves the losses for the caller to judge."""
    # Refuse a folder that cannot take the result before the long work, not after it.
    report_names = [REPORT_JSON, REPORT_HTML] if with_report else []
    check_folder(folder, [DESIGN_FILE, "constellation.json", *report_names])
    design = make_design(spec, constellation, progress=progress)

    if with_report:
        report, files = _with_report(design, pool, progress)
    else:
        progress("writing ROMs, cores and vectors")
        report, files = None, design_files(design)

    write_design(folder, design, files)
    _warn(design_warnings(design))
    return Built(design, report)


def _warn(clauses: list[str]) -> None:
    for clause in clauses:
        warnings.warn(clause, DesignWarning, stacklevel=3)


def _with_report(design: Design, pool: Executor | None, progress: Progress) -> tuple[Report, dict[str, str]]:
    """The report, and the text of every file."""
    # A build without a report is spared this import, which brings matplotlib.
    from refmodel.report.document import report_files

    origin = label_origin(design.spec)
    import_kernels()
    with thread_pool(1) as aside:
        files = aside.submit(design_files, design)
        report = measure(design, pool, progress, origin)
    progress("writing ROMs, cores, vectors and the report")
    return report, files.result() | report_files(design, report)
