"""From data bits to labels and back: the matchers choose the amplitudes, and an error-correcting code protects them."""

from refmodel.framing.matched_labels import amplitude_labels, random_labels
from refmodel.framing.pas_frame import DecodedFrames, PasFrame
from refmodel.framing.systematic_code import Code

__all__ = ["Code", "DecodedFrames", "PasFrame", "amplitude_labels", "random_labels"]
