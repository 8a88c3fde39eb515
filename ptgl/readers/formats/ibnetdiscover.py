"""The output of `ibnetdiscover`: each node of an InfiniBand fabric, with a line for each port.

    Switch  64 "S-00000000000000a1"     # "leaf1" enhanced port 0 lid 3 lmc 0
    [7]     "H-00000000000000b2"[1](b2) # "gpu01 mlx5_0" lid 9 4xNDR

Here port 7 of the switch is cabled to port 1 of an adapter, with four lanes of 100 Gb/s. The report
of `ibnetdiscover -p` says the same with one line for each port. The simulator ibsim takes files of
the first form, with names in place of the ids.
"""

from __future__ import annotations

import re

from ptgl.readers import signs
from ptgl.readers.formats.infiniband import CableEnd, DumpedFabric, DumpedPort, node_id, node_values
from ptgl.readers.listing import Listing

_NODE = re.compile(r'(Switch|Ca|Hca|Rt|Router)\s+[0-9]+\s+"([^"]+)"\s*(?:#(.*))?', re.IGNORECASE)
_PORT = re.compile(r'\[([0-9]{1,9})\][^"#]*"([^"]+)"\s*\[([0-9]{1,9})\][^#]*(?:#(.*))?')
_END = r"(SW|CA|RT)\s+[0-9]+\s+([0-9]{1,9})\s+0x([0-9a-f]{16})"
_REPORTED = re.compile(rf"{_END}\s+(\S+)\s+(\S+)\s+(?:-\s+{_END}\s+\( '(.*?)' - '(.*)' \)|'(.*)')")
_SPEED_WORD = re.compile(r"(?<!\S)(?:[0-9]{1,2}[xX]|\?\?)\S+")
_HARMLESS = re.compile(
    r"#|\w+id=|Non-Chassis Nodes|Chassis [0-9]|Hostname:|.*\bibnetdiscover\b|$"
    rf"|{signs.DISCOVERY_STEP}|{signs.PROMPT}"
)
"""Lines that say nothing of the topology, and do not report a failure either."""


def read(text: str, listing: Listing) -> None:
    fabric = DumpedFabric(listing)
    node, is_report, is_list = None, False, False
    for line, content in listing.numbered_lines():
        content = content.strip()
        if node and (found := _PORT.fullmatch(content)):
            fabric.note(DumpedPort(node, int(found[1])), _cable_end(found, line))
        elif found := _NODE.fullmatch(content):
            node = found[2]
            listing.declare(node, node_values(found[1], _description(found[3] or "")), line)
        elif found := _REPORTED.fullmatch(content):
            is_report = True
            _note_reported_port(found, line, fabric)
        elif re.match(r"\[[0-9]+\]|(?:Switch|Ca|Rt)\s+[0-9]", content):
            hint = 'a port reads `[1] "S-0002c90200400000"[3] # ...`, below the line of its node'
            raise listing.fault("this line is cut short or out of place", line, hint)
        elif re.match(signs.LISTED_NODE, content):
            is_list = True
        elif not _HARMLESS.match(content):
            fabric.unknown_lines.append(line)

    if is_list and not listing.nodes:
        message = "this is the output of `ibnetdiscover -l`, which lists the nodes but no cables"
        hint = "`ibnodes`, `ibswitches` and `ibhosts` print the same; run plain `ibnetdiscover`"
        raise listing.fault(message, None, hint)
    if not listing.nodes:
        raise listing.fault("there is no `Switch` or `Ca` line", None)
    if is_report:
        message = "this report gives the GUIDs of ports, so an adapter with two is two nodes"
        listing.warn(message, None, "`ibnetdiscover` without `-p` gives the GUIDs of nodes")
    fabric.finish()


def _cable_end(port_line: re.Match[str], line: int) -> CableEnd:
    _, peer, peer_port, remark = port_line.groups(default="")
    speed = _SPEED_WORD.search(remark.rpartition('"')[2])
    link = speed[0] if speed else ""
    return CableEnd(DumpedPort(peer, int(peer_port)), link, _description(remark), line)


def _note_reported_port(found: re.Match[str], line: int, fabric: DumpedFabric) -> None:
    kind, port, guid, width, speed, peer_kind, peer_port, peer_guid = found.groups()[:8]
    description, peer_description, description_if_unused = found.groups()[8:]
    node = node_id(kind, guid)
    fabric.listing.nodes.setdefault(node, node_values(kind, description or description_if_unused))
    if peer_kind:
        peer = DumpedPort(node_id(peer_kind, peer_guid), int(peer_port))
        end = CableEnd(peer, width + speed, peer_description, line)
        fabric.note(DumpedPort(node, int(port)), end)


def _description(remark: str) -> str | None:
    """What stands between the outermost quotes."""
    start, end = remark.find('"'), remark.rfind('"')
    return remark[start + 1 : end].strip() if start < end else None
