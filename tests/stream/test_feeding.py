"""`feed` gives the right bits or a refusal, and never drops or repeats what it is given."""

import numpy as np
import pytest
from support import ROOT

import refmodel
from refmodel.cores.catalog import core
from refmodel.stream.context import Context
from refmodel.stream.frames import Frames


@pytest.fixture(scope="module")
def design():
    return refmodel.load(ROOT / "tests/stored/v7-node")


def zeros(each, port, count, **fields):
    return Frames(np.zeros((count, *each.model_inputs[port].code_shape), int), fields)


@pytest.mark.parametrize(
    ("name", "counts", "message"),
    [
        ("receiver", {"s_axis": 3, "s_axis_taps": 1}, "s_axis has 3 and s_axis_taps has 1"),
        ("receiver", {"s_axis_taps": 2}, "s_axis_taps has 2 and s_axis has 0"),
        ("radar", {"s_axis": 2}, "s_axis has 2 and s_axis_symbols has 0"),
        ("radar", {"s_axis": 0, "s_axis_symbols": 1}, "s_axis_symbols has 1 and s_axis has 0"),
        ("equalizer", {"s_axis": 1, "s_axis_taps": 5}, "s_axis has 1 and s_axis_taps has 5"),
    ],
)
def test_inputs_that_are_read_side_by_side_must_come_together(design, name, counts, message):
    each = core(design, name)
    with pytest.raises(refmodel.InputError, match=message):
        each.feed({port: zeros(each, port, count) for port, count in counts.items()}, Context())


def test_an_input_with_a_default_may_be_left_out_and_a_piece_may_be_empty():
    receiver = core(refmodel.load(ROOT / "luts/profiles"), "receiver")
    assert len(receiver.feed({"s_axis": zeros(receiver, "s_axis", 2)}, Context())["m_axis_fec"].codes) == 2
    assert receiver.feed({"s_axis": zeros(receiver, "s_axis", 0)}, Context()) == {}


@pytest.mark.parametrize(
    ("inputs", "settings", "message"),
    [
        ({"adc_data": Frames([[0, 0]])}, {}, "no input adc_data: the inputs are .*adc"),
        ({"adc": np.zeros((4, 2), int)}, {}, r"pass Frames\(codes\)"),
        ({"adc": Frames([0, 0, 0])}, {}, r"adc takes shape \(beats, 2\), not \(3,\)"),
        ({"adc": Frames([[0.5, 0]])}, {}, "integer codes"),
        ({"s_axis_data": Frames([65536])}, {}, "code 65536 is outside"),
        ({"slots": Frames([1], {"profle": 0})}, {}, "no field profle: its fields are profile"),
        ({"slots": Frames([1], {"profile": 7})}, {}, "the field profile of slots takes whole numbers from 0 to"),
        ({"slots": Frames([1], {"profile": [0, 0]})}, {}, "does not broadcast"),
        ({"s_axis_decoder": Frames([1, 2])}, {}, "whole frames"),
        ({"s_axis_decoder": Frames([1, 2], last=[True, False])}, {}, "whole frames"),
        ({}, {"timeing": 3}, "no setting timeing: the settings are .*timing"),
        ({}, {"profile": [0, 7]}, "the setting profile takes whole numbers from 0 to"),
        ({}, {"timing": -1}, "the setting timing takes whole numbers from 0 to"),
    ],
)
def test_what_no_port_could_carry_is_refused(design, inputs, settings, message):
    with pytest.raises(refmodel.InputError, match=message):
        core(design, "node").feed(inputs, Context(settings=settings))


def test_the_receiver_uses_the_tables_for_the_snr_of_the_design():
    design = refmodel.load(ROOT / "luts/profiles")
    bank = int(np.argmin(abs(np.array(design.spec.bank_snrs_db()) - design.spec.constellation.snr_db)))
    samples = design.transmitter(design.constellation.sample(np.random.default_rng(0), design.spec.grid.shape(1)))
    symbols = design.equalizer(design.front_end(samples))
    assert bank > 0
    np.testing.assert_array_equal(design.receiver(samples), design.demapper(symbols, bank))


def test_a_stream_cannot_go_on_in_another_copy_of_the_core(design):
    context = Context()
    core(design, "node").feed({"s_axis_data": Frames([1])}, context)
    with pytest.raises(refmodel.InputError, match="feed all pieces to one core"):
        core(design, "node").feed({"s_axis_data": Frames([2])}, context)
