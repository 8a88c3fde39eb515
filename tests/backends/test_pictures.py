import sys
from xml.etree import ElementTree

import pytest

import ptgl
from ptgl.api.graph import weighted_model
from ptgl.api.outputs import pictures
from ptgl.api.outputs.pictures import draw_dot
from tests.backends.support import drawn, render_here
from tests.support import EXAMPLES, command, example, refusal


def test_boxes_weights_links_and_the_cut():
    picture = drawn(example("leaf_spine"), "maxflow(host[0], host[1:])")
    assert [text for text, *_ in picture["cluster"]] == [
        "× 32 (leaves)",
        "× 4 (spines)",
        "× 48 (hosts)",
    ]
    assert picture["edge"] == [
        ("25 Gb/s | up to ~33% full", False, False),
        ("cut 4 × 100 Gb/s", True, True),
    ]


def test_a_witness_in_the_expanded_graph():
    graph = example("fat_tree", k=4)
    picture = drawn(graph, "hops(host[0, 0, 0], host[1, 0, 0])", view="expand")
    assert (len(picture["node"]), len(picture["edge"])) == (36, 48)
    marked = {name for name, is_marked, _ in picture["node"] if is_marked}
    assert marked == set(graph.hops("host[0, 0, 0]", "host[1, 0, 0]").witness)
    assert sum(is_marked for _, is_marked, _ in picture["edge"]) == 6


def test_the_tree():
    picture = drawn(example("datacenter"), view="tree")
    assert [text for text, *_ in picture["node"]] == ["host", "top level | core, storage", "tor"]


@pytest.mark.parametrize("view", ["template", "expand"])
def test_names_stay_text(view):
    names = ["<b>", "&amp;", "a\\N", "end\\", 'q"', "%1", "NODE", "a:b"]
    graph = ptgl.loads("node " + ", ".join(map(ptgl.model.names.quote, names)))
    assert [text for text, *_ in drawn(graph, view=view)["node"]] == sorted(names)


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_every_example_shows_in_a_notebook(path, monkeypatch):
    monkeypatch.setattr(pictures, "render", lambda picture, _: render_here(picture.dot()))
    graph = ptgl.load(path)
    assert all(f">{node.name}</text>" in graph._repr_svg_() for node in graph.template.nodes[:1])


def test_a_result_shows_as_a_table():
    html = ptgl.loads('node "<a>", b; "<a>" -> b : 3').maxflow("<a>", "b")._repr_html_()
    cells = [cell.text for cell in ElementTree.fromstring(f"<div>{html}</div>").iter("td")]
    assert cells == ['"<a>" -> b', "1", "3", "1"]


def test_formats_and_limits(tmp_path):
    assert command("draw", "examples/tree.ptg", "-o", tmp_path / "t.png").stderr == ""
    assert (tmp_path / "t.png").read_bytes().startswith(b"\x89PNG")
    tree = example("tree")
    tree.draw(tmp_path / "t.pdf")
    assert (tmp_path / "t.pdf").read_bytes().startswith(b"%PDF")
    assert refusal(tree.draw, tmp_path / "t.jpg").code == "usage"
    assert "there are 5" in refusal(tree.draw, tmp_path / "t.svg", limit=2).hint


@pytest.mark.parametrize(("weight", "label"), [("1/3", "1/3"), ("1228800/7", "~175,543")])
def test_a_long_fraction_is_rounded_and_says_so(weight, label):
    assert drawn(ptgl.loads(f"node a, b; a -> b : {weight}"))["edge"][0][0] == label


def test_a_missing_extra_is_one_line(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pygraphviz", None)
    message = str(refusal(example("tree").draw, tmp_path / "t.svg"))
    assert "'.[draw]'" in message and "\n" not in message
    assert example("tree")._repr_svg_() is None


def test_the_dot_of_a_picture_needs_no_graphviz(monkeypatch):
    monkeypatch.setitem(sys.modules, "pygraphviz", None)
    graph = example("datacenter")
    text = draw_dot(weighted_model(graph), "template", graph.mincut())
    assert text.startswith("graph {") and "mincut() = 25" in text


@pytest.mark.parametrize("view", ["template", "expand", "tree"])
@pytest.mark.parametrize(
    ("name", "shown"),
    [("a\x01", "a\\x01"), ("\uffff", "\\uffff"), ("&x;", "&x;"), ("&#1;", "&#1;"), ("-->", "-->")],
)
def test_no_name_spoils_the_svg(view, name, shown):
    name = ptgl.model.names.quote(name)
    graph = ptgl.loads(f"node b, {name} [{name}={name}]; b -> {name}")
    picture = drawn(graph, f"hops(b, {name})", view=view)
    assert any(shown in text for text, *_ in picture["node"])


def test_a_very_long_name_is_drawn_whole():
    graph = ptgl.loads(f"node a, {'x' * 20_000}; a -> {'x' * 20_000}")
    assert drawn(graph, view="expand")["node"][1][0].count("x") == 20_000
