"""Whether a flat graph is directed, and what that means for edges that are listed both ways."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from ptgl.readers.attributes import edge_attributes
from ptgl.readers.cables import keep_each_cable_once
from ptgl.readers.listing import Listing


def settle_direction(listing: Listing) -> tuple[bool, str | None]:
    """The direction, and a hint on how to change it if it is only a default."""
    stated, wish = listing.directed, listing.options.directed
    usual = listing.usually_directed and not listing.lists_cables
    directed = next(choice for choice in (stated, wish, usual) if choice is not None)
    if wish not in (None, directed):
        listing.warn("the file states its direction, so the one that you gave is not used", None)
    if not directed and listing.lists_both_ways:
        _keep_one_of_each_pair(listing)
    elif not directed and listing.lists_cables:
        keep_each_cable_once(listing)
    elif not directed and stated is None:
        _warn_of_pairs(listing)
    is_default = stated is None and wish is None and not listing.lists_cables
    hint = (
        "for edges that go both ways, pass --undirected"
        if directed
        else "for edges that go one way, pass --directed"
    )
    return directed, hint if is_default else None


def state_direction(listing: Listing, undirected: Sequence[int]) -> None:
    """For a format in which each edge has a direction of its own. These edges have none.

    A graph has one kind of edge. Two opposite arcs have the flows, cuts and distances of an
    undirected edge, so they stand for one in a file that has both kinds.
    """
    count = listing.edge_count
    if not count:
        return
    listing.directed = len(undirected) < count
    if undirected and listing.directed:
        message = (
            "directed and undirected edges are mixed, so each undirected one is read as two "
            "opposite edges"
        )
        listing.warn_once(message, [listing.lines[edge] for edge in undirected], "edge")
        listing.select([*range(count), *undirected])
        listing.reverse_from(count)


def _keep_one_of_each_pair(listing: Listing) -> None:
    """An edge that both its ends list, with the same attributes, is one edge."""
    awaited: Counter[tuple[str, str, object]] = Counter()
    kept = []
    edges = zip(listing.tails, listing.heads, edge_attributes(listing), strict=True)
    for edge, (tail, head, values) in enumerate(edges):
        if awaited[tail, head, values]:
            awaited[tail, head, values] -= 1
        else:
            awaited[head, tail, values] += tail != head
            kept.append(edge)
    listing.select(kept)

    unanswered = dict.fromkeys((tail, head) for tail, head, _ in +awaited)
    for tail, head in unanswered:
        if (head, tail) in unanswered:
            message = f"`{tail}` and `{head}` list each other with different values"
            listing.warn(f"{message}, which gives two edges", None)
            break


def _warn_of_pairs(listing: Listing) -> None:
    """Many lists of an undirected graph's edges have each edge once from either end."""
    tails, heads = listing.tails, listing.heads
    if sum(map(hash, tails)) != sum(map(hash, heads)) or tails == heads:
        return  # The usual case is told without making the pairs.
    if Counter(zip(tails, heads, strict=True)) == Counter(zip(heads, tails, strict=True)):
        message = "every edge is listed both ways, and each such pair is read as two parallel edges"
        listing.warn(message, None, "if a pair is one link, --directed gives the right flows")
