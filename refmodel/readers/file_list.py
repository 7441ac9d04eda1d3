"""Reads a `.f` list of HDL sources, as simulators and lint tools take it."""

import os
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from refmodel.errors import InputError, require
from refmodel.files.inputs import read_text

MAX_LIST_BYTES = 1 << 20
MAX_LISTS = 200
"""How many lists one list may lead to, itself included."""

_OPTIONS_WITH_A_VALUE = ("-f", "-F", "-v", "-y", "-I", "-D", "-work")
_NEEDLESS_OPTIONS = ("-sv", "-sverilog", "+v2k")
"""They choose the language, which co-simulation finds by itself."""

# A comment starts only where a word could, so `a//b.v` is a path. Between double quotes, spaces belong to the word.
_COMMENT_OR_WORD = re.compile(
    r"""(?P<comment> //[^\n]* | \#[^\n]* | /\*.*?\*/ ) | (?P<unclosed> /\* ) | (?: "[^"\n]*" | \S )+""",
    re.VERBOSE | re.DOTALL,
)
_BETWEEN_PLUSES = re.compile(r'(?:"[^"]*"|[^+])+')
_VARIABLE = re.compile(r"\$(?:\{(\w+)\}|\((\w+)\)|(\w+))")
_INCLUDED = (".vh", ".svh", ".v", ".sv", ".h", ".inc")
_SPACES = "A path with a space needs double quotes"
_WHICH_FOLDER = "Give the full path, or name this list in another: after -F for its folder, or -f for the working one"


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
    vhdl_libraries: list[tuple[str, Path]] = field(default_factory=list)
    """Those of `files` whose library is stated, each after its name."""


def read_file_list(path: Path, into: FileList | None = None, library: str = "") -> FileList:
    """Read a list, and add what it says to `into` if that is given. Every file and folder in it must exist."""
    found = into or FileList()
    _ListReader(path, found, lists_read=[], library=library).read()
    return found


def split_define(text: str) -> tuple[str, str]:
    """`NAME=VALUE` as a pair. A bare `NAME` is defined as 1."""
    name, equals, value = text.partition("=")
    return name.strip(), value if equals else "1"


def _share_a_header(one: Path, other: Path) -> bool:
    return any((other / file.relative_to(one)).is_file() for file in one.rglob("*") if file.suffix in _INCLUDED)


@dataclass
class _ListReader:
    """Reads one list."""

    path: Path
    found: FileList
    lists_read: list[Path]
    """Shared by all the readers that one list leads to."""
    named_by: tuple[Path, ...] = ()
    """The lists that led to this one."""
    named_with: str = ""
    """-f if its paths start at the working folder, -F if at its own, and empty if nothing says which."""
    library: str = ""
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
            elif word.startswith(("+incdir+", "+define+")):
                for value in _BETWEEN_PLUSES.findall(word)[1:]:
                    self._take_option("-I" if word.startswith("+incdir+") else "-D", value)
            elif word in _NEEDLESS_OPTIONS or word.startswith("+libext+"):
                continue
            elif word.startswith(("-", "+")):
                raise InputError(
                    f"{self._place}: unknown option {word}. A list takes files, +incdir+, +define+, "
                    f"{', '.join(_OPTIONS_WITH_A_VALUE)}. Give any other option with --sim-arg"
                )
            elif word.rstrip('"').lower().endswith(".f"):
                self._read_nested(self._file(word), named_with="")
            else:
                self.found.files.append(self._file(word))
                if self.library:
                    self.found.vhdl_libraries.append((self.library, self.found.files[-1]))

    def _words(self) -> Iterator[str]:
        """The list's words without its comments. `self.line` follows them."""
        text = read_text(self.path, MAX_LIST_BYTES)
        self.line = 1
        position = 0
        for match in _COMMENT_OR_WORD.finditer(text):
            self.line += text.count("\n", position, match.start())
            position = match.start()
            require(not match["unclosed"], f"{self._place}: a comment starts with /* and never ends")
            if not match["comment"] and match[0] != "\\":  # a backslash only joins two lines
                yield match[0]

    def _take_option(self, option: str, value: str) -> None:
        if option == "-D":
            name, text = split_define(self._expanded(value))
            self.found.defines[name] = text.replace('\\"', '"')
        elif option == "-I":
            self.found.includes += self._paths(value, "folder", os.path.isdir, _share_a_header)
        elif option == "-y":
            self.found.library_folders += self._paths(value, "folder", os.path.isdir)
        elif option == "-v":
            self.found.library_files.append(self._file(value))
        elif option == "-work":
            self.library = self._expanded(value)
        else:
            self._read_nested(self._file(value), named_with=option)

    def _read_nested(self, path: Path, named_with: str) -> None:
        chain = (*self.named_by, self.path)
        is_loop = any(path.samefile(earlier) for earlier in chain)
        require(not is_loop, f"{self._place}: the lists form a loop: {' -> '.join(map(str, (*chain, path)))}")
        replace(self, path=path, named_by=chain, named_with=named_with).read()

    def _file(self, word: str) -> Path:
        return self._paths(word, "file", os.path.isfile)[0]

    def _paths(self, word: str, kind: str, exists: Callable, clash: Callable = lambda *_: True) -> list[Path]:
        """What a path means. It can mean two things only where they do not `clash`."""
        name = os.path.expanduser(self._expanded(word).replace('"', "").replace("\\", "/"))
        beside = self.path.parent / name
        if not exists(beside):
            beside = self.path.parent / ".." / name  # the lists of a built folder start from that folder
        places = [Path(name), beside] if self.named_with == "-f" else [beside, Path(name)]
        found = [place for place in places if exists(place)]
        require(found, f"{self._place}: there is no {kind} {word}, beside the list or in the working folder. {_SPACES}")
        if self.named_with or found[0].samefile(found[-1]):
            return found[:1]
        require(not clash(*found), f"{self._place}: {word} may be {beside} or ./{name}. {_WHICH_FOLDER}")
        return found

    def _expanded(self, word: str) -> str:
        """With the value of each environment variable in place of $NAME, ${NAME} or $(NAME)."""

        def value_of(match: re.Match[str]) -> str:
            name = match[1] or match[2] or match[3]
            require(name in os.environ, f"{self._place}: the environment variable {name} is not set")
            return os.environ[name]

        return _VARIABLE.sub(value_of, word)
