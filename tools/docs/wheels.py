"""Print the platforms and Python versions for which each pinned package has a wheel.

Run it in the environment that `make venv` makes. A package that is pure Python there needs no question. For each of the
others, pip lists the files that its configured index offers; none is downloaded.
"""

import re
import subprocess
import sys
import tomllib
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.tags import Tag, compatible_tags, cpython_tags
from packaging.utils import InvalidWheelFilename, canonicalize_name, parse_wheel_filename
from packaging.version import Version

ROOT = Path(__file__).resolve().parents[2]
PYTHON_MINORS = (11, 12, 13, 14)
PLATFORMS = {
    "Linux x86_64": r"manylinux.*_x86_64",
    "Linux aarch64": r"manylinux.*_aarch64",
    "macOS arm64": r"macosx_.*_(arm64|universal2)",
    "macOS x86_64": r"macosx_.*_(x86_64|universal2)",
    "Windows x86_64": r"win_amd64",
}
"""Each with the platform tags of the wheels that it takes."""
ANY_PLATFORM = "any"


def pins() -> dict[str, Version]:
    """The version of each package in constraints.txt."""
    found = re.findall(r"^([\w.-]+)==(\S+)", (ROOT / "constraints.txt").read_text(encoding="utf-8"), re.MULTILINE)
    return {canonicalize_name(name): Version(version) for name, version in found}


def needed(lines: list[str]) -> set[str]:
    """The packages that these requirements bring on this machine, with all that those need in turn."""
    seen: set[tuple[str, str]] = set()
    waiting = [(line, "") for line in lines]
    while waiting:
        line, within_extra = waiting.pop()
        requirement = Requirement(line)
        if requirement.marker and not requirement.marker.evaluate({"extra": within_extra}):
            continue
        name = canonicalize_name(requirement.name)
        for extra in {"", *requirement.extras}:
            if (name, extra) not in seen:
                seen.add((name, extra))
                waiting += [(inner, extra) for inner in metadata.requires(name) or []]
    return {name for name, _ in seen}


def offered_tags(name: str, version: Version) -> set[Tag]:
    """The tags of all wheels of this version. Pip's log names every file, whether or not this machine can use it."""
    wheel = metadata.distribution(name).read_text("WHEEL") or ""
    if "Tag: py3-none-any" in wheel:
        return {Tag("py3", "none", ANY_PLATFORM)}
    command = [sys.executable, "-m", "pip", "index", "versions", "-vv", name]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return tags_in(log, version)


def tags_in(log: str, version: Version) -> set[Tag]:
    """The tags of the wheels of one version that a text names."""
    tags: set[Tag] = set()
    for file in set(re.findall(r"[^/\s]+\.whl\b", log)):
        try:
            _, its_version, _, its_tags = parse_wheel_filename(file)
        except InvalidWheelFilename:
            continue
        if its_version == version:
            tags |= its_tags
    return tags


def has_wheel(tags: set[Tag], platform: str, minor: int) -> bool:
    """Whether CPython 3.`minor` takes one of these tags, on the newest release of the platform."""
    matching = [tag.platform for tag in tags if re.fullmatch(PLATFORMS[platform], tag.platform)]
    names = [*matching, ANY_PLATFORM]
    taken = {*cpython_tags((3, minor), [f"cp3{minor}"], names), *compatible_tags((3, minor), f"cp3{minor}", names)}
    return bool(tags & taken)


def lacking(tags: dict[str, set[Tag]], names: set[str], platform: str) -> str:
    """Those of `names` that have no wheel, each with the Python versions concerned unless that is all of them."""
    notes = []
    for name in sorted(names):
        pythons = SpecifierSet(metadata.metadata(name).get("Requires-Python") or "")
        served = [
            minor for minor in PYTHON_MINORS if f"3.{minor}.9" in pythons and has_wheel(tags[name], platform, minor)
        ]
        unserved = [f"3.{minor}" for minor in PYTHON_MINORS if minor not in served]
        if unserved:
            notes.append(f"{name} ({', '.join(unserved)})" if served else name)
    return ", ".join(notes)


def oldest_system(tags: dict[str, set[Tag]], names: set[str], platform: str) -> str:
    """The oldest glibc or macOS for which all of `names` that have a wheel for the platform have one."""
    needs = []
    for name in names:
        matching = [tag.platform for tag in tags[name] if re.fullmatch(PLATFORMS[platform], tag.platform)]
        stated = [re.match(r"[a-z]+_(\d+)_(\d+)_", each) for each in matching]
        releases = [(int(found[1]), int(found[2])) for found in stated if found]
        if releases:
            needs.append(min(releases))
    if not needs:
        return "not stated"
    major, minor = max(needs)
    return f"{'glibc' if platform.startswith('Linux') else 'macOS'} {major}.{minor}"


def main() -> None:
    """One row for each platform."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    base = needed(project["dependencies"])
    extras = {f"`{extra}`": needed(lines) - base for extra, lines in project["optional-dependencies"].items()}
    pinned = pins()
    tags = {
        name: offered_tags(name, version) for name, version in pinned.items() if name in base.union(*extras.values())
    }

    base &= tags.keys()

    print("| platform | oldest system | no wheel, in the package | no wheel, in the extras |\n|---|---|---|---|")
    for platform in PLATFORMS:
        by_extra = {extra: lacking(tags, names & tags.keys(), platform) for extra, names in extras.items()}
        in_extras = "; ".join(f"{extra}: {notes}" for extra, notes in by_extra.items() if notes)
        cells = [platform, oldest_system(tags, base, platform), lacking(tags, base, platform), in_extras]
        print(f"| {' | '.join(cell or 'none' for cell in cells)} |")


if __name__ == "__main__":
    main()
