"""The parts of the linear program's solution that small random networks do not reach."""

import math
import pickle
import random
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import ptgl
from ptgl import progress
from ptgl.algorithms.traffic import alltoall, bounds
from ptgl.algorithms.traffic.demands import DemandMatrix, Traffic
from ptgl.algorithms.traffic.optimal import (
    arc_program,
    basis,
    column_generation,
    highs,
    proof,
    solving,
)
from ptgl.algorithms.traffic.optimal.colour_refinement import hashed, plain
from ptgl.algorithms.traffic.optimal.colour_refinement.quotient import Quotient
from ptgl.algorithms.traffic.optimal.problem import ArcFlow, Solution, linear_program
from ptgl.model.selection import everything
from tests.algorithms.traffic.networks import irregular, written_out
from tests.oracle import traffic
from tests.support import refusal


def problem_of(text, through=None):
    template = ptgl.loads(text).template
    boxes = tuple(everything(template, node) for node in range(len(template.nodes)))
    asked = Traffic(boxes, boxes, through=through and boxes[:through])
    orbits, demands = alltoall.lowered(template, asked, ecmp=False)
    return linear_program(orbits.graph(), DemandMatrix.of(demands))


def rate(graph, **options):
    return ptgl.loads(written_out(graph)).alltoall(list(graph), **options).value


def test_an_irregular_network_agrees_with_the_whole_program():
    graph = irregular(26)
    wanted = traffic.best_rate(traffic.arcs(graph), traffic.demands(graph, graph))
    assert math.isclose(rate(graph), wanted, rel_tol=1e-7)


@pytest.mark.parametrize("seed", range(4))
def test_weights_that_floats_cannot_tell_apart(seed, monkeypatch):
    graph, draw = nx.circulant_graph(9, [1, 3]), random.Random(seed)
    for _, _, edge in graph.edges(data=True):
        edge["weight"] = 1 + Fraction(draw.randint(0, 99), 10 ** draw.choice([20, 40]))
    problem, magnified = problem_of(written_out(graph)), []
    magnify = highs._Solver.magnify
    monkeypatch.setattr(highs._Solver, "magnify", lambda *a: magnified.append(magnify(*a)))
    exact = proof.prove(problem, column_generation.solve(problem, bounds.Bounds()))
    assert proof.prove(problem, arc_program.solve(problem)).lower == exact.lower
    assert magnified


def test_weights_that_floats_cannot_hold(monkeypatch):
    graph = irregular(10, lambda draw: 10 ** draw.choice([0, 1, 400, 800]))
    wanted = rate(graph)
    assert arc_program.solve(problem_of(written_out(graph))) is None
    monkeypatch.setattr(solving, "_EFFORT_BESIDE_HIGHS", 0)
    assert rate(graph) == wanted > 0


def test_a_system_whose_solution_is_longer_than_a_float():
    draw = random.Random(0)
    matrix = [[draw.randint(-9, 9) for _ in range(40)] for _ in range(40)]
    sums = [draw.randint(0, 10**50) for _ in matrix]
    rows, shifts = [list(enumerate(row)) for row in matrix], [0] * 40
    x = basis.solve_exactly(rows, sums, lambda b: np.linalg.solve(matrix, b), shifts, shifts)
    assert x.denominator > 10**40
    assert [np.dot(np.array(row, object), x.numerators) for row in matrix] == [
        value * x.denominator for value in sums
    ]
    assert basis.solve_exactly(rows, sums, lambda b: np.zeros(40), shifts, shifts) is None


@pytest.mark.parametrize(
    "graph",
    [
        nx.petersen_graph(),
        nx.grid_2d_graph(4, 5),
        nx.frucht_graph(),
        nx.circulant_graph(12, [1, 4]),
    ],
)
def test_both_refinements_find_the_same_colours(graph):
    problem = problem_of(written_out(graph))
    first, second = (
        [plain.numbered(c for row in table for c in row) for table in (*found[:2], [found.orbits])]
        for found in (plain.refine(problem, 10**6), hashed.refine(problem, 10**6))
    )
    assert first == second


def test_a_wrong_solution_is_not_proved():
    problem = problem_of("node a, b, c; a -- b : 2; b -- c : 3; a -- c : 7")
    flows, prices = column_generation.solve(problem, bounds.Bounds())
    assert proof.prove(problem, Solution(flows, prices)).lower == 5
    short = ArcFlow(flows[0].amounts, 2 * flows[0].scale)
    for wrong in (Solution([short, *flows[1:]], prices), Solution(flows, [1, 1, 1])):
        with pytest.raises(AssertionError):
            proof.prove(problem, wrong)
    with pytest.raises(AssertionError, match="deliver"):
        proof.prove(
            problem_of("node a, b, c; a -- b : 2; b -- c : 3; a -- c : 7", 2),
            Solution(flows, prices),
        )


@pytest.mark.parametrize("routing", ["optimal", "ecmp"])
@pytest.mark.parametrize(
    "stop", [ptgl.Undecided.of("undecided", "time is up"), KeyboardInterrupt()]
)
def test_bounds_hold_wherever_the_work_is_stopped(routing, stop, monkeypatch):
    graph, reports = irregular(10), []
    monkeypatch.setattr(progress.Monitor, "report", lambda *_: reports.append(None))
    exact, found = rate(graph, routing=routing), set()
    for allowed in range(len(reports) // 8, len(reports), len(reports) // 8):
        left = iter(range(allowed))

        def report(*_, left=left):
            if next(left, None) is None:
                raise stop

        monkeypatch.setattr(progress.Monitor, "report", report)
        with pytest.raises(type(stop)) as caught:
            rate(graph, routing=routing)
        copy = pickle.loads(pickle.dumps(caught.value))
        assert copy.lower <= exact <= copy.upper
        found.add((copy.lower, copy.upper))
    assert any(upper < math.inf and (lower or routing == "ecmp") for lower, upper in found)


def test_a_timeout_stops_highs():
    with pytest.raises(ptgl.Undecided) as caught:
        rate(irregular(150), timeout=0.5)
    assert 0 <= caught.value.lower < caught.value.upper


def test_two_threads_can_use_highs_at_once():
    problem = problem_of(written_out(irregular(26)))
    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(arc_program.solve, [problem, problem])
    assert proof.prove(problem, first).lower == proof.prove(problem, second).lower


def test_without_the_extra_a_hard_problem_says_what_to_install(monkeypatch):
    wanted = rate(irregular(20))
    monkeypatch.setitem(sys.modules, "highspy", None)
    assert rate(irregular(20)) == wanted
    monkeypatch.setattr(solving, "_EFFORT_ALONE", 1000)
    error = refusal(rate, irregular(20))
    assert (error.code, "`fast`" in error.message) == ("missing-extra", True)


@pytest.mark.parametrize("worth_numpy", [0, math.inf])
def test_a_few_senders_show_that_a_program_is_too_large(worth_numpy, monkeypatch):
    problem, refined = problem_of(written_out(irregular(40))), []
    monkeypatch.setattr(
        "ptgl.algorithms.traffic.optimal.colour_refinement.quotient._WORTH_NUMPY", worth_numpy
    )
    search = plain.hops_from_source
    monkeypatch.setattr(plain, "hops_from_source", lambda c: refined.append(c) or search(c))
    with pytest.raises(plain.TooLargeError):
        Quotient(problem, 300)
    assert len(refined) == 6


@pytest.mark.parametrize("worth_numpy", [0, math.inf])
def test_a_few_senders_never_refuse_a_program_that_fits(worth_numpy, monkeypatch):
    monkeypatch.setattr(
        "ptgl.algorithms.traffic.optimal.colour_refinement.quotient._WORTH_NUMPY", worth_numpy
    )
    for graph in (nx.circulant_graph(30, [1, 4]), nx.hypercube_graph(5), nx.ladder_graph(6)):
        problem = problem_of(written_out(graph))
        needed = Quotient(problem, 10**6).problem.variables
        assert Quotient(problem, needed).problem.variables == needed
