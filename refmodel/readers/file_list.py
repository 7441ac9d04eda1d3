"""Reads a `.f` list of HDL sources, as simulators and lint tools take it."""

import os
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from refmodel.errors import DesignWarning, InputError, require
from refmodel.files.inputs import read_text

MAX_LIST_BYTES = 1 << 20
MAX_LISTS = 200
"""How many lists one list may lead to, itself included."""

_OPTIONS_WITH_A_VALUE = ("-f", "-F", "-v", "-y", "-I", "-D")
_NEEDLESS_OPTIONS = ("-sv", "-sverilog", "+v2k")
"""They choose the language, which co-simulation finds by itself."""

# A comment starts only where a word could, so `a//b.v` is a path. Between double quotes, spaces belong to the word.
_COMMENT_OR_WORD = re.compile(
    r"""(?P<comment> //[^\n]* | \#[^\n]* | /\*.*?\*/ ) | (?P<unclosed> /\* ) | (?: "[^"\n]*" | \S )+""",
    re.VERBOSE | re.DOTALL,
)
_BETWEEN_PLUSES = re.compile(r'(?:"[^"]*"|[^+])+')
_VARIABLE = re.compile(r"\$(?:\{(\w+)\}|\((\w+)\)|(\w+))")


@dataclass
class FileList:
    """What a list says, with all the lists that it names."""

    files: list[Path] = field(default_factory=list)
    """In compile order."""
    library_files: list[Path] = field(default_factory=list)
    """Their modules are used only where no other file has them."""
    library_folders: list[Path] = field(default_factory=list)
    """Each holds modules in files of the same names."""
    includes: list[Path] = field(default_factory=list)
    defines: dict[str, str] = field(default_factory=dict)


def read_file_list(path: Path, into: FileList | None = None) -> FileList:
    """Read a list, and add what it says to `into` if that is given. Every file and folder in it must exist."""
    found = into or FileList()
    _ListReader(path, found, lists_read=[]).read()
    return found


def split_define(text: str) -> tuple[str, str]:
    """`NAME=VALUE` as a pair. A bare `NAME` is defined as 1."""
    name, equals, value = text.partition("=")
    return name.strip(), value if equals else "1"


@dataclass
class _ListReader:
    """Reads one list."""

    path: Path
    found: FileList
    lists_read: list[Path]
    """Shared by all the readers that one list leads to."""
    named_by: tuple[Path, ...] = ()
    """The lists that led to this one."""
    prefers_working_folder: bool = False
    """True for a list that was named by -f, whose paths simulators take from the working folder."""
    line: int = 0

    @property
    def _place(self) -> str:
        return f"{self.path}, line {self.line}"

    def read(self) -> None:
        self.lists_read.append(self.path)
        require(len(self.lists_read) <= MAX_LISTS, f"{self.lists_read[0]} leads to more than {MAX_LISTS} lists")
        words = self._words()
        for word in words:
            if word in _OPTIONS_WITH_A_VALUE:
                value = next(words, "")
                require(value, f"{self._place}: {word} needs a value after it")
                self._take_option(word, value)
            elif word.startswith(("-I", "-D")):
                self._take_option(word[:2], word[2:])
            elif word.startswith("+incdir+"):
                self._take_each("-I", word.removeprefix("+incdir+"))
            elif word.startswith("+define+"):
                self._take_each("-D", word.removeprefix("+define+"))
            elif word in _NEEDLESS_OPTIONS or word.startswith("+libext+"):
                continue
            elif word.startswith(("-", "+")):
                raise InputError(
                    f"{self._place}: unknown option {word}. A list takes files, +incdir+, +define+, "
                    f"{', '.join(_OPTIONS_WITH_A_VALUE)}. Give any other option with --sim-arg"
                )
            elif word.rstrip('"').lower().endswith(".f"):
                self._take_option("-F", word)
            else:
                self.found.files.append(self._file(word))

    def _words(self) -> Iterator[str]:
        """The list's words without its comments. `self.line` follows them."""
        text = read_text(self.path, MAX_LIST_BYTES)
        self.line = 1
        position = 0
        for match in _COMMENT_OR_WORD.finditer(text):
            self.line += text.count("\n", position, match.start())
            position = match.start()
            require(not match["unclosed"], f"{self._place}: a comment starts with /* and never ends")
            joins_lines = match[0] == "\\"
            if not match["comment"] and not joins_lines:
                yield match[0]

    def _take_each(self, option: str, values: str) -> None:
        for value in _BETWEEN_PLUSES.findall(values):
            self._take_option(option, value)

    def _take_option(self, option: str, value: str) -> None:
        if option == "-D":
            name, text = split_define(self._expanded(value))
            self.found.defines[name] = text.replace('\\"', '"')
        elif option == "-I":
            self.found.includes += self._folders(value)
        elif option == "-y":
            self.found.library_folders.append(self._folders(value)[0])
        elif option == "-v":
            self.found.library_files.append(self._file(value))
        else:
            self._read_nested(self._file(value), prefers_working_folder=option == "-f")

    def _read_nested(self, path: Path, prefers_working_folder: bool) -> None:
        chain = (*self.named_by, self.path)
        is_loop = any(path.samefile(earlier) for earlier in chain)
        require(not is_loop, f"{self._place}: the lists form a loop: {' -> '.join(map(str, (*chain, path)))}")
        _ListReader(path, self.found, self.lists_read, chain, prefers_working_folder).read()

    def _file(self, word: str) -> Path:
        matches = [path for path in self._candidates(word) if os.path.isfile(path)]
        hint = "A path with a space needs double quotes"
        require(matches, f"{self._place}: there is no file {word}, beside the list or in the working folder. {hint}")
        chosen, *others = matches
        for other in others:
            if not other.samefile(chosen):
                warnings.warn(f"{self._place}: {word} is taken as {chosen}, not {other}", DesignWarning, stacklevel=1)
        return chosen

    def _folders(self, word: str) -> list[Path]:
        matches = [path for path in self._candidates(word) if os.path.isdir(path)]
        require(matches, f"{self._place}: there is no folder {word}, beside the list or in the working folder")
        return matches

    def _candidates(self, word: str) -> list[Path]:
        """What a path may mean, the likeliest first."""
        name = os.path.expanduser(self._expanded(word).replace('"', "").replace("\\", "/"))
        candidates = [self.path.parent / name, Path(name)]
        if self.prefers_working_folder:
            candidates.reverse()
        if any(os.path.exists(path) for path in candidates):
            return candidates
        return [self.path.parent / ".." / name]  # the lists of a built folder start from that folder

    def _expanded(self, word: str) -> str:
        """With the value of each environment variable in place of $NAME, ${NAME} or $(NAME)."""

        def value_of(match: re.Match[str]) -> str:
            name = match[1] or match[2] or match[3]
            require(name in os.environ, f"{self._place}: the environment variable {name} is not set")
            return os.environ[name]

        return _VARIABLE.sub(value_of, word)
