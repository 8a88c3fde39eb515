"""BookSim's anynet file: each line is a router or a node, and then what it is joined to.

    router 0 node 0 node 1 router 1 15
    router 1 node 2

Routers and nodes are numbered apart, so they are called `router0` and `node0` here. A number after
an id is the latency of that channel, and is kept as `cycles`. Both ends may list one link.
"""

from __future__ import annotations

from collections.abc import Iterator

from ptgl.readers.listing import Listing, Values
from ptgl.readers.numbered import whole_numbers

_KINDS: dict[str, Values] = {"router": {"kind": "switch"}, "node": {"kind": "host"}}
_EXAMPLE = "a line reads `router 0 node 0 node 1 router 1`"


def read(text: str, listing: Listing) -> None:
    listing.description, listing.directed = "BookSim anynet", False
    links: set[frozenset[str]] = set()
    routers: dict[str, str] = {}  # That of each node.
    for line, content in listing.numbered_lines():
        words = content.partition("#")[0].partition("//")[0].split()
        if not words:
            continue
        (first, _), *others = _entries(words, line, listing)
        for other, values in others:
            node, router = sorted((first, other))
            if router.startswith("node"):
                raise listing.fault(
                    f"`{first}` and `{other}` are joined, but neither is a router", line
                )
            if node.startswith("node") and routers.setdefault(node, router) != router:
                raise listing.fault(f"`{node}` is on both `{routers[node]}` and `{router}`", line)
            if (link := frozenset((first, other))) not in links:
                links.add(link)
                listing.add(first, other, values, line)
    if not listing.nodes:
        raise listing.fault("there is no line with a `router`", None, _EXAMPLE)


def _entries(words: list[str], line: int, listing: Listing) -> Iterator[tuple[str, Values]]:
    """Each router and node of a line, declared, with the attributes of the link to it."""
    at = 0
    while at < len(words):
        kind, number = words[at], whole_numbers(words[at + 1 : at + 2], 1)
        if kind not in _KINDS or not number:
            found = " ".join(words[at : at + 2])[:30]
            raise listing.fault(
                f"expected `router` or `node` and an id, found `{found}`", line, _EXAMPLE
            )
        latency = whole_numbers(words[at + 2 : at + 3], 1)
        name = f"{kind}{number[0]}"
        listing.nodes[name] = _KINDS[kind]
        yield name, {"cycles": str(latency[0])} if latency else {}
        at += 3 if latency else 2
