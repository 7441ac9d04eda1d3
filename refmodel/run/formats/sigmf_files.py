"""From the path that a user gives to the two files of one SigMF recording: on disk, in a collection or in an archive.

The sigmf package opens archives too, but it unpacks them into memory, and mixes up several recordings in one.
"""

import json
import tarfile
import zipfile
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path, PureWindowsPath
from typing import IO, Any, NamedTuple

from refmodel.errors import InputError, listed, require
from refmodel.files.inputs import opened, read_text

META = ".sigmf-meta"
DATA = ".sigmf-data"
MAX_METADATA_BYTES = 16 << 20
MAX_MEMBERS = 100_000
_MOST_LISTED = 20


class StoredFile(NamedTuple):
    """A file on disk or in an archive."""

    path: Path
    """For a member of an archive, the archive's path and then the member's, like `day.sigmf/a/a.sigmf-meta`."""
    size: int
    open: Callable[[], Any]
    """Gives a binary file for the length of a `with` block."""


class SigmfFiles:
    """Finds a recording's metadata. An archive stays open until the `stack` is closed."""

    def __init__(self, path: Path, stack: ExitStack) -> None:
        if path.suffix.lower() == ".sigmf-collection":
            path = _only(path, _recordings_in_collection(path))
        names_a_pair = path.suffix.lower() in (META, DATA) or not path.is_file()
        self.archive = next(filter(Path.is_file, path.parents if names_a_pair else [path]), None)
        self._members = _members(self.archive, stack.enter_context(opened(self.archive)), stack) if self.archive else {}
        meta = self._in_archive(self.archive, path) if self.archive else self._beside(stem_of(path), META)
        if meta is None:
            reason = f"its metadata, {stem_of(path)}{META}, is missing" if path.exists() else "no such file"
            raise InputError(f"cannot read {path}: {reason}")
        self.meta = meta

    def data(self, dataset: str | None) -> StoredFile:
        """The file of samples. A `dataset` lies beside the metadata, whatever folders stand ahead of its name."""
        stem = stem_of(self.meta.path)
        path = stem.parent / PureWindowsPath(dataset).name if dataset else Path(f"{stem}{DATA}")
        found = self._file(path) if dataset else self._beside(stem, DATA)
        data_files = _with_suffix(self._members, DATA)
        if not found and len(_with_suffix(self._members, META)) == len(data_files) == 1:  # nothing else can be meant
            found = self._members[data_files[0]]
        if found is None:
            raise InputError(f"{self.meta.path} describes the samples in {path}, which is missing")
        return found

    def _beside(self, stem: Path, suffix: str) -> StoredFile | None:
        return self._file(Path(f"{stem}{suffix}")) or self._file(Path(f"{stem}{suffix.upper()}"))

    def _file(self, path: Path) -> StoredFile | None:
        if self.archive:
            return self._members.get(path)
        return StoredFile(path, path.stat().st_size, partial(opened, path)) if path.is_file() else None

    def _in_archive(self, archive: Path, asked: Path) -> StoredFile:
        """`asked` is the archive's own path, or a path into it, in which the folders may be left out."""
        metas = _with_suffix(self._members, META)
        if asked != archive and metas:
            tail = stem_of(asked).relative_to(archive).parts
            exact = [meta for meta in metas if stem_of(meta) == stem_of(asked)]
            matches = exact or [meta for meta in metas if stem_of(meta).parts[-len(tail) :] == tail]
            require(matches, f"{archive} holds no recording {asked.relative_to(archive)}. It holds:{_listed(metas)}")
            metas = matches
        return self._members[_only(archive, metas)]


def stem_of(path: Path) -> Path:
    """What the two files of a recording have in common. The path may be either of them, or that stem itself."""
    return path.with_suffix("") if path.suffix.lower() in (META, DATA) else path


def _members(path: Path, file: IO[bytes], stack: ExitStack, may_nest: bool = True) -> dict[Path, StoredFile]:
    """The plain files in a zip or a tar file, which may be compressed. Of two with one name the later counts."""
    entries: list[tuple[str, int, Callable[[], Any]]] = []
    if tarfile.is_tarfile(file) and file.seek(0) == 0:
        tar = stack.enter_context(tarfile.open(fileobj=file, encoding="utf-8"))  # noqa: SIM115
        for count, member in enumerate(tar, 1):
            require(count <= MAX_MEMBERS, f"{path} holds more than the limit of {MAX_MEMBERS:,} files")
            if member.isfile():
                entries.append((member.name, member.size, partial(tar.extractfile, member)))
        while tar.fileobj.read(1 << 20):  # a compressed file's own checksum is verified at its very end
            pass
    else:
        zipped = stack.enter_context(zipfile.ZipFile(file))
        entries = [(info.filename, info.file_size, partial(zipped.open, info)) for info in zipped.infolist()]
        require(len(entries) <= MAX_MEMBERS, f"{path} holds more than the limit of {MAX_MEMBERS:,} files")

    members = {}
    for name, size, opener in entries:
        parts = [part for part in name.replace("\\", "/").split("/") if part not in ("", ".", "..")]
        if not any(part.startswith("._") for part in parts):  # macOS adds such a twin for each file
            members[path.joinpath(*parts)] = StoredFile(path.joinpath(*parts), size, opener)
    inner = _with_suffix(members, ".sigmf")
    if may_nest and len(inner) == 1 and not _with_suffix(members, META):  # an archive that was zipped to be sent
        return _members(inner[0], stack.enter_context(members[inner[0]].open()), stack, may_nest=False)
    return members


def _with_suffix(members: dict[Path, StoredFile], suffix: str) -> list[Path]:
    return sorted(path for path in members if path.suffix.lower() == suffix)


def _recordings_in_collection(path: Path) -> list[Path]:
    """Each stream is an object with a name, or else a list that starts with one."""
    try:
        streams = json.loads(read_text(path, MAX_METADATA_BYTES))["collection"]["core:streams"]
        names = [stream["name"] if isinstance(stream, dict) else stream[0] for stream in streams]
    except (LookupError, TypeError):
        raise InputError(f"{path} is not a sound SigMF collection: core:streams must name its recordings") from None
    return [Path(f"{stem_of(path.parent / name)}{META}") for name in names]


def _only(holder: Path, metas: list[Path]) -> Path:
    require(metas, f"{holder} holds no SigMF recording: it has no {META} file")
    require(len(metas) == 1, f"{holder} holds {len(metas)} recordings. Give one of these paths:{_listed(metas)}")
    return metas[0]


def _listed(metas: list[Path]) -> str:
    return "\n  " + listed(list(map(str, metas)), "\n  ", _MOST_LISTED)
