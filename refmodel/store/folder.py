"""A built folder, which holds one design and what was measured of that very design."""

import contextlib
import warnings
from collections.abc import Iterator
from pathlib import Path

from refmodel.design import Design
from refmodel.errors import DesignWarning, InputError, require
from refmodel.files import marks
from refmodel.files.outputs import Files, check_folder, locked, manifest, publish, settle
from refmodel.store.design import DESIGN_FILE, design_hash, design_path, load
from refmodel.store.results import REPORT_JSON, SYNTH_JSON, has_error_rates, is_derived, is_result


def write_design(folder: Path, design: Design, files: Files, is_copy: bool = False) -> None:
    """Publish a design's files. Work that they do not replace stays, or is backed up if it is of another design.

    `is_copy` says that the design is stored elsewhere too. Such a copy takes the place of no trained design.
    """
    check_folder(folder, [])
    with locked(folder):
        earlier = manifest(folder)
        keep = [name for name in earlier if not is_derived(name) and not is_result(name)]
        back_up = [name for name in earlier if is_result(name) and name not in files]
        if _holds(folder, design):
            keep += [DESIGN_FILE, *back_up]
            files = {name: data for name, data in files.items() if not (is_copy and name == DESIGN_FILE)}
        elif is_copy and (back_up or not marks.is_unchanged(folder / DESIGN_FILE)):
            back_up.append(DESIGN_FILE)
        if has_error_rates(folder / REPORT_JSON):
            back_up.append(REPORT_JSON)

        cores = _cores(folder)
        publish(folder, files, keep=keep, back_up=back_up)
        if is_copy and DESIGN_FILE in files:
            marks.mark(folder / DESIGN_FILE)
        if SYNTH_JSON in keep and cores != _cores(folder):
            advice = f"the synthesis figures are those of the old cores: run `refmodel synth {folder}` again"
            warnings.warn(advice, DesignWarning, stacklevel=2)


def _holds(folder: Path, design: Design) -> bool:
    """Whether the folder's design is this one, in whichever version of the format."""
    try:
        return design_hash(load(folder / DESIGN_FILE)) == design_hash(design)
    except InputError:
        return False


def _cores(folder: Path) -> set[bytes]:
    return {source.read_bytes() for source in (folder / "rtl").rglob("*.sv") if source.is_file()}


def _hardware(folder: Path) -> dict[str, str]:
    """The digests of the folder's design and cores, as written."""
    settle(folder)
    return {name: written for name, written in manifest(folder).items() if name.startswith((DESIGN_FILE, "rtl/"))}


class OpenFolder:
    """A built folder under a long command. It takes no lock to read, so the folder may be read-only or shared."""

    def __init__(self, path: Path) -> None:
        self.design_file = design_path(path)
        self.path = self.design_file.parent
        self._hardware = _hardware(self.path)
        self.design = load(self.design_file)

    def require_unchanged(self) -> None:
        """Call it before telling a result, which may otherwise rest on the files of two designs."""
        problem = f"another command wrote a design into {self.path} while this one read it: run this one again"
        require(_hardware(self.path) == self._hardware, problem)

    @contextlib.contextmanager
    def updating(self) -> Iterator[None]:
        """A block in which to read the folder's results and to publish them with new ones."""
        with locked(self.path):
            self.require_unchanged()
            yield
