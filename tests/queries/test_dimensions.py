"""The units of answers, and of arithmetic on them."""

import json
from fractions import Fraction

import pytest

import ptgl
from tests.support import refusal

STAR = """
param n = 4
node hub [memory=2 GB, price=9]
repeat n < node h [memory=1 GB]; h -- hub : 50 GB/s [latency=250 ns] >
job step on h < allreduce(1 GB) >
"""


@pytest.mark.parametrize(
    ("query", "value", "unit"),
    [
        ("maxflow(h, hub)", "1600", "Gb/s"),
        ("maxflow(h, hub, free=[n])", "400*n", "Gb/s"),
        ("mincut()", "400", "Gb/s"),
        ("bisection(h)", "800", "Gb/s"),
        ("alltoall(h)", "400", "Gb/s"),
        ("allgather(h)", "400", "Gb/s"),
        ("time(step)", "3/100", "s"),
        ("worst(time(step), edges=1)", "inf", "s"),
        ("worst(maxflow(h, hub), edges=1)", "1200", "Gb/s"),
        ('distance(h[0], h[1], by="latency")', "1/2000000", "s"),
        ('total("memory")', "48", "Gb"),
        ('total("memory", free=[n])', "8*n + 16", "Gb"),
        ('total("price")', "9", None),
        ("hops(h[0], h[1])", "2", None),
        ("worst(hops(h[0], h[1]), nodes=0)", "2", None),
        ("count(h)", "4", None),
        ("alltoall(h)*count(h)", "1600", "Gb/s"),
        ('total("memory")/mincut()', "3/25", "s"),
        ("time(step)/(1 ms)", "30", None),
        ("alltoall(h) + 100", "500", "Gb/s"),
    ],
)
def test_an_answer_that_has_a_dimension_has_a_unit(query, value, unit):
    result = ptgl.loads(STAR).query(query)
    fields = json.loads(result.json_text())
    assert (fields["value"], fields.get("unit"), result.unit) == (value, unit, unit)


def test_a_requirement_compares_in_any_unit_of_one_dimension():
    graph = ptgl.loads(STAR)
    assert graph.query("require (alltoall(h) == 50 GB/s and time(step) < 31 ms)")
    unmet = graph.query("require (mincut() > 1 Tb/s)")
    assert unmet.reason().endswith("with mincut() = 400 Gb/s")
    assert unmet.to_json()["units"] == {"mincut()": "Gb/s"}


@pytest.mark.parametrize("query", ["mincut() + time(step)", "require (time(step) < 1 GB)"])
def test_two_dimensions_do_not_mix(query):
    assert refusal(ptgl.loads(STAR).query, query).code == "bad-unit"


def test_an_attribute_with_two_dimensions_has_no_total():
    assert refusal(ptgl.loads("node a [x=1 GB]; node b [x=1 s]").total, "x").code == "bad-unit"


def test_a_flat_file_keeps_its_own_unit_until_it_meets_another(tmp_path):
    (path := tmp_path / "links.csv").write_text("source,target,speed\na,b,100 Mb/s\nb,c,250 Mb/s\n")
    graph = ptgl.load(path, weight="speed")
    flow, twice = graph.maxflow("a", "c"), graph.query("2*maxflow(a, c)")
    assert (flow.unit, twice.unit, twice.value) == (flow.unit, flow.unit, 2 * flow.value)
    assert flow.measured_in.to_standard(flow.value) == Fraction(1, 10)
    assert graph.query(f"require (maxflow(a, c) == {flow.value})")
    assert graph.query("require (maxflow(a, c) == 100 Mb/s)")
    total = graph.query("maxflow(a, c) + 1 Gb/s")
    assert (total.value, total.unit) == (Fraction(11, 10), "Gb/s")
    assert str(flow).splitlines()[0] == f"maxflow(a, c) = {flow.value}"


@pytest.mark.parametrize("write", [ptgl.Graph.to_ptg, lambda graph: graph.reweight().value])
def test_a_flat_file_is_written_with_its_own_numbers_and_a_warning(tmp_path, write):
    (path := tmp_path / "links.csv").write_text("source,target,capacity\na,b,500 Mb/s\n")
    with pytest.warns(UserWarning, match="in Mb/s and are written as plain numbers"):
        assert write(ptgl.load(path)).endswith("a -> b : 500\n")


def test_a_numeric_answer_is_a_float_on_request():
    graph = ptgl.loads(STAR)
    assert float(graph.time("step")) == 0.03
    with pytest.raises(TypeError, match="no number"):
        float(graph.size())
