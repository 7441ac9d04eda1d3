"""The section `fft`."""

from typing import Annotated

from pydantic import Field

from refmodel.spec.section import Int, Section, key


class FftSpec(Section):
    """The word lengths of the FFTs in the modulator, the front end and the matched filter."""

    width: Int = key(24, "the widest word between stages, 8 to 28", ge=8, le=28)
    twiddle_bits: Int = key(18, "8 to 24", ge=8, le=24)
    shifts: tuple[Annotated[Int, Field(ge=0, le=8)], ...] | None = key(
        None, "bits dropped in each stage; null: derived from the signal's levels", max_length=14
    )
