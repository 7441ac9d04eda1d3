"""From the path that a user gives to one SigMF recording: in a pair of files, in a collection, or in an archive."""

from collections.abc import Callable
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from refmodel.errors import InputError, require
from refmodel.run.formats.sigmf_archive import StoredFile, file_on_disk, members_of
from refmodel.run.formats.sigmf_metadata import SigmfMetadata, read_json_object, read_metadata

META = ".sigmf-meta"
DATA = ".sigmf-data"
ARCHIVE = ".sigmf"
COLLECTION = ".sigmf-collection"
_MOST_LISTED = 20


class SigmfRecording(NamedTuple):
    """The two files of a recording, and what the first says."""

    meta: StoredFile
    data: StoredFile
    metadata: SigmfMetadata


def stem_of(path: Path) -> Path:
    """What the two files of a recording have in common. The path may be either of them, or that stem itself."""
    return path.with_suffix("") if path.suffix.lower() in (META, DATA) else path


def find_recording(path: Path) -> SigmfRecording:
    """The recording that a path names. One that leaves a choice is refused, with the paths that make it."""
    if path.suffix.lower() == COLLECTION:
        path = _only_recording(path, _recordings_in_collection(path))
    file = file_on_disk(path)
    meta = _of_stem(stem_of(path), META, file_on_disk)
    if file and path.suffix.lower() == META:
        meta = file
    is_archive = file is not None and path.suffix.lower() == ARCHIVE
    if meta and not is_archive:
        return _on_disk(meta)
    if file and path.suffix.lower() != DATA:
        return _in_archive(file, path)
    archive = next(filter(None, map(file_on_disk, path.parents)), None)
    if archive:
        return _in_archive(archive, path)
    if file:
        raise InputError(f"cannot read {path}: its metadata, {stem_of(path)}{META}, is missing")
    raise InputError(f"cannot read {path}: {'it is not a plain file' if path.exists() else 'no such file'}")


def _of_stem(stem: Path, suffix: str, look_up: Callable[[Path], StoredFile | None]) -> StoredFile | None:
    return look_up(Path(f"{stem}{suffix}")) or look_up(Path(f"{stem}{suffix.upper()}"))


def _dataset_path(meta: StoredFile, dataset: str) -> Path:
    """It lies beside the metadata, whatever folders its writer put ahead of its name, with either kind of slash."""
    return meta.path.parent / PureWindowsPath(dataset).name


def _on_disk(meta: StoredFile) -> SigmfRecording:
    metadata = read_metadata(meta)
    if metadata.dataset:
        data = file_on_disk(_dataset_path(meta, metadata.dataset))
    else:
        data = _of_stem(stem_of(meta.path), DATA, file_on_disk)
    return _recording(meta, data, metadata)


def _in_archive(archive: StoredFile, asked: Path) -> SigmfRecording:
    """`asked` is the archive's own path, or a path into it."""
    members = members_of(archive)
    inner_archives = _with_suffix(members, ARCHIVE)
    if len(inner_archives) == 1 and not _with_suffix(members, META):  # an archive that was zipped to be sent
        members = members_of(members[inner_archives[0]])
    metas = _with_suffix(members, META)
    meta = members[_chosen(archive.path, metas, asked)]

    metadata = read_metadata(meta)
    data = members.get(_dataset_path(meta, metadata.dataset)) if metadata.dataset else None
    data = data or _of_stem(stem_of(meta.path), DATA, members.get)
    data_files = _with_suffix(members, DATA)
    if data is None and len(metas) == len(data_files) == 1:  # their names differ, but nothing else could be meant
        data = members[data_files[0]]
    return _recording(meta, data, metadata)


def _with_suffix(members: dict[Path, StoredFile], suffix: str) -> list[Path]:
    return sorted(path for path in members if path.suffix.lower() == suffix)


def _chosen(archive: Path, metas: list[Path], asked: Path) -> Path:
    """The metadata file that `asked` names. The folders within the archive may be left out."""
    if asked == archive or not metas:
        return _only_recording(archive, metas)
    stem = stem_of(asked)
    tail = stem.relative_to(archive).parts
    exact = [meta for meta in metas if stem_of(meta) == stem]
    matches = exact or [meta for meta in metas if stem_of(meta).parts[-len(tail) :] == tail]
    require(matches, f"{archive} holds no recording {asked.relative_to(archive)}. It holds:{_listed(metas)}")
    return _only_recording(archive, matches)


def _recordings_in_collection(path: Path) -> list[Path]:
    """Each stream is an object with a name, or else a list that starts with one."""
    file = file_on_disk(path)
    if file is None:
        raise InputError(f"cannot read {path}: no such file")
    content = read_json_object(file)
    try:
        streams = content["collection"]["core:streams"]
        names = [stream["name"] if isinstance(stream, dict) else stream[0] for stream in streams]
        return [Path(f"{stem_of(path.parent / name)}{META}") for name in names]
    except (LookupError, TypeError, ValueError):
        raise InputError(f"{path} is not a sound SigMF collection: core:streams must name its recordings") from None


def _only_recording(holder: Path, metas: list[Path]) -> Path:
    require(metas, f"{holder} holds no SigMF recording: it has no {META} file")
    require(len(metas) == 1, f"{holder} holds {len(metas)} recordings. Give one of these paths:{_listed(metas)}")
    return metas[0]


def _listed(metas: list[Path]) -> str:
    lines = [str(meta) for meta in metas[:_MOST_LISTED]]
    if len(metas) > _MOST_LISTED:
        lines.append(f"and {len(metas) - _MOST_LISTED} more")
    return "".join(f"\n  {line}" for line in lines)


def _recording(meta: StoredFile, data: StoredFile | None, metadata: SigmfMetadata) -> SigmfRecording:
    if data is None:
        expected = _dataset_path(meta, metadata.dataset) if metadata.dataset else f"{stem_of(meta.path)}{DATA}"
        raise InputError(f"{meta.path} describes the samples in {expected}, which is missing or is not a plain file")
    return SigmfRecording(meta, data, metadata)
