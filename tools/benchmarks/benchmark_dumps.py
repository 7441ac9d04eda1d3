"""CPU time and peak memory of `refmodel run` on long dumps of each kind.

It prints the table of docs/reference/dumps.md.
Each dump holds the mapper's output, a beat in every clock. The longer one shows that memory does not grow.
The peer is the compiled reader pywellen, which only hands each change of the same VCD to a function that does nothing.
"""

import argparse
import tempfile
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

import numpy as np
from command_cost import command_cost, python_cost

import refmodel

DESIGN = Path(__file__).parents[2] / "luts/fr2-100mhz"
PEER = """
import sys, pywellen
waves = pywellen.Waveform(sys.argv[1], multi_threaded=False, stream_only=True)
waves.stream_changes(lambda *change: None, list(waves.all_vars()))
peak = next(line for line in open("/proc/self/status") if line.startswith("VmHWM"))
print("pywellen:", peak, end="", file=sys.stderr)
"""
"""It tells its own peak memory, since what the system counts for a child starts from that of this process."""


def ila(words: list[int]) -> Iterator[str]:
    yield "Sample in Buffer,Sample in Window,TRIGGER,m_axis_tdata[31:0],m_axis_tvalid"
    yield "Radix - UNSIGNED,UNSIGNED,UNSIGNED,HEX,HEX"
    yield from (f"{number},{number},0,{word:08x},1" for number, word in enumerate(words))


def signaltap(words: list[int]) -> Iterator[str]:
    yield "time unit: ns, m_axis_tdata[31..0], m_axis_tvalid, "
    yield from (f"{number}, {word:08X}h, 1, " for number, word in enumerate(words))


def modelsim(words: list[int]) -> Iterator[str]:
    yield "ns delta /tb/clk /tb/m_axis_tdata"
    for number, word in enumerate(words):
        yield f"{2 * number} +0 0 {word:08x}\n{2 * number + 1} +0 1 {word:08x}"


def vcd(words: list[int]) -> Iterator[str]:
    yield "$var wire 1 c clk $end $var wire 32 d m_axis_tdata [31:0] $end $enddefinitions $end"
    for number, word in enumerate(words):
        yield f"#{2 * number}\n0c\nb{word:b} d\n#{2 * number + 1}\n1c"


def printed(words: list[int]) -> Iterator[str]:
    return (f"{word & 0xFFFF:016b} {word >> 16:016b}" for word in words)


def mem(words: list[int]) -> Iterator[str]:
    return (f"{word:08x}" for word in words)


def coe(words: list[int]) -> Iterator[str]:
    yield "radix=16; coefdata="
    yield from (f"{word:08x}," for word in words)
    yield ";"


def mif(words: list[int]) -> Iterator[str]:
    yield f"DEPTH={len(words)}; WIDTH=32; CONTENT BEGIN"
    yield from (f"{number:x} : {word:08x};" for number, word in enumerate(words))
    yield "END;"


DUMPS: dict[str, tuple[str, Callable[[list[int]], Iterable[str]]]] = {
    "ILA": (".csv", ila),
    "Signal Tap": (".csv", signaltap),
    "ModelSim list": (".lst", modelsim),
    "VCD": (".vcd", vcd),
    "`%b` print": (".txt", printed),
    "`.mem`": (".mem", mem),
    "`.coe`": (".coe", coe),
    "`.mif`": (".mif", mif),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--beats", type=int, nargs=2, default=[200_000, 1_000_000], metavar=("SHORT", "LONG"))
    short, long = parser.parse_args().beats
    points = refmodel.load(DESIGN).mapper(np.arange(64)).tolist()
    word_of_label = [(q & 0xFFFF) << 16 | (i & 0xFFFF) for i, q in points]

    print(f"| dump | size | CPU time | peak memory | peak memory for {short:,} beats |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        labels_file = Path(folder, "labels.i16")
        for name, (suffix, lines_of) in DUMPS.items():
            dump = Path(folder, f"dump{suffix}")
            results = []
            for beats in (short, long):
                labels = np.random.default_rng(0).integers(0, 64, beats, np.int16)
                labels.tofile(labels_file)
                with dump.open("w") as file:
                    file.writelines(f"{line}\n" for line in lines_of([word_of_label[label] for label in labels]))
                results.append(command_cost("run", "mapper", DESIGN, labels_file, "--expect", dump))
                if suffix == ".vcd":
                    ratio = results[-1].cpu_seconds / python_cost("-c", PEER, dump).cpu_seconds
            short_mib = results[0].peak_mib
            seconds, mib, _ = results[1]
            megabytes = dump.stat().st_size / 1e6
            print(
                f"| {name} | {megabytes:.0f} MB | {seconds:.0f} s | {mib:.0f} MiB | {short_mib:.0f} MiB |", flush=True
            )
    print(f"\nThe VCD takes {ratio:.1f} times as long as pywellen needs for its changes alone.")


if __name__ == "__main__":
    main()
