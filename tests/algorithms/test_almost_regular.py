"""Discovery of graphs that are regular but for a few faults, or but for their ends."""

from importlib import resources
from random import Random

import networkx as nx
import pytest
from hypothesis import given, settings

import ptgl
from ptgl.algorithms.discovery import almost_regular
from ptgl.backends import discovered
from tests.oracle.programs import randoms
from tests.oracle.shapes import shuffled, verified_size
from tests.support import refusal
from tests.tools.in_process import command

CLOS = """
repeat 4 < node spine [kind="switch"] >
repeat 12 < node leaf [kind="switch"]; repeat 6 < node host [kind="host"]; leaf -- host : 100 > >
for cable in 2 < link leaf -- spine : 400 >
"""
LAYERS = """
index layer = {layers}
node input, embed, norm, output, mask
repeat layer < node a, b, c; a -> b -> c; a -> c; repeat 3 < node head; b -> head -> c > >
link c -> a with next layer
link mask -> b
input -> embed
norm -> output
link embed -> a[0], head[0]
link c[{layers} - 1] -> norm
"""


def program(discovery):
    return discovery.template.to_ptg()


def damaged(graph, random, faults):
    """Cables that are missing, slow or extra, and missing hosts."""
    graph = graph.copy()
    for _ in range(faults):
        tail, head, key = random.choice(sorted(graph.edges))
        fault = random.choice(["missing", "slow", "extra", "host"])
        if fault == "slow":
            graph.edges[tail, head, key]["weight"] = 50
        elif fault == "extra":
            graph.add_edge(tail, head, weight=graph.edges[tail, head, key]["weight"])
        elif fault == "host":
            graph.remove_node(random.choice([v for v in sorted(graph) if v.startswith("host")]))
        else:
            graph.remove_edge(tail, head, key)
    return graph


@pytest.mark.parametrize("seed", range(12))
def test_a_damaged_fabric_is_its_regular_template_and_a_line_or_two_for_each_fault(seed):
    random = Random(seed)
    faults = random.randint(1, 4)
    graph = shuffled(damaged(ptgl.loads(CLOS).to_networkx(), random, faults), random)
    found = ptgl.discover(graph, links=True)
    assert verified_size(graph, found) <= 3 + faults
    assert program(found).count("\n") <= 22 + 4 * faults


@pytest.mark.parametrize(
    ("change", "statement"),
    [
        ("remove leaf[3] -- spine[1]", "remove "),
        ("remove 1 of leaf[3] -- spine[1]", "remove 1 of "),
        ("set leaf[3] -- spine[1] : 200", "set "),
        ("link leaf[3] -- spine[1] : 400", "link "),
        ("remove host[5, 2]", "remove host["),
    ],
)
def test_each_kind_of_fault_is_one_statement(change, statement):
    graph = ptgl.loads(CLOS + change).to_networkx()
    found = ptgl.discover(graph, links=True)
    assert verified_size(graph, found) == 3
    assert program(found).splitlines()[-1].startswith(statement)
    assert found.template.count('nodes(kind="switch")').value == 16
    assert "with 1 exception:" in found.template.diagnostics[-1].message


def test_one_slow_cable_beside_a_good_one():
    graph = ptgl.loads(CLOS).to_networkx()
    graph.edges["leaf[2]", "spine[1]", 0]["weight"] = 100
    assert verified_size(graph, ptgl.discover(graph, links=True)) == 3


def test_a_kept_attribute_may_have_a_unit():
    graph = ptgl.loads(CLOS.replace(": 400", ": 400 [latency=5 us]") + "remove host[5, 2]")
    found = ptgl.discover(graph, ["latency"], links=True)
    assert found.template.size().value == graph.size().value


def test_a_long_chain_is_not_searched_for_a_fabric(monkeypatch):
    monkeypatch.setattr(almost_regular, "nearest_regular", None)
    comb = "index i = 8; repeat i < node a, b, c, d, e; a -- b -- c -- d -- e >"
    graph = ptgl.loads(f"{comb}; link a -- a with next i")
    assert len(ptgl.discover(graph, links=True).template.template.nodes) == 5


def test_a_faulty_hyperx_is_its_regular_template():
    graph = ptgl.loads("import networks; use hyperx(4, 2, 2); remove router[0, 0] -- router[0, 1]")
    assert verified_size(graph.to_networkx(), ptgl.discover(graph, links=True)) == 2


def test_exceptions_that_are_wrong_are_not_written(monkeypatch):
    monkeypatch.setattr(discovered, "_statements", lambda *_: [])
    graph = ptgl.loads(CLOS + "remove leaf[3] -- spine[1]")
    assert refusal(ptgl.discover, graph, links=True).code == "internal"


@pytest.mark.parametrize("layers", [3, 40])
@pytest.mark.parametrize("arrow", ["->", "--"])
def test_a_chain_with_something_at_each_end(layers, arrow):
    original = ptgl.loads(LAYERS.format(layers=layers).replace("->", arrow)).to_networkx()
    graph = shuffled(original, Random(layers))
    assert verified_size(graph, ptgl.discover(graph, links=True)) <= 10


@given(randoms)
@settings(max_examples=settings.default.max_examples // 8)
def test_random_layers_with_random_attachments(random):
    width, layers = random.randint(3, 8), random.randint(4, 9)
    graph = nx.MultiDiGraph()
    inside = [(random.randrange(v), v, random.randint(1, 3)) for v in range(1, width)]
    for layer in range(layers):
        graph.add_weighted_edges_from(((layer, u), (layer, v), w) for u, v, w in inside)
    seam = random.randrange(width)
    graph.add_edges_from(((layer, seam), (layer + 1, 0)) for layer in range(layers - 1))
    graph.add_edge("first", (0, random.randrange(width)), weight=7)
    graph.add_edge((layers - 1, random.randrange(width)), "last", weight=7)
    graph = shuffled(graph, random)
    assert verified_size(graph, ptgl.discover(graph, links=True)) <= 2 * width + 2


def test_parallel_cables_are_a_loop_and_rates_keep_their_unit(tmp_path):
    rows = "".join(f"s,h{host},10000 Mb/s\n" for host in range(3) for _ in range(2))
    (tmp_path / "net.csv").write_text(f"source,target,speed\n{rows}", "utf-8")
    flags = ["net.csv", "--undirected", "--weight", "speed"]
    text = command("discover", *flags, "--links", cwd=tmp_path).stdout
    assert "for cable in 2 < s -- h : 10 Gb/s >" in text
    assert ptgl.loads(text).maxflow("s", "h").value == 60


@pytest.mark.parametrize(("name", "share"), [("resnet50", 0.6), ("squeezenet", 0.8)])
def test_the_layers_of_real_models(name, share):
    pytest.importorskip("onnx")
    model = ptgl.load(resources.files("onnx") / f"backend/test/data/light/light_{name}.onnx")
    graph, found = model.to_networkx(), ptgl.discover(model, links=True)
    assert verified_size(graph, found) <= share * len(graph)
    expanded = found.template.to_networkx()
    assert all(expanded.nodes[found.mapping[v]]["op"] == op for v, op in graph.nodes(data="op"))
