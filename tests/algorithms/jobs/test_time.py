"""`time` against the linear program and against ECMP on the expansion, with the witnesses."""

import math
from collections import Counter, defaultdict
from contextlib import contextmanager
from fractions import Fraction
from typing import NamedTuple
from unittest.mock import patch

import networkx as nx
from hypothesis import given, settings
from hypothesis import strategies as st

import ptgl
from ptgl.algorithms.jobs import mixing, pair_lists, timing
from tests.algorithms.traffic import networks
from tests.algorithms.traffic.cases import brief_evening, close
from tests.algorithms.traffic.networks import edge_key
from tests.oracle import jobs, traffic
from tests.oracle.composition import composed_programs
from tests.oracle.expansion import selected
from tests.oracle.programs import randoms
from tests.thresholds import as_if_large


def examples(share):
    return settings(max_examples=int(settings.default.max_examples * share))


def machines(most):
    fabrics = randoms.map(lambda random: jobs.fabric(random, most))
    return st.one_of(fabrics, fabrics, networks.networks(), networks.tori())


@contextmanager
def some_method(random):
    """Small jobs take the ways of large ones too: arrays, floats, and giving a fold up."""
    method = random.choice(["usual", "usual", "arrays", "hasty", "floats"])
    changes = {
        "usual": {"FEW_INSTANCES": timing.FEW_INSTANCES},
        "arrays": {"FEW_INSTANCES": 0, "MOST_PRODUCTS": random.choice([0, timing.MOST_PRODUCTS])},
        "hasty": {"EFFORT_TO_BE_EXACT": random.choice([0, 2_000])},
        "floats": {"FEW_INSTANCES": random.choice([0, timing.FEW_INSTANCES])},
    }
    with (
        patch.multiple(timing, **changes[method]),
        patch.object(pair_lists, "_SYMMETRY_WORTH_USING", 1),
        patch.object(mixing, "_SHARE_BEFORE_FLOATS", 10**9 if method == "floats" else 6),
        as_if_large(random.random() < 0.3),
    ):
        yield


class Case(NamedTuple):
    graph: nx.MultiGraph
    steps: list
    through: set | None
    result: ptgl.Result

    @property
    def demands(self):
        return jobs.by_sender(self.steps)


def ask(program, random, **options):
    graph = networks.with_lines(program)
    names = ["j", "k"][: random.choice([1, 1, 2])]
    drawn = [jobs.draw_job(random, n, graph, lambda: networks.some(random, program)) for n in names]
    options["through"], through = networks.relays(random, program, graph)
    loaded = ptgl.loads(program.text + "".join(job.text for job in drawn))
    with some_method(random):
        result = loaded.time(names, **options)
    return Case(graph, [step for job in drawn for step in job.steps], through, result)


def best_time(arcs, demands, through=None):
    rate = traffic.best_rate(arcs, demands, through)
    return 1 / rate if rate > 1e-9 else math.inf


def ecmp_time(arcs, demands, through=None):
    rate = traffic.ecmp_rate(arcs, traffic.ecmp_loads(arcs, demands, through))
    return 0 if rate == math.inf else 1 / Fraction(rate) if rate else math.inf


@brief_evening
@examples(0.6)
@given(machines(18), randoms)
def test_the_best_time_its_routing_and_its_prices_agree_with_the_whole_program(program, random):
    graph, _, through, result = case = ask(program, random)
    assert result.exact
    assert close(result.value, best_time(traffic.arcs(graph), case.demands, through))
    if not 0 < result.value < math.inf:
        assert result.flow == result.bottleneck == []
        return

    # With no more room than the loads, the time can still be reached.
    room = defaultdict(int)
    for row in result.flow:
        assert 0 < row.load <= row.weight
        for arc in networks.edges_of(graph, row):
            room[arc] = max(room[arc], row.load)
    narrowed = [(tail, head, load) for (tail, head, _), load in room.items()]
    assert best_time(narrowed, case.demands, through) <= result.value * (1 + 1e-6)

    # The prices value these weights at the time, and bound the time under any other weights.
    assert sum(row.price * row.weight for row in result.bottleneck) == result.value
    prices = Counter()
    for row in result.bottleneck:
        arcs = networks.edges_of(graph, row)
        assert row.price > 0 and all(room[arc] == row.weight for arc in arcs)
        edges = {edge_key(graph, *arc) for arc in arcs}
        prices.update(dict.fromkeys(edges, row.price / Fraction(len(edges))))
    saved = 0
    for tail, head, key, edge in graph.edges(keys=True, data=True):
        price, more = prices[edge_key(graph, tail, head, key)], random.randint(0, 1)
        if edge["weight"]:
            edge["weight"] = edge["weight"] + more if price else math.inf
        saved += price * more
    widened = best_time(traffic.arcs(graph), case.demands, through)
    assert widened >= (result.value - saved) * (1 - 1e-6)


@given(machines(54), randoms)
def test_ecmp_agrees_with_splitting_at_every_instance(program, random):
    graph, _, through, result = case = ask(program, random, routing="ecmp")
    edges = list(graph.edges(keys=True))
    arcs = traffic.arcs(graph)
    assert result.value == ecmp_time(arcs, case.demands, through)
    if not 0 < result.value < math.inf:
        return
    keys = edges + [(head, tail, key) for tail, head, key in edges]
    loads = traffic.ecmp_loads(arcs, case.demands, through)
    rates = {arc: load / result.value for arc, load in zip(keys, loads, strict=False) if load}

    listed = Counter()
    for row in result.flow:
        assert sum(rates.get(arc) == row.load for arc in networks.edges_of(graph, row)) >= row.count
        listed[row.load] += row.count
    assert listed == Counter(rates.values())

    full = {
        edge_key(graph, *arc) for arc, rate in rates.items() if rate == graph.edges[arc]["weight"]
    }
    rows = result.bottleneck
    assert {edge_key(graph, *arc) for row in rows for arc in networks.edges_of(graph, row)} == full
    table = result.details()[0]
    assert sum(row.count for row in rows) == sum(int(row[1]) for row in table.rows) == len(full)


@examples(0.25)
@given(machines(16), randoms)
def test_statements_alone_and_one_after_another(program, random):
    routing, oracle = random.choice([("optimal", best_time), ("ecmp", ecmp_time)])
    graph, steps, through, result = ask(program, random, routing=routing, overlap="none")
    alone = [oracle(traffic.arcs(graph), jobs.by_sender([step]), through) for step in steps]
    assert all(close(row.time, time) for row, time in zip(result.steps, alone, strict=True))
    assert result.value == sum(row.time for row in result.steps)


@examples(0.2)
@given(machines(18), randoms)
def test_a_tolerance_gives_bounds_round_the_time(program, random):
    tolerance = random.choice([Fraction(1, 20), Fraction(1, 2)])
    graph, _, through, result = case = ask(program, random, tolerance=tolerance)
    time = best_time(traffic.arcs(graph), case.demands, through)
    assert result.lower * (1 - 1e-6) <= time <= result.upper * (1 + 1e-6)
    assert result.value == result.upper <= (1 + tolerance) * result.lower


def check_both_routings(text, graph, job, random):
    loaded, demands = ptgl.loads(text + job.text), jobs.by_sender(job.steps)
    with some_method(random):
        assert loaded.time("j", routing="ecmp").value == ecmp_time(traffic.arcs(graph), demands)
        if len(graph) <= 20:
            assert close(loaded.time("j").value, best_time(traffic.arcs(graph), demands))


@examples(0.25)
@given(composed_programs(networks.MOSTLY_PLAIN, most=12), randoms)
def test_with_components_subscripts_and_removals(program, random):
    text, graph = networks.with_a_hub(program)
    job = jobs.draw_job(random, "j", graph, lambda: program.selection(random))
    check_both_routings(text, graph, job, random)


def damaged(program, random, removals):
    """The text and the expansion of a machine less some cables and instances of `v0`, and a job."""
    graph, text = networks.with_lines(program), program.text
    for _ in range(removals):
        if graph.edges and random.random() < 0.75:
            tail, head = random.choice(list(graph.edges()))
            text += f"remove {tail} {'->' if graph.is_directed() else '--'} {head}\n"
            graph.remove_edges_from([(tail, head)] * graph.number_of_edges(tail, head))
        elif len(hosts := sorted(selected(graph, "v0"))) > 1:
            text += f"remove {(host := random.choice(hosts))}\n"
            graph.remove_node(host)
    return text, graph, jobs.draw_job(random, "j", graph, lambda: random.choice(["v0", *graph]))


@examples(0.5)
@given(randoms)
def test_a_machine_less_some_cables_and_hosts(random):
    check_both_routings(*damaged(jobs.fabric(random, 36), random, random.randint(1, 3)), random)


@examples(0.25)
@given(machines(12), randoms)
def test_the_worst_failure_agrees_with_trying_each(program, random):
    text, graph, job = damaged(program, random, random.randint(0, 1))
    among = networks.some(random, program) if random.random() < 0.3 else None
    admitted = selected(graph, among) if among else set(graph)
    edges, arcs = list(graph.edges()), traffic.arcs(graph)
    if random.random() < 0.6:
        kind, failing = "edges", [n for n, ends in enumerate(edges) if admitted.issuperset(ends)]
        # The arcs of an undirected graph are its edges, and then the same reversed.
        cases = [[arc for k, arc in enumerate(arcs) if k % len(edges) != n] for n in failing]
    else:
        kind, failing = "nodes", admitted - job.instances
        cases = [[arc for arc in arcs if node not in arc[:2]] for node in failing]
    demands, loaded = jobs.by_sender(job.steps), ptgl.loads(text + job.text)
    worst = max(ecmp_time(each, demands) for each in [arcs, *cases])
    assert loaded.worst('time(j, routing="ecmp")', among=among, **{kind: 1}).value == worst
