"""The receive front end: samples with a cyclic prefix -> subcarriers."""

from functools import cached_property

import numpy as np

from refmodel.blocks.ofdm.fft.core import fft_parameters, fft_resources
from refmodel.blocks.ofdm.front_end.model import FrontEnd
from refmodel.stream.core import Case
from refmodel.stream.frame_count import counting
from refmodel.stream.framed import FramedBlock
from refmodel.stream.long_frames import sample_beats
from refmodel.stream.parameters import Parameters, long_prefix_parameters
from refmodel.stream.port import FRAME_FLAGS, IQ, CatchUp, Port
from refmodel.stream.resources import Resources
from refmodel.stream.stimulus.typical import noise_samples, ofdm_frames


class FrontEndCore(FramedBlock[FrontEnd]):
    """prefix + N samples -> K subcarriers."""

    name = "front_end"
    takes_gain = True

    @cached_property
    def ports(self) -> dict[str, Port]:
        front_end = self.model
        ofdm = self.spec.ofdm
        samples = ofdm.prefix + ofdm.fft_size
        adc = Port(
            front_end.input_format,
            IQ,
            FRAME_FLAGS,
            frame=samples,
            sample_rate_hz=ofdm.sample_rate_hz,
            catch_up=CatchUp.IN_THE_PREFIX if ofdm.prefix else None,
            long_prefix=front_end.long_prefix,
        )
        return {
            "s_axis": counting(adc, most_overrun=ofdm.prefix),
            "m_axis": Port(front_end.output_format, IQ, FRAME_FLAGS, frame=ofdm.grid.used),
        }

    @property
    def parameters(self) -> Parameters:
        front_end = self.model
        shared = fft_parameters(self.spec, front_end.fft) | long_prefix_parameters(front_end.long_prefix)
        return shared | {
            "SUBCARRIERS": front_end.grid.used,
            "PREFIX": front_end.prefix,
            "SHIFT": front_end.shift,
            "OUT_W": front_end.output_format.width,
        }

    @property
    def resources(self) -> Resources:
        return fft_resources(self.model.fft, self.spec.fpga.family)

    def typical(self, rng: np.random.Generator) -> Case:
        port = self.ports["s_axis"]
        samples = noise_samples(self.model, port.format, rng, port.beats, ofdm_frames(self.spec.ofdm))
        return Case({"s_axis": sample_beats(port, samples)})
