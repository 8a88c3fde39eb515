"""Answers as a person reads them."""

from fractions import Fraction

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ptgl
from ptgl.queries.results.quantities import quantity, quantity_range
from ptgl.units import UNITS

FABRIC = "import networks; use leaf_spine(8, 3, hosts=4, uplink=100{0}, downlink=400{0})"


@pytest.mark.parametrize(
    ("value", "unit", "text"),
    [
        (400, "Gb/s", "400 Gb/s"),
        (Fraction(51150, 127), "Gb/s", "~402.8 Gb/s"),
        (Fraction(25, 2), None, "12.5"),
        (Fraction("103.125"), None, "103.125"),
        (Fraction("332.03125"), None, "~332.0"),
        (Fraction(4915200, 7), None, "~702,171"),
        (Fraction(17, 50), "s", "340 ms"),
        (Fraction(1, 30000), "s", "~33.33 us"),
        (Fraction(10**5000, 3), None, "~3.333e+4999"),
        (10**30, None, "1" + "0" * 30),
        (float("inf"), "s", "inf"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_rounded_number_is_marked(value, unit, text):
    assert quantity(value, UNITS.get(unit)) == text


@given(st.lists(st.fractions(-(10**20), 10**20), min_size=2, max_size=2).map(sorted))
def test_bounds_are_rounded_outwards(bounds):
    lower, upper = map(Fraction, quantity_range(*bounds).replace(",", "").split(" to "))
    assert lower <= bounds[0] and bounds[1] <= upper
    assert upper - lower <= bounds[1] - bounds[0] + Fraction(sum(map(abs, bounds)), 10**4)


def test_a_script_gets_the_exact_value_and_a_person_a_sentence():
    result = ptgl.loads(FABRIC.format("")).alltoall("host")
    assert str(result).splitlines()[:2] == ["alltoall(host) = 2325/28", "  about 83.0357"]
    assert result.to_text(for_people=True).splitlines()[:2] == [
        "alltoall(host) = ~83.04 for each host, limited by leaf -- spine",
        "  exactly 2325/28",
    ]
    assert "<b>~83.04</b> for each host" in result._repr_html_()


def test_a_program_with_units_gets_the_sentence_everywhere():
    result = ptgl.loads(FABRIC.format(" Gb/s")).alltoall("host")
    assert str(result).startswith("alltoall(host) = ~83.04 Gb/s for each host, limited by leaf --")
    assert "+1 Gb/s gains at most" in str(result) and "price" not in str(result)
    assert result.to_json()["bottleneck"][0]["price"] == "93/112"


def cells(result):
    return [line.split("  ")[1].strip() for line in str(result).splitlines()[2:]]


@pytest.fixture
def cabled():
    """A flat fabric of 30 leaves and 4 spines, with one cable missing and one that is slow."""
    graph = nx.Graph()
    for leaf in range(30):
        graph.add_edges_from(((f"leaf{leaf}", f"spine{spine}") for spine in range(4)), weight=400)
    graph.remove_edge("leaf28", "spine3")
    graph["leaf29"]["spine1"]["weight"] = 100
    return ptgl.from_networkx(graph)


def test_rows_that_differ_only_in_an_index_become_one_and_the_unusual_lead(cabled):
    flow = cabled.maxflow('nodes("leaf*")', 'nodes("spine*")')
    assert cells(flow) == ["leaf29 -- spine1", "leaf* -- spine*"]
    assert len(flow.cut) == 119 and flow.summary().endswith("limited by leaf* -- spine*")
    assert cells(cabled.degree("nodes()")) == ["spine3", "leaf28", "spine*", "leaf*"]


def test_an_index_that_the_rows_share_is_kept():
    graph = ptgl.loads("repeat 9 < repeat 9 < node s > >; for i in 1:9 < link s[0, i] -- s[i, 5] >")
    assert cells(graph.maxflow("s[0]", "s[1:]")) == ["s[0,*] -- s[*,5]"]


def test_a_time_keeps_to_one_unit():
    graph = ptgl.loads(
        "node hub; repeat 3 < node gpu; gpu -- hub : 1 Gb/s; gpu -- hub : 29 Gb/s >\n"
        "job j on gpu < shift(1 Gb) >"
    )
    first, exact, header, row, *_ = str(graph.time("j")).splitlines()
    assert (first.partition(",")[0], exact) == ("time(j) = ~33.33 ms", "  exactly 100/3 ms")
    assert header.endswith("+1 Gb/s saves at most") and row.endswith("~1.111 ms")
    assert "with no failure it is ~0.03333 s" in str(graph.worst("time(j)", edges=1))
    unmet = graph.query("require (time(j) < 1 ms)")
    assert unmet.reason().endswith("with time(j) = ~33.33 ms (exactly 100/3 ms)")


def test_an_allgather_between_parts_names_no_cut():
    assert ptgl.loads("node a, b; a -> b").allgather("nodes()").details() == [
        "no edge leaves a part with 1 of the 2 members",
        "on one side: b",
    ]
