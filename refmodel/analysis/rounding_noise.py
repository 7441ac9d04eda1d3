"""The error power that the word lengths predict, from formats alone. Benches hold the cores to it."""

from refmodel.design import Design
from refmodel.fixed.fft import Fft

ROUNDING = 1 / 4
"""The most that rounding I and Q adds, in squared codes: 1/6 in general, and 1/4 when a single bit is dropped."""


def fft_noise(fft: Fft, input_power: float, input_noise: float = 0.0) -> float:
    """In each output bin, for a mean |input|^2; all in squared codes."""
    signal, noise = input_power, input_noise
    for stage in fft.stages:
        signal, noise = (value * stage.radix / 4**stage.shift for value in (signal, noise))
        tables = (stage.twiddles is not None) + (stage.roots is not None)
        noise += tables * signal * ROUNDING * fft.twiddle_format.lsb**2
        noise += ROUNDING * (
            (stage.twiddles is not None or stage.shift > 0) + (stage.roots is not None) / 4**stage.shift
        )
    return noise


def modulator_noise(design: Design, symbol_power: float) -> float:
    block = design.modulator
    return fft_noise(block.ifft, symbol_power * block.subcarriers / block.ifft.size) / 4**block.shift + ROUNDING


def front_end_noise(design: Design, sample_power: float) -> float:
    return fft_noise(design.fft, sample_power) / 4**design.front_end.shift + ROUNDING


def profile_noise(design: Design, rx_power: float, tx_power: float, rx_noise: float = 0.0) -> float:
    """Of a range bin's complex amplitude, in the units of the power's values. The arguments are in squared codes."""
    block = design.matched_filter
    fill, scale = block.subcarriers / block.ifft.size, tx_power / 4**block.product_shift
    noise = rx_noise * scale + ROUNDING
    if block.window:
        noise += ROUNDING * (1 + rx_power * scale * block.window.format.lsb**2)
    rounded_power = block.output_format.lsb / 2 if block.power_shift else 0.0
    return (
        fft_noise(block.ifft, rx_power * scale * fill, noise * fill) * block.ifft.output_format.lsb**2 + rounded_power
    )
