"""`bisection`, and each of its methods alone, against trying every set of nodes."""

import math
from collections import Counter
from fractions import Fraction
from itertools import combinations, islice
from random import Random

import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import ptgl
from ptgl.algorithms.bisection import multiplicative_weights, partitioning, search, spectral
from ptgl.algorithms.bisection.all_to_all import all_to_all_bound, is_suited
from ptgl.algorithms.bisection.automorphisms import Automorphisms
from ptgl.algorithms.bisection.exhaustive import BranchAndBound
from ptgl.algorithms.bisection.halves import Halves
from ptgl.algorithms.bisection.interior_point import _is_proof, solution_up_to
from ptgl.algorithms.bisection.products import product_bound
from ptgl.algorithms.bisection.semidefinite import relaxations
from ptgl.algorithms.bisection.switch_graph import SwitchGraph
from ptgl.algorithms.bisection.tree_packing import packing_bounds
from ptgl.algorithms.traffic.bounds import Interrupted
from ptgl.api.graph import program_of
from ptgl.queries.questions import bind
from ptgl.syntax.parser import parse_query
from tests.algorithms.traffic import networks
from tests.oracle import answers
from tests.oracle.bisection import bisection
from tests.oracle.composition import composed_programs
from tests.oracle.expansion import expand, selected
from tests.support import refusal

MOST_NODES = 15


@st.composite
def questions(draw):
    """A program's text, its expansion, and a selection of two instances or more."""
    random = draw(st.randoms(use_true_random=True))
    if random.random() < 0.35:
        program = draw(composed_programs(networks.MOSTLY_PLAIN, most=6, counts=(1, 2, 2, 3)))
        graph, text = program.graph, program.selection(random)
    else:
        program = draw(networks.networks(MOST_NODES))
        graph, text = expand(program), networks.some(random, program)
    assume(len(graph) <= MOST_NODES and len(selected(graph, text)) > 1)
    return program.text, graph, text


def halves_of(source, members):
    query = bind(program_of(ptgl.loads(source)), parse_query(f"bisection({members})")).on_split()
    return Halves(query.template, query.members)


def assert_witness(result, graph, members):
    side = selected(graph, ", ".join(result.side))
    assert abs(2 * len(side & members) - len(members)) <= 1
    cut = Counter()
    for row in result.cut:
        assert selected(graph, row.tail) <= side and not selected(graph, row.head) & side
        cut[row.weight] += row.count
    assert cut == Counter(weight for *_, weight in answers.leaving(graph, side))
    assert result.value == result.upper == sum(weight * count for weight, count in cut.items())


def assert_found_again(written, least):
    """With a cut that is just too heavy as the best so far, the exact search finds the lightest."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("ptgl.algorithms.bisection.exhaustive._FEW_FREE", 0)
        found = BranchAndBound(written, least + 1, relaxations(written, least + 1)).run(math.inf)
        assert [partition.weight for partition in found] == [least]


def library(call):
    return ptgl.loads(f"import networks; use {call}")


def flat(graph):
    return ptgl.loads(networks.written_out(nx.relabel_nodes(graph, "v{}".format)))


@given(questions(), st.booleans())
def test_the_answer_is_exact_and_its_cut_weighs_that(question, has_extra):
    source, graph, text = question
    with pytest.MonkeyPatch.context() as patch:
        for module in () if has_extra else (search, partitioning):
            patch.setattr(module, "find_spec", lambda name: None)
        result = ptgl.loads(source).bisection(text)
    assert result.lower == result.upper == bisection(graph, selected(graph, text))
    assert_witness(result, graph, selected(graph, text))


@given(questions())
@settings(max_examples=settings.default.max_examples // 2)
def test_no_lower_bound_passes_the_answer_and_no_lighter_cut_is_dropped(question):
    source, graph, text = question
    truth, halves = bisection(graph, selected(graph, text)), halves_of(source, text)
    written = SwitchGraph(halves.template, halves.boxes)
    upper = written.whole_weight(math.inf)
    flows = islice(multiplicative_weights.flow_bounds(written, upper), 8)
    in_floats = [spectral.spectral_bound(written, upper), *(flow.proved for flow in flows)]
    in_floats += [all_to_all_bound(written, upper)] if is_suited(written) else []
    bounds = [product_bound(halves) or 0, *packing_bounds(halves)]
    assert max(bounds + [written.true_weight(bound) for bound in in_floats]) <= truth
    if truth < math.inf:
        assert_found_again(written, written.whole_weight(truth))


@pytest.mark.parametrize("seed", range(24))
def test_the_exact_search_on_symmetric_switches_with_hosts(seed):
    """Many equal cuts keep branches alive, so orbits, parity and inequalities all come into it."""
    random = Random(seed)
    order = random.randint(9, 12)
    switches = nx.circulant_graph(order, random.sample(range(1, order // 2 + 1), 2))
    if seed % 4 == 3:
        switches.remove_edge(*random.choice(list(switches.edges)))
    hosts = [random.choice([0, 1, 2, 3, 40])] * order
    hosts[0] += seed % 3 == 0
    uplink, downlink = random.choice([(1, 1), (2, 1), (6, 1), (1, 3)])

    lines = [f"node s{v}" for v in switches] + [
        f"s{u} -- s{v} : {uplink}" for u, v in switches.edges
    ]
    lines += [
        f"repeat {n} < node h{v}; h{v} -- s{v} : {downlink} >" for v, n in enumerate(hosts) if n
    ]
    members, masses = ('nodes("h*")', hosts) if all(hosts) else ('nodes("s*")', [1] * order)
    weights = []
    for size in range(order // 2 + 1):
        for side in combinations(switches, size):
            moved = abs(2 * sum(masses[v] for v in side) - sum(masses)) // 2
            if all(hosts) or not moved:
                weights.append(uplink * nx.cut_size(switches, side) + downlink * moved)

    halves = halves_of("\n".join(lines), members)
    written = SwitchGraph(halves.template, halves.boxes)
    assert_found_again(written, written.whole_weight(min(weights)))


@pytest.mark.parametrize(
    "graph",
    [
        nx.petersen_graph(),
        nx.frucht_graph(),
        nx.complete_bipartite_graph(3, 4),
        nx.path_graph(7),
        nx.disjoint_union(nx.cycle_graph(6), nx.disjoint_union(*([nx.cycle_graph(3)] * 2))),
    ],
)
def test_orbits_agree_with_networkx(graph):
    text = networks.written_out(nx.relabel_nodes(graph, "v{}".format))
    halves = halves_of(text, "nodes()")
    written = SwitchGraph(halves.template, halves.boxes)
    plain = nx.Graph(dict(enumerate(map(list, written.arcs))))
    nx.set_node_attributes(plain, dict(enumerate(written.masses)), "mass")
    maps = list(nx.vf2pp_all_isomorphisms(plain, plain, node_label="mass"))
    for sides in ({}, {0: True}, {0: True, 1: False}, {0: True, 3: True}):
        keeping = [image for image in maps if all(sides.get(image[v]) is sides[v] for v in sides)]
        for vertex in plain:
            orbit = Automorphisms(written).orbit(vertex, sides) or [vertex]
            assert set(orbit) == {image[vertex] for image in keeping}


@pytest.mark.parametrize(
    ("call", "members", "value"),
    [
        ("fat_tree(10^9)", "host", 10**27 // 8),
        ("leaf_spine(10^6, 30, 10^4, uplink=5/2)", "host", 10**6 * 15 * Fraction(5, 2)),
        ("leaf_spine(10^6, 30, 8)", "host", 4 * 10**6),
        ("leaf_spine(10^6, 8, 32); remove leaf[7] -- spine[0]", "host", 4 * 10**6 - 1),
        ("leaf_spine(10^6 + 1, 2, 3, uplink=inf, downlink=inf)", "host", math.inf),
        ("torus3(10^9, 10^5, 6)", "router", 12 * 10**5),
        ("mesh2(10^7, 10^9)", "router", 10**7),
        ("hypercube(60)", "router", 2**59),
        ("hyperx(10^4, 3, 10^5)", "host", 10**16 // 4),
        ("hyperx(10^4, 3, 2)", "host", 10**12),
        ("hyperx(10^9 + 1, 1, 1)", "router", (10**9 + 1) ** 2 // 4),
    ],
)
def test_regular_networks_are_exact_at_any_count(call, members, value):
    result = library(call).bisection(members)
    assert (result.lower, result.value) == (value, value)
    assert sum(row.weight * row.count for row in result.cut) == value


def test_a_node_that_hangs_on_the_next_member_of_a_ring_takes_its_side():
    graph = ptgl.loads(
        "index i = 3; repeat i < node a, b >\n"
        "link a -- a with other i; link a -- b with next i cyclic : 9"
    )
    assert graph.bisection("a").value == 2


def test_a_fat_tree_that_is_written_out_is_exact():
    graph = flat(nx.MultiGraph(library("fat_tree(8)").to_networkx()))
    result = graph.bisection('nodes("*host*")')
    assert (result.value, result.exact) == (64, True)


def test_the_eigenvalue_nearly_settles_a_slim_fly(monkeypatch):
    """The Laplacian's second eigenvalue is q, so a half of the 2q^2 routers cuts q^3/2 or more."""
    monkeypatch.setattr(partitioning, "_MOST_STARTS", 20)
    result = library("slim_fly(13, 1)").bisection("router")
    assert 13**3 / 2 - 1 <= result.lower < result.upper <= 1105
    assert "proved bounds" in str(result) and "tolerance=0" in str(result)


@pytest.mark.parametrize(
    ("call", "members", "value"),
    [
        ("slim_fly(5, 4, speed=400, downlink=400)", "host", 65 * 400),
        ("dragonfly(4, 2)", "host", 20),
        ("torus(7, 2)", "router", 16),
    ],
)
def test_a_few_dozen_switches_are_exact_with_any_hosts(call, members, value):
    result = library(call).bisection(members)
    assert (result.lower, result.upper) == (value, value)


GROUPS = """index slot = 9
repeat 10 < repeat slot < node switch; repeat 16 < node host; switch -- host > > >
link switch -- switch with other slot
for far in 10, near in far < link switch[near, far - 1] -- switch[far, near] >
"""


def test_an_all_to_all_settles_groups_with_few_cables_between_them():
    result = ptgl.loads(GROUPS).bisection("host")
    assert (result.lower, result.upper) == (25, 25)


def test_a_stop_within_the_all_to_all_has_the_bounds_of_the_bisection(monkeypatch):
    def stopped(*_, **__):
        stop = Interrupted()
        stop.lower = stop.upper = Fraction(1, 10**4)
        raise stop

    monkeypatch.setattr("ptgl.algorithms.bisection.all_to_all.route", stopped)
    with pytest.raises(KeyboardInterrupt) as stop:
        ptgl.loads(GROUPS).bisection("host")
    assert 1 < stop.value.lower < stop.value.upper == 25


def test_a_tolerance_ends_the_work_and_flows_bound_a_dragonfly():
    result = library("dragonfly(6, 3)").bisection("host", tolerance=Fraction(1, 10))
    assert result.lower < result.upper <= result.lower * Fraction(11, 10)


@pytest.mark.parametrize(("most", "is_exact"), [(26, True), (25, False)])
def test_small_graphs_are_searched_to_the_end(monkeypatch, most, is_exact):
    monkeypatch.setattr(search, "_BRANCHES", 5)
    monkeypatch.setattr(search, "_ALWAYS_EXACT", most)
    graph = flat(nx.gnp_random_graph(26, 0.3, seed=1))
    result, to_the_end = (graph.bisection("nodes()", tolerance=t) for t in (None, 0))
    assert result.exact == is_exact and to_the_end.exact
    assert result.lower <= to_the_end.value <= result.upper


def test_a_graph_that_is_too_large_to_write_out_has_bounds_and_no_exact_answer():
    graph = library("torus(1001, 2)")
    result = graph.bisection("router")
    assert (result.lower, result.upper) == (2003, 2004)
    assert refusal(graph.bisection, "router", tolerance=0).code == "limit"


def test_a_stopped_search_has_its_bounds(ticking):
    with pytest.raises(ptgl.Undecided) as stop:
        library("hyperx(7, 2, 1)").bisection("router", timeout=100)
    assert (stop.value.lower, stop.value.upper) == (86, 96)


def test_a_matrix_that_is_nearly_semidefinite_fails_the_proof():
    laplacian = nx.laplacian_matrix(nx.petersen_graph()).toarray().astype(np.int64)
    centring = 10 * np.eye(10, dtype=np.int64) - 1
    for multiple, holds in [(2**40 - 2**30, True), (2**40 + 1, False)]:  # The eigenvalue is 2.
        assert (
            spectral.is_semidefinite(5 * 2**40 * laplacian + 2**40 - multiple * centring) == holds
        )


def test_multipliers_that_are_too_high_or_negative_fail_the_proof():
    """On a triangle (x + y + z)^2 can be 0 for vectors, but is at least 1 for signs."""
    unit = 2**20
    form, rows = unit * np.ones((3, 3), np.int64), np.vstack([np.eye(3), np.ones(3)]).astype(int)
    assert solution_up_to(unit // 2, form, rows[:0], unit) is not None
    assert solution_up_to(unit // 2, form, rows[3:], unit) is None
    assert solution_up_to(unit, form, rows[3:], unit) is not None
    assert not _is_proof(form, rows, unit * np.array([0.1, 0, 0, 1]), unit)
    # With -1 on the inequality the slack is semidefinite, and the bound of -form would be false.
    assert not _is_proof(-form, rows, unit * np.array([-0.1, -0.1, -0.1, -1]), -2 * unit)


def test_under_failure_and_with_one_member():
    graph = library("leaf_spine(4, 2, 4)")
    assert graph.worst("bisection(host)", nodes=1, among="spine").value == 2
    assert refusal(graph.bisection, "host[0, 0]").code == "bad-query"
