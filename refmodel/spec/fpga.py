"""The section `fpga`."""

from typing import Annotated, Literal

from refmodel.spec.section import Section, Word, key

FpgaFamily = Literal["ecp5", "xc7"]


class FpgaSpec(Section):
    """The device that the cores are made for. It never changes a bit of a result."""

    family: Annotated[FpgaFamily, Word] = key("ecp5", "ecp5 or xc7: whose multipliers the products are cut for")
