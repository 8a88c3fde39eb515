"""The third pass over a graph or a pattern: its edges, links and removals, and their rules."""

from __future__ import annotations

from itertools import pairwise, product
from typing import NamedTuple

from ptgl import limits
from ptgl.checker import expressions
from ptgl.checker.blocks import Nesting
from ptgl.checker.budget import too_many_edges
from ptgl.checker.elaboration import Step
from ptgl.checker.ends import End, Ends
from ptgl.checker.loops import LoopRunner
from ptgl.checker.runs import EdgeTable, columns_of
from ptgl.checker.scope import Scope
from ptgl.diagnostics import Diagnostic, Source
from ptgl.model.template import ROOT, Edge, Relation
from ptgl.model.wiring import Pick, Removal, Subscripts, Wiring
from ptgl.syntax import ast
from ptgl.syntax.plain_lines import unpacked


class _Pair(NamedTuple):
    tail: int
    head: int
    """Like `tail`: a position among the statement's ends."""
    twice: list[tuple[int, int]]
    """The places at the two ends of each common index that both give a subscript."""


class _Plan(NamedTuple):
    """What is the same about an edge statement in every round of a loop."""

    ends: list[End]
    pairs: list[_Pair]
    relation: Relation | None
    expression: str | None
    line: int
    file: str | None


class EdgeRemoval(NamedTuple):
    """One run of a `remove` with an arrow, and the removals that its lists multiply out to."""

    step: Step
    numbers: range


class Connections:
    def __init__(self, nesting: Nesting, main: Source) -> None:
        """Lines outside the `main` source are given with their file."""
        self._nesting, self._main = nesting, main
        self.ends = Ends(nesting)
        self.edges = EdgeTable()
        self.computed: dict[int, Step] = {}
        """The statement of each edge whose weight or attributes may depend on a parameter."""
        self.arrows: list[ast.Arrow] = []
        self.edge_removals: list[EdgeRemoval] = []
        self.is_whole = True
        """False if an error has cost an edge."""
        self._subscripts: dict[int, tuple[Subscripts, Subscripts]] = {}
        self._removals: list[Removal] = []
        self._plans: dict[int, _Plan] = {}
        self._block = ROOT
        loops = LoopRunner(self._add)
        for (statement, scope), self._block in nesting.connections:
            self._plans.clear()
            if isinstance(statement, ast.For):
                loops.run(statement, scope)
            elif isinstance(statement, ast.EdgeRun):
                self._add_run(statement, scope)
            elif isinstance(statement, ast.Edge | ast.Remove):
                self._add(statement, scope)
        self.is_whole &= loops.is_whole
        self.wiring = Wiring(self._subscripts, tuple(self._removals))

    def _add_run(self, run: ast.EdgeRun, scope: Scope) -> None:
        if columns := columns_of(run, self._nesting):
            self.arrows.append(run.arrow)
            self.edges.extend(columns)
            return
        for statement in unpacked(run):
            self._plans.clear()
            self._add(statement, scope)

    def _add(self, statement: ast.Edge | ast.Remove, scope: Scope) -> None:
        if isinstance(statement, ast.Remove):
            self._remove(statement, scope)
            return
        if id(statement) not in self._plans:
            self._plans[id(statement)] = self._plan(statement, scope)
        ends, pairs, relation, expression, line, file = self._plans[id(statement)]
        weight = expressions.weight(scope, statement.weight) if statement.weight else 1
        attributes = (
            expressions.attributes(scope, statement.attributes) if statement.attributes else ()
        )
        picks = [self.ends.pick(end, scope) for end in ends]
        is_computed = expression is not None or any(a.expression for a in attributes)
        for pair in pairs:
            tail, head, at_tail, at_head = (
                ends[pair.tail],
                ends[pair.head],
                picks[pair.tail],
                picks[pair.head],
            )
            if (
                at_tail is None
                or at_head is None
                or _is_ambiguous(pair, at_tail, at_head, head, scope)
            ):
                self.is_whole = False
                continue
            number = len(self.edges)
            if number == limits.TEMPLATE_EDGES:
                raise too_many_edges(statement.span)
            if tail.given or head.given:
                self._subscripts[number] = at_tail, at_head
            if is_computed:
                self.computed[number] = Step(statement, scope)
            self.edges.append(
                Edge(
                    tail.node,
                    head.node,
                    weight or 0,
                    attributes,
                    statement.link,
                    relation,
                    expression,
                    line,
                    file,
                )
            )

    def _plan(self, statement: ast.Edge, scope: Scope) -> _Plan:
        self.arrows += statement.arrows
        _warn_of_weight_attribute(statement, scope)
        relation = self._relation(statement.relation, scope) if statement.relation else None
        ends: list[End] = []
        groups, reported = [], set[str]()
        for group in statement.groups:
            found = [self.ends.resolve(end, scope, self._block, reported) for end in group]
            self.is_whole &= None not in found
            first = len(ends)
            ends += filter(None, found)
            groups.append(range(first, len(ends)))
        faults: dict[str, tuple[str, str]] = {}  # Lists multiply edges, but a fault counts once.
        pairs = [
            _Pair(tail, head, _subscripted_twice(ends[tail], ends[head], relation))
            for tails, heads in pairwise(groups)
            for tail, head in product(tails, heads)
            if self._obeys_rules(statement, ends[tail], ends[head], relation, faults)
        ]
        for code, (message, hint) in faults.items():
            scope.error(code, message, statement.span, hint)
        if statement.relation and not relation:
            self.is_whole = False
            pairs = [
                pair._replace(twice=[])
                for pair in pairs
                if not (ends[pair.tail].given or ends[pair.head].given)
            ]
        span, weight = statement.span, statement.weight
        file = None if span.source is self._main else span.source.name
        expression = expressions.as_written(weight) if weight else None
        return _Plan(ends, pairs, relation, expression, span.line, file)

    def _relation(self, written: ast.Relation, scope: Scope) -> Relation | None:
        name = written.over
        found = scope.find(name)
        if found and found.kind == "index":
            return Relation(written.kind, self._nesting.named_index(found))
        if found and (found.kind != "argument" or found.value is not None):
            what = {"parameter": "a parameter", "component": "a component"}.get(
                found.kind, "a number"
            )
            hint = f"declare `index i = {name.text}`, and write `repeat i` and `with ... i`"
            scope.error("bad-index", f"`{name.text}` is {what}, not an index", name.span, hint)
        elif not found:
            hint = f"declare it with `index {name.text} = ...`"
            scope.unknown("index", name, scope.visible("index"), hint)
        return None

    def _obeys_rules(
        self,
        statement: ast.Edge,
        tail: End,
        head: End,
        relation: Relation | None,
        faults: dict[str, tuple[str, str]],
    ) -> bool:
        """Note the rules that an edge breaks. False if it cannot be kept even as a stand-in."""
        nesting, block = self._nesting, self._block
        homes = nesting.nodes[tail.node].block, nesting.nodes[head.node].block
        if not relation and block == homes[0] == homes[1]:
            return True
        is_shared = not relation or (
            relation.over in tail.indices and relation.over in head.indices
        )
        self.is_whole &= is_shared
        if (
            nesting.is_doubtful(tail.node)
            or nesting.is_doubtful(head.node)
            or block in nesting.doubtful_blocks
        ):
            return is_shared
        first, second = (f"`{self.ends.name(end)}`" for end in (tail, head))
        outer, inner = sorted(homes)
        if not statement.link and outer not in (inner, nesting.blocks[inner].parent):
            message = f"{first} and {second} are neither in one block nor in a block and its parent"
            hint = (
                "pass through a relay node in each block between them, or write `link` before "
                "the edge to join all their instances"
            )
            faults.setdefault("skips-level", (message, hint))
        if block != ROOT and not any(block <= home < nesting.ends[block] for home in homes):
            message = (
                f"this block contains neither {first} nor {second}, "
                "so it does not repeat their edge"
            )
            hint = "move it out of the block; a block repeats only the edges of its own nodes"
            faults.setdefault("misplaced-edge", (message, hint))
        if relation and not is_shared:
            name = nesting.indices[relation.over].name
            hint = f"both ends must be inside a `repeat {name}` block"
            faults.setdefault(
                "bad-index", (f"{first} and {second} do not share the index `{name}`", hint)
            )
        return is_shared

    def _remove(self, statement: ast.Remove, scope: Scope) -> None:
        reported, first = set[str](), len(self._removals)
        sides: list[list[tuple[Pick, int]]] = [[], []]
        for side, written in zip(sides, (statement.tails, statement.heads), strict=True):
            for end in filter(
                None, [self.ends.resolve(e, scope, self._block, reported) for e in written]
            ):
                if (subscripts := self.ends.pick(end, scope)) is not None:
                    side.append((Pick(end.node, subscripts), end.enclosing))
        tails, heads = sides
        if not statement.arrow:
            self._removals += (Removal(pick) for pick, _ in tails)
        elif (len(tails), len(heads)) == (len(statement.tails), len(statement.heads)):
            self.arrows.append(statement.arrow)
            for (tail, around_tail), (head, around_head) in product(tails, heads):
                self._removals.append(Removal(tail, head, min(around_tail, around_head)))
            self.edge_removals.append(
                EdgeRemoval(Step(statement, scope), range(first, len(self._removals)))
            )


def _subscripted_twice(tail: End, head: End, relation: Relation | None) -> list[tuple[int, int]]:
    """On the index that `with` names, subscripts only narrow, so it is left out."""
    at_head = {head.indices[axis]: axis for axis in head.given}
    at_head.pop(relation.over if relation else -1, None)
    return [
        (axis, at_head[tail.indices[axis]]) for axis in tail.given if tail.indices[axis] in at_head
    ]


def _is_ambiguous(
    pair: _Pair, at_tail: Subscripts, at_head: Subscripts, head: End, scope: Scope
) -> bool:
    """Report two ranges on a common index that overlap: they could mean pairwise or all pairs."""
    for own, other in pair.twice:
        first, second = at_tail[own], at_head[other]
        if first and second and first.overlap(second) and (first.size > 1 or second.size > 1):
            message = "this overlaps the other end's subscript on the same index"
            hint = (
                "to join equal values, give only one end the subscript; "
                "to join different ones, name the index and add `with other`"
            )
            scope.error("bad-index", message, head.given[other].span, hint)
            return True
    return False


def _warn_of_weight_attribute(statement: ast.Edge, scope: Scope) -> None:
    for attribute in statement.attributes:
        if attribute.key.text == "weight" and statement.weight is None:
            message = "an attribute called `weight` is not the edge's weight, which is 1"
            hint = f"write the weight after a colon: `: {attribute.value.span.text}`"
            scope.report(Diagnostic("weight-attribute", message, attribute.span, hint, "warning"))
