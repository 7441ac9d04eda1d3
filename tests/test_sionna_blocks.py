"""The bit-true link as blocks of Sionna, beside Sionna's own."""

import numpy as np
import pytest
from support import SMALL, designed

import refmodel
from refmodel.constellation import qam

pytestmark = pytest.mark.slow
NR_QAM = f"{SMALL} constellation.family=qam constellation.bits=4 constellation.labels=nr"


@pytest.fixture(scope="module")
def phy():
    import sionna.phy

    sionna.phy.config.seed = 1
    return sionna.phy


@pytest.fixture(scope="module")
def ours(phy):
    from refmodel import sionna_blocks

    return sionna_blocks


@pytest.mark.parametrize("bits", [2, 4, 6, 8, 10])
def test_nr_labels_are_sionnas(phy, bits):
    np.testing.assert_allclose(qam(bits, labels="nr").points, phy.mapping.qam(bits), atol=1e-6)


def test_the_mapper_gives_sionnas_symbols_to_a_step_of_its_rom(phy, ours):
    bits = phy.mapping.BinarySource()([3, 2, 40])
    symbols, theirs = ours.Mapper(designed(NR_QAM))(bits), phy.mapping.Mapper("qam", 4)(bits)
    assert symbols.shape == theirs.shape and symbols.dtype == theirs.dtype
    assert (symbols - theirs).abs().max() < 2**-12


@pytest.mark.parametrize("settings", ["", "demapper.llr_sign=p1_over_p0", "demapper.snr_range_db=[4,14]"])
def test_the_demapper_gives_sionnas_logits(phy, ours, settings):
    """Below 6 nats, where neither a table nor the output saturates. A step of the input moves an LLR by 0.1."""
    no = ours.torch.tensor([0.1, 0.25 if "snr_range" in settings else 0.1])  # along the last axis, as Sionna has it
    y = phy.channel.AWGN()(phy.mapping.QAMSource(4)([500, 2]), no[None])
    logits, theirs = (
        ours.Demapper(designed(f"{NR_QAM} {settings}"))(y, no),
        phy.mapping.Demapper("app", "qam", 4)(y, no),
    )
    assert logits.shape == theirs.shape and logits.dtype == theirs.dtype
    assert (logits - theirs)[theirs.abs() < 6].square().mean().sqrt() < 0.15


def test_a_shaped_design_carries_data_over_sionnas_channel(phy, ours):
    design = designed(SMALL)
    encoder, decoder = ours.Encoder(design), ours.Decoder(design)
    data = phy.mapping.BinarySource()([4, 5, encoder.k])
    symbols = ours.Mapper(design)(encoder(data))
    assert symbols.abs().square().mean() == pytest.approx(1, abs=1e-3)  # every block has the same composition

    def decoded(no):
        return decoder(ours.Demapper(design)(phy.channel.AWGN()(symbols, no), no))

    assert (decoded(0.03) == data).all() and (decoded(0.5) != data).any(dim=-1).all()


def test_bits_that_fill_no_label_are_refused(phy, ours):
    with pytest.raises(refmodel.InputError, match="a label takes 6"):
        ours.Mapper(designed(SMALL))(phy.mapping.BinarySource()([2, 8]))
