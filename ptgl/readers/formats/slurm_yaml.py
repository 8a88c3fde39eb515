"""Slurm's topology.yaml: a list of named topologies, of which a tree has switches.

    - topology: ib
      cluster_default: true
      tree:
        switches:
          - {switch: spine, children: "leaf[1-2]"}
          - {switch: leaf1, nodes: "c[01-16]"}

Each switch is handed on with the settings that its line in topology.conf would have.
"""

from __future__ import annotations

from collections.abc import Iterator

import yaml

from ptgl.readers.listing import Listing
from ptgl.readers.yaml_text import entries, items, line_of, parse_yaml, scalar

_AS_IN_CONF = {"switch": "switchname", "children": "switches", "nodes": "nodes"}
_OWN_KEYS = ("topology", "cluster_default")


def switch_settings(listing: Listing) -> Iterator[tuple[int, dict[str, str]]]:
    """The line and the settings of each switch."""
    topology = _choose(listing)
    switches = items(entries(entries(topology)["tree"]).get("switches"))
    if not switches:
        raise listing.fault("this tree has no `switches`", line_of(topology))
    for switch in switches:
        settings = {
            _AS_IN_CONF.get(key, key): _host_list(value, listing)
            for key, value in entries(switch).items()
        }
        if not settings.get("switchname"):
            hint = "a switch reads `- switch: leaf1`, with its `nodes` or its `children`"
            raise listing.fault("this switch has no name", line_of(switch), hint)
        yield line_of(switch), settings


def _choose(listing: Listing) -> yaml.Node:
    """The topology that the user names, or else the default if it is a tree, or the first tree."""
    listed = [item for document in parse_yaml(listing) for item in items(document)]
    named: dict[str, yaml.Node] = {}
    for topology in listed:
        name = scalar(entries(topology).get("topology"))
        if not name or name in named:
            message = (
                f"two topologies are called `{name}`" if name else "expected `- topology: NAME`"
            )
            raise listing.fault(message, line_of(topology))
        named[name] = topology
    if not named:
        raise listing.fault("expected `- topology: NAME`", None)

    wish = listing.options.topology
    if wish is not None and wish not in named:
        message = f"there is no topology `{wish}`"
        raise listing.unknown_name(message, wish, named, "the topologies are")
    chosen = wish or max(named, key=lambda name: _rank(entries(named[name])))
    if "tree" not in (settings := entries(named[chosen])):
        kind = next((key for key in settings if key not in _OWN_KEYS), "flat")
        message = f"Slurm's {kind} topology `{chosen}` gives no cables"
        raise listing.fault(message, line_of(named[chosen]), "ptgl reads a `tree` of switches")
    if wish is None and (others := [f"`{name}`" for name in named if name != chosen]):
        message = f"the topology `{chosen}` is read, and not {', '.join(others[:10])}"
        listing.warn(message, None, "--topology picks another")
    return named[chosen]


def _rank(settings: dict[str, yaml.Node]) -> tuple[bool, bool]:
    is_default = (scalar(settings.get("cluster_default")) or "").lower() in ("true", "yes", "on")
    return "tree" in settings, is_default


def _host_list(value: yaml.Node, listing: Listing) -> str:
    """It may be written as a YAML list too."""
    parts = items(value) if isinstance(value, yaml.SequenceNode) else [value]
    if not all(isinstance(part, yaml.ScalarNode) for part in parts):
        raise listing.fault("expected a name or a host list", line_of(value))
    return ",".join(" ".join((scalar(part) or "").split()) for part in parts)
