"""`worst` against trying every failure on the expanded graph."""

import math
import re
from fractions import Fraction
from functools import lru_cache
from itertools import combinations
from random import Random

import networkx as nx
import pytest
from hypothesis import assume, given, reject, settings

import ptgl
from ptgl import limits
from ptgl.queries.definitions.flows import MaxFlowQuery
from tests.oracle import answers, traffic
from tests.oracle.bisection import bisection
from tests.oracle.composition import Composed, composed_programs
from tests.oracle.expansion import node_of, selected
from tests.oracle.programs import Program, programs, randoms
from tests.support import example, refusal

WEIGHTS = [1, 1, 2, 3, 5, 0, math.inf]
plain = programs(weights=WEIGHTS, most=6).map(lambda program: Composed(program, [], program.text))
drawn = plain | composed_programs(WEIGHTS, most=6)
TRIES = 5  # A selection is far cheaper to draw again than a program.
LEAF_SPINE = "import networks; param n = 4; use leaf_spine(n, 3, 6, uplink=25, downlink=25)\n"


def without(graph, nodes=(), edges=()):
    rest = graph.copy()
    rest.remove_edges_from(edges)
    rest.remove_nodes_from(nodes)
    return rest


@lru_cache(maxsize=1)
def load(text):
    return ptgl.loads(text)


def check(program, random, query, value_of, protected, pick=min, most_sets=300):
    """Draw the kind of failure, and hold the value and the witness against all sets of failures."""
    graph = program.graph
    kind, among = (
        random.choice(["edges", "nodes"]),
        random.choice([None, None, program.selection(random)]),
    )
    admitted = selected(graph, among) if among else set(graph)
    parts = sorted(admitted - protected)
    if kind == "edges":
        parts = [edge for edge in graph.edges(keys=True) if set(edge[:2]) <= admitted]
    most = max(k for k in range(4) if math.comb(len(parts), min(k, len(parts) // 2)) <= most_sets)
    most = random.randint(min(most, 1), most)
    values = [
        pick(value_of(without(graph, **{kind: failed})) for failed in combinations(parts, size))
        for size in range(min(most, len(parts)) + 1)
    ]
    loaded = load(program.text)
    result = loaded.worst(query, among=among, **{kind: most})
    assert (result.value, result.intact) == pytest.approx((pick(values), values[0]))
    assert len(result.failed) <= next(
        n for n, v in enumerate(values) if v == pytest.approx(pick(values))
    )

    for failure in result.failed:
        ends = set(re.findall(r"[\w.]*v\d+(?:\[.*?\])?|hub", failure))
        assert ends <= admitted and not (kind == "nodes" and ends & protected)
    pasted = ptgl.loads("\n".join([program.text, *result.failed])) if result.failed else loaded
    rest = pasted.to_networkx()
    assert value_of(rest) == pytest.approx(result.value)
    assert kind == "nodes" or len(graph.edges) - len(rest.edges) <= most


def two_ends(program, random, most):
    assume(len(program.graph) <= most)
    for _ in range(TRIES):
        texts = [program.selection(random, random.random() < 0.5) for _ in range(2)]
        sources, sinks = (selected(program.graph, text) for text in texts)
        if not sources & sinks:
            return ", ".join(texts), sources, sinks
    return reject()


def some_members(program, random, most):
    assume(len(program.graph) <= most)
    for _ in range(TRIES):
        text = program.selection(random)
        if len(members := selected(program.graph, text)) >= 2:
            return text, members
    return reject()


def passing(program, random):
    text = random.choice([None, None, program.selection(random)])
    return (f", through={text}", selected(program.graph, text)) if text else ("", None)


@given(drawn, randoms)
def test_flows_and_hops(program, random):
    text, sources, sinks = two_ends(program, random, most=14)
    option, through = passing(program, random)

    def usable(graph):
        return graph if through is None else graph.subgraph(through | sources | sinks)

    def flow(graph):
        return answers.max_flow(usable(graph), sources, sinks)[0]

    def hops(graph):
        return answers.distance(usable(graph), sources, sinks, weighted=False)

    check(program, random, f"maxflow({text}{option})", flow, sources | sinks, most_sets=60)
    check(program, random, f"hops({text}{option})", hops, sources | sinks, max)


@settings(max_examples=settings().max_examples // 3)
@given(drawn, randoms)
def test_distance_mincut_and_components(program, random):
    text, sources, sinks = two_ends(program, random, most=8)

    def distance(graph):
        return answers.distance(graph, sources, sinks, weighted=True)

    def cut(graph):
        return answers.min_cut(graph) if len(graph) > 1 else math.inf

    check(program, random, f"distance({text})", distance, sources | sinks, max)
    check(program, random, "mincut()", cut, set(), most_sets=12)
    check(program, random, "components()", answers.components, set(), max, 60)


@settings(max_examples=settings().max_examples // 2)
@given(drawn, randoms)
def test_diameter_and_allgather(program, random):
    text, members = some_members(program, random, most=7)
    option, through = passing(program, random)

    def diameter(graph):
        return max(traffic.hops(graph, members, through).values())

    def whole_diameter(graph):
        return max(traffic.hops(graph, set(graph)).values(), default=0)

    check(program, random, f"diameter({text}{option})", diameter, members, max, 60)
    check(program, random, "diameter()", whole_diameter, set(), max, 30)
    gathering = lambda graph: traffic.allgather_by_trying_all(graph, members)  # noqa: E731
    check(program, random, f"allgather({text})", gathering, members, most_sets=30)


@settings(max_examples=settings().max_examples // 6)
@given(drawn, randoms)
def test_bisection(program, random):
    text, members = some_members(program, random, most=8)
    halving = lambda graph: bisection(graph, members)  # noqa: E731
    check(program, random, f"bisection({text})", halving, members, most_sets=20)


@settings(max_examples=settings().max_examples // 2)
@given(drawn, randoms)
def test_alltoall(program, random):
    text, members = some_members(program, random, most=10)
    option, through = passing(program, random)
    axes = {node: program.flat.axes(node) for node in map(node_of, members)}
    named = [
        i
        for i in next(iter(axes.values()))
        if i[0] != "_" and all(i in own for own in axes.values())
    ]
    within = random.choice([None, *named])

    def team(instance):
        return within and re.findall(r"[\[,](\d+)", instance)[axes[node_of(instance)].index(within)]

    demands = traffic.demands(members, members, team)
    assume(demands)

    def best(graph):
        return traffic.best_rate(traffic.arcs(graph), demands, through)

    def ecmp(graph):
        arcs = traffic.arcs(graph)
        return traffic.ecmp_rate(arcs, traffic.ecmp_loads(arcs, demands, through))

    option += f", within=[{within}]" * bool(within)
    check(program, random, f"alltoall({text}{option})", best, members, most_sets=30)
    check(program, random, f'alltoall({text}{option}, routing="ecmp")', ecmp, members, most_sets=60)


@pytest.mark.parametrize("seed", range(6))
def test_members_that_are_cut_off_can_be_dropped(seed):
    """Random trees of 7 nodes with a chord, so that a failed edge leaves one largest part."""
    draws = Random(seed)
    flat = Program(False, homes={f"v{number}": 0 for number in range(7)})
    pairs = [(draws.randrange(n), n) for n in range(1, 7)] + [draws.sample(range(7), 2)]
    flat.edges = [(f"v{tail}", f"v{head}", draws.randint(1, 9)) for tail, head in pairs]
    graph, program = Composed(flat, [], flat.text).graph, ptgl.loads(flat.text)
    measures = {
        "alltoall": lambda g, part: traffic.best_rate(traffic.arcs(g), traffic.demands(part, part)),
        "allgather": traffic.allgather_by_trying_all,
        "diameter": lambda g, part: max(traffic.hops(g, part).values()),
    }
    for name, measure in measures.items():
        rests = [graph, *(without(graph, edges=[edge]) for edge in graph.edges(keys=True))]
        groups = [max(nx.connected_components(rest), key=len) for rest in rests]
        values = list(map(measure, rests, groups))
        query = f'{name}(nodes(), lost="drop")'
        result = program.worst(query, edges=1)
        assert result.value == pytest.approx((max if name == "diameter" else min)(values))
        pasted = ptgl.loads("\n".join([flat.text, *result.failed])).query(query)
        assert (pasted.value, pasted.left_out) == (result.value, result.left_out)


def test_the_answer_says_how_many_members_are_left_out():
    graph = ptgl.loads(LEAF_SPINE + "remove leaf[0]")
    assert graph.alltoall("host").value == 0 and graph.diameter("host").value == math.inf
    smaller = ptgl.loads(LEAF_SPINE, n=3)
    for name in ("alltoall", "allgather", "diameter"):
        result = getattr(graph, name)("host", lost="drop")
        assert result.value == getattr(smaller, name)("host").value
        assert result.to_json()["left_out"] == "6" and "left out: 6 members" in str(result)


@pytest.mark.parametrize("name", ["alltoall", "allgather", "diameter"])
def test_members_that_are_all_apart(name):
    result = ptgl.loads("repeat 3 < node a >").query(f'{name}(a, lost="drop")')
    assert result.value == 0 and result.left_out >= 2 and "left out" in str(result)


@pytest.mark.parametrize("seed", range(40))
def test_flows_with_uneven_loads(seed):
    """Random flat networks, in which the bound on a failure's loss decides what is tried."""
    draws = Random(seed)
    flat = Program(draws.random() < 0.5, homes={f"v{number}": 0 for number in range(7)})
    pairs = [(tail, head) for tail, head in combinations(flat.homes, 2) if draws.random() < 0.65]
    flat.edges = [(tail, head, draws.randint(1, 9)) for tail, head in pairs]

    def flow(graph):
        return answers.max_flow(graph, {"v0"}, {"v6"})[0]

    check(
        Composed(flat, [], flat.text), draws, "maxflow(v0, v6)", flow, {"v0", "v6"}, most_sets=120
    )


def test_the_busiest_node_need_not_be_the_worst():
    text = "node s, t, m, n, a, b, c, d; s -> m -> a -> n -> t : 5\n"
    text += "m -> c -> d -> n : 2; s -> b -> t : 4"
    result = ptgl.loads(text).worst("maxflow(s, t)", nodes=1, among="[a, b]")
    assert (result.value, result.failed) == (5, ["remove b"])


def test_each_place_on_a_chain_is_a_kind_of_its_own():
    """Only the cable in the middle of the chain has as many hosts behind it as in front."""
    text = "index i = 6; repeat i < node v >; link v -- v with next i; link v -- v with next i"
    assert ptgl.loads(text).worst("alltoall(v)", edges=1).value == Fraction(5, 9)


def test_teams_stay_whole_when_one_member_is_cut_out():
    text = """index rail = 2; node spine
    repeat 3 < node board; repeat rail < node gpu; gpu -- board : 5 > >
    link gpu -- spine : 2"""
    graph = ptgl.loads(text).to_networkx()
    gpus = selected(graph, "gpu")
    demands = traffic.demands(gpus, gpus, team=lambda gpu: gpu[-2])
    rests = (traffic.arcs(without(graph, edges=[edge])) for edge in graph.edges(keys=True))
    least = min(traffic.best_rate(arcs, demands) for arcs in rests)
    assert ptgl.loads(text).worst("alltoall(gpu, within=[rail])", edges=1).value == pytest.approx(
        least
    )


def test_a_clique_on_a_ring_has_a_kind_of_edge_for_each_difference():
    text = "index i = 7; repeat i < node v >; link v -- v with next i cyclic : 3\n"
    text += "link v -- v with other i"
    graph = ptgl.loads(text).to_networkx()
    demands = traffic.demands(set(graph), set(graph))
    rests = (traffic.arcs(without(graph, edges=[edge])) for edge in graph.edges(keys=True))
    least = min(traffic.ecmp_rate(arcs, traffic.ecmp_loads(arcs, demands)) for arcs in rests)
    assert ptgl.loads(text).worst('alltoall(v, routing="ecmp")', edges=1).value == least


def test_the_failure_can_be_pasted_into_the_file():
    query = "alltoall(host)"
    for kind in ({"nodes": 1, "among": "spine"}, {"edges": 2, "among": "[leaf, spine]"}):
        result = ptgl.loads(LEAF_SPINE).worst(query, **kind)
        assert result.value < result.intact
        assert ptgl.loads(LEAF_SPINE + "\n".join(result.failed)).query(query).value == result.value


def test_one_of_several_parallel_edges_is_removed_alone():
    graph = ptgl.loads('node "1", b\n"1" -- b : 2\n"1" -- b : 2')
    one, both = (graph.worst("maxflow(1, b)", edges=k) for k in (1, 2))
    assert one.failed == ['remove 1 of "1" -- b']
    assert (both.value, both.failed) == (0, ['remove "1" -- b'])


@pytest.mark.parametrize(
    ("query", "values"), [("maxflow(a, b)", [10, 6, 3]), ('distance(a, b, by="ns")', [4, 6, 8])]
)
def test_a_seed_picks_the_right_one_of_unlike_parallel_edges(query, values):
    text = "node a, b, c; for i in 1:6 < a -- b : i [ns=2*i] >\n"
    text += "for i in 3 < b -- c [ns=0] >; remove 1 of b -- c\n"
    for most, value in enumerate(values, 1):
        result = ptgl.loads(text).worst(query, edges=most)
        assert result.value == value and len(result.failed) == most
        assert ptgl.loads(text + "\n".join(result.failed)).query(query).value == value


def test_parallel_edges_of_one_weight_may_differ_in_length():
    graph = ptgl.loads("node a, b; a -- b [ns=9]; a -- b [ns=1]")
    assert graph.worst('distance(a, b, by="ns")', edges=1).value == 9


def test_a_failure_that_leaves_no_relay_can_be_pasted_back():
    text = "node a, b, c; a -- b -- c\n"
    query = "worst(maxflow(a, c, through=b), nodes=1, among=b)"
    pasted = ptgl.loads(text + "\n".join(ptgl.loads(text).query(query).failed))
    assert pasted.query(query).intact == pasted.maxflow("a", "c", through="b").value == 0


def test_a_search_that_would_reach_huge_sets_is_refused_early():
    text = "param n = 10^9; repeat n < node l >; repeat n < node s >; link l -- s"
    query = "worst(hops(l[0], l[1]), nodes=10^6)"
    for asked in (query, query.replace("nodes", "edges")):
        assert refusal(ptgl.loads(text).query, asked, timeout=60).code == "limit"
    assert ptgl.loads(text, n=30).query(query.replace(")", "), among=s", 1)).value == math.inf


def cases_tried(monkeypatch, graph, query, **options):
    asked = []
    ask = MaxFlowQuery.under_failure
    with monkeypatch.context() as patch:
        patch.setattr(MaxFlowQuery, "under_failure", lambda *a: asked.append(1) or ask(*a))
        return graph.worst(query, **options).value, len(asked) - 1


def test_the_cases_do_not_grow_with_the_counts(monkeypatch):
    small, large = (
        cases_tried(monkeypatch, example("fat_tree", k=k), "maxflow(host[0], host[1])", edges=2)
        for k in (48, 10**6)
    )
    assert (small[0], large[0]) == (24**2 - 2, (10**6 // 2) ** 2 - 2)
    assert small[1] == large[1]


def test_on_a_flat_graph_few_edges_are_tried(monkeypatch):
    grid = nx.grid_2d_graph(12, 12)
    graph = ptgl.from_sets(nx.convert_node_labels_to_integers(grid), [], [])
    value, cases = cases_tried(monkeypatch, graph, "maxflow(13, 130)", edges=1)
    assert value == 3 and cases < len(grid.edges) // 4


def test_too_many_cases_are_refused_before_any_is_tried(monkeypatch):
    graph = ptgl.from_sets(nx.convert_node_labels_to_integers(nx.hypercube_graph(6)), [], [])
    error = refusal(graph.worst, "diameter()", edges=4, timeout=20)
    assert error.code == "limit" and "among=" in error.hint
    ring = ptgl.from_sets(nx.cycle_graph(9), [], [])
    monkeypatch.setattr(limits, "FAILURE_CASES", 8)
    assert refusal(ring.worst, "diameter()", edges=1).code == "limit"
    assert ring.worst("diameter()", edges=1, limit=9).value == 8


@pytest.mark.parametrize(
    "query",
    [
        "worst(hops(leaf, spine))",
        "worst(hops(leaf, spine), edges=1, nodes=1)",
        "worst(hops(leaf, spine), edges=1/2)",
        "worst(hops(leaf, spine), nodes=-1)",
        "worst(acyclic(), edges=1)",
        "worst(leaf, edges=1)",
        "worst(hops(leaf), edges=1)",
        "worst(maxflow(leaf, spine, free=[n]), edges=1)",
        "worst(worst(hops(leaf, spine), edges=1), edges=1)",
    ],
)
def test_wrong_arguments(query):
    assert refusal(ptgl.loads(LEAF_SPINE).query, query).code == "bad-query"
