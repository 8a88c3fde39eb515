import inspect
import pickle

import networkx as nx
import pytest

import ptgl
from ptgl.queries.table import QUERIES
from tests.support import example, refusal


def test_a_false_answer_is_false():
    assert example("tree").acyclic() and not example("torus").acyclic()
    assert not example("polymer").match("alcohol")


def test_a_graph_can_be_sent_to_another_process():
    copy = pickle.loads(pickle.dumps(example("datacenter", hosts=2)))
    assert copy.with_params(racks=3).size().counts["host"] == 6


def test_a_node_is_selected_by_its_own_name():
    grid = ptgl.from_sets(nx.grid_2d_graph(2, 2), [], [])
    assert grid.maxflow((0, 0), [(1, 1)]).value == 2
    graph = ptgl.loads('node "a[0]", "x y"; repeat 2 < node a; a -> "x y" >')
    assert (graph.maxflow("a[0]", "x y").value, graph.maxflow('"a[0]"', "x y").value) == (1, 0)


def test_a_default_that_is_set_aside_must_still_make_sense():
    assert ptgl.loads("param n = 1/0", n=1).params == {"n": 1}
    assert refusal(ptgl.loads, "param n = typo", n=1).code == "unknown-name"


@pytest.mark.parametrize(
    "ask",
    [
        lambda g: g.query(None),
        lambda g: g.query("size()", timeout="soon"),
        lambda g: g.query("size()", limit=2.5),
        lambda g: g.maxflow(None, "storage"),
        lambda g: g.maxflow(1.5, "storage"),
        lambda g: g.maxflow(b"host", "storage"),
        lambda g: g.maxflow(["host", True], "storage"),
        lambda g: g.hops("host", "storage", through=object()),
        lambda g: g.distance("host", "storage", by=3),
        lambda g: g.size(free=7),
        lambda g: g.size(free=[7]),
        lambda g: g.total(["price"]),
        lambda g: g.match(3),
        lambda g: g.worst(g.hops("core", "storage"), edges=1),
        lambda g: g.paths("core", "storage", length=[1]),
        lambda g: g.paths("core", "storage", length=1, method=1),
        lambda g: g.paths("core", "storage", length=1, sead=1),
    ],
)
def test_an_argument_of_the_wrong_type_is_both_kinds_of_error(ask):
    with pytest.raises(TypeError) as caught:
        ask(example("datacenter"))
    assert isinstance(caught.value, ptgl.Error)


@pytest.mark.parametrize(
    "ask",
    [
        lambda g: g.maxflow("host, storage", "free=[racks]"),
        lambda g: g.maxflow("host", "storage, free=[racks]"),
        lambda g: g.maxflow("host", "storage) # "),
        lambda g: g.maxflow(["host], [core"], "storage"),
        lambda g: g.maxflow("", "storage"),
        lambda g: g.size(free=["racks, hosts"]),
        lambda g: g.worst("hops(core, storage), edges=1"),
        lambda g: g.match("star, root=tor"),
        lambda g: g.paths("core", "storage", length="1, count=2"),
    ],
)
def test_a_string_is_one_argument(ask):
    assert refusal(ask, example("datacenter")).code == "syntax"


def test_a_method_writes_the_query_that_it_asks():
    graph = example("datacenter")
    flow = graph.maxflow(["host[ 0 ]", ["tor[1:2]"]], "storage", timeout=60)
    assert (flow.query, flow.value) == ("maxflow([host[0], [tor[1:2]]], storage)", 600)
    assert graph.paths("core", "storage", length="racks/racks").value
    assert graph.worst("maxflow(host[0], storage)", edges=1, among="nodes()").value == 0
    assert graph.size(free="racks").query == "size(free=racks)"


def test_every_query_is_a_method_with_a_timeout():
    for name in QUERIES:
        parameters = inspect.signature(getattr(ptgl.Graph, name)).parameters
        assert parameters.keys() & {"timeout", "options"}, name
