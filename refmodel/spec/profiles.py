"""The section `profiles`."""

from collections.abc import Callable
from typing import Any, Self

from pydantic import PrivateAttr, model_serializer, model_validator

from refmodel.errors import require
from refmodel.spec.constellation import ConstellationSpec, is_auto
from refmodel.spec.link import LinkSpec
from refmodel.spec.section import Kurtosis, Section, SnrDb, key

MAX_PROFILES = 16
_FILE_KEYS = {"file", "points", "labels", "probabilities"}


class ModeSpec(ConstellationSpec, LinkSpec):
    """The keys in which one profile differs from the sections `constellation` and `link`. Only those given count."""

    _auto_keys: tuple[str, ...] = PrivateAttr(())

    def constellation(self, shared: ConstellationSpec) -> ConstellationSpec:
        """That section for this profile."""
        own = {name: value for name, value in self.model_dump().items() if name in ConstellationSpec.model_fields}
        inherited = shared.model_dump(exclude_unset=True)
        if "kurtosis" in own:
            inherited.pop("detection_probability", None)
        if own.get("family") in ("qam", "psk"):  # the shared limit is for what can be trained to meet it
            inherited.pop("kurtosis", None)
        return ConstellationSpec.model_validate(inherited | own)

    def link(self, shared: LinkSpec) -> LinkSpec:
        """Likewise. Either rate takes the place of both."""
        own = {name: value for name, value in self.model_dump().items() if name in LinkSpec.model_fields}
        return LinkSpec.model_validate(own) if own else shared

    @model_validator(mode="after")
    def _check(self) -> Self:
        """It replaces the check across the constellation's keys, which must wait until they are all there."""
        of_a_file = sorted(_FILE_KEYS & self.model_fields_set)
        require(not of_a_file, f"all profiles share one file: give {', '.join(of_a_file)} under constellation")
        return self

    @model_validator(mode="wrap")
    @classmethod
    def _remember_auto(cls, keys: Any, validate: Callable[[Any], Self]) -> Self:
        """Here `auto` is not the same as leaving a key out, which takes the shared value."""
        mode = validate(keys)
        if isinstance(keys, dict):
            mode._auto_keys = tuple(name for name, value in keys.items() if is_auto(name, value))
        return mode

    @model_serializer
    def _given_keys(self) -> dict[str, Any]:
        given = {name: getattr(self, name) for name in type(self).model_fields if name in self.model_fields_set}
        return given | dict.fromkeys(self._auto_keys, "auto")


class ProfilesSpec(Section):
    """Several operating points in one design, each in its own bank of the ROMs."""

    kurtosis: tuple[Kurtosis, ...] = key(
        (), f"up to {MAX_PROFILES} limits to switch between, in place of the one", max_length=MAX_PROFILES
    )
    modes: tuple[ModeSpec, ...] = key(
        (),
        f"or up to {MAX_PROFILES} sets of keys of constellation and link, like {{kurtosis: 1.05, data_rate: 2}}",
        max_length=MAX_PROFILES,
    )
    snr_db: tuple[SnrDb, ...] = key((), "up to 16 SNR banks for the demapper, in place of the one", max_length=16)

    @property
    def of_each(self) -> tuple[ModeSpec, ...]:
        """The keys of each profile, however they were given. A design has at least one."""
        limits = tuple(ModeSpec.model_validate({"kurtosis": limit}) for limit in self.kurtosis)
        return self.modes or limits or (ModeSpec(),)

    @model_validator(mode="after")
    def _check(self) -> Self:
        require(not (self.kurtosis and self.modes), "give kurtosis or modes, not both: a mode can have a kurtosis")
        return self
