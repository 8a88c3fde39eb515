"""`nodes("host*", kind="gpu")`: the nodes that match a pattern and every attribute."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from fnmatch import fnmatchcase
from functools import cached_property
from typing import NamedTuple, TypeGuard

from ptgl import progress
from ptgl.checker.evaluation import measure
from ptgl.checker.graph.blocks import Nesting
from ptgl.checker.scope import Namespace, Scope
from ptgl.exact import show_decimal
from ptgl.model.numerals import as_number
from ptgl.model.template import Attribute
from ptgl.syntax import ast
from ptgl.units import Dimension


class NodeSearch(NamedTuple):
    """What a `nodes(...)` asks for: one of the patterns, and all of the keys and values."""

    patterns: list[str]
    attributes: set[tuple[str, object]]
    dimensions: dict[str, Dimension]
    """For each attribute that is wanted with a unit, its dimension."""

    def admits_name(self, name: str) -> bool:
        return not self.patterns or any(fnmatchcase(name, pattern) for pattern in self.patterns)

    def admits(self, attributes: tuple[Attribute, ...], is_typed: bool) -> bool:
        """Whether a node has all the wanted attributes. One from a flat file is not `is_typed`."""
        if not self.attributes:
            return True
        # A plain number fits any dimension, but a time is never equal to an amount of data.
        for key, _, _, dimension in attributes:
            if dimension and self.dimensions.get(key, dimension) != dimension:
                return False
        return self.attributes <= set(_readings(attributes, is_typed))


def is_search(part: ast.Part) -> TypeGuard[ast.Call]:
    return isinstance(part, ast.Call) and part.name.text == "nodes"


def read_search(scope: Scope, call: ast.Call, code: str) -> NodeSearch | None:
    """What a `nodes(...)` asks for, or None after an error. `code` is for wrong arguments."""
    search, is_valid = NodeSearch([], set(), {}), True
    for key, value, span in call.arguments:
        if not key and isinstance(value, ast.String):
            search.patterns.append(value.text)
        elif key and isinstance(value, ast.String):
            search.attributes.add((key.text, value.text))
        elif key and isinstance(value, ast.Expression):
            number = measure(scope, value, 'text goes in double quotes: "{}"')
            is_valid &= number is not None
            search.attributes.add((key.text, number and number.value))
            if number and number.dimension:
                search.dimensions[key.text] = number.dimension
        else:
            hint = 'write it like `nodes("host*", kind="gpu")`'
            scope.error(code, "`nodes` takes patterns and attributes", span, hint)
            is_valid = False
    is_valid &= scope.recovery.declared_keys.isdisjoint(key for key, _ in search.attributes)
    return search if is_valid else None


class DeclaredNodes:
    """Searches among nodes as they are declared. A loop may search a large graph many times."""

    def __init__(self, nesting: Nesting) -> None:
        self._nesting = nesting

    def matching(self, search: NodeSearch, namespace: Namespace) -> list[int]:
        """A component sees only its own nodes, under the names that it gives them."""
        nesting, found = self._nesting, []
        holders = (self._holders.get(wanted, []) for wanted in search.attributes)
        candidates: list[int] | range = min(holders, key=len, default=range(len(nesting.nodes)))
        for node in progress.paced(candidates):
            name, _, attributes = nesting.nodes[node]
            if (
                nesting.is_seen_in(namespace, node)
                and search.admits_name(name.removeprefix(namespace.prefix))
                and search.admits(attributes, is_typed=not nesting.is_from_flat_file(node))
            ):
                found.append(node)
        return found

    @cached_property
    def _holders(self) -> dict[tuple[str, object], list[int]]:
        """For each key and value, the nodes that may have it."""
        found = defaultdict(list)
        for number, node in enumerate(progress.paced(self._nesting.nodes)):
            for reading in set(_readings(node.attributes, is_typed=False)):
                found[reading].append(number)
        return found


def _readings(attributes: Iterable[Attribute], is_typed: bool) -> Iterator[tuple[str, object]]:
    """Most flat files do not say whether `1` is a number or a text, so there it is both."""
    for key, value, *_ in attributes:
        yield key, as_number(value)
        if not is_typed:
            yield key, value if isinstance(value, str) else show_decimal(value)
