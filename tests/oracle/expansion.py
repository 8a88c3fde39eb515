"""The expanded graph by the paper's definition: rewrite one leaf template after another."""

import re
from itertools import product

import networkx as nx


def expand(program):
    """A multigraph whose nodes are called like `v1[0,2]`."""
    vertices = {(node, ()): block for node, block in program.homes.items()}
    edges = [((tail, ()), (head, ()), weight) for tail, head, weight in program.edges]
    for block in range(len(program.parents) - 1, 0, -1):  # By now it has no children left.
        inside = {vertex for vertex, home in vertices.items() if home == block}
        copies = range(program.counts[program.indices[block]])

        def copy(vertex, number, inside=inside):
            return (vertex[0], (number, *vertex[1])) if vertex in inside else vertex

        edges = [
            (copy(tail, number), copy(head, number), weight)
            for tail, head, weight in edges
            for number in (copies if tail in inside or head in inside else [0])
        ]
        vertices = {vertex: home for vertex, home in vertices.items() if vertex not in inside}
        vertices |= {copy(v, number): program.parents[block] for v in inside for number in copies}

    for link in program.links:
        tails, heads = ([v for v in vertices if v[0] == end] for end in link[:2])
        edges += [(u, v, link[2]) for u, v in product(tails, heads) if _linked(program, link, u, v)]
    graph = nx.MultiDiGraph() if program.directed else nx.MultiGraph()
    for vertex in sorted(vertices):
        colour = program.colours.get(vertex[0])
        graph.add_node(_name(vertex), **({"colour": colour} if colour else {}))
    graph.add_weighted_edges_from(
        (_name(tail), _name(head), weight) for tail, head, weight in edges
    )
    return graph


def _linked(program, link, tail, head):
    _, _, _, kind, special = link
    at, to = (dict(zip(program.axes(node), values, strict=True)) for node, values in (tail, head))
    if any(at[index] != to[index] for index in at if index in to and index != special):
        return False
    if kind == "other":
        once = tail[0] == head[0] and not program.directed
        return at[special] < to[special] if once else at[special] != to[special]
    if kind == "cyclic":
        return (at[special] + 1) % program.counts[special] == to[special]
    return kind is None or at[special] + 1 == to[special]


def _name(vertex):
    node, values = vertex
    return f"{node}[{','.join(map(str, values))}]" if values else node


def node_of(instance):
    return instance.partition("[")[0]


def selected(graph, text):
    """The instances that a selection, or a list of them, names."""
    found = set()
    for node, subscripts in re.findall(r"([\w.]+)(?:\[([^\]]*)\])?", text):
        parts = subscripts.replace(" ", "").split(",") if subscripts else []
        for instance in graph:
            values = map(int, re.findall(r"[\[,](\d+)", instance))
            if node_of(instance) == node and all(map(_within, parts, values)):
                found.add(instance)
    return found


def _within(part, value):
    start, colon, stop = part.partition(":")
    return int(start or 0) <= value < int(stop or value + 1) if colon else value == int(start)


def edge_bag(graph):
    """The edges with their weights, in an order that does not depend on how they were added."""
    order = tuple if graph.is_directed() else sorted
    return sorted((*order([u, v]), weight) for u, v, weight in graph.edges(data="weight"))
