"""Bounds through arithmetic, `require` and `worst`, with a query that is made to be inexact."""

import json
import math
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import ptgl
from ptgl.api.graph import program_of
from ptgl.checker.evaluation import Answers, evaluate
from ptgl.checker.scope import Scope
from ptgl.diagnostics import Source
from ptgl.queries.definitions.traffic import AllToAllQuery
from ptgl.queries.intervals import Enclosure, enclose
from ptgl.syntax import ast
from ptgl.syntax.parser import parse_query
from ptgl.tools.console.answers import Answerer
from tests.support import refusal

STAR = "node hub; repeat 4 < node h; h -- hub : 60; h -- hub : 40 >"

leaves = st.sampled_from(["x()", "y()", "0", "1", "2", "3"])
SIGNS = ["+", "-", "*", "/", "%", "^", "<", "<=", "==", "!=", ">", "and", "or"]
FORMS = ["-({})", "(not {})", "abs({})", "floor({})", "ceil({})", "({})^2", "({})^-1"]
PAIRS = [
    *(f"(({{}}) {sign} ({{}}))" for sign in SIGNS),
    "min({}, {})",
    "max({}, {})",
    "xor({}, {})",
]
expressions = st.recursive(
    leaves,
    lambda inner: (
        st.builds(str.format, st.sampled_from(FORMS), inner)
        | st.builds(str.format, st.sampled_from(PAIRS), inner, inner)
    ),
    max_leaves=5,
)
halves = st.integers(-6, 6).map(lambda n: Fraction(n, 2) if n % 2 else n // 2)
ranges = st.lists(halves, min_size=3, max_size=3).map(sorted)


@given(st.lists(expressions, min_size=8, max_size=8), ranges, ranges)
def test_an_enclosure_holds_every_value_within_the_bounds(texts, x, y):
    def leaf(part):
        if isinstance(part, ast.Number):
            return Enclosure(int(part.text), int(part.text))
        return Enclosure.around({"x": x, "y": y}[part.name.text])

    for text in texts:
        expression = parse_query(f"require ({text})").condition
        bounds = enclose(expression, leaf)
        for point in ({"x": a, "y": b} for a in x for b in y):
            answers = Answers(lambda call, point=point: point[call.name.text])
            value = evaluate(Scope(), expression, answers=answers)
            assert value is None or bounds.lower <= value <= bounds.upper, (text, point)


@pytest.fixture
def tolerances(monkeypatch):
    """`alltoall` answers with bounds as wide as it may, but no narrower than `tolerances.least`."""
    solve, under_failure = AllToAllQuery.solve, AllToAllQuery.under_failure

    class Asked(list):
        least = 0

    asked = Asked()

    def blurred(query, value):
        asked.append(query.tolerance)
        gap = max(asked.least, Fraction(1, 100) if query.tolerance is None else query.tolerance)
        lower = value / (1 + Fraction(gap, 2))
        return lower, lower * (1 + gap)

    def blurred_result(query):
        result = solve(query)
        result.within(*blurred(query, result.value))
        result.value = result.lower
        return result

    def blurred_outcome(query, state):
        outcome = under_failure(query, state)
        bounds = blurred(query, outcome.value)
        return outcome._replace(value=bounds[0], bounds=bounds)

    monkeypatch.setattr(AllToAllQuery, "solve", blurred_result)
    monkeypatch.setattr(AllToAllQuery, "under_failure", blurred_outcome)
    return asked


def test_an_inexact_answer_says_so_wherever_it_is_shown(tolerances):
    result = ptgl.loads(STAR).alltoall("h")
    assert result.lower < 100 < result.upper and not result.exact
    for shown in (str(result), repr(result), result._repr_html_(), result.headline()):
        assert "99.502 to 100.50 (proved bounds)" in shown
    fields = json.loads(result.json_text())
    assert [fields[key] for key in ("lower", "upper", "exact")] == ["20000/201", "20200/201", False]


def test_arithmetic_carries_both_bounds(tolerances):
    graph = ptgl.loads(STAR)
    rate, time = graph.alltoall("h"), graph.query("count(h)/alltoall(h)")
    assert (time.lower, time.value, time.upper) == (4 / rate.upper, 4 / rate.lower, 4 / rate.lower)
    assert graph.query("min(alltoall(h), 7)").exact
    assert graph.query("floor(alltoall(h, tolerance=1/1000) + 1/2)").to_json()["exact"] is True


def test_a_divisor_that_might_be_zero_is_tightened(tolerances):
    result = ptgl.loads(STAR).query("1/(alltoall(h) - 99.9)")
    assert 0 < result.lower <= 10 <= result.upper < math.inf


def test_worst_carries_both_bounds(tolerances):
    graph = ptgl.loads(STAR)
    result = graph.worst("alltoall(h)", edges=1)
    assert result.value == result.lower < 40 < result.upper <= result.lower * Fraction(101, 100)
    assert "the worst failure found" in str(result)
    assert graph.query("require (worst(alltoall(h), edges=1) >= 40)")


@pytest.mark.parametrize(
    ("condition", "holds", "rounds"),
    [
        ("alltoall(h) >= 99", True, 1),
        ("alltoall(h) > 101", False, 1),
        ("alltoall(h) >= 99.8", True, 2),
        ("alltoall(h) <= 99.8", False, 2),
        ("alltoall(h) == 100", True, 4),
        ("alltoall(h) < 100", False, 4),
        ("alltoall(h) < 100 or count(h) == 4", True, 1),
        ("alltoall(h) >= 100 and count(h) == 5", False, 1),
    ],
)
def test_a_requirement_is_decided_only_by_what_is_proved(tolerances, condition, holds, rounds):
    assert ptgl.loads(STAR).query(f"require ({condition})").value is holds
    assert len(tolerances) == rounds


def test_a_requirement_that_the_bounds_cannot_settle_is_undecided(tolerances):
    tolerances.least = Fraction(1, 100)
    with pytest.raises(ptgl.Undecided, match=r"alltoall\(h\) = 99.502 to 100.50") as caught:
        ptgl.loads(STAR).query("require (alltoall(h) < 100)")
    assert not hasattr(caught.value, "lower")
    met = ptgl.loads(STAR).query("require (2*alltoall(h) > 100)").to_json()
    assert met["bounds"] == {"2*alltoall(h)": ["40000/201", "40400/201"]}


@pytest.mark.parametrize("query", ["2*alltoall(h)", "worst(alltoall(h), edges=1)"])
def test_the_bounds_of_a_stopped_part_are_not_those_of_the_whole(monkeypatch, query):
    def stop(*_):
        error = ptgl.Undecided.of("undecided", "stopped", Source("", "").whole())
        error.lower, error.upper = 1, 2
        raise error

    monkeypatch.setattr(AllToAllQuery, "_throughput", stop)
    with pytest.raises(ptgl.Undecided) as caught:
        ptgl.loads(STAR).query(query)
    assert not hasattr(caught.value, "lower")


@pytest.mark.parametrize(
    ("tolerance", "code"), [("-1", "bad-query"), ("inf", "bad-query"), ("1 ms", "bad-unit")]
)
def test_a_tolerance_is_a_plain_number_from_zero(tolerance, code):
    assert refusal(ptgl.loads(STAR).alltoall, "h", tolerance=tolerance).code == code


def test_a_stop_while_the_evidence_is_written_keeps_the_answers_own_bounds(monkeypatch, capsys):
    def stop(*_):
        error = ptgl.Undecided.of("undecided", "stopped")
        error.lower, error.upper = 1, 2
        raise error

    monkeypatch.setattr(ptgl.TimeResult, "fields", stop)
    graph = ptgl.loads(STAR + "; job j on h < shift(100) >")
    assert Answerer(as_json=True).print_all(program_of(graph), ["time(j)"]) == [None]
    shown = {"query": "time(j)", "value": "undecided", "lower": "1", "upper": "1", "unit": "s"}
    assert json.loads(capsys.readouterr().out) == shown
