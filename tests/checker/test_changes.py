"""`set`, `remove K of` and `nodes(...)` in them. tests/model/test_split.py has the brute force."""

from collections import Counter
from itertools import combinations

import pytest

import ptgl
from ptgl import limits
from ptgl.api.graph import program_of
from tests.checker.marks import assert_marked, lines_of
from tests.support import refusal

CASES = """
node a, b, c; a -- b; «bad-set|set a -- c : 2»; set b -- a : 2
node a, b; a -> b; «bad-set|set b -> a [p=1]»; remove a; set a -> b : 2; set a [p=1]
node a [k=1]; set a [k=2]; «bad-set|set nodes(k=2) [p=1]»; «bad-remove|remove nodes("b*")»
node a; «bad-set|set a []»; set «bad-set|edges()» [p=1]; remove nodes(«bad-remove|a»)
node a [k=«unknown-name|x»]; set nodes(k=1) [p=1]; «bad-set|set nodes(j=1) [p=1]»
node a; set «unknown-name|b» [k=1]; «bad-set|set nodes(k=1) [p=1]»; count(nodes(k=1))
node a; a -> a; set a -> a : «bad-weight|-1»; set a -> a [«weight-attribute|weight=2»]
node a; set «unknown-name|b» [p=1]; set a [p=«unknown-name|q»]; set a [p=1, «duplicate-name|p»=2]
node a, b; a -> «unknown-name|c»; set a -> b : 2; remove 5 of a -> b
node a, b; a -> b; set a «mixed-arrows|--» b : 2
index i = 1; repeat i < node a >; link a -- a with other i; «bad-set|set a -- a : 2»
node k [x=1]; component c() < node a; «bad-set|set nodes(x=1) [p=1]» >; use c()

node a, b; a -- b; «bad-remove|remove 2 of a -- b»; remove 0 of a -- a
node a, b; a -- b; remove 1 of a -- b; remove a -- b; «bad-remove|remove 1 of a -- b»
repeat 3 < node a, b; a -- b >; remove a[0]; «bad-remove|remove 3 of b -- a»; remove 2 of a -- b
repeat 3 < node a; «bad-remove|remove 1 of a» >
component c() < repeat 3 < node a >; «bad-remove|remove 1 of a» >; repeat 2 < use c() >
repeat 3 < node a >; remove «bad-count|1/2» of a; remove 1 of a [«bad-remove|sed=1»]
repeat 3 < node a >; remove 1 of a [seed=«bad-remove|1/2»]
repeat 10^9 < node a >; «limit|remove 10^8 of a»
param x = «bad-expression|shuffle(3, 3, 0)»; param y = «bad-expression|shuffle(0, 3, 1/2)»
"""
CLOS = """param k = 4; index plane = k
repeat plane < repeat k < node core > >
repeat k < repeat plane < node agg >; repeat k < node leaf >; link leaf -- agg >
link agg -- core
"""


@pytest.mark.parametrize("case", lines_of(CASES))
def test_marked_errors(case):
    assert_marked(case)


def attributes(text):
    return dict(ptgl.loads(text).to_networkx().nodes(data=True))


def test_the_later_of_two_settings_wins_key_by_key():
    found = attributes(
        "set a[1:] [p=1, q=1]; repeat 3 < node a [p=0, r=0] >; set a [q=2]; set a[2] [q=3]"
    )
    assert list(found.values()) == [
        {"p": 0, "q": 2, "r": 0},
        {"p": 1, "q": 2, "r": 0},
        {"p": 1, "q": 3, "r": 0},
    ]


def test_setting_whole_nodes_and_edges_needs_no_split():
    text = "node s; repeat 10^30 < node a; s -- a >; set nodes() [p=2]; set a -- s : 5 [p=1]"
    graph = ptgl.loads(text)
    assert not program_of(graph).model.wiring
    assert graph.total("p").value == 3 * 10**30 + 2
    assert graph.maxflow("s", "a[0]").value == 5


def test_a_query_finds_the_instances_that_were_set():
    graph = ptgl.loads(
        'repeat 10^9 < repeat 4 < node a [state="up"] > >; set a[5:8, 1] [state="down"]\n'
        "remove a[6]"
    )
    assert graph.count('nodes(state="down")').value == 2
    assert graph.count('nodes(state="up")').value == 4 * 10**9 - 6


def test_reweighting_keeps_what_was_set():
    graph = ptgl.loads("node s; repeat 3 < node a; s -> a >; set a[1] [p=2]; set s -> a[2] : 5")
    flat = ptgl.loads(graph.reweight().value)
    assert (flat.total("p").value, flat.maxflow("s", 'nodes("a*")').value) == (2, 7)


def test_a_search_in_a_component_sees_its_own_nodes_by_their_own_names():
    found = attributes(
        'node ab; component c(k) < node ab, b; set nodes("a*") [p=k] >\n'
        "use c(1) as x; use c(2) as y"
    )
    assert {name: own["p"] for name, own in found.items() if own} == {"x.ab": 1, "y.ab": 2}


def test_formulas_follow_what_is_set():
    graph = ptgl.loads(
        "param n = 3; param w = 2; node s [p=w]; repeat 4 < repeat n < node a [p=1]; > >\n"
        "link s -> a : 100; set s -> a : w; set s -> a[0] : 3*w [p=n]; set a[1:] [p=w]; set s [p=7]"
    )
    assert graph.maxflow("s", "a", free=["n", "w"])(n=5, w=7) == 5 * (21 + 3 * 7)
    assert graph.total("p", free=["n", "w"])(n=5, w=7) == 7 + 5 + 15 * 7 + 25


@pytest.mark.parametrize(
    "change",
    [
        "remove n of b",
        "remove 1 of b [seed=n]",
        "remove 1 of a",
        "remove 1 of a -> b",
        "set nodes(x=n) [p=1]",
        "set nodes(y=2) [p=1]",
        "set b[n] [p=1]",
    ],
)
def test_a_formula_is_refused_where_a_parameter_decides_what_changes(change):
    text = "param n = 2; repeat n < node a >; repeat 5 < node b [x=2, y=n] >; link a -> b\n"
    error = refusal(ptgl.loads(text + change).size, free="n")
    assert error.code == "bad-query" and "depends on `n`" in error.message


def test_every_set_of_edges_is_drawn_equally_often():
    """The candidates are a clique less an edge, and an edge of a second statement."""
    text = "index i = 4; repeat i < node a >; node b; link a -- a with other i; link a[0] -- b\n"
    text += "remove a[1] -- a[3]\n"
    whole = {frozenset(ends) for ends in ptgl.loads(text).to_networkx().edges()}
    graph, seen = ptgl.loads(text + "param s = 0; remove 2 of a -- a, b [seed=s]"), Counter()
    for seed in range(450):
        left = graph.with_params(s=seed).to_networkx().edges()
        seen[frozenset(whole - set(map(frozenset, left)))] += 1
    assert set(seen) == set(map(frozenset, combinations(whole, 2)))
    assert sum((count - 30) ** 2 / 30 for count in seen.values()) < 36  # Chi-squared at 0.1%.


def removed(text, **params):
    """What a program's draws take, as the positions of their ends."""
    removals = program_of(ptgl.loads(text, **params)).model.wiring.removals
    ends = ((r.tail.subscripts, r.head.subscripts if r.head else ()) for r in removals)
    return [tuple(own.start for own in tail + head) for tail, head in ends]


def test_the_draws_are_those_of_every_release():
    draws = "remove 2 of leaf -- agg [seed=7]; remove 2 of nodes() [seed=7]"
    assert removed(CLOS + draws) == [(2, 3, 2, 1), (3, 3, 3, 3), (1, 2), (1, 3)]
    assert removed(CLOS + draws, k=10**6) == [
        (244303, 537369, 244303, 518317),
        (719753, 19481, 719753, 875302),
        (300477, 838585),
        (895806, 466677),
    ]


def test_a_draw_depends_on_nothing_but_its_candidates():
    draw = "remove 5 of leaf -- agg [seed=3]\n"
    alone = removed(CLOS + draw)
    assert removed(f"{CLOS}set leaf[1:3, 2] [p=1]; link core[0] -- core[1]; {draw}") == alone
    assert removed(f"{CLOS}{draw}remove core[0, 0]")[:5] == alone
    assert set(removed(CLOS + draw.replace("5", "3"))) < set(alone)


def test_draws_from_a_huge_graph_and_from_what_little_is_left_of_one():
    graph = ptgl.loads(CLOS + "remove 5 of agg -- core; remove 3 of leaf", k=10**9)
    assert graph.count("leaf").value == 10**18 - 3
    assert graph.size().value["edges"] == 2 * 10**27 - 5 - 3 * 10**9
    text = "index i = 10^30; repeat i < node a >; link a -- a with other i; remove a[3:]\n"
    assert ptgl.loads(text + "remove 2 of a -- a").size().value == {"nodes": 3, "edges": 1}
    assert (
        ptgl.loads("repeat 10^9 < node a >; node b; remove 10^9 of a").count("nodes()").value == 1
    )


def test_both_sides_of_the_limit_on_a_draw(monkeypatch):
    monkeypatch.setattr(limits, "DRAWN_PARTS", 5)
    assert ptgl.loads("repeat 9 < node a >; remove 5 of a").count("a").value == 4
    assert refusal(ptgl.loads, "repeat 9 < node a >; remove 6 of a").code == "limit"


@pytest.mark.parametrize("count", [4, 40])
def test_changes_among_few_and_among_many_links_of_a_loop(count):
    graph = ptgl.loads(
        f"let n = {count}; repeat n < node a >; for i in n < link a[i] -> a[(i + 1) % n] >\n"
        "link a[:2] -> a[2:] : 10; remove a[1] -> a[2]; set a[2:] -> a : 3"
    )
    weights = Counter(weight for *_, weight in graph.to_networkx().edges(data="weight"))
    assert weights == {1: 1, 3: count - 2, 10: 2 * (count - 2) - 1}
