"""refmodel export."""

from pathlib import Path
from typing import Annotated

import typer

from refmodel.cli.console import OutputFolder, say, warn


def export(
    stored: Annotated[Path, typer.Argument(help="A design.json, or a folder that holds one.", metavar="DESIGN")],
    output: OutputFolder,
) -> None:
    """Write a stored design's ROMs with today's cores, benches and vectors. Nothing is trained."""
    from refmodel.cores.catalog import absences, cores
    from refmodel.export import stored_design
    from refmodel.files.outputs import kept_edit_warning
    from refmodel.store.design import load

    design = load(stored)
    changes = stored_design.export(design, output)
    for copy in changes.edits:
        warn(kept_edit_warning(copy))
    if changes.other_design:
        names = ", ".join(copy.name for copy in changes.other_design)
        warn(f"{output} held another design, which is kept there as {names}")
    if changes.has_other_sources:
        say("the files in rtl/ are not those of before: add them to your project again")
    if changes.has_stale_synthesis:
        say(f"the folder's synthesis figures are those of the old cores: run `refmodel synth {output}` again")
    for line in absences(design):
        say(line)
    say(f"{len(design.tables)} tables and {len(cores(design))} cores of the design {design.spec.name}: {output}")
