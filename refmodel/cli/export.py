"""refmodel export."""

from pathlib import Path
from typing import Annotated

import typer

from refmodel.cli.console import OutputFolder, say


def export(
    stored: Annotated[Path, typer.Argument(help="A design.json, or a folder that holds one.", metavar="DESIGN")],
    output: OutputFolder,
) -> None:
    """Write a stored design's ROMs with today's cores, testbenches and vectors. Nothing is trained."""
    from refmodel.cores.catalog import absences, cores
    from refmodel.export import stored_design
    from refmodel.export.rtl import FILE_LIST
    from refmodel.files.outputs import manifest
    from refmodel.store.design import load

    design = load(stored)
    earlier_sources = manifest(output).get(FILE_LIST)
    stored_design.export(design, output)
    if earlier_sources not in (None, manifest(output).get(FILE_LIST)):
        say("the files in rtl/ are not those of before: add them to your project again")
    for line in absences(design):
        say(line)
    say(f"{len(design.tables)} tables and {len(cores(design))} cores of the design {design.spec.name}: {output}")
