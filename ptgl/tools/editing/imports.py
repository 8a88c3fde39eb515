"""Imported files as the long-running tools see them: they change, and may not be saved yet."""

from __future__ import annotations

import os
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path

from ptgl.api.loading.imports import Folder, path_of
from ptgl.api.loading.pipeline import Compiled, compile_module, read_module
from ptgl.checker.imports import Module
from ptgl.diagnostics import Diagnostic, Source
from ptgl.files import decode
from ptgl.readers.detection import read_input
from ptgl.tools.editing.scopes import Scopes

State = tuple[int, int, int] | str | None
"""What tells the versions of a file apart: its time, size and inode, or else its unsaved text."""


class Readings:
    """Reads files, and remembers the state that each was in, also if it was missing."""

    def __init__(self, texts: Mapping[str, str] | None = None) -> None:
        """`texts` are those of the files that are open in an editor, by their real paths."""
        self.texts = texts or {}
        self.seen: dict[str, State] = {}

    def read(self, path: str) -> bytes:
        state = self.note(path)
        return state.encode(errors="replace") if isinstance(state, str) else read_input(path)

    def note(self, path: str) -> State:
        """Remember a file's state. That comes before reading, so that no later change is missed."""
        return self.seen.setdefault(path, _state(path, self.texts))

    def now(self, texts: Mapping[str, str] | None = None) -> dict[str, State]:
        """The present state of each file that was read, to compare with `seen`."""
        return {path: _state(path, texts or {}) for path in list(self.seen)}

    def module(self, path: str) -> tuple[Module, list[Diagnostic]]:
        """A program with its imports. One that is not in a folder has only the library."""
        source = Source(path, decode(self.read(path), path)[0])
        folder = Folder(source, Path(path).parent if Path(path).is_absolute() else None, self.read)
        module, errors = read_module(source, folder, in_runs=False)
        return module, errors + folder.warnings

    def compile(self, path: str) -> tuple[Module, Compiled]:
        module, errors = self.module(path)
        return module, compile_module(module, {}, errors)


def scopes_of(*modules: Module) -> Scopes:
    """The scopes of some programs and of all that they import."""
    files = [file for module in modules for file in module.closure()]
    trees = {
        statement: imported.tree
        for file in files
        for statement, imported in file.imports.items()
        if imported
    }
    scopes = Scopes(trees.get, real_path)
    for file in files:
        scopes.of(file.tree)
    return scopes


@lru_cache(64)
def real_path(source: Source) -> str:
    """The same for a file however it was reached."""
    return os.path.realpath(path_of(source))


def is_library(source: Source) -> bool:
    return path_of(source) != Path(source.name)


def _state(path: str, texts: Mapping[str, str]) -> State:
    if texts and (real := os.path.realpath(path)) in texts:
        return texts[real]
    try:
        status = Path(path).stat()
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino
