"""Which declaration a name stands for, read off the syntax trees alone.

The checker knows this too, but only for the branches that it takes and the components that are
used, and not for a text that is half typed. An editor needs it for all of them.

Values are looked up outwards, from a loop to its block to the file. Nodes are looked up inwards,
through the uses of components, which `members.py` does. Patterns and jobs have a namespace each,
and so have the axes of each job.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, assert_never

from ptgl.diagnostics import Source
from ptgl.syntax import ast

Kind = Literal[
    "node", "alias", "parameter", "value", "variable", "index", "component", "pattern", "job",
    "axis", "query", "function", "traffic", "key", "constant", "import",
]  # fmt: skip
"""An alias follows `use ... as`, a value `let`, and a variable `for`.

Traffic is a statement in a job, such as `allreduce`, and a key names an argument or an attribute.
"""

Declaration = (
    ast.Param
    | ast.Let
    | ast.IndexDeclaration
    | ast.NodeDeclaration
    | ast.Use
    | ast.Component
    | ast.Pattern
    | ast.JobDeclaration
    | ast.Formal
    | ast.Variable
    | ast.JobAxis
)
"""A statement, or a part of a header, that declares names."""
Owner = ast.File | ast.Compound | ast.Broken
"""What opens a scope."""
_TOP_LEVEL = -1


class Home(NamedTuple):
    """The scope that declares a symbol, in a form that stays equal if its file is parsed again."""

    path: str = ""
    start: int = _TOP_LEVEL
    """Where the scope starts in the file."""


class Symbol(NamedTuple):
    kind: Kind
    name: str
    home: Home = Home()


class DeclaredName(NamedTuple):
    name: ast.Name
    statement: Declaration
    scope: LexicalScope


@dataclass(eq=False)
class LexicalScope:
    """A file, or the body of a component, pattern, job, block or loop. An `if` has none."""

    owner: Owner
    parent: LexicalScope | None
    path: str
    statements: list[ast.Statement] = field(default_factory=list)
    values: dict[str, Symbol] = field(default_factory=dict)
    """Parameters, `let` names, loop variables, indices and components: one namespace."""
    members: dict[tuple[Kind, str], Symbol] = field(default_factory=dict)
    """Nodes and aliases. Like `uses`, they are kept in the scope that `graph` gives."""
    uses: list[tuple[ast.Use, LexicalScope]] = field(default_factory=list)
    axes: dict[str, Symbol] = field(default_factory=dict)

    @property
    def home(self) -> Home:
        return Home(self.path, self.owner.span.start if self.parent else _TOP_LEVEL)

    def contains(self, offset: int) -> bool:
        """Whether a place in the file is inside. A block that is not closed goes on to the end."""
        if isinstance(self.owner, ast.File):
            return True
        (body,), span = ast.bodies(self.owner), self.owner.span
        return span.start < offset and (offset < span.end or not body.closed)

    def outwards(self) -> Iterator[LexicalScope]:
        """This scope, and those around it up to the file's."""
        scope: LexicalScope | None = self
        while scope:
            yield scope
            scope = scope.parent

    @property
    def graph(self) -> LexicalScope:
        """The file, component or pattern whose nodes are the ones that can be named here."""
        owners = ast.File | ast.Component | ast.Pattern
        return next(scope for scope in self.outwards() if isinstance(scope.owner, owners))

    @property
    def job(self) -> LexicalScope | None:
        """The job that this is, or lies in."""
        return next(
            (scope for scope in self.outwards() if isinstance(scope.owner, ast.JobDeclaration)),
            None,
        )

    @property
    def file(self) -> LexicalScope:
        return list(self.outwards())[-1]


class Scopes:
    """The scopes of some files. A file is added with the first name that is looked up in it."""

    def __init__(
        self,
        load: Callable[[ast.Import], ast.File | None] = lambda _: None,
        path_of: Callable[[Source], str] = lambda source: source.name,
    ) -> None:
        """`load` gives an imported file. Texts with one `path_of` are taken for one file."""
        self._load, self._path_of = load, path_of
        self.declarations: dict[Symbol, list[DeclaredName]] = defaultdict(list)
        self.components: dict[Symbol, LexicalScope] = {}
        self._files: dict[str, list[LexicalScope]] = {}
        self._imported: dict[LexicalScope, dict[str, Symbol]] = {}

    def of(self, tree: ast.File) -> list[LexicalScope]:
        """A file's scopes, each after the one around it."""
        path = self._path_of(tree.span.source)
        if path not in self._files:
            found = self._files[path] = [LexicalScope(tree, None, path)]
            for scope in found:  # The list grows as inner scopes are found.
                found += self._fill(scope)
        return self._files[path]

    def __iter__(self) -> Iterator[LexicalScope]:
        """Those of all files so far."""
        return iter([scope for scopes in self._files.values() for scope in scopes])

    def at(self, tree: ast.File, offset: int) -> LexicalScope:
        """The innermost scope around a place."""
        return next(scope for scope in reversed(self.of(tree)) if scope.contains(offset))

    def values(self, scope: LexicalScope) -> Iterator[dict[str, Symbol]]:
        """The values that are visible, innermost first. A component sees no outer number."""
        top = scope.file
        for outer in scope.outwards():
            yield outer.values
            if isinstance(outer.owner, ast.Component):
                yield {name: s for name, s in top.values.items() if s.kind == "component"}
                break
        yield self._imports(top)

    def value(self, scope: LexicalScope, name: str) -> Symbol | None:
        return next((values[name] for values in self.values(scope) if name in values), None)

    def component(self, symbol: Symbol | None) -> ast.Component | None:
        owner = self.components[symbol].owner if symbol in self.components else None
        return owner if isinstance(owner, ast.Component) else None

    def _imports(self, top: LexicalScope) -> dict[str, Symbol]:
        if top not in self._imported:
            trees = (self._load(s) for s in top.statements if isinstance(s, ast.Import))
            tops = [self.of(tree)[0] for tree in trees if tree]
            symbols = (symbol for other in tops for symbol in other.values.values())
            self._imported[top] = {s.name: s for s in symbols if s.kind == "component"}
        return self._imported[top]

    def _fill(self, scope: LexicalScope) -> Iterator[LexicalScope]:
        """Enter what a scope declares, and give the scopes right inside it."""
        owner, graph = scope.owner, scope.graph
        for formal in owner.parameters if isinstance(owner, ast.Component) else ():
            self._declare(scope, "parameter", formal.name, formal)
        for variable in owner.variables if isinstance(owner, ast.For) else ():
            self._declare(scope, "variable", variable.name, variable)
        for axis in owner.axes if isinstance(owner, ast.JobDeclaration) else ():
            self._declare(scope, "axis", axis.name, axis)
        scope.statements = list(_in_place(owner))
        for statement in scope.statements:
            for kind, name, declaration in _declared(statement):
                self._declare(scope, kind, name, declaration)
            if isinstance(statement, ast.Use):
                graph.uses.append((statement, scope))
            elif not isinstance(statement, ast.Simple | ast.If) and statement.body:
                inner = LexicalScope(statement, scope, scope.path)
                if isinstance(statement, ast.Component):
                    self.components[Symbol("component", statement.name.text, scope.home)] = inner
                yield inner

    def _declare(
        self, scope: LexicalScope, kind: Kind, name: ast.Name, statement: Declaration
    ) -> None:
        belongs_to_graph = kind in ("node", "alias", "pattern", "job")
        symbol = Symbol(kind, name.text, scope.graph.home if belongs_to_graph else scope.home)
        if kind in ("node", "alias"):
            scope.graph.members[kind, name.text] = symbol
        elif kind == "axis":
            scope.axes[name.text] = symbol
        elif not belongs_to_graph:
            symbol = scope.values.setdefault(name.text, symbol)
        self.declarations[symbol].append(DeclaredName(name, statement, scope))


def _declared(statement: ast.Statement) -> list[tuple[Kind, ast.Name, Declaration]]:
    """The names that a statement declares in the scope that it stands in."""
    match statement:
        case ast.Param(name):
            return [("parameter", name, statement)]
        case ast.Let(name):
            return [("value", name, statement)]
        case ast.IndexDeclaration(names):
            return [("index", name, statement) for name in names]
        case ast.NodeDeclaration(names):
            return [("node", name, statement) for name in names]
        case ast.Component(name):
            return [("component", name, statement)]
        case ast.Pattern(name):
            return [("pattern", name, statement)]
        case ast.JobDeclaration(name):
            return [("job", name, statement)]
        case ast.Use(alias=alias):
            return [("alias", alias, statement)] if alias else []
        case ast.EdgeStatement() | ast.EdgeRun() | ast.Import() | ast.Require() | ast.Query():
            return []
        case ast.Remove() | ast.RandomRemove() | ast.SetStatement():
            return []
        case ast.Repeat() | ast.For() | ast.If() | ast.Broken():
            return []
        case _:
            assert_never(statement)


def _in_place(owner: Owner) -> Iterator[ast.Statement]:
    """The statements of a body, with those of every branch after their `if`."""
    bodies = (owner,) if isinstance(owner, ast.File) else ast.bodies(owner)
    pending = [statement for body in bodies for statement in body.statements][::-1]
    while pending:
        yield (statement := pending.pop())
        if isinstance(statement, ast.If):
            pending += [inner for body in ast.bodies(statement) for inner in body.statements][::-1]
