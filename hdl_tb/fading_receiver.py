"""The fading receiver's LLRs against exact float LLRs of the same subcarriers, each at its true SNR."""

from hdl_tb.receiver import check_receiver
from refmodel.cores.common.core import Case
from refmodel.cores.streams import Traffic
from refmodel.design import Design


def check(design: Design, case: Case, got: Traffic) -> str:
    """Typical traffic has the design's own noise level."""
    assert design.channel_inverter is not None
    return check_receiver(design, case, got, design.channel_inverter.noise)
