"""The second pass over a graph or a pattern: its loops are run, and its edges made."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import chain
from typing import NamedTuple, assert_never

from ptgl import progress
from ptgl.checker import expressions
from ptgl.checker.graph.blocks import Nesting
from ptgl.checker.graph.changes import ChangeReader, PendingChange
from ptgl.checker.graph.ends import End, Ends
from ptgl.checker.graph.plans import Plan, Planner
from ptgl.checker.graph.runs import EdgeTable, columns_of, part_columns
from ptgl.checker.loops.rounds import Rounds
from ptgl.checker.loops.running import Action, LoopRunner
from ptgl.checker.parts import FlatPart
from ptgl.checker.scope import Scope
from ptgl.checker.steps import Connection, Step
from ptgl.diagnostics import Diagnostic, Source
from ptgl.exact import Weight
from ptgl.model.splitting.wiring import Subscripts
from ptgl.model.template import ROOT, Edge, Relation
from ptgl.syntax import ast
from ptgl.syntax.plain_lines import unpacked
from ptgl.units import UNITS

_Link = tuple[Edge, tuple[Subscripts, Subscripts] | None, Step | None]
"""An edge, the subscripts of its ends, and its entry in `Connections.computed`.

A loop makes millions of these, so they are plain tuples.
"""


class _Edges(NamedTuple):
    """The edges of a statement in one round, apart from their subscripts."""

    edges: list[Edge]
    computed: Step | None


class Connections:
    """The edges of a graph or a pattern, and the changes that are yet to be made to it."""

    def __init__(self, nesting: Nesting, main: Source) -> None:
        """Lines outside the `main` source are given with their file."""
        self._nesting, self._main = nesting, main
        self.ends = Ends(nesting)
        self.edges = EdgeTable()
        self.subscripts: dict[int, tuple[Subscripts, Subscripts]] = {}
        """Those of the tail and of the head, for each link that has any."""
        self.weights = expressions.WeightReader()
        self.changes: list[PendingChange] = []
        self.computed: dict[int, Step] = {}
        """The statement of each edge whose weight or attributes may depend on a parameter."""
        self.arrows: list[ast.Arrow] = []
        self.weight_fault: Diagnostic | None = None
        """Why the weights of a flat file that is a part of the graph are unusable."""
        self.endpoints: set[int] = set()
        """The nodes that, as their flat file says, pass no traffic on."""
        self.is_complete = True
        """False if an error has cost an edge."""
        self._planner = Planner(nesting, self.ends)
        self._change_reader = ChangeReader(nesting, self.ends, self.weights)
        self._plans: dict[int, Plan] = {}
        """Those of the loop in hand, by the identity of their statements."""
        self._block = ROOT
        self._loops = LoopRunner(self._act)
        for statement, scope, block in progress.paced(nesting.connections, "joining nodes"):
            self._block = block
            self._connect(statement, scope)
        self.is_complete &= self._loops.is_complete

    def _connect(self, statement: Connection, scope: Scope) -> None:
        if isinstance(statement, ast.EdgeStatement):
            self._add_statement(statement, scope)
        elif isinstance(statement, ast.Change):
            self._keep(self._read_change(statement, Rounds(scope)))
        elif isinstance(statement, ast.For):
            self._keep(progress.paced(self._loops.run([statement], scope)))
            self._plans.clear()
        elif isinstance(statement, ast.EdgeRun):
            self._add_run(statement, scope)
        elif isinstance(statement, FlatPart):
            self._add_part(statement, scope)
        else:
            assert_never(statement)

    def _add_statement(self, statement: ast.EdgeStatement, scope: Scope) -> None:
        """An edge or link statement outside loops."""
        plan = self._plan(statement, scope)
        if statement.link and any(end.given for end in plan.ends):
            self._keep(chain.from_iterable(self._links(statement, plan, Rounds(scope))))
            return
        edges, step = self._edges(statement, plan, scope)
        if step:
            first = len(self.edges)
            self.computed.update(dict.fromkeys(range(first, first + len(edges)), step))
        self.edges.add_records(edges)

    def _keep(self, items: Iterable[_Link | PendingChange | None]) -> None:
        first, edges = len(self.edges), list[Edge]()
        for item in items:
            if isinstance(item, PendingChange):
                self.changes.append(item)
            elif item:
                edge, subscripts, step = item
                if subscripts:
                    self.subscripts[first + len(edges)] = subscripts
                if step:
                    self.computed[first + len(edges)] = step
                edges.append(edge)
        self.edges.add_records(edges)

    def _add_run(self, run: ast.EdgeRun, scope: Scope) -> None:
        if not (columns := columns_of(run, self._nesting)):
            for statement in unpacked(run):
                progress.step()
                self._add_statement(statement, scope)
            return
        self.arrows.append(run.arrow)
        self.edges.add_columns(columns)
        if run.unit:
            first = next(unpacked(run)).weight or run
            self.weights.admit(UNITS[run.unit].dimension, first.span, scope)

    def _add_part(self, part: FlatPart, scope: Scope) -> None:
        model, ids, prefix = part.model, self._nesting.node_ids, scope.namespace.prefix
        nodes = [ids[prefix + name] for name in model.written.node_columns.names]
        if model.forwarders is not None:
            self.endpoints.update(n for own, n in enumerate(nodes) if own not in model.forwarders)
        if model.written.edge_columns.tails:
            self.arrows.append(ast.Arrow(model.written.directed, part.span))
            self.weights.admit(model.dimension, part.span, scope)
            self.weight_fault = self.weight_fault or model.weight_fault
            self.edges.add_columns(part_columns(part, nodes))

    def _act(
        self, statement: Action, rounds: Rounds
    ) -> Iterator[Sequence[_Link | PendingChange | None]]:
        """What a statement in a loop makes in each round, for each pair of its ends."""
        if isinstance(statement, ast.EdgeStatement):
            if id(statement) not in self._plans:
                self._plans[id(statement)] = self._plan(statement, rounds.scope_at(0))
            yield from self._links(statement, self._plans[id(statement)], rounds)
        elif isinstance(statement, ast.Change):
            yield self._read_change(statement, rounds)
        elif not isinstance(statement, ast.Query):  # That one is misplaced, and reported.
            assert_never(statement)

    def _read_change(self, statement: ast.Change, rounds: Rounds) -> list[PendingChange | None]:
        if statement.arrow:
            self.arrows.append(statement.arrow)
        return self._change_reader.read(statement, rounds, self._block)

    def _plan(self, statement: ast.EdgeStatement, scope: Scope) -> Plan:
        plan = self._planner.plan(statement, scope, self._block)
        self.arrows += statement.arrows
        self.is_complete &= plan.is_complete
        return plan

    def _links(
        self, statement: ast.EdgeStatement, plan: Plan, rounds: Rounds
    ) -> Iterator[list[_Link | None]]:
        """For each pair of ends, its edge in each round, or None after an error."""
        values = [part for part in ast.parts(statement) if not isinstance(part, ast.Subscripted)]
        made = rounds.each(values, partial(self._edges, statement, plan))
        picks = [self.ends.picks(end, rounds) for end in plan.ends]
        for pair, (first, second) in enumerate(progress.paced(plan.pairs)):
            tail, head = plan.ends[first], plan.ends[second]
            if not tail.given and not head.given:
                yield [own and (own.edges[pair], None, own.computed) for own in made]
                continue
            links: list[_Link | None] = [
                None
                if not own or at_tail is None or at_head is None
                else (own.edges[pair], (at_tail, at_head), own.computed)
                for own, at_tail, at_head in zip(made, picks[first], picks[second], strict=True)
            ]
            _refuse_overlaps(links, tail, head, plan.relation, rounds)
            self.is_complete &= all(links)
            yield links

    def _edges(self, statement: ast.EdgeStatement, plan: Plan, scope: Scope) -> _Edges:
        weight: Weight = 1
        expression = None
        if statement.weight:
            weight = self.weights.read(scope, statement.weight) or 0
            expression = expressions.as_written(statement.weight)
        attributes = expressions.attributes(scope, statement.attributes)
        span = statement.span
        file = None if span.source is self._main else span.source.name
        fields = weight, attributes, statement.link, plan.relation, expression, span.line, file
        ends = plan.ends
        edges = [Edge(ends[tail].node, ends[head].node, *fields) for tail, head in plan.pairs]
        is_computed = expression or (attributes and any(each.expression for each in attributes))
        return _Edges(edges, Step(statement, scope) if is_computed else None)


def _refuse_overlaps(
    links: list[_Link | None], tail: End, head: End, relation: Relation | None, rounds: Rounds
) -> None:
    """Take out the links with two ranges that overlap on a common index, and report the first.

    Such a link could mean pairwise or all pairs. On the index that `with` names, subscripts only
    narrow, so there they may overlap.
    """
    for axis, subscript in head.given.items():
        index = head.indices[axis]
        if index not in tail.indices or (relation and relation.over == index):
            continue
        own = tail.indices.index(index)
        if not any(isinstance(written, ast.Slice) for written in (subscript, tail.given.get(own))):
            continue
        faulty = []
        for position, link in enumerate(links):
            if not link or not (subscripts := link[1]):
                continue
            first, second = subscripts[0][own], subscripts[1][axis]
            if first and second and first.overlap(second) and max(first.size, second.size) > 1:
                faulty.append(position)
                links[position] = None
        if faulty:
            message = "this overlaps the other end's subscript on the same index"
            hint = (
                "to join equal values, give only one end the subscript; "
                "to join different ones, name the index and add `with other`"
            )
            rounds.scope_at(faulty[0]).error("bad-index", message, subscript.span, hint)
