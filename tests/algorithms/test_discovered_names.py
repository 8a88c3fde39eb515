"""The names and the parameters of a discovered program."""

from random import Random

import networkx as nx
import pytest

import ptgl
from tests.oracle import shapes
from tests.oracle.shapes import scrambled

GUIDS = [f"H-{Random(k).getrandbits(64):016x}" for k in range(4)]


@pytest.mark.parametrize(
    ("ids", "attributes", "name"),
    [
        (["align_1", "align_2", "align_10"], {}, "align"),
        (["sum1[0]", "sum1[1]"], {}, "sum1"),
        (["sift_ID0001", "sift_ID0002"], {}, "sift"),
        (["query", "key"], {}, "query_key"),
        (["knoten_ä1", "knoten_ä2"], {}, "knoten_ä"),
        (["job_3fa9c1e", "job_b07d22a"], {}, "job"),
        ([1, 2, 3], {"label": "blast {}"}, "blast"),
        ([1, 2, 3], {"label": "None", "kind": "gpu"}, "gpu"),
        (["n1", "n2"], {"kind": "gpu"}, "gpu"),
        (GUIDS, {"description": "r1-dgx-c0{} mlx5_{}", "kind": "host"}, "dgx_mlx5"),
        (GUIDS, {"description": "MF0;A0{}-IBLEAF-0{}:MQM9701/U1"}, "IBLEAF"),
        (["merge_ID01", "sort_ID02"], {}, "merge_sort"),
        (["xkcdq", "wvtzp"], {}, "terminal"),
        (GUIDS, {"kind": "host"}, "host"),
        (GUIDS, {}, "terminal"),
        (["0c:42:a1:de:ad:01", "0c:42:a1:de:ad:02"], {}, "terminal"),
        ([17, 4, 230], {}, "terminal"),
    ],
)
def test_a_name_comes_from_words(ids, attributes, name):
    graph = nx.star_graph(["S-2c5eab0300b87b40", *ids])
    for number, node in enumerate(ids):
        graph.nodes[node].update({k: v.format(number, number) for k, v in attributes.items()})
    template, _ = ptgl.discover(graph)
    assert [node.name for node in template.template.nodes] == ["hub", name]
    assert template.params == {f"{name}_count": len(ids)}


def test_written_out_copies_share_their_counts():
    template, _ = ptgl.discover(scrambled(shapes.leaf_spine(9, 3, 5)))
    assert template.params.keys() == {"terminal_count", "tier2_count"}
    assert template.with_params(terminal_count=10).size().value["nodes"] == 9 + 3 + 3 * 10


def test_the_heads_of_written_out_layers_share_a_count():
    template, _ = ptgl.discover(ptgl.loads(shapes.layers(3, 4).replace("--", "->")))
    assert list(template.params.values()) == [4]


def test_counts_that_are_equal_by_accident_stay_apart():
    template, _ = ptgl.discover(scrambled(shapes.leaf_spine(4, 4, 4)), links=True)
    assert template.params == {"tier2_count": 4, "hub_count": 4, "terminal_count": 4}


def test_a_square_torus_has_one_side():
    graph = scrambled(shapes.grid("next {} cyclic", (5, 5)))
    template, _ = ptgl.discover(graph, links=True)
    assert template.with_params(side=9).size().value == {"nodes": 81, "edges": 162}


def test_a_fat_tree_reads_as_one():
    template, _ = ptgl.discover(ptgl.loads(shapes.fat_tree(6)), links=True)
    assert template.params == {
        "agg_count": 3,
        "core_count": 3,
        "agg_group_count": 6,
        "edge_count": 3,
        "host_count": 3,
    }
    assert template.to_ptg().endswith("link core -- agg\nlink agg -- edge\n")
