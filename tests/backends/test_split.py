"""Exports and pictures of programs with subscripts and removals."""

import math
from collections import Counter

import networkx as nx
import pygraphviz
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import ptgl
from ptgl.api.graph import weighted_model
from ptgl.api.outputs.pictures import draw_dot
from ptgl.backends.pictures.style import MARK
from tests.backends.support import EXPANDING, compiled, drawn, read_back
from tests.oracle.composition import composed_programs
from tests.oracle.expansion import edge_bag
from tests.oracle.programs import randoms
from tests.support import refusal

FEWER = settings(max_examples=settings().max_examples // 2)
RACKS, HOSTS = 5, 150
WIRED = f"""
index rack = {RACKS}; index slot = {HOSTS}
repeat rack < node tor; repeat slot < node host [kind="x"]; tor -- host : 2 > >
link tor -- tor with other rack
link host[4, 140:] -- host[4, 140:] with next slot
for i in 3 < link tor[i] -- host[i + 1, 7*i] : 3 >
remove tor[1]; remove host[2, 10:20]
remove tor[0] -- tor[4]
"""


def expected():
    graph = nx.MultiGraph()
    for r in range(RACKS):
        graph.add_weighted_edges_from((f"tor[{r}]", f"host[{r},{h}]", 2) for h in range(HOSTS))
        graph.add_weighted_edges_from((f"tor[{r}]", f"tor[{s}]", 1) for s in range(r))
    graph.add_weighted_edges_from((f"host[4,{h}]", f"host[4,{h + 1}]", 1) for h in range(140, 149))
    graph.add_weighted_edges_from((f"tor[{i}]", f"host[{i + 1},{7 * i}]", 3) for i in range(3))
    graph.remove_nodes_from(["tor[1]", *(f"host[2,{h}]" for h in range(10, 20))])
    graph.remove_edge("tor[0]", "tor[4]")
    return graph


def bag(edges):
    return Counter((*sorted(ends), weight) for *ends, weight in edges)


@pytest.mark.parametrize("format", EXPANDING)
def test_exports_have_the_users_names(format):
    graph = ptgl.loads(WIRED)
    text, losses = compiled(graph, format)
    found = read_back(text, format, directed=False)
    assert bag(found.edges(data="weight")) == bag(expected().edges(data="weight"))
    assert "".join(compiled(graph, format, (part + 1, 37))[0] for part in range(37)) == text
    if format in ("edges", "csv"):
        assert losses[0] == f"`{format}` leaves out the isolated instances of `host`"
    else:
        assert set(found) == set(expected())


def test_networkx_and_dask_have_the_users_names():
    graph, edges = ptgl.loads(WIRED), bag(expected().edges(data="weight"))
    assert set(graph.to_networkx()) == set(expected())
    assert bag(graph.to_networkx().edges(data="weight")) == edges
    assert bag(graph.to_dask(3).compute().itertuples(index=False)) == edges


def test_dask_tells_apart_graphs_that_differ_only_in_what_is_removed():
    text = "node s; repeat 3 < node a; s -> a >; remove a[{}]"
    frames = [ptgl.loads(text.format(end)).to_dask(1) for end in (0, 2)]
    assert [list(frame.compute()["target"]) for frame in frames] == [
        ["a[1]", "a[2]"],
        ["a[0]", "a[1]"],
    ]


def test_the_template_is_drawn_as_it_is_written():
    picture = drawn(ptgl.loads(WIRED), "maxflow(tor[2], host[3, 14])")
    assert [text for text, *_ in picture["node"]] == [
        "host | kind=x | without host[2,10:20]",
        "tor | without tor[1] | without tor[0] -- tor[4]",
    ]
    assert [(text.partition(" | ")[0], marked) for text, marked, _ in picture["edge"]] == [
        ("3 links: cut 1 × 3", True),
        ("cut 1 × 2", True),
        ("host[4,140:] -- host[4,140:], next slot", False),
        ("other rack", False),
    ]


def test_the_links_of_a_loop_are_one_stroke():
    loop = "for i in 100, j in 100 < link a[i] -> b[j] : 1 + i % 4 >"
    graph = ptgl.loads(f"repeat 100 < node a >; repeat 100 < node b >\n{loop}")
    assert drawn(graph, limit=2)["edge"] == [("10000 links: 1 to 4", False, True)]
    assert compiled(graph, "template-dot")[0].count("->") == 1


def test_the_expanded_picture_lacks_what_is_removed():
    graph = ptgl.loads("node s; repeat 4 < node a; s -- a >; remove a[1]; remove s -- a[2]")
    picture = drawn(graph, "hops(s, a[3])", view="expand")
    assert [node[:2] for node in picture["node"]] == [
        ("a[0]", False),
        ("a[2]", False),
        ("a[3]", True),
        ("s", True),
    ]
    assert [marked for _, marked, _ in picture["edge"]] == [False, True]
    assert drawn(graph, "hops(s, a[3])", view="tree")["node"][0][:2] == (
        "a | without a[1]",
        True,
    )


@FEWER
@given(composed_programs(), st.sampled_from(["csv", "dot", "graphml", "dimacs"]))
def test_any_composed_program_is_exported_as_its_expansion(program, format):
    graph, weights = ptgl.loads(program.text), program.graph.edges(data="weight")
    if format == "dimacs" and any(weight == math.inf or weight % 1 for *_, weight in weights):
        assert refusal(compiled, graph, format).code == "cannot-export"
    elif weights:
        found = read_back(compiled(graph, format)[0], format, program.graph.is_directed())
        assert edge_bag(found) == edge_bag(program.graph)


@FEWER
@given(composed_programs(), randoms)
def test_the_edges_marked_in_the_expansion_are_a_cut(program, random):
    assume(len(program.graph) > 1)
    graph, (source, sink) = ptgl.loads(program.text), random.sample(sorted(program.graph), 2)
    flow = graph.maxflow(source, sink)
    assume(flow.value < math.inf)
    dot = pygraphviz.AGraph(string=draw_dot(weighted_model(graph), "expand", flow))
    name = {node: node.attr["label"] for node in dot.nodes()}
    assert sorted(name.values()) == sorted(program.graph)
    copies = [(edge.attr["color"], int(edge.attr["copies"] or 1)) for edge in dot.edges()]
    assert sum(count for _, count in copies) == program.graph.number_of_edges()
    rest = nx.create_empty_copy(program.graph)
    rest.add_edges_from((name[e[0]], name[e[1]]) for e in dot.edges() if e.attr["color"] != MARK)
    marked = sum(count for colour, count in copies if colour == MARK)
    assert marked == sum(row.count for row in flow.cut)
    weightless = [(u, v) for u, v, weight in program.graph.edges(data="weight") if not weight]
    rest.remove_edges_from(weightless)
    assert not nx.has_path(rest, source, sink)


def test_marks_of_a_query_that_has_a_split_of_its_own():
    graph = ptgl.loads(
        "index rail = 3; repeat rail < node s >; repeat 3 < repeat rail < node g > >\n"
        "link g -- s : 4; remove g[0, 0]; link g[1, 2] -- s : 4"
    )
    result = graph.alltoall("g", within=["rail"])
    dot = pygraphviz.AGraph(string=draw_dot(weighted_model(graph), "expand", result))
    marked = [e for e in dot.edges() if e.attr["color"] == MARK]
    assert len(marked) == sum(row.count for row in result.bottleneck) > 0
