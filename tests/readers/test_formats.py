"""The particulars of each graph format."""

import json
from random import Random

import networkx as nx
import pygraphviz
import pytest

from tests.oracle.expansion import edge_bag
from tests.readers.support import attributes, edges, read, sketch, warns
from tests.support import refusal


def random_graphs(kinds):
    random = Random(7)
    for kind in kinds * 8:
        graph = kind()
        graph.add_nodes_from(map(str, range(1, random.randint(3, 8))))
        for _ in range(random.randint(1, 12)):
            graph.add_edge(*random.choices(list(graph), k=2), weight=random.choice([1, 2, 0.5]))
        yield graph


def assert_same(graph, expected):
    found = graph.to_networkx()
    assert (set(found), found.is_directed()) == (set(expected), expected.is_directed())
    assert edge_bag(found) == edge_bag(expected) and warns(graph)


def test_what_networkx_writes():
    for graph in random_graphs([nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]):
        assert_same(read("\n".join(nx.generate_gexf(graph))), graph)
        assert_same(read("\n".join(nx.generate_pajek(graph))), graph)
        assert_same(read(json.dumps(nx.cytoscape_data(graph))), graph)


def test_matrix_market_arrays():
    for graph in random_graphs([nx.Graph, nx.DiGraph]):
        matrix, is_whole = nx.to_numpy_array(graph), graph.is_directed()
        banner = f"%%MatrixMarket matrix array real {'general' if is_whole else 'symmetric'}"
        values = [v for at, column in enumerate(matrix.T) for v in column[0 if is_whole else at :]]
        assert_same(read("\n".join(map(str, [banner, f"{len(graph)} " * 2, *values]))), graph)


@pytest.mark.parametrize("code", ["1", "001", "11", "011 2", "101", "111 3"])
def test_metis_with_each_format_code(code):
    digits, _, count = code.partition(" ")
    own = ["9"] * (int(digits) // 100 + int(digits) // 10 % 10 * int(count or 1))
    for graph in random_graphs([nx.Graph]):
        lines = [
            " ".join([*own, *(f"{other} {data['weight']}" for other, data in graph[node].items())])
            for node in graph
        ]
        text = "\n".join([f"{len(graph)} {len(graph.edges)} {code}", "% remark", *lines])
        assert_same(read(text, "g.graph"), graph)


def gexf(body, graph=""):
    nodes = '<nodes><node id="a"/><node id="b"/></nodes>'
    return f"<gexf><graph {graph}>{nodes}<edges>{body}</edges></graph></gexf>"


AB = 'source="a" target="b"'
KEYS = '"nodes": [{"key": "a"}, {"key": "b"}], "edges": [{"source": "a", "target": "b"'


@pytest.mark.parametrize(
    ("text", "expected", "warnings"),
    [
        (gexf(f'<edge {AB}/><edge {AB} weight="3"/>'), "a-b a-b:3", []),
        (gexf(f'<edge {AB} type="directed"/>'), "a>b", []),
        (
            gexf(f'<edge {AB}/><edge {AB} type="mutual"/>', 'defaultedgetype="directed"'),
            "a>b a>b b>a",
            ["mixed"],
        ),
        (gexf(f'<edge {AB} start="2009"/>'), "a-b", ["times"]),
        (gexf(f'<edge {AB}><attvalue for="weight" value="4"/></edge>'), "a-b:4", []),
        (gexf('<edge source="a" target="c"/>'), "a-c", ["`c`"]),
        ("*Vertices 3\n*Arcs\n*Edges\n1 2 5\n2 3\n", "1-2:5 2-3", []),
        ("*vertices 3\n*arcs\n1 2 c Red\n*edges\n2 3 4\n", "1>2 2>3:4 3>2:4", ["mixed"]),
        ("*Vertices 3\n*Edgeslist\n1 2 3\n2\n", "1-2 1-3", []),
        ("*Vertices 2\n*Matrix\n0 7\n2 0\n", "1>2:7 2>1:2", []),
        ("*Vertices 3 1\n*Matrix\n4 1\n", "1-2:4 1-3", []),
        ('*Vertices 2\n*Arcs :1 "x"\n1 2\n*Arcs :2 "y"\n2 1\n', "1>2 2>1", ["2 relations"]),
        ("*Vertices 2\n*Arcs\n1 2 3 [1-4,7]\n", "1>2:3", ["times"]),
        (
            "*Network a\n*Vertices 2\n*Arcs\n1 2\n*Partition p\n*Vertices 2\n1\n1\n*Network b\n",
            "1>2",
            ["first network"],
        ),
        ("4 1\n\n3\n2\n\n", "2-3", []),
        (f'{{{KEYS}, "undirected": true}}]}}', "a-b", []),
        (
            f'{{{KEYS}}}, {{"source": "b", "target": "a", "undirected": true}}]}}',
            "a>b b>a a>b",
            ["mixed"],
        ),
        (
            '[{"data": {"id": "a"}}, {"data": {"id": "b"}}, '
            '{"data": {"source": "a", "target": "b"}}]',
            "a>b",
            [],
        ),
        (
            '{"nodes": [{"id": "a", "data": {"id":1}}], "edges": [{"source": "a", "target": "a"}]}',
            "a>a",
            [],
        ),
        ('{"graph": {"nodes": 5}, "nodes": [{"id": 1}], "edges": [[1, 1]]}', "1>1", []),
        (
            '{"graphs": [{"nodes": {"a": {}}, "edges": ['
            '{"source": "a", "target": "a", "metadata": {"weight": 3}}]}]}',
            "a>a:3",
            [],
        ),
        ("p edge 2 1\nn 1 5\ne 1 2\n", "1-2", []),
        ("digraph\xa0g {\n\xa0\xa0a\xa0->\xa0b\xa0c }", "a>b\xa0c", []),
        (
            '<graphml xmlns:y="y"><graph><node id="a"/><y:edge/></graph></graphml>',
            "",
            ["namespace"],
        ),
        (
            '<graphml><graph><node id="a"/><edge source="a" target="a" weight="2"/>'
            "</graph></graphml>",
            "a>a",
            ["<data>"],
        ),
    ],
)
def test_particulars(text, expected, warnings):
    graph = read(text)
    assert sketch(graph) == expected and warns(graph, *warnings)


def test_gexf_attributes():
    text = """<gexf><graph><attributes class="node">
    <attribute id="0" title="size" type="integer"><default>1</default></attribute>
    <attribute id="1" title="zip" type="string"/></attributes>
    <nodes><node id="a" label="A"><attvalues><attvalue for="1" value="80"/></attvalues>
    <nodes><node id="b"><attvalues><attvalue for="0" value="5"/></attvalues></node></nodes>
    </node></nodes></graph></gexf>"""
    assert attributes(read(text)) == {"a": {"size": 1, "label": "A", "zip": "80"}, "b": {"size": 5}}


def test_metis_that_does_not_add_up():
    assert warns(read("3 9\n2 3\n1\n1\n", "g.graph"), "announces 9 edges")
    assert warns(read("3 3\n2 3\n", "g.graph"), "--from metis")
    one_sided = "3 2\n2 3\n\n\n"
    assert sketch(read(one_sided, "g.metis")) == "1-2 1-3"
    assert warns(read(one_sided, "g.metis"), "list it back")


@pytest.mark.parametrize(
    ("text", "name", "line", "words"),
    [
        ("4 5\n2 3 4\n1\n", "g.graph", 2, "list it back"),
        ("2 1\n1\n0\n", "g.graph", 3, "no node 0"),
        ("2 1 1\n2 5\n1\n", "g.graph", 3, "weight is missing"),
        ("1 0\n1\n1\n1\n", "g.graph", 1, "3 lines"),
        ("*Vertices 2\n*Arcs\n1 3\n", "g.net", 3, "no node 3"),
        ("*Vertices 2\n*Events\n", "g.net", 2, "*Arcs"),
        ("*Vertices 2\n*Matrix\n0 1 1\n", "g.net", 2, "3 entries"),
        ("%%MatrixMarket matrix array real general\n2 2\n1\n", "g.mtx", 2, "4 entries"),
        ("<gexf><graph>\n<edge source='a'/></graph></gexf>", "g.gexf", 2, "`target`"),
        ('<!DOCTYPE g [\n<!ENTITY x "y">]><gexf><graph/></gexf>', "g", 2, "not expanded"),
        ("<graphml><graph>\n<locator/></graph></graphml>", "g", 2, "locator"),
    ],
)
def test_a_broken_file_gets_its_line_and_cause(text, name, line, words):
    error = refusal(read, text, name)
    assert (error.code, error.line) == ("bad-file", line) and words in error.message


def test_the_defaults_in_dot_subgraphs_are_those_of_graphviz():
    random = Random(3)

    def body(depth):
        choices = [
            lambda: f"edge [weight={random.randint(2, 9)}]",
            lambda: f"n{random.randrange(10**6)} -> m",
            lambda: f"subgraph {random.choice(['s', 't', ''])} {{ {body(depth + 1)} }}",
        ]
        return "; ".join(random.choice(choices[: 3 - (depth > 1)])() for _ in range(4))

    for _ in range(100):
        text = f"digraph {{ {body(0)}; {body(0)} }}"
        theirs = pygraphviz.AGraph(string=text)
        expected = [(*edge, int(edge.attr["weight"] or 1)) for edge in theirs.edges()]
        assert sorted(edges(read(text))) == sorted(expected)


@pytest.mark.parametrize(
    ("text", "expected", "warnings"),
    [
        ("Our trains [1990]\n* two lines\n*Vertices 2\n*Arcs\n1 2\n", "1>2", ["2 such lines"]),
        ("*Vertices 3\n*Edges\n1: 1 2 5\n1:2 3\n", "1-2:5 2-3", []),
        ("*Vertices 3\n*Arcslist\n1: 1 2 3\n2: 2 3\n", "1>2 1>3 2>3", ["2 relations"]),
        (
            '<graphml><graph edgedefault="undirected"><node id="a"/><node id="b"/>'
            '<edge source="a" target="b"/><edge source="a" target="b" directed="true"/>'
            "</graph></graphml>",
            "a>b a>b b>a",
            ["mixed"],
        ),
    ],
)
def test_preambles_relations_and_mixed_directions(text, expected, warnings):
    graph = read(text)
    assert sketch(graph) == expected and warns(graph, *warnings)


def test_a_numbered_relation_has_the_name_that_was_declared_for_it():
    graph = read('*Vertices 2\n*Arcs :1 "rail"\n*Arcs :2 "road"\n1 2\n1: 2 1\n')
    assert [edge.attributes[0].value for edge in graph.template.edges] == ["road", "rail"]
