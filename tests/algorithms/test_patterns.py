from fractions import Fraction
from itertools import product

import networkx as nx
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import ptgl
from ptgl.algorithms.patterns.paths import corridor
from ptgl.api.graph import program_of
from ptgl.progress import Monitor
from ptgl.queries.questions import answer
from tests.oracle import answers, searches
from tests.oracle.expansion import expand, node_of, selected
from tests.oracle.programs import Program, programs, randoms, selection
from tests.support import ROOT, nested, refusal

small = programs(most=6).filter(lambda program: len(expand(program)) <= 14)
COLOUR = {"method": "color", "seed": 1}


@st.composite
def template_acyclic(draw):
    """Often with several blocks over one named index."""
    program = draw(programs(links=draw(st.booleans()), directed=True, most=6))
    edges, program.edges, program.links = program.edges, [], []
    for edge in draw(randoms).sample(edges, len(edges)):
        program.edges.append(edge)
        if not answers.template_acyclic(program):
            program.edges.pop()
    assume(len(expand(program)) <= 20)
    return program


@st.composite
def up_and_down(draw):
    """Edges climb out of some blocks and descend into others, which have the same indices."""
    random = draw(randoms)
    counts = {"i": random.randint(2, 3), "j": random.randint(1, 2)}
    program = Program(True, [None, 0, 1, 0, 3], [None, "i", "j", *random.sample("ij", 2)], counts)
    program.homes = {"v0": 2, "v1": 1, "v2": 0, "v3": 0, "v4": 3, "v5": 4}
    edges = [("v0", "v1"), ("v1", "v2"), ("v1", "v3"), ("v2", "v4"), ("v3", "v4"), ("v4", "v5")]
    program.edges = [(*edge, 1) for edge in [*edges, ("v2", "v3")] if random.random() < 0.9]
    return program


@st.composite
def long_rows(draw):
    """A chain or ring that is long enough for a search to skip positions."""
    random = draw(randoms)
    program = Program(random.random() < 0.5, [None, 0], [None, "i"], {"i": random.randint(9, 22)})
    program.homes = {"v0": 0, "v1": 1, "v2": 1}
    program.edges = random.sample(
        [("v0", "v1", 1), ("v1", "v0", 1), ("v1", "v2", 1), ("v2", "v0", 1)], 2
    )
    for _ in range(random.randint(1, 2)):
        program.links.append(
            (*random.choices(["v1", "v2"], k=2), 1, random.choice(["next", "cyclic"]), "i")
        )
    return program


def check_match(program, random, tree=False, most=7, **method):
    program.colours = {node: random.choice("xy") for node in program.homes if random.random() < 0.5}
    graph = expand(program)
    inward = tree and random.random() < 0.25
    pattern = searches.random_pattern(random, graph.reverse() if inward else graph, tree)
    pattern = pattern.reverse() if inward else pattern
    pattern.remove_nodes_from(range(most, 9))
    template = ptgl.loads(program.text + searches.pattern_text(pattern))
    roots = {instance for instance in graph if searches.occurs_at(graph, pattern, instance)}
    assert template.roots("shape", **method).value == sorted(set(map(node_of, roots)))
    for root in (None, selection(random, program)):
        allowed = selected(graph, root) if root else set(graph)
        result = template.match("shape", root, **method)
        assert result.value is bool(roots & allowed)
        if result.value:
            searches.check_embedding(graph, pattern, result.witness)
            assert result.witness["p0"] in allowed


def check_paths(program, random, **method):
    graph, template = expand(program), ptgl.loads(program.text)
    assume(len(graph) > 1)
    target = max(random.sample(list(graph), 2), key=graph.degree)
    count, length = random.choice([1, 2, 2, 3]), random.randint(1, 4)
    key = random.choice(["length", "max_length"])
    lengths = range(length if key == "length" else 1, length + 1)
    options = {"count": count, key: length, **method}
    assert template.sources(target, **options).value == searches.sources(
        graph, target, count, lengths
    )
    for source in random.sample(sorted(set(graph) - {target}), min(4, len(graph) - 1)):
        result = template.paths(source, target, **options)
        assert result.value is searches.has_paths(graph, source, target, count, lengths)
        if result.value:
            searches.check_paths(graph, source, target, count, lengths, result.witness)


@given(small, randoms)
def test_exact_matching(program, random):
    check_match(program, random, most=6)


@given(template_acyclic(), randoms)
def test_colour_coding(program, random):
    check_match(program, random, tree=True, **COLOUR)


@given(st.one_of(small, long_rows()), randoms, st.booleans())
def test_exact_paths(program, random, folded):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(corridor, "_MOST_ARCS", 10**6 if folded else -(10**6))
        check_paths(program, random)


@given(up_and_down(), randoms)
def test_colour_coding_across_blocks_over_the_same_indices(program, random):
    graph, template = expand(program), ptgl.loads(program.text)
    source, target = (
        random.choice([v for v in graph if node_of(v) in nodes])
        for nodes in (("v0", "v1"), ("v4", "v5"))
    )
    count, lengths = random.randint(1, 2), range(1, 6)
    result = template.paths(source, target, count, max_length=5, **COLOUR)
    assert result.value is searches.has_paths(graph, source, target, count, lengths)
    if result.value:
        searches.check_paths(graph, source, target, count, lengths, result.witness)


@given(template_acyclic(), randoms)
def test_paths_by_colour_coding(program, random):
    check_paths(program, random, **COLOUR)


@given(long_rows(), randoms)
def test_matching_along_chains_and_rings(program, random):
    graph = searches.simple(expand(program))
    pattern = searches.random_pattern(random, graph)
    pattern.remove_nodes_from(range(4, 9))
    assume(nx.is_connected(pattern.to_undirected()))
    root = random.choice(list(graph))
    template = ptgl.loads(program.text + searches.pattern_text(pattern))
    result = template.match("shape", root)
    assert result.value is searches.occurs_at(graph, pattern, root)
    if result.value:
        searches.check_embedding(graph, pattern, template.match("shape").witness)


@given(small, randoms)
def test_paths_with_a_free_count(program, random):
    assume(program.counts and len(expand(program)) > 1)
    index = random.choice(list(program.counts))
    source, target = random.sample(list(expand(program)), 2)
    count, lengths = random.randint(1, 2), range(random.randint(2, 3), 4)
    text = "param N = 1\n" + program.with_counts({index: "N"}).text
    key = "length" if len(lengths) == 1 else "max_length"
    lengths = lengths if key == "length" else range(1, 4)
    result = ptgl.loads(text).paths(source, target, count, free="N", **{key: 3})
    if result.value:
        graph = expand(program.with_counts({index: result.setting["N"]}))
        searches.check_paths(graph, source, target, count, lengths, result.witness)
    else:
        for graph in (expand(program.with_counts({index: n})) for n in range(1, 7)):
            assert not (
                {source, target} <= set(graph)
                and searches.has_paths(graph, source, target, count, lengths)
            )


@pytest.mark.parametrize("method", [{}, COLOUR])
def test_two_blocks_over_one_index_are_independent(method):
    graph = ptgl.loads(
        "index i = 3; node hub\n"
        "repeat i < node a, b; a -> b -> hub >; repeat i < node c, d; hub -> c -> d >"
    )
    assert graph.paths("a[2]", "d[1]", length=4, **method).witness == [
        ["a[2]", "b[2]", "hub", "c[1]", "d[1]"]
    ]
    assert graph.paths("a[2]", "b[1]", length=1, **method).value is False


STAR = "pattern star < node c; repeat {} < node leaf; c -> leaf > >"


@pytest.mark.parametrize("method", [{}, COLOUR])
@pytest.mark.parametrize(("outer", "inner"), list(product([1, 2, 3, 10**30], [1, 2, 3])))
def test_one_instance_short(method, outer, inner):
    graph = ptgl.loads(
        f"node s; repeat {outer} < node a; s -> a; repeat {inner} < node b; a -> b > >\n"
        "pattern p < node x; repeat 3 < node y; x -> y; repeat 2 < node z; y -> z > > >"
    )
    assert graph.match("p", **method).value is (outer >= 3 and inner >= 2)


@pytest.mark.parametrize("count", [2, 3, 4])
def test_colour_coding_unrolls_a_block_that_is_one_short_of_the_leaves(count):
    graph = ptgl.loads(f"node s; repeat {count} < node a; s -> a >; {STAR.format(3)}")
    assert graph.match("star", **COLOUR).value is (count >= 3)


def reports(text, query):
    """The answer, and a measure of the work that does not depend on the machine."""
    seen = []
    graph = ptgl.loads(f"{text}\n{query}")
    monitor = Monitor(listener=lambda *report: seen.append(report))
    return answer(program_of(graph), program_of(graph).queries[0], monitor).value, len(seen)


TWO_STARS = """pattern star <
  node r, c, d; r -> c, d
  repeat 7 < node k; c -> k >
  repeat 6 < node l; d -> l >
>"""
LEAVES = ", ".join(f"n{number}" for number in range(12))


@pytest.mark.parametrize(
    "text",
    [
        f"node hub, {LEAVES}; hub -> {LEAVES}; {STAR.format(13)}",
        f"node hub; repeat 12 < node n; hub -> n >; {STAR.format(13)}",
        # Degrees allow these; only the pattern's symmetry keeps the search short.
        f"node a, b, {LEAVES}; node x, y, z; a, b -> {LEAVES}; x -> a, b\n" + TWO_STARS,
        "node a, b, x; repeat 12 < node n; a, b -> n >; repeat 9 < node m >; x -> a, b\n"
        + TWO_STARS,
    ],
    ids=range(4),
)
def test_orders_of_alike_leaves_are_not_tried(text):
    value, work = reports(text, "match(star)")
    assert value is False and work < 200


def test_work_does_not_depend_on_large_counts():
    text = (
        "index x, y = {0}; node hub; repeat x < repeat y < node v > >; link hub -- v\n"
        "link v -- v with next x cyclic; link v -- v with next y\n"
        "pattern k4 < index i = 4; repeat i < node p >; link p -- p with other i >"
    )
    assert reports(text.format(10**3), "match(k4)") == reports(text.format(10**30), "match(k4)")
    assert reports(text.format(10**30), "match(k4)")[0] is False
    assert reports(text.format(10**30), "paths(v[0, 5], v[2, 6], count=5, max_length=7)")[0] is True


def test_the_largest_pattern():
    graph = ptgl.loads(
        f"param n = 1999; node s; repeat 10^30 < node w; s -> w >; {STAR.format('n')}"
    )
    assert len(set(graph.match("star").witness.values())) == 2000
    assert refusal(graph.with_params(n=2000).match, "star").code == "limit"
    assert graph.with_params(n=2000).match("star", limit=2001).value


def test_colour_coding_unrolls_only_what_the_pattern_reaches():
    text = nested(60).replace("--", "->")
    graph = ptgl.loads(
        text + "pattern p < node x; repeat 2 < node y; x -> y; repeat 2 < node z; y -> z > > >"
    )
    assert graph.roots("p", **COLOUR).value == sorted(f"v{depth}" for depth in range(59))


def test_a_seed_repeats_and_a_no_states_its_bound():
    graph = ptgl.loads(f"param n = 5; node hub, {LEAVES}; hub -> {LEAVES}; {STAR.format('n')}")
    witnesses = [graph.match("star", method="color", seed=seed).witness for seed in (1, 1, 2)]
    assert witnesses[0] == witnesses[1] != witnesses[2]
    assert graph.match("star", **COLOUR).error is None
    no = graph.with_params(n=13).match("star", method="color", error=1e-9)
    assert (no.value, no.error) == (False, Fraction(1, 10**9)) and "at most 1e-9" in str(no)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("node s, t; repeat 2 < node a, b; s -> a -> b -> t >", "`s -> a -> b -> t`"),
        ("node s; repeat 2 < node a >; link s -> a", "`link s -> a`"),
        ("node s; s -> s; pattern p < node x, y; x -> y -> x >", "a tree"),
        ("node s; s -- s; pattern p < node x >", "directed"),
        (
            "node "
            + ", ".join(f"n{i}" for i in range(40))
            + "; n0 -> "
            + ", ".join(f"n{i}" for i in range(40))
            + "; "
            + STAR.format(25).replace("star", "p"),
            "hours",
        ),
    ],
    ids=range(5),
)
def test_colour_coding_refuses_with_the_reason(text, words):
    graph = ptgl.loads(text if "pattern" in text else text + "; pattern p < node x >")
    assert words in refusal(graph.match, "p", **COLOUR).message


@pytest.mark.parametrize(
    "query",
    [
        "paths(a[0], a[0], length=2)",
        "paths(a, s, length=2)",
        "paths(a[0], s)",
        "paths(a[0], s, length=2, max_length=2)",
        "paths(a[0], s, count=0, length=2)",
        "paths(a[0], s, length=2, seed=1)",
        'paths(a[0], s, length=2, method="colour")',
        "paths(a[0], s, length=2, free=[M])",
        "paths(a[0], s, length=2, free=[W])",
        "paths(a[N - 1], s, length=2, free=[N])",
        "paths(s, [a[N - 1]], length=2, free=[N])",
        "paths(s, [[a[N - 1]]], length=2, free=[N])",
        "paths(s, target=[a[N - 1:]], length=2, free=[N])",
        "paths(s, a[0], length=N, free=[N])",
    ],
)
def test_bad_searches(query):
    graph = ptgl.loads(
        "param N = 2; param M = 1; param W = 3; node s; s -> s : W - 3\n"
        " repeat N < node a >; repeat 2*M < node b >"
    )
    assert refusal(graph.query, query).code == "bad-query"


def test_a_length_beyond_any_path_means_any_length():
    graph = ptgl.loads("node s, m, t; repeat 10^9 < node a, b; s -> a -> m -> b -> t >")
    assert graph.paths("s", "t", count=1, max_length=10**12).value is True
    assert graph.paths("s", "t", count=2, max_length=10**12).value is False


def test_a_path_leaves_the_ends_neighbours_to_the_other_paths():
    text = (ROOT / "examples/fat_tree.ptg").read_text()
    value, work = reports(
        text.partition("size()")[0], "paths(edge[0, 0], edge[1, 0], count=24, length=6)"
    )
    assert value is True and work < 200


def test_a_split_pattern_is_rooted_at_its_first_instance_that_remains():
    graph = ptgl.loads(
        "node a, b, c; a -> b -> c\n"
        "pattern p < repeat 4 < node x >; link x[3] -> x[1]; link x[1] -> x[2]; remove x[0] >"
    )
    assert graph.roots("p").value == ["b"]
    assert graph.match("p").witness == {"x[1]": "b", "x[2]": "c", "x[3]": "a"}


def test_colour_coding_refuses_a_removal():
    graph = ptgl.loads("node s; repeat 3 < node a; s -> a >; remove a[1]; pattern p < node x >")
    assert "pure nesting" in refusal(graph.match, "p", **COLOUR).message
