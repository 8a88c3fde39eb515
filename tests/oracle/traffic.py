"""Traffic on the expanded graph, straight from the definitions."""

import math
from collections import Counter, defaultdict
from fractions import Fraction
from itertools import combinations

import highspy
import networkx as nx


def arcs(graph):
    """Tail, head and weight of every edge; in both directions if the graph is undirected."""
    found = list(graph.edges(data="weight"))
    return found if graph.is_directed() else found + [(v, u, w) for u, v, w in found]


def demands(senders, receivers, team=lambda instance: None):
    """What each sender sends to each receiver at rate 1; None if one has nobody to send to."""
    found = {}
    for sender in sorted(senders):
        audience = [r for r in sorted(receivers) if r != sender and team(r) == team(sender)]
        if not audience:
            return None
        found[sender] = dict.fromkeys(audience, Fraction(1, len(audience)))
    return found


def best_rate(arcs, demands, through=None):
    """The whole linear program, in floats: a variable for each sender and arc, and the rate."""
    rows = defaultdict(Counter)
    variables = 1
    for sender, wanted in demands.items():
        for receiver, amount in wanted.items():
            rows["balance", sender, receiver][0] = -float(amount)
        for number, (tail, head, _) in enumerate(arcs):
            if tail != head and (through is None or tail in through or tail == sender):
                rows["balance", sender, head][variables] += 1
                rows["balance", sender, tail][variables] -= 1
                rows["capacity", number][variables] = 1
                variables += 1
        rows.pop(("balance", sender, sender), None)
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.addVars(variables, [0] * variables, [math.inf] * variables)
    solver.changeColCost(0, -1)
    for key, entries in rows.items():
        most = float(arcs[key[1]][2]) if key[0] == "capacity" else 0
        solver.addRow(0, most, len(entries), list(entries), list(entries.values()))
    solver.run()
    if solver.getModelStatus() == highspy.HighsModelStatus.kOptimal:
        return -solver.getObjectiveValue()
    assert "nbounded" in solver.modelStatusToString(solver.getModelStatus())
    return math.inf


def ecmp_loads(arcs, demands, through=None):
    """The load of each arc at rate 1; None if some pair has no path."""
    loads = [0] * len(arcs)
    for receiver in {receiver for wanted in demands.values() for receiver in wanted}:
        usable = [
            (number, tail, head)
            for number, (tail, head, weight) in enumerate(arcs)
            if weight and (through is None or head in through or head == receiver)
        ]
        backwards = nx.DiGraph([(head, tail) for _, tail, head in usable])
        backwards.add_node(receiver)
        hops = nx.single_source_shortest_path_length(backwards, receiver)
        held = Counter({s: wanted[receiver] for s, wanted in demands.items() if receiver in wanted})
        if not held.keys() <= hops.keys():
            return None
        for node in sorted(hops, key=hops.get, reverse=True):
            onward = [(n, v) for n, u, v in usable if u == node and hops.get(v) == hops[u] - 1]
            for number, head in onward:
                loads[number] += Fraction(held[node], len(onward))
                held[head] += Fraction(held[node], len(onward))
    return loads


def ecmp_rate(arcs, loads):
    if loads is None:
        return 0
    pairs = zip(arcs, loads, strict=True)
    return min((w / load for (_, _, w), load in pairs if load), default=math.inf)


def ratio(arcs, members, side):
    """The weight that leaves a set, for each member in it, times the other members of one."""
    leaving = sum(weight for tail, head, weight in arcs if tail in side and head not in side)
    return leaving * Fraction(len(members) - 1, len(members & side))


def allgather_by_trying_all(graph, members):
    sides = (set(side) for size in range(len(graph)) for side in combinations(graph, size))
    every = arcs(graph)
    return min(ratio(every, members, side) for side in sides if side & members and members - side)


def can_gather(graph, members, value):
    """ForestColl's test: fed at the rate that gives this value, each member can get it all."""
    each = Fraction(value, len(members) - 1)
    network = nx.DiGraph()
    network.add_edges_from(((), member, {"capacity": each}) for member in members)
    for tail, head, weight in arcs(graph):
        known = network.get_edge_data(tail, head, {"capacity": 0})["capacity"]
        network.add_edge(tail, head, capacity=known + min(weight, each * len(members)))
    return all(nx.maximum_flow_value(network, (), m) == each * len(members) for m in members)


def hops(graph, members, through=None):
    """The fewest edges for each ordered pair of members."""
    found, every = {}, arcs(graph)
    for start in members:
        usable = [(u, v) for u, v, _ in every if through is None or u in through or u == start]
        network = nx.DiGraph(usable)
        network.add_node(start)
        reached = nx.single_source_shortest_path_length(network, start)
        found |= {(start, end): reached.get(end, math.inf) for end in members if end != start}
    return found
