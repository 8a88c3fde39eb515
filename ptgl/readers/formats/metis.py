"""METIS: a header `NODES EDGES [FORMAT [WEIGHTS]]`, and then a line of neighbours for each node.

    3 2 1        three nodes and two edges, with weights
    2 7          node 1 has the neighbour 2, at the weight 7
    1 7 3 4
    2 4

The three digits of FORMAT say whether a line starts with the node's size, whether its WEIGHTS
weights come next, and whether a weight follows each neighbour. A blank line is a node without
neighbours, and each edge stands at both its ends.
"""

from __future__ import annotations

import re
from collections import Counter
from typing import NamedTuple

from ptgl.diagnostics import Error, Source
from ptgl.readers import numbered
from ptgl.readers.listing import Listing
from ptgl.readers.options import ReadOptions

_Lines = list[tuple[int, list[str]]]
_FORMAT = re.compile("0*[01]{1,3}")
_COMMENT_LINES = 100


class _Header(NamedTuple):
    nodes: int
    edges: int
    node_keys: list[str]
    has_weights: bool
    line: int


def is_metis(text: str, expected: bool) -> bool:
    """Whether a text that starts with two to four numbers is METIS, and no list of edges.

    It is if everything in it agrees. Where the file's ending makes it `expected`, rows that an edge
    list would not have are enough, so that a damaged file gets this reader's error.
    """
    listing = Listing(Source("", text), "metis", ReadOptions())
    if expected and not _has_edge_rows(listing):
        return True
    # To be sure, the text has to be read. The number of lines rules out most edge lists sooner.
    header = re.search(r"^[^\S\n]*([0-9]+)", listing.source.text, re.MULTILINE)
    nodes, lines = int(header[1][:20]) if header else 0, listing.source.text.count("\n")
    if not expected and not nodes // 2 <= lines <= 2 * nodes + _COMMENT_LINES:
        return False
    try:
        read(text, listing)
    except Error:
        return False
    if expected:
        return listing.directed is False  # Each edge stands at both its ends.
    has_loops = any(map(str.__eq__, listing.tails, listing.heads))  # METIS itself allows none.
    return listing.edge_count > 0 and not has_loops and not listing.remarks


def _has_edge_rows(listing: Listing) -> bool:
    first, *widths = [len(words) for _, words in _lines(listing) if words] or [0]
    return set(widths) in ({2}, {3}, {first})


def read(text: str, listing: Listing) -> None:
    listing.description, listing.unnamed_weight = "METIS", "the neighbours' lists"
    lines = _lines(listing)
    if not lines:
        raise listing.fault("this file has no rows", None)
    header = _header(*lines[0], listing)
    lines = _node_lines(lines[1:], header, listing)
    numbered.declare_nodes(listing, header.nodes)
    for node, (line, words) in enumerate(lines, 1):
        own, rest = words[: len(header.node_keys)], words[len(header.node_keys) :]
        step = 1 + header.has_weights
        if len(own) < len(header.node_keys) or len(rest) % step:
            message = f"a weight is missing here, as line {header.line} announces them"
            raise listing.fault(message, line)
        if own:
            listing.nodes[str(node)] = dict(zip(header.node_keys, own, strict=True))
        for at in range(0, len(rest), step):
            numbered.add_edge(listing, [str(node), *rest[at : at + step]], line)
    listing.lists_both_ways = True
    _check_pairs(header, listing)


def _lines(listing: Listing) -> _Lines:
    """From the header to the last line with something on it, without comments."""
    lines = [
        (line, content.split())
        for line, content in listing.numbered_lines()
        if not content.lstrip().startswith(("%", "#"))
    ]
    filled = [at for at, (_, words) in enumerate(lines) if words]
    return lines[filled[0] : filled[-1] + 1] if filled else []


def _header(line: int, words: list[str], listing: Listing) -> _Header:
    sizes = numbered.whole_numbers(words, len(words)) if 2 <= len(words) <= 4 else None
    if not sizes or (words[2:] and not _FORMAT.fullmatch(words[2])):
        raise listing.fault("expected METIS's header, `NODES EDGES [FORMAT [WEIGHTS]]`", line)
    nodes, edges, format, count = [*sizes, 0, 0][:4]
    has_size, has_node_weights, has_weights = (digit == "1" for digit in f"{format:03}")
    count = max(count, 1) if has_node_weights else 0
    if count > len(listing.source.text):
        raise listing.fault(f"the file is too short for {count} weights a node", line)
    weights = ["weight"] if count == 1 else [f"weight{n}" for n in range(1, count + 1)]
    return _Header(nodes, edges, ["size"] * has_size + weights, has_weights, line)


def _node_lines(lines: _Lines, header: _Header, listing: Listing) -> _Lines:
    """A blank line is a node without neighbours, unless there are enough lines without it.

    The blank lines of the last nodes may be missing.
    """
    if len(lines) <= header.nodes:
        return lines
    filled = [(line, words) for line, words in lines if words]
    if len(filled) != header.nodes:
        message = f"this line announces {header.nodes} nodes, but {len(lines)} lines follow"
        raise listing.fault(message, header.line, "a blank line is a node without neighbours")
    return filled


def _check_pairs(header: _Header, listing: Listing) -> None:
    """Some programs list an edge at one end only. Then the header's count must bear that out."""
    entries = Counter(zip(listing.tails, listing.heads, listing.column("weight"), strict=True))
    one_sided = entries - Counter({(head, tail, w): n for (tail, head, w), n in entries.items()})
    loops = sum(n for (tail, head, _), n in entries.items() if tail == head)
    edges = (listing.edge_count + one_sided.total() + loops) // 2
    if not one_sided:
        listing.directed = False
        if header.edges not in (edges, listing.edge_count // 2):
            message = f"this line announces {header.edges} edges, but the file has {edges}"
            listing.warn(message, header.line)
        return
    tail, head, _ = next(iter(one_sided))
    message = f"node {tail} lists {head}, which does not list it back alike"
    line = listing.lines[listing.tails.index(tail)]
    if header.edges not in (edges, listing.edge_count):
        raise listing.fault(message, line, "the file may be cut short")
    listing.usually_directed = False
    hint = "--directed reads each entry as an edge of its own"
    listing.warn_once(message, [line] * one_sided.total(), "edge", hint)
