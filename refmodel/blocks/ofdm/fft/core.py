"""The receiver's FFT alone, and the parameters and the cost of the FFT within any block."""

from functools import cached_property

import numpy as np

from refmodel.blocks.ofdm.fft.model import Fft
from refmodel.fixed.table import Table
from refmodel.fixed.trace import Trace
from refmodel.spec import Spec
from refmodel.spec.fpga import FpgaFamily
from refmodel.stream.beats import Beats
from refmodel.stream.context import Context
from refmodel.stream.core import Case
from refmodel.stream.framed import FramedBlock
from refmodel.stream.frames import Streams
from refmodel.stream.parameters import ROM_FOLDER, Constant, Parameters, listed, multiplier_parameters
from refmodel.stream.port import FRAME_FLAGS, IQ, CatchUp, Port
from refmodel.stream.resources import Resources, memory, multipliers
from refmodel.stream.stimulus.typical import noise_samples

_LEAST_BRAM_DELAY = 128
_LEAST_BRAM_TWIDDLES = 256


def fft_parameters(spec: Spec, fft: Fft) -> Parameters:
    """Those of isac_fft, which every module with an FFT in it takes too."""
    shared = ROM_FOLDER | multiplier_parameters(spec)
    return shared | {
        "SIZE": fft.size,
        "STAGES": len(fft.stages),
        "IN_W": fft.input_format.width,
        "FFT_W": fft.output_format.width,
        "TWIDDLE_W": fft.twiddle_format.width,
        "WIDTHS": listed(stage.width for stage in fft.stages),
        "SHIFTS": listed(stage.shift for stage in fft.stages),
        "SATURATES": int(fft.can_saturate),
    }


def fft_resources(fft: Fft, family: FpgaFamily = "ecp5") -> Resources:
    """Of one isac_fft: its ports, the frame that it reorders, and its stages."""
    out_width = fft.output_format.width
    total = Resources(lut=250, ff=100 + 10 * out_width)
    total += memory(fft.size, 2 * out_width, least_bram_depth=0)

    width = fft.input_format.width
    length = fft.size
    result_steps = 2 if fft.can_saturate else 1  # rounding, and saturating
    for stage in fft.stages:
        grown = width + (stage.radix - 1).bit_length()  # the width after the butterfly
        total += Resources(lut=18 * grown + 50, ff=24 * grown + 40)
        total += 2 * result_steps * Resources(lut=stage.width, ff=stage.width)
        total += memory(length // 2, 2 * grown, _LEAST_BRAM_DELAY)
        total += memory(length // stage.radix, 2 * grown, _LEAST_BRAM_DELAY)
        if stage.twiddles:
            total += _twiddle_resources(stage.quarter_wave or stage.twiddles)
            total += _product_resources(grown, fft.twiddle_format.width, family)
        width = stage.width
        length //= stage.radix
    return total


def _twiddle_resources(rom: Table) -> Resources:
    """Of one isac_fft_twiddle."""
    unfolding = Resources(lut=2 * rom.width + 30, ff=2.5 * rom.width + 20)
    return unfolding + memory(rom.depth, rom.width, _LEAST_BRAM_TWIDDLES)


def _product_resources(width: int, twiddle_width: int, family: FpgaFamily) -> Resources:
    """Of one isac_fft_product, which has three real products where that saves multipliers, and otherwise four."""
    for_a_part = multipliers(width, twiddle_width, family)
    with_three = multipliers(width + 1, twiddle_width, family) + 2 * for_a_part
    dsp = min(with_three, 4 * for_a_part)
    products = 3 if dsp < 4 * for_a_part else 4
    product_width = width + twiddle_width
    sums_of_limbs = (dsp - products) * product_width / 2
    lut = 2 * product_width + sums_of_limbs + (width + 2 * twiddle_width if products == 3 else 0)
    return Resources(lut=lut, ff=(2 * products + 2.5) * product_width + sums_of_limbs, dsp=dsp)


class FftCore(FramedBlock[Fft]):
    """N samples -> N bins, both in natural order."""

    name = "fft"
    takes_gain = True
    is_transform = True

    @cached_property
    def ports(self) -> dict[str, Port]:
        fft = self.model
        return {
            "s_axis": Port(fft.input_format, IQ, FRAME_FLAGS, frame=fft.size, catch_up=CatchUp.BY_DROPPING_A_FRAME),
            "m_axis": Port(fft.output_format, IQ, FRAME_FLAGS, frame=fft.size),
        }

    @property
    def parameters(self) -> Parameters:
        return fft_parameters(self.spec, self.model) | {"IN_RECOVERS": 1}

    @property
    def resources(self) -> Resources:
        return fft_resources(self.model, self.spec.fpga.family)

    @property
    def constants(self) -> list[Constant]:
        return [Constant("RADICES", [stage.radix for stage in self.model.stages], "For each stage: its radix")]

    def typical(self, rng: np.random.Generator) -> Case:
        samples = noise_samples(self.model, self.model.input_format, rng, self.model.size)
        return Case({"s_axis": Beats.of_frames(samples)})


class InverseFftCore(FftCore):
    """The same datapath with I and Q exchanged at both ports."""

    name = "ifft"
    needs = ("fft",)
    has_wrapper = False

    def process(self, inputs: Streams, context: Context) -> Streams:
        return self.as_outputs(inputs, self.model.inverse(inputs["s_axis"].codes, context.monitor))

    def inspect(self, inputs: Streams, context: Context) -> Trace:
        return self.model.trace(inputs["s_axis"].codes, inverse=True)
