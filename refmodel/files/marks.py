"""Telling a single file that we wrote, and that nobody has changed since, from all others.

The mark is an extended attribute with the file's size and time. Python has none on Windows and macOS, and some file
systems take none. There the mark is the file's SHA-256, in a file of the same name in a hidden folder beside it.
"""

import contextlib
import enum
import hashlib
import os
import warnings
from collections.abc import Iterator
from pathlib import Path

from refmodel.errors import DesignWarning

MARKS_FOLDER = ".refmodel-marks"
_ATTRIBUTE = "user.refmodel"
_MAX_RECORD_BYTES = 4096


class Authorship(enum.Enum):
    """What a file's mark says."""

    OURS = enum.auto()
    CHANGED = enum.auto()
    """We wrote a file of this name, and what is there now differs."""
    UNMARKED = enum.auto()


def authorship(path: Path) -> Authorship:
    """Of a file that exists."""
    attribute = _attribute(path)
    if attribute == _stamp(path):
        return Authorship.OURS
    recorded = _recorded_digests(path)
    if recorded and _file_digest(path) in recorded:
        return Authorship.OURS
    return Authorship.CHANGED if attribute or recorded else Authorship.UNMARKED


@contextlib.contextmanager
def marking(staged: Path, path: Path) -> Iterator[None]:
    """Mark a finished file, which the block then moves to `path`."""
    if _set_attribute(staged):
        yield
        return
    new = _file_digest(staged)
    _record(path, [new, *_recorded_digests(path)], staged)  # if the move fails, the old file is still known
    yield
    _record(path, [new], staged)


def _stamp(path: Path) -> bytes:
    """A file's size and time, which an edit changes."""
    status = path.stat()
    return f"{status.st_size} {status.st_mtime_ns}".encode()


def _attribute(path: Path) -> bytes | None:
    if not hasattr(os, "getxattr"):
        return None
    try:
        return os.getxattr(path, _ATTRIBUTE)
    except OSError:
        return None


def _set_attribute(path: Path) -> bool:
    """Whether the file took it. It is read back, since a file system may drop it without an error."""
    if hasattr(os, "setxattr"):
        with contextlib.suppress(OSError):
            os.setxattr(path, _ATTRIBUTE, _stamp(path))
    return _attribute(path) == _stamp(path)


def _file_digest(path: Path) -> bytes:
    """The content, and not the time, since a file system such as FAT counts that in steps of 2 seconds."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest().encode()


def _record_of(path: Path) -> Path:
    return path.parent / MARKS_FOLDER / path.name


def _recorded_digests(path: Path) -> list[bytes]:
    record = _record_of(path)
    if not record.is_file():
        return []
    with record.open("rb") as file:
        return file.read(_MAX_RECORD_BYTES).split()


def _record(path: Path, digests: list[bytes], staged: Path) -> None:
    """Write the record whole, by way of the folder in which the output is staged."""
    staged_record = staged.with_suffix(".mark")
    record = _record_of(path)
    try:
        staged_record.write_bytes(b"\n".join(digests))
        record.parent.mkdir(exist_ok=True)
        os.replace(staged_record, record)
    except OSError as error:  # the output itself is sound, so it is not given up for this
        message = f"cannot write {record}: {error.strerror or error}. To replace {path} later, pass --force"
        warnings.warn(message, DesignWarning, stacklevel=2)
