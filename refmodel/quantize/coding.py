"""What the code decides of a design: where a label's bits lie in the code word, and the SNR of a data rate."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from refmodel.blocks.link.matcher.profile import Profile
from refmodel.constellation import Constellation
from refmodel.errors import InputError
from refmodel.golden.link.bit_channels import BitChannels
from refmodel.mcs.code_rate import own_code_information
from refmodel.mcs.scheme import Scheme, Share, ideal_snr_db, scheme_of
from refmodel.readers.spec import changed
from refmodel.spec import Spec, naming_the_profile
from refmodel.spec.section import SNR_LIMITS_DB

_OWN_CODE_GAP_DB = 1.0
"""What a code of the user's is taken to need more than an ideal one."""


class Coded(NamedTuple):
    """The profiles with their placements, and the spec with what `link.data_rate` has decided."""

    spec: Spec
    profiles: tuple[Profile, ...]


def for_the_code(spec: Spec, profiles: Sequence[Profile], sent: Sequence[Constellation]) -> Coded:
    """`sent` is each profile as it is transmitted. Without our code, a label's bits follow each other, bit 1 first."""
    placed = []
    decided: list[dict[str, Any]] = []
    for number, (profile, constellation) in enumerate(zip(profiles, sent, strict=True)):
        its_spec = spec.of_profile(number)
        with naming_the_profile(spec, number):
            scheme = _scheme(its_spec, profile, constellation)
        placed.append(replace(profile, placement=tuple((bit,) for bit in scheme.order)) if scheme else profile)
        if its_spec.link.data_rate is None:
            decided.append({})
        else:
            needed_db = scheme.predicted_db if scheme else _without_a_scheme_db(its_spec, profile, constellation)
            decided.append(
                _label_keys(its_spec, constellation) | {"snr_db": round(float(np.clip(needed_db, *SNR_LIMITS_DB)), 1)}
            )
    return Coded(_with_keys(spec, decided), tuple(placed))


def _scheme(spec: Spec, profile: Profile, sent: Constellation) -> Scheme | None:
    """A data rate that our code cannot carry is an error. With any other rate, the design then has no such code."""
    if spec.node.punctured_bits is not None:
        return None
    try:
        return scheme_of(spec, profile, sent)
    except InputError:
        if spec.link.data_rate is not None:
            raise
        return None


def _without_a_scheme_db(spec: Spec, profile: Profile, sent: Constellation) -> float:
    if spec.node.punctured_bits is None:
        raise InputError(f"link.data_rate is {spec.link.data_rate:g}, which this constellation carries at no SNR")
    symbols = spec.ccdm.length
    parity_bits = symbols * sent.bits - own_code_information(spec, profile, sent, spec.node.punctured_bits)
    ideal_db = ideal_snr_db([Share(BitChannels(sent, spec.channel), symbols)], parity_bits)
    return math.inf if ideal_db is None else ideal_db + _OWN_CODE_GAP_DB


def _label_keys(spec: Spec, sent: Constellation) -> dict[str, Any]:
    """What the search has found, in place of `auto`."""
    if spec.constellation.file:
        return {}
    keys: dict[str, Any] = {"bits": sent.bits}
    if sent.structure.kind == "gpas" and spec.constellation.family != "psk":
        keys["amplitude_bits"] = sent.structure.amplitude_bits[0]
        keys["train_radii"] = spec.constellation.trains_radii_for_a_rate
    return keys


def _with_keys(spec: Spec, of_each_profile: Sequence[dict[str, Any]]) -> Spec:
    """The spec that the design keeps. Its `constellation.snr_db` is the first profile's."""
    if not spec.profiles.modes and not any(of_each_profile):
        return spec
    if not spec.profiles.modes and not spec.profiles.kurtosis:
        return changed(spec, {f"constellation.{name}": value for name, value in of_each_profile[0].items()})

    # A stored spec gives every key, so a mode must hold those that would no longer follow its other keys.
    modes = []
    for mode, its_spec, keys in zip(spec.profiles.of_each, spec.of_each_profile, of_each_profile, strict=True):
        wanted = its_spec.constellation
        own = mode.model_dump() | {"snr_db": wanted.snr_db} | keys
        if "bits" in own or "family" in own:
            own["amplitude_bits"] = keys.get(
                "amplitude_bits", min(wanted.amplitude_bits, keys.get("bits", wanted.bits) - 1)
            )
        modes.append(own)
    return changed(spec, {"profiles.kurtosis": [], "profiles.modes": modes, "constellation.snr_db": modes[0]["snr_db"]})
