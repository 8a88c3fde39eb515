"""The output of `iblinkinfo`: a line for each port of an InfiniBand fabric, in one of two forms.

    Switch: 0x00000000000000a1 leaf1:
          3    7[  ] ==( 4X  106.25 Gbps Active/  LinkUp)==>   9    1[  ] "gpu01 mlx5_0" ( )

Here port 7 of the switch, whose LID is 3, is cabled to port 1 of what has the LID 9. The far end
has no GUID, so it is found by its LID, port and description. With `-l` there are no headings, and
each line has the GUIDs of both ends; but then nothing says which nodes are switches.

An adapter has a GUID for each of its ports, and none is its own. It is named by the first.
"""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from typing import NamedTuple

from ptgl.readers import signs
from ptgl.readers.formats.infiniband import CableEnd, DumpedFabric, DumpedPort, node_id, node_values
from ptgl.readers.listing import Listing

_GUID = r"0x(?P<guid>[0-9a-fA-F]{16})"
_LID_AND_PORT = r"(?P<lid>[0-9]{1,9})\s++(?P<port>[0-9]{1,9})\[[^\]]*+\]"
_DESCRIPTION = r'"(?P<description>.*)"'
_HEADING = re.compile(rf"(Switch|CA|Router)(?::|(?= 0x))\s*+(?:{_GUID})?(.*):")
_NEAR = re.compile(rf"(?:{_GUID}\s++(?:{_DESCRIPTION}\s++)?)?{_LID_AND_PORT}\s*+")
_FAR = re.compile(rf'\s*+(?:{_GUID}\s++)?{_LID_AND_PORT}\s*+{_DESCRIPTION}[^"]*+')
_LINK = re.compile(r"\s*+([0-9]{1,2})X\s++(.*?)\s*\w++/")
_HARMLESS = re.compile(rf"#|.*\biblinkinfo\b|$|{signs.PROMPT}")
_GENERATIONS = {
    2: "SDR",
    5: "DDR",
    10: "QDR",
    14: "FDR",
    25: "EDR",
    53: "HDR",
    106: "NDR",
    212: "XDR",
}
"""By the whole Gb/s at which a lane signals."""
_MOST_ADAPTER_PORTS = 4
_NEARBY_GUIDS = 16
"""The GUIDs of one adapter's ports are closer together than this."""


class _ListedPort(NamedTuple):
    lid: int
    number: int
    description: str
    guid: str | None

    @property
    def address(self) -> tuple[object, ...]:
        return self.lid, self.number, self.description


class _NodeHeading(NamedTuple):
    line: int
    type: str
    guid: str | None
    """Only a switch has one."""
    description: str


class _PortLine(NamedTuple):
    near: _ListedPort
    far: _ListedPort | None
    link: str
    line: int
    heading: _NodeHeading | None
    """The one above it. With `-l` there is none."""


def read(text: str, listing: Listing) -> None:
    fabric = DumpedFabric(listing)
    lines = _port_lines(fabric)
    if not lines:
        raise listing.fault("there is no line for a port", None)
    nodes = _declare_nodes(lines, fabric)
    far_ends = _FarEnds(lines, nodes, listing)
    for node, (near, far, link, line, _) in zip(nodes, lines, strict=True):
        if far:
            peer = DumpedPort(far_ends.node_at(near, far, line), far.number)
            fabric.note(DumpedPort(node, near.number), CableEnd(peer, link, far.description, line))
    fabric.finish()


def _port_lines(fabric: DumpedFabric) -> list[_PortLine]:
    listing, lines, inactive = fabric.listing, [], []
    heading = None
    for line, content in listing.numbered_lines():
        content = content.strip()
        before, opening, rest = content.partition("==(")
        if not opening:
            if found := _HEADING.fullmatch(content):
                heading = _NodeHeading(line, found[1], found[2], found[3].strip())
            elif not _HARMLESS.match(content):
                fabric.unknown_lines.append(line)
            continue
        state, arrow, after = rest.partition("==>")
        near, far = _NEAR.fullmatch(before), _FAR.fullmatch(after)
        is_unplugged = "LinkUp" not in state or "Port not available" in after
        own = _listed_port(near, heading) if near else None
        if not near or not own or not own.guid or not arrow or not (far or is_unplugged):
            hint = "without `-l`, a port stands below the `Switch:` or `CA:` line of its node"
            raise listing.fault("this line is cut short or out of place", line, hint)
        if "LinkUp" in state and not far:
            fabric.unknown_lines.append(line)
        elif far and "Active" not in state:
            inactive.append(line)
        peer = _listed_port(far, None) if far else None
        is_one_line = near["description"] is not None
        lines.append(_PortLine(own, peer, _link(state), line, None if is_one_line else heading))
    listing.warn_once("this port is not active, but its cable is read", inactive, "port")
    return lines


def _listed_port(found: re.Match[str], heading: _NodeHeading | None) -> _ListedPort:
    """What a line does not say of its own port is in the heading above it."""
    guid, description = found["guid"], found["description"]
    if heading:
        guid = guid or heading.guid
        description = heading.description if description is None else description
    return _ListedPort(int(found["lid"]), int(found["port"]), (description or "").strip(), guid)


def _link(state: str) -> str:
    """`4X 25.78125 Gbps Active/ LinkUp` is what ibnetdiscover calls `4xEDR`."""
    found = _LINK.match(state[:100])
    if not found:
        return "?"
    rate = re.match(r"([0-9]{1,3})(?:\.[0-9]+)? Gbps", found[2])
    generation = _GENERATIONS.get(int(rate[1])) if rate else None
    return f"{found[1]}x{'FDR10' if 'FDR10' in found[2] else generation or found[2]}"


def _declare_nodes(lines: list[_PortLine], fabric: DumpedFabric) -> list[str]:
    """Returns the node of each line."""
    ports = {(p.guid, p.number) for line in lines for p in (line.near, line.far) if p}
    port_counts = Counter(guid for guid, _ in ports)  # All ports of a switch have one GUID.
    nodes: list[str] = []
    for at, line in enumerate(lines):
        near, guid = line.near, line.near.guid or ""
        is_switch = port_counts[guid] > 1 or near.number > _MOST_ADAPTER_PORTS
        word = line.heading.type if line.heading else "Switch" if is_switch else "CA"
        is_adapter = word != "Switch"
        if is_adapter and at and nodes[-1][0] != "S" and _is_same_adapter(lines[at - 1], line):
            nodes.append(nodes[-1])
            continue
        nodes.append(node_id(word, guid))
        fabric.listing.nodes.setdefault(nodes[-1], node_values(word, near.description))
        if is_adapter:  # Adapters with two ports usually number their GUIDs on from the node's.
            fabric.node_guids[nodes[-1]] = int(guid, 16) - near.number
    return nodes


def _is_same_adapter(before: _PortLine, line: _PortLine) -> bool:
    if line.heading:
        return line.heading == before.heading
    first, second = before.near, line.near
    distance = abs(int(second.guid or "0", 16) - int(first.guid or "0", 16))
    is_alike = first.description == second.description and distance < _NEARBY_GUIDS
    return is_alike and first.number < second.number


class _FarEnds:
    """Finds the node at the far end of a cable."""

    def __init__(self, lines: list[_PortLine], nodes: list[str], listing: Listing) -> None:
        self.listing = listing
        self.by_guid = {line.near.guid: node for line, node in zip(lines, nodes, strict=True)}
        self.by_address: dict[object, set[str]] = defaultdict(set)
        """By a port's address alone, and together with that of its far end."""
        for line, node in zip(lines, nodes, strict=True):
            self.by_address[line.near.address].add(node)
            if line.far:
                self.by_address[line.near.address, line.far.address].add(node)
        far_ports = {line.far for line in lines if line.far}
        self.port_counts = Counter((far.guid, far.lid, far.description) for far in far_ports)

    def node_at(self, near: _ListedPort, far: _ListedPort, line: int) -> str:
        if far.guid in self.by_guid:
            return self.by_guid[far.guid]
        found = self.by_address[far.address, near.address] or self.by_address[far.address]
        if not far.guid and len(found) == 1:
            return next(iter(found))
        if not far.guid and (found or not far.lid):
            message = f"`{far.description}` with the LID {far.lid} could be several nodes"
            hint = "without a subnet manager all LIDs are 0; `iblinkinfo -l` gives the GUIDs"
            raise self.listing.fault(message, line, hint)
        # It has no lines of its own, as with `--switches-only`, so its ports have to tell its type.
        has_several = self.port_counts[far.guid, far.lid, far.description] > 1
        word = "Switch" if has_several or far.number > _MOST_ADAPTER_PORTS else "CA"
        return node_id(word, far.guid or f"lid{far.lid}")
