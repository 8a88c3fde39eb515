"""Failures as `remove` statements, which give the same graph when they are added to the program.

`remove a -- b` takes every edge between two instances. Where some must stay, each failed one is a
`remove 1 of a -- b`. That statement draws at random, so if the parallel edges differ, it gets a
seed with which the draw is an edge like the one that failed.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count

from ptgl import progress
from ptgl.algorithms.failures.damage import Failure
from ptgl.checker.program import Program
from ptgl.exact import show
from ptgl.model.names import arrow, spell, subscript
from ptgl.model.selection import Instance
from ptgl.model.splitting.draws import Candidates
from ptgl.model.splitting.finding import EdgeFinder
from ptgl.model.splitting.wiring import Pick, Removal
from ptgl.model.template import PORT_KEYS


def remove_statements(program: Program, failures: Sequence[Failure]) -> list[str]:
    writer = _StatementWriter(program)
    statements = [f"remove {writer.name(tail)}" for tail, head, _ in failures if not head]
    between: dict[tuple[Instance, Instance], list[int]] = defaultdict(list)
    for tail, head, edge in failures:
        if head:
            is_in_order = program.model.written.directed or tail <= head
            between[(tail, head) if is_in_order else (head, tail)].append(edge)
    for (tail, head), edges in between.items():
        statements += writer.of_edges(tail, head, edges)
    return statements


class _StatementWriter:
    def __init__(self, program: Program) -> None:
        model = program.model
        self._written = model.written
        self._finder = EdgeFinder(model.written, model.wiring.subscripts)
        self._removals = list(model.wiring.removals)
        self._draws = program.text.finished.draws if program.text else 0
        """How many random removals come before the next one, which decides its stream."""

    def name(self, instance: Instance) -> str:
        node = self._written.node_columns.names[instance.node]
        return spell(node) + subscript(map(show, instance.position))

    def of_edges(self, tail: Instance, head: Instance, edges: list[int]) -> Iterator[str]:
        """The statements that take an instance of each of some written edges from a pair."""
        pair = f"{self.name(tail)} {arrow(self._written)} {self.name(head)}"
        wanted = [Removal(Pick(*tail.box), Pick(*head.box))]
        if Candidates(self._finder, wanted, self._removals).size == len(edges):
            yield f"remove {pair}"
            return
        for edge in edges:
            seed = self._draw(Candidates(self._finder, wanted, self._removals), edge)
            yield f"remove 1 of {pair}" + (f" [seed={seed}]" if seed else "")

    def _draw(self, candidates: Candidates, edge: int) -> int:
        """Take away an edge like the given one, and return the first seed that does so."""
        for seed in count():
            progress.step()
            (drawn,) = candidates.draw(1, seed, self._draws)
            if drawn.edge is not None and self._traits(drawn.edge) == self._traits(edge):
                break
        self._removals.append(drawn)
        self._draws += 1
        return seed

    def _traits(self, number: int) -> object:
        """All that a query can tell parallel edges apart by."""
        edge = self._written.edge_columns.record(number)
        return edge.weight, {a.key: a.value for a in edge.attributes if a.key not in PORT_KEYS}
