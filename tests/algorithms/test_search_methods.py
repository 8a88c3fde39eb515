"""Each method of the exact searches on its own, since small graphs seldom get past the first."""

from itertools import product
from random import Random

import pytest

import ptgl
from ptgl.algorithms.patterns import attempts
from ptgl.algorithms.patterns.adjacency import Adjacency
from ptgl.algorithms.patterns.paths import corridor, strategy
from ptgl.algorithms.patterns.subgraphs import matching, placing
from ptgl.algorithms.patterns.walks import Heading, Walks
from ptgl.api.graph import program_of
from ptgl.model.expansion import node_positions
from ptgl.model.names import instance_name
from ptgl.model.selection import Instance
from tests.oracle import searches
from tests.oracle.expansion import expand, node_of, selected
from tests.oracle.programs import Program, selection

SEEDS = range(100)


def walks_and_truth(program, random, longest=7):
    """For all instances, the lengths of the walks from a random one: as claimed, and in truth."""
    graph, template = expand(program), program_of(ptgl.loads(program.text)).model.template
    nodes = range(len(template.nodes))
    instances = [Instance(node, at) for node in nodes for at in node_positions(template, node)]
    start, heading = random.choice(instances), random.choice(list(Heading))
    if program.directed and heading is not Heading.ALONG:
        graph = graph.reverse() if heading is Heading.AGAINST else graph.to_undirected()
    truth = searches.walk_lengths(graph, instance_name(template, start), longest)
    walks = Walks(Adjacency(template), start.node, heading, longest)
    for end in instances:
        claimed = {n for n in range(longest + 1) if walks.between(start, end) >> n & 1}
        yield claimed, truth[instance_name(template, end)]


def test_no_length_of_a_walk_is_ruled_out():
    for random in map(Random, SEEDS):
        program = searches.random_lattice(random, most=30)
        assert all(truth <= claimed for claimed, truth in walks_and_truth(program, random)), program


@pytest.mark.parametrize("directed", [False, True])
def test_walk_lengths_are_exact_on_products_of_chains_rings_and_cliques(directed):
    random = Random(0)
    for kinds in product(["next", "cyclic", "other"], repeat=2):
        for sizes in [(2, 5), (3, 4), (6, 2), (7, 4)]:
            counts = dict(zip("ij", sizes, strict=True))
            program = Program(directed, [None, 0, 1], [None, "i", "j"], counts, {"v": 2})
            program.links = [("v", "v", 1, *pair) for pair in zip(kinds, "ij", strict=True)]
            assert all(a == b for a, b in walks_and_truth(program, random)), program


@pytest.mark.parametrize("method", ["one after another", "abreast", "race", "coarse"])
def test_paths_without_the_first_backtracking(method, monkeypatch):
    monkeypatch.setattr(strategy, "_MOST_FIRST_STEPS", 1 if method != "race" else 3)
    if method == "race":  # The methods that may fail get nearly all the turns.
        monkeypatch.setattr(strategy, "race", lambda *all: attempts.race(*all[2:4] * 3, all[0]))
    else:
        monkeypatch.setattr(strategy, "race", lambda *all: attempts.race(all[method == "abreast"]))
    if method == "coarse":
        monkeypatch.setattr(corridor, "_MOST_ARCS", -(10**6))
    for seed in SEEDS:
        random = Random(f"{method} {seed}")
        program = searches.random_lattice(random, most=12)
        graph, template = expand(program), ptgl.loads(program.text)
        for _ in range(4):
            source, target = random.sample(list(graph), 2)
            count, length = random.choice([1, 2, 2, 3]), random.randint(2, 5)
            key = random.choice(["length", "max_length"])
            lengths = range(length if key == "length" else 1, length + 1)
            result = template.paths(source, target, count, **{key: length})
            truth = searches.has_paths(graph, source, target, count, lengths)
            assert result.value is truth, (program, result.query)
            if truth:
                searches.check_paths(graph, source, target, count, lengths, result.witness)


@pytest.mark.parametrize("steps", [1, 5000])
def test_sources_on_lattices(steps, monkeypatch):
    monkeypatch.setattr(strategy, "_MOST_FIRST_STEPS", steps)
    for random in map(Random, SEEDS):
        program = searches.random_lattice(random, most=10)
        graph = expand(program)
        target, count, length = (
            random.choice(list(graph)),
            random.randint(1, 4),
            random.randint(1, 4),
        )
        key = random.choice(["length", "max_length"])
        lengths = range(length if key == "length" else 1, length + 1)
        result = ptgl.loads(program.text).sources(target, count, **{key: length})
        assert result.value == searches.sources(graph, target, count, lengths), program


@pytest.mark.parametrize("probing", [False, True])
def test_patterns_with_cycles_on_lattices(probing, monkeypatch):
    monkeypatch.setattr(placing, "_EDGES_PER_TRY", 10**6)
    if probing:
        monkeypatch.setattr(matching, "_HEAD_START", 0)
        monkeypatch.setattr(attempts, "_STEPS_PER_TURN", 1)
    for seed in SEEDS:
        random = Random(f"{probing} {seed}")
        program = searches.random_lattice(random, most=12)
        graph = expand(program)
        pattern = searches.random_pattern(random, graph)
        pattern.remove_nodes_from(range(5, 9))
        pattern.add_edge(*random.choices([0, len(pattern) - 1, len(pattern) // 2], k=2))
        template = ptgl.loads(program.text + searches.pattern_text(pattern))
        roots = {instance for instance in graph if searches.occurs_at(graph, pattern, instance)}
        assert template.roots("shape").value == sorted(set(map(node_of, roots))), program
        for root in (None, selection(random, program), random.choice(list(graph))):
            allowed = selected(graph, root) if root else set(graph)
            result = template.match("shape", root)
            assert result.value is bool(roots & allowed), (program, pattern.edges, root)
            if result.value:
                searches.check_embedding(graph, pattern, result.witness)
                assert result.witness["p0"] in allowed


RING = "param N = 1; index i = N; repeat i < node v >; link v -- v with next i cyclic"


@pytest.mark.parametrize("length", [2, 3, 4, 7])
def test_every_length_of_a_free_ring_is_tried(length):
    result = ptgl.loads(RING).paths("v[0]", "v[1]", length=length, free="N")
    assert result.setting == {"N": length + 1}


def test_a_ring_under_a_clique_still_gives_parallel_edges():
    graph = ptgl.loads(
        "index i = 5; repeat i < node v >; link v -> v with other i; link v -> v with next i cyclic"
    )
    assert graph.sources("v[0]", count=2, length=1).value == ["v"]


def test_an_occurrence_across_the_ends_of_a_long_chain_that_is_also_a_ring():
    graph = ptgl.loads(
        'index i = 99; repeat i < node a [kind="a"]; node b [kind="b"]; a -> b >\n'
        "link a -> a with next i cyclic; link b -> b with next i\n"
        'pattern p < node z, y [kind="a"]; node x, w [kind="b"]; y -> z; y -> x; w -> x >'
    )
    assert graph.match("p", "a[:2]").witness["z"] == "a[0]"
    assert graph.match("p", "a[1]").value is False


@pytest.mark.parametrize("size", [2, 3, 4])
def test_a_pattern_that_grows_both_ways_must_fit_on_the_chain(size):
    graph = ptgl.loads(
        f"index i = {size}; repeat 3 < repeat i < node v > >\n"
        "link v -> v with next i\n"
        "pattern p < node middle, after, before; before -> middle -> after >"
    )
    assert graph.match("p").value is (size > 2)
    for at in range(size):
        assert graph.match("p", f"v[1, {at}]").value is (0 < at < size - 1)


def test_many_alike_vertices_on_a_long_chain():
    graph = ptgl.loads(
        "index i = 100; node hub; repeat i < node v >; link hub -> v; link v -> v with next i\n"
        "pattern p < node root, centre; centre -> root; repeat 12 < node x; centre -> x > >"
    )
    assert len(set(graph.match("p", "v[0]").witness.values())) == 14
