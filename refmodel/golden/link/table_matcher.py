"""The table matcher, one block at a time, straight from its tables. See docs/blocks/table_matcher.md.

`tables[leaves][shell]` lists the words of that shell, for a node with so many leaves below it.
"""

from collections.abc import Mapping, Sequence

_SHELLS = 64


def match(
    bits: Sequence[int], tables: Mapping[int, Sequence[Sequence[int]]], letters: int, leaf_letters: int
) -> list[int]:
    """The letters for these data bits, from an alphabet of so many `letters`."""
    unread = list(bits)
    block: list[int] = []
    waiting = [(max(tables), 0)]  # nodes, as their leaves and their shell
    while waiting:
        leaves, shell = waiting.pop(0)
        words = tables[leaves][shell]
        count = len(words).bit_length() - 1
        word = words[sum(unread.pop(0) << place for place in range(count))]
        if leaves == 1:
            block = [word // letters**place % letters for place in range(leaf_letters)] + block
        else:
            left_leaves = max(size for size in tables if size < leaves and size.bit_count() == 1)
            waiting += [(left_leaves, word // _SHELLS), (leaves - left_leaves, word % _SHELLS)]
    assert not unread, "every block takes all its bits"
    return block
