"""Ways to export and draw a graph, and to read the result with other libraries."""

import csv
import io
import json
import math
from fractions import Fraction
from xml.etree import ElementTree

import networkx as nx
import pygraphviz

from ptgl.api.graph import program_of, weighted_model
from ptgl.api.outputs.exports import export
from ptgl.api.outputs.pictures import draw_dot
from ptgl.backends.formats import FORMATS
from ptgl.backends.pictures import style
from ptgl.progress import Monitor

SVG = "{http://www.w3.org/2000/svg}"
EXPANDING = ["edges", "csv", "dot", "graphml", "node-link", "dimacs"]
"""The formats that hold any graph under its own names."""
NAMES = [
    "NODE",
    "edge",
    "a:b",
    "a#1",
    "#a",
    "end\\",
    'q"q',
    "<b>",
    "t\tab",
    "=1+1",
    "a[0]",
    "x\\ny",
]
NAMES += ["two\nlines", " pad ", "a,b", "&amp;", "é节", "{{ x }}", "", "'=2", "-1", 'b\\"', "c\rr"]


def compiled(graph, format, shard=(1, 1), **options):
    losses, chunks = export(program_of(graph), FORMATS[format], shard, 10**9, Monitor(), **options)
    return b"".join(chunks).decode(), [loss.message for loss in losses]


def number(text):
    return math.inf if str(text).lower().startswith("inf") else Fraction(str(text))


def read_back(text, format, directed):
    graph = nx.MultiDiGraph() if directed else nx.MultiGraph()
    if format in ("edges", "csv"):
        rows = list(
            csv.reader(io.StringIO(text, newline=""), delimiter="," if format == "csv" else "\t")
        )
        graph.add_weighted_edges_from(row[:3] for row in rows[format == "csv" :])
    elif format == "dimacs":
        rows = [line.split(" ", 3) for line in text.split("\n")]
        names = {row[2]: json.loads(row[3]) for row in rows if row[0] == "c"}
        graph.add_nodes_from(names.values())
        graph.add_weighted_edges_from((names[r[1]], names[r[2]], r[3]) for r in rows if r[0] == "a")
        sizes = [str(len(graph)), str(graph.number_of_edges())]
        assert rows[0] == ["p", "max" if directed else "cut", *sizes]
    elif format == "dot":
        dot = pygraphviz.AGraph(string=text)
        assert dot.directed == directed
        graph.add_nodes_from((str(node), dict(node.attr)) for node in dot.nodes())
        graph.add_edges_from((*map(str, edge), dict(edge.attr)) for edge in dot.edges())
    elif format == "graphml":
        graph = nx.read_graphml(io.BytesIO(text.encode()), force_multigraph=True)
    else:
        graph = nx.node_link_graph(json.loads(text), edges="edges")
    assert graph.is_directed() == directed
    for _, _, data in graph.edges(data=True):
        data["weight"] = number(data["weight"])
    return graph


def render_here(dot):
    """Graphviz's SVG, without the process of its own that ptgl starts for it."""
    graph = pygraphviz.AGraph(string=dot)
    return graph.draw(format="svg", prog=graph.graph_attr.get("layout") or "dot")


def svg_of(graph, query=None, view="template", **options):
    dot = draw_dot(weighted_model(graph), view, query and graph.query(query), **options)
    return ElementTree.fromstring(render_here(dot))


def drawn(graph, query=None, **options):
    """The texts and the stroke of each cluster, node and edge."""
    found = {"cluster": [], "node": [], "edge": []}
    for group in svg_of(graph, query, **options).iter(f"{SVG}g"):
        texts = " | ".join(" ".join(text.text.split()) for text in group.iter(f"{SVG}text"))
        path = next(group.iter(f"{SVG}path"), None)
        if group.get("class") in found:
            marks = (path.get("stroke") == style.MARK, "stroke-dasharray" in path.attrib)
            found[group.get("class")].append((texts, *marks))
    return {kind: sorted(items) for kind, items in found.items()}
