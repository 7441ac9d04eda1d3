"""The spec as text: files as people save them, --set, presets, and the limits."""

import contextlib
import warnings
from pathlib import Path

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from refmodel.blocks.full_spec import FullSpec
from refmodel.errors import DesignWarning, InputError
from refmodel.readers.spec import changed, load_spec, preset_names
from refmodel.spec import Spec
from refmodel.store.spec import spec_text

CLEAN = """\
# a design
name: Müller radar
constellation:
  family: pas
  kurtosis: 1.25
  snr_db: -2.5
profiles:
  snr_db: [5.5, 10]
cfar: {pfa: 1e-3, window: 64}
"""
EXPECTED = FullSpec.model_validate(
    {
        "name": "Müller radar",
        "constellation": {"family": "pas", "kurtosis": 1.25, "snr_db": -2.5},
        "profiles": {"snr_db": [5.5, 10]},
        "cfar": {"pfa": 0.001, "window": 64},
    }
)


@pytest.fixture
def load(tmp_path):
    def load(content, **options):
        (path := tmp_path / "spec.yaml").write_bytes(content.encode() if isinstance(content, str) else content)
        return load_spec(path, **options)

    return load


SAVED = {
    "clean": CLEAN,
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs between words": CLEAN.replace(": ", ":\t"),
    "decimal commas": CLEAN.replace("1.25", "1,25").replace("-2.5", "\N{MINUS SIGN}2,5"),
    "case": CLEAN.replace("family: pas", "Family : PAS "),
    "quoted": CLEAN.replace("1.25", '"1.25"').replace("1e-3", "'1E-3'"),
    "empty rows and section": "---\n" + CLEAN.replace("\n", "\n\n") + "ofdm:\n",
}


@pytest.mark.parametrize("name", SAVED)
def test_files_as_people_save_them(load, name):
    assert load(SAVED[name]).model_dump() == EXPECTED.model_dump()


def test_a_code_page_is_read(load):
    assert load(CLEAN.encode("cp1252")).name == "Müller radar"


def test_an_empty_file_is_the_defaults(load):
    with pytest.warns(DesignWarning, match="sets no key"):
        assert load("# nothing\n") == FullSpec()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("constellation:\n  kurtosys: 1.1", r"line 2: unknown key .* did you mean 'constellation\.kurtosis'"),
        ("pfa: 0.01", r"did you mean 'cfar\.pfa'"),
        ("cfar.pfa: 0.01", "is for --set"),
        ("seed: 1\nname: a\nSeed: 2", "line 3: the key 'seed' is repeated"),
        ("cfar: {pfa: 0.1, pfa: 0.2}", r"'cfar\.pfa' is repeated"),
        ("demapper: {input: Q3.7}", r"demapper\.input.*s10/7.*s11/7"),
        ("constellation:\n  bits: 13", r"line 2: constellation\.bits is '13'.* 12"),
        ("constellation:\n  kurtosis: nan", "finite"),
        ("constellation:\n  kurtosis: 1,200", "decimal comma or a thousands separator"),
        ("constellation: {kurtosis: 1,2}", "line 1.*decimal comma"),
        ("profiles:\n  snr_db: [5,5, 10]", "line 2.*decimal comma"),
        ("cfar:\n\tpfa: 0.1", "line 2 has a tab or a no-break space by its key"),
        ("cfar:\n\xa0\xa0seed: 1", "line 2 has a tab or a no-break space by its key"),
        ("cfar:\n  pfa:\xa00.1", "line 2 has a tab or a no-break space by its key"),
        ("```yaml\nseed: 1\n```", "line 1 is a Markdown fence"),
        ("name:", "name has no value"),
        ("cfar: 3", "cfar is a section"),
        ("- a\n- b", "must hold keys and values"),
        ("a: b: c", "line 1 is not valid YAML"),
        ('name: "\\U99999999"', "not valid YAML"),
        ("\x01\x00\x02\x03\x04\x05\x06", "not a text file"),
        pytest.param("#" * 70000, "larger than the limit", id="size"),
        pytest.param("a: " + "[" * 20, "nested deeper", id="nesting"),
        pytest.param("a: " + "[" * 20000, "nested deeper|nesting depth", id="much nesting"),
        pytest.param("a: [" + "1, " * 10000 + "]", "more than the limit", id="values"),
        ("a: &a [*a]", "aliases expand"),
        pytest.param(
            "a0: &a0 [x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 30}]\n" for n in range(9)),
            "aliases expand",
            id="aliases",
        ),
    ],
)
def test_an_error_names_its_cause(load, text, message):
    with pytest.raises(InputError, match=message):
        load(text)


def test_a_python_tag_builds_nothing(load, tmp_path):
    with pytest.raises(InputError):
        load(f"name: !!python/object/apply:os.mkdir ['{tmp_path / 'made'}']")
    assert not (tmp_path / "made").exists()


def test_a_list_needs_no_spaces(load):
    assert load("profiles: {snr_db: [5,10,15]}").profiles.snr_db == (5, 10, 15)


def test_set_overrides_the_file_which_overrides_the_preset(load):
    spec = load("seed: 3\ncfar: {guard: 5}", preset="fr2-400mhz", settings=["seed=4", "cfar.pfa=1e-4", "name=a: b"])
    assert (spec.ofdm.fft_size, spec.cfar.guard, spec.seed, spec.cfar.pfa, spec.name) == (4096, 5, 4, 0.0001, "a: b")
    assert load_spec(settings=["constellation.kurtosis=null"]).constellation.kurtosis is None
    assert load_spec(settings=["profiles.kurtosis=[1.1, 1.3]"]).profiles.kurtosis == (1.1, 1.3)


@pytest.mark.parametrize(
    ("setting", "message"), [("seed", "KEY=VALUE"), ("cfar.pfq=0.1", r"'cfar\.pfa'"), ("seed=-1", "seed is '-1'")]
)
def test_a_bad_setting(setting, message):
    with pytest.raises(InputError, match=message):
        load_spec(settings=[setting])


def test_an_unknown_preset_lists_the_known():
    with pytest.raises(InputError, match="fr2-100mhz"):
        load_spec(preset="fr3")


def test_dependent_defaults_follow_a_change():
    assert changed(Spec(), {"ofdm.fft_size": 256}).ofdm.prefix == 64


def test_a_path_is_relative_to_the_spec(load, tmp_path):
    assert Path(load("constellation:\n  file: data\\mine.csv").constellation.file) == tmp_path / "data" / "mine.csv"
    assert load_spec(settings=["constellation.file=mine.csv"]).constellation.file == "mine.csv"


@pytest.mark.parametrize("preset", preset_names())
def test_printed_specs_come_back(load, preset):
    spec = load_spec(preset=preset, settings=['name=no: "#1", ü'])
    assert load(spec_text(spec)).model_dump() == spec.model_dump()
    assert yaml.safe_load(spec_text(spec)).keys() == Spec.model_fields.keys()


_PIECES = st.sampled_from([*"[]{}:,&*!|>'\"#-?%\\\n\t ", "null", "1e999", "~x/", "file: ", "\\0", "9" * 5000])
_EDITS = st.tuples(st.integers(0, 4000), st.integers(0, 12), _PIECES.map(str.encode) | st.binary(max_size=4))


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(st.sampled_from([CLEAN, spec_text(Spec())]), st.lists(_EDITS, min_size=1, max_size=4))
def test_a_damaged_spec_gives_only_input_errors(tmp_path_factory, text, edits):
    data = text.encode()
    for at, removed, inserted in edits:
        data = data[: at % len(data)] + inserted + data[at % len(data) + removed :]
    (path := tmp_path_factory.getbasetemp() / "damaged.yaml").write_bytes(data)
    with contextlib.suppress(InputError), warnings.catch_warnings(action="ignore", category=DesignWarning):
        load_spec(path)


@settings(max_examples=100, derandomize=True, deadline=None, database=None)
@given(
    st.sampled_from(["seed", "ofdm", "ofdm.fft_size", "demapper.llr", "scene.clutter", "profiles.snr_db", "a.b", "."]),
    st.lists(_PIECES | st.text(max_size=4), max_size=5).map("".join),
)
def test_a_damaged_setting_gives_only_input_errors(name, value):
    with contextlib.suppress(InputError):
        load_spec(settings=[f"{name}={value}"])
