"""The error power that the word lengths predict, from formats alone. Testbenches hold the cores to it.

A power is a mean |I + jQ|^2 in squared codes, unless it says otherwise. Dropping one bit divides it by 4.
"""

from refmodel.blocks.ofdm.fft.model import Fft
from refmodel.blocks.radar.doppler.model import MEAN_GUARD_BITS
from refmodel.design import Design

ROUNDING = 1 / 4
"""The most that rounding I and Q adds, in squared codes: 1/6 in general, and 1/4 when a single bit is dropped."""


def fft_noise(fft: Fft, input_power: float, input_noise: float = 0.0) -> float:
    """The error power in each output bin, for an input of this power that already carries this error."""
    coefficient_error = ROUNDING * fft.twiddle_format.lsb**2
    signal = input_power
    noise = input_noise
    for stage in fft.stages:
        gain = stage.radix / 4**stage.shift
        signal *= gain
        noise *= gain
        if stage.roots is not None:  # the butterfly multiplies too, and rounds before the stage's shift
            noise += signal * coefficient_error + ROUNDING / 4**stage.shift
        if stage.twiddles is not None:
            noise += signal * coefficient_error
        if stage.twiddles is not None or stage.shift > 0:
            noise += ROUNDING
    return noise


def modulator_noise(design: Design, symbol_power: float) -> float:
    """The error power in each of the modulator's samples, for symbols of this power on the used subcarriers."""
    block = design.modulator
    bin_power = symbol_power * block.grid.used / block.ifft.size
    return fft_noise(block.ifft, bin_power) / 4**block.shift + ROUNDING


def front_end_noise(design: Design, sample_power: float) -> float:
    """The error power on each of the front end's subcarriers, for ADC samples of this power."""
    return fft_noise(design.fft, sample_power) / 4**design.front_end.shift + ROUNDING


def profile_noise(design: Design, rx_power: float, tx_power: float, rx_noise: float = 0.0) -> float:
    """The error power of a range cell's complex amplitude, in the units of the values of the matched filter's output.

    The arguments are of the received subcarriers, of the sent symbols, and of the error that the received ones carry.
    """
    block = design.matched_filter
    product_gain = tx_power / 4**block.product_shift
    product_power = rx_power * product_gain
    product_noise = rx_noise * product_gain + ROUNDING
    if block.window:  # its coefficients are rounded, and so is the product with them
        product_noise += ROUNDING * (1 + product_power * block.window.format.lsb**2)

    used_share = block.grid.used / block.ifft.size
    ifft_noise = fft_noise(block.ifft, product_power * used_share, product_noise * used_share)
    power_rounding = block.output_format.lsb / 2 if block.power_shift else 0.0
    return ifft_noise * block.ifft.output_format.lsb**2 + power_rounding


def map_noise(design: Design, mean_cell_power: float, input_noise: float = 0.0) -> float:
    """Likewise for a cell of the map, in the units of its values.

    The arguments are in those units too: the mean over the map, and the error that the range profiles carry.
    """
    block = design.doppler
    assert block is not None
    weights = block.window.format.values(block.window.codes)
    tapered_lsb = block.fft.input_format.lsb
    # By Parseval's theorem, a cell has M times the mean power of the FFT's input.
    tapered_power = mean_cell_power / block.symbols / tapered_lsb**2
    mean_rounding = ROUNDING * block.input_format.lsb**2 / 4**MEAN_GUARD_BITS
    passed_on = (input_noise + mean_rounding) * (weights**2).mean() / tapered_lsb**2
    weight_rounding = ROUNDING * block.window.format.lsb**2 / (weights**2).mean()
    tapered_noise = ROUNDING + passed_on + tapered_power * weight_rounding
    power_rounding = block.output_format.lsb / 2 if block.power_shift else 0.0
    return fft_noise(block.fft, tapered_power, tapered_noise) * block.fft.output_format.lsb**2 + power_rounding
