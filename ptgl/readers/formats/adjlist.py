"""Adjacency lists: each line is a node and then its neighbours, as in `a b c` or `a: b, c`."""

from __future__ import annotations

import re

from ptgl.readers.listing import NO_VALUES, Listing

# A comma or a space inside brackets belongs to the name, as in `host[0,1]` or `(0, 1)`.
_WORD = re.compile(r'"((?>[^"]|"")*+)"|(#.*)|((?>\[[^\[\]]*+\]|\([^()]*+\)|[^\s,;])++)')
_BETWEEN = (":", "->", "=>", "|")
_WEIGHTED = re.compile(r"\{['}]|\s[0-9]+,[0-9.]+\s+[0-9]+,[0-9]")


def read(text: str, listing: Listing) -> None:
    listing.description, listing.lists_both_ways = "an adjacency list", True
    for line, content in listing.numbered_lines():
        if content.lstrip()[:1] in "#%":
            continue
        if _WEIGHTED.search(content):
            hint = "for weights, write an edge a line: tail, head and weight"
            raise listing.fault(
                "an adjacency list with weights or attributes is not read", line, hint
            )
        names = _names(content)
        if names:
            listing.nodes[names[0]] = NO_VALUES
        for neighbour in names[1:]:
            listing.add(names[0], neighbour, NO_VALUES, line)
    if not listing.nodes:
        raise listing.fault("this file has no rows", None)


def _names(content: str) -> list[str]:
    words = [word for word in _WORD.finditer(content) if not word[2]]
    names = [word[3] or word[1].replace('""', '"') for word in words]
    if words[1:] and words[1][3] in _BETWEEN:
        del names[1]
    elif words and words[0][3] and names[0].endswith(":") and not names[0].endswith("::"):
        names[0] = names[0][:-1]
    return names
