"""The section `radar`."""

from typing import Annotated, Literal

from refmodel.spec.section import Float, Int, Section, Window, Word, key

FILTERS = ("matched", "reciprocal", "wiener")


class RadarSpec(Section):
    """The filter that turns an echo into the power in each range bin, and the list that the radar ends in."""

    filter: Annotated[Literal[*FILTERS], Word] = key(  # type: ignore[valid-type]
        "matched", "matched, reciprocal or wiener"
    )
    window: Window = key("none", "none, hann or chebyshev")
    sidelobe_db: Float = key(60.0, "chebyshev: sidelobes lie this far down", ge=45, le=120)
    power_bits: Int = key(42, "width of a range bin's power, 16 to 48", ge=16, le=48)
    max_targets: Int = key(32, "records in a list of targets, 1 to 1024", ge=1, le=1024)
