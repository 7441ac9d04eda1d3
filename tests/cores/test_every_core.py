"""What holds for every core in the catalogue. A new block is tested here as soon as it is listed."""

import inspect
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from support import ROOT, SMALL, design_with, designed, exported, quick_simulator

import refmodel
from hdl_tb.float_checks import float_check
from refmodel.blocks.full_spec import BLOCK_SECTIONS
from refmodel.blocks.optional import OPTIONAL_BLOCKS
from refmodel.cores.catalog import RUNNABLE, WRAPPED, core
from refmodel.eda import cosim
from refmodel.export.rtl import MODULE_PATHS
from refmodel.export.vectors import vector_text
from refmodel.fixed import Monitor, plain_datapaths
from refmodel.run.job import run_job
from refmodel.run.request import RunRequest
from refmodel.store.design import design_hash, design_json
from refmodel.stream.block import Block
from refmodel.stream.context import Context
from refmodel.stream.frames import Frames
from refmodel.stream.long_frames import shortened

BLOCKS = [kind.name for kind in WRAPPED if issubclass(kind, Block)]
MODELLED = [kind.name for kind in RUNNABLE]
"""All but the link and the node, which have tests of their own."""


def typical(name):
    """The core, its typical traffic, and the same as its model takes it."""
    each = core(design_with(name), name)
    case = each.typical(np.random.default_rng(0))
    frames = {
        port: Frames.of_beats(each.ports[port], shortened(each.ports[port], beats))
        for port, beats in case.inputs.items()
    }
    return each, case, frames


def rows(each, port, frames):
    return frames.columns(each.ports[port]).reshape(-1, each.ports[port].column_count)


@pytest.mark.parametrize("name", BLOCKS)
def test_a_block_is_one_folder_and_has_a_page(name):
    block = core(design_with(name), name)
    folder = Path(inspect.getfile(type(block))).parent
    assert folder.parent.parent == ROOT / "refmodel/blocks"
    assert (folder / "model.py").exists() and MODULE_PATHS[block.module].is_relative_to(folder)
    assert any(ROOT.glob(f"docs/blocks/**/{folder.name}.md")), f"write docs/blocks/{folder.name}.md"


@pytest.mark.parametrize("name", MODELLED)
def test_the_model_on_frames_is_the_model_at_the_pins(name):
    each, case, frames = typical(name)
    responses = each.respond(case.inputs)
    results = each.feed(frames, Context())
    assert results.keys() == responses.keys() == each.outputs.keys()
    for port, beats in responses.items():
        at_the_pins = Frames.of_beats(each.ports[port], shortened(each.ports[port], beats))
        np.testing.assert_array_equal(rows(each, port, results[port]), rows(each, port, at_the_pins), port)


@pytest.mark.parametrize("name", MODELLED)
def test_a_stream_may_come_in_pieces(name):
    each, _, frames = typical(name)
    sink = each.route.sink
    frames = {port: frames[port] for port in each.inputs_of(sink)}
    whole = Context(Monitor())
    expected = rows(each, sink, each.feed(frames, whole)[sink])

    count = len(frames[each.route.source].codes)
    cuts = sorted({0, 1, count // 3, count - 1, count})
    in_pieces = Context(Monitor())
    got = []
    for piece in map(slice, cuts, cuts[1:]):
        results = each.feed({port: its.picked(piece) for port, its in frames.items()}, in_pieces)
        got += [rows(each, sink, results[sink])] if sink in results else []
    np.testing.assert_array_equal(np.concatenate(got), expected)
    assert in_pieces.monitor == whole.monitor


@pytest.mark.parametrize("name", MODELLED)
def test_kernels_change_no_bit_and_there_is_a_trace(name):
    each, _, frames = typical(name)
    compiled = each.feed(frames, Context())
    with plain_datapaths():
        plain = each.feed(frames, Context())
    for port in each.outputs:
        np.testing.assert_array_equal(rows(each, port, compiled[port]), rows(each, port, plain[port]), port)
    trace = each.inspect(frames, Context())
    assert len(trace) > 1 and all(codes.dtype == np.int64 for codes in trace.values())


@pytest.mark.parametrize("name", [kind.name for kind in RUNNABLE if kind.has_wrapper])
def test_the_float_check_passes_the_model_and_fails_a_dead_core(name):
    each, case, _ = typical(name)
    got = each.respond(case.inputs)
    assert float_check(name)(design_with(name), case, got)
    dead = {port: replace(beats, data=np.zeros_like(beats.data)) for port, beats in got.items()}
    with pytest.raises(AssertionError):
        float_check(name)(design_with(name), case, dead)


@pytest.mark.parametrize("name", [kind.name for kind in RUNNABLE if kind.has_wrapper])
def test_run_takes_a_file_on_every_input_and_gives_every_output(name, tmp_path):
    each, case, _ = typical(name)
    (tmp_path / "design.json").write_text(design_json(design_with(name)))
    for port, beats in (case.inputs | each.respond(case.inputs)).items():
        (tmp_path / f"{port}.hex").write_text(vector_text(each.ports[port], beats))
    for sink in each.outputs:
        inputs = [f"{port}={tmp_path / port}.hex" for port in each.inputs_of(sink)]
        request = RunRequest(name, tmp_path, None, expect=tmp_path / f"{sink}.hex", inputs=inputs, output_port=sink)
        outcome = run_job(request)
        assert outcome.passed, outcome.lines


@pytest.mark.parametrize("name", OPTIONAL_BLOCKS)
def test_an_optional_block_is_stored_with_its_design(name, tmp_path):
    design = design_with(name)
    (tmp_path / "design.json").write_text(design_json(design))
    loaded = refmodel.load(tmp_path)
    assert type(loaded.optional[name]) is OPTIONAL_BLOCKS[name].model
    assert design_hash(loaded) == design_hash(design) != design_hash(design.with_optional(**{name: None}))


if BLOCK_SECTIONS:  # the blocks without one have their own tests of `cosim`, in many configurations

    @pytest.mark.parametrize("name", BLOCK_SECTIONS)
    def test_a_block_with_a_section_of_its_own_passes_cosim_and_changes_no_other_design(name, tmp_path):
        assert f'"{name}"' not in design_json(designed(SMALL))
        folder = exported(tmp_path, design_with(name))
        (verdict,) = cosim.run(cosim.plan(folder, design_with(name), [name], quick_simulator()))
        assert verdict.passed, verdict.failures
