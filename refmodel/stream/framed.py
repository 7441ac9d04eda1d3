"""What the blocks that work on whole OFDM symbols share."""

import numpy as np

from refmodel.fixed.monitor import Monitor
from refmodel.stream.beats import SATURATED, Beats, Traffic
from refmodel.stream.block import Block, Model
from refmodel.stream.context import Context, Settings
from refmodel.stream.frame_count import recounted
from refmodel.stream.frames import Frames
from refmodel.stream.long_frames import sample_beats, shortened


class FramedBlock(Block[Model]):
    """A block that mends its input frames, passes their flags on, and flags a frame in which a word saturates."""

    @property
    def why_no_rtl(self) -> str | None:
        size = self.spec.ofdm.fft_size
        if size.bit_count() == 1:
            return None
        return f"the FFT size {size} is not a power of two, so it runs in the model only"

    @property
    def quiet_clocks(self) -> int:
        """It may fill a frame with zeros."""
        return self.spec.ofdm.fft_size

    def respond(self, inputs: Traffic, settings: Settings | None = None) -> Traffic:
        """A frame of each input gives a frame on each output."""
        mended = {name: self._counted(inputs, name).framed(port.beats) for name, port in self.inputs.items()}
        count = min(len(codes) for codes, _ in mended.values())  # a frame without a partner waits in the core
        flags = np.bitwise_or.reduce([its_flags[:count] for _, its_flags in mended.values()])

        context = Context(settings=settings or {})
        results = []
        for index in range(count):  # one at a time, to see which of them saturate
            context.monitor = Monitor()
            taken = {
                name: Frames(codes[index].reshape(self.ports[name].code_shape)) for name, (codes, _) in mended.items()
            }
            results.append(self.process(taken, context))
            if context.monitor.saturated:
                flags[index] |= SATURATED
        return {
            name: sample_beats(port, np.array([each[name].codes for each in results]), flags)
            for name, port in self.outputs.items()
        }

    def _counted(self, inputs: Traffic, name: str) -> Beats:
        """One input with a tlast for each frame that the datapath gets, before their lengths are mended."""
        port = self.ports[name]
        beats = shortened(port, inputs[name])
        return beats if port.overrun is None else recounted(beats, port.beats, port.overrun)
