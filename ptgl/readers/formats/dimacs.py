"""DIMACS: `p max` and `p sp` are directed; `p cut`, `p edge` and `p col` are not."""

from __future__ import annotations

import json
import re

from ptgl.readers import numbered
from ptgl.readers.listing import Listing

_DIRECTED = {"max": True, "sp": True, "cut": False, "edge": False, "col": False}
_NAME = re.compile(r'c node ([0-9]+) (".*")')  # How `ptgl compile` keeps the names.


def read(text: str, listing: Listing) -> None:
    listing.unnamed_weight = "the arcs"
    header: tuple[int, int] | None = None
    names, terminals = {}, []
    for line, content in listing.numbered_lines():
        kind, *words = content.split() or ["c"]
        if named := _NAME.fullmatch(content):
            names[named[1]] = named[2]
        elif kind[0] in "c#%":
            continue
        elif header is None:
            sizes = numbered.whole_numbers(words[1:], 2)
            if kind != "p" or not sizes or words[0] not in _DIRECTED:
                raise listing.fault("expected `p max NODES ARCS` or `p cut NODES EDGES`", line)
            listing.description, listing.directed = f"DIMACS {words[0]}", _DIRECTED[words[0]]
            numbered.declare_nodes(listing, sizes[0])
            header = sizes[1], line
        elif kind in ("a", "e"):
            numbered.add_edge(listing, words, line)
        elif kind == "n" and words[1:] in (["s"], ["t"]):
            terminals.append(f"{'source' if words[1] == 's' else 'sink'} {words[0]}")
        elif kind == "n" and len(words) == 2:  # In a colouring problem, the node's own weight.
            listing.nodes[numbered.node(listing, words[0], line)] = {"weight": words[1]}
        else:
            raise listing.fault("expected an arc, `a TAIL HEAD CAPACITY`", line)
    if header is None:
        raise listing.fault("there is no `p` line", None)
    numbered.require_count(listing, *header)
    if not _rename(listing, names) and terminals:
        listing.description += f" ({', '.join(terminals[:4])})"


def _rename(listing: Listing, literals: dict[str, str]) -> bool:
    try:
        names = {
            number: json.loads(literal).encode().decode() for number, literal in literals.items()
        }
    except ValueError:
        return False
    if names.keys() != listing.nodes.keys() or len(set(names.values())) < len(names):
        return False
    listing.nodes = {names[number]: values for number, values in listing.nodes.items()}
    listing.rename_ends(names)
    return True
