"""A design for `link.data_rate`."""

import numpy as np
import pytest
from support import SMALL, designed

import refmodel
from refmodel.analysis.link.coded_chain import received_frames
from refmodel.fec import pas_frame
from refmodel.store.spec import spec_text

SHORT = "ofdm.fft_size=64 ccdm.length=192"


def frame_error_rate(design, snr_db, frames):
    """Through the whole bit-true chain, on noise that no search has seen."""
    frame = pas_frame(design, fixed=True)
    received = received_frames(design, frame, profile=0, snr_db=snr_db, batch=1000, frames=frames)
    return np.mean((frame.decode(received.fixed_llrs).data != received.data).any(axis=1))


@pytest.mark.slow
@pytest.mark.parametrize(("data_rate", "kurtosis", "most_db"), [(2.648, 1.2, 9.2), (3.4, 1.25, 11.95)])
def test_a_tenth_of_the_frames_fail_at_most_at_the_snr_of_the_target(data_rate, kurtosis, most_db):
    """Two standard errors of 400 frames are kept clear."""
    design = designed(f"link.data_rate={data_rate} constellation.kurtosis={kurtosis}")
    assert 0 <= pas_frame(design).data_bits - data_rate * 792 < 1
    assert design.constellation.kurtosis <= kurtosis + 1e-3
    assert frame_error_rate(design, most_db, frames=400) < 0.1 - 2 * 0.015


def test_given_keys_stay_and_the_snr_follows_the_rate():
    design = designed(f"{SHORT} link.data_rate=2.5 constellation.bits=5 constellation.amplitude_bits=2")
    assert design.constellation.structure.amplitude_bits == (2,) and design.constellation.bits == 5
    assert pas_frame(design).data_bits == 2.5 * 192
    assert (
        frame_error_rate(design, design.snr_db() - 0.7, 60)
        > 0.3
        > 0.06
        > frame_error_rate(design, design.snr_db() + 0.7, 60)
    )


def test_plain_qam_gets_the_order_that_suits_the_rate():
    """TS 38.214, table 5.1.3.1-1, has these orders at these rates."""
    settings = f"{SHORT} constellation.family=qam"
    assert [designed(f"{settings} link.data_rate={rate}").constellation.bits for rate in (0.6, 2.2, 4.2)] == [2, 4, 6]


def test_the_spec_that_a_design_keeps_builds_the_same_link(tmp_path):
    design = designed(f"{SHORT} constellation.family=qam link.data_rate=2.2")
    (tmp_path / "spec.yaml").write_text(spec_text(design.spec))
    again = refmodel.make_design(refmodel.load_spec(tmp_path / "spec.yaml"))
    assert again.spec == design.spec and again.profiles[0].placement == design.profiles[0].placement


@pytest.mark.slow
def test_the_search_passes_over_a_label_that_its_table_matcher_cannot_carry():
    settings = "ofdm.fft_size=64 ccdm.length=96 matcher.kind=table constellation.family=pas constellation.kurtosis=null"
    assert 0 <= pas_frame(designed(f"{settings} link.data_rate=3.3")).data_bits - 3.3 * 96 < 3


def test_an_snr_that_the_rate_replaces_is_named():
    with pytest.warns(refmodel.DesignWarning, match="link.data_rate sets the SNR, so it is .* not the snr_db of 30"):
        designed(f"{SMALL} constellation.family=qam link.data_rate=1 constellation.snr_db=30")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ("link.data_rate=9 constellation.kurtosis=1", "at a kurtosis of 1 nothing carries more than"),
        ("link.data_rate=11", "takes at most 8448 bits"),
        ("link.data_rate=0.1", "the least is 0.2"),
        ("link.data_rate=5 constellation.bits=4", "no constellation of the family gpas with 4 bits"),
        ("link.data_rate=3 constellation.family=qam constellation.noise_gain_db=0.5", "within a noise gain of 0.5 dB"),
        ("link.data_rate=3 link.code_rate=0.5", "not both"),
        ("link.data_rate=3 constellation.family=joint", "use gpas, pas or auto"),
        (
            'profiles.modes=[{"family":"qam","data_rate":1},{"data_rate":11}]',
            "profiles.modes.1: .*takes at most 8448 bits",
        ),
    ],
)
def test_a_rate_that_nothing_reaches_is_refused(settings, message):
    with pytest.raises(refmodel.InputError, match=message):
        designed(settings)
