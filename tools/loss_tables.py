"""The tables of GMI loss and of SQNR in docs/demapper.md and docs/fft.md."""

import numpy as np

from refmodel import Format, load_spec
from refmodel.analysis.fixed_gmi import fixed_gmi
from refmodel.build import make_design
from refmodel.golden.channel import complex_noise
from refmodel.golden.polar import PolarTables
from refmodel.golden.rates import gmi, gmi_with
from refmodel.quantize.demapper import make_demapper
from refmodel.quantize.fft import make_fft
from refmodel.spec import DemapperSpec, FftSpec

SNRS_DB = (0, 5, 10, 15, 20)
CASES = {
    "GPAS 2+4, uniform": ("shaped=false", ({}, {"input": "auto", "llr": "auto"}, {"method": "polar"})),
    "GPAS 2+4, 1.2": ("family=gpas", ({}, {"input": "auto", "llr": "auto"}, {"method": "polar"})),
    "PAS, 1.2": ("family=pas", ({},)),
    "joint, 1.2": ("family=joint", ({},)),
}


def row(*cells: object) -> None:
    print("| " + " | ".join(f"{cell:.4f}" if isinstance(cell, float) else str(cell) for cell in cells) + " |")


row("constellation", "demapper", "ROM bits at 10 dB", *(f"{snr} dB" for snr in SNRS_DB))
row(*["---"] * (3 + len(SNRS_DB)))
for name, (setting, variants) in CASES.items():
    sent = make_design(load_spec(settings=[f"constellation.{setting}"])).constellation
    for keys in variants:
        blocks = {snr: make_demapper(DemapperSpec(**keys), [sent], [snr]) for snr in SNRS_DB}
        losses = (gmi(sent, snr) - fixed_gmi(block, sent, snr).value for snr, block in blocks.items())
        row(name, blocks[10].method + ", auto" * ("llr" in keys), sum(t.bits for t in blocks[10].tables), *losses)
    if blocks[10].method == "polar":
        row(name, "polar, in float", "", *(gmi(sent, s) - gmi_with(PolarTables(sent, s), sent, s) for s in SNRS_DB))

sqnrs, samples = [], Format(True, 16, 15)
for size in (sizes := (64, 1024, 4096, 16384, 12672)):
    fft = make_fft("fft", size, samples, FftSpec())
    x = samples.quantize(complex_noise(np.random.default_rng(0), (32, size), 10**-1.2))
    ideal = fft.gain * np.fft.fft(x @ [1, 1j])
    sqnrs.append(f"{20 * np.log10(np.linalg.norm(ideal) / np.linalg.norm(fft(x) @ [1, 1j] - ideal)):.1f}")
print()
row("N", *sizes)
row(*["---"] * (1 + len(sizes)))
row("SQNR, dB", *sqnrs)
