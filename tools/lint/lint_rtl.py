"""Lints the RTL, and what is generated around it, with parameters that reach every branch.

Three judges: the rules of rtl_rules.py read every source and wrapper; slang elaborates every top and testbench; and
`verilator -Wall` lints every top.
"""

import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from rtl_elaboration import SlangSources
from rtl_rules import refused_constructs

from refmodel.blocks.full_spec import BLOCK_SECTIONS
from refmodel.blocks.link.demapper.methods import per_method
from refmodel.build import make_design
from refmodel.eda.simulators import verilator_environment
from refmodel.export.folder import design_files
from refmodel.export.rtl import FILE_LIST, MODULE_PATHS
from refmodel.files.outputs import publish
from refmodel.readers.spec import load_spec
from refmodel.runtime.executor import executor
from refmodel.runtime.threads import core_count

# For each demapper method, the other settings of its variants. A size of 96 has no FFT cores, and so is quick.
VARIANTS: dict[str, tuple[str, ...]] = per_method(
    folded=(
        "",
        "demapper.snr_range_db=[0,12] ofdm.fft_size=64 ofdm.long_prefix=19 ofdm.long_prefix_period=2 "
        "doppler.symbols=32 doppler.stride=3 cfar.variant=os cfar.edges=one_sided radar.filter=wiener "
        "node.enabled=true node.fec=ldpc",
        "ldpc.lanes=1 ldpc.message=s4/0 ldpc.iterations=1 link.code_rate=0.9 demapper.llr_sign=p1_over_p0 "
        "ofdm.fft_size=96",
        "constellation.bits=5 constellation.amplitude_bits=4 ccdm.length=16384 ofdm.fft_size=96",
        "constellation.bits=3 constellation.amplitude_bits=1 constellation.kurtosis=1 ccdm.length=1 ofdm.fft_size=96",
        "matcher.kind=table demapper.snr_range_db=[0,12] ofdm.fft_size=64 node.enabled=true",
        "matcher.kind=table constellation.bits=3 constellation.amplitude_bits=1 constellation.kurtosis=1 "
        "ccdm.length=1 ofdm.fft_size=96",
        "constellation.family=psk constellation.bits=8 demapper.input=s24/20 demapper.llr=s24/16 ofdm.fft_size=96",
    ),
    polar=(
        "ofdm.fft_size=128 radar.window=hann cfar.variant=go cfar.edges=one_sided doppler.symbols=4 "
        "doppler.remove_static=false",
        "constellation.family=psk constellation.bits=2 ofdm.fft_size=96",
        "demapper.snr_range_db=[9,10] demapper.knot_bits=7 ofdm.sample_bits=24 ofdm.fft_size=96",
    ),
    separable=(
        "constellation.family=pas constellation.bits=5 profiles.kurtosis=[1,1.5,2] profiles.snr_db=[8,12] "
        "ofdm.fft_size=64",
        "constellation.family=qam constellation.bits=1 ofdm.fft_size=96",
        "constellation.family=pas profiles.kurtosis=[1,1.5,2] demapper.snr_range_db=[-6,24] ofdm.sample_bits=6 "
        "ofdm.fft_size=64 ofdm.long_prefix=64 cfar.variant=os cfar.rank=16 cfar.guard=0 node.enabled=true "
        "fpga.family=xc7",
        "constellation.family=pas constellation.bits=5 profiles.kurtosis=[1,1.5,2] demapper.snr_range_db=[0,12] "
        "matcher.kind=table matcher.length=12 ccdm.length=96 ofdm.fft_size=64 node.enabled=true",
        "constellation.family=pas constellation.bits=12 ofdm.fft_size=96",
    ),
    grid=(
        "constellation.family=qam fft.width=12 fft.twiddle_bits=24 ofdm.fft_size=16384",
        "constellation.family=qam constellation.bits=2 demapper.snr_range_db=[0,10] ofdm.fft_size=64 "
        "ofdm.sample_bits=18 node.enabled=true node.punctured_bits=0",
    ),
)

# Modes choose their own methods. These have both datapaths, and each alone.
_RINGS = '{"bits":5,"amplitude_bits":2},{"family":"psk","bits":1}'
_GRIDS = '{"family":"pas","bits":5,"kurtosis":2},{"family":"qam","bits":2}'
_NODE = "demapper.snr_range_db=[4,12] ofdm.fft_size=64 ccdm.length=96 node.enabled=true"
MODES = (
    f"profiles.modes=[{_RINGS},{_GRIDS}] {_NODE} node.fec=ldpc",
    f"profiles.modes=[{_RINGS}] ofdm.fft_size=96 ccdm.length=48",
    f"profiles.modes=[{_GRIDS}] {_NODE} matcher.kind=table matcher.length=24",
)


def verilator_findings(folder: Path, tops: list[str]) -> list[str]:
    """What Verilator says of each of these tops of an exported folder, if it objects."""
    environment = verilator_environment(folder)

    def lint(top: str) -> subprocess.CompletedProcess[str]:
        command = ["verilator", "--lint-only", "-Wall", "-f", FILE_LIST, "--top-module", top]
        return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)

    with ThreadPoolExecutor(core_count()) as pool:
        outcomes = zip(tops, pool.map(lint, tops), strict=True)
    return [f"verilator, in {top}:\n{done.stderr}" for top, done in outcomes if done.returncode]


def lint_folder(folder: Path) -> list[str]:
    """What the three judges say of an exported folder."""
    sources = [folder / name for name in (folder / FILE_LIST).read_text().split()]
    wrappers = [path for path in sources if path.stem.endswith("_top")]
    generated = [path for path in sources if path.stem.endswith(("_top", "_registers"))]
    testbenches = sorted(folder.glob("tb/*.v"))
    if not wrappers:
        return [f"{folder / FILE_LIST} lists no top"]

    findings = []
    for source in generated:
        findings += refused_constructs(source)
    findings += SlangSources(sources + testbenches).findings(path.stem for path in wrappers + testbenches)
    return [str(finding) for finding in findings] + verilator_findings(folder, [path.stem for path in wrappers])


def lint_variant(settings: list[str]) -> list[str]:
    """Export the design that has these settings, and lint it."""
    design = make_design(load_spec(settings=settings))
    with tempfile.TemporaryDirectory() as scratch:
        publish(Path(scratch), design_files(design))
        return lint_folder(Path(scratch))


def main() -> int:
    """Print every finding, and return the exit status."""
    findings = []
    for source in MODULE_PATHS.values():
        findings += [str(finding) for finding in refused_constructs(source)]

    variants = [f"demapper.method={method} {variant}" for method, its in VARIANTS.items() for variant in its]
    variants += MODES
    variants += [f"ofdm.fft_size=64 {name}={{}}" for name in BLOCK_SECTIONS]
    with executor() as pool:
        found = pool.map(lint_variant, [(variant.split(),) for variant in variants])
        for variant, its_findings in zip(variants, found, strict=True):
            findings += [f"with {variant}:\n{finding}" for finding in its_findings]

    print("\n".join(findings) or f"The RTL is clean in {len(variants)} configurations.")
    return 1 if findings else 0


if __name__ == "__main__":
    sys.exit(main())
