"""One design whose profiles differ in family, label, SNR and code."""

import json
from types import SimpleNamespace

import numpy as np
import pytest
from support import LUTS, SMALL, cosim_here, designed, exported, quick_simulator, slow

import refmodel
from refmodel.analysis.design_warnings import design_warnings
from refmodel.analysis.link.channel_gmi import design_gmi
from refmodel.analysis.link.coded_chain import received_frames
from refmodel.analysis.verdict.modes import mode_comparison
from refmodel.analysis.verdict.with_code import best_baselines
from refmodel.cores.mode_table import ModeTable
from refmodel.export.constants import block_constants
from refmodel.export.folder import design_files
from refmodel.fec import pas_frame
from refmodel.golden.rates import gmi
from refmodel.report import plots

MODES = [
    {"family": "qam", "bits": 2, "snr_db": 5},
    {"family": "gpas", "bits": 5, "amplitude_bits": 2, "kurtosis": 1.3, "snr_db": 12},
    {"family": "pas", "bits": 6, "kurtosis": 2, "snr_db": 14},
    {"family": "psk", "bits": 3, "snr_db": 9},
]
WITH_SNR = "demapper.snr_range_db=[4,16]"


def with_modes(modes, settings=""):
    return designed(f"{SMALL} {settings} profiles.modes={json.dumps(modes, separators=(',', ':'))}")


def alone(mode, settings=""):
    return designed(" ".join([SMALL, settings, *(f"constellation.{key}={value}" for key, value in mode.items())]))


def modules_of(design):
    return " ".join(name for name in design_files(design) if name.startswith("rtl/"))


@pytest.fixture(scope="module")
def preset():
    return refmodel.load(LUTS / "modes")


@pytest.mark.parametrize("settings", ["", slow(WITH_SNR)])
@pytest.mark.parametrize("profile", range(len(MODES)))
def test_a_mode_reaches_what_it_does_alone(profile, settings):
    mode = MODES[profile]
    among_others = design_gmi(with_modes(MODES, settings), profile, mode["snr_db"]).value
    assert among_others == pytest.approx(design_gmi(alone(mode, settings), 0, mode["snr_db"]).value, abs=0.003)


@pytest.mark.parametrize("profile", range(len(MODES)))
def test_data_comes_through_in_every_mode(profile):
    design = with_modes(MODES)
    frame = pas_frame(design, profile, fixed=True)
    assert frame.code.n == 48 * MODES[profile]["bits"]
    received = received_frames(design, frame, profile, MODES[profile]["snr_db"] + 7, batch=0, frames=10)
    np.testing.assert_array_equal(frame.decode(received.fixed_llrs).data, received.data)


def test_a_shorter_label_takes_the_first_lanes_and_leaves_zeros_in_the_others():
    design = with_modes(MODES)
    labels = np.arange(4)
    symbols = design.mapper.output_format.complex_values(design.mapper(labels, 0))
    llrs = design.demapper(design.demapper.input_format.quantize(symbols), design.bank(0))
    np.testing.assert_array_equal(
        np.sign(llrs), [[1, 1, 0, 0, 0, 0], [1, -1, 0, 0, 0, 0], [-1, 1, 0, 0, 0, 0], [-1, -1, 0, 0, 0, 0]]
    )


@pytest.mark.parametrize(("profiles", "datapath"), [((1, 3), "folded"), ((0, 2), "separable")])
def test_only_the_families_that_are_used_get_a_datapath(profiles, datapath):
    design = with_modes([MODES[profile] for profile in profiles])
    assert list(design.demapper.datapaths) == [datapath]


def test_modes_of_equally_likely_points_get_no_matcher():
    assert "matcher" not in modules_of(with_modes([MODES[0], MODES[3]]))
    assert "matcher" in modules_of(with_modes(MODES))


@pytest.mark.slow
def test_auto_chooses_a_family_for_each_profile():
    """The paper's conclusion: rings at a low kurtosis, and PAS at a high one."""
    design = designed("ofdm.fft_size=64 constellation.family=auto profiles.kurtosis=[1.05,2]")
    assert [each.structure.kind for each in design.constellations] == ["gpas", "pas"]
    as_pas = designed("ofdm.fft_size=64 constellation.family=pas constellation.kurtosis=2").constellation
    assert gmi(design.constellations[1], 10) == pytest.approx(gmi(as_pas, 10), abs=0.003)


def test_the_preset_climbs_from_0_to_25_db_twice(preset):
    for modes, limit in ((range(8), 1.2), (range(8, 16), 2)):
        needed_db = [preset.modes.needed_db[mode] for mode in modes]
        rates = [pas_frame(preset, mode).data_bits / 792 for mode in modes]
        assert abs(needed_db[0]) < 0.5 and abs(needed_db[-1] - 25) < 1.5
        assert min(np.diff(needed_db)) > 2 and min(np.diff(rates)) > 0.7
        assert all(10 * np.log10(2**rate - 1) < snr_db for rate, snr_db in zip(rates, needed_db, strict=True))
        assert max(preset.constellations[mode].kurtosis for mode in modes) <= limit + 1e-3


def test_the_rom_has_each_snr_rounded_up_to_a_code(preset):
    """The code of 0 dB is 96, and a step is a quarter of a dB."""
    codes = [int(word, 16) for word in (LUTS / "modes/rom/modes_switch_snr.mem").read_text().split()]
    above_db = (np.array(codes) - 96) / 4 - preset.modes.needed_db
    assert len(codes) == 16 and above_db.min() >= 0 and above_db.max() < 0.25


@pytest.mark.parametrize("profile", [slow(0), 3, slow(7), slow(11), slow(15)])
def test_a_mode_works_from_its_snr_up_to_the_next_ones(preset, profile):
    """Of 40 frames each. A third of a dB either way moves the rate from 0.1 to above 0.6, and to below 0.01."""
    frame = pas_frame(preset, profile, fixed=True)

    def lost(above_db):
        received = received_frames(preset, frame, profile, preset.modes.needed_db[profile] + above_db, 1000, 40)
        return (frame.decode(received.fixed_llrs).data != received.data).any(axis=1).sum()

    assert lost(-0.35) >= 15 and lost(0.35) <= 2 and lost(5) == 0


def test_the_constants_give_each_modes_data_and_kurtosis(preset):
    constants = {each.name: each.value for each in block_constants(preset)["modes"]}
    wanted = refmodel.load_spec(preset="modes").profiles.modes
    assert constants["MODES_DATA_BITS"] == [np.ceil(792 * mode.data_rate) for mode in wanted]
    assert constants["MODES_KURTOSES"][:8] == [1000] + [pytest.approx(1200, abs=2)] * 7


def compared(design):
    return mode_comparison(design, [best_baselines(design, profile) for profile in range(len(design.profiles))])


def test_a_curve_of_the_throughput_has_every_mode_within_its_limit():
    """The kurtoses are 1, 1.3, about 1.9 and 1, and the limits none, 1.3, 2 and none."""
    (panel,) = plots.throughput(SimpleNamespace(modes=compared(with_modes(MODES)))).axes
    steps = {line.get_label(): len(line.get_xdata()) - 1 for line in panel.lines if line.get_label()[0] != "_"}
    assert steps == {"NR's QAM, with the same code": 4, "all modes": 4, "kurtosis up to 1.3": 3, "kurtosis up to 2": 4}


def test_a_mode_that_is_gentler_on_the_radar_than_qam_is_compared_with_the_mix():
    """PSK has no limit on its kurtosis, and yet a lower one."""
    *_, of_psk, of_pas = compared(with_modes([MODES[2], MODES[3]])).findings
    assert of_psk.startswith("A mode with a lower kurtosis than QAM's") and "the best mix" in of_psk
    assert of_pas.startswith("Any other mode needs") and of_pas.endswith("plain QAM.")


def test_a_mode_that_works_at_no_snr_is_named_first():
    design = with_modes([MODES[0], MODES[3]]).with_optional(modes=ModeTable.of([5.0, None]))
    comparison = compared(design)
    assert comparison.findings[0].startswith("Profile 1 does not work") and comparison.modes[1].payload_mbit_s is None
    assert any(clause.startswith("profile 1 does not work") for clause in design_warnings(design))
    assert design.modes.tables[0].codes.tolist() == [116, 255]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ('profiles.kurtosis=[1,2] profiles.modes=[{"bits":4}]', "give kurtosis or modes, not both"),
        ('profiles.modes=[{"file":"a.csv"}]', "all profiles share one file"),
        ('profiles.modes=[{"link":{"data_rate":1}}]', "takes the keys of that section directly"),
        (
            'constellation.family=qam constellation.labels=nr profiles.modes=[{"bits":2},{"bits":4}]',
            "need our own labels",
        ),
        ('profiles.modes=[{"kurtosiss":1.1}]', "did you mean"),
        ("profiles.modes=[{kurtosis:1.1}]", "a space after the colon"),
        ('profiles.modes=[{"bits":4},{"bits":2,"amplitude_bits":2}]', "amplitude_bits"),
        (f"profiles.modes=[{','.join(['{}'] * 17)}]", "16"),
    ],
)
def test_modes_that_cannot_be_are_refused(settings, message):
    with pytest.raises(refmodel.InputError, match=message):
        designed(f"{SMALL} {settings}")


@pytest.mark.slow
@pytest.mark.parametrize("settings", ["", WITH_SNR])
def test_the_cores_switch_from_block_to_block(tmp_path, settings):
    blocks = ["demapper"] if settings else ["mapper", "demapper", "matcher", "dematcher"]
    options = [word for block in blocks for word in ("--block", block)]
    said = cosim_here(exported(tmp_path, with_modes(MODES, settings)), *options, "--sim", quick_simulator())
    assert all(f"PASS {block}" in said for block in blocks)
