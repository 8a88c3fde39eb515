"""`alltoall`, `allgather` and `diameter`: the questions about all pairs of a selection."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Self, TypeVar

from ptgl.algorithms.failures.outcome import Outcome, every_edge
from ptgl.algorithms.inventory import count_instances
from ptgl.exact import INF, Weight
from ptgl.model.names import spell
from ptgl.model.selection import Selection, common_instance, everything
from ptgl.model.template import Template
from ptgl.queries.arguments import keyword, positional, relays
from ptgl.queries.base import BoundedQuery, CheckedQuery, query, with_arguments
from ptgl.queries.definitions.structure import instance_total
from ptgl.queries.lookup import NamedIndices
from ptgl.queries.results import Result
from ptgl.queries.results.traffic import AllGatherResult, AllToAllResult, DiameterResult

if TYPE_CHECKING:
    from ptgl.algorithms.failures.damage import Damaged
    from ptgl.algorithms.traffic.allgather import GatherBound
    from ptgl.algorithms.traffic.demands import Traffic
    from ptgl.algorithms.traffic.diameter import HopDistances
    from ptgl.algorithms.traffic.throughput import Throughput

ROUTINGS = ("optimal", "ecmp")

_Answer = TypeVar("_Answer", bound=Result, covariant=True)


@with_arguments
class _AllPairsQuery(CheckedQuery[_Answer]):
    """A query that can leave out the members that a failure has cut off."""

    lost: str = keyword("text", "keep", choices=("keep", "drop"))

    def taking_part(
        self, members: Selection, through: Selection | None
    ) -> tuple[Selection, int | None]:
        """The members to answer for, and with `lost="drop"` how many others there are.

        An edge of weight 0 connects nothing for a query on weights.
        """
        if self.lost == "keep":
            return members, None
        from ptgl.algorithms.traffic.survivors import largest_group

        return largest_group(self.template, members, through, weighted=self.needs_weights)


@query("alltoall", example="alltoall(host)")
class AllToAllQuery(_AllPairsQuery[AllToAllResult], BoundedQuery[AllToAllResult]):
    """The highest rate at which all senders can send to all receivers at once.

    Args:
        senders: The instances that send. Each splits its rate equally among its receivers.
        receivers: The instances that receive; by default the senders.
        within: Named indices. A sender then sends only to those with its own values of them.
        through: The only instances that pass traffic on. The ends need not be among them.
        routing: "optimal", the default, or "ecmp", which splits evenly over the next hops.
        lost: With "drop", only the largest group of members that can all reach each other takes
            part, and `left_out` counts the others. By default, "keep", all do.
        tolerance: How far apart the bounds may be, as a share of the lower. By default the answer
            is exact where that is within reach, and otherwise within 1/100.

    Returns:
        An `AllToAllResult`, with the `bottleneck`, the `flow` on each edge, and the proved bounds
        `lower` and `upper`. If it is stopped, the error has `lower` and `upper` too.

    Raises:
        Error: A selection is not valid, or a sender has nobody to send to.

    Example:
        >>> graph = ptgl.loads("node hub; repeat 8 < node host; host -- hub : 100 >")
        >>> rate = graph.alltoall("host")
        >>> rate.value, rate.exact
        (100, True)
    """

    needs_weights = True
    worse = "lower"

    senders: Selection = positional("selection")
    receivers: Selection | None = positional("selection", optional=True)
    within: NamedIndices = keyword("indices", ())
    through: Selection | None = relays()
    routing: str = keyword("text", "optimal", choices=ROUTINGS)

    def validate(self) -> None:
        """Under `within`, a sender may also lack receivers at its own values of those indices.

        Only the fold shows that, so `solve` reports it.
        """
        super().validate()
        senders, receivers = self.senders, self.receivers or self.senders
        for name, index in self.within:
            for node in dict.fromkeys(box.node for box in senders + receivers):
                if index not in self.template.node_indices(node):
                    message = f"`{spell(self.template.nodes[node].name)}` has no index `{name}`"
                    hint = f"every sender and receiver must be inside `repeat {name}`"
                    raise self.fault(message, "within", hint)
        if count_instances(receivers) == 1 and common_instance(senders, receivers):
            message = "the only receiver is a sender too, and has nobody to send to"
            argument = "receivers" if self.receivers else "senders"
            raise self.fault(message, argument, "a sender's receivers are the others")

    def solve(self) -> AllToAllResult:
        throughput, left_out = self._throughput()
        result = AllToAllResult(self.text, throughput, _noun(self.template, self.senders, "sender"))
        result.left_out = left_out
        return result

    def under_failure(self, state: Damaged) -> Outcome:
        throughput, left_out = self._throughput()
        exposed: dict[int, Weight]
        if left_out is None:
            exposed = dict.fromkeys(throughput.used_edges(), INF)
        else:  # Any edge may decide which group is the largest.
            exposed = every_edge(self.template)
        bounds = throughput.lower, throughput.upper
        return Outcome(throughput.value, exposed, bounds=bounds, left_out=left_out)

    def traffic(self) -> Traffic:
        """Who sends to whom, in terms of `template`."""
        from ptgl.algorithms.traffic.demands import Traffic

        pieces, written_index = range(len(self.template.indices)), self.template.written_index
        within = [
            frozenset(piece for piece in pieces if written_index(piece) == index)
            for _, index in self.within
        ]
        return Traffic(self.senders, self.receivers or self.senders, within, self.through)

    def _throughput(self) -> tuple[Throughput, int | None]:
        """The rate, and how many instances were left out if they may be."""
        from ptgl.algorithms.traffic.alltoall import all_to_all

        traffic, left_out = self.traffic(), None
        if self.lost == "drop":
            from ptgl.algorithms.traffic.survivors import surviving_traffic

            surviving, left_out = surviving_traffic(self.template, traffic)
            traffic = surviving if surviving.senders else traffic  # If none is left, the rate is 0.
        ecmp, limit = self.routing == "ecmp", self.context.limit
        return all_to_all(self.template, traffic, ecmp, limit, self.tolerance), left_out


@query("allgather", example="allgather(host)")
class AllGatherQuery(_AllPairsQuery[AllGatherResult]):
    """The highest rate at which each member can receive the data of all the others.

    Args:
        members: The instances that take part.
        lost: With "drop", only the largest group of members that can all reach each other takes
            part, and `left_out` counts the others. By default, "keep", all do.

    Returns:
        An `AllGatherResult`. Its value is the bus bandwidth, and it has the algorithm's bandwidth
        as `algbw`, and the `cut` and `side` that limit both.

    Raises:
        Error: The selection is not valid, or has fewer than two instances.

    Example:
        >>> graph = ptgl.loads("node hub; repeat 8 < node host; host -- hub : 100 >")
        >>> graph.allgather("host").value
        100
    """

    needs_weights = True
    relays_anywhere = True
    worse = "lower"

    members: Selection = positional("selection")

    def validate(self) -> None:
        self.require_two("members", count_instances(self.members))

    def solve(self) -> AllGatherResult:
        bound, left_out = self._bound()
        member = _noun(self.template, self.members, "member")
        result = AllGatherResult(self.text, self.template, bound, member)
        result.left_out = left_out
        return result

    def under_failure(self, state: Damaged) -> Outcome:
        bound, left_out = self._bound()
        weights = self.template.edge_columns.weights
        exposed = {edge: INF for edge, weight in enumerate(weights) if weight}
        return Outcome(bound.value, exposed, left_out=left_out)

    def _bound(self) -> tuple[GatherBound, int | None]:
        from ptgl.algorithms.traffic.allgather import all_gather

        members, left_out = self.taking_part(self.members, through=None)
        if count_instances(members) == 1:  # No two are connected, so the rate of them all is 0.
            members = self.members
        return all_gather(self.template, members), left_out


@query("diameter", example="diameter(host)")
class DiameterQuery(_AllPairsQuery[DiameterResult]):
    """The most hops from one member to another, with the mean and a histogram.

    Args:
        members: The instances to measure between; by default all.
        through: The only instances that pass traffic on. The ends need not be among them.
        lost: With "drop", only the largest group of members that can all reach each other takes
            part, and `left_out` counts the others. By default, "keep", all do.

    Returns:
        A `DiameterResult`, with the `mean`, the number of `pairs` at each distance, and a longest
        path as `witness`. The value is infinite if some pair has no path.

    Raises:
        Error: A selection is not valid, or there are fewer than two members.

    Example:
        >>> spread = ptgl.loads("node hub; repeat 3 < node host; host -- hub >").diameter()
        >>> spread.value, spread.pairs
        (2, {1: 6, 2: 6})
    """

    worse = "higher"

    members: Selection | None = positional("selection", optional=True)
    through: Selection | None = relays()

    def validate(self) -> None:
        model = self.context.program.model
        members = count_instances(self.members) if self.members else instance_total(model)
        self.require_two("members", members)

    def on_split(self) -> Self:
        """Without members, all instances become members. Under `worst` those may still fail."""
        moved = super().on_split()
        if moved.members:
            return moved
        nodes = range(len(moved.template.node_blocks))
        return replace(moved, members=tuple(everything(moved.template, node) for node in nodes))

    def solve(self) -> DiameterResult:
        distances, left_out = self._distances()
        result = DiameterResult(self.text, self.template, distances)
        result.left_out = left_out
        return result

    def under_failure(self, state: Damaged) -> Outcome:
        if not self.members:  # All have failed.
            return Outcome(0, {})
        distances, left_out = self._distances()
        return Outcome(distances.value, every_edge(self.template), left_out=left_out)

    def _distances(self) -> tuple[HopDistances, int | None]:
        from ptgl.algorithms.traffic.diameter import HopDistances, diameter

        assert self.members
        members, left_out = self.taking_part(self.members, self.through)
        if count_instances(members) > 1:
            return diameter(self.template, members, self.through), left_out
        alone = members[0].first
        return HopDistances(value=0, mean=0, pairs={}, ends=(alone, alone), path=[alone]), left_out


def _noun(template: Template, selection: Selection, otherwise: str) -> str:
    """What to call one of some instances: the node's name or the `kind` that they share."""
    nodes = [template.nodes[node] for node in {box.node for box in selection}]
    names = {node.name for node in nodes}
    kinds = {next((a.value for a in node.attributes if a.key == "kind"), None) for node in nodes}
    if len(names) == 1 and count_instances(selection) > 1:
        return spell(names.pop())
    shared_kind = kinds.pop() if len(kinds) == 1 else None
    return shared_kind if isinstance(shared_kind, str) else otherwise
