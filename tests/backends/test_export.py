"""Exports are read back by Graphviz, NetworkX and the csv module."""

import json
import re
import warnings
from fractions import Fraction

import networkx as nx
import pygraphviz
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ptgl
from ptgl.backends import stamping
from tests.backends.support import EXPANDING, NAMES, compiled, read_back
from tests.oracle.expansion import edge_bag, expand
from tests.oracle.programs import programs
from tests.support import command, refusal


def assert_holds_the_expansion(loaded, format, expected):
    text, losses = compiled(loaded, format)
    found = read_back(text, format, expected.is_directed())
    assert edge_bag(found) == edge_bag(expected)
    assert set(found) <= set(expected)
    assert bool(losses) == (set(found) != set(expected))


@given(programs())
def test_every_output_is_the_expansion(program):
    loaded, graph = ptgl.loads(program.text), expand(program)
    for format in EXPANDING:
        if format != "dimacs":
            assert_holds_the_expansion(loaded, format, graph)

    found = loaded.to_networkx()
    assert (type(found), set(found), edge_bag(found)) == (type(graph), set(graph), edge_bag(graph))

    found = read_back(compiled(loaded, "graphml", plain_ids=True)[0], "graphml", program.directed)
    assert all(re.fullmatch(r"\w+", id, re.ASCII) for id in found) and len(found) == len(graph)
    assert edge_bag(nx.relabel_nodes(found, dict(found.nodes(data="label")))) == edge_bag(graph)


@given(programs(weights=[0, 1, 10**30]))
def test_dimacs_is_the_expansion(program):
    assert_holds_the_expansion(ptgl.loads(program.text), "dimacs", expand(program))


@given(
    programs(weights=[1, 2]),
    st.sampled_from(EXPANDING),
    st.integers(2, 30),
    st.sampled_from([1, 60, 400]),
)
def test_shards_and_chunk_sizes_change_nothing(program, format, parts, chunk):
    graph = ptgl.loads(program.text)
    whole, _ = compiled(graph, format)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(stamping, "_CHUNK", chunk)
        patch.setattr(stamping, "_WORTH_A_TABLE", 1)
        shards = [compiled(graph, format, (part + 1, parts))[0] for part in range(parts)]
    assert "".join(shards) == whole
    if format == "edges":
        sizes = [shard.count("\n") for shard in shards]
        assert max(sizes) - min(sizes) <= 1


@pytest.mark.parametrize(
    ("statement", "row"),
    [
        ("s -> a", "s\ta[{0}]"),
        ("a -> a", "a[{0}]\ta[{0}]"),
        ("link a -> a with next i cyclic", "a[{0}]\ta[{1}]"),
    ],
)
def test_numbers_across_powers_of_ten(statement, row):
    count = 120_003
    graph = ptgl.loads(f"index i = {count}; node s; repeat i < node a >; {statement}")
    rows = [row.format(number, (number + 1) % count) + "\t1" for number in range(count)]
    assert compiled(graph, "edges")[0].splitlines() == rows


def test_a_late_shard_of_a_huge_graph():
    graph = ptgl.loads("index i = 10^15; repeat i < node a >; link a -- a with other i")
    parts, last = graph.size().value["edges"] // 2, 10**15 - 1
    rows = f"a[{last - 2}]\ta[{last}]\t1\na[{last - 1}]\ta[{last}]\t1\n"
    assert compiled(graph, "edges", (parts, parts))[0] == rows
    assert refusal(compiled, graph, "edges").code == "limit"


@pytest.mark.parametrize("format", EXPANDING)
def test_names_stay_text(format):
    names = [name for name in NAMES if name or format != "dot"]
    listed = ", ".join(map(json.dumps, names))
    graph = ptgl.loads(
        f'node {listed}; repeat 2 < node a, "r\\\\\\"" ; a -> {listed}, "r\\\\\\"" >'
    )
    text, losses = compiled(graph, format)
    changed = {"a[0]": '"a[0]"'} | ({"=1+1": "'=1+1", "'=2": "''=2"} if format == "csv" else {})
    expected = {changed.get(name, name) for name in names} | {"a[0]", "a[1]", 'r\\"[0]', 'r\\"[1]'}
    assert set(read_back(text, format, True)) == expected
    assert all(any(name in loss for loss in losses) for name in changed)


@pytest.mark.parametrize("format", ["dot", "graphml", "node-link"])
def test_attributes_survive(format):
    graph = ptgl.loads(
        'node a [kind="<g>&\\"", id=1/3, size=2^70]; node b\n'
        + 'a -> b : 2.5 [key="k", "x y"=0.1]; a -> b : 2.5 [key="k", weight="heavy"]'
    )
    text, losses = compiled(graph, format)
    found = read_back(text, format, True)
    node = {key: str(value) for key, value in found.nodes["a"].items()}
    assert node == {
        "kind": '<g>&"',
        "id_" if format == "node-link" else "id": "1/3",
        "size": str(2**70),
    }
    first, second = (data for _, _, data in found.edges(data=True))
    assert (first["weight"], first["key_"], str(first["x y"])) == (Fraction(5, 2), "k", "0.1")
    assert second["weight_"] == "heavy"
    assert any("`weight_`" in loss for loss in losses)


def test_what_a_format_cannot_hold_is_said(tmp_path):
    graph = ptgl.loads('node a, b [x=1]\na -> b : 1/2 [y="=A1"]')
    assert compiled(graph, "csv")[0] == "source,target,weight,y\na,b,0.5,'=A1\n"
    assert compiled(graph, "edges")[1] == ["`edges` leaves out the attributes `x`, `y`"]
    assert compiled(graph, "ptm")[1][-1] == (
        "`ptm` leaves out the cables' speeds and the attributes `x`, `y`"
    )
    changed = ptgl.loads("node s; repeat 2 < node a; s -> a >; set s -> a[0] : 1/3")
    assert refusal(compiled, changed, "dimacs").message.endswith("weighs 1/3 after a `set`")
    assert refusal(compiled, graph, "dimacs").line == 2
    assert refusal(compiled, ptgl.loads('node "\\u0001"'), "graphml").code == "cannot-export"
    assert refusal(compiled, ptgl.loads('node ">\\\\"'), "dot").code == "cannot-export"
    assert refusal(compiled, ptgl.loads('node "%a"'), "dot").code == "cannot-export"
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        graph.compile(tmp_path / "out.tsv")
    assert len(caught) == 1 and (tmp_path / "out.tsv").read_text() == "a\tb\t0.5\n"


def test_dimacs_takes_its_terminals_from_a_query():
    graph = ptgl.loads("node s; repeat 3 < node a; s -> a >; maxflow(s, a); maxflow(s, a[2])")
    assert compiled(graph, "dimacs")[0].startswith("p max 4 3\nn 1 s\nn 4 t\n")


@given(programs())
def test_template_dot_has_a_cluster_for_each_block(program):
    dot = pygraphviz.AGraph(string=compiled(ptgl.loads(program.text), "template-dot")[0])
    clusters = [dot]
    for cluster in clusters:
        clusters += cluster.subgraphs()
    blocks = range(len(program.parents))
    inside = [
        sorted(n for n, at in program.homes.items() if b in [0, *program.path(at)]) for b in blocks
    ]
    assert sorted(sorted(cluster.nodes()) for cluster in clusters) == sorted(inside)
    assert dot.number_of_edges() == len(program.edges + program.links)


LONG = ["x" * 40_000, "😀" * 9_000, "&" * 9_000, "\n" * 20_001, "a" + "\\" * 20_000 + "b"]
LONG += ['"' * 20_000, '"\n\n' * 7_000, "x" * 20_000 + "\\"]


@pytest.mark.parametrize("text", LONG, ids=lambda text: ascii(text[-2:]))
def test_graphviz_reads_long_strings(text):
    quoted = json.dumps(text)
    graph = ptgl.loads(f"node a [{quoted}={quoted}]; repeat 2 < node {quoted}; a -> {quoted} >")
    written = compiled(graph, "dot")[0]
    found = read_back(written, "dot", True)
    assert set(found) == {"a", f"{text}[0]", f"{text}[1]"} and found.nodes["a"][text] == text
    # Newer versions of Graphviz take any length, so the strings are measured too.
    for dot in (written, compiled(graph, "template-dot")[0]):
        strings = re.findall(r'"(?:[^"\\]|\\.)*"|<[^>]*>', dot, re.DOTALL)
        assert max(len(string.encode()) for string in strings) < 16_384


def test_plain_ids_keep_a_label_of_the_users():
    text = 'repeat 2 < node "a b" [label="mine"] >'
    done = command("compile", "-", "--to", "graphml", "--plain-ids", input=text)
    assert read_back(done.stdout, "graphml", True).nodes["v0_1"] == {
        "label": "a b[1]",
        "label_": "mine",
    }
    assert "`label_`" in done.stderr
    assert refusal(compiled, ptgl.loads(text), "csv", plain_ids=True).code == "usage"
