"""Every name in a file, and what it names. Highlighting, completion and navigation share this."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Literal, NamedTuple, assert_never

from ptgl.checker.jobs.statements import STATEMENTS
from ptgl.diagnostics import Span
from ptgl.queries.arguments import SELECTION_KINDS
from ptgl.queries.table import QUERIES
from ptgl.syntax import ast
from ptgl.tools.editing.members import Meaning, Members
from ptgl.tools.editing.scopes import Kind, LexicalScope, Scopes, Symbol

_Role = Literal["number", "selection", "pattern", "job", "axis"]
"""What a bare name is in some place."""
_ROLE_OF_KIND: dict[str, _Role] = {
    **dict.fromkeys(SELECTION_KINDS, "selection"),
    "pattern": "pattern",
    "jobs": "job",
}
"""For the arguments of a query, by their kinds. The others are numbers."""
_ROLE_IN_TRAFFIC: dict[str, _Role] = {
    "over": "axis",
    "senders": "selection",
    "receivers": "selection",
}
"""For the arguments of a job's statement, by their names. The others are numbers."""


class Mention(NamedTuple):
    """A name in the text, or one part of a dotted name."""

    symbol: Symbol
    written: ast.Name
    scope: LexicalScope
    declares: bool = False
    offset: int = 0
    """Where the symbol's own name starts in `written.text`."""
    alternatives: tuple[Symbol, ...] = ()
    """What else it may stand for, with other arguments or in another branch."""

    @property
    def symbols(self) -> tuple[Symbol, ...]:
        return self.symbol, *self.alternatives

    @property
    def span(self) -> Span:
        """Where the part stands, or the whole name if it is quoted with escapes."""
        text, span = self.written
        is_verbatim = span.text in (text, f'"{text}"')
        if not is_verbatim or len(self.symbol.name) == len(text):
            return span
        start = span.start + span.text.index(text) + self.offset
        return Span(span.source, start, start + len(self.symbol.name))


def mentions(tree: ast.File, scopes: Scopes | None = None) -> list[Mention]:
    """All names in a file, in the order of the text. A statement that did not parse has none."""
    scopes = scopes or Scopes()
    own, members = scopes.of(tree), Members(scopes)
    found = [m for scope in own for m in _UseFinder(scopes, members, scope).mentions()]
    found += (
        Mention(symbol, name, scope, declares=True)
        for symbol, declarations in scopes.declarations.items()
        for name, _, scope in declarations
        if scope.path == own[0].path
    )
    return sorted(found, key=lambda mention: (mention.written.span.start, mention.offset))


class _UseFinder(NamedTuple):
    """Finds the names that are used, rather than declared, in one scope."""

    scopes: Scopes
    members: Members
    scope: LexicalScope

    def mentions(self) -> Iterator[Mention]:
        # A default may use the parameters before it, and a range the variables before it. So
        # these two headers are read in the scope that they open.
        opening = (ast.Component, ast.For)
        statements: list[ast.Statement]
        statements = [s for s in self.scope.statements if not isinstance(s, opening)]
        if isinstance(self.scope.owner, opening):
            statements.append(self.scope.owner)
        for statement in statements:
            yield from self._statement(statement)

    def _statement(self, statement: ast.Statement) -> Iterator[Mention]:
        # The parts that the statement's case leaves over are read as arithmetic.
        numbers: Iterable[ast.Part] = ast.parts(statement)
        match statement:
            case ast.Query(name, arguments) if self.scope.job:
                yield self._plain("traffic", name)
                yield from self._keys(argument.keyword for argument in arguments)
                numbers = ()
                for argument, role in zip(arguments, _traffic_roles(statement), strict=True):
                    yield from self._part(argument.value, role)
            case ast.Query():
                numbers = [ast.Call(*statement)]
            case ast.JobDeclaration(_, selection, axes):
                yield from self._part(selection, "selection") if selection else ()
                numbers = (axis.size for axis in axes)
            case ast.Import(target):
                yield self._plain("import", ast.Name(*target))
            case ast.Use():
                yield from self._use(statement)
            case ast.NodeDeclaration(_, attributes):
                yield from self._keys(attribute.key for attribute in attributes)
            case ast.EdgeStatement(groups, attributes=attributes, relation=relation):
                yield from self._whole_nodes(end for group in groups for end in group)
                yield from self._value(relation.over) if relation else ()
                yield from self._keys(attribute.key for attribute in attributes)
            case ast.Remove(tails, _, heads):
                yield from self._whole_nodes(tails + heads)
            case ast.RandomRemove(tails, _, heads, options=pairs) | ast.SetStatement(
                tails, _, heads, attributes=pairs
            ):
                yield from self._whole_nodes(tails + heads)
                yield from self._keys(pair.key for pair in pairs)
            case ast.Param() | ast.Let() | ast.IndexDeclaration() | ast.Require() | ast.If():
                pass
            case ast.Repeat() | ast.For() | ast.Component() | ast.Pattern():
                pass
            case ast.EdgeRun() | ast.Broken():
                pass
            case _:
                assert_never(statement)
        for part in numbers:
            yield from self._part(part, "number")

    def _whole_nodes(self, items: Iterable[ast.Selected]) -> Iterator[Mention]:
        """The nodes that stand without subscripts. The others are among a statement's parts."""
        for item in items:
            yield from self._node(item) if isinstance(item, ast.Name) else ()

    def _keys(self, names: Iterable[ast.Name | None]) -> Iterator[Mention]:
        return (self._plain("key", name) for name in names if name)

    def _use(self, use: ast.Use) -> Iterator[Mention]:
        """An argument's name is a mention of the component's parameter."""
        component = self.scopes.value(self.scope, use.name.text)
        undeclared = Symbol("function" if use.name.text == "read" else "component", use.name.text)
        yield Mention(component or undeclared, use.name, self.scope)
        inner = self.scopes.components.get(component) if component else None
        for keyword in (argument.keyword for argument in use.arguments if argument.keyword):
            formal = inner and inner.values.get(keyword.text)
            yield Mention(formal or Symbol("key", keyword.text), keyword, self.scope)

    def _part(self, whole: ast.Part, role: _Role) -> Iterator[Mention]:
        pending: list[tuple[ast.Part, _Role]] = [(whole, role)]
        while pending:
            part, role = pending.pop()
            if isinstance(part, ast.Call):
                yield self._plain("query" if part.name.text in QUERIES else "function", part.name)
                yield from self._keys(argument.keyword for argument in part.arguments)
                pending += zip(ast.operands(part), _call_roles(part), strict=True)
            elif role == "selection" and isinstance(part, ast.Name | ast.String | ast.Number):
                yield from self._node(ast.Name(*part))
            elif isinstance(part, ast.Name) and role in ("pattern", "job", "axis"):
                owner = (self.scope.job if role == "axis" else None) or self.scope.file
                yield Mention(Symbol(role, part.text, owner.home), part, self.scope)
            elif isinstance(part, ast.Name):
                yield from self._value(part)
            else:
                yield from self._node(part.node) if isinstance(part, ast.Subscripted) else ()
                role = role if isinstance(part, ast.Values) else "number"
                pending += ((operand, role) for operand in ast.operands(part))

    def _node(self, name: ast.Name) -> Iterator[Mention]:
        return self._dotted(name, self.members.meanings(self.scope, "node", name.text), "node")

    def _value(self, name: ast.Name) -> Iterator[Mention]:
        symbol = self.scopes.value(self.scope, name.text)
        if symbol:
            return self._dotted(name, [(symbol,)], symbol.kind)
        meanings = self.members.meanings(self.scope, "index", name.text)
        return self._dotted(name, meanings, "constant" if name.text == "inf" else "parameter")

    def _dotted(self, name: ast.Name, meanings: list[Meaning], unknown: Kind) -> Iterator[Mention]:
        """A mention for each part of a name. One that is not declared is of the `unknown` kind."""
        first, *others = meanings or [(Symbol(unknown, name.text, self.scope.graph.home),)]
        offset = 0
        for part, symbol in enumerate(first):
            alternatives = {other[part] for other in others if len(other) == len(first)} - {symbol}
            yield Mention(
                symbol, name, self.scope, offset=offset, alternatives=tuple(sorted(alternatives))
            )
            offset += len(symbol.name) + 1

    def _plain(self, kind: Kind, name: ast.Name) -> Mention:
        return Mention(Symbol(kind, name.text), name, self.scope)


def _call_roles(call: ast.Call) -> Iterator[_Role]:
    """The role of each argument of a query. Those of a function are all numbers."""
    specs = QUERIES[call.name.text].arguments if call.name.text in QUERIES else ()
    roles = {spec.name: _ROLE_OF_KIND.get(spec.kind, "number") for spec in specs}
    return _roles(call.arguments, list(roles), roles)


def _traffic_roles(statement: ast.Query) -> Iterator[_Role]:
    """The role of each argument of a statement in a job."""
    known = STATEMENTS.get(statement.name.text)
    return _roles(statement.arguments, known.positional if known else (), _ROLE_IN_TRAFFIC)


def _roles(
    arguments: Iterable[ast.Argument], positional: Sequence[str], roles: Mapping[str, _Role]
) -> Iterator[_Role]:
    """Look each argument up in `roles`, by its keyword or else by the name of its position."""
    names = dict(enumerate(positional))
    for position, (keyword, _, _) in enumerate(arguments):
        yield roles.get(keyword.text if keyword else names.get(position, ""), "number")
