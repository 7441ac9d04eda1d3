import errno
import hashlib
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from refmodel import InputError
from refmodel.errors import DesignWarning
from refmodel.files.marks import MARKS_FOLDER
from refmodel.files.outputs import MANIFEST, atomic_file, finish_interrupted, keep_copy, manifest, publish

OLD, NEW = (
    {"a.txt": "old", "rom/b.txt": "old", "rom/stale.txt": "old"},
    {"a.txt": "new", "rom/b.txt": "new", "c.txt": "new"},
)


def content(folder):
    files = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    return {str(name): (folder / name).read_text() for name in files if not str(name).startswith(".")}


def test_rebuilding_removes_our_stale_files_and_nothing_else(tmp_path):
    publish(tmp_path, OLD)
    (tmp_path / "rom/mine.txt").write_text("mine")
    publish(tmp_path, NEW)
    assert content(tmp_path) == NEW | {"rom/mine.txt": "mine"}


def test_a_kept_file_stays_ours(tmp_path):
    publish(tmp_path, OLD)
    (tmp_path / "mine.txt").write_text("mine")
    publish(tmp_path, {"a.txt": "new"}, keep=["a.txt", "rom/b.txt", "mine.txt", "absent.txt"])
    assert content(tmp_path) == {"a.txt": "new", "rom/b.txt": "old", "mine.txt": "mine"}
    assert manifest(tmp_path) == {
        "a.txt": hashlib.sha256(b"new").hexdigest(),
        "rom/b.txt": hashlib.sha256(b"old").hexdigest(),
    }
    publish(tmp_path, {"a.txt": "new"})
    assert content(tmp_path) == {"a.txt": "new", "mine.txt": "mine"}


def test_a_file_that_is_not_ours_is_never_replaced(tmp_path):
    (tmp_path / "c.txt").write_text("mine")
    with pytest.raises(InputError, match="not written by refmodel"):
        publish(tmp_path, NEW)
    with pytest.raises(InputError, match="--force"), atomic_file(tmp_path / "c.txt"):
        pass
    with pytest.raises(InputError, match="is a file"):
        publish(tmp_path / "c.txt" / "out", NEW)
    assert content(tmp_path) == {"c.txt": "mine"}


@pytest.mark.parametrize("name", ["../mine.txt", "/mine.txt", "..\\mine.txt", "C:mine.txt"])
def test_a_manifest_cannot_reach_outside_its_folder(tmp_path, name):
    publish(tmp_path / "out", OLD)
    (tmp_path / "out" / MANIFEST).write_text(json.dumps({name: ""}))
    with pytest.raises(InputError, match="damaged"):
        publish(tmp_path / "out", NEW)


def test_a_full_disk_leaves_the_previous_output_whole(tmp_path, monkeypatch):
    publish(tmp_path, OLD)
    write = Path.write_bytes

    def nearly_full(path, data):
        if path.name == "c.txt":
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        write(path, data)

    monkeypatch.setattr(Path, "write_bytes", nearly_full)
    with pytest.raises(InputError, match="No space left"):
        publish(tmp_path, NEW)
    assert content(tmp_path) == OLD and sorted(os.listdir(tmp_path)) == [MANIFEST, "a.txt", "rom"]


KILLED_AT = """
import os, sys, pathlib
from refmodel.files.outputs import publish
left = int(sys.argv[2])
def hook(event, arguments):
    global left
    if event in ("open", "os.rename", "os.remove") and (left := left - 1) == 0:
        os._exit(9)
sys.addaudithook(hook)
publish(pathlib.Path(sys.argv[1]), %r)
"""


def test_a_kill_at_any_step_leaves_the_old_or_the_new(tmp_path):
    seen = []
    for step in range(1, 40):
        publish(tmp_path, OLD)
        killed = subprocess.run([sys.executable, "-c", KILLED_AT % NEW, tmp_path, str(step)]).returncode
        finish_interrupted(tmp_path)  # as every command does that opens the folder
        seen.append([OLD, NEW].index(content(tmp_path)))
        if not killed:
            break
    assert not killed and seen == sorted(seen) and seen[0] == 0 and sum(seen) > 3


def test_a_single_file_appears_whole_or_not_at_all(tmp_path):
    with pytest.raises(KeyError), atomic_file(tmp_path / "x") as file:
        file.write(b"half")
        raise KeyError
    assert not os.listdir(tmp_path)


def write(path, data, force=False):
    with atomic_file(path, force) as file:
        file.write(data)


def unsupported(*_):
    raise OSError(errno.ENOTSUP, os.strerror(errno.ENOTSUP))


@pytest.fixture(params=["as it is", "no such calls", "refused", "dropped in silence"])
def attributes(request, monkeypatch):
    """Extended attributes as this machine, Windows and macOS, and two kinds of file system have them."""
    for name in ("setxattr", "getxattr"):
        if request.param == "no such calls":
            monkeypatch.delattr(os, name, raising=False)
        elif request.param == "refused":
            monkeypatch.setattr(os, name, unsupported, raising=False)
    if request.param == "dropped in silence":
        monkeypatch.setattr(os, "setxattr", lambda *_: None, raising=False)


@pytest.mark.usefixtures("attributes")
def test_a_single_file_is_replaced_until_the_user_changes_it(tmp_path):
    path = tmp_path / ("long" * 60)
    for data in (b"first", b"second", b"third"):
        write(path, data)
        assert path.read_bytes() == data
    path.write_bytes(b"second")
    with pytest.raises(InputError, match=r"has changed since refmodel wrote it.*--force"):
        write(path, b"fourth")
    assert path.read_bytes() == b"second"
    write(path, b"fifth", force=True)
    write(path, b"sixth")


@pytest.mark.usefixtures("attributes")
def test_a_users_own_version_of_our_json_is_never_replaced(tmp_path):
    """Many editors save a new file and rename it, which leaves no attribute."""
    write(tmp_path / "a.json", b'{\n  "generator": "isac-refmodel"}')
    edited = b'{\n  "generator": "isac-refmodel", "note": 1}'
    (tmp_path / "new").write_bytes(edited)
    (tmp_path / "new").replace(tmp_path / "a.json")
    for path in (tmp_path / "a.json", keep_copy(tmp_path / "a.json")):
        with pytest.raises(InputError, match="--force"):
            write(path, b"")
        assert path.read_bytes() == edited


@pytest.mark.usefixtures("attributes")
def test_a_file_that_another_program_holds_open_stays_ours(tmp_path, monkeypatch):
    path = tmp_path / "a.csv"
    write(path, b"old")
    replace = os.replace

    def as_on_windows(source, target):
        if target == path:
            error = PermissionError(errno.EACCES, "Access is denied", str(source), None, str(target))
            error.winerror = 5
            raise error
        replace(source, target)

    with monkeypatch.context() as patch, pytest.raises(InputError, match=r"another program has .*a\.csv open"):
        patch.setattr(os, "replace", as_on_windows)
        write(path, b"new")
    assert path.read_bytes() == b"old"
    write(path, b"new")


def test_a_mark_that_cannot_be_kept_costs_no_output(tmp_path, monkeypatch):
    monkeypatch.delattr(os, "setxattr", raising=False)
    (tmp_path / MARKS_FOLDER).write_text("mine")
    with pytest.warns(DesignWarning, match="--force"):
        write(tmp_path / "a.csv", b"data")
    assert (tmp_path / "a.csv").read_bytes() == b"data" and (tmp_path / MARKS_FOLDER).read_text() == "mine"


def test_the_released_mark_is_still_known(tmp_path, monkeypatch):
    path = tmp_path / "a.csv"
    path.write_bytes(b"old")
    attributes = {(path, "user.refmodel"): f"3 {path.stat().st_mtime_ns}".encode()}
    monkeypatch.setattr(os, "getxattr", lambda *key: attributes.get(key) or unsupported(), raising=False)
    write(path, b"new")
    assert path.read_bytes() == b"new"
