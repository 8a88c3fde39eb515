"""Where what a program imports or reads comes from: the library in the package, and files."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path

from ptgl.checker.imports import DataFile
from ptgl.diagnostics import Diagnostic, Error, Source, Undecided, did_you_mean
from ptgl.files import PathLike, decode
from ptgl.readers.detection import read_input

Reader = Callable[[str], bytes]
"""Gives the content at a path, or raises an `Error`. An editor's knows of unsaved text."""

_LIBRARY = Path(__file__).parents[2] / "library"
_LIBRARY_NAME = "<library>/{}.ptg"


def library_names() -> list[str]:
    return sorted(path.stem for path in _LIBRARY.glob("*.ptg"))


def path_of(source: Source) -> Path:
    """The file that an imported text was read from."""
    names = (name for name in library_names() if source.name == _LIBRARY_NAME.format(name))
    return next((_LIBRARY / f"{name}.ptg" for name in names), Path(source.name))


@cache
def _library_source(name: str) -> Source:
    """It is one object for the whole process, so that it need be parsed only once."""
    if name not in (known := library_names()):
        hint = f'it has {", ".join(known)}; a file is imported as `import "{name}.ptg"`'
        message = f"the library has no `{name}`"
        raise Error.of("bad-import", message, hint=did_you_mean(name, known) or hint)
    return Source(_LIBRARY_NAME.format(name), (_LIBRARY / f"{name}.ptg").read_text("utf-8"))


class Folder:
    """The files that one program can import. Without a `base` there is only the library."""

    def __init__(self, main: Source, base: PathLike | None, read: Reader = read_input) -> None:
        self._main, self._base, self._read = main, base, read
        self._files: dict[str, Source] = {}
        self._data: dict[str, DataFile] = {}
        self.warnings: list[Diagnostic] = []

    def library(self, name: str) -> Source:
        return _library_source(name)

    def file(self, path: str, importer: Source) -> Source:
        name, identity = self._located(path, importer, "import")
        self._files.setdefault(os.path.realpath(self._main.name), self._main)
        if identity not in self._files:
            with _explained("import", name):
                text, warnings = decode(self._read(name), name)
            self._files[identity] = Source(name, text)
            self.warnings += warnings
        return self._files[identity]

    def data(self, path: str, importer: Source) -> DataFile:
        name, identity = self._located(path, importer, "read")
        if identity not in self._data:
            with _explained("read", name):
                self._data[identity] = DataFile(name, self._read(name))
        return self._data[identity]

    def _located(self, path: str, importer: Source, verb: str) -> tuple[str, str]:
        """The name to show for a file, and the one that it has however it is reached."""
        if self._base is None:
            message = f"this program is not in a folder, so it cannot {verb} a file"
            raise Error.of("bad-import", message, hint="give `loads` the folder as `base=`")
        if "\0" in path:
            raise Error.of("bad-import", "a file's name cannot hold a null character")
        folder = Path(self._base) if importer is self._main else Path(importer.name).parent
        name, identity = os.path.normpath(folder / path), os.path.realpath(folder / path)
        if os.path.realpath(name) != identity:  # A `..` after a symbolic link cannot be tidied.
            name = str(folder / path)
        return name, identity


@contextmanager
def _explained(verb: str, name: str) -> Iterator[None]:
    """Turn the failure to get a file into an error of the statement that names it."""
    try:
        yield
    except Undecided:
        raise
    except Error as error:
        cause = error.diagnostics[0]
        why = cause.message.removeprefix("cannot read this file: ")
        hint = cause.hint or f"the path is relative to the file that {verb}s it"
        raise Error.of("bad-import", f"cannot {verb} `{name}`: {why}", hint=hint) from error
