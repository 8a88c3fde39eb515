"""Random networks for the traffic tests, and the edges that an answer's rows stand for."""

import re
from dataclasses import replace
from random import Random

import networkx as nx
from hypothesis import strategies as st

from tests.oracle.expansion import expand, node_of, selected
from tests.oracle.programs import WEIGHTS, Program, programs, selection

MOSTLY_PLAIN = [1, 2, 3, 5, *WEIGHTS]


@st.composite
def tori(draw):
    """A hub with rings and cliques on one or two indices, and sometimes hosts that hang off it."""
    random = draw(st.randoms(use_true_random=True))
    program = Program(random.random() < 0.3)
    for count in random.choice([[4], [5], [7], [8], [4, 2], [2, 5], [4, 3], [4, 4], [4, 5]]):
        index = f"i{len(program.counts)}"
        program.counts[index] = count
        program.parents.append(len(program.parents) - 1)
        program.indices.append(index)
        kinds = ["cyclic"] * 6 + ["other", "next", "cyclic cyclic", "cyclic other"]
        for kind in random.choice(kinds).split():
            program.links.append(("v0", "v0", random.choice(MOSTLY_PLAIN), kind, index))
    program.homes["v0"] = len(program.parents) - 1
    if len(program.counts) == 1 or count < 4:
        program.counts["_hosts"] = random.randint(1, 2)
        program.parents.append(program.homes["v0"])
        program.indices.append("_hosts")
        program.homes["v1"] = len(program.parents) - 1
        program.edges += [
            (*ends, random.choice(MOSTLY_PLAIN)) for ends in (["v0", "v1"], ["v1", "v0"])
        ]
    # These make it almost a torus, whose rings must then be unfolded.
    flaw = random.choice(["none", "none", "none", "a switch outside", "a ring of hosts"])
    if flaw == "a switch outside":
        program.homes["v2"] = random.randrange(program.homes["v0"])
        program.links += [(*ends, 1, None, None) for ends in (["v0", "v2"], ["v2", "v0"])]
    if flaw == "a ring of hosts" and "v1" in program.homes:
        program.links.append((random.choice(["v0", "v1"]), "v1", 2, "cyclic", "i0"))
    return program


@st.composite
def networks(draw, most=22):
    """Programs of every kind. Most are joined up, since a rate of 0 proves little."""
    random = draw(st.randoms(use_true_random=True))
    if random.random() < 0.25:
        return draw(tori())
    drawn = programs(weights=MOSTLY_PLAIN, most=8, counts=(1, 2, 2, 3, 3, 4, 5))
    program = draw(drawn.filter(lambda program: 2 <= len(expand(program)) <= most))
    nodes = list(program.homes)
    for tail, head in zip(nodes, nodes[1:] + nodes[:1], strict=True):
        if random.random() < 0.85:
            program.links.append((tail, head, random.choice([1, 2, 7]), None, None))
    return program


def some(random, program):
    """A selection, which is often whole nodes."""
    if random.random() < 0.5:
        return selection(random, program)
    nodes = random.sample(list(program.homes), min(len(program.homes), random.choice([1, 1, 2])))
    return f"[{', '.join(nodes)}]"


def relays(random, program, graph):
    """A selection for `through`, and its instances; or mostly None for both."""
    if random.random() < 0.7:
        return None, None
    text = f"[{', '.join(some(random, program) for _ in range(3))}]"
    return text, selected(graph, text)


def value_of(program, instance, index):
    node, *values = re.findall(r"[\w.]+", instance)
    return values[program.axes(node).index(index)]


def with_lines(program):
    """The expanded graph, in which each edge has the `line` that made it."""
    graph = nx.create_empty_copy(expand(program))
    alone = [replace(program, edges=[edge], links=[]) for edge in program.edges]
    alone += [replace(program, edges=[], links=[link]) for link in program.links]
    for line, part in enumerate(alone, program.text.count("\n") - len(alone) + 1):
        graph.add_edges_from(expand(part).edges(data=True), line=line)
    return graph


def written_out(graph):
    """A program with a node for each instance, which declares none of the graph's symmetry."""
    arrow = "->" if graph.is_directed() else "--"
    lines = [f'node "{node}"' for node in graph]
    lines += [f'"{u}" {arrow} "{v}" : {w}' for u, v, w in graph.edges(data="weight", default=1)]
    return "\n".join(lines)


def edges_of(graph, row):
    """Tail, head and key of the edges on a row's line that lead from its tail to its head."""
    tails, heads = selected(graph, row.tail), selected(graph, row.head)
    return [
        (tail, head, key)
        for tail in tails
        for head in heads & graph[tail].keys()
        for key, edge in graph[tail][head].items()
        if edge["line"] == row.line
    ]


def edge_key(graph, tail, head, key):
    return (tail, head, key) if graph.is_directed() else (*sorted([tail, head]), key)


def with_a_hub(program):
    """The text and the expansion of a composed program, with a hub that leaves no pair apart."""
    graph, text = program.graph.copy(), program.text + "node glue\n"
    ways = ["{} -> glue", "glue -> {}"] if graph.is_directed() else ["{} -- glue"]
    for node in sorted(set(map(node_of, graph))):
        text += "".join(f"link {way.format(node)} : 2\n" for way in ways)
    for instance in program.graph:
        graph.add_edges_from([(instance, "glue"), ("glue", instance)][: len(ways)], weight=2)
    return text, graph


def fabric(random, weights=(1, 2, 3, 5)):
    """A flat network with what shrinking looks for: twins, near twins, trees and parallel edges."""
    graph = nx.MultiDiGraph() if random.random() < 0.3 else nx.MultiGraph()

    def join(tail, head, weight):
        graph.add_edge(tail, head, weight=weight)
        if graph.is_directed() and random.random() < 0.9:
            graph.add_edge(head, tail, weight=weight)

    switches = [f"s{number}" for number in range(random.randint(2, 6))]
    for tail, head in zip(switches, switches[1:] + switches[:1], strict=True):
        join(tail, head, random.choice(weights))
    for _ in range(random.randint(0, 5)):
        join(*random.sample(switches, 2), random.choice(weights))
    for number in range(random.randint(0, 4)):
        join(random.choice(list(graph)), f"h{number}", random.choice(weights))
    for number in range(random.randint(0, 6)):
        model, twin = random.choice(list(graph)), f"t{number}"
        for tail, head, weight in list(graph.edges(data="weight")):
            if model in (tail, head):
                ends = (twin if end == model else end for end in (tail, head))
                graph.add_edge(*ends, weight=weight if random.random() < 0.95 else 7)
    return graph


def most_of(random, graph):
    """Two nodes or more, and often all, since twins must be alike in what they send."""
    nodes = sorted(graph)
    return nodes if random.random() < 0.5 else random.sample(nodes, random.randint(2, len(nodes)))


def irregular(order, weight=lambda draw: draw.randint(1, 9)):
    graph, draw = nx.random_regular_graph(3, order, seed=0), Random(0)
    for _, _, edge in graph.edges(data=True):
        edge["weight"] = weight(draw)
    return graph
