"""Sorts a user's VHDL files into libraries: as the user states, or as the only reading of the sources."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from refmodel.eda.own_core.vhdl_units import WORK, VhdlUnits
from refmodel.errors import require

DEFAULT_LIBRARY = "top"
"""GHDL's name for the library of the files that belong to no other. The user knows it as `work`."""
STANDARD_LIBRARIES = ("std", "ieee")
HOW_TO_STATE = "Say which library a file belongs to with --library NAME FILE..., or with -work NAME in a list"


class SortedSources(NamedTuple):
    """What GHDL compiles."""

    libraries: dict[str, list[Path]]
    """The files of each library. One that a clause names and nothing uses has none."""
    top_library: str


class _Use(NamedTuple):
    """A file uses `library.unit`."""

    file: Path
    library: str
    unit: str


def sort_into_libraries(
    files: Sequence[Path], stated: Sequence[tuple[str, Path]], top: str, has_precompiled: bool = False
) -> SortedSources:
    """`top` is `entity` or `library.entity`. Sources that have no reading, or more than one, are refused.

    With `has_precompiled`, a library clause may mean a library that is not among the sources. Nothing is inferred then.
    """
    top_library, _, entity = top.rpartition(".")
    sorter = _Sorter(files, stated, has_precompiled)
    sorter.follow_uses()
    sorter.place_the_rest()
    sorter.check_uses()
    return SortedSources(sorter.libraries(), sorter.library_of_top(_known_to_ghdl(top_library), entity))


def _known_to_ghdl(library: str) -> str:
    return DEFAULT_LIBRARY if library == WORK else library


def _known_to_the_user(library: str) -> str:
    return WORK if library == DEFAULT_LIBRARY else library


class _Sorter:
    """Places one file after another, each only where it can be in no other library."""

    def __init__(self, files: Sequence[Path], stated: Sequence[tuple[str, Path]], has_precompiled: bool) -> None:
        self._units = {file: VhdlUnits.of(file) for file in files}
        self._homes: dict[Path, set[str]] = {file: set() for file in files}
        """The libraries of each file. Only the user puts one into several."""
        for library, file in stated:
            self._homes[file].add(_known_to_ghdl(library))
        self._stated = {_known_to_ghdl(library) for library, _ in stated}
        self._declarers: dict[str, list[Path]] = {}
        for file, units in self._units.items():
            for unit in units.declared:
                self._declarers.setdefault(unit, []).append(file)

        in_clauses = {library for units in self._units.values() for library in units.libraries}
        self._named = self._stated if has_precompiled else in_clauses - {WORK, *STANDARD_LIBRARIES}
        selected = [_Use(file, *name) for file, units in self._units.items() for name in sorted(units.selected)]
        uses = [use for use in selected if use.library == WORK or use.library in self._named]
        self._uses = [use for use in uses if use.unit in self._declarers]
        self._outside = {use.library for use in uses if use.unit not in {*self._declarers, "all"}} - {WORK}
        """Libraries with a unit that no source declares, such as a vendor's."""

    def follow_uses(self) -> None:
        """A component is bound to the entity of its name in its own library, unless a use has decided otherwise."""
        bindings = [
            _Use(file, WORK, component)
            for file, units in self._units.items()
            for component in sorted(units.components & self._declarers.keys())
        ]
        by_name = [use for use in self._uses if use.library != WORK]
        for uses in (by_name, self._uses, self._uses + bindings):
            has_moved = True
            while has_moved:
                has_moved = sum(map(self._place_for, uses)) > 0

    def _place_for(self, use: _Use) -> bool:
        """Place a file if this use leaves no choice. Returns whether it did."""
        declarers = self._declarers[use.unit]
        unplaced = [file for file in declarers if not self._homes[file]]
        for library in self._libraries_meant(use):
            if len(unplaced) == 1 and not self._holders(library, use.unit):
                self._homes[unplaced[0]].add(library)
                return True
        their_libraries = [library for file in declarers for library in self._homes[file]]
        if use.library == WORK and not self._homes[use.file] and not unplaced and len(their_libraries) == 1:
            return self._join(use, their_libraries[0])
        return False

    def _join(self, use: _Use, library: str) -> bool:
        """Put a file beside a unit that it uses, unless that is a component which a use clause makes visible."""
        selected = self._units[use.file].selected
        if (WORK, use.unit) not in selected and selected & {(library, "all"), (library, use.unit)}:
            return False
        self._homes[use.file].add(library)
        return True

    def _libraries_meant(self, use: _Use) -> list[str]:
        return sorted(self._homes[use.file]) if use.library == WORK else [use.library]

    def _holders(self, library: str, unit: str) -> list[Path]:
        return [file for file in self._declarers.get(unit, []) if library in self._homes[file]]

    def place_the_rest(self) -> None:
        """Where the sources name just one library, they are all in it. That also serves a `use library.all`."""
        own = self._named - self._outside
        library = own.pop() if len(own) == 1 and not self._stated else DEFAULT_LIBRARY
        for homes in self._homes.values():
            if not homes:
                homes.add(library)

    def check_uses(self) -> None:
        """Each unit that is used must be in its library just once."""
        for use in self._uses:
            for library in self._libraries_meant(use):
                what = f"{use.file} uses {use.library}.{use.unit}"
                self._require_one(what, use.unit, self._holders(library, use.unit))
        for file, units in self._units.items():
            for library in self._homes[file]:
                for component in sorted(units.components):
                    if holders := self._holders(library, component):
                        self._require_one(f"{file} has the component {component}", component, holders)

    def _require_one(self, what: str, unit: str, holders: list[Path]) -> None:
        declarers = self._declarers[unit]
        if len(declarers) > 1:
            cause = f"which each of these declares: {', '.join(map(str, declarers))}"
        else:
            homes = " and ".join(sorted(map(_known_to_the_user, self._homes[declarers[0]])))
            cause = f"and {declarers[0]}, which declares {unit}, belongs to {homes}"
        require(len(holders) == 1, f"{what}, {cause}. {HOW_TO_STATE}")

    def libraries(self) -> dict[str, list[Path]]:
        """GHDL refuses a clause whose library does not exist, even if nothing in it is used."""
        libraries: dict[str, list[Path]] = {name: [] for name in sorted(self._named - self._outside)}
        for library, file in self._placed():
            libraries.setdefault(library, []).append(file)
        return libraries

    def _placed(self) -> Iterator[tuple[str, Path]]:
        return ((library, file) for file, homes in self._homes.items() for library in sorted(homes))

    def library_of_top(self, stated: str, entity: str) -> str:
        """Where no source declares the entity, any library will do: GHDL says that it is missing."""
        homes = sorted({library for library, file in self._placed() if entity in self._units[file].declared})
        if not homes:
            return next(self._placed())[0]
        choices = " or ".join(f"--top {_known_to_the_user(library)}.{entity}" for library in homes)
        require(stated in homes or not stated, f"--top: {entity} is not in that library. Use {choices}")
        require(stated or len(homes) == 1, f"--top: more than one library has an entity {entity}. Use {choices}")
        library = stated or homes[0]
        self._require_one(f"--top names {entity}", entity, self._holders(library, entity))
        return library
