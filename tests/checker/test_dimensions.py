"""Numbers with units: wherever a number stands, and wherever one must be plain."""

from fractions import Fraction

import pytest

import ptgl
from ptgl.api.graph import program_of
from ptgl.units import DATA, PLAIN, RATE, TIME, Dimension, Measure
from tests.checker.marks import assert_marked, lines_of
from tests.support import diagnostics

CASES = """
param x = «bad-unit|1 GB + 1 ms»; param y = «bad-unit|1 GB - 1 Gb/s»; param z = «bad-unit|1 s % 1 b»
param x = «bad-unit|1 + 1 GB + 2 + 1 ms»; param y = x + 1 s
param x = «bad-unit|min(1 GB, 2, 1 ms)»; param y = «bad-unit|xor(1 GB, 1 s)»
param x = «bad-unit|shuffle(0, 8 Gb, 0)»; param y = «bad-unit|2^(1 s)»
if («bad-unit|1 GB < 1 ms») < node a >; require («bad-unit|0 < 1 s == 1 Gb»)
repeat «bad-unit|8 GB» < node a >; index i = «bad-unit|1 s»
param n = 8 GB; let m = n/2; repeat «bad-unit|m» < node a >
component c(n) < repeat «bad-unit|n» < node a > >; use c(2 s)
repeat 9 < node a >; link a[«bad-unit|1 s»] -> a[2:«bad-unit|1 GB»]
repeat 9 < node a >; for t in [1 s, 2 s, 3 s, 4 s] < link a[«bad-unit|t»] -> a >
node a; for i in «bad-unit|8 GB» < a -> a >; for j in «bad-unit|1 s:4 GB:1» < a -> a >
node a; for i in 9 < if («bad-unit|i*1 s < 4 GB») < a -> a > >
node a; a -> a : 1; a -> a : 1 GB; a -> a : 2; a -> a : «bad-unit|1 GB/s»
node a; a -> a : 1 ms; set a -> a : «bad-unit|1 GB»
node a; a -> a : 1 ms; pattern p < node b; b -> b : 1 GB >
node a; for i in 1:5 < a -> a : «bad-unit|(1 s)^i» >
node a; a -> a : «bad-weight|-1 Gb/s»
repeat 9 < node a >; remove «bad-unit|1 GB» of a; remove 1 of a [seed=«bad-unit|1 s»]
param x = «limit|1e999 PB»
"""


@pytest.mark.parametrize("case", lines_of(CASES))
def test_marked_errors(case):
    assert_marked(case)


def model_of(text, **params):
    return program_of(ptgl.loads(text, **params)).model


@pytest.mark.parametrize(
    ("text", "value", "dimension"),
    [
        ("17 GB/(400 Gb/s)", Fraction(17, 50), TIME),
        ("50 GB/s*2 ms", Fraction(4, 5), DATA),
        ("1 + 1 GB", 9, DATA),
        ("-(1 GB)/4 % 3", 1, DATA),
        ("1 GB/(1 MB)", 1000, PLAIN),
        ("max(100, 1 Tbps, 2)", 1000, RATE),
        ("ceil(1500 ms)", 2, TIME),
        ("(2 s)^-2", Fraction(1, 4), Dimension(time=-2)),
    ],
)
def test_dimensions_follow_the_arithmetic(text, value, dimension):
    parameter = model_of(f"param x = {text}").parameters["x"]
    assert (parameter.value, parameter.dimension) == (value, dimension)
    again = model_of("param x = 0", x=Measure(value, dimension)).parameters["x"]
    assert (again.value, again.dimension) == (value, dimension)


@pytest.mark.parametrize(("given", "value"), [("25 GB/s", 200), (200, 200), ("2*100", 200)])
def test_a_plain_value_from_outside_has_its_defaults_dimension(given, value):
    model = model_of("param w = 400 Gb/s; node a; a -> a : w", w=given)
    assert (model.written.edges[0].weight, str(model.unit)) == (value, "Gb/s")


def test_units_pass_through_arguments_loops_and_attributes():
    model = model_of(
        "component c(top, step = top/4) < node a [memory=top*1 s]\n"
        "  for w in step:top:step < let v = w + 1; if (v > 150 Gb/s) < a -> a : v > > >\n"
        "use c(50 GB/s)"
    )
    assert [edge.weight for edge in model.written.edges] == [201, 301]
    (memory,) = model.written.nodes[0].attributes
    assert (model.dimension, memory.value, memory.dimension) == (RATE, 400, DATA)


@pytest.mark.parametrize("condition", ["1 GB == 8", "1 kB < 1 KiB < 1", "not 0 s", "0 s or 2 GB"])
def test_conditions_with_units(condition):
    assert not diagnostics(f"require ({condition})")


def test_a_long_list_of_edges_with_a_unit():
    model = model_of("node a, b\n" + "a -- b : 2.5 GB/s\n" * 20)
    assert {edge.weight for edge in model.written.edges} == {20} and model.dimension == RATE
    (found,) = diagnostics("node a, b\na -- b : 1 ms\n" + "a -- b : 2.5 GB/s\n" * 20)
    assert (found.code, found.line) == ("bad-unit", 3)


def test_a_search_tells_dimensions_apart():
    graph = ptgl.loads("node a [x=1 GB]; node b [x=8 s]; node c [x=8]")
    assert [graph.count(f"nodes(x={x})").value for x in ("8", "1000 MB", "8 s")] == [3, 2, 2]


def test_formulas_are_in_the_standard_unit():
    graph = ptgl.loads("param n = 2; node s; repeat n < node a; s -> a : n*50 GB/s + 1 >")
    assert graph.maxflow("s", "a", free="n")(n=3) == 3 * 1201


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("2^30 B", "`2^30*1 B`"),
        ("1; node a; job j on a < shift(1/2 GB) >", "`0.5 GB`"),
        ("2*GB", "`n*1 GB`"),
        ("400 Gb / s", "`400 Gb/s`"),
        ("1 GB/ms", "`1 GB/(1 ms)`"),
    ],
)
def test_a_unit_in_the_wrong_place_gets_a_hint(text, advice):
    (found,) = diagnostics(f"param x = {text}")
    assert advice in found.hint
