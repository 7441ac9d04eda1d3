import errno
import hashlib
import json
import os
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from refmodel import InputError
from refmodel.errors import DesignWarning
from refmodel.files.marks import MARKS_FOLDER
from refmodel.files.outputs import LOCK, MANIFEST, atomic_file, locked, manifest, publish, settle

OLD, NEW = (
    {"a.txt": "old", "rom/b.txt": "old", "rom/stale.txt": "old"},
    {"a.txt": "new", "rom/b.txt": "new", "c.txt": "new"},
)


def content(folder):
    files = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    return {str(name): (folder / name).read_text() for name in files if "/." not in f"/{name}"}


def hidden(folder):
    return {path.name for path in folder.rglob(".*")} - {MANIFEST, LOCK, MARKS_FOLDER}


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
    assert content(tmp_path) == OLD and sorted(os.listdir(tmp_path)) == [MANIFEST, LOCK, "a.txt", "rom"]


KILLED_AT = """
import os, sys, pathlib
from refmodel.files.outputs import publish
left = int(sys.argv[2])
def hook(event, arguments):
    global left
    if event in ("os.mkdir", "os.rename", "os.remove", "os.rmdir") and (left := left - 1) == 0:
        os._exit(9)
sys.addaudithook(hook)
publish(pathlib.Path(sys.argv[1]), %r)
"""


def test_a_kill_at_any_step_leaves_the_old_or_the_new(tmp_path):
    seen = []
    for step in range(1, 200):
        publish(tmp_path, OLD)
        assert not hidden(tmp_path)
        killed = subprocess.run([sys.executable, "-c", KILLED_AT % NEW, tmp_path, str(step)]).returncode
        settle(tmp_path)  # as every command does that opens the folder
        seen.append([OLD, NEW].index(content(tmp_path)))
        if not killed:
            break
    assert not killed and seen == sorted(seen) and seen[0] == 0 and sum(seen) > 3


def test_ctrl_c_during_the_moves_leaves_the_new_output_whole(tmp_path, monkeypatch):
    publish(tmp_path, OLD)

    def interrupted(*_):
        monkeypatch.undo()
        raise KeyboardInterrupt

    monkeypatch.setattr(Path, "unlink", interrupted)
    with pytest.raises(KeyboardInterrupt):
        publish(tmp_path, NEW)
    assert content(tmp_path) == NEW and not hidden(tmp_path)


def test_a_commit_that_an_earlier_release_left_is_finished(tmp_path):
    publish(tmp_path / "out", OLD)
    publish(tmp_path / "new", NEW)
    (tmp_path / "new" / LOCK).unlink(missing_ok=True)
    (tmp_path / "new/a.txt").replace(tmp_path / "out/a.txt")
    (tmp_path / "new").rename(tmp_path / "out/.refmodel-committed")
    settle(tmp_path / "out")
    assert content(tmp_path / "out") == NEW and not hidden(tmp_path)


def test_a_second_writer_waits_for_the_first(tmp_path):
    second = threading.Thread(target=publish, args=(tmp_path, NEW))
    with locked(tmp_path):
        second.start()
        second.join(0.3)
        publish(tmp_path, OLD)
    second.join()
    assert content(tmp_path) == NEW


@pytest.mark.parametrize("files", [NEW, {"a.txt": "new"}], ids=["replaced", "removed"])
def test_a_read_only_subfolder_is_named_and_nothing_changes(tmp_path, monkeypatch, files):
    publish(tmp_path, OLD)
    (tmp_path / "a.txt").write_text("edited")
    mkdir = os.mkdir

    def refusing(path, *mode):  # a mode bit would not stop root
        if Path(path).parent.name == "rom":
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
        mkdir(path, *mode)

    monkeypatch.setattr(os, "mkdir", refusing)
    with pytest.raises(InputError, match="rom: Permission denied"):
        publish(tmp_path, files)
    assert content(tmp_path) == OLD | {"a.txt": "edited"} and not hidden(tmp_path)


def test_a_subfolder_may_be_a_link(tmp_path):
    publish(tmp_path / "out", OLD)
    (tmp_path / "out/rom").rename(tmp_path / "elsewhere")
    (tmp_path / "out/rom").symlink_to(tmp_path / "elsewhere")
    publish(tmp_path / "out", NEW)
    assert content(tmp_path / "elsewhere") == {"b.txt": "new"} and not hidden(tmp_path)


def test_an_edit_is_kept_whichever_command_replaces_the_file(tmp_path):
    publish(tmp_path, OLD)
    for copy in ("a.txt.orig", "a.txt.orig2"):
        (tmp_path / "a.txt").write_text(copy)
        with pytest.warns(DesignWarning, match=f"you edited is kept as .*{copy}$"):
            publish(tmp_path, {"a.txt": "old"}, keep_others=True)
    assert content(tmp_path) == OLD | {"a.txt.orig": "a.txt.orig", "a.txt.orig2": "a.txt.orig2"}


STOPPED_WHILE_WRITING = """
import os, pathlib, sys
from refmodel import cli
from refmodel.files.outputs import atomic_file
@cli.app.command()
def stopped(path: pathlib.Path, number: int):
    with atomic_file(path):
        os.kill(os.getpid(), number)
cli.main()
"""


@pytest.mark.parametrize(("stop", "leftovers"), [(signal.SIGTERM, 0), (signal.SIGKILL, 1)])
def test_staged_files_do_not_pile_up(tmp_path, stop, leftovers):
    for _ in range(2):
        done = subprocess.run([sys.executable, "-c", STOPPED_WHILE_WRITING, "stopped", tmp_path / "x", str(stop.value)])
        assert done.returncode in (128 + stop, -stop) and len(os.listdir(tmp_path)) == leftovers
    with atomic_file(tmp_path / "x"), atomic_file(tmp_path / "y"):
        pass
    assert content(tmp_path) == {"x": "", "y": ""} and not hidden(tmp_path)


def test_a_file_that_the_user_makes_during_the_run_is_not_replaced(tmp_path):
    with pytest.raises(InputError, match="--force"), atomic_file(tmp_path / "x"):
        (tmp_path / "x").write_text("mine")
    assert content(tmp_path) == {"x": "mine"}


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
    with pytest.raises(InputError, match="--force"):
        write(tmp_path / "a.json", b"")
    assert (tmp_path / "a.json").read_bytes() == edited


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
    write(tmp_path / "a.csv", b"data")
    assert (tmp_path / "a.csv").read_bytes() == b"data" and (tmp_path / MARKS_FOLDER).read_text() == "mine"


def test_the_released_mark_is_still_known(tmp_path, monkeypatch):
    path = tmp_path / "a.csv"
    path.write_bytes(b"old")
    attributes = {(path, "user.refmodel"): f"3 {path.stat().st_mtime_ns}".encode()}
    monkeypatch.setattr(os, "getxattr", lambda *key: attributes.get(key) or unsupported(), raising=False)
    write(path, b"new")
    assert path.read_bytes() == b"new"
