import math
from collections import Counter

import networkx as nx
import pytest
from hypothesis import given

import ptgl
from tests.oracle import answers
from tests.oracle.expansion import edge_bag, expand, node_of, selected
from tests.oracle.programs import programs, randoms, selection
from tests.support import refusal


def fingerprint(graph, origin):
    """Colour refinement's view of a graph, starting from the node that each instance stems from."""
    colours = {instance: origin(instance) for instance in graph}
    for _ in range(6):
        around = {instance: [] for instance in graph}
        for tail, head, weight in answers.arcs(graph):
            around[tail].append((0, weight, tail == head, colours[head]))
            around[head].append((1, weight, tail == head, colours[tail]))
        colours = {v: hash((colours[v], tuple(sorted(around[v])))) for v in graph}
    return Counter(colours.values())


@given(programs(), randoms)
def test_reweight_keeps_flows_between_whole_nodes(program, random):
    graph = expand(program)
    flat = ptgl.loads(ptgl.loads(program.text).reweight().value)
    assert len(flat.template.blocks) == 1
    reweighted = flat.to_networkx()
    assert sum(w for *_, w in edge_bag(reweighted)) == sum(w for *_, w in edge_bag(graph))
    if len(program.homes) > 1:
        ends = random.sample(list(program.homes), 2)
        before, after = (
            answers.max_flow(g, *({v for v in g if node_of(v) == end} for end in ends))[0]
            for g in (graph, reweighted)
        )
        assert before == after


@given(programs(links=False, most=12), randoms)
def test_partial_gives_the_same_graph_with_the_instance_on_top(program, random):
    instance = selection(random, program, single=True)
    result = ptgl.loads(ptgl.loads(program.text).partial(instance).value).to_networkx()
    graph = expand(program)
    (pinned,) = selected(graph, instance)
    top = node_of(instance)
    assert top in result
    assert fingerprint(graph, lambda v: (v == pinned, node_of(v))) == fingerprint(
        result, lambda v: (v == top, node_of(v).partition("_")[0])
    )


@given(programs(links=False), randoms)
def test_merge_is_the_merged_graph_once_relays_are_contracted(program, random):
    node = random.choice(list(program.homes))
    result = ptgl.loads(ptgl.loads(program.text).merge(node).value).to_networkx()
    graph = expand(program)
    relays = {v for v in result if v.startswith(f"{node}_")}
    ties = [
        (u, v, key)
        for u, v, key, weight in result.edges(keys=True, data="weight")
        if u != v and {u, v} <= relays | {node} and weight == math.inf
    ]
    assert len(ties) == len(relays)
    result.remove_edges_from(ties)
    merged = nx.relabel_nodes(graph, dict.fromkeys(selected(graph, node), node))
    contracted = nx.relabel_nodes(result, dict.fromkeys(relays, node))
    assert (set(contracted), edge_bag(contracted)) == (set(merged), edge_bag(merged))


@given(programs(links=False), randoms)
def test_induced_is_one_instance_with_its_boundary(program, random):
    node = random.choice(list(program.homes))
    result = ptgl.loads(ptgl.loads(program.text).induced(node).value).to_networkx()
    graph, block, depth = expand(program), program.homes[node], len(program.axes(node))
    names = {}
    for member, home in program.homes.items():
        if block in [0, *program.path(home)]:
            for instance in selected(graph, f"{member}[{','.join('0' * depth)}]"):
                rest = instance.partition("[")[2][:-1].split(",")[depth:]
                names[instance] = f"{member}[{','.join(rest)}]" if any(rest) else member
    expected = type(graph)()
    expected.add_nodes_from(names.values())
    expected.add_weighted_edges_from(
        (names.get(u, "boundary"), names.get(v, "boundary"), weight)
        for u, v, weight in graph.edges(data="weight")
        if u in names or v in names
    )
    assert (set(result), edge_bag(result)) == (set(expected), edge_bag(expected))


def test_new_names_avoid_old_ones():
    graph = ptgl.loads("node a_rest, a_in1, boundary; repeat 3 < node a; boundary -> a >")
    assert ptgl.loads(graph.partial("a[1]").value).size().value == graph.size().value
    assert "a_in1_" in ptgl.loads(graph.merge("a").value).size().counts
    assert ptgl.loads(graph.induced("a").value).size().value == {"nodes": 2, "edges": 1}


@pytest.mark.parametrize("query", ["partial(a[0])", "merge(a)", "induced(a)", "template_acyclic()"])
def test_links_are_refused_by_name(query):
    graph = ptgl.loads("index i = 3\nrepeat i < node a >\nlink a -- a with other i")
    error = refusal(graph.query, query)
    assert error.code == "bad-query"
    assert "`link a -- a with other i` on line 3" in error.message


def test_a_weight_too_long_to_write_is_a_limit():
    graph = ptgl.loads("repeat 10^600 < repeat 10^600 < node a; a -> a > >")
    assert refusal(graph.reweight).code == "limit"


@pytest.mark.parametrize("query", ["reweight()", "partial(a[0])", "merge(a)", "induced(s)"])
def test_units_are_kept(query):
    text = "param w = 1 GB/s; node s [memory=w*2 s]; repeat 2 < node a; s -> a : w/3; s -> a : 1 >"
    result = ptgl.loads(ptgl.loads(text).query(query).value)
    flow, memory = result.maxflow("s", 'nodes("a*")').to_json(), result.total("memory").to_json()
    assert (flow["value"], flow["unit"]) == ("22/3", "Gb/s")
    assert (memory["value"], memory["unit"]) == ("16", "Gb")
