"""Print the tables of GMI loss in docs/blocks/demapper.md, and those of docs/blocks/fft.md."""

from typing import NamedTuple

import numpy as np

from refmodel import Constellation, Format, load_spec
from refmodel.analysis.fixed_gmi import fixed_gmi
from refmodel.analysis.link.budget import ofdm_loss
from refmodel.analysis.radar.sensing import measured_sinr
from refmodel.blocks.link.demapper.quantize import make_demapper
from refmodel.blocks.ofdm.fft.quantize import make_fft
from refmodel.build import make_design
from refmodel.golden.channel import complex_noise
from refmodel.golden.link.polar import PolarTables
from refmodel.golden.rates import gmi, gmi_with
from refmodel.spec.demapper import DemapperSpec
from refmodel.spec.fft import FftSpec

SNRS_DB = (0, 5, 10, 15, 20)
ROM_SNR_DB = 10
FFT_SIZES = (64, 1024, 4096, 16384, 12672)
FFT_INPUT = Format(True, 16, 15)
FFT_INPUT_DBFS = -12
FFT_FRAMES = 32
FFT_WIDTHS = (24, 20, 16, 14, 12, 10)


class LossCase(NamedTuple):
    """A constellation, by the setting that makes it of the default spec."""

    name: str
    setting: str
    in_full: bool
    """Whether it also gets rows for automatic formats, and for the paper's polar tables."""


CASES = (
    LossCase("GPAS 2+4, uniform", "constellation.shaped=false", in_full=True),
    LossCase("GPAS 2+4, 1.2", "constellation.family=gpas", in_full=True),
    LossCase("PAS, 1.2", "constellation.family=pas", in_full=False),
    LossCase("joint, 1.2", "constellation.family=joint", in_full=False),
)


def print_row(*cells: object) -> None:
    """One line of a Markdown table."""
    print("| " + " | ".join(map(str, cells)) + " |")


def print_heading(*cells: object) -> None:
    """The first two lines of a Markdown table."""
    print_row(*cells)
    print_row(*("---" for _ in cells))


def print_fixed_losses(name: str, sent: Constellation, spec: DemapperSpec, remark: str = "") -> None:
    """The loss against exact LLRs at each SNR, with tables made for that SNR."""
    demappers = {snr_db: make_demapper(spec, [sent], [snr_db]) for snr_db in SNRS_DB}
    losses = [gmi(sent, snr_db) - fixed_gmi(demappers[snr_db], sent, snr_db).value for snr_db in SNRS_DB]
    shown = demappers[ROM_SNR_DB]
    rom_bits = sum(table.bits for table in shown.tables)
    print_row(name, shown.method + remark, rom_bits, *(f"{loss:.4f}" for loss in losses))


def print_float_polar_losses(name: str, sent: Constellation) -> None:
    """The same for the paper's polar tables, before any rounding."""
    losses = [gmi(sent, snr_db) - gmi_with(PolarTables(sent, snr_db), sent, snr_db) for snr_db in SNRS_DB]
    print_row(name, "polar, in float", "", *(f"{loss:.4f}" for loss in losses))


def print_loss_table() -> None:
    """The table of docs/blocks/demapper.md, in bit/symbol."""
    print_heading("constellation", "demapper", f"ROM bits at {ROM_SNR_DB} dB", *(f"{snr} dB" for snr in SNRS_DB))
    for case in CASES:
        sent = make_design(load_spec(settings=[case.setting])).constellation
        print_fixed_losses(case.name, sent, DemapperSpec())
        if case.in_full:
            print_fixed_losses(case.name, sent, DemapperSpec(input="auto", llr="auto"), remark=", auto")
            print_fixed_losses(case.name, sent, DemapperSpec(method="polar"))
            print_float_polar_losses(case.name, sent)


def fft_sqnr_db(size: int) -> float:
    """The signal over the quantisation noise of the default FFT, on Gaussian samples."""
    fft = make_fft("fft", size, FFT_INPUT, FftSpec())
    samples = complex_noise(np.random.default_rng(0), (FFT_FRAMES, size), 10 ** (FFT_INPUT_DBFS / 10))
    codes = FFT_INPUT.quantize(samples)
    ideal = fft.gain * np.fft.fft(as_complex(codes))
    error = as_complex(fft(codes)) - ideal
    return 20 * np.log10(np.linalg.norm(ideal) / np.linalg.norm(error))


def as_complex(codes: np.ndarray) -> np.ndarray:
    """(..., 2) -> (...), still in codes."""
    return codes[..., 0] + 1j * codes[..., 1]


def print_width_table() -> None:
    """The first table of docs/blocks/fft.md."""
    designs = [make_design(load_spec(settings=[f"fft.width={width}"])) for width in FFT_WIDTHS]
    print_heading("`fft.width`", *FFT_WIDTHS)
    print_row("the radar's SINR, dB", *(f"{measured_sinr(design).sinr_loss_db:z.3f}" for design in designs))
    print_row("GMI, bit/symbol", *(f"{ofdm_loss(design):.4f}" for design in designs))


def print_sqnr_table() -> None:
    """The second table of docs/blocks/fft.md."""
    print_heading("N", *FFT_SIZES)
    print_row("SQNR, dB", *(f"{fft_sqnr_db(size):.1f}" for size in FFT_SIZES))


if __name__ == "__main__":
    print_loss_table()
    print()
    print_width_table()
    print()
    print_sqnr_table()
