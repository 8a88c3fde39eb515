"""Which attribute is the weight, how its values are read, and what is left unused."""

import math
from fractions import Fraction

import networkx as nx
import pytest

from ptgl.api.graph import program_of
from ptgl.readers.objects import read_networkx
from tests.readers.support import edges, read, sketch, warns
from tests.support import refusal


def table(weights):
    return read("from\tto\tweight\n" + "".join(f"a\tb\t{text}\n" for text in weights.split("|")))


@pytest.mark.parametrize(
    ("texts", "values"),
    [
        ("400Gbps|1.6 Tb/s|100Mbps|25G|10GbE|1 gbit/s", "400|1600|1/10|25|10|1"),
        ("8 Gb/s|1 GB/s|1GBps|1GBPS|100mbps", "8|8|8|1|1/10"),
        ("1 KiB/s|2 MiB/s|1024 B/s", "1|2048|1"),
        ("0|2,5 Gbps|1 250 Mbps", "0|5/2|5/4"),
        ("5ms|0.5 s|20µs|1e3ns", "5|500|1/50|1/1000"),
        ("NDR|2xNDR|HDR100|FDR10|25 Gig|1.6T", "400|200|100|40|25|1600"),
        ("2km|300 m", "2|3/10"),
        ("1 250|1\u00a0000\u00a0000|1\u202f250.5|12'000", "1250|1000000|2501/2|12000"),
        ("1,234,567|1,250|2.500", "1234567|1250|5/2"),
        ("1.234.567|1,250|1.250,5", "1234567|5/4|2501/2"),
    ],
)
def test_numbers_as_people_write_them(texts, values):
    assert [weight for *_, weight in edges(table(texts))] == list(map(Fraction, values.split("|")))


def test_the_note_gives_the_unit():
    graph = table("inf|400Gbps|1Tbps")
    assert [weight for *_, weight in edges(graph)] == [math.inf, 400, 1000]
    assert graph.diagnostics[-1].message.endswith("weights from `weight`, in Gbps")


@pytest.mark.parametrize(
    "text",
    [
        "a b 400 Gbps\nb c 1.6 Tbps\n",
        "from,to,weight,Unit\na,b,400,Gb/s\nb,c,1.6,Tb/s\n",
        "from,to,weight,WeightUnits\na,b,400,M\nb,c,1.6,G\n",
    ],
)
def test_units_in_a_column_of_their_own(text):
    assert sketch(read(text)) == "a>b:400 b>c:1600"


@pytest.mark.parametrize(
    ("texts", "words"),
    [
        ("1Gbps|100", "no unit"),
        ("1Gbps|5ms", "converted"),
        ("1|5 apples", "known unit"),
        ("1|1 25", "not a number"),
        ("1G|1,250G", "ambiguous"),
        ("1bps|1e999Tbps", "digits"),
    ],
)
def test_weights_that_would_be_a_guess(texts, words):
    error = refusal(table(texts).mincut)
    assert (error.code, error.line) == ("bad-weight", 3) and words in error.message


@pytest.mark.parametrize(
    ("text", "options", "warnings"),
    [
        ("from,to,capacity,weight\na,b,3,9\n", {}, ["both `weight` and `capacity`"]),
        ("from,to,capacity,weight\na,b,3,9\n", {"weight": "capacity"}, []),
        ("from,to,Capacity (Gbps)\na,b,3\n", {}, ["--weight 'Capacity (Gbps)'"]),
        ("from,to,bandwidth\na,b,3\n", {"unweighted": True}, []),
        ("from,to,capacity,reverse_capacity\na,b,3,9\n", {}, ["reverse_capacity"]),
        ("from,to,capacity,reverse_capacity\na,b,3,9\n", {"weight": "reverse_capacity"}, []),
        ("from,to,weight,count\na,b,3,1\nb,c,3,4\n", {}, ["`count=4`"]),
        ("from,to,weight,unit\na,b,3,kg\nb,c,3,t\n", {}, ["`unit`"]),
        ("from,to,Status\na,b,Connected\nb,c,Planned\n", {}, ["`Status=Planned`"]),
        ("from,to,oneway\na,b,no\n", {}, ["`oneway=no`"]),
        ("digraph { edge [dir=both]; a -> b -> c }", {}, ["2 such edges"]),
        ("digraph { a -> b [dir=back] }", {}, ["`dir=back`"]),
        ("digraph { a -> b [dir=forward] }", {}, []),
        ("graph { a -- b [dir=forward] }", {}, ["`dir=forward`"]),
        ("digraph { a [capacity=3]; a -> b [style=invis] }", {}, ["invisible", "`capacity`"]),
        ("a b\nb a\nb c\nc b\n", {"directed": False}, ["both ways"]),
        ("a b\nb c\nc a\n", {"directed": False}, []),
    ],
)
def test_what_could_change_an_answer_is_named(text, options, warnings):
    assert warns(read(text, **options), *warnings)


def weights_of(graph, weight=None):
    model, warnings = read_networkx(graph, weight)
    return [edge.weight for edge in model.template.edges], [w.message for w in warnings]


def test_one_attribute_is_the_weight_of_a_networkx_graph():
    graph = nx.DiGraph([(0, 1, {"capacity": 3}), (1, 2, {"capacity": 4, "cost": 7})])
    assert weights_of(graph) == ([3, 4], [])
    graph.edges[0, 1]["weight"] = 9
    weights, (both, lacking) = weights_of(graph)
    assert weights == [9, 1] and "both" in both and "from `1` to `2`" in lacking
    assert weights_of(graph, "capacity") == ([3, 4], [])
    assert weights_of(graph, "cost")[0] == [1, 7]
    assert "`cost`" in refusal(read_networkx, graph, "cots").command_hint
    assert weights_of(nx.path_graph(2)) == ([1], [])


@pytest.mark.parametrize(
    ("text", "weight", "name", "in_standard_unit"),
    [
        ("a b 400Gbps\n", None, "Gb/s", 400),
        ("a b 100M\nb c 1G\n", None, "Mb/s", Fraction(1, 10)),
        ("a b 2GB\n", None, "GB", 16),
        ("a b 1KiB/s\n", None, "KiB/s", Fraction(8192, 10**9)),
        ("a b 5ms\n", None, "ms", Fraction(1, 200)),
        ("a b 2km\n", None, "km", 2000),
        ("from,to,weight\n,,[Mbit/s]\na,b,500\n", None, "Mb/s", Fraction(1, 2)),
        ("from,to,Rate (GB/s)\na,b,50\n", "Rate (GB/s)", "GB/s", 400),
        ("GB,a,b\na,0,2\nb,1,0\n", None, "GB", 16),
        ("from/to (MB),a,b\na,0,500\nb,1,0\n", None, "MB", 4),
        ("from,to,delay_us\na,b,3\n", "delay_us", "us", Fraction(3, 10**6)),
        ("a,a_port,b,b_port,speed_gbps\nx,1,y,1,25\n", None, "Gb/s", 25),
        ("A,A PORT,B,B PORT,SPEED (GB/S)\nx,1,y,1,25\n", None, "Gb/s", 25),
        ("a,a_port,b,b_port,speed\nx,1,y,1,10Gb\n", None, "Gb/s", 10),
    ],
)
def test_the_unit_is_passed_on(text, weight, name, in_standard_unit):
    graph = read(text, weight=weight)
    unit = program_of(graph).model.unit
    assert (unit.name, unit.to_standard(edges(graph)[0][2])) == (name, in_standard_unit)


@pytest.mark.parametrize(
    ("cells", "expected"), [(("400", "1.6T"), "a>b:400 b>c:1600"), (("1T", "400"), "a>b b>c:2/5")]
)
def test_a_heading_gives_the_unit_of_the_bare_numbers_among_others(cells, expected):
    text = "from,to,speed_gbps\na,b,{}\nb,c,{}\n".format(*cells)
    assert sketch(read(text, weight="speed_gbps")) == expected


def test_the_name_of_the_labels_is_no_unit():
    assert program_of(read("PE,a,b\na,0,2\nb,1,0\n")).model.unit is None


@pytest.mark.parametrize("column", ["weight", "size_mb", "weight_g", "cost (EUR)"])
def test_no_unit_is_made_up(column):
    assert program_of(read(f"from,to,{column}\na,b,3\n", weight=column)).model.unit is None


@pytest.mark.parametrize("column", ["amount (TB)", "bytes", "Size", "demand"])
def test_a_column_of_demands_is_not_passed_over_silently(column):
    assert warns(read(f"from,to,{column}\na,b,3\n"), "every weight is 1")
