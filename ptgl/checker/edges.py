"""The second pass over a graph or a pattern: its edges and links, and the rules on them."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from ptgl import limits
from ptgl.checker import expressions
from ptgl.checker.blocks import Layout
from ptgl.diagnostics import Diagnostic
from ptgl.exact import Weight
from ptgl.model.names import spell
from ptgl.model.template import ROOT, Attribute, Edge, Relation, Template
from ptgl.syntax import ast


class Wiring:
    """The edges of a layout, each with its weight as written."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.scope = layout.scope
        self.skeleton = Template(tuple(layout.nodes), (), blocks=tuple(layout.blocks))
        self.edges: list[Edge] = []
        self.weights: list[ast.Expression | None] = []
        self._faulted: set[str] = set()
        self._literals: dict[str, Weight] = {}
        room = limits.TEMPLATE_EDGES
        for statement, _ in layout.edges:
            for tails, heads in pairwise(statement.groups):
                room -= len(tails) * len(heads)
            if room < 0:
                hint = "write what repeats as `repeat` blocks, and all pairs as a `link`"
                error = limits.exceeded("edges in the template", limits.TEMPLATE_EDGES, hint)
                self.scope.errors += error.at(statement.span).diagnostics
                return
        for statement, block in layout.edges:
            self._add(statement, block)

    def _add(self, statement: ast.Edge, block: int) -> None:
        written, nodes = statement.weight, self.layout.nodes
        weight, expression = self._weight(written) if written else (1, None)
        attributes = self._attributes(statement) if statement.attributes else ()
        relation = self._relation(statement.relation) if statement.relation else None
        link, line = statement.link, statement.span.line
        self._faulted.clear()
        for tail, head in self._pairs(statement):
            if relation or not block == nodes[tail].block == nodes[head].block:
                self._check(statement, block, tail, head, relation)
            self.edges.append(
                Edge(tail, head, weight, attributes, link, relation, expression, line)
            )
            self.weights.append(written)

    def _weight(self, written: ast.Expression) -> tuple[Weight, str | None]:
        if isinstance(written, ast.Number) and written.text in self._literals:
            return self._literals[written.text], None
        weight = expressions.weight(self.scope, written)
        if isinstance(written, ast.Number) and weight is not None:
            self._literals[written.text] = weight
        return weight or 0, expressions.as_written(written)

    def _pairs(self, statement: ast.Edge) -> Iterator[tuple[int, int]]:
        ids = self.skeleton.node_ids
        previous: list[int] = []
        for group in statement.groups:
            current = []
            for name in group:
                if name.text in ids:
                    current.append(ids[name.text])
                elif self._is_first(f"unknown {name.text}"):
                    self.scope.unknown("node", name, ids, f"declare it: `node {spell(name.text)}`")
            for tail in previous:
                for head in current:
                    yield tail, head
            previous = current

    def _attributes(self, statement: ast.Edge) -> tuple[Attribute, ...]:
        for attribute in statement.attributes:
            if attribute.key.text == "weight" and statement.weight is None:
                message = "an attribute called `weight` is not the edge's weight, which is 1"
                hint = f"write the weight after a colon: `: {attribute.value.span.text}`"
                warning = Diagnostic("weight-attribute", message, attribute.span, hint, "warning")
                self.scope.errors.append(warning)
        return expressions.attributes(self.scope, statement.attributes)

    def _relation(self, written: ast.Relation) -> Relation | None:
        name = written.over
        if name.text in self.scope.indices:
            return Relation(written.kind, self.layout.named_index(name.text))
        if name.text in self.scope.parameters:
            hint = f"declare `index i = {name.text}`, and write `repeat i` and `with ... i`"
            self.scope.error(
                "bad-index", f"`{name.text}` is a parameter, not an index", name.span, hint
            )
        else:
            hint = f"declare it with `index {name.text} = ...`"
            self.scope.unknown("index", name, self.scope.indices, hint)
        return None

    def _check(
        self, statement: ast.Edge, block: int, tail: int, head: int, relation: Relation | None
    ) -> None:
        layout = self.layout
        if layout.is_doubtful(tail) or layout.is_doubtful(head) or block in layout.doubtful_blocks:
            return
        homes = layout.nodes[tail].block, layout.nodes[head].block
        outer, inner = sorted(homes)
        if not statement.link and outer not in (inner, layout.blocks[inner].parent):
            hint = (
                "pass through a relay node in each block between them, or write `link` before "
                "the edge to join all their instances"
            )
            problem = "{} and {} are neither in one block nor in a block and its parent"
            self._fault("skips-level", problem, statement, tail, head, hint)
        if block != ROOT and not any(block <= home < layout.ends[block] for home in homes):
            hint = "move it out of the block; a block repeats only the edges of its own nodes"
            problem = "this block contains neither {} nor {}, so it does not repeat their edge"
            self._fault("misplaced-edge", problem, statement, tail, head, hint)
        if relation and any(relation.over not in self.skeleton.block_indices[h] for h in homes):
            name = layout.indices[relation.over].name
            problem = f"{{}} and {{}} do not share the index `{name}`"
            hint = f"both ends must be inside a `repeat {name}` block"
            self._fault("bad-index", problem, statement, tail, head, hint)

    def _fault(
        self, code: str, problem: str, statement: ast.Edge, tail: int, head: int, hint: str
    ) -> None:
        if self._is_first(code):
            names = (f"`{spell(self.layout.nodes[end].name)}`" for end in (tail, head))
            self.scope.error(code, problem.format(*names), statement.span, hint)

    def _is_first(self, fault: str) -> bool:
        """Lists multiply a statement into many edges, but each of its faults counts once."""
        first = fault not in self._faulted
        self._faulted.add(fault)
        return first
