"""Files on disk, and files within a tar or zip archive, as one kind of thing. All of them stream."""

import bz2
import contextlib
import gzip
import lzma
import posixpath
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any

from refmodel.errors import InputError, require
from refmodel.files.inputs import opened

MAX_MEMBERS = 100_000
PIECE_BYTES = 1 << 20

_ZIP_MARK = b"PK"
_TAR_MARK = b"ustar"
_TAR_MARK_OFFSET = 257
_DECOMPRESSORS: dict[bytes, Callable[..., Any]] = {b"\x1f\x8b": gzip.open, b"\xfd7zXZ": lzma.open, b"BZh": bz2.open}
"""By the first bytes of a compressed file."""
_DAMAGE = (
    OSError,
    EOFError,
    OverflowError,
    RuntimeError,  # zipfile's word for a password, or for a method of compression that it lacks
    ValueError,
    lzma.LZMAError,
    tarfile.TarError,
    zipfile.BadZipFile,
    zlib.error,
)


@dataclass(frozen=True)
class StoredFile:
    """A file that can be read from its start, wherever it lies."""

    path: Path
    """For a member of an archive, the archive's path and then the member's, like `day.sigmf/a/a.sigmf-meta`."""
    size: int
    on_disk: Path
    """The file itself, or the archive that holds it."""
    open: Callable[[], AbstractContextManager[IO[bytes]]]


def file_on_disk(path: Path) -> StoredFile | None:
    """None if no plain file is there."""
    if not path.is_file():
        return None
    return StoredFile(path, path.stat().st_size, path, partial(opened, path))


def members_of(archive: StoredFile) -> dict[Path, StoredFile]:
    """The plain files in an archive, by their paths. Its content tells its kind, whatever its name.

    Of two members with one name the later counts, as when the archive is unpacked.
    """
    members = {}
    for name, size, opener in _entries(archive):
        parts = PurePosixPath(posixpath.normpath("/" + name.replace("\\", "/"))).parts[1:]
        is_finder_data = any(part.startswith("._") for part in parts)  # macOS adds such a twin for each file
        if parts and not is_finder_data:
            path = archive.path.joinpath(*parts)
            members[path] = StoredFile(path, size, archive.on_disk, opener)
    return members


_Entry = tuple[str, int, Callable[[], AbstractContextManager[IO[bytes]]]]
"""A member's name, its size, and what opens it."""


def _entries(archive: StoredFile) -> list[_Entry]:
    with archive.open() as file:
        head = file.read(tarfile.BLOCKSIZE)
    if _is_plain_tar(head) or not head.startswith(_ZIP_MARK):
        return _tar_entries(archive)
    return _zip_entries(archive)


def _is_plain_tar(head: bytes) -> bool:
    """A tar file starts with a member's name, which may look like the mark of another kind of file."""
    return head.startswith(_TAR_MARK, _TAR_MARK_OFFSET)


def _zip_entries(archive: StoredFile) -> list[_Entry]:
    with _reading(archive) as file, zipfile.ZipFile(file) as zipped:
        infos = zipped.infolist()
    _check_count(archive, len(infos))
    files = [info for info in infos if not info.is_dir()]
    return [(info.filename, info.file_size, partial(_open_in_zip, archive, info)) for info in files]


@contextlib.contextmanager
def _open_in_zip(archive: StoredFile, info: zipfile.ZipInfo) -> Iterator[IO[bytes]]:
    with _reading(archive) as file, zipfile.ZipFile(file) as zipped, zipped.open(info.filename) as member:
        yield member


def _tar_entries(archive: StoredFile) -> list[_Entry]:
    entries: list[_Entry] = []
    with _decompressed(archive) as file, tarfile.TarFile(fileobj=file, encoding="utf-8") as tar:
        for count, info in enumerate(tar, 1):
            _check_count(archive, count)
            if info.isfile():
                entries.append((info.name, info.size, partial(_open_in_tar, archive, info)))
        while file.read(PIECE_BYTES):  # a compressed file's own checksum is verified at its very end
            pass
    return entries


@contextlib.contextmanager
def _open_in_tar(archive: StoredFile, info: tarfile.TarInfo) -> Iterator[IO[bytes]]:
    with _decompressed(archive) as file, tarfile.TarFile(fileobj=file, encoding="utf-8") as tar:
        member = tar.extractfile(info)
        assert member is not None  # it is a plain file
        yield member


@contextlib.contextmanager
def _decompressed(archive: StoredFile) -> Iterator[IO[bytes]]:
    with _reading(archive) as file:
        head = file.read(tarfile.BLOCKSIZE)
        file.seek(0)
        for mark, decompressor in _DECOMPRESSORS.items():
            if head.startswith(mark) and not _is_plain_tar(head):
                with decompressor(file) as plain:
                    yield plain
                return
        yield file


@contextlib.contextmanager
def _reading(archive: StoredFile) -> Iterator[IO[bytes]]:
    """Open an archive. Any sign of damage within the block becomes an InputError."""
    with archive.open() as file:
        try:
            yield file
        except InputError:  # it is a ValueError too, and already worded
            raise
        except _DAMAGE as error:
            reason = str(error).partition("\n")[0][:200] or "it is cut short"
            raise InputError(
                f"{archive.path} is not a sound SigMF archive: {reason}. "
                "An archive is a zip file, or a tar file that may be compressed with gzip, xz or bzip2"
            ) from None


def _check_count(archive: StoredFile, count: int) -> None:
    require(count <= MAX_MEMBERS, f"{archive.path} holds more than the limit of {MAX_MEMBERS:,} files")
