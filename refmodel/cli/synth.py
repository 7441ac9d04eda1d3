"""refmodel synth."""

from typing import TYPE_CHECKING, Annotated

import typer

from refmodel.cli.console import Folder, progress, say, warn

if TYPE_CHECKING:
    from refmodel.eda.synthesis.synth import SynthesizedCore


def synth(
    folder: Folder,
    block: Annotated[list[str] | None, typer.Option(help="Only this core; repeat for more.", metavar="NAME")] = None,
    family: Annotated[list[str] | None, typer.Option(help="ecp5 or xc7; both by default.", metavar="NAME")] = None,
    route: Annotated[bool, typer.Option(help="Place and route on ECP5, for Fmax.")] = True,
) -> None:
    """LUT, FF, DSP and block RAM of each core, and Fmax on ECP5. Needs the synth extra."""
    from refmodel.cores.catalog import select
    from refmodel.eda.built_folder import outdated_cores, rom_faults
    from refmodel.eda.synthesis.synth import FPGA_FAMILIES, synthesize_all
    from refmodel.errors import require
    from refmodel.files.outputs import check_folder, publish
    from refmodel.report.document import read_report, read_synthesis, report_files, synth_files
    from refmodel.store.folder import OpenFolder
    from refmodel.store.results import REPORT_HTML, SYNTH_JSON

    built = OpenFolder(folder)
    folder, design = built.path, built.design
    names = [core.name for core in select(design, block or [])]
    faults = rom_faults(folder, design)
    require(not faults, "\n".join(faults))
    check_folder(folder, [SYNTH_JSON])
    advice = outdated_cores(folder, design)
    if advice:
        warn(advice)

    # A damaged file is refused ahead of the long run.
    if not (report := read_report(built.design_file)) or not report.synth:
        read_synthesis(folder)
    measured = []
    with progress() as step:
        for core in synthesize_all(folder, design, names, family or FPGA_FAMILIES, route, step):
            built.require_unchanged()
            measured.append(core)
            _say_figures(core)

    # The entries of other runs stay, unless this one has measured the same core.
    with built.updating():
        report = read_report(built.design_file)
        table = report.synth if report and report.synth else read_synthesis(folder)
        for core in measured:
            table.setdefault(core.family, {})[core.name] = core.figures
        files = report_files(design, report.model_copy(update={"synth": table})) if report else {}
        publish(folder, files | synth_files(table), keep_others=True)
    say(f"report: {folder / REPORT_HTML}" if report else f"figures: {folder / SYNTH_JSON}")


def _say_figures(core: "SynthesizedCore") -> None:
    figures = core.figures
    area = f"{figures.lut:6} LUT{figures.ff:6} FF{figures.dsp:4} DSP{figures.bram:4} BRAM"
    speed = f"{figures.fmax_mhz:7.1f} MHz" if figures.fmax_mhz else ""
    note = f"  {figures.note}" if figures.note else ""
    say(f"{core.family:5}{core.name:15}{area}{speed}{note}")
