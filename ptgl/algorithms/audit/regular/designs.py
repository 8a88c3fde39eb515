"""Standard designs as plans, for the fabrics on which a vote fails.

A HyperX has no tiers. In a fat tree with k = 4 a block has four cables, so one swap outvotes the
rest. But few designs of either family have as many switches as the fabric, with as many neighbours.
Each of those is paired with the fabric as a plan is, and is believed if few cables then differ.

Only the switches are paired, and only by which are neighbours. How many parallel cables a link has
is then decided by the links of its kind, such as those along one axis of a HyperX.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, product
from math import prod
from typing import NamedTuple

from ptgl import progress
from ptgl.algorithms.audit.fabric import FlatFabric, Pair, ordered
from ptgl.algorithms.audit.regular.hosts import are_most_hosts_on_leaves, wire_hosts
from ptgl.algorithms.audit.regular.wiring import FEW_FAULTS, RegularWiring, Tiers, fault_count
from ptgl.algorithms.audit.votes import usual_count
from ptgl.model.template import Edge, Node, Template

_SMALL_FAT_TREE = 40  # Switches. A larger one has enough voters.
_MOST_DESIGNS = 3  # Of each family, so many of the likeliest are tried.
_SAMPLES = 16  # The switches whose surroundings show whether this may be a HyperX.
_SWITCHES_PER_ABSENTEE = 50  # A HyperX may lack one switch or have one more, and again for so many.
_LEAST_LINKS = 18  # Too many graphs are a fault away from any design with fewer links.
# One fault is believed for so many links, and each of the first few for so many.
_LINKS_PER_FAULT, _LINKS_PER_FAULT_IF_FEW = 25, 8
_STEPS, _STEPS_PER_LINK = 30_000, 300  # The work that pairing with one design may take.


class _StandardDesign(NamedTuple):
    """The switches are numbered tier by tier, from those that have the hosts."""

    tier_sizes: Sequence[int]
    links: Sequence[Sequence[Pair]]
    """For each kind of link, the pairs of neighbours."""


class FabricSwitches:
    """A fabric's switches, numbered from 0, and which of them are neighbours."""

    def __init__(self, fabric: FlatFabric) -> None:
        self.fabric = fabric
        self.nodes = [v for v in range(len(fabric)) if v not in fabric.hosts]
        """The fabric's node for each switch."""
        numbers = {node: number for number, node in enumerate(self.nodes)}
        self.neighbours = [
            [numbers[other] for other in fabric.neighbours[node] if other in numbers]
            for node in progress.paced(self.nodes)
        ]

    def __len__(self) -> int:
        return len(self.nodes)


def fat_tree_wirings(switches: FabricSwitches, fill_hosts: bool) -> Iterator[RegularWiring]:
    """The credible wirings as a small fat tree of three tiers."""
    if len(switches) > _SMALL_FAT_TREE:
        return
    degrees = sorted(map(len, switches.neighbours))
    near = []
    for shape in _fat_tree_shapes(len(switches)):
        wanted = shape.degrees()
        lost_links = sum(abs(one - other) for one, other in zip(degrees, wanted, strict=True)) / 2
        if lost_links <= _most_faults(sum(wanted) // 2):
            near.append((lost_links, shape))
    for _, shape in sorted(near)[:_MOST_DESIGNS]:
        if wiring := _credible_wiring(switches, shape.design(), fill_hosts):
            yield wiring


def hyperx_wirings(switches: FabricSwitches, fill_hosts: bool) -> Iterator[RegularWiring]:
    """The credible wirings as a HyperX, which covers a hypercube and a full mesh too."""
    degrees = Counter(map(len, switches.neighbours))
    usual = usual_count(degrees.elements())
    if usual < 2:
        return
    # Two switches that differ on two axes have two common neighbours, and there are no others
    # at distance 2. So their number tells apart the shapes that have the same size and degree.
    sample = range(0, len(switches), max(1, len(switches) // _SAMPLES))
    common = [count for switch in sample for count in _common_neighbours(switches, switch)]
    if len(switches) > _SAMPLES and len(common) > len(sample) and 3 * common.count(2) < len(common):
        return

    slack = 1 + len(switches) // _SWITCHES_PER_ABSENTEE
    near = []
    for degree in (usual, usual + 1):  # In a small one, most switches may have lost a neighbour.
        off_degree = sum(abs(own - degree) * count for own, count in degrees.items())
        for sides in _hyperx_shapes(degree, len(switches) + slack):
            absentees = abs(prod(sides) - len(switches))
            # A swap that doubles two links takes a neighbour from four switches.
            least_faults = absentees + max(0, off_degree - 2 * absentees * degree) / 4
            if absentees <= slack and least_faults <= _most_faults(prod(sides) * degree // 2):
                at_distance_two = sum((a - 1) * (b - 1) for a, b in combinations(sides, 2))
                near.append((absentees, abs(at_distance_two - len(common) / len(sample)), sides))
    for *_, sides in sorted(near)[:_MOST_DESIGNS]:
        if wiring := _credible_wiring(switches, _hyperx(sides), fill_hosts):
            yield wiring


class _FatTreeShape(NamedTuple):
    pods: int
    leaves: int
    """In each pod, as are the `spines`."""
    spines: int
    cores: int
    planes: int
    """There is one for each spine of a pod, or just one if every spine reaches every core."""

    def degrees(self) -> list[int]:
        """Each switch's number of neighbours, in rising order."""
        pods, leaves, spines, cores, planes = self
        of_leaves = [spines] * (pods * leaves)
        of_spines = [leaves + cores // planes] * (pods * spines)
        return sorted(of_leaves + of_spines + [pods * spines // planes] * cores)

    def design(self) -> _StandardDesign:
        pods, leaves, spines, cores, planes = self
        first_spine, first_core = pods * leaves, pods * (leaves + spines)
        lower: list[Pair] = []
        upper: list[Pair] = []
        for pod, place in product(range(pods), range(spines)):
            spine = first_spine + pod * spines + place
            lower += ((pod * leaves + leaf, spine) for leaf in range(leaves))
            upper += ((spine, first_core + core) for core in range(place % planes, cores, planes))
        return _StandardDesign([pods * leaves, pods * spines, cores], [lower, upper])


def _fat_tree_shapes(switches: int) -> Iterator[_FatTreeShape]:
    for pods in range(2, switches):
        for leaves, spines in product(range(2, switches // pods), repeat=2):
            cores = switches - pods * (leaves + spines)
            for planes in (spines, 1):
                if cores >= 2 and cores % planes == 0:
                    yield _FatTreeShape(pods, leaves, spines, cores, planes)


def _common_neighbours(switches: FabricSwitches, switch: int) -> Iterable[int]:
    """For each switch at distance 2 from one, how many neighbours the two have in common."""
    near = set(switches.neighbours[switch])
    paths = Counter(far for between in near for far in switches.neighbours[between])
    return [count for far, count in paths.items() if far != switch and far not in near]


def _hyperx_shapes(degree: int, most_switches: int, least_side: int = 2) -> Iterator[list[int]]:
    """The sides, in rising order, of each HyperX that has a degree and is not too large."""
    progress.step()
    if least_side <= degree + 1 <= most_switches:
        yield [degree + 1]
    for side in range(least_side, degree // 2 + 2):
        if side * (degree - side + 2) <= most_switches:  # The rest is smallest as a single axis.
            for rest in _hyperx_shapes(degree - side + 1, most_switches // side, side):
                yield [side, *rest]


def _hyperx(sides: Sequence[int]) -> _StandardDesign:
    """A switch's number has a digit for each axis, and neighbours differ in one digit."""
    size, stride, links = prod(sides), 1, []
    for side in sides:
        starts = (switch for switch in range(size) if switch // stride % side == 0)
        lines = (range(start, start + side * stride, stride) for start in starts)
        links.append([pair for line in lines for pair in combinations(line, 2)])
        stride *= side
    return _StandardDesign([size], links)


def _credible_wiring(
    switches: FabricSwitches, design: _StandardDesign, fill_hosts: bool
) -> RegularWiring | None:
    fabric = switches.fabric
    tiers, node_of = _tiers(switches, design)
    cables: dict[Pair, int] = {}
    link_kinds: dict[Pair, int] = {}
    for kind, links in enumerate(design.links):
        pairs = [ordered(node_of[one], node_of[other]) for one, other in progress.paced(links)]
        width = usual_count(filter(None, map(fabric.cable_counts.get, pairs)))
        cables |= dict.fromkeys(pairs, width or 1)
        link_kinds |= dict.fromkeys(pairs, kind)
    between_switches = sum(cables.values())
    if any(map(tiers.carries_hosts, tiers.extra)) or not are_most_hosts_on_leaves(tiers):
        return None
    wire_hosts(tiers, tiers.hosts, cables, fill_hosts)
    wiring = RegularWiring(tiers, cables, link_kinds)
    changes = wiring.changes_between_staying_nodes()
    is_near = fault_count(changes) + wiring.node_faults <= _most_faults(between_switches)
    return wiring if is_near and 3 * sum(map(abs, changes.values())) < between_switches else None


def _most_faults(links: int) -> float:
    if links < _LEAST_LINKS:
        return 0
    return max(min(FEW_FAULTS, links / _LINKS_PER_FAULT_IF_FEW), links / _LINKS_PER_FAULT)


def _tiers(switches: FabricSwitches, design: _StandardDesign) -> tuple[Tiers, list[int]]:
    """The fabric's nodes in a design's tiers, and its node for each switch of the design."""
    fabric = switches.fabric
    paired = {partner: switches.nodes[v] for v, partner in _pairing(switches, design).items()}
    members = [sorted(fabric.hosts)] if fabric.hosts else []
    tier_of = [
        tier for tier, size in enumerate(design.tier_sizes, len(members)) for _ in range(size)
    ]
    members += ([] for _ in design.tier_sizes)
    for partner, node in paired.items():
        members[tier_of[partner]].append(node)
    tiers = Tiers(fabric, members, host_tier=0 if fabric.hosts else None)
    tiers.extra.update(set(switches.nodes).difference(paired.values()))
    nodes = [
        paired[v] if v in paired else tiers.add_missing(tier) for v, tier in enumerate(tier_of)
    ]
    return tiers, nodes


def _pairing(switches: FabricSwitches, design: _StandardDesign) -> dict[int, int]:
    """The design's switch for each of the fabric's. Where tiers matter, a loop stands for hosts."""
    from ptgl.algorithms.audit.pairing.search import pair_by_wiring

    fabric = switches.fabric
    ours = [(v, w) for v, around in enumerate(switches.neighbours) for w in around if v < w]
    theirs = [pair for links in design.links for pair in links]
    if fabric.hosts and len(design.tier_sizes) > 1:
        hosts = {host for host in fabric.hosts if not fabric.is_built_in(host)}
        for switch, node in enumerate(switches.nodes):
            if not hosts.isdisjoint(fabric.neighbours[node]):
                ours.append((switch, switch))
        theirs += ((leaf, leaf) for leaf in range(design.tier_sizes[0]))
    plan = _nameless_fabric(sum(design.tier_sizes), theirs)
    steps = _STEPS + _STEPS_PER_LINK * len(theirs)
    return pair_by_wiring(_nameless_fabric(len(switches), ours), plan, steps).image


def _nameless_fabric(size: int, links: Iterable[Pair]) -> FlatFabric:
    edges = tuple(Edge(one, other) for one, other in links)
    return FlatFabric(Template((Node(""),) * size, edges, directed=False))
