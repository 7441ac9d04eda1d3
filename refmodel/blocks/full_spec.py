"""The spec as it is read and stored: with the section of each optional block that brings its own."""

from typing import Any

from pydantic import SerializerFunctionWrapHandler, create_model, model_serializer

from refmodel.blocks.optional import OPTIONAL_BLOCKS
from refmodel.spec import Spec
from refmodel.spec.section import key

BLOCK_SECTIONS = {name: section for name, block in OPTIONAL_BLOCKS.items() if (section := block.section)}
"""Each is None in a spec that does not ask for its block."""


class _WithoutAbsentSections(Spec):
    """A section that was not asked for is not written, so that a new kind of block changes no other design."""

    @model_serializer(mode="wrap")
    def _dump(self, dump_all: SerializerFunctionWrapHandler) -> dict[str, Any]:
        return {name: value for name, value in dump_all(self).items() if not (name in BLOCK_SECTIONS and value is None)}


_FIELDS: dict[str, Any] = {
    name: (section | None, key(None, (section.__doc__ or name).partition("\n")[0]))
    for name, section in BLOCK_SECTIONS.items()
}
FullSpec: type[Spec] = create_model("FullSpec", __base__=_WithoutAbsentSections, __module__=__name__, **_FIELDS)
