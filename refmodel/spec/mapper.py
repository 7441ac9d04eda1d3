"""The section `mapper`."""

from typing import Annotated

from refmodel.spec.section import Section, Word, key, signed_format


class MapperSpec(Section):
    """The mapper, which turns each label into its point."""

    output: Annotated[str, Word, signed_format(4, 24)] = key("s16/12", "format of I and Q")
