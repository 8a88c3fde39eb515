"""`bisection`: the lightest cut between two halves of a selection."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ptgl.algorithms.failures.outcome import Outcome, edge_weights
from ptgl.algorithms.inventory import count_instances
from ptgl.model.selection import Selection
from ptgl.queries.arguments import positional
from ptgl.queries.base import BoundedQuery, query
from ptgl.queries.results.flows import BisectionResult

if TYPE_CHECKING:
    from ptgl.algorithms.bisection.search import Bisection
    from ptgl.algorithms.failures.damage import Damaged


@query("bisection", example="bisection(host)")
class BisectionQuery(BoundedQuery[BisectionResult]):
    """The least weight of the edges that leave a set with half of the members.

    Args:
        members: The instances to halve. The other nodes may be on either side.
        tolerance: Ends the work once the bounds are within this share of the lower. By default
            the work is bounded, and the bounds may stay further apart. With 0 it is not.

    Returns:
        A `BisectionResult`, with the `cut`, the `side` that it leaves, and the proved bounds
        `lower` and `upper`. The value is the cut's weight, in which each edge counts once.

    Raises:
        Error: The selection is not valid, or has fewer than two instances.

    Example:
        >>> graph = ptgl.loads("import networks; use leaf_spine(leaves=8, spines=2, hosts=16)")
        >>> half = graph.bisection("host")
        >>> half.value, half.exact
        (8, True)
    """

    needs_weights = True
    relays_anywhere = True
    worse = "lower"

    members: Selection = positional("selection")

    def validate(self) -> None:
        super().validate()
        self.require_two("members", count_instances(self.members))

    def solve(self) -> BisectionResult:
        return BisectionResult(self.text, self.template, self._bisection())

    def under_failure(self, state: Damaged) -> Outcome:
        found = self._bisection()
        return Outcome(found.upper, edge_weights(self.template), bounds=(found.lower, found.upper))

    def _bisection(self) -> Bisection:
        from ptgl.algorithms.bisection.search import bisect

        return bisect(self.template, self.members, self.tolerance)
