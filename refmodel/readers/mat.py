"""MATLAB's level 5 MAT-files (`save -v6` and `-v7`): numbers, characters, cells and single structs.

scipy.io.loadmat sets aside whatever memory a header asks for and can crash the process on a damaged file.

A file is a header of 128 bytes and then data elements. An element is a tag, which gives its type and size, and a body.
A variable is an element whose body is elements again: its flags, its shape, its name, and then its content.
"""

import math
import struct
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from refmodel.errors import InputError, require

# The header ends with the version and the letters MI, each written as a 16-bit number in the file's byte order.
_HEADER_BYTES = 128
_SIGNATURE = slice(124, _HEADER_BYTES)
_LITTLE_ENDIAN = b"\0\1IM"
_BIG_ENDIAN = b"\1\0MI"
_VERSION_7_3 = b"\0\2IM"

# The types of elements.
_TAG_BYTES = 8
_MATRIX = 14
_COMPRESSED = 15
_DTYPES = {
    1: "i1",
    2: "u1",
    3: "i2",
    4: "u2",
    5: "i4",
    6: "u4",
    7: "f4",
    9: "f8",
    12: "i8",
    13: "u8",
    16: "u1",  # UTF-8
    17: "u2",  # UTF-16
    18: "u4",  # UTF-32
}

# The flags of a variable, whose low byte is its class.
_CLASS_MASK = 0xFF
_COMPLEX_FLAG = 0x800
_CELL_CLASS = 1
_STRUCT_CLASS = 2
_CHAR_CLASS = 4
_NUMERIC_CLASSES = range(6, 16)
_FUNCTION_CLASS = 16
_OPAQUE_CLASS = 17  # `string`, `table` and the like, whose shape and content are kept elsewhere in the file

_MAX_ELEMENTS = 50000
_MAX_CHARACTERS = 100000
_MAX_DEPTH = 4
_MAX_AXES = 16
_MAX_CELL_BYTES = 400
"""Text of 100 characters, as numpy holds it."""
_STREAM_SURCHARGE_BYTES = 1024
"""Each compressed stream counts this much more than it holds, which bounds how deep streams can nest."""


class Unread(NamedTuple):
    """A variable of a class that is not read, with its shape if the file tells it."""

    shape: tuple[int, ...] | None


_Variable = tuple[str, np.ndarray | Unread]
"""A name and its content."""


def is_mat(data: bytes) -> bool:
    """Whether these are the bytes of a MAT-file, of level 5 or of version 7.3."""
    return data[_SIGNATURE] in (_LITTLE_ENDIAN, _BIG_ENDIAN, _VERSION_7_3)


def read_mat(data: bytes, name: str, limit: int) -> dict[str, np.ndarray | Unread]:
    """The variables in the bytes of a MAT-file, by their names. The fields of a struct `s` appear as `s.field`.

    `name` is what messages call the file. Unpacked, the variables may have `limit` bytes together.
    """
    require(data[_SIGNATURE] != _VERSION_7_3, f"{name} is a version 7.3 MAT-file: in MATLAB, save it again with -v7")
    byte_order = "<" if data[_SIGNATURE] == _LITTLE_ENDIAN else ">"
    parser = _MatParser(name, byte_order, bytes_left=limit)
    variables: dict[str, np.ndarray | Unread] = {}
    try:
        for element in parser.elements(data[_HEADER_BYTES:]):
            variables.update(parser.variables(element))
    except InputError:  # it is a ValueError too, and already worded
        raise
    except (ValueError, KeyError, IndexError, TypeError, OverflowError, struct.error, zlib.error):
        raise InputError(f"{name} is a damaged MAT-file") from None
    return variables


class _MatElement(NamedTuple):
    """One tagged piece of a MAT-file: the number of its data type, and its bytes."""

    type: int
    body: bytes


@dataclass
class _MatParser:
    """Reads one file, within a budget of elements and of unpacked bytes. On damage it raises whatever Python does."""

    file_name: str
    byte_order: str
    bytes_left: int
    elements_left: int = _MAX_ELEMENTS

    def elements(self, data: bytes) -> Iterator[_MatElement]:
        """The elements that follow one another in `data`. A compressed one gives those that it holds."""
        offset = 0
        while offset < len(data):
            self.elements_left -= 1
            require(self.elements_left >= 0, f"{self.file_name} holds too many variables: save the constellation alone")
            first_word, size = struct.unpack_from(f"{self.byte_order}II", data, offset)
            small_size, element_type = divmod(first_word, 1 << 16)
            if small_size:  # a body of up to four bytes takes the place of the tag's second word
                start = offset + 4
                yield _MatElement(element_type, data[start : start + small_size])
                offset += _TAG_BYTES
                continue
            start = offset + _TAG_BYTES
            body = data[start : start + size]
            require(
                len(body) == size, f"{self.file_name} is cut short: it promises {size:,} bytes and has {len(body):,}"
            )
            if element_type == _COMPRESSED:
                yield from self.elements(self._unpacked(body))
                offset = start + size
            else:
                yield _MatElement(element_type, body)
                padding = -size % 8  # up to a multiple of 8 bytes
                offset = start + size + padding

    def _unpacked(self, stream: bytes) -> bytes:
        data = zlib.decompressobj().decompress(stream, max_length=self.bytes_left + 1)
        self.bytes_left -= len(data) + _STREAM_SURCHARGE_BYTES
        require(self.bytes_left >= 0, f"{self.file_name} unpacks past the size limit: save the constellation alone")
        require(data.startswith(struct.pack(f"{self.byte_order}I", _MATRIX)), f"{self.file_name} is a damaged MAT-file")
        return data

    def variables(self, matrix: _MatElement, name: str = "", depth: int = 0) -> Iterator[_Variable]:
        """The variable in an element, or a struct's fields. Within a struct or a cell, the caller gives the `name`."""
        parts = list(self.elements(matrix.body))
        if not parts or depth > _MAX_DEPTH:
            return
        flags = int(self._numbers(parts[0])[0])
        array_class = flags & _CLASS_MASK
        if array_class == _FUNCTION_CLASS:
            return
        if array_class == _OPAQUE_CLASS:
            yield name or parts[1].body.decode("latin-1"), Unread(shape=None)
            return
        shape = tuple(self._numbers(parts[1])[:_MAX_AXES].tolist())
        name = name or parts[2].body.decode("latin-1")
        content = parts[3:]
        count = math.prod(shape)
        if not name or count == 0:
            return
        if array_class == _STRUCT_CLASS and count == 1:
            yield from self._fields(content, name, depth)
        elif array_class == _CELL_CLASS:
            yield name, self._cell_array(content, name, depth, shape)
        elif array_class == _CHAR_CLASS:
            yield name, self._char_array(content, shape)
        elif array_class in _NUMERIC_CLASSES:
            yield name, self._numeric_array(content, shape, is_complex=bool(flags & _COMPLEX_FLAG))
        else:
            yield name, Unread(shape)

    def _fields(self, content: list[_MatElement], name: str, depth: int) -> Iterator[_Variable]:
        """A struct holds the width of a field's name, then all names, padded with zeros, and then each field."""
        width = int(self._numbers(content[0])[0])
        all_names = content[1].body
        for index, field in enumerate(content[2:]):
            padded_name = all_names[index * width : (index + 1) * width]
            field_name = padded_name.partition(b"\0")[0].decode("latin-1")
            yield from self.variables(field, f"{name}.{field_name}", depth + 1)

    def _cell_array(
        self, content: list[_MatElement], name: str, depth: int, shape: tuple[int, ...]
    ) -> np.ndarray | Unread:
        """A vector of cells as one array with a row for each, if they hold short texts or equally short vectors."""
        items = [item for cell in content for _, item in self.variables(cell, name, depth + 1)]
        short = [item for item in items if isinstance(item, np.ndarray) and item.nbytes <= _MAX_CELL_BYTES]
        if len(short) == len(items) and len(items) in shape and len({item.size for item in short}) == 1:
            return np.array([item.ravel().tolist() for item in short])

        # Labels may lie along the cells, or within any of them.
        lengths = set(shape)
        for item in items:
            if item.shape is None:
                return Unread(None)
            lengths.update(item.shape)
        return Unread(tuple(sorted(lengths)))

    def _char_array(self, content: list[_MatElement], shape: tuple[int, ...]) -> np.ndarray | Unread:
        """An array with a string for each row, if each character is a single code, and they are not too many."""
        codes = self._numbers(content[0])
        if codes.size != math.prod(shape) or codes.size > _MAX_CHARACTERS:
            return Unread(shape[:1])
        rows = codes.reshape(shape[0], -1, order="F").tolist()
        return np.array(["".join(map(chr, row)) for row in rows])

    def _numeric_array(self, content: list[_MatElement], shape: tuple[int, ...], is_complex: bool) -> np.ndarray:
        values = self._numbers(content[0])
        if is_complex:
            imaginary = self._numbers(content[1])
            pairs = np.stack([values, imaginary], axis=-1).astype(float)
            values = pairs.view(complex)
        return values.reshape(shape, order="F")

    def _numbers(self, element: _MatElement) -> np.ndarray:
        return np.frombuffer(element.body, self.byte_order + _DTYPES[element.type])
