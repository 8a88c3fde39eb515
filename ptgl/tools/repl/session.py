"""What the REPL does with an entry: a statement, a query or a command."""

from __future__ import annotations

import os
import tempfile
from argparse import Namespace
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from ptgl import limits
from ptgl.api.arguments import as_overrides
from ptgl.api.graph import program_of, weighted_model
from ptgl.api.loading import from_bytes
from ptgl.api.outputs.pictures import draw, picture_format
from ptgl.checker.evaluation import measure
from ptgl.checker.program import Overrides
from ptgl.checker.references import queries_in
from ptgl.diagnostics import Diagnostic, Error, Source, did_you_mean, printable
from ptgl.files import decode, read_bytes
from ptgl.model.names import quote
from ptgl.readers.detection import format_of, read_input, text_of
from ptgl.readers.options import ReadOptions
from ptgl.syntax import ast
from ptgl.syntax.parser import parse, parse_as_arithmetic
from ptgl.syntax.printer import value_text
from ptgl.tools.console import input_flags, streams
from ptgl.tools.console.answers import Answerer
from ptgl.tools.console.terminal import report, watching
from ptgl.tools.repl.entries import is_command
from ptgl.tools.repl.help import COMMANDS, explanation, overview
from ptgl.tools.repl.workspace import HomeFile, Workspace


class Session:
    def __init__(self, options: Namespace) -> None:
        self.options = options
        self.workspace = Workspace()
        self.answerer = Answerer(timeout=options.timeout)
        self.failed = self.finished = False

    def enter(self, text: str) -> None:
        """Do what an entry says. Whatever goes wrong is reported, and changes nothing."""
        try:
            if is_command(text):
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
        data, reading = read_input(path), input_flags.reading(self.options)
        with watching(self.options.timeout):
            graph = from_bytes(data, path, overrides, reading)
        report(diagnostic for diagnostic in graph.diagnostics if diagnostic.severity != "error")
        text, _ = text_of(data, path)
        if (reading.format or format_of(text, path)) == "ptg":
            origin = HomeFile(path, None if path.endswith(".gz") else data)
            with watching(self.options.timeout):
                self.workspace.replace(text, overrides, origin, Path(path).parent)
        else:
            self.workspace.adopt(graph, HomeFile(path, None), _use_read(path, reading, overrides))

    def _statements(self, source: Source) -> None:
        tree, errors = parse(source)
        if errors:
            self._calculate(source, errors)
            return
        with watching(self.options.timeout):
            warnings, requirements = self.workspace.enter(tree)
        report(warnings)
        self._ask([*(s for s in tree.statements if isinstance(s, ast.Query)), *requirements])

    def _ask(self, questions: Sequence[ast.Question]) -> None:
        self.failed |= None in self.answerer.print_all(program_of(self.workspace.graph), questions)

    def _calculate(self, source: Source, errors: list[Diagnostic]) -> None:
        """Print the value of an entry that is no statement. If it is no arithmetic either, fail."""
        program = program_of(self.workspace.graph)
        expression = parse_as_arithmetic(source, errors)
        if queries_in(expression):
            self._ask([expression])
            return
        scope = replace(program.scope, errors=[])
        value = measure(scope, expression)
        if value is None:
            raise Error(*errors if isinstance(expression, ast.Name) else scope.errors)
        print(value)

    def _command(self, name: str) -> Callable[[str], None]:
        """The method for a command, which may be cut short to any beginning of its own."""
        matching = [command for command in COMMANDS if name and command.startswith(name)]
        if len(matching) > 1:
            choices = " or ".join(f"`:{command}`" for command in matching)
            raise Error.of("usage", f"`:{name}` could be {choices}")
        if not matching:
            hint = did_you_mean(f":{name}", (f":{command}" for command in COMMANDS))
            raise Error.of("usage", f"there is no command `:{name}`", hint=hint or "see :help")
        command: Callable[[str], None] = getattr(self, f"_{matching[0]}")
        return command

    def _help(self, name: str) -> None:
        print(explanation(self.workspace, name.removesuffix("()")) if name else overview())

    def _load(self, argument: str) -> None:
        if not argument:
            raise Error.of("usage", "name a file: `:load network.ptg`")
        self._open_and_tell(_path(argument))

    def _reload(self, _: str) -> None:
        if self.workspace.origin is None:
            raise Error.of("usage", "no file has been loaded")
        self._open_and_tell(self.workspace.origin.path)

    def _open_and_tell(self, path: str) -> None:
        defined = dict(self.options.define) if path == self.options.file else {}
        self.open(path, as_overrides(defined, "-D"))
        print(printable(f"{path}: {self.workspace.graph.size().headline()}"))

    def _save(self, argument: str) -> None:
        origin = self.workspace.origin
        if argument:
            path = _path(argument)
        elif origin and origin.content is not None:
            path = origin.path
            if Path(path).exists() and read_bytes(path) != origin.content:
                hint = f"`:save {path}` overwrites it all the same"
                raise Error.of("io", "this file has changed since it was read", hint=hint).at(path)
        else:
            raise Error.of("usage", "name a file: `:save network.ptg`")
        if format_of("", path) != "ptg":
            hint = "`ptgl compile` writes other formats"
            raise Error.of("usage", "`:save` writes a program, so name a .ptg file", hint=hint)
        read = decode(origin.content, origin.path)[0] if origin and origin.content else ""
        data = self.workspace.text_for(path).replace("\n", streams.line_end(read)).encode()
        streams.write(path, [data])
        self.workspace.saved(HomeFile(path, data))
        print(printable(f"saved {path}"))

    def _show(self, _: str) -> None:
        print(self.workspace.text.rstrip("\n") or "# The program is empty.")

    def _check(self, _: str) -> None:
        questions = program_of(self.workspace.graph).queries
        if not questions:
            print("The program has no query and no requirement on answers.")
        self._ask(questions)

    def _undo(self, _: str) -> None:
        self.workspace.undo()
        print(f"undone: {self.workspace.graph.size().headline()}")

    def _draw(self, argument: str) -> None:
        first, _, rest = argument.partition(" ")
        if argument.startswith('"'):
            first, _, rest = argument[1:].partition('"')
        path, query = ("", argument) if "(" in first else (first, rest.strip())
        graph = self.workspace.graph
        result = graph.query(query, timeout=self.options.timeout) if query else None
        format = picture_format(path or "-")
        picture = draw(weighted_model(graph), format, "template", result, limits.PICTURE_NODES)
        path = _path(path) if path else str(Path(tempfile.mkdtemp(prefix="ptgl-"), "graph.svg"))
        streams.write(path, [picture])
        print(printable(f"drew {path}"))

    def _quit(self, _: str) -> None:
        self.finished = True


def _use_read(path: str, options: ReadOptions, overrides: Overrides) -> str:
    """The statement that reads a flat file in the same way as the command line's options."""

    def written(value: object) -> str:
        if isinstance(value, list | tuple):
            return f"[{', '.join(map(written, value))}]"
        return str(int(value)) if isinstance(value, int) else quote(str(value))

    given = zip(ReadOptions._fields, options, ReadOptions(), strict=True)
    arguments = [f"{name}={written(value)}" for name, value, default in given if value != default]
    arguments += (f"{name}={value_text(value)}" for name, value in overrides.items())
    return f"use read({', '.join([quote(path), *arguments])})\n"


def _path(argument: str) -> str:
    return os.path.expanduser(argument.strip("\"'"))  # noqa: PTH111 (It leaves an unknown ~user.)
