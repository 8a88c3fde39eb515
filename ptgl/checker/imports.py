"""A file together with all that it imports. The texts come from outside, through `Files`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import NamedTuple, Protocol

from ptgl import limits
from ptgl.checker.placement import Misplaced, misplaced
from ptgl.diagnostics import Diagnostic, Error, Source, Undecided
from ptgl.model.model import Model
from ptgl.syntax import ast
from ptgl.syntax.parser import parse


class DataFile(NamedTuple):
    """A file that a program reads as a flat graph, or that helps to read one."""

    name: str
    content: bytes


FlatReader = Callable[
    [DataFile, Mapping[str, object], Callable[[str], bytes]], tuple[Model, list[Diagnostic]]
]
"""Reads a flat graph, given the arguments of `read` and a way to the files that those name."""


_parse_library = lru_cache(maxsize=4)(parse)
"""Trees are immutable, so the library is parsed once for all the programs that import it."""


class Files(Protocol):
    """The checker's one way to the outside. A text that is not there is an `Error`."""

    def file(self, path: str, importer: Source) -> Source:
        """The file at a path from another. However a file is reached, it is the same object."""

    def library(self, name: str) -> Source:
        """The part of the library with a name."""

    def data(self, path: str, importer: Source) -> DataFile:
        """As `file`, for a path in `use read(...)` or in `demands(...)`."""


@dataclass(eq=False)
class Module:
    """A parsed file, with the files that it imports and the data that it reads."""

    tree: ast.File
    read_flat: FlatReader
    imports: dict[ast.Import, Module | None] = field(default_factory=dict)
    """None for an import that failed."""
    data: dict[str, DataFile | Error] = field(default_factory=dict)
    """By path as written. An error counts only if a statement that needs the file is reached."""
    flat_graphs: dict[object, tuple[Model, list[Diagnostic]]] = field(default_factory=dict)
    """What `read_flat` has made of them, so that a sweep reads each once."""

    @property
    def source(self) -> Source:
        return self.tree.span.source

    @cached_property
    def misplaced(self) -> Misplaced:
        """The statements that stand where they may not. A sweep looks for them only once."""
        return misplaced(self.tree)

    @cached_property
    def unparsed(self) -> list[ast.Broken | ast.Pattern | ast.Component | ast.JobDeclaration]:
        """The statements that did not parse, and the declarations that are never closed."""
        return [
            statement
            for statement in ast.walk(self.tree.statements)
            if isinstance(statement, ast.Broken)
            or (
                isinstance(statement, ast.Pattern | ast.Component | ast.JobDeclaration)
                and not statement.body.closed
            )
        ]

    @property
    def components(self) -> list[ast.Component]:
        """Those that the file declares, misplaced ones too."""
        statements = [*self.tree.statements, *self.misplaced.declarations]
        return [statement for statement in statements if isinstance(statement, ast.Component)]

    def closure(self) -> list[Module]:
        """This module, and then each that it imports, directly or not."""
        found = [self]
        for module in found:  # The list grows as it is read.
            imported = dict.fromkeys(module.imports.values())
            found += [other for other in imported if other and other not in found]
        return found


def load_imports(
    tree: ast.File, files: Files, read_flat: FlatReader
) -> tuple[Module, list[Diagnostic]]:
    """The module of a tree, and what is wrong with its imports and their syntax."""
    loader = _Loader(files, read_flat)
    return loader.load(tree), loader.errors


def data_paths(statements: Iterable[ast.Statement]) -> Iterator[ast.String]:
    """The paths in each `use read(...)` and `demands(...)`, whether it will be reached or not."""
    for statement in ast.walk(tuple(statements)):
        match statement:
            case ast.Use(ast.Name("read"), arguments) | ast.Query(ast.Name("demands"), arguments):
                for position, (keyword, value, _) in enumerate(arguments):
                    is_path = keyword.text == "node_name_map" if keyword else position == 0
                    if is_path and isinstance(value, ast.String):
                        yield value


class _Loader:
    def __init__(self, files: Files, read_flat: FlatReader) -> None:
        self.files, self.read_flat = files, read_flat
        self.errors: list[Diagnostic] = []
        self.loaded: dict[Source, Module] = {}
        self.importing: list[Source] = []

    def load(self, tree: ast.File) -> Module:
        module = self.loaded[tree.span.source] = Module(tree, self.read_flat)
        self.importing.append(module.source)
        for statement in tree.statements:
            if isinstance(statement, ast.Import):
                try:
                    module.imports[statement] = self._imported(statement.target)
                except Undecided:
                    raise
                except Error as error:
                    module.imports[statement] = None
                    self.errors += error.at(statement.target.span).diagnostics
        self.importing.pop()
        used: Iterable[ast.Statement] = tree.statements
        if self.importing:  # Of an imported file, only the components are used.
            used = module.components
        for path in dict.fromkeys(path.text for path in data_paths(used)):
            try:
                module.data[path] = self.files.data(path, module.source)
            except Undecided:
                raise
            except Error as error:
                module.data[path] = error
        return module

    def _imported(self, target: ast.Name | ast.String) -> Module:
        if isinstance(target, ast.Name):
            source = self.files.library(target.text)
        elif target.text.endswith(".ptg"):
            source = self.files.file(target.text, target.span.source)
        else:
            hint = 'write `import "parts.ptg"` for a file, or `import networks` for the library'
            raise Error.of("bad-import", "an imported file's name must end in .ptg", hint=hint)
        if source in self.importing:
            cycle = [*self.importing[self.importing.index(source) :], source]
            message = f"the imports form a cycle: {' -> '.join(file.name for file in cycle)}"
            hint = "move what the files share into a file of its own"
            raise Error.of("bad-import", message, hint=hint)
        if source not in self.loaded:
            if len(self.importing) > limits.NESTING:
                raise limits.too_deep("imports")
            tree, errors = _parse_library(source) if isinstance(target, ast.Name) else parse(source)
            self.errors += errors
            self.load(tree)
        return self.loaded[source]
