"""Writing results whole or not at all, and never over a file that is not ours.

`publish` writes a folder, which lists the files that we wrote in a manifest. New content is staged in full; one rename
then commits it, and the files move into place. If that last step is cut short, the next command that opens the folder
finishes it.

`atomic_file` writes a single file. It has no manifest, so `marks` tells whether it is ours.
"""

import contextlib
import hashlib
import json
import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path, PureWindowsPath
from typing import BinaryIO

from refmodel.errors import InputError, require
from refmodel.files.marks import Authorship, authorship, marking

GENERATOR = "isac-refmodel"
"""The value of `generator`, the first key in the JSON files that we write."""
MANIFEST = ".refmodel-files.json"
_STAGING = ".refmodel-staging"
_COMMITTED = ".refmodel-committed"
_WINDOWS_FILE_IN_USE = (5, 32)
"""The error codes that Windows gives for a file that another program holds open: access denied, sharing violation."""

Files = Mapping[str, str | bytes]
"""Each file's name within its folder, like `rom/mapper.hex`, and its content. Text is written as UTF-8."""


def digest(data: bytes) -> str:
    """The SHA-256 in hexadecimal, as a manifest lists it."""
    return hashlib.sha256(data).hexdigest()


def manifest(folder: Path) -> dict[str, str]:
    """The name of each file that we wrote in a folder, and its `digest` as written. Empty if we wrote none."""
    path = folder / MANIFEST
    if not path.exists():
        return {}
    damaged = f"{path} is damaged, so our files cannot be told from yours: choose another folder"
    try:
        listed = dict(json.loads(path.read_bytes()))
        names = [PureWindowsPath(name) for name in listed]  # it knows both slashes, and drives
    except (ValueError, TypeError, RecursionError):
        raise InputError(damaged) from None
    for name in names:  # a listed file may be deleted, so none may lie outside the folder
        require(not name.anchor and ".." not in name.parts, damaged)
    return listed


def is_as_written(path: Path, written_digest: str) -> bool:
    """Whether a file still has this digest. A checkout on Windows may have changed its line ends, which is no edit."""
    content = path.read_bytes()
    return written_digest in (digest(content), digest(content.replace(b"\r\n", b"\n")))


def edited_files(folder: Path) -> list[str]:
    """The names of the files that we wrote in a folder, and that someone has changed since."""
    with _writing(folder):
        present = {name: written for name, written in manifest(folder).items() if (folder / name).is_file()}
        return [name for name, written in present.items() if not is_as_written(folder / name, written)]


def keep_copy(path: Path) -> Path:
    """Copy a file to `<name>.orig`, or to `<name>.orig2` and so on if that is taken. No manifest lists the copy."""
    copy = path.with_name(f"{path.name}.orig")
    number = 1
    while os.path.lexists(copy):
        number += 1
        copy = path.with_name(f"{path.name}.orig{number}")
    with _writing(copy), _staged(copy) as staged:  # it gets no mark, since its content is the user's
        staged.write_bytes(path.read_bytes())
        os.replace(staged, copy)
    return copy


def kept_edit_warning(copy: Path) -> str:
    """What to tell the user of a copy that `keep_copy` made of an edited file."""
    return f"your edits are not in the new files: the file that you edited is kept as {copy}"


def check_folder(folder: Path, names: Iterable[str]) -> None:
    """Refuse unless files of these names can be written there without harm. Call it ahead of long work."""
    for parent in (folder, *folder.parents):
        require(_can_be_folder(parent), f"{parent} is a file, so it cannot hold the output")
    finish_interrupted(folder)
    ours = manifest(folder)
    for name in names:
        path = folder / name
        require(_can_be_folder(path.parent), f"{path.parent} is in the way: move it")
        if os.path.lexists(path):
            require(
                name in ours and not path.is_dir(),
                f"{path} exists and was not written by refmodel: move it, or choose another folder",
            )


def publish(folder: Path, files: Files, keep_others: bool = False, keep: Iterable[str] = ()) -> None:
    """Write the files into the folder, all or none.

    Files that we wrote there earlier and that are not among them are removed. With `keep_others` they all stay, in the
    folder and in its manifest; otherwise those that `keep` names do. A name that the manifest does not list is ignored.
    """
    with _writing(folder):
        check_folder(folder, files)
        contents = {name: data.encode() if isinstance(data, str) else data for name, data in files.items()}
        earlier = manifest(folder)
        kept = earlier if keep_others else {name: earlier[name] for name in keep if name in earlier}
        written = {name: digest(data) for name, data in contents.items()}
        contents[MANIFEST] = json.dumps(kept | written, indent=1, sort_keys=True).encode()
        _commit(folder, contents)
        finish_interrupted(folder)


def _commit(folder: Path, contents: dict[str, bytes]) -> None:
    """Stage the files in a hidden folder, and commit them by renaming it. Until then the old files are untouched."""
    staging = folder / _STAGING
    shutil.rmtree(staging, ignore_errors=True)
    try:
        for name, data in contents.items():
            (staging / name).parent.mkdir(parents=True, exist_ok=True)
            (staging / name).write_bytes(data)
        for name in contents:  # so that moving the files needs no more room
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
        staging.rename(folder / _COMMITTED)
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def finish_interrupted(folder: Path) -> None:
    """Move any committed files into place. Call it before reading a folder that `publish` wrote."""
    committed = folder / _COMMITTED
    if not committed.is_dir():
        return
    with _writing(folder):
        if (committed / MANIFEST).exists():
            _move_into_place(committed, folder)
        shutil.rmtree(committed)


def _move_into_place(committed: Path, folder: Path) -> None:
    """Replace the old files and remove the stale. The manifest moves last, so this can be repeated if cut short."""
    listed = manifest(committed)
    for name in listed:
        if (committed / name).exists():
            os.replace(committed / name, folder / name)
    stale = manifest(folder).keys() - listed.keys()
    for name in stale:
        if (folder / name).is_file():
            (folder / name).unlink()
    os.replace(committed / MANIFEST, folder / MANIFEST)


def check_file(path: Path, force: bool = False) -> None:
    """Refuse unless a single output may go here: nothing is there, or a file of ours as we left it.

    With `force`, any plain file may be replaced.
    """
    require(not path.is_dir(), f"{path} is a folder: name a file")
    require(path.is_file() or not os.path.lexists(path), f"{path} is not a plain file")
    if force or not path.exists():
        return
    with _writing(path):
        found = authorship(path)
    advice = "choose another name, or pass --force"
    require(found != Authorship.CHANGED, f"{path} exists and has changed since refmodel wrote it: {advice}")
    require(found != Authorship.UNMARKED, f"{path} exists and is not marked as a file that refmodel wrote: {advice}")


@contextlib.contextmanager
def atomic_file(path: Path, force: bool = False) -> Iterator[BinaryIO]:
    """Open a binary file that appears under `path` only if the block ends well. `check_file` must allow the path."""
    with _writing(path):
        check_file(path, force)
        with _staged(path) as staged:
            with open(staged, "w+b") as file:
                yield file
            with marking(staged, path):
                os.replace(staged, path)


@contextlib.contextmanager
def _staged(path: Path) -> Iterator[Path]:
    """A free name on the same file system as `path`. Whatever has that name at the end of the block is removed."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=_STAGING, dir=path.parent) as staging:
        yield Path(staging, "output")


def _can_be_folder(path: Path) -> bool:
    """Whether a folder is there, or nothing at all, not even a broken link."""
    return path.is_dir() or not os.path.lexists(path)


@contextlib.contextmanager
def _writing(path: Path) -> Iterator[None]:
    """Turn a failure to write, such as a full disk, into an InputError that names the path."""
    try:
        yield
    except OSError as error:
        reason = str(error.strerror or error)
        if getattr(error, "winerror", None) in _WINDOWS_FILE_IN_USE:
            reason += f". If another program has {error.filename2 or error.filename} open, close it there"
        raise InputError(f"cannot write {path}: {reason}") from None
