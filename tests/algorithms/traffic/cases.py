"""Random questions about all-to-all, and the checks of an answer's evidence."""

import math
from collections import Counter, defaultdict
from contextlib import contextmanager
from fractions import Fraction
from typing import NamedTuple
from unittest.mock import patch

import networkx as nx
from hypothesis import assume

import ptgl
from ptgl.algorithms.traffic import engine
from ptgl.algorithms.traffic.demands import DemandMatrix
from ptgl.algorithms.traffic.ecmp import loads
from ptgl.algorithms.traffic.optimal import solving
from tests.algorithms.traffic import networks
from tests.oracle import traffic
from tests.oracle.expansion import node_of, selected
from tests.support import refusal

# Small networks are evened out within this, and the others would only take longer to give up.
brief_evening = patch.object(solving, "_EFFORT_TO_BALANCE", 30_000)


class Case(NamedTuple):
    graph: nx.MultiGraph
    demands: dict
    through: set | None
    result: ptgl.Result


def ask(program, random, **options):
    graph = networks.with_lines(program)
    ends = [networks.some(random, program) for _ in range(random.choice([1, 1, 2]))]
    senders, receivers = selected(graph, ends[0]), selected(graph, ends[-1])
    common = set.intersection(*(set(program.axes(node_of(v))) for v in senders | receivers))
    within = [index for index in sorted(common) if index[0] != "_" and random.random() < 0.3]
    options["through"], through = networks.relays(random, program, graph)
    options["within"] = within or None

    def team(instance):
        return [networks.value_of(program, instance, index) for index in within]

    demands = traffic.demands(senders, receivers, team)
    if demands is None:
        assert refusal(ptgl.loads(program.text).alltoall, *ends, **options).code == "bad-query"
        assume(False)
    return Case(graph, demands, through, ptgl.loads(program.text).alltoall(*ends, **options))


def ask_flat(graph, random, **options):
    """The same for a graph that is written out. Each edge gets the `line` that makes it."""
    for line, (_, _, edge) in enumerate(graph.edges(data=True), len(graph) + 1):
        edge["line"] = line
    ends = [networks.most_of(random, graph) for _ in range(random.choice([1, 1, 2]))]
    through = networks.most_of(random, graph) if random.random() < 0.4 else None
    result = ptgl.loads(networks.written_out(graph)).alltoall(*ends, through=through, **options)
    return Case(graph, traffic.demands(ends[0], ends[-1]), through and set(through), result)


@contextmanager
def as_if_irregular(exact_variables=0, few_pairs=False):
    """No program counts as easy, and only those up to that size as quick."""
    sizes = {"_INSTANT_VARIABLES": exact_variables, "_QUICK_VARIABLES": exact_variables}
    with (
        patch.object(solving, "FEW_COUPLINGS", 0),
        patch.multiple(engine, **sizes),
        patch.object(DemandMatrix, "has_few_pairs", return_value=few_pairs),
    ):
        yield


def ecmp_with_arrays(wanted=True):
    return patch.multiple(loads, _FEW_SEARCHES=1 if wanted else math.inf, _WORTH_NUMPY=1)


def check_routing(case):
    """With no more room than the loads, the rate can still be reached. Returns each arc's load."""
    graph, demands, through, result = case
    room = defaultdict(int)
    for row in result.flow:
        assert 0 < row.load <= row.weight
        for arc in networks.edges_of(graph, row):
            room[arc] = max(room[arc], row.load)
    narrowed = [
        (tail, head, min(load / result.value, 99)) for (tail, head, _), load in room.items()
    ]
    assert traffic.best_rate(narrowed, demands, through) >= 1 - 1e-6
    return room


def check_prices(case, random):
    """They value these weights at the upper bound, and bound the rate under any other weights."""
    graph, demands, through, result = case
    assert sum(row.price * row.weight for row in result.bottleneck) == result.upper

    prices = Counter()
    for row in result.bottleneck:
        assert row.price > 0
        edges = {networks.edge_key(graph, *arc) for arc in networks.edges_of(graph, row)}
        prices.update(dict.fromkeys(edges, row.price / Fraction(len(edges))))
    worth, changed = 0, graph.copy()
    for tail, head, key, edge in changed.edges(keys=True, data=True):
        price = prices[networks.edge_key(graph, tail, head, key)]
        if edge["weight"]:
            edge["weight"] = edge["weight"] + random.randint(0, 3) if price else math.inf
        worth += price and price * edge["weight"]
    assert traffic.best_rate(traffic.arcs(changed), demands, through) <= worth * (1 + 1e-6)


def check_ecmp(case):
    graph, demands, through, result = case
    arcs = traffic.arcs(graph)
    wanted = traffic.ecmp_loads(arcs, demands, through)
    assert result.value == traffic.ecmp_rate(arcs, wanted)
    if not 0 < result.value < math.inf:
        return
    carried = Counter()
    for row in result.flow:
        carried[row.weight, row.load] += row.count
    loaded = [(w, load * result.value) for (_, _, w), load in zip(arcs, wanted, strict=True)]
    assert carried == Counter(pair for pair in loaded if pair[1])

    full = [load == weight > 0 for weight, load in loaded]
    if not graph.is_directed():  # The second half of the arcs are the first, reversed.
        full = list(map(max, full[: len(full) // 2], full[len(full) // 2 :]))
    assert sum(row.count for row in result.bottleneck) == sum(full)
    assert all("price" not in row for row in result.to_json()["bottleneck"])


def close(exact, rounded):
    return math.isclose(exact, rounded, rel_tol=1e-6, abs_tol=1e-9)
