"""What DIMACS and Matrix Market share: nodes from 1 to n, and a stated number of edges."""

from __future__ import annotations

from ptgl.readers.listing import NO_VALUES, Listing


def whole_numbers(words: list[str], count: int) -> list[int] | None:
    fits = len(words) == count and all(w.isascii() and w.isdigit() and len(w) < 100 for w in words)
    return list(map(int, words)) if fits else None


def declare_nodes(listing: Listing, count: int) -> None:
    listing.require_room(count, "nodes")
    listing.nodes = dict.fromkeys(map(str, range(1, count + 1)), NO_VALUES)


def add_edge(listing: Listing, words: list[str], line: int) -> None:
    """Two node numbers, and perhaps a weight."""
    ends = whole_numbers(words[:2], 2)
    if not ends or len(words) > 3:
        raise listing.fault("expected two node numbers, and a weight at most", line)
    for end in ends:
        if not 1 <= end <= len(listing.nodes):
            raise listing.fault(
                f"there is no node {end}; they run from 1 to {len(listing.nodes)}", line
            )
    listing.add(str(ends[0]), str(ends[1]), {"weight": words[2]} if words[2:] else {}, line)


def require_count(listing: Listing, stated: int, line: int) -> None:
    if listing.edge_count != stated:
        message = f"this line announces {stated} edges, but the file has {listing.edge_count}"
        raise listing.fault(message, line, "if the file is not cut short, correct the number")
