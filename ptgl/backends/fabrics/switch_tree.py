"""Which switches and hosts are below which, as Slurm needs to know.

A switch's tier is its distance from the hosts. Slurm has no place for a cable within a tier. Such
cables are left out if one switch still has all hosts below it, as with a pair of spines that are
also cabled to each other. If none has, as in a torus or a dragonfly, the graph is refused.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from ptgl import progress
from ptgl.algorithms import traversal
from ptgl.backends import losses
from ptgl.backends.fabrics.fabric import CabledGraph
from ptgl.backends.fabrics.ports import Bundle, Cabling
from ptgl.diagnostics import Diagnostic, Error
from ptgl.exact import counted
from ptgl.model.template import Edge, attribute

_LEAF_TO_SPINE_HOSTS = 4
"""A switch with hosts is taken for a spine if a neighbour has so many times more."""
_MOST_TIERS = 20
"""Slurm refuses deeper trees."""


def _without_stray_hosts(fabric: CabledGraph) -> Cabling:
    """The cables, but for those of the few hosts on a spine and of SHARP's aggregation nodes.

    In Slurm a switch has either hosts or switches below it.
    """
    cabling, template, is_host = Cabling(fabric), fabric.template, fabric.is_host
    host_counts = [
        sum(near.reach.width for near, far in own if is_host[far.node]) for own in cabling.at_node
    ]

    def is_spine_with_hosts(node: int) -> bool:
        switches = (far.node for _, far in cabling.at_node[node] if not is_host[far.node])
        most = max((host_counts[switch] for switch in switches), default=0)
        return not is_host[node] and 0 < _LEAF_TO_SPINE_HOSTS * host_counts[node] <= most

    nodes = range(len(template.nodes))
    spines = set(filter(is_spine_with_hosts, nodes))
    aggregators = {n for n in nodes if attribute(template.nodes[n], "role") == "aggregation"}

    def is_kept(edge: Edge) -> bool:
        ends = edge.tail, edge.head
        is_stray = not spines.isdisjoint(ends) and (is_host[edge.tail] or is_host[edge.head])
        return not is_stray and aggregators.isdisjoint(ends)

    edges = tuple(filter(is_kept, template.edges))
    if len(edges) == len(template.edges):
        return cabling
    return Cabling(fabric._replace(template=replace(template, edges=edges)))


class SwitchTree:
    """Which nodes are below which. All instances of a node are in one tier."""

    def __init__(self, fabric: CabledGraph) -> None:
        cabling = _without_stray_hosts(fabric)
        self._cabling, self._fabric, self._template = cabling, cabling.fabric, cabling.template
        self._hosts = [node for node, is_host in enumerate(self._fabric.is_host) if is_host]
        self._unused = self._unused_nodes()
        self._arrange(traversal.distances(self._hosts, self._neighbours))
        if not self.switches:
            message = "Slurm's topology needs tiers of switches, and no host is on a switch"
            raise Error.of("cannot-export", message, hint="name the hosts with --hosts")
        across = [bundle for bundle in self._across if not self._fabric.is_host[bundle.node]]
        if across and not self._has_root() and not self._hang_from_root(across):
            raise self._no_tiers(across[0])
        if len({self._tiers[switch] for switch in self.switches}) > _MOST_TIERS:
            raise Error.of("cannot-export", f"Slurm takes at most {_MOST_TIERS} tiers of switches")

    def _neighbours(self, node: int) -> list[int]:
        pairs = self._cabling.at_node[node]
        return [far.node for _, far in pairs if far.node not in self._unused]

    def _unused_nodes(self) -> set[int]:
        """Hosts that were not chosen, and leaves that have lost their hosts, are no switches."""
        template, is_host = self._template, self._fabric.is_host
        leaves = {far.node for host in self._hosts for _, far in self._cabling.at_node[host]}
        like_hosts = set(map(template.written_node, [*self._hosts, *leaves]))
        return {
            number
            for number, node in enumerate(template.nodes)
            if not is_host[number] and number not in leaves
            if attribute(node, "kind") == "host" or template.written_node(number) in like_hosts
        }

    def _arrange(self, tiers: dict[int, int]) -> None:
        """Sort the bundles into those that lead down from each switch and those within a tier."""
        self._tiers, self._across = tiers, list[Bundle]()
        self.down: dict[int, list[Bundle]] = defaultdict(list)
        for tail, head in self._cabling.pairs:
            if tail.node in tiers and head.node in tiers:
                if tiers[tail.node] == tiers[head.node]:
                    self._across.append(tail)
                else:
                    upper = tail if tiers[tail.node] > tiers[head.node] else head
                    self.down[upper.node].append(upper)
        self.switches = sorted(self.down, key=lambda node: (tiers[node], node))

    def _has_root(self) -> bool:
        """Whether one switch has below it every host that is on a switch at all."""
        below = {bundle.far_node for bundles in self.down.values() for bundle in bundles}
        hosts = below.intersection(self._hosts)
        tops = (switch for switch in reversed(self.switches) if switch not in below)
        return any(hosts <= self._wholly_below(top) for top in tops)

    def _wholly_below(self, top: int) -> set[int]:
        """The nodes of which one instance of `top` has every instance below it.

        On the way down an index keeps its value for as long as each node has it.
        """
        progress.check()
        template = self._template

        def onward(state: tuple[int, frozenset[int]]) -> Iterator[tuple[int, frozenset[int]]]:
            node, fixed = state
            for bundle in self.down.get(node, ()):
                yield bundle.far_node, fixed.intersection(template.node_indices(bundle.far_node))

        own = frozenset(i for i in template.node_indices(top) if template.indices[i].size > 1)
        return {node for node, fixed in traversal.search_tree([(top, own)], onward) if not fixed}

    def _hang_from_root(self, across: list[Bundle]) -> bool:
        """Arrange a tree whose branches differ in depth, by the distance from one switch.

        It returns whether that gives tiers which Slurm can take.
        """
        ends = {end for bundle in across for end in (bundle.node, bundle.far_node)}
        roots = [n for n in ends if self._tiers[n] > 1 and self._template.node_instances(n) == 1]
        if not roots:
            return False
        is_host = self._fabric.is_host
        root = max(roots, key=lambda node: (self._tiers[node], len(self._neighbours(node)), -node))
        depths = traversal.distances([root], lambda n: () if is_host[n] else self._neighbours(n))
        lowest = max(depths.values())
        tiers = {node: 0 if is_host[node] else 1 + lowest - depth for node, depth in depths.items()}
        if tiers.keys() != self._tiers.keys():
            return False
        self._arrange(tiers)
        kinds_below = [{is_host[b.far_node] for b in bundles} for bundles in self.down.values()]
        return (
            all(len(kinds) == 1 for kinds in kinds_below)
            and all(is_host[bundle.node] for bundle in self._across)
            and all(is_host[node] or node in self.down for node in tiers)
        )

    def _no_tiers(self, bundle: Bundle) -> Error:
        rule = "Slurm's topology needs tiers of switches"
        fault = "joins switches that are equally far from the hosts"
        hint = "a switch there has hosts or switches below it, not both; --hosts names the hosts"
        return losses.bad_edge(self._template, bundle.edge, rule, fault, hint)

    def losses(self) -> Iterator[Diagnostic]:
        template = self._template
        if count := sum(template.edge_instances(bundle.edge) for bundle in self._across):
            yield losses.loss(f"`slurm` leaves out {counted(count, 'cable')} within a tier")
        below = (bundle.far_node for bundles in self.down.values() for bundle in bundles)
        listed = {*self.switches, *below}
        if unlisted := [node.name for n, node in enumerate(template.nodes) if n not in listed]:
            hint = "it lists the hosts that are on a leaf switch, and the switches above them"
            yield losses.loss(f"`slurm` leaves out instances of {losses.some(unlisted)}", hint)
