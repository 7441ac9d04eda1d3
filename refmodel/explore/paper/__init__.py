"""The result figures of arXiv:2509.04055, redrawn, and the numbers that it claims, measured."""

from pathlib import Path

from refmodel.errors import require
from refmodel.explore.paper.claims import claims, markdown
from refmodel.explore.paper.figures import FIGURES
from refmodel.explore.paper.study import FULL, QUICK, train_study
from refmodel.files.outputs import check_folder, publish
from refmodel.report.canvas import csv_text, page, png
from refmodel.runtime.executor import Executor
from refmodel.runtime.progress import Progress, quiet
from refmodel.shaping.goal import TRAINERS

INDEX_HTML = "index.html"
_CLAIMS_CSV = "claims.csv"
_CLAIMS_MD = "claims.md"
_QUICK_CAVEAT = (
    "Quick mode trains 4-bit constellations on a coarse grid, so it cannot test the claims about the paper's.\n\n"
)


def reproduce(
    folder: Path,
    quick: bool = False,
    pool: Executor | None = None,
    progress: Progress = quiet,
    trainer: str = "quadrature",
) -> str:
    """Write each figure with its data, the claims and a page of all. Returns the claims as a Markdown table."""
    require(trainer in TRAINERS, f"--trainer is '{trainer}': choose from {', '.join(TRAINERS)}")
    names = []
    for figure in FIGURES:
        names += [figure.png_name, figure.csv_name]
    check_folder(folder, [*names, _CLAIMS_CSV, _CLAIMS_MD, INDEX_HTML])
    study = train_study((QUICK if quick else FULL)._replace(trainer=trainer), pool or Executor(), progress)

    files: dict[str, str | bytes] = {}
    for done, figure in enumerate(FIGURES):
        progress("drawing", done, len(FIGURES))
        drawing = figure.draw(study)
        files[figure.png_name] = png(drawing.figure)
        files[figure.csv_name] = csv_text(drawing.rows)

    checked = claims(study)
    caveat = _QUICK_CAVEAT if quick else ""
    table = caveat + markdown(checked)
    files[_CLAIMS_CSV] = csv_text([claim.cells() for claim in checked])
    files[_CLAIMS_MD] = table
    files[INDEX_HTML] = page("paper.html", figures=FIGURES, claims=checked, caveat=caveat, trainer=trainer)
    publish(folder, files, keep_others=True)
    return table
