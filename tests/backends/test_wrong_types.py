"""An argument of the wrong type is a `ptgl.Error` and a `TypeError`, and writes nothing."""

import pytest

import ptgl

GRAPH = ptgl.loads("param k = 4; node s; repeat k < node a; s -- a >")
CALLS = {
    "view": lambda folder: GRAPH.draw(folder / "g.svg", view=["tree"]),
    "limit of a picture": lambda folder: GRAPH.draw(folder / "g.svg", limit="9"),
    "to": lambda folder: GRAPH.compile(folder / "g.csv", to=["csv"]),
    "shard": lambda folder: GRAPH.compile(folder / "g.csv", shard="1/2"),
    "shard of strings": lambda folder: GRAPH.compile(folder / "g.csv", shard=("1", "2")),
    "limit of an export": lambda folder: GRAPH.compile(folder / "g.csv", limit="9"),
    "limit for NetworkX": lambda _: GRAPH.to_networkx("9"),
    "graph": lambda _: ptgl.discover(3),
    "graph of sets": lambda _: ptgl.from_sets(3, [], []),
    "keep": lambda _: ptgl.discover(GRAPH, keep=3),
    "boundary": lambda _: ptgl.discover_all(GRAPH, "2"),
    "partitions": lambda _: GRAPH.to_dask("3"),
    "k": lambda _: GRAPH.maxflow("s", "a", free=["k"])(k="4"),
}


@pytest.mark.parametrize("argument", CALLS)
def test_the_error_names_the_argument(argument, tmp_path):
    with pytest.raises(TypeError, match=f"`{argument.split()[0]}` must be") as caught:
        CALLS[argument](tmp_path)
    assert isinstance(caught.value, ptgl.Error)
    assert not list(tmp_path.iterdir())


def test_an_unknown_view_lists_the_known_ones(tmp_path):
    with pytest.raises(ptgl.Error, match="template, expand, tree"):
        GRAPH.draw(tmp_path / "g.svg", view="expanded")


def test_a_stray_bracket_after_a_selection_is_named():
    with pytest.raises(ptgl.Error, match=r"expected the end of the statement, found `\)`"):
        GRAPH.maxflow("s)", "a")


def test_a_limit_may_be_a_float():
    assert len(GRAPH.to_networkx(1e3)) == 5
