"""A stored design into a folder, with today's cores. Nothing is trained or fitted, so its tables stay as they are."""

import contextlib
from dataclasses import dataclass
from pathlib import Path

from refmodel.design import Design
from refmodel.errors import InputError
from refmodel.export.folder import design_files
from refmodel.export.rtl import FILE_LIST
from refmodel.files.outputs import check_folder, digest, edited_files, keep_copy, manifest, publish
from refmodel.fixed import plain_datapaths
from refmodel.store.design import DESIGN_FILE, design_json, load
from refmodel.store.results import RESULT_FILES, SYNTH_JSON

_MOST_PLAIN_LETTERS = 1600
"""Up to so many letters in a design's matchers, the datapaths give the vectors sooner than kernels would compile."""


@dataclass(frozen=True)
class Changes:
    """What an export did to a folder that refmodel had written before."""

    edits: list[Path]
    """Copies of our files as the user had edited them."""
    other_design: list[Path]
    """Copies of another design that the folder held, and of its results."""
    has_other_sources: bool
    """The list of the cores' files is not what it was."""
    has_stale_synthesis: bool
    """The figures of `synth` stayed, and the cores did not."""


def export(design: Design, folder: Path) -> Changes:
    """Write the design's ROMs, cores, benches and vectors.

    A folder that holds this design already keeps its design.json as it is, and its report.
    """
    check_folder(folder, [])
    files = _files_of(design)
    kept: list[str] = []
    displaced: list[str] = []
    if _holds(folder, files[DESIGN_FILE]):
        del files[DESIGN_FILE]
        kept = [DESIGN_FILE, *RESULT_FILES]
    else:
        displaced = _measured_design(folder)
    check_folder(folder, files)

    edited = [name for name in edited_files(folder) if name not in kept + displaced]
    edits = [keep_copy(folder / name) for name in edited]
    other_design = [keep_copy(folder / name) for name in displaced]
    earlier = manifest(folder)
    publish(folder, files, keep=kept)

    renewed = [name for name, text in files.items() if earlier.get(name) != digest(text.encode())]
    has_new_cores = any(name.startswith("rtl/") for name in renewed + edited)
    return Changes(
        edits,
        other_design,
        has_other_sources=FILE_LIST in earlier and FILE_LIST in renewed,
        has_stale_synthesis=has_new_cores and SYNTH_JSON in manifest(folder),
    )


def _files_of(design: Design) -> dict[str, str]:
    is_short = sum(matcher.n for matcher in design.matchers) <= _MOST_PLAIN_LETTERS
    with plain_datapaths() if is_short else contextlib.nullcontext():
        return design_files(design)


def _holds(folder: Path, design_text: str) -> bool:
    """Whether the folder's design is this one, in whichever version of the format."""
    try:
        return design_json(load(folder / DESIGN_FILE)) == design_text
    except InputError:
        return False


def _measured_design(folder: Path) -> list[str]:
    """The files of the folder's design and of its results. Without results it is an exported copy, and no loss."""
    ours = manifest(folder)
    if not any(name in ours for name in RESULT_FILES):
        return []
    return [name for name in (DESIGN_FILE, *RESULT_FILES) if name in ours and (folder / name).is_file()]
