"""Opening a constellation file as a Sheet. The content tells the format, whatever the file's name."""

import re
from dataclasses import replace
from pathlib import Path

from refmodel.errors import require
from refmodel.files.inputs import read_bytes, read_text
from refmodel.readers.arrays import NPY_MARK, NPZ_MARK, is_mat, read_mat, read_npy, read_npz
from refmodel.readers.points.sheet import Sheet, sheet_of_arrays, sheet_of_table, unread_variable
from refmodel.readers.points.sheet_json import is_json, sheet_of_json
from refmodel.readers.points.sheet_pasted import is_dictionary, is_pasted, sheet_of_dictionary, sheet_of_pasted
from refmodel.readers.points.variable import Variable
from refmodel.readers.text_rows import refuse_c_array

MAX_BYTES = 4 << 20
"""Of a file, both packed and unpacked."""
_MAX_REMARKED_LINE = 300
_REMARK_OF_BITS = re.compile(r"[^#%/]+(?:#|%|//)(?:[^\d]|0b)*(?P<bits>[01](?:[, _]{0,2}[01])*)[^\d]*")
_PICKLE_MARK = b"\x80"
_UNREAD_CLASS = "is of a MATLAB class that is not read: save it as a numeric or char matrix"


def read_sheet(path: Path) -> Sheet:
    """The variables of a text, JSON, .npy, .npz or .mat file."""
    data = read_bytes(path, MAX_BYTES)
    if data.startswith(NPY_MARK):
        array = read_npy(path)
        return sheet_of_arrays(path, {name: array[name] for name in array.dtype.names or ()} or {"": array})
    if data.startswith(NPZ_MARK):
        return sheet_of_arrays(path, read_npz(path, MAX_BYTES))
    require(not data.startswith(_PICKLE_MARK), f"{path} is a pickle, which is never loaded: save it with numpy.savez")
    if is_mat(data) or (path.suffix.lower() == ".mat" and b"\0" in data):  # version 4 has no mark
        arrays, unread = read_mat(path, MAX_BYTES)
        return sheet_of_arrays(path, arrays, [unread_variable(name, _UNREAD_CLASS, unread[name]) for name in unread])
    text = read_text(path, MAX_BYTES)
    return replace(_sheet_of_text(path, text), remarks=_bits_in_remarks(text))


def _sheet_of_text(path: Path, text: str) -> Sheet:
    if is_dictionary(text):
        return sheet_of_dictionary(path, text)
    if is_json(text):
        return sheet_of_json(path, text)
    if is_pasted(text):
        refuse_c_array(path, text)
        return sheet_of_pasted(path, text)
    return sheet_of_json(path, text) if path.suffix.lower() == ".json" else sheet_of_table(path)


def _bits_in_remarks(text: str) -> Variable | None:
    """From lines like `-3-1j,  # 0001`, if their bit strings are equally long, and as many as a label has values."""
    matches = [_REMARK_OF_BITS.fullmatch(line.strip()) for line in text.splitlines() if len(line) <= _MAX_REMARKED_LINE]
    strings = [re.sub("[^01]", "", match["bits"]) for match in matches if match]
    if len({len(string) for string in strings}) != 1 or len(strings) != 1 << len(strings[0]):
        return None
    return Variable("", "the comments", [strings])
