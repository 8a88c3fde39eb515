"""From a flat graph to the nearest regular fabric."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from itertools import islice
from typing import NamedTuple

from ptgl import progress
from ptgl.algorithms.audit.fabric import HOST, FlatFabric, Pair
from ptgl.algorithms.audit.findings import Differences, Finding
from ptgl.algorithms.audit.regular.designs import FabricSwitches, fat_tree_wirings, hyperx_wirings
from ptgl.algorithms.audit.regular.speeds import Speeds
from ptgl.algorithms.audit.regular.voting import voted_wirings
from ptgl.algorithms.audit.regular.wiring import RegularWiring, Tiers
from ptgl.algorithms.audit.votes import commonest
from ptgl.exact import Weight
from ptgl.model.names import unused
from ptgl.model.template import Attribute, Edge, Node, Template

# An even wiring on hosts convinces if it costs so little, or if the fabric has so many cables.
_CHEAP, _LARGE = 5, 2_000
# The shares of like cables up to which a speed is rare. Where the wiring is not known, such cables
# as those that wrap round a torus may well be of another sort.
_RARE, _RARE_WITHOUT_WIRING = 1 / 10, 1 / 50
# In a direct network, so many switches have the usual degree, and so few a very different one.
_LEAST_USUAL, _MOST_UNUSUAL = 2 / 5, 1 / 50
# The roles of nodes for `Speeds`, besides the numbers of their tiers.
_NO_TIER, _BUILT_IN = -1, -2


class Target(NamedTuple):
    """What a fabric should be, and which of its nodes is which."""

    fabric: FlatFabric
    image: dict[int, int]
    has_wiring: bool
    """If not, only the speeds were compared."""


class Regular(NamedTuple):
    flat: Template
    """The regular fabric. What it has in common with the given one keeps its names, attributes and
    order; the missing nodes and cables come last."""
    findings: list[Finding]
    """What makes the given fabric the regular one."""


def nearest_regular(flat: Template, fill_hosts: bool = False) -> Regular | None:
    """The nearest regular fabric to a template without blocks, or None if there is no regularity.

    Directions are ignored. An empty host port is no fault, unless `fill_hosts` asks for a host on
    each, so that all leaves have the usual number.
    """
    fabric = FlatFabric(flat)
    target = regular_target(fabric, fill_hosts)
    if not target:
        return None
    differences = Differences(fabric, target.fabric, target.image)
    findings = differences.findings()
    return Regular(differences.verify(findings), findings)


def regular_target(fabric: FlatFabric, fill_hosts: bool = False) -> Target | None:
    """As `nearest_regular`, but before the two are compared."""
    proposal = _best_wiring(fabric, fill_hosts)
    wiring = proposal or _as_direct_network(fabric)
    if not wiring:
        return None
    tiers = wiring.tiers
    roles = [tiers.tier_of.get(node, _NO_TIER) for node in range(tiers.size)]
    for host in tiers.hosts:
        if not tiers.is_missing(host) and fabric.is_built_in(host):
            roles[host] = _BUILT_IN
    speeds = Speeds(fabric, roles, wiring.link_kinds, _RARE if proposal else _RARE_WITHOUT_WIRING)
    weighed = _weighed(
        fabric, wiring.cables, speeds, may_be_faster=() if fill_hosts else tiers.hosts
    )

    nodes = [*fabric.nodes, *_missing_nodes(tiers, roles)]
    kept = [node for node in range(tiers.size) if node not in tiers.extra]
    number = {node: place for place, node in enumerate(kept)}
    edges = tuple(Edge(number[one], number[other], weight) for (one, other), weight in weighed)
    regular = Template(tuple(nodes[node] for node in kept), edges, directed=False)
    image = {node: place for node, place in number.items() if not tiers.is_missing(node)}
    return Target(FlatFabric(regular), image, has_wiring=proposal is not None)


def _best_wiring(fabric: FlatFabric, fill_hosts: bool) -> RegularWiring | None:
    """The cheapest of the credible proposals. The search ends early at a convincing one."""
    proposals = []
    for wiring in voted_wirings(fabric, fill_hosts):
        proposals.append(wiring)
        if _is_convincing(wiring):
            break
    else:
        switches = FabricSwitches(fabric)
        proposals += islice(fat_tree_wirings(switches, fill_hosts), 1)
        if not proposals:
            proposals += islice(hyperx_wirings(switches, fill_hosts), 1)
    return min(proposals, key=lambda wiring: wiring.cost, default=None)


def _is_convincing(wiring: RegularWiring) -> bool:
    is_even_on_hosts = bool(wiring.tiers.hosts) and not wiring.unevenness
    is_large = len(wiring.tiers.fabric.cables) > _LARGE
    return wiring.cost <= 1 or (is_even_on_hosts and (is_large or wiring.cost <= _CHEAP))


def _as_direct_network(fabric: FlatFabric) -> RegularWiring | None:
    """The wiring as it is, if the switches have about equally many cables, as in a torus."""
    switches = set(range(len(fabric))) - fabric.hosts
    if not switches or not fabric.cables:
        return None
    degrees = list(fabric.degrees_among(switches).values())
    usual = commonest(degrees)
    unusual = sum(abs(degree - usual) > max(1, usual // 4) for degree in degrees)
    if degrees.count(usual) < _LEAST_USUAL * len(degrees) or unusual > _MOST_UNUSUAL * len(degrees):
        return None
    return RegularWiring(Tiers(fabric, [fabric.hosts, switches], host_tier=0), fabric.cable_counts)


def _missing_nodes(tiers: Tiers, roles: list[int]) -> Iterator[Node]:
    """Each missing node gets a name, and the attributes that most of its tier have."""
    fabric = tiers.fabric
    if tiers.size == len(fabric):
        return
    tallies: dict[int, Counter[Attribute]] = defaultdict(Counter)
    for node, role in zip(fabric.nodes, roles, strict=False):
        tallies[role].update(node.attributes)
    sizes = Counter(roles[: len(fabric)])
    usual = {
        role: tuple(each for each, count in tally.items() if 2 * count > sizes[role])
        for role, tally in tallies.items()
    }
    counts: Counter[str] = Counter()
    for number in range(len(fabric), tiers.size):
        word = HOST if tiers.is_host(number) else "switch"
        counts[word] += 1
        name = unused(f"missing_{word}_{counts[word]}", fabric.flat.node_ids)
        yield Node(name, attributes=usual.get(roles[number], ()))


def _weighed(
    fabric: FlatFabric, cables: Mapping[Pair, int], speeds: Speeds, may_be_faster: Collection[int]
) -> Iterator[tuple[Pair, Weight]]:
    """Each cable that there should be, with its weight. A host may have a better adapter."""
    spared = set(may_be_faster)

    def mended(pair: Pair, found: Collection[Weight], count: int) -> Iterator[Weight]:
        """Of too many cables, those with a wrong speed go."""
        kept = sorted(found, key=lambda weight: speeds.expected(pair, weight) != weight)[:count]
        for weight in kept:
            expected = speeds.expected(pair, weight)
            yield expected if spared.isdisjoint(pair) else max(weight, expected)
        for _ in range(count - len(kept)):
            yield speeds.expected(pair, None)

    for pair, count in progress.paced(cables.items()):
        found = fabric.bundles.get(pair, ())
        is_sound = len(found) == count and pair not in speeds.doubted
        for weight in found if is_sound else mended(pair, found, count):
            yield pair, weight
