"""What differs between a fabric and its target, once their nodes are paired, and how to mend it."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

from ptgl import progress
from ptgl.algorithms.audit.fabric import FlatFabric, Pair, Port, port_at
from ptgl.diagnostics import Error
from ptgl.exact import Weight, show
from ptgl.model.names import unused
from ptgl.model.template import PORT_KEYS, Attribute, Edge, Node, Template, attribute

FindingKind = Literal["missing", "extra", "weight", "missing-node", "extra-node"]

_GONE = -1  # The end of a cable whose node has been taken away.


@dataclass(frozen=True)
class Finding:
    """One change between a fabric and what it should be. A field that does not apply is None."""

    kind: FindingKind
    tail: str | None = None
    head: str | None = None
    node: str | None = None
    tail_port: Port | None = None
    head_port: Port | None = None
    expected: Weight | None = None
    """The weight that the cable should have."""
    found: Weight | None = None
    """The weight that it has."""
    swap: int | None = None
    """A number shared by the findings that exchanging two plugs would mend."""
    cable: int | None = field(default=None, repr=False, compare=False)
    """The position among the fabric's edges of a cable that is there."""
    attributes: tuple[Attribute, ...] = field(default=(), repr=False, compare=False)
    """Those that a missing node or cable should have, apart from ports."""

    @property
    def ends(self) -> tuple[str, str]:
        """The two nodes of a cable."""
        assert self.tail is not None and self.head is not None
        return self.tail, self.head

    def far_end(self, near: str) -> str:
        tail, head = self.ends
        return head if near == tail else tail

    def port(self, end: str) -> Port | None:
        return self.tail_port if end == self.tail else self.head_port

    def to_json(self) -> dict[str, object]:
        """The object that `--json` prints. Ports and weights are exact text."""
        fields: dict[str, object] = {}
        for key in ("kind", "tail", "head", "node", *PORT_KEYS, "expected", "found"):
            if (value := getattr(self, key)) is not None:
                fields[key] = value if isinstance(value, str) else show(value)
        if self.swap is not None:
            fields["swap"] = self.swap
        return fields


class Differences:
    """A fabric held against a target. `image` gives the target's node for each one that has one.

    The target's other nodes are missing. They are numbered on from the fabric's own.
    """

    def __init__(self, fabric: FlatFabric, target: FlatFabric, image: Mapping[int, int]) -> None:
        self.fabric, self.target, self.image = fabric, target, image
        self.names = list(fabric.names)
        self.source = {theirs: ours for ours, theirs in image.items()}
        """For each node of the target, its number in the mended fabric."""
        taken = set(self.names)
        for theirs, name in enumerate(target.names):
            if theirs not in self.source:
                self.source[theirs] = len(self.names)
                self.names.append(unused(name, taken))
                taken.add(self.names[-1])

    def mapping(self) -> dict[str, str]:
        """The target's name for each node of the mended fabric."""
        return {self.names[ours]: self.target.names[theirs] for theirs, ours in self.source.items()}

    def findings(self) -> list[Finding]:
        return [*self._nodes(), *self._cables()]

    def verify(self, findings: Iterable[Finding]) -> Template:
        """The fabric with the findings mended. It is an error if that is not the target."""
        mended, target, mapping = mend(self.fabric.flat, findings), self.target, self.mapping()
        numbers = [
            target.flat.node_ids.get(mapping.get(node.name, ""), -1) for node in mended.nodes
        ]
        ours = Counter(
            (target.pair(numbers[cable.tail], numbers[cable.head]), cable.weight)
            for cable in progress.paced(mended.edges, "checking the findings")
            if _GONE not in (cable.tail, cable.head)
        )
        theirs = Counter(zip(target.pairs, target.flat.edge_columns.weights, strict=True))
        same_nodes = sorted(numbers) == list(range(len(target)))
        same_cables = len(mended.edges) == len(target.cables) and ours.items() == theirs.items()
        if not (same_nodes and same_cables):
            message = "mending the findings does not give what the fabric should be"
            raise Error.of("internal", message, hint="this is a fault in ptgl; please report it")
        return mended

    def _nodes(self) -> Iterator[Finding]:
        for theirs, ours in self.source.items():
            if ours >= len(self.fabric):
                attributes = self.target.nodes[theirs].attributes
                yield Finding("missing-node", node=self.names[ours], attributes=attributes)
        for ours, name in enumerate(self.fabric.names):
            if ours not in self.image:
                yield Finding("extra-node", node=name)

    def _cables(self) -> Iterator[Finding]:
        fabric, target, source = self.fabric, self.target, self.source
        renamed = {
            (tail, head): fabric.pair(source[tail], source[head])
            for tail, head in progress.paced(target.bundles, "comparing the cables")
        }
        wanted = dict(zip(renamed.values(), target.bundles.values(), strict=True))
        differing = {pair for pair, _ in wanted.items() ^ fabric.bundles.items()}
        present: dict[Pair, list[int]] = defaultdict(list)
        planned: dict[Pair, list[Edge]] = defaultdict(list)
        for number, pair in enumerate(fabric.pairs):
            if pair in differing:
                present[pair].append(number)
        for cable, pair in zip(target.cables, target.pairs, strict=True):
            if renamed[pair] in differing:
                moved = cable._replace(tail=source[cable.tail], head=source[cable.head])
                planned[renamed[pair]].append(moved)
        for pair in progress.paced(sorted(differing)):
            yield from self._bundle(present[pair], planned[pair])

    def _bundle(self, present: list[int], planned: list[Edge]) -> Iterator[Finding]:
        """The findings between two nodes, from the cables that are there and those that should be.

        Parallel cables are matched by weight first, and among equals by their ports.
        """
        cables = self.fabric.cables
        if len(present) > 1:  # The last is left over, so that should be the one on unusual ports.
            present.sort(key=lambda number: -self._cables_on_like_ports(cables[number]))

        def ports(cable: Edge) -> Hashable:
            return frozenset((end, port_at(cable, end)) for end in (cable.tail, cable.head))

        def match_by(key: Callable[[Edge], Hashable]) -> list[tuple[int, Edge]]:
            """Take the cables that agree in a key out of the two lists."""
            waiting: dict[Hashable, list[Edge]] = defaultdict(list)
            for cable in reversed(planned):
                waiting[key(cable)].append(cable)
            matched = {n: same.pop() for n in present if (same := waiting[key(cables[n])])}
            present[:] = [number for number in present if number not in matched]
            planned[:] = [cable for rest in waiting.values() for cable in reversed(rest)]
            return list(matched.items())

        match_by(lambda cable: (cable.weight, ports(cable)))
        match_by(lambda cable: cable.weight)
        for number, cable in match_by(ports) + match_by(lambda _: None):
            yield replace(self._extra(number), kind="weight", expected=cable.weight)
        yield from map(self._missing, planned)
        yield from map(self._extra, present)

    def _cables_on_like_ports(self, cable: Edge) -> int:
        """How many cables reach one of this cable's ends from the same port number as it does."""
        ends = (cable.tail, cable.head), (cable.head, cable.tail)
        far_ports = self.fabric.far_ports
        return sum(port == port_at(cable, far) for near, far in ends for port in far_ports(near))

    def _extra(self, number: int) -> Finding:
        cable = self.fabric.cables[number]
        return Finding(
            "extra",
            self.names[cable.tail],
            self.names[cable.head],
            tail_port=attribute(cable, "tail_port"),
            head_port=attribute(cable, "head_port"),
            found=cable.weight,
            cable=number,
        )

    def _missing(self, cable: Edge) -> Finding:
        ignored = self._nodes_on_other_ports
        return Finding(
            "missing",
            self.names[cable.tail],
            self.names[cable.head],
            tail_port=None if cable.tail in ignored else attribute(cable, "tail_port"),
            head_port=None if cable.head in ignored else attribute(cable, "head_port"),
            expected=cable.weight,
            attributes=tuple(each for each in cable.attributes if each.key not in PORT_KEYS),
        )

    @cached_property
    def _nodes_on_other_ports(self) -> set[int]:
        """The nodes at which over a third of the cables use other ports than the target's do.

        There the target's ports say nothing about where a missing cable belongs.
        """
        planned, image = self.target.ports_towards, self.image
        same: Counter[int] = Counter()
        different: Counter[int] = Counter()
        for node, port, far_node in self.fabric.plugs if planned else ():
            if ports := planned.get((image.get(node, -1), image.get(far_node, -1))):
                (same if port in ports else different)[node] += 1
        return {node for node, count in different.items() if 2 * count > same[node]}


def mend(flat: Template, findings: Iterable[Finding]) -> Template:
    """A flat graph with some findings mended. Its other nodes and cables keep their order.

    The findings about a node's cables must come with the finding about the node.
    """
    nodes, cables = list(flat.nodes), dict(enumerate(flat.edges))
    gone, missing = set(), []
    for finding in findings:
        if finding.kind == "missing":
            missing.append(finding)
        elif finding.kind == "extra-node":
            gone.add(finding.node)
        elif finding.node is not None:
            nodes.append(Node(finding.node, attributes=finding.attributes))
        elif finding.cable is not None and finding.expected is None:
            del cables[finding.cable]
        elif finding.cable is not None and finding.expected is not None:
            cables[finding.cable] = cables[finding.cable]._replace(weight=finding.expected)

    kept = tuple(node for node in nodes if node.name not in gone)
    numbers = {node.name: number for number, node in enumerate(kept)}
    edges = list(cables.values())
    if gone:
        new = [numbers.get(node.name, _GONE) for node in nodes]
        edges = [Edge(new[edge.tail], new[edge.head], *edge[2:]) for edge in edges]
    edges += (_new_cable(finding, numbers) for finding in missing)
    return Template(kept, tuple(edges), flat.directed, source=flat.source)


def _new_cable(finding: Finding, numbers: Mapping[str, int]) -> Edge:
    assert finding.expected is not None
    ports = zip(PORT_KEYS, (finding.tail_port, finding.head_port), strict=True)
    known = tuple(Attribute(key, port) for key, port in ports if port is not None)
    tail, head = finding.ends
    return Edge(numbers[tail], numbers[head], finding.expected, finding.attributes + known)
