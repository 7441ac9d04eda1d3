"""Reading a spec from a preset, a YAML file and KEY=VALUE settings, and changing the keys of one.

Each source is read into a tree of dicts, lists and text. The trees are merged, and the result is validated once.
"""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import ValidationError

from refmodel.blocks.full_spec import BLOCK_SECTIONS, FullSpec
from refmodel.errors import InputError, require, warn
from refmodel.files.inputs import read_text
from refmodel.readers.spec_keys import KEYS, is_section, unknown_key
from refmodel.readers.spec_problems import describe_problems
from refmodel.readers.spec_yaml import MAX_DEPTH, Origins, ParsedYaml
from refmodel.spec import Spec

MAX_BYTES = 65536
PRESETS = Path(__file__).parent.parent / "presets"
_VERBATIM_KEYS = ("name", "constellation.file")
"""A setting gives these as they are typed, not as YAML, so that they may hold a colon or a #."""


Settings = Mapping[str, Any] | Iterable[str]


def preset_names() -> list[str]:
    """The names of the specs that come with the package, in alphabetical order."""
    return sorted(path.stem for path in PRESETS.glob("*.yaml"))


def load_spec(path: Path | str | None = None, preset: str | None = None, settings: Settings = ()) -> Spec:
    """The defaults, overridden in turn by the preset, by the YAML file at `path`, and by each setting.

    Settings are a dict like {"constellation.kurtosis": 1.1}, whose keys may also be nested, or a list of KEY=VALUE. Bad
    input raises an InputError that names the key, and its file and line if it has them.
    """
    draft = _SpecDraft({})
    if preset is not None:
        require(preset in preset_names(), f"unknown preset '{preset}': choose from {', '.join(preset_names())}")
        draft.apply_file(PRESETS / f"{preset}.yaml")
    if path:
        keys = draft.apply_file(Path(path))
        if keys == 0:
            fallback = "the defaults" if preset is None else f"the preset {preset}"
            warn(f"{path} is empty: it sets no key, so it changes nothing of {fallback}")
    draft.apply_settings(settings)
    return draft.validated()


def as_spec(spec: Spec | Mapping[str, Any]) -> Spec:
    """A spec as it is, or the default one with these settings."""
    require(
        isinstance(spec, Spec | Mapping),
        f"give a spec or a dict of settings, not a {type(spec).__name__}: refmodel.load_spec reads a file or a preset",
    )
    return spec if isinstance(spec, Spec) else load_spec(settings=spec)


def with_settings(spec: Spec, settings: Iterable[str]) -> Spec:
    """A copy of the spec, overridden by each KEY=VALUE. Defaults that depend on those keys follow."""
    draft = _SpecDraft(spec.model_dump(exclude_unset=True))
    for setting in settings:
        draft.apply_setting(setting)
    return draft.validated()


def changed(spec: Spec, changes: dict[str, Any]) -> Spec:
    """A copy of the spec with dotted keys set, like {"ofdm.fft_size": 256}. Defaults that depend on them follow."""
    draft = _SpecDraft(spec.model_dump(exclude_unset=True))
    for name, value in changes.items():
        draft.set_key(name, value)
    return draft.validated()


def check_key(name: str) -> None:
    """Refuse a dotted name that is no key of the spec, and suggest one that is near."""
    if name not in KEYS:
        raise InputError(unknown_key(name))


class _SpecDraft:
    """The keys that have been given so far, not yet validated, and where each was written."""

    def __init__(self, tree: dict[str, Any]) -> None:
        self._tree = tree
        self._origins: Origins = {}

    def apply_file(self, path: Path) -> int:
        """Returns how many keys the file gives at its top level. A heading with nothing under it does not count."""
        parsed = ParsedYaml(read_text(path, MAX_BYTES), source=str(path))
        tree = parsed.value or {}
        require(isinstance(tree, dict), f"{path} must hold keys and values, as `refmodel init` prints them")
        _locate_constellation_file(tree, path.parent)
        _merge(self._tree, tree)
        self._origins |= parsed.origins
        return sum(1 for name, value in tree.items() if value or not _is_heading(name))

    def apply_settings(self, settings: Settings) -> None:
        require(not isinstance(settings, str), f"settings are a dict or a list: write [{settings!r}]")
        if isinstance(settings, Mapping):
            for name, value in settings.items():
                require(isinstance(name, str), f"a key of the settings is a name like 'cfar.pfa', not {name!r}")
                self.set_key(name.strip().lower(), plain_value(value))
        else:
            for setting in settings:
                self.apply_setting(setting)

    def apply_setting(self, setting: str) -> None:
        name, equals, text = setting.partition("=")
        name = name.strip().lower()
        require(equals and name, f"--set takes KEY=VALUE, like constellation.kurtosis=1.1, not '{setting[:80]}'")
        require(len(setting) <= MAX_BYTES and name.count(".") < MAX_DEPTH, "--set is too long")
        if name in _VERBATIM_KEYS:
            self.set_key(name, text)
        else:
            self.set_key(name, ParsedYaml(text, source=f"--set {name}", under=name).value)

    def set_key(self, name: str, value: Any) -> None:
        """Set a dotted key. No line of a file is then to blame for it, or for any key under it."""
        _merge(self._tree, _nested(name, value))
        for known in list(self._origins):
            if known == name or known.startswith(f"{name}."):
                del self._origins[known]

    def validated(self) -> Spec:
        try:
            return FullSpec.model_validate(self._tree)
        except ValidationError as error:
            raise InputError(describe_problems(error, self._origins)) from None


def plain_value(value: Any) -> Any:
    """A copy of a Python value, as YAML would give it. Later keys are merged into it, and must not reach the user's."""
    if isinstance(value, Mapping):
        return {name: plain_value(item) for name, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [plain_value(item) for item in value]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value


def _is_heading(name: str) -> bool:
    """Whether it is a section that says nothing while empty. An optional block's is {} for on, and null for off."""
    return is_section(name) and name not in BLOCK_SECTIONS


def _locate_constellation_file(tree: dict[str, Any], folder: Path) -> None:
    """Rewrite `constellation.file`, which is relative to the spec's folder and may be written as on Windows."""
    section = tree.get("constellation")
    if not isinstance(section, dict):
        return
    file = section.get("file")
    if isinstance(file, str) and file:
        file = os.path.expanduser(file.replace("\\", "/"))
        section["file"] = str(folder / file)


def _nested(name: str, value: Any) -> dict[str, Any]:
    """The tree of one dotted key: `a.b` and 1 give {"a": {"b": 1}}."""
    first, _, rest = name.partition(".")
    if rest:
        return {first: _nested(rest, value)}
    return {first: value}


def _merge(tree: dict[str, Any], overrides: dict[str, Any]) -> None:
    """Write the overrides into the tree. A section is merged key by key, and any other value is replaced."""
    for name, value in overrides.items():
        if value is None and _is_heading(name):
            continue  # a heading with nothing under it
        if isinstance(value, dict) and isinstance(tree.get(name), dict):
            _merge(tree[name], value)
        else:
            tree[name] = value
