"""Random patterns, and brute-force searches on an expanded graph."""

from itertools import pairwise
from math import prod

import networkx as nx
from networkx.algorithms import isomorphism

from tests.oracle.expansion import node_of
from tests.oracle.programs import Program


def simple(graph):
    plain = nx.DiGraph() if graph.is_directed() else nx.Graph()
    plain.add_nodes_from(graph.nodes(data=True))
    plain.add_edges_from(graph.edges())
    return plain


def random_lattice(random, most=16):
    """A few nodes over one or two indices with chains, rings and cliques, and perhaps a hub."""
    sizes = [random.randint(2, most // 2)]
    if random.random() < 0.6:
        sizes = [random.randint(2, 4)]
        sizes.append(random.randint(1, most // sizes[0]))
    counts = dict(zip("ij", sizes, strict=False))
    program = Program(random.random() < 0.3, [None, *range(len(counts))], [None, *counts], counts)
    program.homes = {"v0": len(counts)}
    for block in range(len(counts) + 1):
        fits = sum(prod(sizes[:at]) for at in (block, *program.homes.values())) <= most + 1
        if fits and random.random() < 0.5:
            node = f"v{len(program.homes)}"
            program.homes[node] = block
            program.links.append((*random.sample(["v0", node], 2), 1, None, None))
    for index in [*counts, *random.choices(list(counts), k=random.randint(0, 2))]:
        ends = random.choices([node for node in program.homes if index in program.axes(node)], k=2)
        kind = random.choice(["next", "next", "cyclic", "cyclic", "other"])
        program.links.append((*ends, 1, kind, index))
    return program


def walk_lengths(graph, start, longest):
    """For each instance, the lengths of the walks from a start to it."""
    found, layer = {instance: set() for instance in graph}, {start}
    for length in range(longest + 1):
        for instance in layer:
            found[instance].add(length)
        layer = {head for tail in layer for head in graph[tail]}
    return found


def random_pattern(random, graph, tree=False):
    """Part of the graph, so that it occurs, and often a little more, so that it may just not."""
    graph = simple(graph)
    pattern, images = type(graph)(), [random.choice(list(graph))]
    pattern.add_node(0)
    onward = graph.successors if tree else lambda vertex: nx.all_neighbors(graph, vertex)
    for _ in range(random.randint(1, 5)):
        steps = [(at, v) for at, u in enumerate(images) for v in onward(u) if v not in images]
        if not steps:
            break
        at, image = random.choice(steps)
        ends = at, len(images)
        pattern.add_edge(*(ends if graph.has_edge(images[at], image) else ends[::-1]))
        images.append(image)
    for vertex, image in enumerate(images):
        if "colour" in graph.nodes[image] and random.random() < 0.4:
            pattern.nodes[vertex]["colour"] = graph.nodes[image]["colour"]
    for _ in range(random.choice([0, 1, 1, 2])):
        tail, other = random.choices(range(len(pattern)), k=2)
        choice = 0 if tree else random.random()
        if choice < 0.8:
            pattern.add_edge(tail, len(pattern) if choice < 0.5 else other)
        else:
            pattern.add_node(len(pattern))
    return pattern


def pattern_text(pattern):
    arrow = "->" if pattern.is_directed() else "--"
    nodes = (
        f"node p{v}" + (f' [colour="{c}"]' if c else "") for v, c in pattern.nodes(data="colour")
    )
    edges = (f"p{tail} {arrow} p{head}" for tail, head in pattern.edges)
    return f"pattern shape < {'; '.join([*nodes, *edges])} >\n"


def occurs_at(graph, pattern, root):
    """NetworkX's monomorphism search, with the pattern's first node held at an instance."""
    graph, pattern = simple(graph), pattern.copy()
    graph.nodes[root]["root"] = pattern.nodes[0]["root"] = True
    matcher = isomorphism.DiGraphMatcher if graph.is_directed() else isomorphism.GraphMatcher
    return matcher(
        graph, pattern, lambda has, wants: wants.items() <= has.items()
    ).subgraph_is_monomorphic()


def check_embedding(graph, pattern, witness):
    images = {vertex: witness[f"p{vertex}"] for vertex in pattern}
    assert len(set(images.values())) == len(witness) == len(pattern)
    assert all(pattern.nodes[v].items() <= graph.nodes[images[v]].items() for v in pattern)
    assert all(graph.has_edge(images[tail], images[head]) for tail, head in pattern.edges)


def has_paths(graph, source, target, count, lengths):
    direct = graph.number_of_edges(source, target) if 1 in lengths else 0
    inner, paths = set(), [[source]]
    for length in range(2, max(lengths) + 1):
        paths = [[*p, v] for p in paths for v in graph[p[-1]] if v != target and v not in p]
        if length in lengths:
            inner |= {frozenset(path[1:]) for path in paths if graph.has_edge(path[-1], target)}

    def pack(options, wanted):
        return wanted <= 0 or any(
            pack([other for other in options[:at] if not other & first], wanted - 1)
            for at, first in enumerate(options)
        )

    return pack(list(inner), count - direct)


def check_paths(graph, source, target, count, lengths, witness):
    inner = [instance for path in witness for instance in path[1:-1]]
    assert len(witness) == count and len({source, target, *inner}) == len(inner) + 2
    assert witness.count([source, target]) <= graph.number_of_edges(source, target)
    for path in witness:
        assert (path[0], path[-1]) == (source, target) and len(path) - 1 in lengths
        assert all(graph.has_edge(*step) for step in pairwise(path))


def sources(graph, target, count, lengths):
    return sorted(
        {node_of(v) for v in graph if v != target and has_paths(graph, v, target, count, lengths)}
    )
