"""The compiler launcher, on a stand-in for Verilator's runtime that g++ compiles in no time."""

import os
import subprocess

import pytest

from refmodel.eda.objcache import compile_cached


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    return tmp_path / "cache"


def build(folder, tens=1, ones=2, options=(), inner_header=""):
    """Builds and runs a program. Its exit status has one digit from the header, and one from the runtime."""
    runtime = folder / "include"
    runtime.mkdir(parents=True)
    (runtime / "verilated_funcs.h").write_text(inner_header)
    header = f"#include <verilated_funcs.h>\n#ifndef TENS\n#define TENS {tens}\n#endif\nint ones();\n"
    (runtime / "verilated.h").write_text(header)
    (runtime / "verilated.cpp").write_text(f"int ones() {{ return {ones}; }}\n")
    (folder / "Vtop__ALL.cpp").write_text('#include "verilated.h"\nint main() { return 10 * TENS + ones(); }\n')

    objects = []
    for source in (runtime / "verilated.cpp", folder / "Vtop__ALL.cpp"):
        objects.append(str(folder / f"{source.stem}.o"))
        assert compile_cached(["g++", "-MMD", f"-I{runtime}", *options, "-c", "-o", objects[-1], str(source)]) == 0
    subprocess.run(["g++", *objects, "-o", folder / "program"], check=True)
    return subprocess.call([folder / "program"])


def compiled_files(cache):
    return {path: path.stat().st_mtime_ns for path in cache.rglob("*") if path.suffix in (".o", ".gch")}


def test_a_second_build_compiles_neither_the_runtime_nor_the_header(tmp_path, cache):
    assert build(tmp_path / "first") == 12
    kept = compiled_files(cache)
    assert sorted(path.suffix for path in kept) == [".gch", ".o"]

    assert build(tmp_path / "second") == 12
    assert compiled_files(cache) == kept


def test_the_compiler_takes_the_precompiled_header(tmp_path, cache):
    build(tmp_path / "first")
    (prelude,) = cache.rglob("*.h")
    prelude.write_text("#error the text was read\n")
    assert build(tmp_path / "second") == 12


@pytest.mark.parametrize(
    ("change", "status"),
    [
        ({"tens": 3}, 32),
        ({"ones": 4}, 14),
        ({"options": ["-DTENS=5"]}, 52),
        ({"inner_header": "#define TENS 6"}, 62),
    ],
    ids=str,
)
def test_nothing_stale_is_taken(tmp_path, change, status):
    build(tmp_path / "first")
    assert build(tmp_path / "second", **change) == status


def test_the_order_of_two_options_of_one_kind_counts(tmp_path):
    assert build(tmp_path / "first", ones="ONES", options=["-DONES=3", "-UONES", "-DONES=4"]) == 14
    assert build(tmp_path / "second", ones="ONES", options=["-DONES=4", "-UONES", "-DONES=3"]) == 13


@pytest.mark.parametrize(("pattern", "share_left"), [("*.gch", 0.5), ("*.o", 0)])
def test_a_damaged_cache_fails_no_build(tmp_path, cache, pattern, share_left):
    build(tmp_path / "first")
    (damaged,) = cache.rglob(pattern)
    os.truncate(damaged, int(share_left * damaged.stat().st_size))
    assert build(tmp_path / "second") == 12


def test_a_build_needs_no_cache(tmp_path, cache):
    cache.write_text("a file where the folder would be")
    assert build(tmp_path / "first") == 12


def test_an_error_in_the_runtime_is_shown(tmp_path, cache, capfd):
    with pytest.raises(AssertionError):
        build(tmp_path / "first", ones="undeclared_name")
    assert "undeclared_name" in capfd.readouterr().err
    assert not compiled_files(cache)
