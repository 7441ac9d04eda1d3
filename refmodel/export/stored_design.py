"""A stored design into a folder, with today's cores. Nothing is trained or fitted, so its tables stay as they are."""

import contextlib
from pathlib import Path

from refmodel.design import Design
from refmodel.export.folder import design_files
from refmodel.fixed import plain_datapaths
from refmodel.store.folder import write_design

_MOST_PLAIN_LETTERS = 1600
"""Up to so many letters in a design's matchers, the datapaths give the vectors sooner than kernels would compile."""


def export(design: Design, folder: Path) -> None:
    """Write the design's ROMs, cores, testbenches and vectors."""
    is_short = sum(first.n for first, *_ in design.core_matchers) <= _MOST_PLAIN_LETTERS
    with plain_datapaths() if is_short else contextlib.nullcontext():
        files = design_files(design)
    write_design(folder, design, files, is_copy=True)
