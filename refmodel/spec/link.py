"""The section `link`."""

from refmodel.spec.section import Float, Section, key


class LinkSpec(Section):
    """The coded link that `refmodel link` simulates."""

    code_rate: Float | None = key(None, "of the FEC; null: the rate that suits the design's SNR", gt=0, lt=1)
