"""Finishing a pairing: partners for the nodes that are left, and exchanges that save findings."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from itertools import islice

from ptgl import progress
from ptgl.algorithms.audit.pairing.sides import NO_CABLES, NodePairing, Side

Marks = Sequence[Callable[[int], Hashable]]
"""For each side, something that a node had better share with its partner, such as a port."""

_MOST_TRIED = 64  # Other partners for one node, those that mend most of its links first.


def pair_neighbours(pairing: NodePairing, hubs: list[int], marks: Marks) -> None:
    """Pair the free neighbours of some paired nodes with those of their partners, and so on."""
    for hub in hubs:
        progress.step()
        paired = _pair_around(pairing, hub, marks)
        hubs += (node for node in paired if len(pairing.ours.links[node]) > 1)


def _pair_around(pairing: NodePairing, hub: int, marks: Marks) -> Iterator[int]:
    """Pair one node's free neighbours, first those that have the most in common, and yield them."""
    ours, theirs, their_hub = pairing.ours, pairing.theirs, pairing.image[hub]
    nodes = [node for node in ours.links[hub] if node not in pairing.image]
    partners = [node for node in theirs.links[their_hub] if node not in pairing.source]
    if not nodes or not partners:
        return
    our_traits = {node: _traits(ours, hub, node) for node in nodes}
    their_traits = {node: _traits(theirs, their_hub, node) for node in reversed(partners)}
    if len(nodes) != len(partners):  # Marks matter only where some node is left out, to say which.
        for traits, marks_of in zip((our_traits, their_traits), marks, strict=True):
            for node in traits:
                traits[node] += (marks_of(node),)
    for shared in range(len(our_traits[nodes[0]]), -1, -1):
        offers: dict[Hashable, list[int]] = defaultdict(list)
        for partner, own in their_traits.items():
            if partner not in pairing.source:
                offers[own[:shared]].append(partner)
        nodes = [node for node in nodes if node not in pairing.image]
        if not nodes or not offers:
            return
        for node in nodes:
            offer = offers[our_traits[node][:shared]]
            places = reversed(range(len(offer)))
            if (
                place := next((p for p in places if pairing.fits(node, offer[p])), None)
            ) is not None:
                pairing.pair(node, offer.pop(place))
                yield node


def _traits(side: Side, hub: int, node: int) -> tuple[Hashable, ...]:
    """What a hub's neighbour had better share with its partner, the most important first."""
    return side.kinds[node], len(side.links[node]), side.links[hub][node]


def pair_the_rest(pairing: NodePairing, marks: Marks) -> None:
    """Pair all free nodes whose kinds allow it, those with the most links first."""
    ours, theirs = pairing.ours, pairing.theirs
    free: dict[object, list[int]] = defaultdict(list)
    for partner in sorted(theirs.nodes, key=lambda node: len(theirs.links[node])):
        if partner not in pairing.source:
            free[theirs.kinds[partner]].append(partner)
    left = [node for node in ours.nodes if node not in pairing.image]
    left.sort(key=lambda node: (ours.kinds[node] is None, -len(ours.links[node])))
    for node in progress.paced(left):
        kind = ours.kinds[node]
        for partners in free.values() if kind is None else (free[kind], free[None]):
            while partners and partners[-1] in pairing.source:
                partners.pop()
            if partners and node not in pairing.image:
                pairing.pair(node, partners.pop())
                pair_neighbours(pairing, [node], marks)


def improve(
    pairing: NodePairing, fixed: Collection[int], troubled: Iterable[int], steps: int
) -> int:
    """Give troubled nodes other partners while that gains anything. Return the steps taken."""
    queue = deque(node for node in troubled if node not in fixed)
    queued, taken, links = set(queue), 0, pairing.ours.links
    while queue and taken < steps:
        progress.step("improving the pairs")
        node = queue.popleft()
        queued.remove(node)
        best, most = None, 0
        now = pairing.gain(node, pairing.image[node]) if node in pairing.image else 0
        for partner in _promising(pairing, node):
            taken += len(links[node]) // 2 + 4
            rival = pairing.source.get(partner)
            if rival not in fixed and (gain := _exchange_gain(pairing, node, partner, now)) > most:
                best, most = partner, gain
        taken += 2 * len(links[node])
        if best is not None:
            moved = pairing.exchange(node, best)
            for other in (v for each in moved for v in (each, *links[each])):
                if other not in queued and other not in fixed:
                    queue.append(other)
                    queued.add(other)
    return taken


def _promising(pairing: NodePairing, node: int) -> Iterator[int]:
    """The partners that suit some cable of a node better than its own partner does."""
    ours, theirs, gain = pairing.ours, pairing.theirs, pairing.bundles.gain
    current = pairing.image.get(node)
    planned = {} if current is None else theirs.links[current]
    votes: dict[int, int] = defaultdict(int)
    anchors = {pairing.image[v]: link for v, link in ours.links[node].items() if v in pairing.image}
    for anchor, link in anchors.items():
        if (wanted := planned.get(anchor, NO_CABLES)) != link:
            now = gain(link, wanted)
            votes[anchor] += 0  # An arrow that points the wrong way is mended by changing ends.
            for partner in theirs.links[anchor]:
                if gain(link, theirs.links[partner][anchor]) > now:
                    votes[partner] += 1
    own = ours.own[node]
    if current is not None and own != theirs.own[current]:
        now = gain(own, theirs.own[current])
        is_small = len(theirs.nodes) <= _MOST_TRIED
        near = (v for anchor in islice(anchors, 2) for v in theirs.links[anchor])
        for partner in theirs.nodes if is_small else near:
            if gain(own, theirs.own[partner]) > now:
                votes[partner] += 1
    ranked = sorted(votes, key=votes.__getitem__, reverse=True)
    return islice((v for v in ranked if v != current and pairing.fits(node, v)), _MOST_TRIED)


def _exchange_gain(pairing: NodePairing, node: int, partner: int, now: int) -> int:
    """What it gains to give a node a partner, whose node, the rival, gets the first one's.

    `now` is what the node gains with the partner that it has.
    """
    old, rival = pairing.image.get(node), pairing.source.get(partner)
    change = pairing.gain(node, partner) - now
    if rival is None:
        return change + 2 * (old is None)  # A new pair also saves an extra and a missing node.
    # Both `gain`s take the other node to be where it was, so the link between the two is apart.
    link = pairing.ours.links[node].get(rival, NO_CABLES)
    if change <= 0 and not link:
        return 0  # If the rival gains, the exchange is found when it has its turn.
    change -= pairing.gain(rival, partner)
    if old is None:
        return change
    if not pairing.fits(rival, old):
        return 0
    gain, links = pairing.bundles.gain, pairing.theirs.links
    between = gain(link, links[old].get(partner, NO_CABLES)) + gain(
        link, links[partner].get(old, NO_CABLES)
    )
    return change + pairing.gain(rival, old) + between
