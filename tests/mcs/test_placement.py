"""Where a label's bits lie in the code word, and the prediction that chooses it."""

from dataclasses import replace

import numpy as np
import pytest
from support import SMALL, STORED, designed

import refmodel
from refmodel.analysis.link.coded_chain import received_frames
from refmodel.constellation import psk, qam
from refmodel.export.constants import block_constants
from refmodel.fec import FixedNrLdpc, NrLdpc, pas_frame
from refmodel.golden.link.binary_channel import noisy_llrs, snr_for_rate
from refmodel.golden.link.bit_channels import BitChannels
from refmodel.mcs.float_link import simulated_snr_db
from refmodel.mcs.scheme import Share, best_scheme, ideal_snr_db
from refmodel.spec.channel import ChannelSpec

WHITE = ChannelSpec()
REAL_TO_COMPLEX_DB = 10 * np.log10(2)


def with_placement(design, placement):
    return replace(design, profiles=(replace(design.profiles[0], placement=placement),))


def sent(design, words=3):
    """The labels of some code words, and those words from the code alone."""
    frame = pas_frame(design)
    amplitudes, plain = frame.match(np.random.default_rng(0).integers(0, 2, (words, frame.data_bits)))
    return frame.protect(amplitudes, plain), frame.code.encode(frame.information(amplitudes, plain))


def test_each_stretch_of_a_code_word_is_one_bit_of_all_labels():
    order = (1, 0, 4, 2, 5, 3)
    labels, words = sent(with_placement(designed(SMALL), tuple((bit,) for bit in order)))
    for stretch, bit in zip(np.split(words, 6, axis=1), order, strict=True):
        np.testing.assert_array_equal(stretch, labels >> (5 - bit) & 1)


def test_a_stored_design_keeps_its_amplitudes_and_its_phases_symbol_by_symbol():
    design = refmodel.load(STORED / "v1-folded")
    (shaped_bits,) = design.constellation.structure.amplitude_bits
    labels, words = sent(design)
    bits = labels[..., None] >> np.arange(design.constellation.bits)[::-1] & 1
    as_released = [bits[..., :shaped_bits].reshape(3, -1), bits[..., shaped_bits:].reshape(3, -1)]
    np.testing.assert_array_equal(words, np.hstack(as_released))


@pytest.mark.parametrize("placement", [((0,), (1,)), ((2,), (0,), (1,), (3,), (4,), (5,)), ((0, 0), (2, 3, 4, 5))])
def test_a_placement_that_loses_a_bit_or_sends_parity_through_the_matcher_is_refused(design, placement):
    with pytest.raises(refmodel.InputError, match="each bit of the label once, and the shaped bits first"):
        with_placement(design, placement)


def test_the_default_placement_loses_fewer_frames_than_that_of_stored_designs(design):
    """On the same noise, and by 3 standard errors of the difference."""

    def lost(design):
        frame = pas_frame(design, fixed=True)
        received = received_frames(design, frame, profile=0, snr_db=9.35, batch=0, frames=150)
        return (frame.decode(received.fixed_llrs).data != received.data).any(axis=1).mean()

    assert design.profiles[0].placement[-1] == (5,)  # the last phase bit, on the checks of degree 1
    as_stored = with_placement(design, ((0, 1), (2, 3, 4, 5)))
    assert lost(as_stored) - lost(design) > 3 * np.sqrt(2 * 0.25 / 150)


@pytest.mark.parametrize("rate", [1 / 3, 1 / 2, 5 / 6])
def test_an_ideal_code_on_bpsk_needs_the_snr_of_the_binary_channel(rate):
    found_db = ideal_snr_db([Share(BitChannels(psk(1), WHITE), 600)], parity_bits=round(600 * (1 - rate)))
    assert found_db + REAL_TO_COMPLEX_DB == pytest.approx(snr_for_rate(rate), abs=0.04)


@pytest.mark.parametrize(("k", "n"), [(3000, 9000), (6000, 8000)])
def test_the_decoder_of_a_long_code_starts_to_work_where_it_is_predicted_to(k, n):
    code = FixedNrLdpc(k, n)
    from_db = best_scheme([Share(BitChannels(psk(1), WHITE), n)], code).converges_db + REAL_TO_COMPLEX_DB
    rng = np.random.default_rng(0)
    bits = rng.integers(0, 2, (12, k))

    def lost(snr_db):
        return (code.decode(noisy_llrs(code.encode(bits), snr_db, rng)) != bits).any(axis=1).mean()

    assert lost(from_db - 0.2) > 0.8 and lost(from_db + 0.4) < 0.2


def test_nothing_is_predicted_where_no_snr_is_enough():
    """Two labels share each point, so a symbol carries 1 bit at most."""
    doubled = refmodel.Constellation([1, 1, -1, -1], [0.25] * 4)
    assert best_scheme([Share(BitChannels(doubled, WHITE), 100)], NrLdpc(120, 200)) is None


@pytest.mark.slow
def test_our_placement_serves_qam_at_least_as_well_as_the_interleaver_of_nr(design):
    """TS 38.212, 5.4.2.2 fills the strongest bits of the labels first. Two runs differ by about 0.02 dB."""
    code = FixedNrLdpc(2693, 792 * 6)
    ours = best_scheme([Share(BitChannels(qam(6), WHITE), 792)], code)
    of_nr = replace(ours, order=(4, 5, 0, 2, 1, 3))
    ours_db, nr_db = (simulated_snr_db(design.spec, scheme, code, frames=400) for scheme in (ours, of_nr))
    assert ours_db < nr_db + 0.06
    assert ours.predicted_db == pytest.approx(ours_db, abs=0.15)


def test_the_constants_give_each_bits_part(design):
    as_stored = with_placement(design, ((0, 1), (2, 3, 4, 5)))
    shuffled = with_placement(design, ((1,), (0,), (4,), (2,), (5,), (3,)))
    stated = [{each.name: each.value for each in block_constants(one)["mapper"]} for one in (as_stored, shuffled)]
    assert [each["MAPPER_BIT_PARTS"] for each in stated] == [[0, 0, 1, 1, 1, 1], [1, 0, 3, 5, 2, 4]]


@pytest.mark.parametrize("settings", ["", "constellation.family=pas constellation.labels=nr"])
def test_a_framing_from_the_constants_alone_gives_the_same_labels(settings):
    design = designed(f"{SMALL} {settings}")
    constants = {each.name: each.value for each in block_constants(design)["mapper"]}
    labels, words = sent(design)
    parts = np.split(words, 6, axis=1)
    own_labels = 0
    for source, is_inverted in zip(constants["MAPPER_BIT_SOURCES"], constants["MAPPER_BIT_INVERTED"], strict=True):
        own_labels = own_labels << 1 | parts[constants["MAPPER_BIT_PARTS"][source]] ^ is_inverted
    np.testing.assert_array_equal(own_labels, labels)
