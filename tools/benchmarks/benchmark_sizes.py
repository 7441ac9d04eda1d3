"""The loss, the time and the memory of whole builds with large constellations.

It prints a table of docs/blocks/demapper.md.
Each has `auto` formats, at the SNR where the GMI of uniform QAM of its size is 3/4 of the label's bits.
"""

import json
import tempfile
from pathlib import Path

import numpy as np
from command_cost import command_cost
from scipy.optimize import brentq

import refmodel
from refmodel.constellation import qam
from refmodel.golden.rates import gmi

SIZES_IN_BITS = (10, 12)
FAMILIES = ("qam", "pas", "gpas", "free-form")
AUTO_FORMATS = ("demapper.input=auto", "demapper.llr=auto")


def working_snr_db(bits: int) -> float:
    return round(brentq(lambda snr_db: gmi(qam(bits), snr_db) - 0.75 * bits, 10, 40, xtol=0.01), 1)


def constellation_settings(family: str, bits: int, folder: Path) -> list[str]:
    """The free form is QAM that is turned more with the radius, so that no two points share a coordinate."""
    if family != "free-form":
        return [f"constellation.family={family}", f"constellation.bits={bits}"]
    points = qam(bits).points
    np.save(folder / "twisted.npy", points * np.exp(0.25j * abs(points)))
    return [f"constellation.file={folder / 'twisted.npy'}", "constellation.labels=rows"]


def build_row(family: str, bits: int, default_seconds: float, folder: Path) -> list[str]:
    snr_db = working_snr_db(bits)
    settings = [*constellation_settings(family, bits, folder), f"constellation.snr_db={snr_db}", *AUTO_FORMATS]
    built = folder / f"{family}{bits}"
    cost = command_cost("build", "-o", built, *(f"--set={setting}" for setting in settings))
    report = json.loads((built / "report.json").read_text())
    demapper = refmodel.load(built).demapper
    return [
        f"{1 << bits}, `{family}`",
        f"{snr_db} dB",
        f"{demapper.method}, `{demapper.input_format}` to `{demapper.output_format}`",
        f"{sum(table.bits for table in demapper.tables):,}",
        f"{report['gmi_float']:.3f}",
        f"{report['gmi_loss']:.4f}",
        f"{cost.cpu_seconds:.0f} s",
        f"{cost.cpu_seconds / default_seconds:.1f}",
        f"{cost.peak_mib:.0f} MiB",
    ]


def main() -> None:
    print("| points | SNR | demapper | its ROM bits | GMI, float | loss | CPU time | times the default | memory |")
    print("|---|---|---|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        default_seconds = command_cost("build", "-o", folder / "default").cpu_seconds
        for family in FAMILIES:
            for bits in SIZES_IN_BITS:
                print(f"| {' | '.join(build_row(family, bits, default_seconds, folder))} |", flush=True)


if __name__ == "__main__":
    main()
