"""Whether a pattern occurs as a subgraph. It is exact for any pattern and template.

The time is exponential in the pattern at worst, and does not depend on counts beyond the pattern's
size. Even where occurrences abound, one bad early choice can keep backtracking busy for hours. So a
search that does not end soon is raced against short probes in random orders.
"""

from __future__ import annotations

from functools import cached_property
from itertools import count
from random import Random

from ptgl import progress
from ptgl.algorithms.patterns.adjacency import Adjacency
from ptgl.algorithms.patterns.attempts import Attempt, advance, limited, race
from ptgl.algorithms.patterns.subgraphs.domains import domains
from ptgl.algorithms.patterns.subgraphs.pattern import ROOT_VERTEX, PatternGraph
from ptgl.algorithms.patterns.subgraphs.placing import Embedding, Placer, PlacingTask
from ptgl.algorithms.patterns.subgraphs.plan import make_plan
from ptgl.model.selection import Selection, everything
from ptgl.model.template import Template

_HEAD_START, _PROBE = 100, 4
"""For each vertex of the pattern, the steps of the search on its own and of the shortest probe."""
_TURNS_PER_PROBE = 2
"""The exhaustive search gets more turns, since probes are wasted if the answer is no."""


class Matcher:
    def __init__(self, template: Template, pattern: PatternGraph) -> None:
        self.pattern = pattern
        self._adjacency = Adjacency(template)
        self._domains = domains(self._adjacency, pattern)
        if self._adjacency.ordered:  # A chain or ring among nodes of no use breaks no symmetry.
            self._adjacency = Adjacency(template, frozenset[int]().union(*set(self._domains)))

    def find(self, roots: Selection | None = None) -> Embedding | None:
        """An occurrence, with its root in a selection if one is given."""
        if not all(self._domains):
            return None
        if roots is not None:
            roots = tuple(box for box in roots if box.node in self._domains[ROOT_VERTEX])
        task = self._task(rooted=False) if roots is None else self._rooted_task
        search = Placer(task).run(roots)
        ended, found = advance(search, _HEAD_START * len(task.plan))
        return found if ended else race(*[search] * _TURNS_PER_PROBE, _probes(task, roots))

    def roots(self) -> list[int]:
        """The nodes with an instance at which the pattern can be rooted; one piece of each."""
        template, nodes = self._adjacency.template, sorted(self._domains[ROOT_VERTEX])
        found: dict[int, int] = {}
        for node in progress.paced(nodes if all(self._domains) else []):
            written = template.written_node(node)
            if written not in found and self.find((everything(template, node),)):
                found[written] = node
        return list(found.values())

    @cached_property
    def _rooted_task(self) -> PlacingTask:
        return self._task(rooted=True)

    def _task(self, rooted: bool) -> PlacingTask:
        plan = make_plan(self.pattern, list(map(len, self._domains)), rooted)
        return PlacingTask(self._adjacency, self.pattern, self._domains, plan)


def _probes(task: PlacingTask, roots: Selection | None) -> Attempt[Embedding]:
    """Random searches, most of them short: their lengths go 1, 2, 1, 4, 1, 2, 1, 8, and so on."""
    random = Random(0)
    for number in count(1):
        power_of_two = number & -number  # The largest that divides the number.
        steps = _PROBE * len(task.plan) * power_of_two
        if found := (yield from limited(Placer(task, random).run(roots), steps)):
            return found
    return None
