"""The wiring that a vote gives, and whether the fabric is near enough to it to go by it.

The blocks between the tiers say which cables there should be. What real fabrics do on purpose is
left as it is: hosts come and go, some hang on a spine, every leaf may have a link to its peer, and
one leaf may have half as many cables to every spine as the others have.

Any graph is a few changes away from some blocks. So to be believed, these must either stand on
hosts and leave all switches of a tier alike, or be large and nearly complete.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from ptgl import progress
from ptgl.algorithms.audit.fabric import HOST, FlatFabric, Pair
from ptgl.algorithms.audit.regular.draft import Draft
from ptgl.algorithms.audit.regular.hosts import are_most_hosts_on_leaves, wire_hosts
from ptgl.algorithms.audit.regular.peers import peer_links
from ptgl.algorithms.audit.regular.tiers import possible_tiers
from ptgl.algorithms.audit.regular.wiring import FEW_FAULTS, RegularWiring, Tiers, fault_count
from ptgl.algorithms.audit.votes import CLEAR_MAJORITY
from ptgl.algorithms.traversal import components

# The shares of the cables in blocks that may change, before the vote is mere guessing.
_MOST_CHANGED = 1 / 8
_MOST_CHANGED_IF_EVEN = 1 / 4
_HOSTS_PER_CHANGE = 25  # The hosts' own cables allow one more change for so many hosts.
_LEAST_UNMARKED_HOSTS = 6  # Any sparse graph has a few nodes with one neighbour.
_SMALL_BLOCK, _LARGE_BLOCK = 4, 8  # Pairs of switches.


def voted_wirings(fabric: FlatFabric, fill_hosts: bool) -> Iterator[RegularWiring]:
    """The wiring for each reading of the tiers under which it is credible, the likeliest first."""
    for tiers in possible_tiers(fabric):
        progress.check()
        if wiring := _credible_wiring(Draft(tiers, fill_hosts), fill_hosts):
            yield wiring


def _credible_wiring(draft: Draft, fill_hosts: bool) -> RegularWiring | None:
    tiers = draft.tiers
    if not are_most_hosts_on_leaves(tiers):
        return None
    cables: dict[Pair, int] = {}
    for layer in draft.switch_layers().values():
        if layer.are_incomplete_by_design():
            return None
        cables |= layer.cables()
    in_blocks = _wire_multihomed_hosts(draft, cables)
    if len(draft.layers) > len(draft.switch_layers()) and not _are_hosts(tiers, in_blocks):
        return None
    for tier in range(len(tiers.members)):
        cables |= peer_links(tiers, tier)
    wire_hosts(tiers, [host for host in tiers.hosts if host not in in_blocks], cables, fill_hosts)
    wiring = RegularWiring(tiers, cables)
    block_cables = sum(map(sum, wiring.switch_degrees)) // 2 + len(in_blocks)
    is_near = block_cables > 0 and _are_changes_few(draft, wiring, block_cables)
    return wiring if is_near and not _falls_apart(wiring) else None


def _wire_multihomed_hosts(draft: Draft, cables: dict[Pair, int]) -> set[int]:
    """Add the cables of the hosts that are in blocks, and return those hosts.

    There are none if the hosts lack so many of those cables that they cannot be meant to have them.
    """
    tiers = draft.tiers
    layers = [] if tiers.host_tier is None else list(draft.layers_around(tiers.host_tier))
    if not layers or any(layer.are_incomplete_by_design() for layer, _ in layers):
        return set()
    hosts = set(tiers.hosts).intersection(*(layer.block_of[side] for layer, side in layers))
    wanted = {
        pair: count
        for layer, _ in layers
        for pair, count in layer.cables().items()
        if not hosts.isdisjoint(pair)
    }
    lacking = sum(
        max(0, count - tiers.fabric.cable_counts.get(pair, 0))
        for pair, count in wanted.items()
        if not tiers.is_missing(max(pair))
    )
    if lacking > _MOST_CHANGED * sum(wanted.values()) + 1:
        return set()
    cables |= wanted
    return hosts


def _are_hosts(tiers: Tiers, in_blocks: set[int]) -> bool:
    """Whether nodes with several cables pass for hosts.

    Unless they are marked so, they must fit blocks, and must not all be on one backplane: that is
    how the tasks of a workflow hang on its first step.
    """
    if HOST in tiers.fabric.kinds:
        return bool(in_blocks) or tiers.size == len(tiers.fabric)
    return bool(in_blocks) and len(tiers.members[0]) > 1


def _are_changes_few(draft: Draft, wiring: RegularWiring, block_cables: int) -> bool:
    tiers, fabric = wiring.tiers, wiring.tiers.fabric
    # A missing or an extra node counts as two changes, however many cables it has.
    changes, nodes = wiring.changes_between_staying_nodes(), wiring.node_faults
    changed = sum(map(abs, changes.values())) + 2 * nodes
    spare = len(tiers.hosts) // _HOSTS_PER_CHANGE

    host_share = 1 if HOST in fabric.kinds else len(tiers.hosts) / len(fabric)
    if wiring.unevenness or (changed and host_share < 1 / 3):
        is_redundant = _is_redundant(draft, _LARGE_BLOCK)
        return is_redundant and changed <= _MOST_CHANGED * block_cables + spare
    if changed <= _MOST_CHANGED_IF_EVEN * block_cables + spare:
        return True
    # In a very small fabric a few faults are many of the cables, so the hosts must vouch for it.
    are_few = (
        fault_count(changes) + nodes <= FEW_FAULTS and changed <= CLEAR_MAJORITY * block_cables
    )
    has_hosts = HOST in fabric.kinds or len(tiers.hosts) >= _LEAST_UNMARKED_HOSTS
    return are_few and has_hosts and _is_redundant(draft, _SMALL_BLOCK)


def _is_redundant(draft: Draft, least_pairs: int) -> bool:
    """Whether most cables between switches are in blocks of so many pairs, and not in stars."""
    redundant = total = 0
    for layer in draft.switch_layers().values():
        for lowers, uppers in layer.sides():
            pairs = len(lowers) * len(uppers)
            total += pairs
            if pairs >= least_pairs and min(len(lowers), len(uppers)) > 1:
                redundant += pairs
    return 2 * redundant >= total


def _falls_apart(wiring: RegularWiring) -> bool:
    """Whether the changes cut the switches into more parts, as they would a chain or a ring."""
    if min(wiring.changes.values(), default=0) >= 0:
        return False
    around: dict[int, list[int]] = defaultdict(list)
    for one, other in wiring.cables:
        around[one].append(other)
        around[other].append(one)
    cabled = [node for node in around if not wiring.tiers.is_missing(node)]
    before = list(components(cabled, wiring.tiers.fabric.neighbours.__getitem__))
    return len(list(components(cabled, around.__getitem__))) > len(before)
