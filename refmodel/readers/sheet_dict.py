"""A Python dictionary from each label to its point, as pasted: `{(0, 1): -1+1j, ...}` or `{"01": -1+1j, ...}`."""

import re
from pathlib import Path

import numpy as np

from refmodel.errors import require
from refmodel.readers.sheet import Sheet, sheet_of_arrays

_LABEL = r"""\([01, ]{1,60}\)|'[01]{1,12}'|"[01]{1,12}"|0b[01]{1,12}|\d{1,4}"""
_OPENING = re.compile(rf"(?:\w+\s*=\s*)?\{{(?=\s*(?:{_LABEL})\s*:\s*[-+(.\d])")
_ENTRY = re.compile(rf"\s*(?P<label>{_LABEL})\s*:(?P<point>[^,:{{}}]{{1,100}})(?:,|(?=\}}))")
_REMARK = re.compile("#.*")


def is_dictionary(text: str) -> bool:
    """Whether a text starts with a dictionary whose first key is a label, and whose first value is a number."""
    return bool(_OPENING.match(_REMARK.sub("", text).lstrip()))


def sheet_of_dictionary(path: Path, text: str) -> Sheet:
    """The sheet of a text for which `is_dictionary` holds."""
    code = _REMARK.sub("", text).strip()
    position = code.index("{") + 1
    labels = []
    points = []
    while entry := _ENTRY.match(code, position):
        labels.append(re.sub(r"""[(), '"]""", "", entry["label"]))
        points.append(entry["point"].strip())
        position = entry.end()
    rest = code[position:].strip()
    require(rest == "}", f"{path}: {rest[:40]!r} is not LABEL: POINT, or the end of the dictionary")
    return sheet_of_arrays(path, {"label": np.array(labels, object), "point": np.array(points, object)})
