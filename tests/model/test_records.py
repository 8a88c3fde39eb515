import pickle
from dataclasses import replace

import ptgl
from ptgl.model.records import EdgeColumns, NodeColumns
from ptgl.model.template import Edge, Node, Template


def test_columns_read_as_tuples_of_records():
    edges = EdgeColumns([0, 1], [1, 1], [5, 7], lines=range(1, 3))
    template = Template(NodeColumns(["a", "b"]), edges, directed=False)
    for copy in (pickle.loads(pickle.dumps(template)), replace(template, source=None), template):
        assert copy.nodes == (Node("a"), Node("b"))
        assert copy.edges == (Edge(0, 1, 5, line=1), Edge(1, 1, 7, line=2))
        assert copy.edges[1].weight == 7 and not copy.directed
    assert edges.record(1) == template.edges[1]
    assert Template(NodeColumns(["a"]), EdgeColumns([], [], []), False) == Template(
        (Node("a"),), ()
    )


def test_records_and_columns_hold_the_same():
    text = 'index i = 3; repeat i < node a [k=1] >; link a -- a with next i : 1+1 [c="x"]'
    template = ptgl.loads(text).template
    columns = NodeColumns.of(template.nodes), EdgeColumns.of(template.edges)
    again = Template(*columns, False, template.blocks, template.indices)
    assert (again.nodes, again.edges) == (template.nodes, template.edges)
