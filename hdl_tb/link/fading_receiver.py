"""The fading receiver's LLRs against exact float LLRs of the same subcarriers, each at its true SNR."""

from hdl_tb.link.receiver import check_receiver
from refmodel.design import Design
from refmodel.stream.beats import Traffic
from refmodel.stream.core import Case


def check(design: Design, case: Case, got: Traffic) -> str:
    """Typical traffic has the design's own noise level."""
    assert design.channel_inverter is not None
    return check_receiver(design, case, got, design.channel_inverter.noise)
