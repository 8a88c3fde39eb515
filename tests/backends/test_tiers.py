"""The layout of expanded graphs, measured in the SVG that Graphviz draws."""

import re
from itertools import combinations

import pytest

import ptgl
from tests.backends.support import SVG, svg_of
from tests.support import example

LEAF_SPINE = """
repeat 8 < node spine >
repeat 16 < node leaf; repeat 32 < node host; leaf -- host > >
link spine -- leaf
"""
FLAT_STAR = "node hub\n" + "".join(f"node n{k}; hub -> n{k}\n" for k in range(300))


def boxes(graph):
    """For each node's name: its left, top, right and bottom."""
    found = {}
    for group in svg_of(graph, view="expand").iter(f"{SVG}g"):
        if group.get("class") == "node":
            outline = list(map(float, re.findall(r"-?[\d.]+", group.find(f"{SVG}path").get("d"))))
            xs, ys = outline[::2], outline[1::2]
            found[group.find(f"{SVG}text").text] = min(xs), min(ys), max(xs), max(ys)
    return found


@pytest.mark.parametrize(
    "text",
    [
        LEAF_SPINE,
        LEAF_SPINE.replace("--", "->"),
        LEAF_SPINE.replace("--", "->") + "link leaf -> spine; host -> leaf",
        "node s, t; s -> t; repeat 400 < node w; s -> w -> t >",
        "node hub; repeat 3 < node r; hub -- r; repeat 150 < node w; r -- w > >",
        FLAT_STAR,
    ],
    ids=["leaf-spine", "directed", "both ways", "fork-join", "few racks", "flat"],
)
def test_a_wide_tier_is_folded_and_no_node_hides_another(text):
    graph = ptgl.loads(text)
    found = list(boxes(graph).values())
    assert len(found) == graph.size().value["nodes"]
    lefts, tops, rights, bottoms = zip(*found, strict=True)
    assert 1 / 3 < (max(rights) - min(lefts)) / (max(bottoms) - min(tops)) < 3
    for a, b in combinations(found, 2):
        assert a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1]


@pytest.mark.parametrize("k", [4, 8])
def test_the_pods_of_a_fat_tree_stand_apart_and_in_order(k):
    found = boxes(example("fat_tree", k=k))
    in_pods = sorted((box[0], name) for name, box in found.items() if not name.startswith("core"))
    pods = [int(re.search(r"\d+", name)[0]) for _, name in in_pods]
    assert pods == sorted(pods)
    downwards = sorted(found, key=lambda name: found[name][1])
    tiers = dict.fromkeys(name.partition("[")[0] for name in downwards)
    assert list(tiers) == ["core", "agg", "edge", "host"]


def test_the_switches_inside_servers_stand_below_their_hosts():
    found = boxes(example("dgx_a100"))
    downwards = sorted(found, key=lambda name: found[name][1])
    tiers = dict.fromkeys(name.partition("[")[0] for name in downwards)
    assert list(tiers) == ["network", "gpu", "nvswitch"]
    assert max(right for _, _, right, _ in found.values()) < 600


def test_a_graph_without_tiers_is_not_put_in_rows():
    found = boxes(ptgl.loads("index i = 12; repeat i < node v >; link v -- v with next i cyclic"))
    assert len({round(top) for _, top, _, _ in found.values()}) > 4
