"""The reader of `.f` lists."""

from pathlib import Path

import pytest

from refmodel import InputError
from refmodel.readers.file_list import read_file_list


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    """The working folder, with the lists in `ip/`."""
    for name in ("top.v", "ip/a.v", "ip/rtl/b.sv", "ip/rtl/my core.v", "ip/inc/x.vh", "ip/lib/cell.v", "ip/sub/c.v"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text("")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("IP_HOME", "ip")
    monkeypatch.delenv("UNSET", raising=False)


def read(text, encoding="utf-8"):
    Path("ip/files.f").write_bytes(text.encode(encoding))
    return read_file_list(Path("ip/files.f"))


def names(paths):
    return [path.resolve().relative_to(Path.cwd()).as_posix() for path in paths]


EVERYTHING = """\
// the core
+incdir+inc+rtl -I lib -Isub   # and four folders
+define+A+B=8'hff -DC=3 -D NAME="x + y" +define+FILE=\\"p.mem\\"
/* old.v
   older.v */ a.v \\
${IP_HOME}//rtl\\b.sv $(IP_HOME)/sub/c.v
"rtl/my core.v" top.v
-sv +libext+.v -y lib
-v $IP_HOME/lib/cell.v
"""


@pytest.mark.parametrize(("encoding", "line_end"), [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n")])
def test_every_form(encoding, line_end):
    found = read(EVERYTHING.replace("\n", line_end), encoding)
    assert names(found.files) == ["ip/a.v", "ip/rtl/b.sv", "ip/sub/c.v", "ip/rtl/my core.v", "top.v"]
    assert names(found.includes) == ["ip/inc", "ip/rtl", "ip/lib", "ip/sub"]
    assert found.defines == {"A": "1", "B": "8'hff", "C": "3", "NAME": '"x + y"', "FILE": '"p.mem"'}
    assert (names(found.library_folders), names(found.library_files)) == (["ip/lib"], ["ip/lib/cell.v"])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("option", "meant"), [("-f", "top.v"), ("-F", "ip/sub/top.v")])
def test_a_nested_list_keeps_its_place_and_the_folder_of_its_option(option, meant):
    Path("ip/sub/top.v").write_text("")
    Path("ip/sub/more.f").write_text("top.v c.v")
    found = read(f"a.v {option} sub/more.f rtl/b.sv")
    assert names(found.files) == ["ip/a.v", meant, "ip/sub/c.v", "ip/rtl/b.sv"]


def touch(*paths):
    for path in map(Path, paths):
        path.parent.mkdir(exist_ok=True)
        path.write_text("")


@pytest.mark.parametrize("text", ["a.v", "-v a.v", "-y lib", "+incdir+inc", "-F more.f", "nested.f"])
def test_a_path_with_two_readings_is_refused(text):
    touch("a.v", "lib/other.v", "inc/x.vh", "more.f", "ip/more.f")
    Path("ip/nested.f").write_text("a.v")
    with pytest.raises(InputError, match=r"line 1: \S+ may be ip/\S+ or \./\S+\. Give the full path.*-F.*-f"):
        read(text)


def test_a_path_has_one_reading_where_both_lead_to_the_same_files():
    Path("a.v").symlink_to("ip/a.v")
    touch("inc/y.vh", "inc/README", "ip/inc/README")
    found = read("a.v +incdir+inc")
    assert (names(found.files), names(found.includes)) == (["ip/a.v"], ["ip/inc", "inc"])


def test_a_built_folders_list_does_not_take_the_working_folders_files():
    touch("rtl/b.sv")
    Path("ip/rtl/files.f").write_text("rtl/b.sv")
    with pytest.raises(InputError, match=r"rtl/b\.sv may be"):
        read_file_list(Path("ip/rtl/files.f"))
    assert names(read("-F rtl/files.f").files) == ["ip/rtl/b.sv"]


def test_a_library_holds_until_the_next_one_or_the_end_of_its_list():
    touch(*(f"ip/{name}.vhd" for name in "abcde"))
    Path("ip/more.f").write_text("c.vhd -work two d.vhd")
    found = read("a.vhd -work one b.vhd -F more.f e.vhd")
    stated = [(library, path.stem) for library, path in found.vhdl_libraries]
    assert stated == [("one", "b"), ("one", "c"), ("two", "d"), ("one", "e")]
    assert [path.stem for path in found.files] == list("abcde")


def test_a_list_whose_paths_start_one_folder_up():
    Path("ip/rtl/files.f").write_text("rtl/b.sv\n")
    assert names(read_file_list(Path("ip/rtl/files.f")).files) == ["ip/rtl/b.sv"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a.v\n/* \n */ --lint-only", "files.f, line 3: unknown option --lint-only"),
        ("+notimingchecks", r"unknown option \+notimingchecks"),
        ("\ngone.v", "line 2: there is no file gone.v"),
        ("+incdir+gone", "there is no folder gone"),
        ("$UNSET/a.v", "UNSET is not set"),
        ("a.v -y", "-y needs a value"),
        ("a.v /* b.v", "never ends"),
        ("-F sub/../files.f", "form a loop"),
        ("x" * 5000, "there is no file"),
        ("a.v\0", "not a text file"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_list_is_refused_with_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_lists_that_multiply_are_refused():
    for level in range(40):
        Path(f"{level}.f").write_text(f"-f {level + 1}.f\n" * 2)
    Path("40.f").write_text("top.v")
    with pytest.raises(InputError, match="more than 200 lists"):
        read_file_list(Path("0.f"))
