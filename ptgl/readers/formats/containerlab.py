"""A containerlab topology: the `nodes` and `links` of a lab, in YAML.

    topology:
      nodes:
        leaf1: {kind: nokia_srlinux}
        client1: {kind: linux}
      links:
        - endpoints: ["client1:eth1", "leaf1:e1-1"]

A node's containerlab kind is kept as `platform`. It tells the `kind`: a plain machine or a traffic
generator is a host, and a network system or a bridge is a switch.
"""

from __future__ import annotations

import re
from collections import Counter

import yaml

from ptgl.readers import foreign
from ptgl.readers.listing import Listing, MarkedText, Values, port_values
from ptgl.readers.yaml_text import entries, items, line_of, parse_yaml, scalar

_Settings = dict[str, yaml.Node]

_HOSTS = re.compile(r"linux|host|ext-container|k8s-kind|generic_vm|keysight_.*|spirent_.*")
_ROUTING_IMAGE = re.compile(r"frr|quagga|bird|gobgp|vyos|sonic|cumulus|openvswitch", re.IGNORECASE)
_VARIABLE = re.compile(r"\$|\{\{")
_WITH_DEFAULT = re.compile(r"\$\{\w+:?[-=]([^${}]+)\}")
"""`${KIND:=linux}` is `linux` unless the variable is set."""
_OUTSIDE = ("host", "mgmt-net", "macvlan")
"""Ends that stand for the machine that runs the lab, unless a node has the name."""


def read(text: str, listing: Listing) -> None:
    listing.directed = False
    topology = _topology(listing)
    _declare_nodes(topology, listing)
    links = topology.get("links")
    if links and not isinstance(links, yaml.SequenceNode) and (entries(links) or scalar(links)):
        raise listing.fault("`links` is not a list", line_of(links))
    outside = [line_of(link) for link in items(links) if not _add_link(link, listing)]
    listing.warn_once("this link has one end in the lab, and is no edge", outside, "link")
    listing.require_declared_ends()


def _topology(listing: Listing) -> _Settings:
    """The settings under `topology`, in the one document that has nodes there."""
    documents = map(entries, parse_yaml(listing))
    labs = [top for top in documents if "nodes" in entries(top.get("topology"))]
    topology = entries(labs[0]["topology"]) if labs else {}
    if not isinstance(topology.get("nodes"), yaml.MappingNode):
        raise foreign.refusal("YAML", listing.source.name)
    if labs[1:]:
        raise listing.fault("this is a second topology", line_of(labs[1]["topology"]))
    for wrong_place in (labs[0], entries(topology["nodes"])):
        if "links" not in topology and items(wrong_place.get("links")):
            hint = "indent `links:` just as far as `nodes:`"
            message = "these `links` are not directly under `topology`"
            raise listing.fault(message, line_of(wrong_place["links"]), hint)
    return topology


def _declare_nodes(topology: _Settings, listing: Listing) -> None:
    keys = Counter(scalar(key) for key, _ in topology["nodes"].value)
    if repeated := [name for name, count in keys.items() if count > 1 and name != "<<"]:
        raise listing.fault(f"two nodes are called `{repeated[0]}`", line_of(topology["nodes"]))
    defaults = _node_settings(topology.get("defaults"))
    groups, kinds = (
        {name: _node_settings(node) for name, node in entries(topology.get(section)).items()}
        for section in ("groups", "kinds")
    )
    # The lines of the nodes that get a warning, by their names.
    routers: dict[str, int] = {}
    of_unknown_kind: dict[str, int] = {}
    of_default_kind: dict[str, int] = {}
    for name, node in entries(topology["nodes"]).items():
        if _VARIABLE.search(name):
            listing.warn("variables are not filled in, so this name stays as it is", line_of(node))
        # A setting comes from the node, or else its group, its kind or the defaults.
        own = _node_settings(node)
        own = groups.get((defaults | own).get("group", ""), {}) | own
        kind = (defaults | own).get("kind", "")
        platform = _WITH_DEFAULT.sub(r"\1", kind)
        settings = defaults | kinds.get(kind, kinds.get(platform, {})) | own | {"kind": platform}
        listing.declare(name, _node_values(settings), line_of(node))
        if _VARIABLE.search(platform):
            of_unknown_kind[name] = line_of(node)
        elif _VARIABLE.search(kind):
            of_default_kind[name] = line_of(node)
        if platform == "linux" and _ROUTING_IMAGE.search(settings.get("image", "")):
            routers[name] = line_of(node)
    _warn_of_variable_kinds(of_unknown_kind, "it is no host and no switch", listing)
    _warn_of_variable_kinds(of_default_kind, "its default is taken", listing)
    if routers:
        message = (
            f"`{next(iter(routers))}` is a host by its kind `linux`, but has the image of a router"
        )
        hint = 'select the hosts by name or image, as in nodes("client*")'
        listing.warn_once(message, list(routers.values()), "node", hint)


def _warn_of_variable_kinds(lines: dict[str, int], effect: str, listing: Listing) -> None:
    if lines:
        message = f"the kind of `{next(iter(lines))}` is a variable, so {effect}"
        listing.warn_once(message, list(lines.values()), "node", "fill in the variables first")


def _node_settings(node: yaml.Node | None) -> dict[str, str]:
    """To YAML, a template's `{{ .kind }}` is a mapping and no text."""
    is_template = isinstance(entries(node).get("kind"), yaml.MappingNode)
    return _texts(node) | ({"kind": "{{ }}"} if is_template else {})


def _node_values(settings: dict[str, str]) -> Values:
    values = {key: text for key, text in settings.items() if key in ("type", "group", "image")}
    if platform := settings["kind"]:
        values = {"platform": platform, **values}
        if not _VARIABLE.search(platform):
            values = {"kind": "host" if _HOSTS.fullmatch(platform) else "switch", **values}
    return {key: MarkedText(text) for key, text in values.items()}


def _add_link(link: yaml.Node, listing: Listing) -> bool:
    """False for a link that leaves the lab."""
    settings = entries(link)
    if "endpoint" in settings and "endpoints" not in settings:
        return False
    endpoints = [_endpoint(end) for end in items(settings.get("endpoints"))]
    ends = [node for node, _ in endpoints]
    if len(ends) != 2 or not all(ends):
        hint = 'a link reads `- endpoints: ["leaf1:e1-1", "spine1:e1-1"]`'
        raise listing.fault("this link does not have two `endpoints`", line_of(link), hint)
    if any(end in _OUTSIDE and end not in listing.nodes for end in ends):
        return False
    values = port_values(*(interface for _, interface in endpoints))
    values |= _texts(settings.get("labels")) | _texts(settings.get("vars"))
    listing.add(ends[0], ends[1], values, line_of(link))
    return True


def _endpoint(end: yaml.Node) -> tuple[str, str]:
    """The node and the interface, from `node:interface` or from a mapping with those two keys."""
    if extended := _texts(end):
        return extended.get("node", ""), extended.get("interface", "")
    node, _, interface = (scalar(end) or "").partition(":")
    return node.strip(), interface.strip()


def _texts(node: yaml.Node | None) -> dict[str, str]:
    """The entries of a mapping that are single values."""
    return {key: text for key, value in entries(node).items() if (text := scalar(value))}
