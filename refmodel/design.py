"""A Design: the integer tables and formats of every block, and the subsystems that are wired from them."""

from dataclasses import dataclass

from refmodel.cores.block_set import BlockSet
from refmodel.cores.fading_receiver import FadingReceiverCore
from refmodel.cores.radar import RadarCore
from refmodel.cores.range_doppler_call import RangeDoppler
from refmodel.cores.receiver import ReceiverCore
from refmodel.cores.transmitter import TransmitterCore

MAKE_A_DESIGN = "refmodel.make_design makes one, and refmodel.load opens one"


@dataclass(frozen=True, repr=False)
class Design(BlockSet):
    """A transmitter, a receiver and a radar in fixed point, with the spec that they were made from.

    Each block and each subsystem is a bit-true model that is called on arrays of integer codes. The ROM files, the
    cores and the report are all made from a Design.
    """

    def __repr__(self) -> str:
        first = self.constellation
        profiles = f", in the first of {len(self.profiles)} profiles" if len(self.profiles) > 1 else ""
        sends = (
            f"{self.profiles[0].modulation} at a kurtosis of {first.kurtosis:.3f} and {self.snr_db():g} dB{profiles}"
        )
        return f"<Design {self.spec.name!r}: {sends}; {self.spec.grid.used} subcarriers of {self.spec.ofdm.fft_size}>"

    @property
    def transmitter(self) -> TransmitterCore:
        """From labels to DAC samples."""
        return TransmitterCore(self)

    @property
    def receiver(self) -> ReceiverCore:
        """From ADC samples and the equalizer's taps to LLRs."""
        return ReceiverCore(self)

    @property
    def fading_receiver(self) -> FadingReceiverCore | None:
        """From ADC samples and channel estimates to LLRs. None unless the demapper takes each symbol's SNR."""
        return FadingReceiverCore(self) if self.channel_inverter else None

    @property
    def radar(self) -> RadarCore:
        """From ADC samples to a decision in each range bin."""
        return RadarCore(self)

    @property
    def range_doppler(self) -> RangeDoppler:
        """From the ADC samples of one map to a list of targets."""
        return RangeDoppler(self)
