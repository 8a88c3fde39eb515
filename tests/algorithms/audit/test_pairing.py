"""Pairing with a plan, against planted faults, and against brute force where that is possible."""

from collections import Counter
from itertools import permutations
from random import Random

import networkx as nx
import pytest

from ptgl.algorithms.audit.fabric import FlatFabric
from ptgl.algorithms.audit.findings import Differences
from ptgl.algorithms.audit.pairing.search import pair_nodes
from tests.algorithms.audit.fabrics import (
    Wired,
    built,
    dragonfly,
    leaf_spine,
    mended,
    of_graph,
    one_percent,
    planted,
    rail,
    tally,
)
from tests.support import refusal

THREE = ["missing", "slow", "swap"]
SMALL = [
    *(leaf_spine(6, 3, 4), "fat_tree(4)", rail(4, 4, 2, 2)),
    *("hyperx(4, 2, 2)", "torus2(5, 8)", "dragonfly(4, 2)"),
]
LARGER = [
    *(leaf_spine(32, 16, 8), "fat_tree(10)", rail(8, 8, 4, 4, cables=2)),
    *("hyperx(5, 3, 2)", "torus3(4, 6, 8)", "dragonfly(8, 4)"),
]


def findings(fabric, plan, kinds=True):
    """The findings, once mending them has been seen to give the plan."""
    ours, theirs = FlatFabric(fabric.flat(kinds)), FlatFabric(plan.flat())
    differences = Differences(ours, theirs, pair_nodes(ours, theirs).image)
    found, names = differences.findings(), differences.mapping()
    nodes, cables = mended(fabric, found)
    assert sorted(names[node] for node in nodes) == sorted(plan.kinds)
    renamed = Counter((frozenset(map(names.get, ends)), w) for ends, w in cables.elements())
    assert renamed == tally(plan.cables)
    return found


@pytest.mark.parametrize("use", SMALL)
def test_three_faults_are_at_most_six_findings(use):
    for seed, kinds, renamed in ((0, True, 1), (1, False, 1), (2, True, 0.6), (3, True, 0)):
        broken, count = planted(built(use), THREE, seed, hosts_too=seed == 1)
        assert 0 < len(findings(broken.shuffled(seed, renamed), built(use), kinds)) <= count


@pytest.mark.parametrize("use", LARGER)
def test_faults_in_one_cable_of_a_hundred(use):
    whole = built(use)
    broken, count = planted(whole, one_percent(whole, 1), 1)
    assert len(findings(broken.shuffled(1), whole)) <= count


@pytest.mark.parametrize("arrangement", ["absolute", "circulant"])
def test_other_dragonflies(arrangement):
    whole = dragonfly(8, 4, arrangement)
    assert len(findings(planted(whole, THREE, 0)[0].shuffled(0), whole)) <= 6


@pytest.mark.parametrize(
    "graph",
    [
        nx.random_regular_graph(6, 80, seed=1),
        nx.barabasi_albert_graph(80, 2, seed=1),
        nx.random_labeled_tree(60, seed=1),
        nx.disjoint_union(nx.petersen_graph(), nx.circular_ladder_graph(5)),
    ],
    ids=["Jellyfish", "scale-free", "tree", "two parts"],
)
def test_graphs_in_general(graph):
    whole = of_graph(graph)
    assert findings(whole.shuffled(0), whole) == []
    assert len(findings(planted(whole, ["missing", "slow"], 0)[0].shuffled(0), whole)) == 2


def test_a_plan_with_faults_of_its_own():
    older, _ = planted(built("fat_tree(6)").without("host[1,1,1]"), THREE, 7)
    assert findings(older.shuffled(0), older) == []
    assert len(findings(planted(older, ["missing"], 0)[0].shuffled(0), older)) == 1


@pytest.mark.parametrize("renamed", [0, 1])
def test_missing_and_extra_nodes(renamed):
    whole = built("fat_tree(6)")
    changed = whole.without("agg[2,1]").plus(("new", "edge[0,0]", 1), new="host")
    found = Counter(finding.kind for finding in findings(changed.shuffled(0, renamed), whole))
    assert found == {"missing-node": 1, "missing": 6, "extra-node": 1, "extra": 1}


def test_shared_names_win_over_fewer_findings():
    whole = built(leaf_spine(4, 2, 4))
    swapped = whole.less(("host[0,0]", "leaf[0]"), ("host[1,0]", "leaf[1]"))
    swapped = swapped.plus(("host[0,0]", "leaf[1]", 100), ("host[1,0]", "leaf[0]", 100))
    assert len(findings(swapped, whole)) == 4
    assert findings(swapped.shuffled(0), whole) == []


def test_names_that_are_shared_by_chance_give_way():
    whole = built("fat_tree(4)")
    assert findings(whole.shuffled(0), whole.shuffled(1)) == []


def test_tiny_multigraphs_get_the_very_fewest_findings():
    random = Random(0)

    def drawn(prefix):
        names = [f"{prefix}{n}" for n in range(5)]
        cables = [(*random.choices(names, k=2), random.choice([1, 1, 2])) for _ in range(6)]
        return Wired(dict.fromkeys(names, "switch"), cables)

    def cost(fabric, plan, order):
        names = dict(zip(fabric.kinds, order, strict=True))
        ours = tally((names[a], names[b], weight) for a, b, weight in fabric.cables)
        theirs = tally(plan.cables)
        extra, missing = (
            Counter(k for k, _ in c.elements()) for c in (ours - theirs, theirs - ours)
        )
        return (extra | missing).total()

    for _ in range(8):
        fabric, plan = drawn("a"), drawn("b")
        fewest = min(cost(fabric, plan, order) for order in permutations(plan.kinds))
        assert len(findings(fabric, plan)) == fewest


def test_the_check_refuses_findings_that_do_not_mend_the_fabric():
    whole = built("fat_tree(4)")
    ours, theirs = FlatFabric(planted(whole, THREE, 0)[0].flat()), FlatFabric(whole.flat())
    differences = Differences(ours, theirs, pair_nodes(ours, theirs).image)
    found = differences.findings()
    assert len(differences.verify(found).edges) == len(whole.cables)
    for left_out in found:
        others = [finding for finding in found if finding is not left_out]
        assert refusal(differences.verify, others).code == "internal"
