"""A flat undirected graph, such as a dump, reduced to what a person can take in.

Hosts that hang on the same switches by the same kind of cable become one box, and parallel cables
one line, so what differs from its like stands out.
"""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from dataclasses import replace

from ptgl.backends.pictures import fullness
from ptgl.backends.pictures.sketch import Sketch
from ptgl.exact import counted
from ptgl.model.selection import Instance
from ptgl.model.template import PORT_KEYS, Template, attribute

_FEW_NODES = 40
"""Up to this many, each host is drawn by itself."""
_MANY_NODES = 200
"""Past this many, a graph that is not known to be a fabric is drawn like one if it can be."""
_LEAST_SHARE_OF_HOSTS = 1 / 4


def is_fabric(template: Template) -> bool:
    """Whether a flat graph says that it is a network: it is undirected, and has hosts or ports."""
    if template.directed:
        return False
    has_hosts = any(attribute(node, "kind") == "host" for node in template.nodes)
    keys = (each.key for edge in template.edges for each in edge.attributes)
    return has_hosts or any(key in PORT_KEYS for key in keys)


def simplified(sketch: Sketch, template: Template) -> Sketch:
    """The sketch with descriptions for names, parallel cables as one, and hosts gathered.

    If a fabric does not say which its hosts are, they are the nodes with one neighbour.
    """
    sketch = replace(sketch, labels=_descriptions(sketch, template)).merged()
    count, noun = len(sketch.labels), "hosts" if sketch.hosts else "nodes"
    if not sketch.hosts and (sketch.has_faults or count > _MANY_NODES or is_fabric(template)):
        hosts = sketch.dead_ends()
        if len(hosts) >= _LEAST_SHARE_OF_HOSTS * count:
            sketch = replace(sketch, hosts=hosts)
    if count <= (_FEW_NODES if sketch.hosts else _MANY_NODES):
        return sketch
    sketch = _without(sketch, _aggregation_nodes(sketch, template), "switches'", "aggregation node")
    sketch = _without(sketch, _backplanes(sketch), "servers'", "backplane")
    return _gathered(sketch, noun)


def _descriptions(sketch: Sketch, template: Template) -> dict[Instance, str]:
    """The labels, with a node's `description` or `label` in place of its name.

    A highlighted node also keeps its name if others have the same description.
    """
    described = {}
    for instance, name in sketch.labels.items():
        node = template.nodes[instance.node]
        text = attribute(node, "description") or attribute(node, "label")
        described[instance] = text if isinstance(text, str) and text else name
    uses = Counter(described.values())
    for instance in sketch.highlighted():
        text, name = described[instance], sketch.labels[instance]
        if uses[text] > 1 and text != name:
            described[instance] = f"{text} ({name})"
    return described


def _aggregation_nodes(sketch: Sketch, template: Template) -> set[Instance]:
    """A dump lists SHARP's aggregation nodes as hosts, although they are inside the switches."""
    roles = {host: attribute(template.nodes[host.node], "role") for host in sketch.hosts}
    return {host for host, role in roles.items() if role == "aggregation"}


def _backplanes(sketch: Sketch) -> set[Instance]:
    """The switches inside servers: they have only hosts, each of which is also on the network.

    They belong to no tier, and would keep the hosts of a leaf from being gathered.
    """
    neighbours, hosts = sketch.neighbours(), sketch.hosts
    switches = neighbours.keys() - hosts
    network = {switch for switch in switches if not hosts.issuperset(neighbours[switch])}
    on_network = {host for host in hosts if not network.isdisjoint(neighbours[host])}
    return {
        switch
        for switch in switches - network
        if neighbours[switch] and on_network.issuperset(neighbours[switch])
    }


def _without(sketch: Sketch, parts: set[Instance], owners: str, noun: str) -> Sketch:
    """The sketch without those of some parts that are not highlighted, and with a note on them."""
    hidden = parts.difference(sketch.highlighted())
    if not hidden:
        return sketch
    verb = "is" if len(hidden) == 1 else "are"
    note = f"The {owners} {counted(len(hidden), noun)} {verb} not drawn."
    return sketch.only(sketch.labels.keys() - hidden, note)


def _gathered(sketch: Sketch, noun: str) -> Sketch:
    """Of the hosts that have the same cables the first stays, and its label counts them."""
    neighbours, hosts = sketch.neighbours(), sketch.hosts or sketch.dead_ends()
    cables: dict[Instance, set[object]] = defaultdict(set)
    for edge in sketch.edges:
        mark = edge if edge.is_fault else edge.mark  # Each fault gets a box of its own.
        for near, far in (edge.ends, edge.ends[::-1]):
            cables[near].add((far, edge.weight, edge.copies, mark, fullness.grade(edge.share)))
    groups: dict[object, list[Instance]] = defaultdict(list)
    for instance in sorted(neighbours, key=lambda each: natural_order(sketch.labels[each])):
        is_plain_host = instance in hosts and instance not in sketch.marked
        can_join = is_plain_host and hosts.isdisjoint(neighbours[instance])
        groups[frozenset(cables[instance]) if can_join else instance].append(instance)

    labels, sizes = {}, {}
    for first, *rest in groups.values():
        labels[first], sizes[first] = sketch.labels[first], len(rest) + 1
        if rest:
            more = sketch.labels[rest[0]] if len(rest) == 1 else "..."
            labels[first] = f"{sizes[first]:,} {noun}: {labels[first]}, {more}"
    edges = [edge for edge in sketch.edges if edge.tail in labels and edge.head in labels]
    return replace(sketch, labels=labels, edges=edges, sizes=sizes)


def natural_order(text: str) -> list[tuple[str, int, str]]:
    """A key that puts `leaf9` before `leaf10`."""
    return [(word, len(n), n) for word, n in re.findall(r"([^0-9]*)0*([0-9]*)", text)]
