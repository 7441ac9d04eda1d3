"""The exact constant-composition matcher, in unbounded integers.

Index u of 2^k becomes the sequence of lexicographic rank floor(u T / 2^k), of the T with this composition.
"""

from collections.abc import Sequence
from math import comb


def sequence_count(composition: Sequence[int]) -> int:
    """The multinomial coefficient."""
    count, length = 1, 0
    for letters in composition:
        length += letters
        count *= comb(length, letters)
    return count


def unrank(rank: int, composition: Sequence[int]) -> list[int]:
    left, count, sequence = list(composition), sequence_count(composition), []
    for remaining in range(sum(left), 0, -1):
        letter = 0
        while rank >= (starting_with := count * left[letter] // remaining):
            rank -= starting_with
            letter += 1
        count = starting_with
        left[letter] -= 1
        sequence.append(letter)
    return sequence


def rank(sequence: Sequence[int], composition: Sequence[int]) -> int:
    left, count, result = list(composition), sequence_count(composition), 0
    for remaining, letter in zip(range(len(sequence), 0, -1), sequence, strict=True):
        result += count * sum(left[:letter]) // remaining
        count = count * left[letter] // remaining
        left[letter] -= 1
    return result


def match(index: int, k: int, composition: Sequence[int]) -> list[int]:
    return unrank(index * sequence_count(composition) >> k, composition)


def dematch(sequence: Sequence[int], k: int, composition: Sequence[int]) -> int:
    return -(-(rank(sequence, composition) << k) // sequence_count(composition))
