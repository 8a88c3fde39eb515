"""What the REPL does with an entry: a statement, a query or a command."""

from __future__ import annotations

import os
import tempfile
from argparse import Namespace
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from ptgl import limits
from ptgl.api.compiling import Overrides, as_overrides
from ptgl.api.drawing import draw, picture_format
from ptgl.api.graph import program_of
from ptgl.api.loading import from_bytes
from ptgl.checker.expressions import evaluate
from ptgl.diagnostics import Diagnostic, Error, Source, did_you_mean, printable
from ptgl.exact import show_decimal
from ptgl.files import read_bytes
from ptgl.queries.table import QUERIES
from ptgl.readers.detection import format_of, text_of
from ptgl.syntax import ast
from ptgl.syntax.clauses import read_clause
from ptgl.syntax.parser import parse, parse_expression
from ptgl.tools import streams
from ptgl.tools.answering import Answerer
from ptgl.tools.repl.workspace import Workspace
from ptgl.tools.terminal import report

COMMANDS = {
    "help": ("[QUERY]", "list the commands and queries, or explain a query"),
    "load": ("FILE", "start from a .ptg, model or flat graph file"),
    "reload": ("", "read that file again"),
    "save": ("[FILE]", "write the program"),
    "show": ("", "print the program"),
    "undo": ("", "take back the last change, also a :load"),
    "draw": ("[OUT] [QUERY]", "write a picture, with a query's cut or witness marked"),
    "quit": ("", "leave; so does Ctrl-D"),
}


def is_complete(text: str) -> bool:
    """False while a block or a bracket is open, or the last statement has to go on."""
    source = Source("", text)
    if text.lstrip().startswith(":"):
        return True
    clause, depth = read_clause(source, 0), 0
    while clause.end.kind != "EOF":
        depth += (clause.end.kind == "LESS") - (clause.end.kind == "MORE")
        if clause.unclosed and clause.end.text == "\n":
            return False
        clause = read_clause(source, clause.end.span.end)
    kinds = [token.kind for token in clause.tokens]
    goes_on = kinds[-1:] in (["COMMA"], ["ARROW"], ["DASHES"])
    return depth <= 0 and not (clause.unclosed or goes_on)


class Session:
    def __init__(self, options: Namespace) -> None:
        self.options = options
        self.workspace = Workspace()
        self.answerer = Answerer(timeout=options.timeout)
        self.path: str | None = None
        self.on_disk: bytes | None = None
        """The content of `path` when it was last read or written, if it is a .ptg file."""
        self.failed = self.finished = False

    def enter(self, text: str) -> None:
        """Do what an entry says. Whatever goes wrong is reported, and changes nothing."""
        try:
            if text.lstrip().startswith(":"):
                name, _, argument = text.strip()[1:].partition(" ")
                self._command(name)(argument.strip())
            else:
                self._statements(Source("<input>", text))
        except Error as error:
            report(error.diagnostics)
            self.failed = True
        except KeyboardInterrupt:
            report([Diagnostic("interrupted", "stopped; the program is as it was")])

    def open(self, path: str, overrides: Overrides) -> None:
        data, reading = read_bytes(path), streams.reading(self.options)
        graph = from_bytes(data, path, overrides, reading)
        report(diagnostic for diagnostic in graph.diagnostics if diagnostic.severity != "error")
        text, _ = text_of(data, path)
        is_text = (reading.format or format_of(text, path)) == "ptg"
        self.workspace.replace(text if is_text else graph.to_ptg(), overrides)
        self.path, self.on_disk = path, data if is_text and not path.endswith(".gz") else None

    def _statements(self, source: Source) -> None:
        tree, errors = parse(source)
        if errors and not self._calculate(source):
            raise Error(*errors)
        if not errors:
            report(self.workspace.enter(tree))
            queries = [
                statement for statement in tree.statements if isinstance(statement, ast.Query)
            ]
            self.failed |= None in self.answerer.print_all(
                program_of(self.workspace.graph), queries
            )

    def _calculate(self, source: Source) -> bool:
        """Print the value of an entry that is an expression in the parameters."""
        try:
            value = evaluate(
                replace(program_of(self.workspace.graph).scope, errors=[]), parse_expression(source)
            )
        except Error:
            return False
        if value is not None:
            print(show_decimal(value))
        return value is not None

    def _command(self, name: str) -> Callable[[str], None]:
        matching = [command for command in COMMANDS if name and command.startswith(name)]
        if len(matching) != 1:
            hint = did_you_mean(f":{name}", (f":{command}" for command in COMMANDS))
            raise Error.of("usage", f"there is no command `:{name}`", hint=hint or "see :help")
        command: Callable[[str], None] = getattr(self, f"_{matching[0]}")
        return command

    def _help(self, name: str) -> None:
        name = name.removesuffix("()")
        if name in QUERIES:
            query = QUERIES[name]
            print(f"{query.signature}\n  {query.summary}\n  For example: {query.example}")
        elif name:
            raise Error.of(
                "unknown-name", f"there is no query `{name}`", hint=did_you_mean(name, QUERIES)
            )
        else:
            print("Statements add to the program, `param N = 5` sets a value, and queries answer.")
            for command, (argument, summary) in COMMANDS.items():
                print(f"  :{f'{command} {argument}':<20}{summary}")
            print("Queries:", *(f"  {q.name:<21}{q.summary}" for q in QUERIES.values()), sep="\n")

    def _load(self, argument: str) -> None:
        if not argument:
            raise Error.of("usage", "name a file: `:load network.ptg`")
        self.open(_path(argument), {})
        print(printable(f"{self.path}: {self.workspace.graph.size().headline()}"))

    def _reload(self, _: str) -> None:
        if self.path is None:
            raise Error.of("usage", "no file has been loaded")
        is_first = self.path == self.options.file
        self.open(self.path, as_overrides(dict(self.options.define), "-D") if is_first else {})
        print(printable(f"{self.path}: {self.workspace.graph.size().headline()}"))

    def _save(self, argument: str) -> None:
        path = _path(argument) if argument else self.path
        if path is None or not (argument or self.on_disk is not None):
            raise Error.of("usage", "name a file: `:save network.ptg`")
        if not argument and Path(path).exists() and read_bytes(path) != self.on_disk:
            hint = f"`:save {path}` overwrites it all the same"
            raise Error.of("io", "this file has changed since it was read", hint=hint).at(path)
        data = self.workspace.text.encode()
        streams.write(path, [data])
        self.path, self.on_disk = path, data
        print(printable(f"saved {path}"))

    def _show(self, _: str) -> None:
        print(self.workspace.text.rstrip("\n") or "# The program is empty.")

    def _undo(self, _: str) -> None:
        self.workspace.undo()
        print(f"undone: {self.workspace.graph.size().headline()}")

    def _draw(self, argument: str) -> None:
        first, _, rest = argument.partition(" ")
        path, query = ("", argument) if "(" in first else (first, rest.strip())
        graph = self.workspace.graph
        result = graph.query(query, timeout=self.options.timeout) if query else None
        format = picture_format(path or "-")
        picture = draw(graph.template, format, "template", result, limits.PICTURE_NODES)
        path = _path(path) if path else str(Path(tempfile.mkdtemp(prefix="ptgl-"), "graph.svg"))
        streams.write(path, [picture])
        print(printable(f"drew {path}"))

    def _quit(self, _: str) -> None:
        self.finished = True


def _path(argument: str) -> str:
    return os.path.expanduser(argument.strip("\"'"))  # noqa: PTH111 (It leaves an unknown ~user.)
