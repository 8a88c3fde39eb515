"""What the page has open: a file, and all that a command line would say about it."""

from __future__ import annotations

import shlex
from argparse import ArgumentParser, Namespace
from collections.abc import Mapping, Sequence
from pathlib import PurePath
from typing import NamedTuple, NoReturn

from ptgl.api.arguments import as_overrides
from ptgl.api.graph import Graph
from ptgl.api.loading import from_bytes
from ptgl.api.loading.imports import Folder
from ptgl.api.loading.pipeline import read_module
from ptgl.checker.imports import Module
from ptgl.checker.program import Overrides
from ptgl.diagnostics import Error, Source
from ptgl.readers.options import ReadOptions
from ptgl.tools.console.input_flags import add_input, reading


class OpenFile(NamedTuple):
    name: str
    text: str
    imports: Mapping[str, str] = {}
    """The text of each file that can be imported or read, by its path. No other is ever read."""
    settings: Mapping[str, str] = {}
    """As `-D`."""
    queries: Sequence[str] = ()
    """As `-q`, except that the file's own are answered too."""
    flags: str = ""
    """How to read a flat graph, such as `--undirected`."""

    @property
    def data(self) -> bytes:
        return _encoded(self.text)

    @property
    def overrides(self) -> Overrides:
        return as_overrides(self.settings)

    @property
    def options(self) -> ReadOptions:
        return reading(_PARSER.parse_text(f"- {self.flags}"))

    def load(self) -> Graph:
        return from_bytes(self.data, self.name, self.overrides, self.options, self.read)

    def module(self) -> Module:
        """The syntax tree with its imports, which even a text with errors has."""
        source = Source(self.name, self.text)
        files = Folder(source, PurePath(self.name).parent, self.read)
        return read_module(source, files, in_runs=False)[0]

    def read(self, path: str) -> bytes:
        if path not in self.imports:
            hint = "open that file too, and then choose this one from the menu again"
            raise Error.of("io", "the playground has no such file", hint=hint).at(path)
        return _encoded(self.imports[path])


def _encoded(text: str) -> bytes:
    """A JavaScript string may hold half of a surrogate pair, which UTF-8 cannot."""
    return text.encode(errors="replace")


class FlagParser(ArgumentParser):
    """The command's own flags for reading a file, so the hints in warnings can be followed."""

    def __init__(self) -> None:
        super().__init__("ptgl", add_help=False)
        add_input(self, count="?")

    def parse_text(self, text: str) -> Namespace:
        try:
            words = shlex.split(text)
        except ValueError as error:
            self.error(f"cannot read the flags: {str(error).lower()}")
        return self.parse_args(words)

    def error(self, message: str) -> NoReturn:
        raise Error.of("usage", message)


_PARSER = FlagParser()
READING_FLAGS = frozenset(_PARSER._option_string_actions)
