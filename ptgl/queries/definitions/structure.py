"""`components`, `acyclic` and `template_acyclic`: the shape of the graph as a whole."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ptgl.algorithms.components import count_components
from ptgl.algorithms.cycles import is_acyclic, template_cycle
from ptgl.algorithms.failures.outcome import Outcome, every_edge
from ptgl.model.model import Model
from ptgl.queries.base import CheckedQuery, query
from ptgl.queries.definitions.transforms import NestingQuery
from ptgl.queries.results import Result

if TYPE_CHECKING:
    from ptgl.algorithms.failures.damage import Damaged


@query("components", example="components()")
class ComponentsQuery(CheckedQuery[Result]):
    """The number of connected components, with directions ignored.

    Returns:
        A `Result`.

    Example:
        >>> ptgl.loads("repeat 10^12 < node a, b; a -- b >").components().value
        1000000000000
    """

    relays_anywhere = True
    worse = "higher"

    def solve(self) -> Result:
        return Result(self.text, count_components(self.template))

    def under_failure(self, state: Damaged) -> Outcome:
        return Outcome(count_components(state.without_failed_nodes()), every_edge(self.template))


@query("acyclic", example="acyclic()")
class AcyclicQuery(CheckedQuery[Result]):
    """Whether the expanded graph has no cycle; if undirected, whether it is a forest.

    Returns:
        A `Result`, which is itself true or false.

    Example:
        >>> ptgl.loads("node s, t; repeat 2 < node w; s -- w -- t >").acyclic().value
        False
    """

    def solve(self) -> Result:
        return Result(self.text, is_acyclic(self.template))


@query("template_acyclic", example="template_acyclic()")
class TemplateAcyclicQuery(NestingQuery[Result]):
    """Whether no walk in the template leaves a block's own nodes and returns to them.

    Returns:
        A `Result`, which is itself true or false.

    Raises:
        Error: The program has links, subscripts or removals.

    Example:
        >>> ptgl.loads("node s; repeat 9 < node w; s -> w >").template_acyclic().value
        True
    """

    def solve(self) -> Result:
        return Result(self.text, template_cycle(self.template) is None)


def instance_total(model: Model) -> int:
    """The number of nodes in the expanded graph. The split template is not built for this."""
    if model.wiring:
        return sum(model.split(for_counting=True).node_counts())
    return model.written.node_total
