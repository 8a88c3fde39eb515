"""A graph as a network: hosts, switches, and cables that run both ways at some speed."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from ptgl.backends import losses
from ptgl.backends.writing import ExportRequest
from ptgl.diagnostics import Diagnostic, Error
from ptgl.exact import Weight, counted, times, total
from ptgl.model.intervals import Interval
from ptgl.model.names import instance_name
from ptgl.model.selection import Box, Instance, Selection, everything
from ptgl.model.splitting.split import Split
from ptgl.model.splitting.wiring import Pick, Wiring
from ptgl.model.template import PORT_KEYS, Edge, Template, attribute
from ptgl.units import RATE, Unit


class CabledGraph(NamedTuple):
    """The graph that is being exported.

    Its template is split so that the instances of a node are all hosts, or none is. The methods
    that simplify the graph for a format return a new one, and split it further where they must.
    """

    template: Template
    is_host: list[bool]
    unit: Unit | None
    format: str
    """The name of the format that is being written, for messages."""

    @classmethod
    def of(cls, request: ExportRequest) -> CabledGraph:
        model = request.program.model
        template, parts = model.template, request.shard[1]
        request.require_few("edges", template.edge_total // parts)
        request.require_few("nodes", template.node_total // parts)
        is_host = [attribute(node, "kind") == "host" for node in template.nodes]
        fabric = cls(template, is_host, model.unit, request.format.name)
        if request.hosts is not None:
            fabric = fabric._with_hosts(request.hosts)
        return fabric._unfolded(_pairs_with_ports(fabric.template))

    def _with_hosts(self, hosts: Selection) -> CabledGraph:
        template = self.template
        if partial := [box for box in hosts if box != everything(template, box.node)]:
            split = self._split(partial)
            template = split.template
            hosts = tuple(piece for box in hosts for piece in split.select(box))
        chosen = {box.node for box in hosts}
        is_host = [node in chosen for node in range(len(template.nodes))]
        return self._replace(template=template, is_host=is_host)

    def _split(self, boxes: Iterable[Box]) -> Split:
        cuts = tuple(Pick(box.node, box.intervals) for box in boxes)
        return Split(self.template, Wiring(cuts=cuts))

    def _unfolded(self, indices: Iterable[int]) -> CabledGraph:
        """The same network with some chains, rings or pairs of values cut into single values."""
        template, wanted = self.template, {i for i in indices if self.template.indices[i].size > 1}
        if not wanted:
            return self
        wholes = [everything(template, node) for node in range(len(template.nodes))]
        # To cut off the first value of a chain or a ring is to cut it at every value.
        split = self._split(
            Box(node, (*ranges[:axis], Interval(0, 1), *ranges[axis + 1 :]))
            for node, ranges in wholes
            for axis, index in enumerate(template.node_indices(node))
            if index in wanted
        )
        hosts = (box for box in wholes if self.is_host[box.node])
        pieces = tuple(piece for box in hosts for piece in split.select(box))
        return self._replace(template=split.template)._with_hosts(pieces)

    def with_uniform_nodes(self) -> CabledGraph:
        """The same network, in which all instances of a node reach the same other nodes.

        Only a chain from one node to another breaks that, since it misses an instance of each.
        """
        links = (link for link in self.template.links if link.tail != link.head)
        relations = (link.relation for link in links if link.relation)
        return self._unfolded(relation.over for relation in relations if relation.runs_out)

    def without_loops(self) -> tuple[CabledGraph, list[Diagnostic]]:
        """The network without the cables that come back to the instance they start from."""
        template = self.template
        loops = {edge for edge in template.edges if edge.tail == edge.head}
        loops = {edge for edge in loops if not _relation_matters(template, edge)}
        if not (count := sum(map(template.edge_instances, loops))):
            return self, []
        edges = tuple(edge for edge in template.edges if edge not in loops)
        message = f"`{self.format}` leaves out {counted(count, 'cable')} from a node to itself"
        return self._replace(template=replace(template, edges=edges)), [losses.loss(message)]

    def merged(self) -> tuple[CabledGraph, int]:
        """The network with one cable for all those between two instances, and how many went.

        That cable has the sum of their speeds, and the attributes of the first.
        """
        fabric = self._unfolded(self._overlapping_indices())
        template = fabric.template
        parallel: dict[object, list[Edge]] = defaultdict(list)
        for edge in filter(template.edge_instances, template.edges):
            relation = edge.relation if _relation_matters(template, edge) else None
            has_direction = relation is not None and not relation.is_mutual
            is_in_order = has_direction or edge.tail < edge.head
            ends = (edge.tail, edge.head) if is_in_order else (edge.head, edge.tail)
            if template.directed and relation and relation.is_mutual and edge.tail == edge.head:
                edge = edge._replace(weight=times(edge.weight, 2))  # It joins each pair twice.
            parallel[ends, relation].append(edge)
        edges = tuple(
            first._replace(weight=total(edge.weight for edge in (first, *rest))) if rest else first
            for first, *rest in parallel.values()
        )
        simple = replace(template, edges=edges, directed=False)
        return fabric._replace(template=simple), template.edge_total - simple.edge_total

    def simple_graph(self) -> tuple[CabledGraph, list[Diagnostic]]:
        """For a format that says only which nodes are joined: that network, and what it lacks."""
        self.require_hosts()
        fabric, warnings = self.without_loops()
        warnings += fabric.left_out(speeds=True)
        fabric, parallel = fabric.with_uniform_nodes().merged()
        if parallel:
            message = f"`{self.format}` leaves out {counted(parallel, 'parallel cable')}"
            warnings.append(losses.loss(message))
        return fabric, warnings

    def _overlapping_indices(self) -> Iterator[int]:
        """The indices over which some of a link's cables, but maybe not all, have a parallel."""
        first_kinds: dict[object, object] = {}
        for link in self.template.links:
            if relation := link.relation:
                place = frozenset((link.tail, link.head)), relation.over
                kind = relation, None if relation.is_mutual else link.tail
                meets_another_kind = first_kinds.setdefault(place, kind) != kind
                is_ring_of_two = relation.wraps and self.template.indices[relation.over].size == 2
                if meets_another_kind or is_ring_of_two:
                    yield relation.over

    def speed(self, edge: Edge) -> Weight:
        """The weight in Gb/s, which is also what a plain number is taken for."""
        if self.unit and self.unit.dimension != RATE:
            message = f"`{self.format}` needs speeds, and these weights are in {self.unit}"
            raise Error.of("cannot-export", message, hint="choose other weights with --weight")
        return self.unit.to_standard(edge.weight) if self.unit else edge.weight

    def name(self, node: int) -> str:
        """The name of a node's first instance, for a message."""
        position = (0,) * len(self.template.node_indices(node))
        return instance_name(self.template, Instance(node, position))

    def require_hosts(self) -> None:
        if not any(self.is_host):
            message = f'`{self.format}` needs hosts, and no node has `kind="host"`'
            raise Error.of("cannot-export", message, hint="name them with --hosts")

    def left_out(
        self, node_keys: Collection[str] = (), edge_keys: Collection[str] = (), speeds: bool = False
    ) -> Iterator[Diagnostic]:
        """Warnings for a format that has no directions, and no attributes but `kind` and these.

        `speeds` says that it leaves those out too.
        """
        template = self.template
        yield from self.directions()
        yield from losses.left_out(
            self.format,
            losses.keys_of(template.nodes, but=("kind", *node_keys)),
            losses.keys_of(template.edges, but=edge_keys),
            speeds and any(edge.weight != 1 for edge in template.edges),
        )

    def directions(self) -> Iterator[Diagnostic]:
        if self.template.directed and self.template.edge_total:
            hint = "each edge becomes a cable, which runs both ways"
            yield losses.loss(f"`{self.format}` leaves out the edges' directions", hint)


def _pairs_with_ports(template: Template) -> Iterator[int]:
    """The indices of two values over which a link names its ports.

    Such a link has one cable at each value, so it may well say which ports those use.
    """
    for link in template.links:
        is_pair = link.relation and template.indices[link.relation.over].size == 2
        if link.relation and is_pair and any(each.key in PORT_KEYS for each in link.attributes):
            yield link.relation.over


def _relation_matters(template: Template, edge: Edge) -> bool:
    """Round a ring of one value a link joins the same instances as it would with no relation."""
    return edge.relation is not None and template.indices[edge.relation.over].size > 1
