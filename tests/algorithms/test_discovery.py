import csv
from itertools import combinations
from random import Random

import networkx as nx
import pytest
from hypothesis import given, settings

import ptgl
from ptgl.algorithms.discovery.assembly import assemble
from ptgl.algorithms.discovery.budget import WorkBudget
from ptgl.algorithms.discovery.flat_graph import FlatGraph
from ptgl.algorithms.discovery.layout import Layout, UnnamedIndex
from ptgl.algorithms.discovery.nest import Nest, RepeatedNest
from ptgl.algorithms.discovery.rerolling.writing_out import nested
from ptgl.model.selection import Instance
from ptgl.model.template import Edge
from ptgl.readers.objects import read_networkx
from tests.oracle.expansion import expand
from tests.oracle.programs import WEIGHTS, programs, randoms
from tests.oracle.shapes import leaf_spine, scrambled, shuffled, verified_size, workflow
from tests.support import example, refusal
from tests.tools.in_process import command


def checked_size(graph, discovery):
    assert not discovery.template.template.links
    return verified_size(graph, discovery)


@pytest.mark.parametrize("weights", [WEIGHTS, [1]], ids=["weighted", "unweighted"])
def test_a_shuffled_expansion_is_recovered(weights):
    no_larger = []

    @settings(max_examples=settings().max_examples)
    @given(programs(links=False, weights=weights, counts=(1, 2, 3, 7, 20, 50), most=200), randoms)
    def recover(program, random):
        graph = shuffled(expand(program), random)
        no_larger.append(checked_size(graph, ptgl.discover(graph)) <= len(program.homes))

    recover()
    assert 100 * sum(no_larger) >= 96 * len(no_larger)


@given(programs(links=True, weights=[1]), randoms)
def test_symmetry_that_nesting_cannot_express_does_no_harm(program, random):
    graph = shuffled(expand(program), random)
    assert checked_size(graph, ptgl.discover(graph)) <= len(graph)


@pytest.mark.parametrize("hosts", [2, 4, 8, 16, 48])
@pytest.mark.parametrize(("spines", "leaves", "size"), [(2, 32, 4), (4, 4, 6), (9, 3, 7)])
def test_a_leaf_spine_writes_out_the_cheaper_side(spines, leaves, hosts, size):
    graph = scrambled(leaf_spine(spines, leaves, hosts))
    assert checked_size(graph, ptgl.discover(graph)) == size


@pytest.mark.parametrize("chunks", [2, 5, 11])
def test_a_workflow_does_not_get_worse_with_more_chunks(chunks):
    # The 3 samples are written out: 2 + 3*2 nodes at the top, 2 for a method, 3*4 for its branches.
    text = workflow(3, 7, chunks).replace("--", "->")
    graph = scrambled(text)
    assert checked_size(graph, ptgl.discover(graph)) == 22
    # A sample's edge to each chunk skips a level, so the chunks go too, or the methods instead.
    graph = scrambled(text + "; link trim -> align")
    expected = min(8 + 2 + 3 * (2 + 2 * chunks), 4 + 7 * (2 + 4))
    assert checked_size(graph, ptgl.discover(graph)) == expected


def test_one_costly_index_is_written_out_before_many_cheap_ones():
    # Writing out one of the five pairs adds 1 node, and the four that they all meet adds 3.
    sizes = [2, 2, 2, 2, 2, 4]
    instances = [Instance(k, (value,)) for k, size in enumerate(sizes) for value in range(size)]
    layout = Layout(list(map(UnnamedIndex, sizes)), [(k,) for k in range(6)], instances)
    assert len(nested(layout, [Edge(k, 5) for k in range(5)], WorkBudget(10_000)).nodes) == 5 + 4


def test_a_program_with_removals_is_flattened_under_its_own_names():
    star = "node hub; repeat 5 < node leaf; hub -- leaf >; remove leaf[1]"
    template, mapping = ptgl.discover(ptgl.loads(star))
    assert template.params == {"leaf_count": 4}
    assert list(mapping) == ["hub", "leaf[0]", "leaf[2]", "leaf[3]", "leaf[4]"]
    _, mapping = ptgl.discover(ptgl.loads("node a, b, c; a -- b -- c; remove a"))
    assert list(mapping) == ["b", "c"]


def test_a_networkx_graph_may_name_its_weight():
    graph = nx.star_graph(3)
    nx.set_edge_attributes(graph, {(0, 1): 5, (0, 2): 5}, "speed")
    assert list(ptgl.discover(graph).template.params.values()) == [3]
    template, _ = ptgl.discover(graph, weight="speed")
    assert sorted(edge.weight for edge in template.template.edges) == [1, 5]
    assert [d.severity for d in template.diagnostics] == ["warning", "note"]
    assert len(ptgl.discover_all(graph, 1, weight="speed")[0].template.template.nodes) == 3
    assert refusal(ptgl.discover, template, weight="speed").code == "usage"


def test_a_prism_is_not_taken_for_k33():
    parts = [nx.circular_ladder_graph(3), nx.complete_bipartite_graph(3, 3)]
    graph = nx.disjoint_union_all(parts)
    assert ptgl.discover(graph).template.components().value == 2
    checked_size(graph, ptgl.discover(graph))


@pytest.mark.parametrize("seed", range(20))
def test_regular_copies_are_found_by_search(seed):
    parts = [nx.petersen_graph(), nx.circular_ladder_graph(5), nx.frucht_graph()]
    graph = shuffled(nx.disjoint_union_all(parts * 3), Random(seed))
    assert checked_size(graph, ptgl.discover(graph)) <= 32


def test_copies_that_are_attached_differently_stay_apart():
    # Two paths x-y between a and b; in one of them the heavy end faces the other way.
    graph = nx.Graph()
    graph.add_weighted_edges_from(
        [("a", 1, 1), (1, 2, 1), (2, "b", 9), ("a", 3, 9), (3, 4, 1), (4, "b", 1)]
    )
    graph.add_edge("a", "only at a")
    assert checked_size(graph, ptgl.discover(graph)) == 7


def test_a_wrong_nesting_is_caught():
    path = FlatGraph(read_networkx(nx.path_graph(3))[0].template, ())
    assert assemble(path, Nest([1], [RepeatedNest(Nest([0], []), [{0: 2}])]).layout())
    assert (
        refusal(assemble, path, Nest([0], [RepeatedNest(Nest([1], []), [{1: 2}])]).layout()).code
        == "internal"
    )


def test_names_and_parameters_allow_what_if():
    template, mapping = ptgl.discover(example("datacenter"))
    assert template.params == {"tor_count": 40, "host_count": 16}
    assert mapping["host[3,2]"] == "host[3,2]"
    assert template.with_params(tor_count=10).maxflow("host", "storage").value == 3000


def test_attributes_count_only_if_kept():
    graph = nx.star_graph(5)
    nx.set_node_attributes(graph, {1: "gpu", 2: "gpu", 3: "cpu", 4: "cpu", 5: "cpu"}, "kind")
    assert list(ptgl.discover(graph).template.params.values()) == [5]
    template, mapping = ptgl.discover(graph, keep=["kind"])
    assert sorted(template.params.values()) == [2, 3]
    assert template.to_networkx().nodes[mapping[2]] == {"kind": "gpu"}
    assert "`kind`" in refusal(ptgl.discover, graph, keep=["knd"]).hint


@pytest.mark.parametrize(
    ("graph", "boundary", "counts"),
    [
        (nx.star_graph(4), 0, [[]]),
        (nx.star_graph(4), 1, [[4], []]),
        (nx.star_graph(4), 2, [[4], [3], []]),
        (nx.cycle_graph(6), 2, [[2], []]),
        (nx.balanced_tree(2, 2), 1, [[2, 2], [2], [2], []]),
        (nx.complete_bipartite_graph(2, 3), 3, [[3], [2], [2], []]),
    ],
)
def test_all_templates(graph, boundary, counts):
    found = ptgl.discover_all(graph, boundary)
    assert [list(template.params.values()) for template, _ in found] == counts
    sizes = [checked_size(graph, discovery) for discovery in found]
    assert sizes == sorted(sizes)


@given(programs(links=False, most=4, weights=[1]).filter(lambda p: len(expand(p)) <= 8))
def test_the_enumeration_has_no_duplicates_and_misses_nothing_smaller(program):
    graph = expand(program)
    found = ptgl.discover_all(graph, len(graph))
    assert min(checked_size(graph, discovery) for discovery in found) <= len(program.homes)
    assert all(a.template != b.template for a, b in combinations(found, 2))


def test_the_enumeration_has_limits():
    assert refusal(ptgl.discover_all, nx.path_graph(500), 3).code == "limit"
    assert "limit=" in refusal(ptgl.discover_all, nx.star_graph(6), 4, limit=2).hint


def test_the_command(tmp_path):
    edges = "hub w1\nhub w2\nhub =w3\n"
    done = command("discover", "-", "-o", "t.ptg", "--mapping", "m.csv", input=edges, cwd=tmp_path)
    assert "4 nodes and 3 edges fold into 2 nodes and 1 edge in 1 block: 50% fewer" in done.stderr
    assert ptgl.load(tmp_path / "t.ptg", w_count=9).size().value == {"nodes": 10, "edges": 9}
    rows = list(csv.reader((tmp_path / "m.csv").read_text().splitlines()))
    assert rows == [
        ["original", "instance"],
        ["hub", "hub"],
        ["w1", "w[0]"],
        ["w2", "w[1]"],
        ["'=w3", "w[2]"],
    ]
    assert "nothing repeats" in command("discover", "-", input="a b\n").stderr
    assert command("discover", "-", "--all", input=edges).stdout.count("# Template ") == 3
