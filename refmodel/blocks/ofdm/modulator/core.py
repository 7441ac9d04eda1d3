"""The OFDM modulator: subcarriers -> samples with a cyclic prefix."""

from functools import cached_property

from refmodel.blocks.ofdm.fft.core import fft_parameters, fft_resources
from refmodel.blocks.ofdm.modulator.model import Modulator
from refmodel.stream.frame_count import counting
from refmodel.stream.framed import FramedBlock
from refmodel.stream.parameters import Parameters, long_prefix_parameters
from refmodel.stream.port import FRAME_FLAGS, IQ, Port
from refmodel.stream.resources import Resources


class ModulatorCore(FramedBlock[Modulator]):
    """K symbols -> prefix + N samples."""

    name = "modulator"
    takes_gain = True

    @cached_property
    def ports(self) -> dict[str, Port]:
        modulator = self.model
        ofdm = self.spec.ofdm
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
        modulator = self.model
        shared = fft_parameters(self.spec, modulator.ifft) | long_prefix_parameters(modulator.long_prefix)
        return shared | {
            "SUBCARRIERS": modulator.grid.used,
            "PREFIX": modulator.prefix,
            "SHIFT": modulator.shift,
            "OUT_W": modulator.output_format.width,
        }

    @property
    def resources(self) -> Resources:
        return fft_resources(self.model.ifft, self.spec.fpga.family)
