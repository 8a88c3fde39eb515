"""The bounds on networks that are too irregular for the linear program, forced on small ones."""

import math
import random
import sys
from fractions import Fraction
from functools import partial
from unittest.mock import Mock, patch

import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given, settings

import ptgl
from ptgl import limits, progress
from ptgl.algorithms.traffic import engine, tables
from ptgl.algorithms.traffic.approximate import search, walks
from ptgl.algorithms.traffic.approximate.hubs import loads_through_hubs
from ptgl.algorithms.traffic.approximate.proof import FixedPoint
from ptgl.algorithms.traffic.demands import DemandMatrix, Exchange, Transfers
from ptgl.algorithms.traffic.graph import ClassGraph
from ptgl.model import columns
from tests.algorithms.traffic import cases, networks
from tests.algorithms.traffic.networks import irregular, written_out
from tests.oracle import traffic
from tests.oracle.programs import randoms
from tests.support import refusal

METHODS = [walks.InvertedWalks, walks.SweptWalks, walks.LogarithmicWalks]
fewer = settings(max_examples=settings.default.max_examples // 2)


def only_the_search():
    """The linear program must not come to the rescue."""
    return patch.object(engine._Optimiser, "_insist", side_effect=AssertionError("it has stalled"))


@cases.brief_evening
def check_bounds(ask, subject, random):
    tolerance = Fraction(1, random.choice([10, 100, 1000]))
    with (
        cases.as_if_irregular(),
        only_the_search(),
        patch.object(walks, "quickest_walks", lambda _: random.choice(METHODS)),
        patch.object(walks, "_SMALLEST_HALVED", 2),
        patch.multiple(engine, _SLOW_ECMP=random.choice([1, math.inf]), _SENDERS_PER_HUB=3),
        patch.object(tables, "_TABLE_ENTRIES", random.choice([30, 1000])),
        patch.object(tables, "_STEP_ENTRIES", random.choice([1, 1000])),
    ):
        case = graph, demands, through, result = ask(subject, random, tolerance=tolerance)
    arcs = traffic.arcs(graph)
    best = traffic.best_rate(arcs, demands, through)
    assert result.lower * (1 - 1e-7) - 1e-9 <= best <= result.upper * (1 + 1e-7) + 1e-9
    assert result.value == result.lower <= result.upper <= result.lower * (1 + tolerance)
    if 0 < result.value < math.inf:
        assert result.lower >= traffic.ecmp_rate(arcs, traffic.ecmp_loads(arcs, demands, through))
        cases.check_routing(case)
        cases.check_prices(case, random)


@fewer
@given(networks.networks(), randoms)
def test_bounds_on_a_template_hold_the_rate_of_the_whole_program(program, random):
    check_bounds(cases.ask, program, random)


@fewer
@given(randoms)
def test_bounds_on_a_flat_graph_hold_it_too(random):
    graph = networks.fabric(random, random.choice([[1, 2, 3, 5], networks.MOSTLY_PLAIN]))
    check_bounds(cases.ask_flat, graph, random)


def rate(graph, **options):
    return ptgl.loads(written_out(graph)).alltoall(list(graph), **options)


@pytest.mark.parametrize(
    "weights",
    [
        [1, 10**9, 10**18],
        [1, 10**400, 10**800],
        [Fraction(1, 10**500), Fraction(2, 3), Fraction(5, 7)],
        [10**900, 3 * 10**900, math.inf],
    ],
    ids=["wide", "beyond floats", "tiny", "huge and infinite"],
)
@pytest.mark.parametrize("few_pairs", [False, True])
@pytest.mark.filterwarnings("error")
def test_weights_of_any_size(weights, few_pairs):
    graph = irregular(10, lambda draw: draw.choice(weights))
    with cases.as_if_irregular(few_pairs=few_pairs), only_the_search():
        result = rate(graph, tolerance=Fraction(1, 100))
    assert result.lower <= rate(graph).value <= result.upper <= result.lower * Fraction(101, 100)


def graph_of(edges, relays):
    """A directed graph with an orbit for each edge."""
    tails, heads, capacities = zip(*edges, strict=True)
    ones = [1] * len(edges)
    return ClassGraph([1] * len(relays), relays, tails, heads, range(len(edges)), ones, capacities)


@pytest.mark.parametrize("seed", range(8))
def test_sparse_demands_beside_exchanges(seed):
    draw = random.Random(seed)
    arcs = traffic.arcs(nx.convert_node_labels_to_integers(networks.fabric(draw).to_undirected()))
    order = 1 + max(tail for tail, _, _ in arcs)
    senders, receivers = (draw.choices(range(order), k=9) for _ in range(2))
    sizes = np.array([10 ** draw.randint(0, 3) for _ in senders])
    group = {vertex: draw.randint(1, 3) for vertex in draw.sample(range(order), 2)}
    given = [Transfers(senders, receivers, Fraction(1, 7), sizes), Exchange(group, group, 5)]

    wanted = {u: dict.fromkeys(set(range(order)) - {u}, 0) for u in range(order)}
    sent = [(u, v, Fraction(int(n), 7)) for u, v, n in zip(senders, receivers, sizes, strict=True)]
    for u, v, amount in sent + [(u, v, 5 * group[u] * group[v]) for u in group for v in group]:
        if u != v:
            wanted[u][v] += amount
    graph = graph_of(arcs, [True] * order)
    with cases.as_if_irregular(), only_the_search():
        found = engine.route(graph, given, tolerance=Fraction(1, 100))
    exact = engine.route(graph, given).lower
    assert found.lower <= exact <= found.upper <= found.lower * Fraction(101, 100)
    assert cases.close(exact, traffic.best_rate(arcs, wanted))
    assert engine.route(graph, given, ecmp=True).loads == traffic.ecmp_loads(arcs, wanted)


@pytest.mark.filterwarnings("error")
def test_loads_that_hardly_change_cause_no_warning():
    ascent, capacities = search._Ascent(np.array([5.0])), np.array([1.0])
    for load in (1e-200, 2e-200):
        ascent.advance(np.array([load]), capacities)
    assert ascent.prices == [0]


def test_walks_too_light_for_floats_are_summed_as_logarithms():
    chain = graph_of([(0, 1, 1), (1, 2, 1), (0, 2, 1)], [True] * 3)
    arrays = tables.Tables(chain, DemandMatrix.of([Transfers([0], [2])]))
    router = walks.SoftRouter(arrays, [np.array([[0.0], [0.0], [7.0]])])
    # Beside the direct arc, the way round has one more base of 0.4.
    assert router.loads(np.array([900.0, 900.0, 1800.0])) == pytest.approx([2, 2, 5])


@pytest.mark.parametrize(
    ("flows", "relays", "fault"),
    [
        ((0.5, 0.5, 0.51), True, None),
        ((0.5, 0.5, 0.49), True, "deliver"),
        ((0.4, 0.5, 0.51), True, "deliver"),
        ((1.1, 1.1, -0.05), True, "range"),
        ((0.5, math.nan, 0.51), True, "range"),
        ((0.5, 0.5, 0.51), False, "relay"),
    ],
)
def test_a_planted_error_in_a_routing_fails_the_proof(flows, relays, fault):
    """The flows are on a to b, b to c and a to c, as shares of the demand from a to c."""
    graph = graph_of([(0, 1, 1), (1, 2, 1), (0, 2, 1)], [True, relays, True])
    arrays = tables.Tables(graph, DemandMatrix.of([Transfers([0], [2])]))
    fixed_point = FixedPoint(arrays)
    on_arcs = np.array(flows)[:, None] / float(fixed_point.unit)
    prove = partial(fixed_point.proved_loads, arrays.senders, lambda group: on_arcs[group.arcs])
    if fault:
        with pytest.raises(AssertionError, match=fault):
            prove()
    else:
        assert prove() * float(fixed_point.unit) == pytest.approx(flows)


def test_planted_errors_in_the_prices_never_make_a_false_bound(monkeypatch):
    graph, draw, whole_prices = irregular(14), np.random.default_rng(0), search._whole_prices
    exact, offered = rate(graph).value, []

    def spoilt(prices, capacities):
        found = whole_prices(prices, capacities)
        found[found.argmax()] = draw.choice([0, 1, 10**6])
        offered.append(found)
        return found

    monkeypatch.setattr(search, "_whole_prices", spoilt)
    monkeypatch.setattr(search, "_PATIENCE", 20)
    with cases.as_if_irregular():
        result = rate(graph, tolerance=Fraction(1, 1000))
    assert offered and result.lower <= exact <= result.upper


def test_prices_whose_cost_is_overstated_are_caught(monkeypatch):
    cost = tables.Tables.cheapest_cost
    monkeypatch.setattr(tables.Tables, "cheapest_cost", lambda *given: 9 * cost(*given))
    with cases.as_if_irregular(), pytest.raises(AssertionError, match="prices allow"):
        rate(irregular(14), tolerance=Fraction(1, 100))


def test_what_is_exact_by_default_and_what_takes_a_tolerance_of_0(monkeypatch):
    graph = irregular(12)
    exact = rate(graph).value
    with cases.as_if_irregular():
        monkeypatch.setattr(limits, "TRAFFIC_VARIABLES", 12 * 36)
        assert rate(graph).upper == rate(graph).lower == exact
        assert not rate(graph, tolerance=Fraction(1, 100)).exact
        monkeypatch.setattr(limits, "TRAFFIC_VARIABLES", 12 * 36 - 1)
        bounded = rate(graph)
        assert bounded.lower < exact <= bounded.upper <= bounded.lower * Fraction(101, 100)
        assert rate(graph, limit=10**4).lower == rate(graph, tolerance=0).lower == exact
        assert rate(graph, tolerance=Fraction(1, 10**12)).lower == exact
        monkeypatch.setattr(limits, "TRAFFIC_PAIRS", 0)
        assert rate(graph, tolerance=0).lower == exact
        assert rate(nx.disjoint_union(graph, graph)).upper == 0


def test_hosts_that_limit_the_rate_make_it_exact():
    graph = irregular(14)
    narrow = rate(graph).value * Fraction(97, 100)
    graph.add_edges_from((switch, f"host{switch}", {"weight": narrow}) for switch in list(graph))
    hosts = [node for node in graph if isinstance(node, str)]
    with cases.as_if_irregular():
        result = ptgl.loads(written_out(graph)).alltoall(hosts, tolerance=Fraction(1, 100))
    assert (result.lower, result.upper, len(result.bottleneck)) == (narrow, narrow, 14)


def test_a_dragonfly_with_uneven_cables_is_exact_without_a_search(monkeypatch):
    text = """
    index slot = 7
    repeat 6 < repeat slot < node switch > >
    link switch -- switch with other slot : 3
    for b in 6, a in b, c in 2 < link switch[a, (2*b + c) % 7] -- switch[b, (3*a + c) % 7] >
    """
    monkeypatch.setattr(engine, "_SMALL_CORE", 0)
    monkeypatch.setattr(engine._Optimiser, "_solve", None)
    result = ptgl.loads(text).alltoall("switch")
    assert result.lower == result.upper == Fraction(2 * 41, 7 * 7)
    assert ptgl.loads(text).alltoall("switch", routing="ecmp").value < result.value


@pytest.mark.parametrize("directed", [False, True])
def test_a_stopped_run_has_proved_what_ecmp_does(directed, monkeypatch):
    links = ["a -> b : 2", "b -> c : 3", "a -> c", "c -> d : 5", "d -> a : 4", "b -> d", "c -> a"]
    text = "repeat 2 < node a >; repeat 3 < node b >; repeat 2 < node c >; node d\n"
    text += "".join(f"link {link if directed else link.replace('->', '--')}\n" for link in links)
    graph, tasks = ptgl.loads(text), []
    floor = graph.alltoall(["a", "b", "c"], routing="ecmp").value

    def report(_, task, *counts):
        tasks.append(task)
        if task == "finding first bounds":
            raise KeyboardInterrupt

    monkeypatch.setattr(progress.Monitor, "report", report)
    with pytest.raises(KeyboardInterrupt) as caught:
        graph.alltoall(["a", "b", "c"])
    assert caught.value.lower >= floor > 0


@fewer
@given(randoms)
def test_the_loads_through_hubs_can_carry_all_demands(random):
    fabric = nx.convert_node_labels_to_integers(networks.fabric(random))
    senders, receivers = (networks.most_of(random, fabric) for _ in range(2))
    through, arcs = networks.most_of(random, fabric), traffic.arcs(fabric)
    graph = graph_of(arcs, [vertex in through for vertex in range(len(fabric))])
    matrix = DemandMatrix.of([Exchange(dict.fromkeys(senders, 2), dict.fromkeys(receivers, 3))])
    loads = loads_through_hubs(graph, matrix, random.randint(1, 3))
    assume(loads)
    narrowed = [(tail, head, load) for (tail, head, _), load in zip(arcs, loads, strict=True)]
    wanted = {u: {v: 6 for v in receivers if v != u} for u in senders}
    assert traffic.best_rate(narrowed, wanted, through) >= 1 - 1e-6


def test_a_run_that_is_stopped_during_ecmp_has_both_bounds(monkeypatch):
    graph = irregular(14)
    exact = rate(graph).value
    monkeypatch.setattr(engine, "_SLOW_ECMP", 1)
    monkeypatch.setattr(engine, "add_ecmp_loads", Mock(side_effect=KeyboardInterrupt))
    with pytest.raises(KeyboardInterrupt) as caught:
        rate(graph)
    assert 0 < caught.value.lower < exact <= caught.value.upper < math.inf


def test_a_projection_finds_the_cut_through_a_missing_cable(monkeypatch):
    monkeypatch.setattr(search._PriceSearch, "_offer", lambda *given, **options: None)
    graph = ptgl.loads("import networks; use torus(10, 2); remove router[3, 4] -- router[3, 5]")
    # Of the 20 cables between two halves 19 are left, and 50 * 50 pairs cross each way.
    assert graph.alltoall("router", tolerance=Fraction(1, 50)).upper == Fraction(19 * 99, 50 * 50)


def test_a_first_price_on_all_edges_saves_rounds_where_all_are_nearly_full(monkeypatch):
    graph = ptgl.loads("import networks; use torus(6, 3); remove 2 of router -- router [seed=1]")
    loads = walks.SoftRouter.loads

    def rounds():
        with patch.object(walks.SoftRouter, "loads", autospec=True, side_effect=loads) as routed:
            graph.alltoall("router", tolerance=Fraction(1, 100))
        return routed.call_count

    with_price = rounds()
    monkeypatch.setattr(search, "_DETOUR_PRICE", 0.0)
    assert with_price < rounds()


def test_progress_shows_the_gap_as_it_closes(monkeypatch):
    tasks = []
    monkeypatch.setattr(progress.Monitor, "report", lambda _, task, *counts: tasks.append(task))
    with cases.as_if_irregular():
        rate(irregular(14), tolerance=Fraction(1, 100))
    gaps = [float(task.split()[-1][:-1]) for task in tasks if task.startswith("closing the gap")]
    assert gaps == sorted(gaps, reverse=True) and gaps[0] > 10 > gaps[-1]


def test_without_numpy_a_tree_is_exact_and_a_large_mesh_names_the_extra(monkeypatch):
    for module in ("numpy", "highspy"):
        monkeypatch.setitem(sys.modules, module, None)
    monkeypatch.setattr(columns, "_numpy", lambda: None)  # Its cache would outlast this test.
    assert rate(nx.path_graph(400)).value == Fraction(399, 200 * 200)
    assert rate(irregular(10), tolerance=Fraction(1, 100)).exact
    monkeypatch.setattr(limits, "TRAFFIC_PAIRS", 100)
    monkeypatch.setattr(limits, "TRAFFIC_VARIABLES", 100)
    error = refusal(rate, irregular(20, lambda _: 1))
    assert (error.code, "`fast`" in error.message) == ("missing-extra", True)
