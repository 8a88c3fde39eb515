"""The colours of a flow, read from the DOT that Graphviz would draw."""

from collections import Counter
from fractions import Fraction

import pygraphviz
import pytest

import ptgl
from ptgl.api.graph import weighted_model
from ptgl.api.outputs.pictures import draw_dot
from ptgl.backends.pictures import fullness, style
from tests.backends.support import SVG, svg_of

WORDS = {stroke: text for text, stroke, _ in fullness.SCALE} | {style.MARK: "bottleneck"}
FUNNEL = """
node s, a, b, c, d, e, t
s -- a : 12; b -- a : 12; b -- c : 13; c -- d : 16; d -- e : 24; e -- t : inf
repeat 2 < node idle; idle -- t >
"""


def colours(graph, query, view):
    """For each edge: the first lines of its ends' labels, and what the legend calls its colour."""
    dot = pygraphviz.AGraph(string=draw_dot(weighted_model(graph), view, graph.query(query)))
    name = {node: node.attr["label"].split("\\n")[0] for node in dot.nodes()}
    return [(name[e[0]], name[e[1]], WORDS[e.attr["color"]]) for e in dot.edges()]


@pytest.mark.parametrize("view", ["template", "expand"])
def test_each_grade_has_its_colour_whichever_way_the_edge_is_written(view):
    found = colours(ptgl.loads(FUNNEL), "maxflow(s, t)", view)
    assert {"".join(sorted(name[0] for name in ends)): word for *ends, word in found} == {
        "as": "bottleneck",
        "ab": "full",
        "bc": "under 100%",
        "cd": "up to 75%",
        "de": "up to 50%",
        "et": "up to 25%",
        "it": "idle",
    }


def test_an_instance_has_its_own_colour_and_a_template_edge_the_fullest():
    graph = ptgl.loads("node t; repeat 3 < node r; r -> t : 4; repeat 2 < node h; h -> r : 3 > >")
    query = "maxflow([h[0], h[1, 0]], t)"
    assert Counter(word for *_, word in colours(graph, query, "expand")) == {
        "bottleneck": 2,  # r[0] -> t, and h[1,0] -> r[1]
        "up to 75%": 3,  # 2 of 3 from each of h[0], and 3 of 4 from r[1]
        "idle": 4,
    }
    assert colours(graph, "maxflow(h[0], t)", "template")[1] == ("h", "r", "up to 75%")
    assert colours(graph, "maxflow(h[0], t)", "tree") == [
        ("top level", "r", "bottleneck"),
        ("r", "h", "up to 75%"),
    ]


@pytest.mark.parametrize("view", ["template", "expand", "tree"])
def test_only_a_flow_has_a_legend(view):
    graph = ptgl.loads('node "<a>&x;", b; "<a>&x;" -> b')

    def texts(query):
        found = svg_of(graph, query, view).iter(f"{SVG}text")
        return {" ".join((text.text or "").split()) for text in found}

    caption = 'maxflow("<a>&x;", b) = 1, limited by "<a>&x;" -> b'
    assert {caption, *WORDS.values()} <= texts('maxflow("<a>&x;", b)')
    assert "idle" not in texts("mincut()")


@pytest.mark.parametrize(
    ("share", "text"), [("1", "100%"), ("999/1000", "~99%"), ("1/1000", "<1%"), ("2/3", "~67%")]
)
def test_rounding_never_says_full_or_empty(share, text):
    assert fullness.percentage(Fraction(share)) == text
