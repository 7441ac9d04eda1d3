"""The mark by which we know a single file that we wrote, and that nobody has changed since.

It is an extended attribute with the file's size and time. Python has none on Windows and macOS, and some file systems
take none. There it is the file's SHA-256, in a file of the same name in a hidden folder beside it.
"""

import contextlib
import hashlib
import os
from pathlib import Path

MARKS_FOLDER = ".refmodel-marks"
_ATTRIBUTE = "user.refmodel"


def mark(path: Path) -> None:
    """Mark a file as it is now. If that fails the file is still sound, and later counts as the user's."""
    with contextlib.suppress(AttributeError, OSError):
        os.setxattr(path, _ATTRIBUTE, _stamp(path))
    if not is_unchanged(path):
        with contextlib.suppress(OSError):
            (path.parent / MARKS_FOLDER).mkdir(exist_ok=True)
            (path.parent / MARKS_FOLDER / path.name).write_bytes(_digest(path))


def is_unchanged(path: Path) -> bool | None:
    """Whether a file is as it was marked. None if it has no mark."""
    with contextlib.suppress(AttributeError, OSError):
        return os.getxattr(path, _ATTRIBUTE) == _stamp(path)
    record = path.parent / MARKS_FOLDER / path.name
    return _digest(path) in record.read_bytes() if record.is_file() and path.is_file() else None


def _stamp(path: Path) -> bytes:
    return f"{path.stat().st_size} {path.stat().st_mtime_ns}".encode()


def _digest(path: Path) -> bytes:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest().encode()
