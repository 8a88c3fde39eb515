"""Choosing the steps: a depth-first search for the smallest rolled graph.

Three or more copies are seldom an accident, so they are rolled first. Two copies often are: a ring
of 8 is also two mirror images, and rolling those up would hide the ring. Even twins can mislead, as
the opposite corners of a square do. So each graph offers its steps from the safest to the least
safe, and the later ones are tried as long as they could lead to something smaller.
"""

from __future__ import annotations

from collections.abc import Iterator

from ptgl.algorithms.discovery.budget import PASSES_TO_REBUILD, WorkBudget
from ptgl.algorithms.discovery.rerolling.rolled import Copies, RolledGraph
from ptgl.algorithms.discovery.rerolling.shifts import shifted_groups
from ptgl.algorithms.discovery.rerolling.swaps import Swaps
from ptgl.algorithms.discovery.rerolling.twins import equal_components, joined_twins, twins

# A graph of this size, in vertices and ends of edges, is not searched again for a template that is
# smaller than one with so few nodes.
LARGE_GRAPH, SMALL_TEMPLATE = 6_000, 20
_SIZE_PER_SQUARED_NODE = 50
"""After safe steps alone, a template of n nodes is good enough for a graph of 50 n² or more."""


def smallest_rolling(graph: RolledGraph, budget: WorkBudget, *, relations: bool) -> RolledGraph:
    """Without `relations`, copies are never joined to one another."""
    return _RollingSearch(graph, relations, budget).run()


class _RollingSearch:
    def __init__(self, graph: RolledGraph, relations: bool, budget: WorkBudget) -> None:
        self.best, self.relations, self.budget = graph, relations, budget

    def run(self) -> RolledGraph:
        path, seen = [(self.best, self._steps(self.best))], set()
        while path:
            graph, steps = path[-1]
            if (groups := next(steps, None)) is None:
                path.pop()
            elif groups and (rolled := graph.rolled(groups)):
                self.budget.spend(graph.size + PASSES_TO_REBUILD * rolled.size)
                if (fingerprint := _fingerprint(rolled)) not in seen:
                    seen.add(fingerprint)
                    self.best = min(self.best, rolled, key=len)
                    path.append((rolled, self._steps(rolled)))
        return self.best

    def _steps(self, graph: RolledGraph) -> Iterator[list[Copies]]:
        """The steps from a graph, the safest first. Each is some groups to roll up together.

        When this resumes after a step, all that follows from the step has been tried.
        """
        if graph.label_count == len(graph):
            return
        budget, relations = self.budget, self.relations
        safe = twins(graph) or (joined_twins(graph) if relations else [])
        if not safe:
            components = equal_components(graph, budget)
            safe = [group for group in components if len(group.copies) > 2] or components
        yield safe
        swaps = Swaps(graph, relations, budget)
        # A step of three or more copies hides no symmetry, so what follows it has found them all.
        only_pairs = all(len(group.copies) == 2 for group in safe)
        if only_pairs and self._symmetry_may_help(graph):
            yield swaps.aligned_groups()
        if self._symmetry_may_help(graph) and relations:
            yield swaps.halves()
        is_good_enough = self._is_settled(graph, _SIZE_PER_SQUARED_NODE * len(self.best) ** 2)
        if is_good_enough and not self._symmetry_may_help(graph):
            return
        if relations:
            groups = shifted_groups(graph, budget, lambda: not self._is_settled(graph, LARGE_GRAPH))
            yield from ([group] for group in groups)
        if only_pairs and self._symmetry_may_help(graph):
            yield from swaps.doubtful_groups(lambda: self._symmetry_may_help(graph))

    def _symmetry_may_help(self, graph: RolledGraph) -> bool:
        return graph.colour_count < len(self.best) and not self._is_settled(graph, LARGE_GRAPH)

    def _is_settled(self, graph: RolledGraph, large: int) -> bool:
        """Whether no step from this graph can beat the best, or none by enough to be worth it.

        A large graph is not searched again for the sake of a few nodes.
        """
        best = len(self.best)
        is_small = best <= min(SMALL_TEMPLATE, len(graph) - 1)
        return best <= graph.label_count or (is_small and graph.size >= large)


def _fingerprint(graph: RolledGraph) -> int:
    """A hash that is the same for the same steps in another order."""
    meanings = graph.numbering.meanings
    total = 0
    for tags, links in zip(graph.tags, graph.links, strict=True):
        shapes = sorted(
            (len(meanings[k].shared), len(meanings[k].crossings)) for k in links.values()
        )
        total += hash((sum(hash(tag.axis) for tag in tags), *shapes)) ** 2
    return total
