"""The OFDM modulator: subcarriers -> samples with a cyclic prefix."""

from functools import cached_property

import numpy as np

from refmodel.blocks.ofdm.fft.core import fft_parameters, fft_resources
from refmodel.cores.traffic.signals import ofdm_frames, quiet_enough, sent_labels
from refmodel.stream.beats import Beats
from refmodel.stream.core import Batch, Case
from refmodel.stream.frame_count import counting
from refmodel.stream.framed import FramedBlock
from refmodel.stream.parameters import Parameters, long_prefix_parameters
from refmodel.stream.port import FRAME_FLAGS, IQ, Port
from refmodel.stream.resources import Resources


class ModulatorCore(FramedBlock):
    """K symbols -> prefix + N samples."""

    name = "modulator"
    takes_gain = True

    @cached_property
    def ports(self) -> dict[str, Port]:
        modulator = self.design.modulator
        ofdm = self.design.spec.ofdm
        dac = Port(
            modulator.output_format,
            IQ,
            FRAME_FLAGS,
            frame=ofdm.prefix + ofdm.fft_size,
            sample_rate_hz=ofdm.sample_rate_hz,
            long_prefix=modulator.long_prefix,
        )
        return {
            "s_axis": counting(Port(modulator.input_format, IQ, FRAME_FLAGS, frame=ofdm.grid.used)),
            "m_axis": dac,
        }

    @property
    def parameters(self) -> Parameters:
        modulator = self.design.modulator
        shared = fft_parameters(self.design, modulator.ifft) | long_prefix_parameters(modulator.long_prefix)
        return shared | {
            "SUBCARRIERS": modulator.grid.used,
            "PREFIX": modulator.prefix,
            "SHIFT": modulator.shift,
            "OUT_W": modulator.output_format.width,
        }

    @property
    def resources(self) -> Resources:
        return fft_resources(self.design.modulator.ifft, self.design.spec.fpga.family)

    def model(self, batch: Batch) -> np.ndarray:
        return self.design.modulator(batch.data, batch.monitor)

    def typical(self, rng: np.random.Generator) -> Case:
        modulator = self.design.modulator
        points = self.design.mapper(*sent_labels(self.design, rng, ofdm_frames(self.design)))
        symbols = quiet_enough(modulator, modulator.input_format, modulator.input_format.complex_values(points))
        return Case({"s_axis": Beats.of_frames(symbols)})
