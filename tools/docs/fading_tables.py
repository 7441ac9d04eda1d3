"""Print the tables of GMI loss in docs/reference/link.md. It takes some minutes."""

import numpy as np
from loss_tables import print_heading, print_row

from refmodel import Design, load_spec
from refmodel.analysis.link.air_link import on_channel
from refmodel.analysis.link.channel_gmi import llr_source, mean_fixed_gmis
from refmodel.analysis.link.gmi_curve import against_snr
from refmodel.analysis.link.receiver_loss import receiver_loss
from refmodel.analysis.link.snr_knowledge import snr_error_prices
from refmodel.build import make_design
from refmodel.golden.rates import mean_gmis
from refmodel.spec.channel import CHANNELS

MEANS_DB = (0, 5, 10, 15, 20)
RECEIVER_SYMBOLS = 1 << 20
CASES = {
    "`gpas` 2+4": [],
    "`gpas` 2+4, polar": ["demapper.method=polar"],
    "`gpas` 2+4, grid": ["demapper.method=grid"],
    "`pas`": ["constellation.family=pas"],
    "`gpas` 2+4, no SNR input": ["demapper.snr_range_db=null"],
}


def worst_without_fading(design: Design) -> str:
    """The highest loss at one SNR within the range. The curve has the ends of every SNR bin's share."""
    if design.spec.demapper.snr_range_db is None:
        return ""
    lowest_db, highest_db = design.spec.demapper.snr_range_db
    curve = against_snr(design)
    points = zip(curve.snr_db, curve.in_float, curve.fixed, strict=True)
    return f"{max(exact - fixed for snr_db, exact, fixed in points if lowest_db <= snr_db <= highest_db):.4f}"


def print_demapper_table() -> None:
    """The preset with each of CASES, on Rayleigh fading."""
    print_heading("design", "demapper", "ROM bits", *(f"{mean_db} dB" for mean_db in MEANS_DB), "worst fixed SNR")
    for name, settings in CASES.items():
        design = make_design(load_spec(preset="fading", settings=settings))
        exact = mean_gmis(design.constellation, design.spec.channel, MEANS_DB)
        fixed = mean_fixed_gmis(design, 0, MEANS_DB, [llr_source(design, 0)])[:, 0].clip(0)
        rom_bits = sum(table.bits for table in design.demapper.tables)
        losses = [f"{loss:.4f}" for loss in np.subtract(exact, fixed)]
        print_row(name, design.demapper.method, rom_bits, *losses, worst_without_fading(design))


def print_receiver_table(design: Design) -> None:
    """The whole receiver on each channel, by simulation."""
    print_heading("channel", *(f"{mean_db} dB" for mean_db in MEANS_DB), "largest standard error")
    for model in CHANNELS:
        on_the_air = on_channel(design, model)
        losses = [receiver_loss(on_the_air, mean_db, RECEIVER_SYMBOLS) for mean_db in MEANS_DB]
        print_row(f"`{model}`", *(f"{each.loss:.4f}" for each in losses), f"{max(each.error for each in losses):.4f}")


def print_error_table(design: Design) -> None:
    """The price of a wrong SNR, as the preset's report has it."""
    print_heading("every SNR is wrong by", "too low", "too high")
    for price in snr_error_prices(design):
        print_row(f"{price.error_db:g} dB", f"{price.too_low:.3f}", f"{price.too_high:.3f}")


if __name__ == "__main__":
    preset = make_design(load_spec(preset="fading"))
    print_demapper_table()
    print()
    print_receiver_table(preset)
    print()
    print_error_table(preset)
