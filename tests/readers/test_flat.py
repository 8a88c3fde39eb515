import gzip
import json
from fractions import Fraction

import networkx as nx
import pygraphviz
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ptgl
from ptgl import limits
from tests.backends.support import EXPANDING, NAMES, compiled
from tests.oracle.expansion import edge_bag, expand
from tests.oracle.programs import programs
from tests.readers.support import edges, read
from tests.support import command, refusal

AB = [("a", "b", Fraction(3, 2)), ("b", "c", 2)]


@pytest.mark.parametrize(
    ("formats", "drawn"),
    [
        ([format for format in EXPANDING if format != "dimacs"], programs()),
        (["dimacs"], programs(weights=[0, 1, 10**30])),
    ],
    ids=["any weights", "whole weights"],
)
@given(st.data())
def test_what_compile_writes_reads_back(formats, drawn, data):
    program = data.draw(drawn)
    graph, expected = ptgl.loads(program.text), expand(program)
    for format in formats:
        text, losses = compiled(graph, format)
        if format == "edges" and not expected.number_of_edges():  # It has no header and no nodes.
            assert not text
            continue
        found = read(text, directed=program.directed).to_networkx()
        assert edge_bag(found) == edge_bag(expected), format
        assert losses or set(found) == set(expected), format


@pytest.mark.parametrize("format", EXPANDING)
@pytest.mark.parametrize(
    "name", [*NAMES, "source", "node", "a;b", "p max 1 1", "a -> b", "{", "% x"]
)
def test_any_name_reads_back(format, name):
    if format == "dot" and name[:1] in "%":
        name = f"x{name}"  # Graphviz cannot hold it otherwise.
    graph = ptgl.loads(
        f"node {json.dumps(name)}, target; {json.dumps(name)} -> target -> {json.dumps(name)}"
    )
    ending = {"node-link": "json"}.get(format, format)
    assert edges(read(compiled(graph, format)[0], f"out.{ending}")) == edges(graph)


@pytest.mark.parametrize("format", ["dot", "graphml", "node-link", "csv"])
def test_attributes_read_back(format):
    graph = ptgl.loads('node a, b; a -> b : 1/3 [n=2.5, id2="007", "=k"="=x"]')
    (edge,) = read(compiled(graph, format)[0]).template.edges
    assert edge[:4] == graph.template.edges[0][:4]


@pytest.mark.parametrize(
    "text",
    [
        "a b 1.5\n% note\n\nb\tc   2 # remark\n",
        "a b 1,5\nb c 2\n",
        "a b {'weight': 1.5, 'k': 'x y'}\nb c {'weight': 2}\n",
        "a|b|3/2\nb|c|2\n",
        "My network\n\nFROM,TO,Capacity\n,,\n a , b , 1.5 \nb,c,2,,\n",
        "Exported 2024, by ops,,\nSource Node,Target Node,Weight\na,b,1.5\nb,c,2\n",
        "sep=;\r\nweight;target;source\r\n1,5;b;a\r\n2;c;b\r\n",
        "von;nach;weight\na;b;1,50\nb;c;2\n",
        ',src,dst,weight\n0,"a","b","1.5"\n1,b,c,+2\n',
        "Links between sites\ntail head weight\na b 1.5\nb c 2\n",
        "Sites,exported,2019-07-03,\nsource,target,weight,2024\na,b,1.5,7\nb,c,2,7\n",
        "id,from_station,to_station,capacity\n1,a,b,1.5\n2,b,c,2\n",
        ",x,y,weight\n0,a,b,1.5\n1,b,c,2\n",
        "caller,callee,start,end,weight\na,b,3,4,1.5\nb,c,4,5,2\n",
        "Target Router,Source Router,weight\nb,a,1.5\nc,b,2\n",
        "#,source,target,weight\n1,a,b,1.5\n2,b,c,2\n",
        "# Source,Target,Length,Weight\na,b,100,1.5\nb,c,100,2\n",
        "# source target bandwidth\na b 1.5\nb c 2\n",
        "source | target | weight\n-------|--------|-------\n a | b | 1.5\n b | c | 2\n",
        "Backbone links\na b 1.5\nb c 2\n",
        "link id,source,target,weight,label\n1,a,b,1.5,x->y\n2,b,c,2,z\n",
        "a,b,{'weight': 1.5, 'c': 'r'}\nb,c,{'weight': 2}\n",
        '{"vertices": ["a", "b", "c"], "edges": [["a", "b", 1.5], ["b", "c", 2]]}',
        "Title\na\tb\t1.5\nb\tc\t2\n",
        '{"nodes": [{"name": "a"}, {"name": "b"}, {"name": "c"}], "links": ['
        '{"source": 0.0, "target": "1", "weight": 1.5}, {"source": 1, "target": 2, "weight": 2}]}',
        '{"a": {"b": 1.5}, "b": {"c": {"weight": 2}}}',
        '[["a", "b", 1.5], ["b", "c", {"weight": "2"}]]',
        '{"nodes": [{"id": "a"}, {"id": "b"}, {"id": "c"}], "edges": ['
        '{"from": 0, "to": 1, "weight": 1.5}, {"from": 1, "to": 2, "weight": 2}]}',
        '/**/ STRICT DiGraph {a:p:n -> b [weight=9]; {b} -> c [weight="2"]; a->b [weight=1.5] }',
    ],
)
def test_as_people_save_them(text):
    assert edges(read(text)) == AB


def test_a_first_row_that_only_looks_like_a_header_is_an_edge():
    assert len(edges(read("source,sink,5\nsource,a,1\n"))) == 2
    assert len(edges(read("u v\nv w\n"))) == 2
    assert len(edges(read("Node A,Node B\n1,2\n2,3\n"))) == 2
    doubtful = read("Person,Friend\nann,bo\nbo,cy\ncy,ann\n", "f.csv")
    assert len(edges(doubtful)) == 4 and "could be a header" in doubtful.diagnostics[0].message


DOT = r"""graph "g" { node [k=1]; a, b -- {c; subgraph s {d -- e}} -- <<b>x</b>> // c
# line
"q\"" + "r" -- -1.5 -- "long\
name"; rank = same; subgraph s {f} -- a [key=1]; a -- f [key=1]; "b\\" }"""


def test_dot_as_graphviz_reads_it():
    theirs, ours = pygraphviz.AGraph(string=DOT), read(DOT)
    assert set(ours.template.node_ids) == set(theirs.nodes())
    assert sorted(sorted(e[:2]) for e in edges(ours)) == sorted(map(sorted, theirs.edges()))


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph, nx.MultiDiGraph])
def test_what_networkx_writes(kind):
    graph = kind()
    graph.add_weighted_edges_from([(0, 1, 0.5), (0, 1, 0.5), (1, 2, 3), (2, 2, 1), (2, 1, 4)])
    graph.add_node(3)
    texts = ["\n".join(write(graph)) for write in (nx.generate_gml, nx.generate_graphml)]
    texts += map(json.dumps, (nx.adjacency_data(graph), nx.node_link_data(graph, edges="links")))
    for text in texts:
        found = read(text).to_networkx()
        assert (len(found), found.is_directed()) == (4, graph.is_directed())
        assert edge_bag(found) == edge_bag(nx.relabel_nodes(graph, str))


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("source,target,weight\na,b,1\na,b,1,5\n", 3, "4 cells"),
        ("a,b,1\nb,,2\nc,d,1\n", 2, "two nodes"),
        ("a b 1\nb c 1\ntotal\n", 3, "two nodes"),
        ('a,b,1\nb,c,1\n"c,d,1\n', 3, "quotes"),
        ('{"nodes": [{"id": 1}], "connections": [{"id": 2}]}', 1, "no `links`"),
        ("target,weight\na,1\n", 1, "which columns"),
        ("from,to,w,w\na,b,1,2\n", 1, "two columns"),
        ("digraph {\n a -> b\n b -- c\n}", 3, "`->`"),
        ('digraph {\n a -> "b\n}', 2, "never closed"),
        ("graph { a }\ngraph { b }", 2, "more follows"),
        (
            '<graphml><graph>\n<node id="a"/>\n<edge source="a" target="b"/></graph></graphml>',
            3,
            "`b`",
        ),
        ('<graphml><graph>\n<node id="a"/>\n<node id="a"/></graph></graphml>', 3, "two nodes"),
        ("<graphml>\n<graph>\n</graphml>", 3, "well-formed"),
        ('<!DOCTYPE g [\n<!ENTITY x "y">]><graphml><graph/></graphml>', 2, "not expanded"),
        ("graph [\n node [ id 1 ]\n edge [ source 1 ]\n]", 3, "`target`"),
        ("graph [\n node [ id 1\n", 2, "ends before"),
        ('{"a": ["b"],\n"b": [}', 2, "not JSON"),
        ('{"a": ["b"], "a": []}', 1, "twice"),
        (
            '{"nodes": [{"name": "a"}, {"name": "b"}], "links": [\n{"source": 0, "target": 2}]}',
            2,
            "outside the 2 nodes",
        ),
        ("p max 2 2\na 1 2 1\n", 1, "announces 2"),
        ("p max 2 1\na 1 3 1\n", 2, "no node 3"),
        ("%%MatrixMarket matrix coordinate real general\n2 3 0\n", 2, "square"),
        ("%%MatrixMarket matrix array real general\n", 1, "array"),
        (gzip.compress(b"a b\n" * 99, mtime=0)[:-9], 1, "damaged"),
        (b"PK\x03\x04", 1, "zip"),
    ],
)
def test_a_broken_file_gets_its_line_and_cause(text, line, words):
    error = refusal(read, text)
    assert (error.code, error.file, error.line) == (
        "bad-file",
        "file",
        line,
    ) and words in error.message


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("a,b,1\nb,c,1Gbps", "not a number"),
        ("a,b,1\nb,c,-1", "negative"),
        ('a,b,1\nb,c,"1,234"', "ambiguous"),
        ("a;b;800\nb;c;2.500", "ambiguous"),
        ("a;b;1,5\nb;c;1.234", "ambiguous"),
    ],
)
def test_a_bad_weight_stops_only_what_needs_weights(rows, words):
    graph = read(rows)
    assert graph.hops("a", "c").value == 2
    for action in (graph.mincut, graph.to_networkx):
        error = refusal(action)
        assert error.line == 2 and words in error.message and "--unweighted" in error.command_hint
    assert read(rows, unweighted=True).maxflow("a", "c").value == 1


def test_options(tmp_path):
    path = tmp_path / "links.txt"
    path.write_text("from,to,weight,Speed\n1,2,5,7\n2,007,5,\n")
    assert ptgl.load(path).maxflow(2, 1).value == 0
    graph = ptgl.load(path, format="csv", directed=False, weight="speed")
    assert graph.query("maxflow(2, [1, 007])").value == 8
    assert [(d.severity, d.line) for d in graph.diagnostics] == [("warning", 3), ("note", 1)]
    assert "`Speed`" in refusal(ptgl.load, path, weight="sped").command_hint
    assert refusal(ptgl.load, path, racks=3).code == "unknown-name"


def test_the_size_limit_counts_after_decompression(monkeypatch):
    monkeypatch.setattr(limits, "SOURCE_BYTES", 1000)
    assert refusal(read, gzip.compress(b"a b\n" * 300)).code == "limit"


def test_the_command_says_what_it_read():
    done = command("run", "-", "--undirected", "-q", "mincut()", input="1 2 3\n2 3 4\n")
    assert done.stdout.startswith("mincut() = 3\n")
    assert done.stderr == (
        "<stdin>: note[read]: a table with spaces and no header, undirected, 3 nodes, 2 edges; "
        "weights from the third column\n"
    )


def test_mixed_spellings():
    assert edges(read("é b\nb ".encode() + b"\xe9\n")) == [("é", "b", 1), ("b", "é", 1)]
    assert read("e\u0301 b\n").query("hops(é, b)").value == 1
    assert "two kinds of accent" in read("e\u0301 \u00e9\n").diagnostics[0].message


@pytest.mark.parametrize(
    ("text", "pairs", "warning"),
    [
        ("a b\nb c\nu v\nc d\n", "a>b b>c u>v c>d", None),
        ("s a\na t\nsource sink\n", "s>a a>t source>sink", None),
        ("node1,node2,x\nnode2,node3,y\n", "node1>node2 node2>node3", None),
        ("main(),f()\nf(),g()\n", "main()>f() f()>g()", None),
        ("source,target,2023,2024\na,b,1,3\n", "a>b", None),
        ("Links\nNew York\tBoston\nBoston\tSan Jose\n", "New York>Boston Boston>San Jose", "title"),
        ("Links of 2024\nsource target\na b\n", "a>b", "title"),
        ("My backbone network\na b\nb c\nc a\n", "a>b b>c c>a", "title"),
        ("source,target\n1,2\nsource,target\n3,4\n", "1>2 3>4", "repeats the header"),
        ("from,to\nen,to\nen,fr\n", "en>to en>fr", "names a node"),
        ("x,y,n/a\nb,c,2\nc,d,3\n", "b>c c>d", "taken for a header"),
        ("P\tF\na\tb\nb\tc\n", "P>F a>b b>c", "could be a header"),
        ("exists,Node2,Node1\n1,5,4\n", "4>5", None),
        ("from,to\nid,no\n1,2\n2,3\n", "id>no 1>2 2>3", "belong to the header"),
        ("from,to\na,b\n#N/A,b\n", "a>b", "is a comment"),
        ('{"nodes": [{"name": "1"}, {"name": "0"}], "links": [[0, 1]]}', "1>0", None),
        ('{"nodes": [{"id": 1}, {"id": 2}], "links": [[0, 1]]}', "1>2", "places"),
        ('{"nodes": [{"id": "a"}]}', "", None),
    ],
)
def test_no_row_is_dropped_or_invented_silently(text, pairs, warning):
    graph = read(text, unweighted=True)
    assert " ".join(f"{tail}>{head}" for tail, head, _ in edges(graph)) == pairs
    warnings = [d.message for d in graph.diagnostics if d.severity == "warning"]
    assert [warning in message for message in warnings] == [True] * bool(warning)
