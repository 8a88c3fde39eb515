"""What the table reader takes, what it skips or doubts, and matrices and adjacency lists."""

from random import Random

import networkx as nx
import pytest

import ptgl
from tests.oracle.expansion import edge_bag
from tests.readers.support import read, sketch, warns
from tests.support import command, refusal


@pytest.mark.parametrize(
    ("text", "expected", "warnings"),
    [
        ("from,to,weight\n,,Gbps\na,b,2\n", "a>b:2", ["units"]),
        ("from,to,weight\nname,name,[Gb/s]\na,b,2\n", "a>b:2", ["units"]),
        ("from,to,weight\n-,-,vehicles/h\na,b,2\n", "a>b:2", ["units"]),
        ("from,to,weight\na,b,2\nb,c,3\nTotal,,5\n", "a>b:2 b>c:3", ["totals"]),
        ("from,to,weight\na,b,2\nb,c,3\n,Sum:,99\n", "a>b:2 b>c:3", ["totals"]),
        ("from,to,weight\na,b,2\nb,c,3\n,,5\n", "a>b:2 b>c:3", ["totals"]),
        ("id,from,to,weight\n1,a,b,2\n2,b,c,3\nTotal,,,5\n", "a>b:2 b>c:3", ["totals"]),
        ("a;b;2,5\nb;c;1\nTotal;all;3,5\n", "a>b:5/2 b>c", ["totals"]),
        ("a b 2\nb c 3\ntotal 5\n", "a>b:2 b>c:3", ["totals"]),
        ("a b 2\nb c 3\ntotal c 4\n", "a>b:2 b>c:3 total>c:4", []),
        ("a total 2\nb c 3\ntotal c 5\n", "a>total:2 b>c:3 total>c:5", []),
        ("a b 2\nb c 3\nc sum 5\n", "a>b:2 b>c:3 c>sum:5", []),
        ("3 2\n1 2 5\n2 3 4\n", "1>2:5 2>3:4", ["numbers of nodes"]),
        ("3 2\n1 2\n1 3\n", "3>2 1>2 1>3", ["numbers of nodes"]),
        ("1 2 3\n2 3 4 5\n3 1 2\n", "1>2:3 2>3:4 3>1:2", ["uneven"]),
        ("from to weight cost\na b 2 7\nb c 3\n", "a>b:2 b>c:3", ["uneven"]),
        ("1 2 3 4\n2 3 4 5\n", "1>2:3 2>3:4", ["4 cells"]),
        ("0 1 2\n1 0 3\n2 3 0\n", "0>1:2 1>0:3 2>3:0", ["--from matrix"]),
        ("0 1\n1 0\n", "0>1 1>0", ["--from matrix"]),
        ("0 1 2\n1 2 3\n2 3 4\n", "0>1:2 1>2:3 2>3:4", []),
        ("s 1 2\n1 2 3\n2 3 4\n", "s>1:2 1>2:3 2>3:4", []),
        (",x,y\na,1,0\nb,0,1\n", "1>0 0>1", ["header", "--from matrix"]),
        ("link,A,B,capacity\n0,1,2,6\n", "0>1:6", ["--ends"]),
        ("from,to,capacity\na,b,\n", "a>b", ["no weight"]),
        ("```csv\nfrom,to\na,b\n```\n", "a>b", []),
        ("von,nach,capacity\na,b,6\n", "a>b:6", []),
        ("from,to,type\na,b,undirected\n", "a-b", []),
        ("from,to,Type\na,b,Directed\nb,c,Undirected\n", "a>b b>c c>b", ["mixed"]),
    ],
)
def test_rows_that_are_skipped_or_doubted(text, expected, warnings):
    graph = read(text)
    assert sketch(graph) == expected and warns(graph, *warnings)


def test_a_third_column_of_nodes():
    assert warns(read("a b c\nb c a\n"), "--from adjlist")


@pytest.mark.parametrize(
    ("text", "ends"),
    [
        ("Roads\nLINK,A,B,capacity\n0,1,2,6\n1,2,3,4\n", "A,B"),
        ("source,target,b,a,weight\nx,y,2,1,6\nx,y,3,2,4\n", ("A", "B")),
        ("# id A B weight\n7 1 2 6\n8 2 3 4\n", "A, B"),
        ("7 1 2 6\n8 2 3 4\n", (2, 3)),
        ("LINK,B,A,capacity\n0,2,1,6\n1,3,2,4\n", "3,2"),
        ('[{"a": 1, "z": 2, "weight": 6}, {"a": 2, "z": 3, "weight": 4}]', "a,z"),
    ],
)
def test_ends(text, ends, tmp_path):
    (tmp_path / "roads").write_text(text)
    assert sketch(ptgl.load(tmp_path / "roads", ends=ends)) == "1>2:6 2>3:4"


@pytest.mark.parametrize(
    ("text", "expected", "warnings"),
    [
        ("link\tnode\tnode\tkm\n1\ta\tb\t6\n2\tb\tc\t4\n", "a>b b>c", ["header"]),
        ("Our roads\nno,u,v\n1,7,8\n2,8,9\n", "7>8 8>9", ["title"]),
        ("The roads of our town\nlink node node\n1 7 8\n2 8 9\n", "7>8 8>9", ["header", "title"]),
        ("link,left,right\ne1,a,b\ne2,b,c\n", "a>b b>c", ["header"]),
        ("link,site1,site2\ne1,a,b\ne2,c,d\n", "a>b c>d", ["header"]),
        ("e1,a,b\ne2,c,d\n", "a>b c>d", []),
        ("x,a,b\ny,b,c\n", "a>b b>c", []),
        ("1,a,b\n2,c,d\n", "a>b c>d", []),
    ],
)
def test_a_header_is_no_edge_under_numbered_ends(text, expected, warnings):
    graph = read(text, ends="2,3", unweighted=True)
    assert sketch(graph) == expected and warns(graph, *warnings)


def test_wrong_ends():
    assert "`head`" in refusal(read, "tail,head\na,b\n", ends="tail,haed").command_hint
    assert "1 to 2" in refusal(read, "1 2\n2 3\n", ends="1,3").command_hint
    assert warns(read("digraph { a -> b }", ends="A,B"), "`ends` is not used")
    for ends in ("A", "A,A", "A,B,C", 5):
        assert refusal(read, "a b\n", ends=ends).code == "usage"
    assert command("run", "-", "--ends", "A").returncode == 2


@pytest.mark.parametrize(
    ("text", "format", "warnings"),
    [
        ("from/to;a;b;c\na;;5;\nb;;;3,0\nc\n", None, []),
        ("a b c\na 0 5 0\nb 0 0 3\nc 0 0 0\n", None, []),
        ('"","c","b","a"\n"a",NA,5,-\n"b",3,0.0,0e+00\n"c",0,0,0\n', None, []),
        ("Links\n\ta\tb\tc\na\t0\t5\t0\nb\t0\t0\t3\nc\t0\t0\t0\n", None, ["title"]),
        (",a,b,c,Total\na,0,5,0,5\nb,0,0,3,3\nc,0,0,0,0\nTotal,0,5,3,8\n", None, ["total"] * 2),
        ("src,a,b,c,All\na,0,5,0,5\nb,0,0,3,3\nc,0,0,0,0\nAll,0,5,3,8\n", None, ["All"] * 2),
        (",a,b,c\na,x,5,\nb,,x,3\nc,,,x\n", None, []),
        (",A,B,C\na,0,5,0\nb,0,0,3\nc,0,0,0\n", None, []),
        (",a,b,c\na,0,5,0\nb,0,0,3\nc.,0,0,0\n", None, ["different labels"]),
        ("a,b,c\n0,5,0\n0,0,3\n0,0,0\n", "matrix", []),
        ("a 0 5 0\nb 0 0 3\nc 0 0 0\n", "matrix", []),
        (",b,c\na,5,0\nb,0,3\n", "matrix", ["different labels"]),
    ],
)
def test_labelled_matrices(text, format, warnings):
    graph = read(text, format=format)
    assert sketch(graph) == "a>b:5 b>c:3" and warns(graph, *warnings)


@pytest.mark.parametrize("delimiter", " \t,;")
@pytest.mark.parametrize("directed", [True, False])
def test_matrices_and_lists_of_random_graphs(delimiter, directed):
    random = Random(1)
    for size in range(2, 9):
        graph = nx.gnp_random_graph(size, 0.4, random, directed)
        graph.add_edge(1, 1)
        lists = "\n".join(nx.generate_adjlist(graph, delimiter))
        nx.set_edge_attributes(graph, 1, "weight")
        found = read(lists, "g.adjlist", directed=directed).to_networkx()
        assert len(found) == size and edge_bag(found) == edge_bag(nx.relabel_nodes(graph, str))

        nx.set_edge_attributes(
            graph, {edge: random.randint(1, 9) for edge in graph.edges}, "weight"
        )
        rows = [[graph[a].get(b, {}).get("weight", 0) for b in graph] for a in graph]
        labelled = [["id", *graph], *([node, *row] for node, row in enumerate(rows))]
        for table in [rows] + [labelled] * (size > 2):
            text = "\n".join(delimiter.join(map(str, row)) for row in table)
            format = "matrix" if table is rows else None
            found = read(text, format=format, directed=directed).to_networkx()
            assert len(found) == size and edge_bag(found) == edge_bag(nx.relabel_nodes(graph, str))


def test_a_matrix_whose_columns_alone_are_numbered():
    assert sketch(read("0,1,2\n0,5,0\n0,0,3\n0,0,0\n", format="matrix")) == "0>1:5 1>2:3"


@pytest.mark.parametrize(
    "text",
    [
        "h[0,0],h[0,1],5\nh[0,1],core,3\n",
        "h[0,0] h[0,1] 5\nh[0,1] core 3\n",
        'from,to,weight\n"h[0,0]",h[0,1],5\nh[0,1], core,3\n',
        ",h[0,0],h[0,1],core\nh[0,0],0,5,0\nh[0,1],0,0,3\ncore,0,0,0\n",
    ],
)
def test_the_name_of_an_instance_needs_no_quotes(text):
    graph = read(text)
    assert sketch(graph) == "h[0,0]>h[0,1]:5 h[0,1]>core:3" and warns(graph)


def test_an_undirected_matrix_that_is_not_symmetric():
    graph = read("0 5\n3 0\n", format="matrix", directed=False)
    assert sketch(graph) == "0-1:5 1-0:3" and warns(graph, "different values")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("0 1 0\n1 0\n0 0 0\n", "2 entries"),
        ("0,1,0\n1,0,1\n", "3 entries"),
        ("0,1\n1,0\n1,1\n", "square"),
        ("a,b\n0,1\n1,0\n1,1\n", "square"),
        (",a,a\na,0,1\nb,1,0\n", "twice"),
    ],
)
def test_broken_matrices(text, words):
    assert words in refusal(read, text, format="matrix").message


def test_adjacency_lists():
    text = 'a: b, h[0,1] # remark\n"x y" -> (0, 1)\nalone\n'
    graph = read(text, format="adjlist")
    assert sketch(graph) == "a>b a>h[0,1] x y>(0, 1)" and "alone" in graph.template.node_ids
    assert sketch(read("a b\nb a c\n", format="adjlist", directed=False)) == "a-b b-c"
    for weighted in ("a 1\nb {'weight': 2}\n", "1\t2,7\t3,9\n"):
        assert "weights" in refusal(read, weighted, format="adjlist").message
