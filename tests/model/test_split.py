"""Every query, export and stored form of programs with components, loops and removals."""

import json
import math
import pickle
import random
from collections import Counter
from itertools import pairwise

import pytest
from hypothesis import assume, given, settings

import ptgl
from ptgl.api.formatting import format_source
from ptgl.api.graph import program_of
from ptgl.api.loading import from_bytes
from ptgl.api.outputs.exports import export
from ptgl.backends.formats import FORMATS
from ptgl.diagnostics import Source
from ptgl.progress import Monitor
from tests.oracle import answers, searches
from tests.oracle.composition import composed_programs, faulty_or_not, grid
from tests.oracle.expansion import edge_bag, node_of, selected
from tests.oracle.programs import randoms
from tests.support import diagnostics, refusal


def written(graph, format, shard=(1, 1)):
    _, chunks = export(program_of(graph), FORMATS[format], shard, 10**9, Monitor())
    return b"".join(chunks)


def assert_same(loaded, expected):
    found = loaded.to_networkx()
    assert dict(found.nodes(data=True)) == dict(expected.nodes(data=True))
    assert edge_bag(found) == (edge_bag(expected) if expected.edges else [])


def loaded_or_refused(text):
    """The graph and no codes, or else None and the codes of the errors."""
    try:
        graph = ptgl.loads(text)
    except ptgl.Error as error:
        return None, {found.code for found in error.diagnostics}
    assert not graph.diagnostics
    return graph, set()


@given(composed_programs(), randoms)
def test_the_expansion_its_size_its_shards_and_its_stored_forms(program, random):
    loaded = ptgl.loads(program.text)
    check_size(loaded, program.graph)
    assert_same(loaded, program.graph)
    check_shards(loaded, program.graph, random.randint(2, 5))
    check_stored_forms(loaded, program)


def check_size(loaded, graph):
    size = loaded.size()
    assert size.value == {"nodes": len(graph), "edges": len(graph.edges)}
    assert +Counter(size.counts) == Counter(map(node_of, graph))


def check_shards(loaded, graph, parts):
    for format in ("edges", "node-link"):
        whole = written(loaded, format)
        assert b"".join(written(loaded, format, (k + 1, parts)) for k in range(parts)) == whole
    assert_same(from_bytes(whole, "graph.json", {}), graph)


def check_stored_forms(loaded, program):
    formatted = format_source(Source("", program.text))
    assert format_source(Source("", formatted)) == formatted
    model = written(loaded, "model")
    reopened = from_bytes(model, "graph.model", {})
    assert loaded == reopened == ptgl.loads(formatted)
    assert_same(ptgl.loads(loaded.to_ptg()), program.graph)
    assert loaded == pickle.loads(pickle.dumps(loaded))
    assert json.loads(written(reopened, "model"))["edges"] == json.loads(model)["edges"]
    assert_same(reopened, program.graph)


@given(faulty_or_not())
def test_what_is_refused(program):
    assert {d.code for d in diagnostics(program.text)} == {program.fault()} - {None}


@pytest.mark.parametrize("seed", range(4))
def test_dense_wiring(seed):
    draws = random.Random(seed)
    for program in (grid(draws) for _ in range(settings().max_examples)):
        loaded, found = loaded_or_refused(program.text)
        # The rounds of a loop may have different faults, of which the expander sees the first.
        assert program.fault() in found if found else not program.fault(), program.text
        if not found:
            assert loaded.size().value["edges"] == len(program.graph.edges), program.text
            assert_same(loaded, program.graph)


def weight_between(graph, tails, heads, rows):
    """Check that each row names edges that exist, and that together they weigh what those do."""
    arcs = [arc for arc in answers.arcs(graph) if arc[0] in tails and arc[1] in heads]
    for row in rows:
        ends = selected(graph, row.tail), selected(graph, row.head)
        assert ends[0] <= tails and ends[1] <= heads
        assert (
            0
            < row.count
            <= sum(t in ends[0] and h in ends[1] and w == row.weight for t, h, w in arcs)
        )
    assert sum(row.count for row in rows) == len(arcs)
    return sum(row.weight * row.count for row in rows)


def check_reweighting(loaded, graph, random):
    """It keeps the flows between whole nodes."""
    names = sorted(set(map(node_of, graph)))
    if len(names) < 2:
        return
    ends = random.sample(names, 2)
    flat = ptgl.loads(loaded.reweight().value)
    pieces = ([name for name in flat.size().counts if node_of(name) == end] for end in ends)
    value, _ = answers.max_flow(graph, *(selected(graph, end) for end in ends))
    assert flat.maxflow(*pieces).value == value


@given(composed_programs(), randoms)
def test_flows_and_paths(program, random):
    loaded, graph = ptgl.loads(program.text), program.graph
    check_reweighting(loaded, graph, random)
    source, sink = program.selection(random), program.selection(random)
    sources, sinks = selected(graph, source), selected(graph, sink)
    assert loaded.count(source).value == len(sources)
    assert loaded.degree(source).value == max(degree for _, degree in graph.degree(sources))
    for result, weighted in (
        (loaded.distance(source, sink), True),
        (loaded.hops(source, sink), False),
    ):
        assert result.value == answers.distance(graph, sources, sinks, weighted)
        if result.value != math.inf:
            assert result.witness[0] in sources and result.witness[-1] in sinks
            assert all(graph.has_edge(*step) for step in pairwise(result.witness))
    if sources & sinks:
        assert refusal(loaded.maxflow, source, sink).code == "bad-query"
        return
    result, (value, side) = loaded.maxflow(source, sink), answers.max_flow(graph, sources, sinks)
    assert result.value == value
    if value != math.inf:
        assert weight_between(graph, side, set(graph) - side, result.cut) == value


@given(composed_programs(most=8))
def test_cuts_and_connectivity(program):
    loaded, graph = ptgl.loads(program.text), program.graph
    assert loaded.components().value == answers.components(graph)
    assert loaded.acyclic().value == answers.acyclic(graph)
    assume(len(graph) >= 2)
    result = loaded.mincut()
    assert result.value == answers.min_cut(graph)
    side = selected(graph, " ".join(result.side))
    assert 0 < len(side) < len(graph)
    assert weight_between(graph, side, set(graph) - side, result.cut) == result.value


@given(composed_programs(most=6), randoms)
def test_searches(program, random):
    graph = program.graph
    assume(2 <= len(graph) <= 16 and graph.edges)
    pattern = searches.random_pattern(random, graph)
    loaded = ptgl.loads(program.text + searches.pattern_text(pattern))
    roots = sorted({node_of(v) for v in graph if searches.occurs_at(graph, pattern, v)})
    assert loaded.roots("shape").value == roots
    match = loaded.match("shape")
    assert match.value == bool(roots)
    if roots:
        searches.check_embedding(graph, pattern, match.witness)
    source, target = random.sample(sorted(graph), 2)
    count, length = random.randint(1, 2), random.randint(1, 3)
    paths = loaded.paths(source, target, count, length)
    assert paths.value == searches.has_paths(graph, source, target, count, [length])
    if paths:
        searches.check_paths(graph, source, target, count, [length], paths.witness)
    assert loaded.sources(target, count, length).value == searches.sources(
        graph, target, count, [length]
    )


def is_valid(loaded, **params):
    try:
        return not loaded.with_params(**params).diagnostics
    except ptgl.Error:
        return False


@given(composed_programs(most=8), randoms)
def test_formulas(program, random):
    loaded, graph = ptgl.loads(program.text), program.graph
    names = sorted(set(map(node_of, graph)))
    ends = random.sample(names, 2) if len(names) > 1 else None
    try:
        size = loaded.size(free="n")
        flow = ends and loaded.maxflow(*ends, free="n")
    except ptgl.Error as error:
        ordered = {index for *_, kind, index in program.flat.links if kind in ("next", "cyclic")}
        ordered |= {s.index for s in program.statements if s.kind in ("next", "cyclic")}
        assert error.diagnostics[0].code == "bad-query"
        assert set(program.free) & (program.subscripted() | ordered)
        return
    for count in (1, 2, 4):
        other = program.with_count(count)
        if not other.fault() and is_valid(loaded, n=count):
            assert size(n=count) == {"nodes": len(other.graph), "edges": len(other.graph.edges)}
            if flow and count >= flow.holds_from["n"]:
                sides = (selected(other.graph, end) for end in ends)
                assert flow(n=count) == answers.max_flow(other.graph, *sides)[0]


def test_an_inner_index_is_cut_only_where_a_subscript_reaches():
    levels = "".join(f"repeat 10^9 < node v{k + 1}; v{k} -- v{k + 1}\n" for k in range(60))
    graph = ptgl.loads(f"node v0\n{levels}{'>' * 60}\nremove v60[{', '.join('5' * 60)}]")
    assert len(program_of(graph).model.template.nodes) < 2 * 60**2
    assert graph.count("v60").value == 10 ** (9 * 60) - 1


@pytest.mark.parametrize(
    ("relation", "edges"), [("next i", 10**30 - 3), ("next i cyclic", 10**30 - 2)]
)
def test_a_cut_chain_is_counted_without_unfolding_it(relation, edges):
    graph = ptgl.loads(
        f"index i = 10^30; repeat i < node v >; link v -> v with {relation}; remove v[5]"
    )
    assert graph.size().value == {"nodes": 10**30 - 1, "edges": edges}
    assert graph.count("v[:9]").value == 8
    assert "shorten `i`" in refusal(graph.hops, "v[0]", "v[9]").hint


@pytest.mark.parametrize("query", ["merge(a)", "induced(a)", "partial(a[0])", "template_acyclic()"])
def test_the_papers_transforms_refuse_removals(query):
    error = refusal(ptgl.loads("node s; repeat 4 < node a; s -> a >; remove a[1]").query, query)
    assert error.code == "bad-query" and "pure nesting" in error.message
