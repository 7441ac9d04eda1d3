"""What a user should hear of the LDPC decoder's word lengths, or of a code rate that leaves the design without one."""

from refmodel.design import Design
from refmodel.errors import InputError
from refmodel.fec import pas_frame
from refmodel.fixed.format import Format

LEAST_MESSAGE_NATS = 8
LEAST_POSTERIOR_NATS = 32
"""The ranges below which the decoder has an error floor. It lies too low for a short simulation to show."""


def reaches(fmt: Format, nats: float) -> bool:
    """Whether a signed format's range is at least this."""
    return -fmt.min * fmt.lsb >= nats


def decoder_warnings(design: Design) -> list[str]:
    """A clause for each range that is too small."""
    if design.ldpc_decoder is None:
        return _about_the_rate(design)
    spec = design.spec
    ranges = {
        "ldpc.message": (spec.ldpc.message_format, LEAST_MESSAGE_NATS),
        "ldpc.posterior_bits": (spec.ldpc.posterior_format, LEAST_POSTERIOR_NATS),
    }
    return [
        f"{key} reaches only {-fmt.min * fmt.lsb:g} nats, so the decoder will lose some frames at any SNR: "
        f"give it a range of {least} (each bit costs area in every lane)"
        for key, (fmt, least) in ranges.items()
        if not reaches(fmt, least)
    ]


def _about_the_rate(design: Design) -> list[str]:
    has_a_rate = any(each.link.code_rate is not None for each in design.spec.of_each_profile)
    if not has_a_rate or design.spec.node.punctured_bits is not None:
        return []
    try:
        for profile in range(len(design.profiles)):
            pas_frame(design, profile)
    except InputError as refusal:
        return [f"the design has no LDPC cores and no `link`, since {refusal}"]
    return []
