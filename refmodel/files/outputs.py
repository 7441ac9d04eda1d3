"""Writing results. The rule: stage in full beside the target, then rename, and drop only what is as we wrote it.

A folder's manifest tells which of its files we wrote. For a single file, `marks` does.
"""

import contextlib
import hashlib
import json
import os
import shutil
import tempfile
import warnings
from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import count
from pathlib import Path, PureWindowsPath
from typing import BinaryIO

from filelock import FileLock

from refmodel.errors import DesignWarning, InputError, require
from refmodel.files import marks

MANIFEST = ".refmodel-files.json"
LOCK = ".refmodel-lock"
_STAGING = ".refmodel-staging"
_COMMITTED = ".refmodel-committed"
_WINDOWS_FILE_IN_USE = (5, 32)  # access denied, sharing violation

Files = Mapping[str, str | bytes]
"""Each file's name within its folder, like `rom/mapper.hex`, and its content. Text is written as UTF-8."""


def digest(data: bytes) -> str:
    """The SHA-256 in hexadecimal, as a manifest lists it."""
    return hashlib.sha256(data).hexdigest()


def manifest(folder: Path) -> dict[str, str]:
    """The name of each file that we wrote in a folder, and its `digest` as written. Empty if we wrote none."""
    path = folder / MANIFEST
    damaged = f"{path} is damaged, so our files cannot be told from yours: choose another folder"
    try:
        listed = dict(json.loads(path.read_bytes())) if path.exists() else {}
        names = [PureWindowsPath(name) for name in listed]  # it knows both slashes, and drives
    except (ValueError, TypeError, RecursionError):
        raise InputError(damaged) from None
    for name in names:  # a listed file may be deleted, so none may lie outside the folder
        require(name.parts and not name.anchor and ".." not in name.parts, damaged)
    return listed


def is_as_written(path: Path, written_digest: str) -> bool:
    """Whether a file still has this digest. A checkout on Windows may have changed its line ends, which is no edit."""
    content = path.read_bytes()
    return written_digest in (digest(content), digest(content.replace(b"\r\n", b"\n")))


@contextlib.contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Keep other writers out of the folder, and first finish the work of one that was killed. Blocks may nest."""
    with _writing(folder / LOCK):
        held = FileLock(folder.resolve() / LOCK, is_singleton=True).acquire()
    with held, _writing(folder):
        _move_into_place(folder)
        yield


def settle(folder: Path) -> None:
    """Call it before reading a folder. If files are on the move there, it returns once all are in place."""
    if (folder / _COMMITTED).exists():
        with locked(folder):
            pass


def check_folder(folder: Path, names: Collection[str]) -> None:
    """Refuse if a file of the user's is in the way of these names. Call it ahead of long work."""
    for parent in (folder, *folder.parents, *_parents(folder, names)):
        require(parent.is_dir() or not os.path.lexists(parent), f"{parent} is a file or a broken link: move it")
    present = [name for name in names if os.path.lexists(folder / name)]
    settle(folder)
    ours = manifest(folder)
    for name in present:
        problem = f"{folder / name} exists and was not written by refmodel: move it, or choose another folder"
        require(name in ours and not (folder / name).is_dir(), problem)


def publish(
    folder: Path, files: Files, keep_others: bool = False, keep: Collection[str] = (), back_up: Collection[str] = ()
) -> None:
    """Write the files into the folder, all or none. Our earlier files go, but for `keep`, or all with `keep_others`.

    A file that goes or is replaced is kept as `<name>.orig`, with a warning, if it was edited or is in `back_up`.
    """
    check_folder(folder, [])
    with locked(folder):
        check_folder(folder, files)
        earlier = manifest(folder)
        contents = {name: data.encode() if isinstance(data, str) else data for name, data in files.items()}
        listed = {name: written for name, written in earlier.items() if keep_others or name in keep}
        listed |= {name: digest(data) for name, data in contents.items()}
        contents[MANIFEST] = json.dumps(listed, indent=1, sort_keys=True).encode()

        going = [name for name in earlier if (name in files or name not in listed) and (folder / name).is_file()]
        edited = [name for name in going if not is_as_written(folder / name, earlier[name])]
        copies = {name: _free_name(folder, name) for name in going if name in edited or name in back_up}
        contents |= {copy: (folder / name).read_bytes() for name, copy in copies.items()}
        _commit(folder, contents, going)
    for name, copy in copies.items():
        what = "the file that you edited" if name in edited else f"the earlier {name}"
        warnings.warn(f"{what} is kept as {folder / copy}", DesignWarning, stacklevel=2)


def _free_name(folder: Path, name: str) -> str:
    copies = (f"{name}.orig{number if number > 1 else ''}" for number in count(1))
    return next(copy for copy in copies if not os.path.lexists(folder / copy))


def _parents(folder: Path, names: Iterable[str]) -> set[Path]:
    return {(folder / name).parent for name in names}


def _commit(folder: Path, contents: dict[str, bytes], going: list[str]) -> None:
    """Each subfolder stages its own files, so one that is read-only or full fails while the old files are whole."""
    _clear_staging(folder, contents)
    try:
        for parent in _parents(folder, [*contents, *going]):
            with _writing(parent):
                (parent / _STAGING).mkdir(parents=True, exist_ok=True)
        for name, data in contents.items():
            with _writing(path := folder / name):
                (path.parent / _STAGING / path.name).write_bytes(data)
        (folder / _STAGING).rename(folder / _COMMITTED)
        _move_into_place(folder)
    finally:
        _move_into_place(folder)  # in case Ctrl-C cut the moves short
        _clear_staging(folder, [*contents, *going])


def _clear_staging(folder: Path, names: Iterable[str]) -> None:
    for parent in _parents(folder, [*names, *manifest(folder)]):
        shutil.rmtree(parent / _STAGING, ignore_errors=True)


def _move_into_place(folder: Path) -> None:
    """Carry out a commit, if there is one. The manifest moves last, so this can be repeated if it is cut short."""
    committed = folder / _COMMITTED
    if (committed / MANIFEST).exists():
        earlier, listed = manifest(folder), manifest(committed)
        for parent in _parents(folder, earlier | listed):
            for staged in [*(committed / parent.relative_to(folder)).glob("*"), *(parent / _STAGING).glob("*")]:
                if staged.is_file() and staged.name != MANIFEST:
                    with _writing(parent / staged.name):
                        shutil.move(staged, parent / staged.name)
        for name in earlier.keys() - listed.keys():
            if (folder / name).is_file():
                (folder / name).unlink()
        _clear_staging(folder, listed)
        os.replace(committed / MANIFEST, folder / MANIFEST)
    shutil.rmtree(committed, ignore_errors=True)


def check_file(path: Path, force: bool = False) -> None:
    """Refuse a single output unless nothing is there, or a file of ours as we left it. `force` allows any file."""
    require(not path.is_dir(), f"{path} is a folder: name a file")
    require(path.is_file() or not os.path.lexists(path), f"{path} is not a plain file")
    if path.exists() and not force:
        is_unchanged = marks.is_unchanged(path)
        advice = "choose another name, or pass --force"
        require(is_unchanged is not None, f"{path} exists and is not marked as a file that refmodel wrote: {advice}")
        require(is_unchanged, f"{path} exists and has changed since refmodel wrote it: {advice}")


@contextlib.contextmanager
def atomic_file(path: Path, force: bool = False) -> Iterator[BinaryIO]:
    """Open a binary file that appears under `path` only if the block ends well. `check_file` must allow the path."""
    with _writing(path):
        check_file(path, force)
        path.parent.mkdir(parents=True, exist_ok=True)
        for left in path.parent.glob(f"{_STAGING}?*/output"):
            with contextlib.suppress(OSError):  # its lock is free only if its writer was killed
                FileLock(left.with_name(LOCK), timeout=0).acquire().lock.release()
                shutil.rmtree(left.parent)
        # Another writer's clean-up, above, may put the lock file back while this folder is being removed.
        own_staging = tempfile.TemporaryDirectory(prefix=_STAGING, dir=path.parent, ignore_cleanup_errors=True)
        with own_staging as staging, FileLock(Path(staging, LOCK)):
            with open(Path(staging, "output"), "w+b") as file:
                yield file
            check_file(path, force)  # the block may have taken hours
            os.replace(file.name, path)
            marks.mark(path)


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
