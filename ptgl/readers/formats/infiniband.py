"""What the dumps of an InfiniBand fabric share: cables between ports, their rates, and names.

Each of a cable's two ends lists it, so a cable is known by its two ports. A reader declares the
nodes and notes what each port sees in a `DumpedFabric`, which then makes one edge of each cable.
"""

from __future__ import annotations

import os
import re
from typing import NamedTuple

from ptgl.diagnostics import Error, Source
from ptgl.exact import counted, show_decimal
from ptgl.files import decode
from ptgl.readers.listing import Listing, MarkedText, port_values
from ptgl.readers.quantities import infiniband_rate
from ptgl.units import GBPS

_KINDS = {"S": "switch", "H": "host", "C": "host", "R": "router"}
"""By the first letter of a node's id, and of the word for its type."""

_NODE_ID = re.compile(r"[SHR]-[0-9a-fA-F]{16}")
_MAP_ENTRY = re.compile(r'(0[xX][0-9a-fA-F]{1,16}|[0-9]{1,20})\s+(?:"([^"]*)"|([^"#]+))\s*(?:#.*)?')


class DumpedPort(NamedTuple):
    node: str
    """The node's id."""
    number: int


class CableEnd(NamedTuple):
    """A cable as one of its ends lists it."""

    peer: DumpedPort
    link: str
    """Its width and speed, such as `4xNDR`."""
    description: str | None
    """The peer's."""
    line: int


def node_id(word: str, guid: str) -> str:
    """As ibnetdiscover writes it. `word` is the node's type, such as `Switch` or `CA`."""
    letter = word[0].upper()
    return f"{'H' if letter == 'C' else letter}-{guid.lower()}"


def node_values(word: str, description: str | None) -> dict[str, str]:
    kind = _KINDS.get(word[:1].upper())
    values = {"kind": kind} if kind else {}
    return values | ({"description": MarkedText(description)} if description else {})


class DumpedFabric:
    def __init__(self, listing: Listing) -> None:
        self.listing = listing
        listing.directed, listing.hosts_forward = False, False
        listing.unnamed_weight, listing.units["weight"] = "the links' widths and speeds", GBPS
        self.ends: dict[DumpedPort, CableEnd] = {}
        self.node_guids: dict[str, int] = {}
        """The likely GUID of a node, where its id has that of one of its ports."""
        self.unknown_lines: list[int] = []

    def note(self, port: DumpedPort, end: CableEnd) -> None:
        if self.ends.setdefault(port, end).peer != end.peer:
            raise self.listing.fault(
                f"port {port.number} of `{port.node}` has two cables", end.line
            )

    def finish(self) -> None:
        """Add the cables to the listing, once all lines are read."""
        message = "this line is no part of the topology"
        hint = "if it reports a failure, the dump may lack nodes"
        self.listing.warn_once(message, self.unknown_lines, "line", hint)
        self._declare_peers()
        self._add_cables()
        self._mark_aggregation_nodes()
        self._describe_as_peers_do()
        if (path := self.listing.options.node_name_map) is not None:
            self._apply_name_map(os.fspath(path))

    def _declare_peers(self) -> None:
        """A dump that is cut short still names the neighbours of the nodes that it has."""
        nodes = self.listing.nodes
        missing = {end.peer.node: end for end in self.ends.values() if end.peer.node not in nodes}
        for name, end in missing.items():
            nodes[name] = node_values(name if name[1:2] == "-" else "", end.description)
        if missing:
            message = f"`{next(iter(missing))}` has no section of its own"
            hint = "the dump may be cut short, and then lacks cables"
            self.listing.warn_once(message, [end.line for end in missing.values()], "node", hint)

    def _add_cables(self) -> None:
        listing = self.listing
        plugged: dict[DumpedPort, DumpedPort] = {}
        for port, end in self.ends.items():
            if plugged.get(port) == end.peer:
                continue
            far_end = self.ends.get(end.peer, end._replace(peer=port))
            if far_end.peer != port or end.peer in plugged:
                message = f"port {end.peer.number} of `{end.peer.node}` has two cables"
                raise listing.fault(message, end.line)
            plugged[end.peer] = port
            values = self._speed(end, far_end) | port_values(str(port.number), str(end.peer.number))
            listing.add(port.node, end.peer.node, values, end.line)
        if listing.edge_count and "weight" not in listing.columns:
            listing.warn("the dump gives no widths and speeds, so every cable weighs 1", None)

    def _speed(self, end: CableEnd, far_end: CableEnd) -> dict[str, str]:
        links = (end.link, far_end.link)
        rates = {rate: link for link in links if (rate := infiniband_rate(link))}
        if len(rates) > 1:
            message = f"the other end of this cable says {far_end.link}, and the slower is taken"
            self.listing.warn(message, end.line)
        if rates:
            return {"weight": show_decimal(min(rates)), "link": rates[min(rates)]}
        # An unknown speed is a weight that is no number. It stops what needs weights.
        return dict.fromkeys(("weight", "link"), end.link) if end.link else {}

    def _mark_aggregation_nodes(self) -> None:
        """SHARP's engines sit inside the switches, but show up as adapters."""
        nodes, engines = self.listing.nodes, 0
        for name, values in nodes.items():
            if values.get("kind") == "host":
                is_engine = "aggregation node" in values.get("description", "").lower()
                nodes[name] = {**values, "role": "aggregation" if is_engine else "adapter"}
                engines += is_engine
        if engines:
            message = f"the hosts include {counted(engines, 'aggregation node')} inside switches"
            self.listing.warn(message, None, 'nodes(role="adapter") selects the others')

    def _describe_as_peers_do(self) -> None:
        """`ibnetdiscover --node-name-map` has an adapter's new name only in its peers' lines."""
        for end in self.ends.values():
            node = end.peer.node
            is_adapter = self.listing.nodes[node].get("kind") != "switch"
            if is_adapter and end.description and end.description != node:
                self._describe(node, end.description)

    def _describe(self, node: str, description: str) -> None:
        values = self.listing.nodes[node]
        self.listing.nodes[node] = {**values, "description": MarkedText(description)}

    def _apply_name_map(self, path: str) -> None:
        """As in the InfiniBand tools, a name replaces the description. Nodes then go by that."""
        listing, used = self.listing, 0
        names = _read_name_map(path, listing)
        guids = {node: int(node[2:], 16) for node in listing.nodes if _NODE_ID.fullmatch(node)}
        others = {guid: names[guid] for guid in names.keys() - guids.values()}
        for node, guid in guids.items():
            if name := names.get(guid) or others.get(self.node_guids.get(node, guid)):
                self._describe(node, name)
                used += 1
        if not used:
            listing.warn(f"`{path}` names none of the GUIDs in this dump", None)
        elif listing.options.names is None:
            listing.options = listing.options._replace(names="description")


def _read_name_map(path: str, listing: Listing) -> dict[int, str]:
    """A node name map has a line such as `0x00000000000000a1 "leaf1"` for each node."""
    text, warnings = decode(listing.read_file(path), path)
    listing.remarks += warnings
    source = Source(path, text)
    names: dict[int, str] = {}
    for line, content in enumerate(map(str.strip, source.text.split("\n")), 1):
        if not content or content.startswith("#"):
            continue
        found = _MAP_ENTRY.fullmatch(content)
        if not found:
            hint = 'a line of a node name map reads `0x0002c90200400000 "leaf1"`'
            raise Error.of("bad-file", "expected a GUID and a name", source.line_span(line), hint)
        guid = int(found[1], 10 if found[1].isdigit() else 16)
        name = (found[2] or found[3] or "").strip()
        if names.setdefault(guid, name) != name:
            message = f"this GUID already has the name `{names[guid]}`"
            raise Error.of("bad-file", message, source.line_span(line))
    return names
