import math
from contextlib import nullcontext
from fractions import Fraction
from unittest.mock import patch

import pytest
from hypothesis import assume, given, settings

import ptgl
from ptgl.algorithms.traffic import engine, tables
from ptgl.algorithms.traffic.optimal import arc_program, column_generation, solving
from ptgl.algorithms.traffic.optimal.colour_refinement import quotient
from tests.algorithms.traffic import cases, networks
from tests.oracle import traffic
from tests.oracle.expansion import selected
from tests.oracle.programs import randoms


def check_exact(case, random):
    graph, demands, through, result = case
    assert result.exact
    assert cases.close(result.value, traffic.best_rate(traffic.arcs(graph), demands, through))
    if not 0 < result.value < math.inf:
        assert result.flow == result.bottleneck == []
        return
    room = cases.check_routing(case)
    cases.check_prices(case, random)
    for row in result.bottleneck:
        assert all(room[arc] == row.weight for arc in networks.edges_of(graph, row))

    # In the evenest routing, relieving an edge would make another at least as full.
    finite = [row for row in result.flow if row.weight < math.inf]
    if result.evenest and finite:
        row = random.choice(finite)
        share, relieved = Fraction(row.load, row.weight), set(networks.edges_of(graph, row))
        both_ways = graph if graph.is_directed() else graph.to_directed()
        allowed = []
        for *arc, weight in both_ways.edges(keys=True, data="weight"):
            most = max(room.get(tuple(arc), 0), share * weight)
            allowed.append((*arc[:2], most / 2 if tuple(arc) in relieved else most))
        assert traffic.best_rate(allowed, demands, through) < result.value * (1 - 1e-9)


@cases.brief_evening
@given(networks.networks(), randoms)
def test_the_best_rate_its_routing_and_its_prices_agree_with_the_whole_program(program, random):
    with cases.as_if_irregular(10**4) if random.random() < 0.3 else nullcontext():
        check_exact(cases.ask(program, random), random)


@cases.brief_evening
@settings(max_examples=settings.default.max_examples // 2)
@given(randoms)
def test_shrinking_keeps_the_best_rate(random):
    graph = networks.fabric(random, random.choice([[1], [1, 2, 3, 5], networks.MOSTLY_PLAIN]))
    with cases.as_if_irregular(10**4):
        check_exact(cases.ask_flat(graph, random), random)


@cases.brief_evening
@settings(max_examples=settings.default.max_examples // 3)
@given(networks.networks(), randoms)
def test_generating_paths_finds_the_best_rate(program, random):
    fabric = networks.fabric(random, random.choice([[1, 2, 3, 5], networks.MOSTLY_PLAIN]))
    ask, subject = random.choice([(cases.ask, program), (cases.ask_flat, fabric)])
    with (
        cases.as_if_irregular(few_pairs=True),
        patch.object(engine._Optimiser, "_search", None),
        patch.object(tables, "_TABLE_ENTRIES", random.choice([30, 1000])),
    ):
        case = ask(subject, random)
    check_exact(case, random)


@given(networks.networks(), randoms)
def test_ecmp_agrees_with_splitting_at_every_instance(program, random):
    with cases.ecmp_with_arrays(random.random() < 0.5):
        cases.check_ecmp(cases.ask(program, random, routing="ecmp"))


@given(randoms)
def test_shrinking_keeps_the_loads_of_ecmp(random):
    graph = networks.fabric(random, random.choice([[1], networks.MOSTLY_PLAIN]))
    with cases.ecmp_with_arrays(random.random() < 0.5):
        cases.check_ecmp(cases.ask_flat(graph, random, routing="ecmp"))


@pytest.mark.parametrize("solver", ["fractions", "highs"])
@settings(max_examples=settings.default.max_examples // 3)
@given(networks.networks(most=14), randoms)
def test_a_network_that_is_written_out_has_the_same_rate(solver, program, random):
    graph = networks.with_lines(program)
    ends = [networks.some(random, program) for _ in range(random.choice([1, 1, 2]))]
    text, through = networks.relays(random, program, graph)
    instances = [sorted(selected(graph, end)) for end in ends]
    assume(traffic.demands(instances[0], instances[-1]))
    folded = ptgl.loads(program.text).alltoall(*ends, through=text)
    with pytest.MonkeyPatch.context() as patcher:
        patcher.setattr(solving, "FEW_COUPLINGS", 0)
        if solver == "fractions":
            patcher.setattr(solving, "find_spec", lambda name: None)
        else:
            patcher.setattr(quotient, "_WORTH_NUMPY", 0)
            patcher.setattr(arc_program, "_MOST_MARKED", random.choice([0, 100]))
            patcher.setattr(column_generation, "solve", lambda *arguments: None)
        flat = ptgl.loads(networks.written_out(graph)).alltoall(*instances, through=through)
    assert flat.value == folded.value
