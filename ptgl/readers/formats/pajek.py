"""Pajek: `*Vertices` with their labels, and then sections of arcs (directed) or edges.

    *Vertices 3
    1 "depot"
    *Arcs
    1 2 5

The nodes are the numbers from 1. `*Arcslist` and `*Edgeslist` have a node and its neighbours in a
line, and `*Matrix` has the rows of an adjacency matrix.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from ptgl.readers import numbered
from ptgl.readers.direction import state_direction
from ptgl.readers.formats.matrix import is_zero
from ptgl.readers.listing import NO_VALUES, Listing, MarkedText, Values
from ptgl.readers.tables.headings import is_number

_WORD = re.compile(r'"[^"]*"|\S+')
_TIME = re.compile(r"\[[0-9*][-0-9*, ]*\]\s*$")
_NO_NETWORK = ("partition", "vector", "permutation", "cluster", "hierarchy")
_EDGES = ("arcs", "edges", "arcslist", "edgeslist", "matrix")
_OPENINGS = ("network", "vertices", *_NO_NETWORK, *_EDGES)
_RELATION = re.compile(r"([0-9]+):(.*)")


class _Section(NamedTuple):
    name: str
    arguments: list[str]
    line: int
    rows: list[tuple[int, list[str]]]


def read(text: str, listing: Listing) -> None:
    listing.description, listing.omits_ones = "Pajek", True
    first_mode, undirected = None, list[int]()
    relation_names: dict[str, str] = {}
    for section in _network(listing):
        before = listing.edge_count
        if section.name == "vertices" and first_mode is None:
            first_mode = _declare(section, listing)
        elif section.name not in _EDGES or first_mode is None:
            wanted = "`*Vertices`" if first_mode is None else "`*Arcs`, `*Edges` or `*Matrix`"
            raise listing.fault(f"expected {wanted}", section.line)
        else:
            relation = _relation(section, relation_names)
            if section.name == "matrix":
                _add_matrix(section, first_mode, relation, listing)
            else:
                _add_rows(section, relation, relation_names, listing)
        if section.name.startswith("edges") or (section.name == "matrix" and first_mode):
            undirected += range(before, listing.edge_count)
    if first_mode is None:
        raise listing.fault("there is no `*Vertices` line", None)
    relations = set(listing.values("relation").values())
    if len(relations) > 1:
        listing.warn(f"the edges of all {len(relations)} relations are read as one graph", None)
    listing.unnamed_weight = "the edges' values"
    state_direction(listing, undirected)


def _network(listing: Listing) -> Iterator[_Section]:
    """The sections of the first network. A project file has others, and partitions and vectors."""
    is_network, has_vertices = True, False
    for section in _sections(listing):
        if section.name == "network" and has_vertices:
            listing.warn("only the first network of this file is read", section.line)
            return
        if section.name == "network" or section.name in _NO_NETWORK:
            is_network = section.name == "network"
        elif is_network:
            has_vertices = True
            yield section


def _sections(listing: Listing) -> list[_Section]:
    sections: list[_Section] = []
    is_timed, preamble = False, []
    for line, content in listing.numbered_lines():
        if content.lstrip().startswith(("%", "#", "/*")) or not content.strip():
            continue
        if sections and "[" in content and (time := _TIME.search(content)):
            if not is_timed:
                listing.warn("times are ignored: all that ever exists is in the graph", line)
            content, is_timed = content[: time.start()], True
        words = _WORD.findall(content)
        if words and words[0].startswith("*") and (sections or words[0][1:].lower() in _OPENINGS):
            sections.append(_Section(words[0][1:].lower(), words[1:], line, []))
        elif not sections:
            preamble.append(line)
        elif words:
            sections[-1].rows.append((line, words))
    if sections:
        message = "the text before the network is skipped"
        listing.warn_once(message, preamble, "line", "a comment starts with `%`")
    return sections


def _declare(section: _Section, listing: Listing) -> int:
    """Returns how many nodes are of the first kind if the network has two kinds, and else 0."""
    sizes = numbered.whole_numbers(section.arguments[:1], 1)
    if not sizes:
        raise listing.fault("expected the number of vertices", section.line)
    numbered.declare_nodes(listing, sizes[0])
    for line, (number, *rest) in section.rows:
        node = numbered.node(listing, number, line)
        if listing.nodes[node]:
            raise listing.fault(f"two nodes have the id `{node}`", line)
        if rest:
            listing.nodes[node] = {"label": MarkedText(_unquoted(rest[0]))}
    first_mode = numbered.whole_numbers(section.arguments[1:2], 1)
    return min(first_mode[0], sizes[0]) if first_mode else 0


def _relation(section: _Section, names: dict[str, str]) -> Values:
    """The attribute for the edges of `*Arcs :2 "rail"`. The relation's name is noted in `names`."""
    found = re.fullmatch(r":\s*(\S+)\s*(.*)", " ".join(section.arguments))
    if not found:
        return NO_VALUES
    names[found[1]] = _unquoted(found[2]) or names.get(found[1], found[1])
    return {"relation": MarkedText(names[found[1]])}


def _add_rows(section: _Section, usual: Values, names: dict[str, str], listing: Listing) -> None:
    """A row has its section's relation, unless it starts with the number of one, as in `2: 1 3`."""
    for line, words in section.rows:
        relation, first = usual, listing.edge_count
        if found := _RELATION.fullmatch(words[0]):
            relation = {"relation": MarkedText(names.get(found[1], found[1]))}
            words = [found[2], *words[1:]] if found[2] else words[1:]
        if section.name.endswith("list"):
            for head in words[1:]:
                numbered.add_edge(listing, [words[0], head], line)
        else:
            # After the weight, if there is one, come pairs such as `c Blue` or `capacity 5`.
            size = 3 if words[2:] and (is_number(words[2]) or len(words) == 3) else 2
            numbered.add_edge(listing, words[:size], line)
            pairs = zip(words[size::2], words[size + 1 :: 2], strict=False)
            listing.describe(first, {key: _unquoted(text) for key, text in pairs if key != "w"})
        for edge in range(first, listing.edge_count):
            listing.describe(edge, relation)


def _add_matrix(section: _Section, first_mode: int, relation: Values, listing: Listing) -> None:
    """With two kinds of node, the rows are those of the first kind and the columns the others."""
    height, width = first_mode or len(listing.nodes), len(listing.nodes) - first_mode
    entries = [(line, word) for line, words in section.rows for word in words]
    if len(entries) != height * width:
        message = f"this matrix has {len(entries)} entries, not {height} times {width}"
        raise listing.fault(message, section.line)
    for at, (line, entry) in enumerate(entries):
        if not is_zero(entry):
            tail, head = divmod(at, width)
            listing.add(
                str(tail + 1), str(first_mode + head + 1), {"weight": entry, **relation}, line
            )


def _unquoted(word: str) -> str:
    return word[1:-1] if len(word) > 1 and word[0] == word[-1] == '"' else word
