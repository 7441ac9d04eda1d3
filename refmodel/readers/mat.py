"""MATLAB's level 5 MAT-files (`save -v6` and `-v7`): numbers, characters, cells and single structs.

scipy.io.loadmat sets aside whatever memory a header asks for and can crash the process on a damaged file.
"""

import math
import struct
import zlib
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from refmodel.errors import InputError, require

_TYPES = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8"}
_TYPES |= {16: "u1", 17: "u2", 18: "u4"}  # UTF-8, -16 and -32
_COMPRESSED = 15
_CELL, _STRUCT, _CHAR, _NUMERIC = 1, 2, 4, range(6, 16)
_COMPLEX_FLAG = 0x800
_MAX_ELEMENTS, _MAX_DEPTH = 20000, 4


def is_mat(data: bytes) -> bool:
    return data[124:128] in (b"\0\1IM", b"\1\0MI", b"\0\2IM")


def read_mat(data: bytes, name: str, limit: int) -> dict[str, np.ndarray]:
    """The variables, with a struct's fields in its place. `limit` bounds the bytes of them all, unpacked."""
    require(data[124:126] != b"\0\2", f"{name} is a version 7.3 MAT-file: in MATLAB, save it again with -v7")
    parser = _Parser(name, "<" if data[126:128] == b"IM" else ">", limit)
    try:
        return dict(pair for _, body in parser.elements(data[128:]) for pair in parser.variables(body))
    except InputError:
        raise
    except (ValueError, KeyError, IndexError, TypeError, OverflowError, struct.error, zlib.error):
        raise InputError(f"{name} is a damaged MAT-file") from None


@dataclass
class _Parser:
    name: str
    endian: str
    bytes_left: int
    elements_left: int = _MAX_ELEMENTS

    def elements(self, data: bytes) -> Iterator[tuple[int, bytes]]:
        """The type and the content of each data element."""
        at = 0
        while at < len(data):
            self.elements_left -= 1
            require(self.elements_left >= 0, f"{self.name} holds too many variables: save the constellation alone")
            kind, size = struct.unpack_from(f"{self.endian}II", data, at)
            if kind >> 16:  # up to four bytes share the tag
                yield kind & 0xFFFF, data[at + 4 : at + 4 + (kind >> 16)]
                at += 8
                continue
            body = data[at + 8 : at + 8 + size]
            require(len(body) == size, f"{self.name} is cut short: it promises {size:,} bytes and has {len(body):,}")
            if kind == _COMPRESSED:
                body = zlib.decompressobj().decompress(body, self.bytes_left + 1)
                self.bytes_left -= len(body) + 1024  # the surcharge bounds how deep streams can nest
                require(self.bytes_left >= 0, f"{self.name} unpacks past the size limit: save the constellation alone")
                require(body[:4] == struct.pack(f"{self.endian}I", 14), f"{self.name} is a damaged MAT-file")
                yield from self.elements(body)
            else:
                yield kind, body
            at += 8 + size + (0 if kind == _COMPRESSED else -size % 8)

    def variables(self, matrix: bytes, name: str = "", depth: int = 0) -> Iterator[tuple[str, np.ndarray]]:
        """Classes that cannot hold a constellation give nothing."""
        parts = list(self.elements(matrix))
        if not parts or depth > _MAX_DEPTH:
            return
        flags = int(self.numbers(parts[0])[0])
        kind = flags & 0xFF
        if kind not in (_CELL, _STRUCT, _CHAR, *_NUMERIC):
            return
        shape, content = tuple(self.numbers(parts[1])[:16].tolist()), parts[3:]
        name = name or parts[2][1].decode("latin-1")
        if not name or math.prod(shape) == 0:
            return
        if kind == _STRUCT and math.prod(shape) == 1:
            width, names = int(self.numbers(content[0])[0]), content[1][1]
            for index, (_, field) in enumerate(content[2:]):
                label = names[index * width : (index + 1) * width].partition(b"\0")[0].decode("latin-1")
                yield from self.variables(field, f"{name}.{label}", depth + 1)
        elif kind == _CELL:
            items = [item for _, cell in content for _, item in self.variables(cell, name, depth + 1)]
            if items and all(item.size == 1 and item.nbytes <= 400 for item in items):
                yield name, np.array([item.item() for item in items])
        elif kind == _CHAR and self.numbers(content[0]).size == math.prod(shape) <= _MAX_ELEMENTS:
            rows = self.numbers(content[0]).reshape(shape[0], -1, order="F")
            yield name, np.array(["".join(map(chr, row)) for row in rows.tolist()])
        elif kind in _NUMERIC:
            values = self.numbers(content[0])
            if flags & _COMPLEX_FLAG:
                values = np.stack([values, self.numbers(content[1])], axis=-1).astype(float).view(complex)
            yield name, values.reshape(shape, order="F")

    def numbers(self, element: tuple[int, bytes]) -> np.ndarray:
        return np.frombuffer(element[1], self.endian + _TYPES[element[0]])
