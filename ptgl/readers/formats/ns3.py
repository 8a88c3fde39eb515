"""The topology file of HPCC's and ASTRA-sim's ns-3, and SimAI's form of it.

    5 2 4                       nodes, switches, links
    3 4                         the ids of the switches; all other nodes from 0 on are hosts
    0 3 100Gbps 0.001ms 0       a link with its rate, its delay and its error rate

SimAI's first line is `NODES GPUS_PER_SERVER NVSWITCHES SWITCHES LINKS GPU_TYPE`, and its list of
ids starts with the NVSwitches. The simulators read as many links as the first line says and ignore
the rest of the file, where people keep remarks and spare links.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from ptgl.exact import counted
from ptgl.readers.listing import Listing, MarkedText, Values
from ptgl.readers.numbered import whole_numbers
from ptgl.units import UNITS

_SWITCH: Values = {"kind": "switch"}
_NVSWITCH: Values = {"kind": "switch", "role": "nvswitch"}

_WordLines = Iterator[tuple[int, list[str]]]


def read(text: str, listing: Listing) -> None:
    listing.directed = False
    listing.unnamed_weight, listing.units["weight"] = "the links' rates", UNITS["b/s"]
    split = ((line, content.split()) for line, content in listing.numbered_lines())
    lines = ((line, words) for line, words in split if words and not words[0].startswith("#"))
    first_line, words = next(lines, (1, []))
    nodes, nvswitches, switches, links = _counts(words, first_line, listing)
    listing.require_room(nodes, "nodes")
    listing.require_room(links, "edges")
    host = {"kind": "host"} | ({"gpu_type": MarkedText(words[5])} if words[5:] else {})
    listing.nodes = dict.fromkeys(map(str, range(nodes)), host)
    _mark_switches(lines, nvswitches, nvswitches + switches, listing)

    for line, words in islice(lines, links):
        if len(words) != 5:
            hint = "a link reads `0 3 100Gbps 0.001ms 0`: its ends, rate, delay and error rate"
            raise listing.fault(f"this line has {counted(len(words), 'word')}, not 5", line, hint)
        tail, head = (_node(word, line, listing) for word in words[:2])
        values = {"weight": words[2], "delay": words[3], "error_rate": words[4]}
        listing.add(tail, head, values, line)
    if listing.edge_count < links:
        message = f"this line announces {links} links, but the file has {listing.edge_count}"
        raise listing.fault(message, first_line, "if the file is not cut short, correct the number")
    spare = [line for line, words in lines if whole_numbers(words[:2], 2)]
    message = f"the first line announces {counted(links, 'link')}, so this one is not read"
    listing.warn_once(message, spare, "line")


def _counts(words: list[str], line: int, listing: Listing) -> tuple[int, int, int, int]:
    """The numbers of nodes, NVSwitches, other switches and links."""
    if len(words) >= 6 and (counts := whole_numbers(words[:5], 5)):
        listing.description = "SimAI topology"
        return counts[0], counts[2], counts[3], counts[4]
    if counts := whole_numbers(words, 3):
        listing.description = "ns-3 topology"
        return counts[0], 0, counts[1], counts[2]
    hint = "SimAI has `NODES GPUS_PER_SERVER NVSWITCHES SWITCHES LINKS GPU_TYPE`"
    raise listing.fault("expected the numbers of nodes, switches and links", line, hint)


def _mark_switches(lines: _WordLines, nvswitches: int, total: int, listing: Listing) -> None:
    """Their ids may go on over several lines."""
    marked = 0
    while marked < total:
        line, words = next(lines, (None, []))
        if not line or not whole_numbers(words, len(words)) or marked + len(words) > total:
            message = f"expected the ids of {counted(total, 'switch', 'switches')}"
            raise listing.fault(message, line)
        for word in words:
            node = _node(word, line, listing)
            if listing.nodes[node]["kind"] != "host":
                raise listing.fault(f"the switch {node} is listed twice", line)
            listing.nodes[node] = _NVSWITCH if marked < nvswitches else _SWITCH
            marked += 1


def _node(word: str, line: int, listing: Listing) -> str:
    name = str(int(word)) if whole_numbers([word], 1) else word
    if name not in listing.nodes:
        message = f"there is no node `{name[:30]}`; they run from 0 to {len(listing.nodes) - 1}"
        raise listing.fault(message, line)
    return name
