"""Discovery with links, on shuffled graphs whose names say nothing."""

from itertools import product
from random import Random

import networkx as nx
import pytest
from hypothesis import given, settings

import ptgl
from ptgl.algorithms.discovery import search
from ptgl.algorithms.discovery.flat_graph import FlatGraph
from ptgl.algorithms.discovery.layout import CHAIN, CLIQUE, RING
from ptgl.algorithms.discovery.rerolling.rolled import Copies, RolledGraph
from ptgl.readers.objects import read_networkx
from tests.oracle import shapes
from tests.oracle.expansion import expand
from tests.oracle.programs import programs, randoms
from tests.oracle.shapes import scrambled, shuffled, verified_size
from tests.support import example
from tests.tools.in_process import command

OTHER, NEXT, CYCLIC = "other {}", "next {}", "next {} cyclic"
ATTENTION_HEAD = "node q, k, v, s, w; a -- q, k, v; q, k -- s -- w; v -- w -- b"

SHAPES = {
    "leaf-spine": shapes.leaf_spine(3, 5, 4),
    "leaf-spine of twos": shapes.leaf_spine(2, 2, 2),
    "leaf-spine of equal counts": shapes.leaf_spine(4, 4, 4),
    "perceptron": shapes.perceptron(7, 5, 2),
    "fat tree 4": shapes.fat_tree(4),
    "fat tree 8": shapes.fat_tree(8),
    "rails": shapes.rail_fabric(5, 8, 4, 3),
    "rails of twos": shapes.rail_fabric(2, 2, 2, 2),
    "HyperX": shapes.grid(OTHER, (4, 4), hosts=4),
    "HyperX 2x3x5": shapes.grid(OTHER, (2, 3, 5), hosts=2),
    "hypercube 2": shapes.grid(OTHER, [2] * 2),
    "hypercube 6": shapes.grid(OTHER, [2] * 6),
    "ring of 3": shapes.grid(CYCLIC, [3]),
    "ring of 4": shapes.grid(CYCLIC, [4]),
    "torus 2x6": shapes.grid(CYCLIC, (2, 6)),
    "torus 3x3x5": shapes.grid(CYCLIC, (3, 3, 5)),
    "torus 4x4x4": shapes.grid(CYCLIC, (4, 4, 4)),
    "torus with hosts": shapes.grid(CYCLIC, (5, 6), hosts=2),
    "mesh 2x4x5": shapes.grid(NEXT, (2, 4, 5)),
    "mesh with hosts": shapes.grid(NEXT, (3, 3), hosts=2),
    "cylinder of cliques": shapes.grid([NEXT, CYCLIC, OTHER], (3, 5, 4)),
    "2 layers": shapes.layers(2, 2),
    "12 layers": shapes.layers(12, 5),
    "layers that feed the next heads": shapes.layers(12, 3, seam="b -- h"),
    "layers of attention": shapes.layers(3, 3, head=ATTENTION_HEAD),
    "layers with a shared mask": shapes.layers(4, 3) + "; node mask; link mask -- h",
    "layers with braces": shapes.layers(3, 2, NEXT, "node g, h; a -- g -- h -- b", "a, b -- a, b"),
    "ring of layers": shapes.layers(5, 3, CYCLIC),
}

SMALL_EXAMPLES = {
    "alibaba_hpn": {"segments": 2, "servers": 3, "spines": 2},
    "attention": {"layers": 3, "heads": 4},
    "datacenter": {"racks": 3, "hosts": 3},
    "dendrimer": {"arms": 2},
    "dgx_a100": {"boxes": 2},
    "fat_tree": {"k": 6},
    "fork_join": {"tiles": 2, "cells": 3},
    "hypercube": {},
    "hyperx": {"side": 3, "hosts": 3},
    "leaf_spine": {"leaves": 4, "hosts": 4},
    "matrix_product": {"n": 3},
    "perceptron": {"wide": 4, "narrow": 2},
    "polymer": {"units": 7},
    "redundant_routes": {"racks": 3},
    "star_of_cliques": {"teams": 4},
    "superpod": {"units": 2},
    "torus": {"k": 5},
    "tree": {"k": 2},
}


def size_with_links(graph):
    return verified_size(graph, ptgl.discover(graph, links=True))


@pytest.mark.parametrize("arrow", ["--", "->"])
@pytest.mark.parametrize("name", SHAPES)
def test_a_shape_is_recovered(name, arrow):
    program = ptgl.loads(SHAPES[name].replace("--", arrow))
    assert size_with_links(scrambled(program)) <= len(program.template.nodes)


@pytest.mark.parametrize("name", SMALL_EXAMPLES)
def test_an_example_is_recovered(name):
    program = example(name, **SMALL_EXAMPLES[name])
    assert size_with_links(scrambled(program)) <= len(program.template.nodes)


def test_planted_links_come_back_and_never_lose_to_nesting():
    no_larger = []

    @settings(max_examples=settings().max_examples // 2)
    @given(programs(links=True, counts=(2, 3, 4, 5, 9, 24), most=40), randoms)
    def recover(program, random):
        graph = shuffled(expand(program), random)
        size = size_with_links(graph)
        assert size <= len(ptgl.discover(graph).template.template.nodes)
        no_larger.append(size <= len(program.homes))

    recover()
    assert 100 * sum(no_larger) >= 75 * len(no_larger)


@pytest.mark.parametrize(
    ("relation", "sides"), [(CYCLIC, [3, 4, 6]), (CYCLIC, [4, 4, 5]), (NEXT, [2, 3, 4])]
)
def test_short_axes_are_written_as_the_long_ones_are(relation, sides):
    template, _ = ptgl.discover(scrambled(shapes.grid(relation, sides)), links=True)
    assert sorted(index.size for index in template.template.indices) == sides
    assert all(f"with {relation.format(axis)}\n" in template.to_ptg() for axis in "xyz")


def admits(graph, copies, relation):
    return RolledGraph.of(FlatGraph(read_networkx(graph)[0].template, ())).admits(
        Copies(copies, relation)
    )


def test_a_step_is_admitted_only_under_its_own_relation():
    graphs = {
        None: nx.empty_graph(4),
        CHAIN: nx.path_graph(4),
        RING: nx.cycle_graph(4),
        CLIQUE: nx.complete_graph(4),
    }
    for own, graph in graphs.items():
        fitting = [relation for relation in graphs if admits(graph, [[0], [1], [2], [3]], relation)]
        assert fitting == ([own] if own else list(graphs))
    assert not admits(nx.path_graph(3, nx.DiGraph), [[2], [1], [0]], CHAIN)


@pytest.mark.parametrize(
    "graph",
    [
        nx.complete_multipartite_graph(2, 2, 2, 2, 2),  # Twins that are joined to other twins.
        nx.strong_product(nx.cycle_graph(5), nx.path_graph(3)),  # Diagonals need two relations.
        nx.lexicographic_product(nx.cycle_graph(5), nx.empty_graph(3)),
        nx.path_graph(5).to_directed(),  # `with next` cannot point back.
        nx.circulant_graph(11, [1, 2]),
        nx.petersen_graph(),
    ],
)
def test_symmetry_that_links_cannot_express_does_no_harm(graph):
    assert size_with_links(shuffled(graph, Random(1))) <= len(graph)


def test_a_ring_does_not_merge_indices_that_a_link_leaves_free():
    # u, v and the next layer's w share an index, but u is joined to every w of its own layer.
    graph = nx.DiGraph()
    for layer, j in product(range(5), range(3)):
        nx.add_path(graph, [f"u{layer}{j}", f"v{layer}{j}", f"w{(layer + 1) % 5}{j}"])
        graph.add_edges_from((f"u{layer}{j}", f"w{layer}{k}") for k in range(3))
    assert size_with_links(graph) < len(graph)


@pytest.mark.parametrize("seed", range(6))
def test_the_layers_of_a_ring_are_cut_so_that_no_arrow_points_back(seed):
    ring = """index i = 7; repeat i < node a, b, c; a -> b -> c >
        link a, b -> c with next i cyclic; link c -> a with next i cyclic"""
    assert size_with_links(scrambled(ring, seed)) == 3


def test_kept_attributes_hold_along_a_chain():
    polymer = example("polymer", units=4)
    template, mapping = ptgl.discover(polymer, keep=["element"], links=True)
    assert len(template.template.nodes) == 9
    expanded = template.to_networkx()
    assert all(
        expanded.nodes[mapping[v]] == data for v, data in polymer.to_networkx().nodes.items()
    )


@pytest.mark.parametrize("order", [0, 1])
def test_the_smallest_graphs(order):
    assert size_with_links(nx.empty_graph(order)) == order


def test_the_note_owns_up_to_a_work_limit(monkeypatch):
    graph = scrambled(shapes.grid(CYCLIC, (5, 6)))
    assert "limit" not in ptgl.discover(graph, links=True).template.diagnostics[-1].message
    monkeypatch.setattr(search, "_STEPS", -1)
    monkeypatch.setattr(search, "_STEPS_PER_EDGE", 0)
    found = ptgl.discover(graph, links=True)
    assert verified_size(graph, found) > 1
    assert "a work limit cut the search short" in found.template.diagnostics[-1].message


def test_the_command_suggests_links_only_where_they_help():
    ring = "".join(f"r{k} r{(k + 1) % 7}\n" for k in range(7))
    assert "--links finds a template of 1 node" in command("discover", "-", input=ring).stderr
    assert "--links" not in command("discover", "-", input="a b\na c\na d\n").stderr
    done = command("discover", "-", "--links", input=ring)
    assert (
        "link step -> step with next position cyclic" in done.stdout
        and "--links" not in done.stderr
    )
    assert command("discover", "-", "--links", "--all", input=ring).returncode == 2


@pytest.mark.parametrize(
    ("graph", "helps"),
    [(nx.path_graph(99, nx.DiGraph), True), (nx.gnm_random_graph(99, 200, seed=1), False)],
)
def test_a_large_graph_is_judged_by_its_looks(graph, helps):
    flat = read_networkx(graph)[0].template
    assert search.links_may_help(FlatGraph(flat, ()), flat) == helps
