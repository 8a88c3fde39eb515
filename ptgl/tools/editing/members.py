"""Which node or index a name stands for, when it may lie inside components.

    component rack() < node tor >
    component pod(part) < use part() as left >
    use pod(rack) as p
    link p.left.tor -- core

Here `p` leads into `pod` with `part` bound to `rack`, `left` leads from there into `rack`, and
that declares `tor`. Each of the three parts is a symbol of its own. So a name is resolved by a
search that starts where it is written and follows `use` statements, as long as their aliases spell
the beginning of the name.

A name can have several meanings. Seen from inside `pod`, `part` is whatever any use passes for it,
and the two branches of an `if` may use different components.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from itertools import chain
from typing import Literal, NamedTuple

from ptgl.algorithms import traversal
from ptgl.syntax import ast
from ptgl.tools.editing.scopes import LexicalScope, Scopes, Symbol

Meaning = tuple[Symbol, ...]
"""One symbol for each part of a dotted name: its aliases, and then its node or index."""

_ALIASES_AHEAD = 2
"""How many aliases a completion may add. A component that uses itself has endless names."""


class _UsedBody(NamedTuple):
    """The body of a component, as one chain of `use` statements leads to it."""

    scope: LexicalScope
    aliases: tuple[Symbol, ...] = ()
    """The names after `as` in that chain, outermost first."""
    bindings: frozenset[tuple[Symbol, Symbol]] = frozenset()
    """Pairs of a parameter and the component that the chain's last `use` passes for it."""

    @property
    def prefix(self) -> str:
        """What the chain puts in front of the body's names, such as `p.left.`."""
        return "".join(f"{alias.name}." for alias in self.aliases)


class Members:
    """Looks up nodes and indices through the uses of components, and remembers the results."""

    def __init__(self, scopes: Scopes) -> None:
        self._scopes = scopes
        self._known: dict[tuple[LexicalScope, str, str], list[Meaning]] = {}

    def meanings(
        self, scope: LexicalScope, kind: Literal["node", "index"], name: str
    ) -> list[Meaning]:
        """All that a name can stand for in a scope, with the fewest uses away first."""
        key = scope.graph, kind, name
        if key not in self._known:
            found: dict[Meaning, None] = {}
            for body in self._used_bodies(scope.graph, name.startswith):
                rest = name.removeprefix(body.prefix)
                if kind == "node":
                    symbol = body.scope.members.get((kind, rest))
                else:  # Without `as`, a component keeps its indices to itself.
                    symbol = body.scope.values.get(rest) if body.aliases else None
                if symbol and symbol.kind == kind:
                    found[*body.aliases, symbol] = None
            self._known[key] = list(found)
        return self._known[key]

    def visible(self, scope: LexicalScope, typed: str = "") -> Iterator[Symbol]:
        """The nodes, and the indices of used components, under the names that they have in a scope.

        Only those are given that could complete the aliases in what has been `typed`.
        """
        stem = typed[: typed.rfind(".") + 1]

        def could_complete(prefix: str) -> bool:
            is_near = prefix.count(".") <= stem.count(".") + _ALIASES_AHEAD
            return stem.startswith(prefix) or (prefix.startswith(stem) and is_near)

        for body in self._used_bodies(scope.graph, could_complete):
            nodes = [symbol for symbol in body.scope.members.values() if symbol.kind == "node"]
            indices = [symbol for symbol in body.scope.values.values() if symbol.kind == "index"]
            for symbol in nodes + indices if body.aliases else nodes:
                yield symbol._replace(name=body.prefix + symbol.name)

    def _used_bodies(
        self, start: LexicalScope, follows: Callable[[str], bool]
    ) -> Iterable[_UsedBody]:
        """A scope itself and the bodies that it uses, directly or not, breadth first.

        A `use` is followed only if `follows` holds for the prefix that it leads to.
        """

        def used_by(body: _UsedBody) -> Iterator[_UsedBody]:
            for use, scope in body.scope.uses:
                alias = [body.scope.members["alias", use.alias.text]] if use.alias else []
                outer = body._replace(aliases=(*body.aliases, *alias))
                if follows(outer.prefix):
                    yield from self._bodies_of(use, scope, outer)

        return traversal.search_tree([_UsedBody(start)], used_by)

    def _bodies_of(
        self, use: ast.Use, scope: LexicalScope, outer: _UsedBody
    ) -> Iterator[_UsedBody]:
        """The bodies that one `use` can write out. It stands in `scope`, which lies in `outer`."""

        def components(symbol: Symbol | None) -> list[Symbol]:
            bound = [component for parameter, component in outer.bindings if parameter == symbol]
            return sorted(bound) or self._possible_components(symbol)

        for used in components(self._scopes.value(scope, use.name.text)):
            bindings = frozenset(
                (parameter, component)
                for parameter, argument in self._arguments(use, scope, used)
                for component in components(argument)
            )
            yield _UsedBody(self._scopes.components[used], outer.aliases, bindings)

    def _possible_components(self, symbol: Symbol | None) -> list[Symbol]:
        """A component itself or, for a parameter, every component that can be passed down to it."""
        arguments = self._arguments_by_parameter
        reached = traversal.search_tree([symbol] if symbol else [], arguments.__getitem__)
        return [found for found in reached if found in self._scopes.components]

    @cached_property
    def _arguments_by_parameter(self) -> dict[Symbol, list[Symbol]]:
        """For each parameter, the names that any `use` in any file passes for it."""
        found = defaultdict(list)
        for use, scope in chain.from_iterable(graph.uses for graph in self._scopes):
            used = self._scopes.value(scope, use.name.text)
            for parameter, argument in self._arguments(use, scope, used) if used else ():
                found[parameter].append(argument)
        return found

    def _arguments(
        self, use: ast.Use, scope: LexicalScope, used: Symbol
    ) -> Iterator[tuple[Symbol, Symbol]]:
        """Pairs of a parameter and the name that a `use` passes for it, or that is its default.

        An argument that is more than a bare name cannot be a component, and is left out.
        """
        component = self._scopes.component(used)
        written = {
            keyword.text if keyword else position: value
            for position, (keyword, value, _) in enumerate(use.arguments)
        }
        for position, (name, default, _) in enumerate(component.parameters if component else ()):
            inner = self._scopes.components[used]
            argument = written.get(position) or written.get(name.text)
            value, where = (argument, scope) if argument else (default, inner)
            if isinstance(value, ast.Name) and (symbol := self._scopes.value(where, value.text)):
                yield inner.values[name.text], symbol
