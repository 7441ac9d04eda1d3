"""Keys that a spec changes to no effect, since its other keys leave nothing that reads them."""

from collections.abc import Iterator

from refmodel.spec import Spec
from refmodel.spec.constellation import ConstellationSpec
from refmodel.spec.link import LinkSpec


def unused_keys(*specs: Spec) -> list[str]:
    """Clauses on the keys that some of these specs change, and none uses.

    A key that stands at its default is not named, since `refmodel init` prints them all.
    """
    of_each = [_idle_keys(spec) for spec in specs]
    never_used = set.intersection(*map(set, of_each)) if specs else set()
    changed_keys = {
        name: reason
        for spec, idle in zip(specs, of_each, strict=True)
        for name, reason in idle.items()
        if name in never_used and _is_changed(spec, name)
    }
    clauses = []
    for reason in dict.fromkeys(changed_keys.values()):
        names = [name for name, its_reason in changed_keys.items() if its_reason == reason]
        clauses.append(f"nothing uses {', '.join(names)}, since {reason}")
    return clauses


def replaced_snrs(given: Spec, decided: Spec) -> list[str]:
    """A clause if a data rate has taken the place of an SNR that the user chose. `decided` is the design's spec."""
    usual_db = ConstellationSpec().snr_db
    for before, after in zip(given.of_each_profile, decided.of_each_profile, strict=True):
        given_db, decided_db = before.constellation.snr_db, after.constellation.snr_db
        if given_db not in (usual_db, decided_db):
            return [f"link.data_rate sets the SNR, so it is {decided_db:g} dB and not the snr_db of {given_db:g}"]
    return []


def _idle_keys(spec: Spec) -> dict[str, str]:
    """Each dotted key that has no effect in any profile of this spec, with the first reason for that."""
    of_each = [_idle_in_a_profile(spec, profile) for profile in range(spec.profile_count)]
    return {name: reason for name, reason in of_each[0].items() if all(name in idle for idle in of_each)}


def _idle_in_a_profile(spec: Spec, profile: int) -> dict[str, str]:
    found: dict[str, str] = {}
    for of_a_part in (_of_the_constellation, _of_the_matcher, _of_the_code, _of_the_radar):
        for names, reason in of_a_part(spec.of_profile(profile)):
            for name in names.split():
                found.setdefault(name, reason)
    if spec.profiles.kurtosis:
        found["constellation.kurtosis"] = "profiles.kurtosis takes its place"
    elif spec.profiles.modes:
        own_keys = spec.profiles.modes[profile].model_dump().keys() - {"snr_db"}  # a design keeps the first mode's
        replaced = [f"constellation.{name}" for name in own_keys if name not in LinkSpec.model_fields]
        if own_keys & LinkSpec.model_fields.keys():
            replaced += [f"link.{name}" for name in LinkSpec.model_fields]
        found |= dict.fromkeys(sorted(replaced), "each of profiles.modes has its own")
    return found


def _of_the_constellation(spec: Spec) -> Iterator[tuple[str, str]]:
    wanted = spec.constellation
    if wanted.file:
        names = "constellation.family constellation.bits constellation.amplitude_bits constellation.shaped"
        yield names, "the constellation comes from a file"
    if not wanted.is_trained:
        yield "constellation.metric constellation.trainer constellation.train_radii", "nothing is trained"
    if wanted.family not in ("gpas", "auto"):
        yield "constellation.amplitude_bits constellation.train_radii", f"the family {wanted.family} has no rings"
    if wanted.detection_probability is not None:
        yield "constellation.kurtosis", "constellation.detection_probability takes its place"


def _of_the_code(spec: Spec) -> Iterator[tuple[str, str]]:
    if spec.node.punctured_bits is not None:
        yield "ldpc.iterations ldpc.message ldpc.posterior_bits", "the node is for a code of your own"


def _of_the_matcher(spec: Spec) -> Iterator[tuple[str, str]]:
    wanted = spec.constellation
    if not wanted.is_trained and not wanted.file:
        yield "matcher.kind matcher.length matcher.rom_kbit ccdm.precision", "a uniform constellation has no matcher"
    if spec.matcher.kind == "table":
        yield "ccdm.precision", "matcher.kind is table"
    else:
        yield "matcher.rom_kbit", "matcher.kind is ccdm"


def _of_the_radar(spec: Spec) -> Iterator[tuple[str, str]]:
    if spec.radar.window != "chebyshev":
        yield "radar.sidelobe_db", "radar.window is not chebyshev"
    if not spec.doppler.has_map:
        of_the_filter = "doppler.stride doppler.window doppler.sidelobe_db doppler.remove_static doppler.width"
        reason = "the radar works on one symbol: set doppler.symbols for a map"
        yield f"{of_the_filter} cfar.doppler_window cfar.doppler_guard", reason
    if spec.doppler.window != "chebyshev":
        yield "doppler.sidelobe_db", "doppler.window is not chebyshev"


def _is_changed(spec: Spec, name: str) -> bool:
    """From its default. The ring bits have a second one, which follows the label's length."""
    section_name, key = name.split(".")
    section = getattr(spec, section_name)
    defaults = [type(section)()]
    if name == "constellation.amplitude_bits":
        defaults.append(ConstellationSpec.model_validate({"bits": section.bits}))
    return key in section.model_fields_set and all(getattr(section, key) != getattr(each, key) for each in defaults)
