"""A key that nothing uses is named, and an unknown key gets a near one or none."""

import pytest

import refmodel
from refmodel.spec.unused_keys import unused_keys
from refmodel.store.spec import spec_text


def spec_of(settings):
    return refmodel.load_spec(settings=settings.split())


@pytest.mark.parametrize(
    ("others", "setting"),
    [
        ("constellation.family=qam", "constellation.train_radii=true"),
        ("constellation.family=pas", "constellation.train_radii=true"),
        ("constellation.family=psk", "constellation.trainer=autoencoder"),
        ("constellation.shaped=false", "constellation.metric=mi"),
        ("constellation.family=pas", "constellation.amplitude_bits=3"),
        ("constellation.file=mine.csv", "constellation.bits=4"),
        ("constellation.file=mine.csv", "constellation.family=pas"),
        ("profiles.kurtosis=[1.1,1.3]", "constellation.kurtosis=1.4"),
        ("constellation.detection_probability=0.8", "constellation.kurtosis=1.4"),
        ("constellation.family=qam", "ccdm.precision=25"),
        ("constellation.family=qam", "matcher.kind=table"),
        ("matcher.kind=table", "ccdm.precision=25"),
        ("", "matcher.rom_kbit=10"),
        ("radar.window=hann", "radar.sidelobe_db=100"),
        ("", "doppler.stride=4"),
        ("", "cfar.doppler_guard=1"),
        ("doppler.symbols=16", "doppler.sidelobe_db=80"),
    ],
)
def test_a_key_that_nothing_uses_is_named(others, setting):
    assert unused_keys(spec_of(others)) == []
    (clause,) = unused_keys(spec_of(f"{others} {setting}"))
    assert clause.startswith(f"nothing uses {setting.partition('=')[0]}, since ")


@pytest.mark.parametrize(
    "settings",
    [
        "constellation.family=auto constellation.amplitude_bits=3 constellation.train_radii=true",
        "constellation.family=qam constellation.bits=2",
        "constellation.family=pas constellation.bits=10",
        "matcher.kind=table matcher.rom_kbit=10",
        "radar.window=chebyshev radar.sidelobe_db=100",
        "doppler.symbols=16 doppler.window=chebyshev doppler.sidelobe_db=80",
    ],
)
def test_used_keys_and_the_defaults_that_init_prints_are_not(settings, tmp_path):
    (tmp_path / "init.yaml").write_text(spec_text(spec_of(settings)))
    assert unused_keys(refmodel.load_spec(tmp_path / "init.yaml")) == []


def test_a_key_that_one_point_of_a_sweep_uses_is_not_named():
    ccdm, table = (spec_of(f"matcher.rom_kbit=40 matcher.kind={kind}") for kind in ("ccdm", "table"))
    assert unused_keys(ccdm, table) == []
    assert unused_keys(spec_of(""), ccdm) == ["nothing uses matcher.rom_kbit, since matcher.kind is ccdm"]


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("cfar.windwo", "cfar.window"),
        ("constellation.snr", "constellation.snr_db"),
        ("link.coderate", "link.code_rate"),
        ("fft.size", "ofdm.fft_size"),
        ("demaper", "demapper"),
        ("colour", None),
        ("ofdm.bandwidth", None),
        ("scene.target.speed", None),
        ("mapper.width", None),
    ],
)
def test_a_suggestion_is_near_or_there_is_none(typed, meant):
    hint = f"did you mean '{meant}'" if meant else "`refmodel init` prints every key"
    with pytest.raises(refmodel.InputError, match=f"unknown key '{typed}': {hint}"):
        spec_of(f"{typed}=1")
