"""What the blocks that work on whole OFDM symbols share."""

import numpy as np

from refmodel.stream.beats import SATURATED, Beats, Traffic
from refmodel.stream.core import Batch, Block, Settings
from refmodel.stream.frame_count import recounted
from refmodel.stream.long_frames import sample_beats, shortened


class FramedBlock(Block):
    """A block that mends its input frames, passes their flags on, and flags a frame in which a word saturates."""

    @property
    def why_no_rtl(self) -> str | None:
        size = self.design.fft.size
        if size.bit_count() == 1:
            return None
        return f"the FFT size {size} is not a power of two, so it runs in the model only"

    @property
    def quiet_clocks(self) -> int:
        """It may fill a frame with zeros."""
        return self.design.fft.size

    def respond(self, inputs: Traffic, settings: Settings | None = None) -> Traffic:
        data, flags = self._mended(inputs, "s_axis")
        second = None
        if self.route.second:
            second, second_flags = self._mended(inputs, self.route.second)
            pairs = min(len(data), len(second))  # a frame without a partner waits in the core
            data = data[:pairs]
            flags = flags[:pairs] | second_flags[:pairs]

        results = []
        for index, frame in enumerate(data):  # one at a time, to see which of them saturate
            batch = Batch(frame, None if second is None else second[index])
            results.append(self.model(batch))
            if batch.monitor.saturated:
                flags[index] |= SATURATED
        return {"m_axis": sample_beats(self.ports["m_axis"], np.array(results), flags)}

    def _mended(self, inputs: Traffic, name: str) -> tuple[np.ndarray, np.ndarray]:
        """The frames of one input as the datapath gets them, (frames, length, lanes), and the flags of each."""
        return self._counted(inputs, name).framed(self.ports[name].beats)

    def _counted(self, inputs: Traffic, name: str) -> Beats:
        """One input with a tlast for each of those frames, before their lengths are mended."""
        port = self.ports[name]
        beats = shortened(port, inputs[name])
        return beats if port.overrun is None else recounted(beats, port.beats, port.overrun)
