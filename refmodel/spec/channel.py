"""The section `channel`."""

from typing import Annotated, Literal

from refmodel.spec.section import Section, Word, key

CHANNELS = ("awgn", "rayleigh", "tdl-a30", "tdl-b100", "tdl-c300")


class ChannelSpec(Section):
    """The channel from the transmitter to the receiver of the data."""

    model: Annotated[Literal[*CHANNELS], Word] = key(  # type: ignore[valid-type]
        "awgn", "awgn, rayleigh, tdl-a30, tdl-b100 or tdl-c300; with fading, constellation.snr_db is the mean"
    )

    @property
    def fades(self) -> bool:
        """Whether each subcarrier has a gain of its own."""
        return self.model != "awgn"
