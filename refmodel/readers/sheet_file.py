"""Opening a constellation file as a Sheet. The content tells the format, whatever the file's name."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from refmodel.errors import require
from refmodel.files.inputs import encoding_of, read_bytes, read_text
from refmodel.readers import mat, npy
from refmodel.readers.delimited import read_table
from refmodel.readers.sheet import Sheet, Variable, sheet_of_arrays, sheet_of_table, unread_variable
from refmodel.readers.sheet_dict import is_dictionary, sheet_of_dictionary
from refmodel.readers.sheet_json import is_json, sheet_of_json
from refmodel.readers.sheet_pasted import is_pasted, sheet_of_pasted

MAX_BYTES = 4 << 20
"""Of a file, both packed and unpacked."""
_MAX_REMARKED_LINE = 300
_REMARK_OF_BITS = re.compile(r"[^#%/]+(?:#|%|//)(?:[^\d]|0b)*(?P<bits>[01](?:[, _]{0,2}[01])*)[^\d]*")
_PICKLE_MAGIC = b"\x80"
_UNREAD_CLASS = "is of a MATLAB class that is not read: save it as a numeric or char matrix"


def read_sheet(path: Path) -> Sheet:
    """The variables of a text, JSON, .npy, .npz or .mat file."""
    data = read_bytes(path, MAX_BYTES)
    if data.startswith(npy.MAGIC):
        array = npy.read_npy(data, str(path))
        if array.dtype.names:  # a record array
            return sheet_of_arrays(path, {field: array[field] for field in array.dtype.names})
        return sheet_of_arrays(path, {"": array})
    if data.startswith(npy.ZIP_MAGIC):
        return sheet_of_arrays(path, npy.read_npz(data, str(path), MAX_BYTES))
    if mat.is_mat(data):
        return _sheet_of_mat(path, data)

    require(not data.startswith(_PICKLE_MAGIC), f"{path} is a pickle, which is never loaded: save it with numpy.savez")
    require(path.suffix.lower() != ".mat" or b"\0" not in data, f"{path} is no level 5 MAT-file: save it with -v7")
    require(b"# Created by Octave" not in data[:40], f"{path} is in Octave's text format: save it with -v7")
    # Only a first look. The reader that is chosen decodes the file again, and tells of any fault in its encoding.
    glimpse = data.decode(encoding_of(data), errors="replace").lstrip("\ufeff \t\r\n")
    return replace(_sheet_of_text(path, glimpse), remarks=_bits_in_remarks(glimpse))


def _sheet_of_mat(path: Path, data: bytes) -> Sheet:
    arrays = {}
    unread = []
    for name, content in mat.read_mat(data, str(path), MAX_BYTES).items():
        if isinstance(content, np.ndarray):
            arrays[name] = content
        else:
            unread.append(unread_variable(name, _UNREAD_CLASS, content.shape))
    return sheet_of_arrays(path, arrays, unread)


def _bits_in_remarks(text: str) -> Variable | None:
    """From lines like `-3-1j,  # 0001`, if their bit strings are equally long, and as many as a label has values."""
    matches = [_REMARK_OF_BITS.fullmatch(line.strip()) for line in text.splitlines() if len(line) <= _MAX_REMARKED_LINE]
    strings = [re.sub("[^01]", "", match["bits"]) for match in matches if match]
    if len({len(string) for string in strings}) != 1 or len(strings) != 1 << len(strings[0]):
        return None
    return Variable("", "the comments", [strings])


def _sheet_of_text(path: Path, glimpse: str) -> Sheet:
    if is_dictionary(glimpse):
        return sheet_of_dictionary(path, read_text(path, MAX_BYTES))
    if is_json(glimpse):
        return sheet_of_json(path, read_text(path, MAX_BYTES))
    if is_pasted(glimpse):
        return sheet_of_pasted(path, read_text(path, MAX_BYTES))
    if path.suffix.lower() == ".json":
        return sheet_of_json(path, read_text(path, MAX_BYTES))
    return sheet_of_table(path, read_table(path))
