"""What the page has open: a file, and all that a command line would say about it."""

from __future__ import annotations

import shlex
from argparse import ArgumentParser
from collections.abc import Mapping, Sequence
from pathlib import PurePath
from typing import TYPE_CHECKING, NamedTuple, NoReturn

from ptgl.api.arguments import as_overrides
from ptgl.api.graph import Graph
from ptgl.api.loading import from_bytes
from ptgl.api.loading.imports import Folder
from ptgl.api.loading.pipeline import read_module
from ptgl.checker.imports import Module
from ptgl.diagnostics import Error, Source
from ptgl.readers.detection import format_of, is_program
from ptgl.readers.options import ReadOptions
from ptgl.tools.console.input_flags import add_input, reading

if TYPE_CHECKING:
    from ptgl.api.auditing import Audit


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

    def load(self) -> Graph:
        overrides, options = as_overrides(self.settings), _read_options(self.flags)
        return from_bytes(_encoded(self.text), self.name, overrides, options, self.read)

    def audit(self, loaded: Graph) -> Audit:
        """As the command does, this takes the edges of a list for cables, which go both ways."""
        from ptgl.api.auditing import Audit
        from ptgl.api.auditing.files import InputFile

        if loaded.template.directed and not is_program(self.text, format_of(self.text, self.name)):
            loaded = InputFile(
                _encoded(self.text), self.name, {}, _read_options(self.flags)
            ).graph()
        return Audit(loaded, None)

    def module(self) -> Module:
        """The syntax tree with its imports, which even a text with errors has."""
        source = Source(self.name, self.text)
        files = Folder(source, PurePath(self.name).parent, self.read)
        return read_module(source, files, in_runs=False)[0]

    def read(self, path: str) -> bytes:
        if path not in self.imports:
            hint = "open that file too, and then choose this one from the menu again"
            raise Error.of("io", "the playground has no such file", hint=hint)
        return _encoded(self.imports[path])


def _encoded(text: str) -> bytes:
    """A JavaScript string may hold half of a surrogate pair, which UTF-8 cannot."""
    return text.encode(errors="replace")


class _FlagParser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise Error.of("usage", message)


# The command's own parser reads the flags, so the hints in warnings can be followed as they are.
_PARSER = _FlagParser("ptgl", add_help=False)
add_input(_PARSER)
READING_FLAGS = frozenset(_PARSER._option_string_actions)


def _read_options(flags: str) -> ReadOptions:
    try:
        words = shlex.split(flags)
    except ValueError as error:
        _PARSER.error(f"cannot read the flags: {str(error).lower()}")
    return reading(_PARSER.parse_args(["-", *words]))
