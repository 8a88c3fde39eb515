import pickle

import networkx as nx

import ptgl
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
