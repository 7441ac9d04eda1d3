"""The folder in which a simulator runs: copies of the sources under names that every tool takes, and their data."""

import contextlib
import os
import re
import shutil
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from refmodel.eda.own_core import hdl_files
from refmodel.eda.testbench_job import AWAITING, LOG, NOTES, RESULTS, SKIPPED, TestbenchJob

_WORKING_FOLDER = "up/up/up/run"
"""It lies this deep so that a source may name a file like ../data/points.mem."""
_TESTBENCH_FILES = (AWAITING, LOG, NOTES, RESULTS, SKIPPED)


class Scratch:
    """One job's files, laid out in a temporary folder. The simulator never gets to write to a user's file."""

    def __init__(self, job: TestbenchJob, root: Path) -> None:
        self._root = root
        self.folder = root / _WORKING_FOLDER
        """The simulator's working folder."""
        self._uses_old_language = job.old_language
        self._originals: dict[str, str] = {}
        self._texts: dict[Path, bytes] = {}

        self.folder.mkdir(parents=True)
        self._copy_roms(Path(job.folder, "rom"))
        sources = [Path(source) for source in job.sources]
        library_files = [Path(file) for file in job.library_files]
        copies = {path: self._copy_source(path) for path in sources + library_files}
        library_folders = [self._copy_library(Path(folder)) for folder in job.library_folders]
        folders_of_sources = [path.parent for path in self._texts]
        include_folders = list(dict.fromkeys([*map(Path, job.includes), *folders_of_sources]))
        self.job = replace(
            job,
            sources=[copies[path] for path in self._compile_order(sources)],
            library_files=[copies[path] for path in library_files],
            library_folders=library_folders,
            vhdl_libraries={name: [copies[Path(file)] for file in files] for name, files in job.vhdl_libraries.items()},
            includes=[stand_in for folder in include_folders for stand_in in self._link_includes(folder)],
        )
        """The same job, with the paths of the copies."""
        if job.own_rtl:
            self._copy_data(job, include_folders)

    def with_original_paths(self, text: str) -> str:
        """A simulator's message, with the user's own paths in place of the copies'."""
        for stand_in, original in self._originals.items():
            text = text.replace(stand_in, original).replace(os.path.relpath(stand_in, self.folder), original)
        return text

    def _new_place(self, original: Path) -> Path:
        """A free path that stands for a file or a folder. Its name has no character that a tool could mistake."""
        plain_name = re.sub(r"[^a-z0-9.]", "_", original.name.lower()) or "root"
        place = self._root / "src" / str(len(self._originals)) / plain_name
        place.parent.mkdir(parents=True)
        self._originals[str(place)] = str(original)
        return place

    def _copy_roms(self, roms: Path) -> None:
        if roms.is_dir():
            shutil.copytree(roms, self.folder / "rom", copy_function=shutil.copyfile)
            (self.folder / "rom").chmod(0o700)

    def _copy_source(self, source: Path) -> str:
        copy = self._new_place(source)
        self._write_copy(source, copy)
        return str(copy)

    def _copy_library(self, folder: Path) -> str:
        copy = self._new_place(folder)
        copy.mkdir()
        for file in _files(folder, hdl_files.MODULE_SUFFIXES):
            self._write_copy(file, copy / file.name)
        return str(copy)

    def _write_copy(self, source: Path, copy: Path) -> None:
        text = hdl_files.plain_text(source)
        self._texts[source] = text
        if self._uses_old_language and source.suffix.lower() == ".v":
            text = hdl_files.with_2005_keywords(text, copy)
        copy.write_bytes(text)

    def _compile_order(self, sources: list[Path]) -> list[Path]:
        """Headers come first, for their macros. One that a source includes is not compiled by itself."""
        included = {name for text in self._texts.values() for name in hdl_files.included_names(text)}
        headers = [path for path in sources if path.suffix.lower() in hdl_files.HEADER_SUFFIXES]
        others = [path for path in sources if path not in headers]
        return [path for path in headers if path.name not in included] + others

    def _link_includes(self, folder: Path) -> list[str]:
        """Two folders to search: one with decoded copies of the files that need it, and a link to the folder itself."""
        decoded = self._new_place(folder)
        decoded.mkdir()
        for file in _files(folder, hdl_files.MODULE_SUFFIXES + hdl_files.HEADER_SUFFIXES):
            if hdl_files.needs_decoding(file):
                (decoded / file.name).write_bytes(hdl_files.plain_text(file))
        link = self._new_place(folder)
        link.symlink_to(folder)
        return [str(decoded), str(link)]

    def _copy_data(self, job: TestbenchJob, folders: list[Path]) -> None:
        """Copy each file that a string names, as for $readmemh. It is looked for beside that source first."""
        everywhere = [*folders, Path.cwd()]
        for value in (*job.parameters.values(), *job.defines.values()):
            self._copy_named(value.strip('"'), [Path.cwd(), *folders])
        headers = [file for folder in folders for file in _files(folder, hdl_files.HEADER_SUFFIXES)]
        texts = self._texts | {header: hdl_files.plain_text(header) for header in headers}
        for source, text in texts.items():
            for name in hdl_files.strings(text):
                self._copy_named(name, [source.parent, *everywhere])

    def _copy_named(self, name: str, folders: list[Path]) -> None:
        copy = Path(os.path.normpath(self.folder / name))
        is_data = copy.suffix.lower() not in hdl_files.SOURCE_SUFFIXES and copy.name not in _TESTBENCH_FILES
        is_free = copy.is_relative_to(self._root / _WORKING_FOLDER.partition("/")[0]) and not os.path.lexists(copy)
        if not (is_data and is_free):
            return
        for folder in folders:
            original = folder / name
            if os.path.isfile(original) and original.stat().st_size <= hdl_files.MAX_FILE_BYTES:
                copy.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(original, copy)
                return


def _files(folder: Path, suffixes: tuple[str, ...]) -> list[Path]:
    """The readable files of a folder that end in one of these."""
    named = [path for path in sorted(folder.iterdir()) if path.suffix.lower() in suffixes]
    return [path for path in named if path.is_file() and os.access(path, os.R_OK)]


@contextlib.contextmanager
def laid_out(job: TestbenchJob) -> Iterator[Scratch]:
    """The job's scratch folder, which is removed afterwards."""
    with tempfile.TemporaryDirectory(prefix="refmodel-") as name:
        yield Scratch(job, Path(name).resolve())
