"""The nearest regular fabric, against the fabric in which the faults were planted."""

from collections import Counter
from itertools import combinations, product

import networkx as nx
import pytest

import ptgl
from ptgl.algorithms.audit.regular.nearest import nearest_regular
from tests.algorithms.audit.fabrics import (
    Wired,
    built,
    leaf_spine,
    mended,
    of_graph,
    one_percent,
    planted,
    rail,
    tally,
)

LEAF_SPINE, FAT_TREE, RAIL = leaf_spine(12, 6, 8), "fat_tree(8, 100)", rail(8, 4, 4, 3, cables=2)
THREE = ["missing", "slow", "swap"]
TIERED = [LEAF_SPINE, FAT_TREE, RAIL]


def findings(wired, kinds=True):
    return nearest_regular(wired.flat(kinds)).findings


def kinds_found(wired, kinds=True):
    return Counter(finding.kind for finding in findings(wired, kinds))


def switch_graph(flat):
    switches = {v for v, node in enumerate(flat.nodes) if node.attributes[0].value == "switch"}
    return nx.MultiGraph([edge[:2] for edge in flat.edges if switches.issuperset(edge[:2])])


def restores(broken, whole, kinds=True):
    return mended(broken, findings(broken, kinds)) == (set(whole.kinds), tally(whole.cables))


@pytest.mark.parametrize("kinds", [True, False])
@pytest.mark.parametrize("use", [*TIERED, leaf_spine(4, 2, 4), "fat_tree(6, 100)"])
def test_a_missing_cable_a_slow_one_and_a_swap_are_found(use, kinds):
    for seed in range(3):
        whole = built(use).shuffled(seed)
        assert restores(planted(whole, THREE, seed)[0], whole, kinds)


@pytest.mark.parametrize("kinds", [True, False])
@pytest.mark.parametrize(
    "use", [leaf_spine(32, 16, 8), "fat_tree(12, 100)", rail(16, 8, 8, 3), "hyperx(5, 3, 2, 100)"]
)
def test_faults_in_one_cable_of_a_hundred_are_found(use, kinds):
    whole = built(use).shuffled(kinds)
    assert restores(planted(whole, one_percent(whole, kinds), kinds)[0], whole, kinds)


@pytest.mark.parametrize("use", TIERED)
def test_a_host_swapped_with_an_uplink_takes_no_more_findings_than_were_planted(use):
    for seed in range(6):
        broken, count = planted(built(use), ["swap", "swap"], seed, hosts_too=True)
        assert len(findings(broken.shuffled(seed))) <= count


@pytest.mark.parametrize(
    "use", ["fat_tree(4, 100)", "hyperx(3, 2, 2, 100)", "hyperx(4, 2, 2, 100)"]
)
def test_three_faults_where_a_vote_cannot_find_them(use):
    """Equally short lists may mend these in other ways, so only the design must come back."""
    whole = built(use)
    for seed in range(12):
        broken, count = planted(whole.shuffled(seed), THREE, seed, hosts_too=seed % 3 > 0)
        regular = nearest_regular(broken.flat())
        assert len(regular.findings) <= count
        assert nx.is_isomorphic(switch_graph(regular.flat), switch_graph(whole.flat()))


def test_a_hyperx_with_unequal_axes():
    sides = """index x = 3; index y = 5; index z = 2
        repeat x < repeat y < repeat z < node r [kind="switch"] > > >
        for cable in 2 < link r -- r with other x : 100 >
        link r -- r with other y : 400; link r -- r with other z : 100"""
    whole = of_graph(ptgl.loads(sides).to_networkx())
    assert restores(planted(whole, THREE, 0)[0], whole)
    assert kinds_found(whole.without("r[1,1,1]")) == {"missing-node": 1, "missing": 9}


def test_two_adapters_of_a_server_that_a_swap_has_cabled_to_each_other():
    whole = built(rail(4, 4, 2, 2))
    broken = whole.less(("host[1,2,1]", "leaf[1,1]"), ("host[1,2,2]", "leaf[1,2]"))
    broken = broken.plus(("host[1,2,1]", "host[1,2,2]", 400), ("leaf[1,1]", "leaf[1,2]", 400))
    assert restores(broken, whole)


@pytest.mark.parametrize("kinds", [True, False])
def test_two_hosts_that_a_swap_has_cabled_to_each_other(kinds):
    broken = built(LEAF_SPINE).less(("host[0,0]", "leaf[0]"), ("host[1,0]", "leaf[1]"))
    broken = broken.plus(("host[0,0]", "host[1,0]", 100), ("leaf[0]", "leaf[1]", 100))
    assert kinds_found(broken, kinds) == {"missing": 2, "extra": 2}


FAULTLESS = [
    *TIERED,
    *(f"{family}({k}, {n})" for family in ("torus", "mesh") for k in (2, 3, 4, 6) for n in (1, 2)),
    *(
        "torus(4, 3)",
        "mesh2(2, 4)",
        "mesh2(2, 7)",
        "mesh(12, 1)",
        "hypercube(3)",
        "hypercube(4)",
        "tree(3, 3)",
    ),
    *("hyperx(2, 3, 2)", "hyperx(3, 3, 1)", "dragonfly(2, 1)", "dragonfly(4, 2, global=2)"),
    *("slim_fly(5, 2)", "bcube(2, 1)", "bcube(4, 1)", "fat_tree(2)", "fat_tree(4)"),
]


@pytest.mark.parametrize("use", FAULTLESS)
def test_a_faultless_fabric_has_no_finding(use):
    for kinds in (True, False):
        regular = nearest_regular(built(use).shuffled(0).flat(kinds))
        assert regular is None or regular.findings == []


def test_a_graph_without_regularity_is_not_guessed_at():
    for seed in range(4):
        for graph in (nx.gnm_random_graph(60, 150, seed), nx.barabasi_albert_graph(60, 2, seed)):
            assert nearest_regular(of_graph(graph).flat(kinds=False)) is None


def test_small_random_graphs_get_no_findings():
    for seed, order in product(range(6), (8, 12)):
        sparse = nx.gnm_random_graph(order, order + order // 5, seed)
        bipartite = nx.bipartite.random_graph(order // 3, order - order // 3, 0.4, seed)
        for graph in (sparse, bipartite, nx.random_regular_graph(4, order, seed)):
            regular = nearest_regular(of_graph(graph).flat(kinds=False))
            assert regular is None or regular.findings == []


def test_a_workflow_is_no_rail_fabric():
    workflow = """node start, end
        repeat 2 <
          node merge, sift, save; start -- sift; save -- end
          repeat 20 < node part; link start -- part; part -- merge >
          repeat 6 < node study; merge, sift -- study -- save >
        >"""
    assert nearest_regular(of_graph(ptgl.loads(workflow).to_networkx()).flat(kinds=False)) is None


@pytest.mark.parametrize("use", TIERED)
def test_an_empty_host_port_is_no_fault_unless_it_is_to_be_filled(use):
    whole = built(use)
    hosts = [name for name, kind in whole.kinds.items() if kind == "host"]
    gapped = whole.without(*hosts[::37])
    assert findings(gapped) == []
    filled = nearest_regular(gapped.flat(), fill_hosts=True).flat
    assert (len(filled.nodes), len(filled.edges)) == (len(whole.kinds), len(whole.cables))


def test_a_leaf_without_hosts_is_still_a_leaf():
    whole = built(FAT_TREE).without(*(f"host[2,1,{n}]" for n in range(4)))
    assert restores(whole.less(("edge[2,1]", "agg[2,3]")), whole)


@pytest.mark.parametrize("kinds", [True, False])
def test_an_adapter_on_another_rails_leaf(kinds):
    whole = built(RAIL)
    moved = whole.less(("host[1,5,2]", "leaf[1,2]")).plus(("host[1,5,2]", "leaf[1,0]", 400))
    assert restores(moved, whole, kinds)


def test_adapters_that_are_cabled_to_one_another_are_a_server():
    whole = built(rail(8, 4, 4, 2))
    servers = [f"{unit},{slot}" for unit in range(2) for slot in range(8)]
    rails = list(combinations(range(4), 2))
    links = [(f"host[{at},{a}]", f"host[{at},{b}]", 900) for at in servers for a, b in rails]
    whole = whole.without(*(f"backplane[{at}]" for at in servers)).plus(*links)
    broken = whole.less(("host[1,5,2]", "leaf[1,2]"), links[0][:2], ("leaf[0,0]", "spine[1]"))
    assert restores(broken.plus(("host[1,5,2]", "leaf[1,0]", 400)), whole)


def test_descriptions_show_the_rails_where_the_wiring_does_not():
    whole = built(leaf_spine(4, 3, 1)).without(*(f"host[{leaf},0]" for leaf in range(4)))
    adapters = [(f"gpu{n} mlx5_{r}", f"leaf[{r}]", 100) for n in range(8) for r in range(4)]
    whole = whole.plus(*adapters, **{adapter: "host" for adapter, _, _ in adapters})
    moved = whole.less(("gpu3 mlx5_1", "leaf[1]")).plus(("gpu3 mlx5_1", "leaf[2]", 100))
    assert restores(moved, whole)


@pytest.mark.parametrize(
    ("use", "switch", "cables"),
    [
        (FAT_TREE, "agg[3,1]", 8),
        (FAT_TREE, "core[2,0]", 8),
        (RAIL, "leaf[1,2]", 16),
        (RAIL, "backplane[0,3]", 4),
    ],
)
def test_a_missing_switch(use, switch, cables):
    assert kinds_found(built(use).without(switch)) == {"missing-node": 1, "missing": cables}


@pytest.mark.parametrize("neighbour", ["edge[0,0]", "agg[0,0]", "core[0,0]"])
def test_an_extra_switch(neighbour):
    whole = built(FAT_TREE)
    assert restores(whole.plus(("stray", neighbour, 100), stray="switch"), whole)


def test_what_real_fabrics_do_on_purpose_is_no_fault():
    whole = built(LEAF_SPINE)
    peers = [(f"leaf[{n}]", f"leaf[{n + 1}]", 100) for n in range(0, 12, 2)]
    storage = [("tank", "spine[0]", 100), ("tank", "spine[0]", 100), ("fast", "leaf[0]", 800)]
    second = [("leaf[3]", f"spine[{n}]", 400) for n in range(6)]
    older = [(a, b, 200 if "spine[1]" in (a, b) else weight) for a, b, weight in whole.cables]
    assert restores(whole.plus(*peers, ("leaf[1]", "leaf[2]", 100)), whole.plus(*peers))
    assert findings(whole.plus(*storage, tank="host", fast="host")) == []
    assert findings(whole.plus(*second)) == []
    assert findings(Wired(whole.kinds, older)) == []


def test_a_slow_cable_is_found_without_tiers():
    whole = built("dragonfly(4, 2, local=400, global=200, downlink=100)")
    for seed in range(3):
        cables = list(whole.cables)
        cables[seed * 61] = (*cables[seed * 61][:2], 25)
        assert restores(Wired(whole.kinds, cables), whole)
