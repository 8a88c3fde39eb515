"""Answers by NetworkX on an expanded graph."""

import math

import networkx as nx
from networkx.algorithms.flow import build_residual_network, edmonds_karp

from tests.oracle.expansion import selected

HUGE = 10**9  # Stands for infinity.


def arcs(graph):
    for tail, head, weight in graph.edges(data="weight"):
        yield tail, head, weight
        if not graph.is_directed():
            yield head, tail, weight


def network(graph):
    simple = nx.DiGraph()
    simple.add_nodes_from(graph)
    for tail, head, weight in arcs(graph):
        if tail != head:
            before = simple.get_edge_data(tail, head, {"capacity": 0})["capacity"]
            simple.add_edge(tail, head, capacity=before + min(weight, HUGE))
    return simple


def passing(graph, ends, through):
    """Without the nodes that can be on no path: all but the ends and those that pass it on."""
    return graph if through is None else graph.subgraph(ends | selected(graph, through))


def max_flow(graph, sources, sinks):
    """The value, and the source's side of the minimum cut nearest the source."""
    simple = network(graph)
    simple.add_edges_from([("S", source) for source in sources] + [(sink, "T") for sink in sinks])
    value, (_, side) = nx.minimum_cut(simple.reverse(copy=False), "T", "S", flow_func=edmonds_karp)
    return math.inf if value >= HUGE else value, side - {"S"}


def min_cut(graph):
    simple, nodes = network(graph), list(graph)
    ring = zip(nodes, [*nodes[1:], nodes[0]], strict=True)  # Some step of it leaves any subset.
    residual, value = build_residual_network(simple, "capacity"), HUGE
    for source, sink in ring:
        flow = edmonds_karp(simple, source, sink, residual=residual, cutoff=value)
        value = min(value, flow.graph["flow_value"])
        if not value:
            break
    return math.inf if value >= HUGE else value


def leaving(graph, side):
    return [arc for arc in arcs(graph) if arc[0] in side and arc[1] not in side]


def distance(graph, sources, targets, weighted):
    def length(_tail, _head, parallel):
        weight = min(data["weight"] for data in parallel.values()) if weighted else 1
        return None if weight == math.inf else weight

    lengths = nx.multi_source_dijkstra_path_length(graph, sources, weight=length)
    return min(lengths.get(target, math.inf) for target in targets)


def components(graph):
    return nx.number_connected_components(graph.to_undirected(as_view=True))


def acyclic(graph):
    return nx.is_directed_acyclic_graph(graph) if graph.is_directed() else nx.is_forest(graph)


def template_acyclic(program):
    graph = nx.DiGraph() if program.directed else nx.Graph()
    graph.add_nodes_from(program.homes)
    graph.add_edges_from(edge[:2] for edge in program.edges)
    homes = program.homes
    return not any(
        homes[start] == homes[end] != homes[middle]
        for start in graph
        for middle in nx.descendants(graph, start)
        for end in nx.descendants(graph, middle)
    )
