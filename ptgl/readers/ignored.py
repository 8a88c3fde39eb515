"""Warnings about attributes that other tools act on, and that ptgl only keeps."""

from __future__ import annotations

import re
from collections.abc import Callable
from itertools import product
from typing import NamedTuple

from ptgl.readers.listing import Listing, find_key

_YES = frozenset({"1", "true", "yes", "y"})
_NO = frozenset({"0", "false", "no", "n"})
_BOTH_WAYS = frozenset({"both", "none", "undirected", "bidirectional", "mutual"})
_BACKWARDS = frozenset({"back", "backward", "reverse"})
_OUT_OF_USE = frozenset(
    {"down", "disabled", "inactive", "offline", "failed", "faulty", "disconnected", "removed"}
    | {"planned", "decommissioning", "decommissioned"}
)
_ONE_WAY = "each edge goes from its tail to its head only"
_NO_WAY = "each edge goes both ways"
_ADD_THE_OTHER = "write the other direction as an edge of its own"


class _Rule(NamedTuple):
    keys: str
    """A regular expression for the attribute's name, in lower case."""
    matters: Callable[[str], bool]
    """Whether a value, in lower case, says something else than what ptgl does."""
    effect: str
    hint: str | None = None


_IF_DIRECTED = [
    _Rule("dir|direction", (_BOTH_WAYS | _BACKWARDS).__contains__, _ONE_WAY, _ADD_THE_OTHER),
    _Rule("bidirectional|undirected|duplex|two_?way", _YES.__contains__, _ONE_WAY, _ADD_THE_OTHER),
    _Rule("directed|one_?way", _NO.__contains__, _ONE_WAY, _ADD_THE_OTHER),
]
_IF_UNDIRECTED = [
    _Rule("dir|direction", {"forward", *_BACKWARDS}.__contains__, _NO_WAY),
    _Rule("directed|one_?way", _YES.__contains__, _NO_WAY),
]
_ALWAYS = [
    _Rule(
        r"(?:reverse|rev|backward)[ _-]?(?:capacity|cap|weight|cost)"
        r"|(?:capacity|cap|weight|cost)[ _-]?(?:reverse|rev|backward)",
        bool,
        "an edge has one weight",
        _ADD_THE_OTHER,
    ),
    _Rule(
        "count|multiplicity|quantity|qty|(?:n|num)?[ _]?(?:links|cables)",
        lambda value: value.isdigit() and value != "1",
        "each is one edge",
        "multiply the weight by it, or repeat the edge",
    ),
    _Rule(
        "(?:(?:link|cable|oper|admin)[ _-]?)?(?:status|state)",
        _OUT_OF_USE.__contains__,
        "an edge that is out of use is an edge too",
        "delete it, if it should not count",
    ),
    _Rule("style", lambda value: "invis" in value, "an invisible edge is an edge too"),
]


def warn_of_ignored(listing: Listing, directed: bool, weight: str | None) -> None:
    rules = _ALWAYS + (_IF_DIRECTED if directed else _IF_UNDIRECTED)
    for key, rule in product(listing.columns, rules):
        if key == weight or not re.fullmatch(rule.keys, key.lower()):
            continue
        column = listing.values(key)
        if edges := [edge for edge, text in column.items() if rule.matters(text.lower())]:
            message = f"`{key}={column[edges[0]][:40]}` is ignored: {rule.effect}"
            listing.warn_once(message, [listing.lines[edge] for edge in edges], "edge", rule.hint)
    for node, values in listing.nodes.items():
        if values and (capacity := find_key("capacity", values)):
            message = f"the `{capacity}` of nodes such as `{node}` is ignored: only edges have one"
            listing.warn(message, None, "write the node as two, with an edge between them")
            break
