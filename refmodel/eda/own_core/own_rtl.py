"""A user's core, which co-simulation runs in place of ours."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from refmodel.cores.catalog import WRAPPED
from refmodel.eda.own_core.hdl_files import LIST_SUFFIX, SOURCE_SUFFIXES, is_vhdl
from refmodel.eda.own_core.literals import verilog_parameter, vhdl_generic
from refmodel.eda.own_core.port_check import check_names
from refmodel.eda.own_core.vhdl_libraries import STANDARD_LIBRARIES, sort_into_libraries
from refmodel.eda.own_core.wiring import WIDEST_LANE
from refmodel.eda.testbench_job import TestbenchJob
from refmodel.errors import require
from refmodel.readers.file_list import FileList, read_file_list
from refmodel.stream.core import Core

_NAME = re.compile(r"[A-Za-z_]\w*", re.ASCII)
_LIBRARY_NAME = re.compile(r"[A-Za-z](_?[A-Za-z0-9])*")


@dataclass(frozen=True)
class OwnRtl:
    """What `--sources`, `--top` and the flags that go with them say."""

    sources: Sequence[Path]
    """HDL files, headers and `.f` lists."""
    top: str
    """In VHDL it may be `library.entity`."""
    ports: dict[str, str] = field(default_factory=dict)
    """Our name of a port, or of a whole stream, -> the user's."""
    ties: dict[str, int | str] = field(default_factory=dict)
    """Each a number, or a VHDL literal."""
    parameters: dict[str, str] = field(default_factory=dict)
    """The top's parameters or generics, each with its value as the user wrote it."""
    defines: dict[str, str] = field(default_factory=dict)
    includes: Sequence[Path] = ()
    simulator_arguments: Sequence[str] = ()
    gapless: bool = False
    bit_reversed: bool = False
    gain: float | None = None
    llrs_per_beat: int | None = None
    libraries: Sequence[tuple[str, Path]] = ()
    """The name of a VHDL library, and a file or a list that belongs to it. That need not be among `sources`."""

    @property
    def _given(self) -> list[tuple[str, Path]]:
        """Each file and list of the command line after its library, which is empty if none is stated."""
        return [*(("", source) for source in self.sources), *self.libraries]

    @cached_property
    def listed(self) -> FileList:
        """All that is to be compiled, with the lists read. `defines` and `includes` go before those of the lists."""
        listed = FileList(includes=list(self.includes))
        for library, source in self._given:
            require(source.is_file(), f"there is no source file {source}")
            if source.suffix.lower() == LIST_SUFFIX:
                read_file_list(source, listed, library)
                continue
            listed.files.append(source)
            if library:
                listed.vhdl_libraries.append((library, source))
        listed.defines |= self.defines
        return listed

    @property
    def is_vhdl(self) -> bool:
        return any(is_vhdl(source) for source in self.listed.files)

    @property
    def simulated_top(self) -> str:
        """The top as the simulator knows it."""
        return self._simulated(self.top).rpartition(".")[2]

    def _simulated(self, name: str) -> str:
        """GHDL holds every name in lower case."""
        return name.lower() if self.is_vhdl else name

    def check(self, core: Core) -> None:
        """Refuse what cannot stand for this core, before any simulator starts."""
        require(
            core.takes_own_rtl, f"the testbench of the {core.name} takes no core of your own: test each block alone"
        )
        self._check_sources()
        self._check_libraries()
        parts = self.top.split(".", 1) if self.is_vhdl else [self.top]
        require(all(map(_NAME.fullmatch, parts)), f"--top '{self.top}' is not a module's name")
        self._check_settings()
        check_names(core, self.ports)
        self._check_output(core)

    def _check_output(self, core: Core) -> None:
        require(core.is_transform or not self.bit_reversed, f"--bit-reversed is for an FFT, not for the {core.name}")
        if self.gain is not None:
            scalable = ", ".join(kind.name for kind in WRAPPED if kind.takes_gain)
            require(core.takes_gain, f"--gain is not for the {core.name}. These blocks take it: {scalable}")
            require(0 < self.gain < 2**WIDEST_LANE, f"--gain takes a number above 0 and below 2^62, not {self.gain}")
        if self.llrs_per_beat is not None:
            output = core.ports[core.route.sink]
            require(output.is_lane_per_bit, f"--llrs-per-beat: the {core.name} gives no LLRs")
            counts = [count for count in range(1, output.lanes + 1) if output.lanes % count == 0]
            require(
                self.llrs_per_beat in counts,
                f"--llrs-per-beat {self.llrs_per_beat}: a symbol has {output.lanes} LLRs, so choose from {counts}",
            )

    def _check_sources(self) -> None:
        listed = self.listed
        require(listed.files, f"{', '.join(str(path) for _, path in self._given)} names no source file")
        for source in (*listed.files, *listed.library_files):
            is_known = source.suffix.lower() in SOURCE_SUFFIXES
            require(is_known, f"{source}: a source ends in {', '.join(SOURCE_SUFFIXES)}, and a list in {LIST_SUFFIX}")
            require(is_vhdl(source) == self.is_vhdl, "no simulator here takes Verilog and VHDL together")
        for folder in self.includes:
            require(folder.is_dir(), f"--include: there is no folder {folder}")
        if self.is_vhdl:
            has_verilog_options = listed.defines or listed.includes or listed.library_files or listed.library_folders
            require(not has_verilog_options, "VHDL takes no defines, include folders, -v or -y. --param sets a generic")

    def _check_libraries(self) -> None:
        for name, source in self.listed.vhdl_libraries:
            require(self.is_vhdl, f"--library and -work are for VHDL, and {source} is Verilog")
            require(_LIBRARY_NAME.fullmatch(name), f"'{name}' is not the name of a VHDL library, like radio_lib")
            require(name.lower() not in STANDARD_LIBRARIES, f"GHDL has its own library {name}: leave out {source}")

    def _check_settings(self) -> None:
        for name, value in self.ties.items():
            is_number = isinstance(value, int)
            require(is_number or self.is_vhdl, f"--tie {name}: '{value}' is not a whole number like 1, 0x1f or 4'b1010")
        for flag, names in (("--param", self.parameters), ("--define", self.listed.defines)):
            for name in names:
                require(_NAME.fullmatch(name), f"{flag}: '{name}' is not a name of letters, digits and underscores")
        for name, value in self.listed.defines.items():
            require(value.isprintable(), f"--define {name}: a value cannot hold a line end or a control character")
        for flag, given in (("--param", list(self.parameters)), ("--tie", list(self.ties))):
            simulated = [self._simulated(name) for name in given]
            for name in simulated:
                require(simulated.count(name) == 1, f"{flag} {name} is given twice, since VHDL ignores case")

    def in_place_of(self, ours: TestbenchJob) -> TestbenchJob:
        """The job that runs the same testbench on this core."""
        literal = vhdl_generic if self.is_vhdl else verilog_parameter
        job = replace(
            ours,
            own_rtl=True,
            top=self.simulated_top,
            sources=_absolute(self.listed.files),
            library_files=_absolute(self.listed.library_files),
            library_folders=_absolute(self.listed.library_folders),
            includes=_absolute(self.listed.includes),
            defines=self.listed.defines,
            parameters={self._simulated(name): literal(name, text) for name, text in self.parameters.items()},
            simulator_arguments=list(self.simulator_arguments),
            ports={name: self._simulated(theirs) for name, theirs in self.ports.items()},
            ties={self._simulated(name): value for name, value in self.ties.items()},
            gapless=self.gapless,
            bit_reversed=self.bit_reversed,
            gain=self.gain,
            llrs_per_beat=self.llrs_per_beat,
            tolerance=ours.tolerance or self.gain is not None,
        )
        return self._with_libraries(job) if self.is_vhdl else job

    def _with_libraries(self, job: TestbenchJob) -> TestbenchJob:
        """GHDL's own --work puts every file into one library, and its -P brings in libraries that are compiled."""
        files = [Path(source) for source in job.sources]
        stated = [(name.lower(), source.resolve()) for name, source in self.listed.vhdl_libraries]
        for_all = [argument for argument in job.simulator_arguments if argument.startswith("--work=")]
        others = [argument for argument in job.simulator_arguments if argument not in for_all]
        if for_all:
            require(not stated, "--sim-arg --work= would put every file into one library: use --library alone")
            stated = [(for_all[-1].removeprefix("--work=").lower(), file) for file in files]
        has_precompiled = any(argument.startswith("-P") for argument in others)
        libraries, top_library = sort_into_libraries(files, stated, self.top.lower(), has_precompiled)
        by_name = {name: _absolute(its_files) for name, its_files in libraries.items()}
        return replace(job, vhdl_libraries=by_name, top_library=top_library, simulator_arguments=others)


def _absolute(paths: Sequence[Path]) -> list[str]:
    """Each path once, in the order in which they first appear."""
    return list(dict.fromkeys(str(path.resolve()) for path in paths))
