"""Traffic on the expanded graph, straight from the definitions."""

import math
from collections import Counter, defaultdict
from fractions import Fraction
from itertools import accumulate, chain, combinations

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
    # A column has its entries by row: an arc's number, or a sender and a node that must balance.
    rate, flows = {}, []
    for sender, wanted in demands.items():
        rate |= {(sender, receiver): -float(amount) for receiver, amount in wanted.items()}
        for number, (tail, head, weight) in enumerate(arcs):
            is_open = through is None or tail in through or tail == sender
            if weight and is_open and head not in (tail, sender):
                taken = {} if tail == sender else {(sender, tail): -1}
                flows.append({number: 1, (sender, head): 1, **taken})
    columns = [rate, *flows]
    rows = {key: row for row, key in enumerate(dict.fromkeys(chain(*columns)))}

    program = highspy.HighsLp()
    program.num_col_, program.num_row_ = len(columns), len(rows)
    program.col_cost_ = [-1] + [0] * len(flows)
    program.col_lower_, program.col_upper_ = [0] * len(columns), [math.inf] * len(columns)
    program.row_lower_ = [0] * len(rows)
    program.row_upper_ = [float(arcs[key][2]) if isinstance(key, int) else 0 for key in rows]
    program.a_matrix_.start_ = list(accumulate(map(len, columns), initial=0))
    program.a_matrix_.index_ = [rows[key] for column in columns for key in column]
    program.a_matrix_.value_ = [entry for column in columns for entry in column.values()]
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.passModel(program)
    solver.run()
    if solver.getModelStatus() == highspy.HighsModelStatus.kOptimal:
        return -solver.getObjectiveValue()
    assert "nbounded" in solver.modelStatusToString(solver.getModelStatus())
    return math.inf


def ecmp_loads(arcs, demands, through=None):
    """The load of each arc at rate 1; None if some pair has no path."""
    loads, leaving, entering = [0] * len(arcs), defaultdict(list), defaultdict(set)
    for number, (tail, head, weight) in enumerate(arcs):
        if weight:
            leaving[tail].append((number, head))
            entering[head].add(tail)
    for receiver in {receiver for wanted in demands.values() for receiver in wanted}:
        # `open_at` has the hops of the nodes that traffic may be sent to.
        order, open_at, seen = [(receiver, 0)], {}, {receiver}
        for node, hops in order:
            if through is None or node in through or node == receiver:
                open_at[node] = hops
                order += [(tail, hops + 1) for tail in entering[node] - seen]
                seen |= entering[node]
        held = Counter({s: wanted[receiver] for s, wanted in demands.items() if receiver in wanted})
        if not held.keys() <= seen:
            return None
        for node, hops in reversed(order[1:]):
            if held[node]:
                onward = [(n, head) for n, head in leaving[node] if open_at.get(head) == hops - 1]
                share = Fraction(held[node], len(onward))
                for number, head in onward:
                    loads[number] += share
                    held[head] += share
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
