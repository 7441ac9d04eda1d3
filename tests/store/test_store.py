"""design.json: stored designs keep their bits, a new format migrates, and a damaged file is named."""

import json
import re
import subprocess
import sys
from dataclasses import dataclass, replace

import numpy as np
import pytest
from support import LUTS, ROOT

import refmodel
from refmodel.blocks.link.equalizer.model import Equalizer
from refmodel.cores.catalog import core
from refmodel.export.roms import rom_files
from refmodel.export.rtl import rtl_files
from refmodel.store import design as design_file
from refmodel.store import migrations
from refmodel.store.design import design_json
from refmodel.stream.context import Context
from refmodel.stream.frames import Frames

STORED = sorted((ROOT / "tests/stored").glob("*/"))


def check_vectors(design, stored):
    vectors = np.load(stored / "vectors.npz")
    if "labels" in vectors:
        check_block_calls(design, vectors)
        return
    names = {key.partition(".")[0] for key in vectors}
    assert {"mapper", "demapper", "radar"} <= names
    for name in names:
        each = core(design, name)
        stored = {key.partition(".")[2]: vectors[key] for key in vectors if key.startswith(f"{name}.")}
        if "result" in stored:
            stored = by_port(each, stored)
        inputs = {port: frames_of(each.ports[port], port, stored) for port in each.inputs if port in stored}
        outputs = each.process(inputs, Context())
        assert outputs.keys() == stored.keys() & each.outputs.keys(), name
        for port, frames in outputs.items():
            np.testing.assert_array_equal(frames.columns(each.ports[port]), stored[port], name)


def frames_of(port, name, stored):
    frames = Frames.of_columns(port, stored[name])
    fields = {field: stored[f"{name}.{field}"] for field in port.user_offsets if f"{name}.{field}" in stored}
    return Frames(frames.codes, {**frames.fields, **fields})


def by_port(core, stored):
    """Up to format version 8, the arrays are named for their places on the core's route."""
    route = core.route
    names = {"data": route.source, "result": route.sink, "snr": f"{route.selected_by}.snr_code"}
    if "second" in stored:
        (names["second"],) = core.side_inputs
    if "select" in stored:
        names["select"] = f"{route.selected_by}.{core.ports[route.selected_by].selector.name}"
    return {names[part]: codes for part, codes in stored.items()}


def check_block_calls(design, vectors):
    """The first stored designs have their vectors under these names."""
    symbols = design.mapper(vectors["labels"])
    samples = design.modulator(symbols)
    np.testing.assert_array_equal(samples, vectors["samples"])
    np.testing.assert_array_equal(design.demapper(vectors["iq"], design.demapper.banks - 1), vectors["llrs"])
    np.testing.assert_array_equal(design.equalizer(design.front_end(samples)), vectors["equalized"])
    np.testing.assert_array_equal(design.radar(samples, symbols).threshold, vectors["threshold"])
    if design.matcher:
        np.testing.assert_array_equal(design.matcher.encode(vectors["bits"]), vectors["letters"])


def version_of(stored):
    return json.loads((stored / "design.json").read_text())["format_version"]


@pytest.mark.parametrize("stored", STORED, ids=lambda path: path.name)
def test_stored_designs_open_and_give_the_same_bits(stored):
    check_vectors(refmodel.load(stored), stored)


def test_every_format_version_has_a_stored_design():
    assert {version_of(stored) for stored in STORED} == set(range(1, migrations.current_version() + 1))


def test_the_format_does_not_change_without_a_new_version():
    for stored in STORED:
        if version_of(stored) == migrations.current_version():
            text = (stored / "design.json").read_text()
            assert design_json(refmodel.load(stored)) == text, "add a migration to store/migrations.py"


def test_a_new_field_takes_one_migration(monkeypatch, tmp_path):
    """A later release, in which the equalizer has one more field."""

    @dataclass(frozen=True)
    class LaterEqualizer(Equalizer):
        floor: int

    @dataclass(frozen=True)
    class LaterDesign(refmodel.Design):
        equalizer: LaterEqualizer

    def add_floor(design):
        design["equalizer"]["floor"] = 7

    stored = ROOT / "tests/stored/v1-folded"
    version = migrations.current_version()
    monkeypatch.setattr(design_file, "Design", LaterDesign)
    with pytest.raises(refmodel.InputError, match="'floor' is missing"):
        refmodel.load(stored)

    monkeypatch.setattr(migrations, "MIGRATIONS", [*migrations.MIGRATIONS, add_floor])
    design = refmodel.load(stored)
    assert design.equalizer.floor == 7
    check_vectors(design, stored)

    # What that release writes is of the new version, and is not migrated again.
    object.__setattr__(design.equalizer, "floor", 9)
    (tmp_path / "design.json").write_text(design_json(design))
    assert version_of(tmp_path) == version + 1 and refmodel.load(tmp_path).equalizer.floor == 9


@pytest.mark.slow
def test_the_tool_stores_a_design_once(tmp_path):
    settings = ["ofdm.fft_size=64", "ccdm.length=48", "constellation.bits=4", "profiles.kurtosis=[1.1,1.2]"]
    command = [sys.executable, ROOT / "tools/store_design.py", "rings", *settings, "--into", tmp_path]
    subprocess.run(command, check=True)
    (stored,) = tmp_path.iterdir()
    assert stored.name == f"v{version_of(stored)}-rings"
    design = refmodel.load(stored)
    check_vectors(design, stored)
    with pytest.raises(AssertionError):
        check_vectors(
            replace(design, cfar=replace(design.cfar, factors=tuple(code + 1 for code in design.cfar.factors))), stored
        )
    again = subprocess.run(command, capture_output=True, text=True)
    assert again.returncode == 2 and "never written again" in again.stderr


def test_a_damaged_or_newer_design_is_named(design, tmp_path):
    text, path, rng = design_json(design), tmp_path / "design.json", np.random.default_rng(0)
    digits = [match.start() for match in re.finditer(r"(?<=[\[,])[1-8]", text)]
    flipped = [text[:at] + "9" + text[at + 1 :] for at in rng.choice(digits, 10)]
    for damaged in ["", "[]", "{}", "null", '{"format_version": "x"}', "[" * 100000, text[:5000], *flipped]:
        path.write_text(damaged)
        with pytest.raises(refmodel.InputError, match="damaged"):
            refmodel.load(tmp_path)
    path.write_text(json.dumps(json.loads(text) | {"format_version": 99}))
    with pytest.raises(refmodel.InputError, match="newer"):
        refmodel.load(tmp_path)
    path.write_text(json.dumps(json.loads(text), indent=4, sort_keys=True), encoding="utf-16", newline="\r\n")
    assert design_json(refmodel.load(tmp_path)) == text


def test_running_a_design_imports_neither_torch_nor_matplotlib():
    code = "import refmodel, sys; refmodel.load(sys.argv[1]).demapper([1, 2]); "
    code += "print({'torch', 'matplotlib'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code, LUTS / "fr2-100mhz"], text=True).strip() == "set()"


def test_a_numpy_integer_in_a_model_is_stored_and_exported_like_any_other():
    design = refmodel.load(LUTS / "fr2-100mhz")
    same = replace(design, cfar=replace(design.cfar, guard=np.int64(design.cfar.guard)))
    assert design_json(same) == design_json(design)
    assert rtl_files(same) | rom_files(same) == rtl_files(design) | rom_files(design)
