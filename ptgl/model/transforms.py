"""The paper's transforms, each from one template to another."""

from __future__ import annotations

from collections.abc import Iterable

from ptgl import limits, progress
from ptgl.diagnostics import Error
from ptgl.exact import INF
from ptgl.model.folding.fold import Fold
from ptgl.model.names import box_text, edge_text, subscript, unused
from ptgl.model.records import ROOT_BLOCK
from ptgl.model.selection import written_box
from ptgl.model.template import ROOT, Attribute, Block, Edge, Index, Node, Template
from ptgl.units import Measure, Unit


def require_nesting(template: Template, what: str) -> None:
    """Refuse a template with links, and name the first, or one with removals."""
    if template.links:
        link = template.links[0]
        message = (
            f"{what} needs pure nesting, but there is `{edge_text(template, link)}`{link.place}"
        )
        raise Error.of("bad-query", message, template.span_of(link))
    if template.origin:
        message = f"{what} needs pure nesting, with no subscript, `remove` or partial `set`"
        raise Error.of("bad-query", message)


def with_units(template: Template, unit: Unit | None) -> Template:
    """The template with its weights and attributes spelt with their units, to be written out.

    This is for a flat graph or a transform's result, whose values have no text of their own. `unit`
    is that of the weights.
    """

    def spelt(attributes: tuple[Attribute, ...]) -> tuple[Attribute, ...]:
        return tuple(map(_with_unit, attributes))

    nodes, edges = template.node_columns, template.edge_columns
    nodes = nodes._replace(attributes=list(map(spelt, progress.paced(nodes.attributes))))
    edges = edges._replace(attributes=list(map(spelt, progress.paced(edges.attributes))))
    if unit:
        distinct = progress.paced(set(edges.weights))
        texts = {w: Measure(unit.to_standard(w), unit.dimension).expression for w in distinct}
        edges = edges._replace(expressions=list(map(texts.__getitem__, edges.weights)))
    return Template(nodes, edges, template.directed, template.blocks, template.indices)


def _with_unit(attribute: Attribute) -> Attribute:
    if not attribute.dimension or isinstance(attribute.value, str):
        return attribute
    return attribute._replace(expression=Measure(attribute.value, attribute.dimension).expression)


def reweight(template: Template) -> Template:
    """A flat graph in which each edge weighs what all its instances do (section 3.1).

    It has the flows of the expanded graph between whole nodes. To keep that true, a node along a
    chain becomes one node for each position, and one that subscripts cut, one for each piece.
    """
    fold, draft = Fold(template), _Draft(template)
    written = template.written
    for number in range(fold.order):
        box = written_box(template, next(fold.boxes(number)))
        node = template.nodes[fold.node(number)]
        if box.size == written.node_instances(box.node):
            draft.node(node.name, ROOT, node.attributes)
        else:
            position = box_text(written, box).rpartition("[")[2][:-1]
            draft.node(draft.new_name(node.name + subscript([position])), ROOT, node.attributes)
    bundles = zip(fold.tails, fold.heads, fold.capacities(), fold.origins, strict=True)
    for tail, head, weight, origin in bundles:
        draft.edge(Edge(tail, head, weight, template.edges[origin].attributes))
    return draft.finish()


def partial(template: Template, node: int) -> Template:
    """The same expanded graph, with one instance of a node at the top level (section 3.2).

    All instances of a node are alike, so it does not matter which. Each block around the node
    gives up one instance, which keeps the names, to the top level. The others form a new block.
    """
    require_nesting(template, "`partial`")
    draft = _Draft(template)
    path = template.ancestry(template.nodes[node].block)
    kept = draft.copy(ROOT, dict.fromkeys([ROOT, *path], ROOT))
    draft.copy_edges(template.edges, kept)
    for depth, block in enumerate(path, 1):
        others = template.indices[template.blocks[block].over].size - 1
        if others:
            suffix = f"_rest{depth}" if len(path) > 1 else "_rest"
            rest = draft.copy(block, {block: draft.block(ROOT, others)}, suffix)
            touching = (edge for edge in template.edges if edge.tail in rest or edge.head in rest)
            draft.copy_edges(touching, kept | rest)
    return draft.finish()


def merge(template: Template, node: int) -> Template:
    """All instances of a node as one node at the top level (section 4.2).

    Its edges reach it without skipping a level through relay nodes, joined at infinite weight.
    """
    require_nesting(template, "`merge`")
    draft = _Draft(template)
    blocks = {ROOT: ROOT}
    copies = draft.copy(ROOT, blocks)
    merged, name = copies[node], template.nodes[node].name
    draft.nodes[merged] = draft.nodes[merged]._replace(block=ROOT)
    relays: dict[str, int] = {}

    def relay(role: str) -> int:
        """The innermost relay for the edges that come `in`, go `out` or are undirected."""
        role = role if template.directed else "relay"
        if role not in relays:
            outer = merged
            for depth, block in enumerate(template.ancestry(template.nodes[node].block), 1):
                inner = draft.node(draft.new_name(f"{name}_{role}{depth}"), blocks[block])
                draft.edge(Edge(outer, inner, INF) if role == "out" else Edge(inner, outer, INF))
                outer = inner
            relays[role] = outer
        return relays[role]

    for edge in template.edges:
        head = relay("in") if edge.head == node else copies[edge.head]
        tail = copies[edge.tail]
        if edge.tail == node:
            tail = head if edge.head == node else relay("out")
        draft.edge(Edge(tail, head, edge.weight, edge.attributes))
    return draft.finish()


def induced(template: Template, node: int) -> Template:
    """One instance of a node's block, and its neighbours outside as one node (section 5.1)."""
    require_nesting(template, "`induced`")
    draft = _Draft(template)
    block = template.nodes[node].block
    copies = draft.copy(block, {block: ROOT})
    edges = [edge for edge in template.edges if edge.tail in copies or edge.head in copies]
    outside = {end for edge in edges for end in (edge.tail, edge.head)} - copies.keys()
    if outside:
        copies |= dict.fromkeys(outside, draft.node(draft.new_name("boundary"), ROOT))
    draft.copy_edges(edges, copies)
    return draft.finish()


class _Draft:
    """A template under construction from the parts of another, without its parameters."""

    def __init__(self, original: Template) -> None:
        self.original = original
        self.nodes: list[Node] = []
        self.edges: list[Edge] = []
        self.blocks = [ROOT_BLOCK]
        self.indices: list[Index] = []
        self.taken = set(original.node_ids)

    def new_name(self, wish: str) -> str:
        name = unused(wish, self.taken)
        self.taken.add(name)
        return name

    def block(self, parent: int, count: int) -> int:
        self.blocks.append(Block(parent, len(self.indices)))
        self.indices.append(Index(count))
        return len(self.blocks) - 1

    def node(self, name: str, block: int, attributes: tuple[Attribute, ...] = ()) -> int:
        _require_room(len(self.nodes), limits.TEMPLATE_NODES, "nodes")
        self.nodes.append(Node(name, block, _without_expressions(attributes)))
        return len(self.nodes) - 1

    def edge(self, edge: Edge) -> None:
        _require_room(len(self.edges), limits.TEMPLATE_EDGES, "edges")
        self.edges.append(edge._replace(attributes=_without_expressions(edge.attributes)))

    def copy(self, top: int, blocks: dict[int, int], suffix: str = "") -> dict[int, int]:
        """Copy the nodes in and below a block, and return where each went.

        `blocks` says where some blocks go. The others are copied too, and are added to it. With a
        `suffix`, the copies get new names.
        """
        copies = {}
        for number in self.original.subtree(top):
            parent, over = self.original.blocks[number]
            if number not in blocks:
                blocks[number] = self.block(blocks[parent], self.original.indices[over].size)
            for member in self.original.members[number]:
                node = self.original.nodes[member]
                # `str` makes a dotted name a quoted one, so that the result is a plain program.
                name = self.new_name(node.name + suffix) if suffix else str(node.name)
                copies[member] = self.node(name, blocks[number], node.attributes)
        return copies

    def copy_edges(self, edges: Iterable[Edge], copies: dict[int, int]) -> None:
        for edge in edges:
            self.edge(Edge(copies[edge.tail], copies[edge.head], edge.weight, edge.attributes))

    def finish(self) -> Template:
        parts = tuple(self.blocks), tuple(self.indices)
        return Template(tuple(self.nodes), tuple(self.edges), self.original.directed, *parts)


def _require_room(held: int, limit: int, what: str) -> None:
    progress.step("transforming")
    if held >= limit:
        hint = "queries work on the program as it is, without the transform"
        raise limits.exceeded(f"{what} in the result", limit, hint)


def _without_expressions(attributes: tuple[Attribute, ...]) -> tuple[Attribute, ...]:
    """The expressions may use parameters, which the result does not have."""
    return tuple(attribute._replace(expression=None) for attribute in attributes)
