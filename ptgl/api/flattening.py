"""A template written out, for audits and discovery, which work on every single node and edge."""

from __future__ import annotations

from ptgl import limits, progress
from ptgl.backends.grids import written_edge_grid
from ptgl.backends.objects import named_instances
from ptgl.exact import show
from ptgl.model.template import Edge, Node, Template


def expanded(template: Template) -> Template:
    """A template without blocks, whose nodes are the instances under their own names."""
    if len(template.blocks) == 1 and not template.origin:
        return template
    for what, size in (("nodes", template.node_total), ("edges", template.edge_total)):
        if size > limits.EXPANDED_EDGES:
            hint = f"there are {show(size)}; set smaller parameters with -D"
            raise limits.exceeded(f"{what} to write out", limits.EXPANDED_EDGES, hint)
    nodes: list[Node] = []
    numbers: list[dict[tuple[int, ...], int]] = [{} for _ in template.nodes]
    for name, (node, position) in named_instances(template):
        numbers[node][position] = len(nodes)
        nodes.append(Node(name, attributes=template.nodes[node].attributes))
    edges = []
    for edge, count in zip(template.edges, template.edge_counts, strict=True):
        tails, heads = numbers[edge.tail], numbers[edge.head]
        # A loop writes out single edges, for which making a grid would take most of the time.
        is_single = count == len(tails) == len(heads) == 1
        ends = (
            [[*tails, *heads]]
            if is_single
            else written_edge_grid(template, edge).positions(0, count)
        )
        for tail, head in ends:
            progress.step("writing out the edges")
            edges.append(Edge(tails[tail], heads[head], edge.weight, edge.attributes))
    return Template(tuple(nodes), tuple(edges), template.directed)
