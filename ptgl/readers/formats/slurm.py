"""Slurm's topology.conf, and the output of `scontrol show topology`: a line for each switch.

    SwitchName=leaf1 Nodes=c[01-16]
    SwitchName=spine Switches=leaf[1-4] LinkSpeed=400

A switch is joined to each child. On a line that has `Switches`, the `Nodes` are no children: that
is how scontrol sums up the hosts further down. `slurm_yaml` gets the same from topology.yaml.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from ptgl import limits
from ptgl.readers import signs
from ptgl.readers.formats.hostlist import HostList
from ptgl.readers.listing import Listing, Values

_PAIR = re.compile(
    r"""\s*(\w++)\s*=
    (?: \s*"([^"]*)"
      | (?:\s++(?!\w+\s*=))?   # The value may be empty. Then a key comes next.
        ((?> \[[^\[\]]*+\] | ,\s++(?!\w+\s*=) | \S )*+)   # A continued list has spaces.
    )""",
    re.VERBOSE,
)
_COMMENT = re.compile(r"(?<!\\)#.*")
_KEYS = frozenset({"switchname", "switches", "nodes", "linkspeed", "level"})
_NO_CABLES = {"blockname": "block", "blocksizes": "block", "ringname": "ring"}
_SWITCH: Values = {"kind": "switch"}
_HOST: Values = {"kind": "host"}


class _Switch(NamedTuple):
    name: str
    line: int
    switches: HostList
    nodes: HostList
    settings: dict[str, str]


def read(text: str, listing: Listing) -> None:
    listing.description, listing.directed = "Slurm topology", False
    lists: dict[str, HostList] = {}  # The spines of a fat tree all have the same.
    if re.match(signs.SLURM_YAML, listing.source.text):
        from ptgl.readers.formats.slurm_yaml import switch_settings

        settings = switch_settings(listing)
    else:
        settings = _settings(listing)
        _warn_of_yaml(listing)
    switches = [_switch(pairs, line, lists, listing) for line, pairs in settings]
    if not switches:
        raise listing.fault("there is no line with a `SwitchName`", None)
    _require_room(switches, lists, listing)
    for switch in switches:
        if switch.name in listing.nodes:
            raise listing.fault(f"the switch `{switch.name}` is defined twice", switch.line)
        listing.nodes[switch.name] = _SWITCH
    for switch in switches:
        _add_children(switch, listing)
    _warn_of_stray_hosts(switches, listing)


def _warn_of_yaml(listing: Listing) -> None:
    path = Path(listing.source.name)
    if path.name == "topology.conf" and path.with_suffix(".yaml").is_file():
        message = "Slurm ignores this file, because there is a topology.yaml beside it"
        listing.warn(message, None, f"for what Slurm uses, read {path.with_suffix('.yaml')}")
    if listing.options.topology is not None:
        listing.warn("the option `topology` is not used: only a topology.yaml has several", None)


def _lines(listing: Listing) -> Iterator[tuple[int, str]]:
    """Without comments and prompts. A backslash at the end joins a line to the next."""
    first, parts = 1, []
    for line, content in chain(listing.numbered_lines(), [(0, "")]):
        if re.match(signs.PROMPT, content):
            content = ""
        content = _COMMENT.sub("", content).replace("\\#", "#").rstrip()
        parts.append(content.removesuffix("\\"))
        if not content.endswith("\\"):
            if whole := "".join(parts).strip():
                yield first, whole
            first, parts = line + 1, []


def _settings(listing: Listing) -> Iterator[tuple[int, dict[str, str]]]:
    """Each line's values, by keys in lower case."""
    for line, content in _lines(listing):
        if "scontrol " in content and "=" not in content.partition("scontrol ")[0]:
            continue  # The command itself, copied from a terminal with its output.
        if content.lower().split()[0] == "include":
            hint = "put its lines here, or read the output of `scontrol show topology`"
            raise listing.fault("an included file is not read", line, hint)
        pairs, position = {}, 0
        while position < len(content):
            found = _PAIR.match(content, position)
            if not found:
                word = content[position:].split()[0][:30]
                raise listing.fault(f"expected `Key=Value`, found `{word}`", line)
            key, position = found[1].lower(), found.end()
            if key in pairs:
                raise listing.fault(f"`{found[1]}` stands twice in this line", line)
            pairs[key] = found[2] or found[3] or ""
        yield line, pairs


def _switch(
    pairs: dict[str, str], line: int, lists: dict[str, HostList], listing: Listing
) -> _Switch:
    if other := next((_NO_CABLES[key] for key in pairs if key in _NO_CABLES), None):
        message = f"Slurm's {other} topology groups the hosts, but gives no cables"
        raise listing.fault(message, line, "ptgl reads the tree topology, with `SwitchName` lines")
    if not pairs.get("switchname"):
        raise listing.fault("this line has no `SwitchName`", line)
    if "=" in pairs["switchname"]:
        raise listing.fault("the name of this switch has a setting in it", line)
    if "ALL" in pairs.get("nodes", "").strip().upper().split(","):
        message = "`Nodes=ALL` stands for all nodes in slurm.conf, and this file does not name them"
        hint = "write their host list in its place; `sinfo -ho %N` prints it"
        raise listing.fault(message, line, hint)
    for key in sorted(pairs.keys() - _KEYS):
        listing.warn(f"`{key}` is not a setting of a switch, and is ignored", line)

    def host_list(key: str) -> HostList:
        text = pairs.get(key, "").replace("(null)", "")
        if text not in lists:
            try:
                lists[text] = HostList(text)
            except ValueError as error:
                raise listing.fault(f"`{text[:40]}` is no host list: {error}", line) from error
        return lists[text]

    return _Switch(pairs["switchname"], line, host_list("switches"), host_list("nodes"), pairs)


def _require_room(switches: list[_Switch], lists: dict[str, HostList], listing: Listing) -> None:
    edges = sum(switch.switches.size or switch.nodes.size for switch in switches)
    if max(edges, sum(names.size for names in lists.values())) > limits.TEMPLATE_EDGES:
        line = max(switches, key=lambda switch: switch.switches.size + switch.nodes.size).line
        hint = "describe a fabric of this size as a .ptg template"
        span = listing.source.line_span(line)
        raise limits.exceeded("names in host lists", limits.TEMPLATE_EDGES, hint, span)


def _add_children(switch: _Switch, listing: Listing) -> None:
    kind, written = (_SWITCH, switch.switches) if switch.switches.size else (_HOST, switch.nodes)
    children = dict.fromkeys(written)
    if kind is _SWITCH and switch.name in children:
        raise listing.fault(f"the switch `{switch.name}` is among its own children", switch.line)
    if len(children) < written.size:
        listing.warn("a name stands twice in this list, and is joined once", switch.line)
    if kind is _HOST and children and switch.settings.get("level", "0") != "0":
        message = "this switch is above others but names none, so its nodes are joined to it"
        listing.warn(message, switch.line)
    if kind is _SWITCH and (unknown := [name for name in children if name not in listing.nodes]):
        message = f"the switch `{unknown[0]}` has no line of its own, and so no children"
        listing.warn_once(message, [switch.line] * len(unknown), "name")
    speed = {"LinkSpeed": switch.settings["linkspeed"]} if "linkspeed" in switch.settings else {}
    for child in children:
        if listing.nodes.setdefault(child, kind) is not kind:
            message = f"`{child}` is the name of both a switch and a host"
            raise listing.fault(message, switch.line, "rename the switch")
        listing.add(switch.name, child, speed, switch.line)


def _warn_of_stray_hosts(switches: list[_Switch], listing: Listing) -> None:
    summaries = {switch.nodes: switch.line for switch in switches if switch.switches.size}
    for names, line in summaries.items():
        if stray := [name for name in names if name not in listing.nodes]:
            message = (
                f"`{stray[0]}` is left out: no leaf switch has it, and beside `Switches`, `Nodes` "
                "only sums up what is below"
            )
            listing.warn_once(message, [line] * len(stray), "host")
