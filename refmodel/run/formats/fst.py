"""FST, the packed waveforms of Icarus, Verilator and GHDL. GTKWave's fst2vcd unpacks them as they are read."""

import shutil
import subprocess
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from refmodel.errors import require
from refmodel.run.dumps.table import DumpTable
from refmodel.run.formats.vcd import vcd_table


def fst_table(path: Path) -> DumpTable:
    """As for a VCD file."""
    require(shutil.which("fst2vcd"), f"reading {path} needs the program fst2vcd: install GTKWave, or dump as VCD")
    return vcd_table(path, partial(_vcd_lines, path))


def _vcd_lines(path: Path) -> Iterator[tuple[int, str]]:
    command = ["fst2vcd", "-f", str(path.resolve())]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        assert process.stdout is not None
        try:
            for number, line in enumerate(process.stdout, 1):
                yield number, line.decode(errors="replace").rstrip()
        except GeneratorExit:
            process.kill()
            raise
    require(process.returncode == 0, f"{path} is not a sound FST file: fst2vcd cannot read it")
