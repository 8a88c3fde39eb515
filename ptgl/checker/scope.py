"""The names that expressions can use, and the errors found while using them.

Scopes nest as the text does: a file, a block, one round of a loop. A component's scope starts
afresh from the components of its file.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import Literal

from ptgl.checker.arithmetic import Value, dimension_of, magnitude, with_dimension
from ptgl.checker.recovery import Recovery
from ptgl.diagnostics import Diagnostic, Span, did_you_mean
from ptgl.exact import Weight, show
from ptgl.model.names import DottedName, spell
from ptgl.syntax import ast
from ptgl.syntax.features import is_dotted
from ptgl.units import PLAIN, Dimension, Measure

_SUGGESTIONS = 50  # Each one compares a name with all others, so a flood of errors gets none.
_USES_SHOWN = 8

Kind = Literal["parameter", "argument", "let", "variable", "index", "component"]
NUMBER_KINDS: tuple[Kind, ...] = ("parameter", "argument", "let", "variable")


class State(Enum):
    WAITING = auto()
    EVALUATING = auto()
    KNOWN = auto()


@dataclass(eq=False, slots=True)
class Definition:
    """What a name stands for. An index's `value` is its count."""

    kind: Kind
    name: ast.Name
    scope: Scope
    """Where the expression is read; for a component, what its body sees."""
    expression: ast.Expression | None = None
    value: Weight | None = None
    state: State = State.KNOWN
    visible_from: int = 0
    """The place in the text before which a `let` cannot be used."""
    component: ast.Component | None = None
    breaks_requirement: bool = False
    """Whether a requirement on it has failed. Its value then counts as unknown."""
    dimension: Dimension = PLAIN
    default: ast.Expression | None = None
    """What the program gives a parameter that is set from outside."""

    @property
    def result(self) -> Value | None:
        """The value with its dimension, for an expression that uses the name."""
        if self.value is None or self.breaks_requirement:
            return None
        return with_dimension(self.value, self.dimension)

    def assign(self, value: Value | None) -> Definition:
        """Give the name its value, or None after an error, and return this definition."""
        self.state = State.KNOWN
        if value is not None:
            self.value, self.dimension = magnitude(value), dimension_of(value)
        return self

    def shown(self) -> str:
        """The value for a message, with its unit."""
        assert self.value is not None
        return str(Measure(self.value, self.dimension)) if self.dimension else show(self.value)

    @property
    def is_faulty_argument(self) -> bool:
        """Whether an error hides what kind of thing a component was given."""
        return self.kind == "argument" and self.value is None


@dataclass(eq=False)
class Namespace:
    """What has node names of its own: a graph, a pattern, or one use of a component.

    Namespaces are numbered as they begin, so those inside one have the numbers from its own up to
    its `end`.
    """

    number: int = 0
    end: float = math.inf
    prefix: str = ""
    """What the `as` of all uses around it put before a name, such as `net.rack.`."""
    use: ast.Use | None = None
    outer: Namespace | None = None
    depth: int = 0
    is_pattern: bool = False
    indices: dict[str, Definition] = field(default_factory=dict)
    """The indices known outside their components, by full name. A whole graph shares it."""

    def inner(self, use: ast.Use, number: int) -> Namespace:
        """The namespace of a `use` that stands in this one."""
        prefix = f"{self.prefix}{use.alias.text}." if use.alias else self.prefix
        depth = self.depth + 1
        return Namespace(
            number, prefix=prefix, use=use, outer=self, depth=depth, indices=self.indices
        )

    @property
    def has_alias(self) -> bool:
        """Whether this is a `use ... as P`, whose indices are known outside it as `P.i`."""
        return bool(self.use and self.use.alias)

    def contains(self, other: Namespace) -> bool:
        return self.number <= other.number < self.end

    def full_name(self, name: ast.Name) -> str:
        return DottedName(self.prefix + name.text) if self.prefix or is_dotted(name) else name.text

    def uses(self) -> Iterator[ast.Use]:
        """The uses that led here, innermost first."""
        namespace: Namespace | None = self
        while namespace and namespace.use:
            yield namespace.use
            namespace = namespace.outer


@dataclass(eq=False, slots=True)
class Scope:
    """The names that one part of a program declares. Its errors are shared with all others."""

    parent: Scope | None = None
    namespace: Namespace = field(default_factory=Namespace)
    recovery: Recovery = field(default_factory=Recovery)
    errors: list[Diagnostic] = field(default_factory=list)
    names: dict[str, Definition] = field(default_factory=dict)
    position: float | None = None
    """Where names are looked up from, if not from where they stand: a query sees the whole file."""
    in_parameter: bool = False
    """Whether this is a parameter's value, which cannot use later parameters."""
    may_be_hidden: bool = False
    """The library's names give way to the user's, so that it can grow without breaking a file."""

    def inner(self) -> Scope:
        return Scope(self, self.namespace, self.recovery, self.errors)

    def aside(self) -> Scope:
        """The same scope with a list of errors of its own, for a trial."""
        return replace(self, errors=[])

    def find(self, name: ast.Name) -> Definition | None:
        """What a name stands for at its place."""
        position = name.span.start if self.position is None else self.position
        scope: Scope | None = self
        while scope:
            found = scope.names.get(name.text)
            if found and found.visible_from <= position:
                is_later = self.in_parameter and found.name.span.start >= position
                return None if is_later and found.kind == "parameter" else found
            scope = scope.parent
        if "." not in name.text:
            return None
        index = self.namespace.indices.get(self.namespace.prefix + name.text)
        return index if index and self.namespace.contains(index.scope.namespace) else None

    def declare(self, definition: Definition, name: ast.Name | None = None) -> bool:
        """Enter a definition, under another name if it is an argument. False if that is taken."""
        name = name or definition.name
        if name.text == "inf":
            message = "`inf` is infinity, and cannot name anything else"
            self.error("syntax", message, name.span, "choose another name")
            return False
        first = self.names.get(name.text) or self.find(name)
        if first and not (first.kind == "component" and first.scope.may_be_hidden):
            places = [first.name.span, name.span]
            if first.name.span.source is name.span.source:
                places.sort(key=lambda span: span.start)
            self.duplicate(name.text, places[0], places[1])
            self.recovery.names.add(name.text)
            self.recovery.duplicates.add(name.text)
            return False
        self.names[name.text] = definition
        return True

    def visible(self, *kinds: Kind) -> list[str]:
        """The names of some kinds that are declared here or further out."""
        found = []
        for scope in self._outwards():
            found += [name for name, definition in scope.names.items() if definition.kind in kinds]
        if "index" in kinds:
            for name, index in self.namespace.indices.items():
                if self.namespace.contains(index.scope.namespace):
                    found.append(name.removeprefix(self.namespace.prefix))
        return found

    @property
    def parameters(self) -> dict[str, Weight | None]:
        return {name: d.value for name, d in self.names.items() if d.kind == "parameter"}

    @property
    def indices(self) -> dict[str, Weight | None]:
        named = {name: d for name, d in self.names.items() if d.kind == "index"}
        return {name: d.value for name, d in (named | self.namespace.indices).items()}

    def error(self, code: str, message: str, span: Span, hint: str | None = None) -> None:
        self.report(Diagnostic(code, message, span, hint))

    def report(self, *diagnostics: Diagnostic) -> None:
        """Record findings, with the round of each loop and the uses that they came up in."""
        self.errors += map(self.in_context, diagnostics)

    def in_context(self, diagnostic: Diagnostic) -> Diagnostic:
        """A finding with the values of the loops' variables, and a note for each use around it."""
        variables = [
            f"{name} = {definition.shown()}"
            for scope in reversed(list(self._outwards()))
            for name, definition in scope.names.items()
            if definition.kind == "variable" and definition.value is not None
        ]
        rounds = f" (at {', '.join(variables)})" if variables else ""
        uses = list(dict.fromkeys((use.name.text, use.span) for use in self.namespace.uses()))
        del uses[_USES_SHOWN - 1 : -1]  # The innermost ones stay, and the outermost.
        notes = (
            (f"in `{name}`, used here", span) for name, span in uses if span != diagnostic.span
        )
        return diagnostic._replace(
            message=diagnostic.message + rounds, related=(*diagnostic.related, *notes)
        )

    def unknown(self, kind: str, name: ast.Name, known: Iterable[str], hint: str | None) -> None:
        """Report an undeclared name. The hint is for when none of the `known` names is near it."""
        if not self.recovery.may_be_declared(kind, name.text, self.namespace.prefix):
            nearest = did_you_mean(name.text, known) if len(self.errors) < _SUGGESTIONS else None
            shown = name.text if name.span.text == name.text else spell(name.text)
            self.error("unknown-name", f"there is no {kind} `{shown}`", name.span, nearest or hint)

    def is_new(self, name: ast.Name, places: dict[str, Span]) -> bool:
        """Enter a name among some that must differ. If it is there already, that is reported."""
        first = places.setdefault(name.text, name.span)
        if first is not name.span:
            self.duplicate(name.text, first, name.span)
        return first is name.span

    def duplicate(self, name: str, first: Span, second: Span, hint: str | None = None) -> None:
        related = (("first declared here", first),)
        message = f"`{spell(name)}` is declared twice"
        self.report(Diagnostic("duplicate-name", message, second, hint, "error", related))

    def clash(self, name: str, first: Span, first_namespace: Namespace, second: Span) -> None:
        """Report a name that a use brings in a second time, but only one name for each use."""
        first_uses = list(first_namespace.uses())
        uses = list(self.namespace.uses()) or first_uses
        self.recovery.prefixes.add(name)
        if uses[-1] not in self.recovery.clashes:
            self.recovery.clashes.add(uses[-1])
            related = [("first declared here", first)] if first != second else []
            if first_uses:
                related.append(("first brought in here", first_uses[-1].span))
            hint = "give each `use` a name of its own, as in `use part() as left`"
            message = f"`{spell(name)}` is declared twice"
            self.report(Diagnostic("duplicate-name", message, second, hint, "error", (*related,)))

    def _outwards(self) -> Iterator[Scope]:
        scope: Scope | None = self
        while scope:
            yield scope
            scope = scope.parent
