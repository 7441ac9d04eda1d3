"""The sections `matcher` and `ccdm`."""

from typing import Annotated, Literal

from refmodel.spec.section import Int, Section, Word, key

MATCHER_KINDS = ("ccdm", "table")
MAX_TABLE_BLOCK = 200
"""The letters in a block of the table matcher."""
MAX_TABLE_KBIT = 400
"""Of its ROMs."""


class MatcherSpec(Section):
    """The distribution matcher, which turns data bits into shaped amplitudes."""

    kind: Annotated[Literal[*MATCHER_KINDS], Word] = key(  # type: ignore[valid-type]
        "ccdm", "ccdm, which loses least in long blocks; or table: far quicker, with no multiplier"
    )
    length: Int | None = key(
        None,
        f"table: amplitudes in a block, up to {MAX_TABLE_BLOCK}; it divides ccdm.length; null: a long and quick one",
        ge=1,
        le=MAX_TABLE_BLOCK,
    )
    rom_kbit: Int | None = key(
        None,
        f"table: the most ROM in a matcher, 10 to {MAX_TABLE_KBIT}; null: 80, or 128 for more than 4 letters",
        ge=10,
        le=MAX_TABLE_KBIT,
    )


class CcdmSpec(Section):
    """The constant-composition distribution matcher (CCDM). With any matcher, a code word is as long as its block."""

    length: Int = key(792, "symbols in a code word, and so in a CCDM's block, up to 16384", ge=1, le=16384)
    precision: Int | None = key(None, "bits of the interval; null: 2 ceil(log2 length) + 5, at most 31", ge=5, le=31)
