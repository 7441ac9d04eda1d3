"""refmodel prove."""

from typing import TYPE_CHECKING, Annotated

import typer

from refmodel.cli.console import Folder, progress, say, warn
from refmodel.errors import InputError, require

if TYPE_CHECKING:
    from refmodel.eda.prove.proof import Proof
    from refmodel.store.folder import OpenFolder


def prove(
    folder: Folder,
    module: Annotated[list[str] | None, typer.Option(help="Only this module; repeat for more.", metavar="NAME")] = None,
    timeout: Annotated[int, typer.Option(min=1, max=86400, help="Seconds for each question to the solver.")] = 120,
) -> None:
    """Prove that the modules which carry the streams lose, repeat and reorder no beat. Needs the prove extra."""
    from refmodel.eda.built_folder import outdated_cores
    from refmodel.eda.prove.catalog import modules_named
    from refmodel.eda.prove.proof import plan, prove_all
    from refmodel.store.folder import OpenFolder

    modules = modules_named(module or [])
    built = OpenFolder(folder)
    folder, design = built.path, built.design
    advice = outdated_cores(folder, design)
    if advice:
        warn(advice)

    with progress() as report:
        proofs = plan(folder, design, modules, report)
        unused = [each.name for each in modules if all(proof.module != each for proof in proofs)]
        absence = f"no core of this design uses {', '.join(unused)}"
        require(proofs, f"there is nothing to prove: {absence}")
        if unused:
            say(f"left out: {absence}")

        passed = 0
        report("proving", 0, len(proofs))
        for done, result in enumerate(prove_all(folder, proofs, timeout)):
            built.require_unchanged()
            proof = proofs[done]
            passed += result.passed
            say(f"{'PASS' if result.passed else 'FAIL'} {proof.title}: {result.finding}")
            _keep_counterexample(built, proof, result.counterexample)
            report("proving", done + 1, len(proofs))

    say(f"{passed} of {len(proofs)} proofs pass")
    if passed < len(proofs):
        if advice:
            say(f"That may be because {advice}")
        raise typer.Exit(1)


def _keep_counterexample(built: "OpenFolder", proof: "Proof", waveform: bytes | None) -> None:
    """Write the proof's counterexample into the folder. If it has none, remove the one that an earlier run wrote."""
    from refmodel.files.outputs import manifest, publish

    values = "".join(f"_{value}" for value in proof.parameters.values())
    name = f"counterexamples/{proof.module.name}{values}.vcd"
    folder = built.path
    try:
        if waveform:
            with built.updating():
                publish(folder, {name: waveform}, keep_others=True)
            say(f"     counterexample: {folder / name}")
        elif name in manifest(folder):
            with built.updating():
                publish(folder, {}, keep=manifest(folder).keys() - {name})
    except InputError as error:  # the verdict stands, even in a folder that cannot be written
        warn(str(error))
