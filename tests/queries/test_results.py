import json
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import assume, given

import ptgl
from ptgl.algorithms.flow import max_flow
from ptgl.model.selection import Box
from ptgl.queries.results import Result
from ptgl.queries.results.flows import FlowResult
from tests.oracle.expansion import expand, selected
from tests.oracle.programs import programs, randoms, selection


@pytest.mark.parametrize(
    ("value", "decimal"),
    [
        (Fraction(4915200, 7), "702,171"),
        (Fraction(10**12, 3), "333,333,333,333"),
        (Fraction(20000, 3), "6,666.67"),
        (Fraction(-1, 3), "-0.333333"),
        (Fraction(10**5000, 3), "3.33333e+4999"),
        (Fraction(2, 3 * 10**5000), "6.66667e-5001"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_fraction_has_its_decimal_on_a_line_of_its_own(value, decimal):
    result = Result("q()", value)
    assert result.to_text().splitlines()[1:] == [f"  about {decimal}"]
    assert result.to_json().keys() == {"query", "value"}


@pytest.mark.parametrize("value", [7, Fraction(7, 2), True, float("inf")])
def test_other_values_need_none(value):
    assert len(Result("q()", value).to_text().splitlines()) == 1


@given(programs(), randoms)
def test_a_flow_is_the_same_as_json_text_and_as_objects(program, random):
    graph = expand(program)
    source, sink = selection(random, program), selection(random, program)
    assume(not selected(graph, source) & selected(graph, sink))
    result = ptgl.loads(program.text).maxflow(source, sink)
    assert result.json_text() == json.dumps(result.to_json())


@pytest.mark.parametrize("arrow", ["--", "->"])
def test_a_flat_flow_is_the_same_as_json_text_and_as_objects(arrow):
    edges = 's -- "1" : 7/2; "a b" -- "1" : 2; t -- "a b" : 9; "1" -- t : 1/3; s -- s; s -- t : 4'
    result = ptgl.loads(f'node s, t, "1", "a b"; {edges.replace("--", arrow)}').maxflow("s", "t")
    assert len(result.flow) >= 3 and result.json_text() == json.dumps(result.to_json())


def test_rows_name_an_imported_file():
    template = ptgl.loads('node "é\\"", m, t\n"é\\"" -> m : 1\nm -> t : 2; m -> t : 0').template
    first, second, idle = template.edges
    edges = first._replace(file='parts/"x".ptg'), second._replace(line=None), idle
    template = replace(template, edges=edges)
    result = FlowResult("q()", template, max_flow(template, (Box(0, ()),), (Box(2, ()),)))
    assert result.to_text().splitlines()[-1].endswith('  parts/"x".ptg:2')
    assert [row.get("file") for row in result.to_json()["flow"]] == ['parts/"x".ptg', None]
    assert "file" not in result.to_json()["flow"][1]
    assert result.json_text() == json.dumps(result.to_json())
