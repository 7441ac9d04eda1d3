"""The section `link`."""

from typing import Self

from pydantic import model_validator

from refmodel.constellation import MAX_BITS
from refmodel.errors import require
from refmodel.spec.section import Float, Section, key


class LinkSpec(Section):
    """How much of each label is data, and how much is the parity of the forward error correction (FEC)."""

    data_rate: Float | None = key(
        None, "data bits a symbol, after the code. The code rate and the design's SNR then follow", gt=0, lt=MAX_BITS
    )
    code_rate: Float | None = key(None, "of the FEC; null: the rate that suits the design's SNR", gt=0, lt=1)

    @model_validator(mode="after")
    def _check_rates(self) -> Self:
        require(
            self.data_rate is None or self.code_rate is None,
            "data_rate sets the code rate: give that or code_rate, not both",
        )
        return self
