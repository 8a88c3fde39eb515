"""The last pass over a graph: its `remove` and `set` statements are carried out in their order.

Nothing is expanded. A removal becomes a line of the model's wiring, which the split applies, and a
random one becomes such a line for each part that is drawn. A `set` that covers a whole node or edge
is written into the template, and any other is a line of the wiring too.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import chain, product, repeat

from ptgl import limits, progress
from ptgl.checker.graph.changes import ChosenPart, Draw, PendingChange
from ptgl.checker.graph.edges import Connections
from ptgl.checker.graph.searching import is_search
from ptgl.checker.steps import Step
from ptgl.exact import counted, show
from ptgl.model.model import Model
from ptgl.model.records import Node
from ptgl.model.splitting.finding import EdgeFinder
from ptgl.model.splitting.wiring import EditedEdges, Removal, Setting, Wiring
from ptgl.model.template import Template


class FinishedGraph:
    """Its `model` is the result. The other fields tell formulas where values have come from."""

    def __init__(self, declared: Template, connections: Connections, is_complete: bool) -> None:
        """Where errors have left the graph incomplete, a change may match nothing."""
        self._declared, self._connections, self._is_complete = declared, connections, is_complete
        self._removals: list[Removal] = []
        self._settings: list[Setting] = []
        self._divided: set[frozenset[int] | int] = set()
        """The nodes, and the pairs of nodes, on which a setting of the wiring acts."""
        self._nodes: dict[int, Node] = {}
        """The nodes that a `set` is written into."""
        self._edges: EditedEdges | None = None
        self.draws = 0
        """How many random removals were run. Each has a stream of `shuffle` to itself."""
        self.node_steps: dict[int, list[Step]] = defaultdict(list)
        self.edge_steps: dict[int, list[Step]] = defaultdict(list)
        """For each written node or edge, the `set` statements that are written into it."""
        self.wiring_steps: list[Step] = []
        """The statement of each setting in the wiring."""
        self.drawn_indices: set[int] = set()
        """The indices of all nodes that a random removal may touch."""
        for change in progress.paced(connections.changes, "changing the graph"):
            self._carry_out(change)
        self.model = self._model()

    def setting_steps(self) -> Iterator[Step]:
        """Every `set` statement that was carried out."""
        return chain(self.wiring_steps, *self.node_steps.values(), *self.edge_steps.values())

    @cached_property
    def _finder(self) -> EdgeFinder:
        return EdgeFinder(self._declared, self._connections.subscripts)

    def _carry_out(self, change: PendingChange) -> None:
        if change.statement.arrow:
            targets = [
                Removal(tail.pick, head.pick, min(tail.enclosing, head.enclosing))
                for tail, head in self._pairs(change)
            ]
        else:
            targets = [Removal(tail.pick) for tail in change.tails]
        if isinstance(change.values, Draw):
            self._draw(change, change.values, targets)
            return
        if self._is_complete and not any(map(self._takes_some, progress.paced(targets))):
            verb = "sets" if change.values else "removes"
            if change.statement.arrow:
                hint = "no edge runs from the first selection to the second, removed or not"
                change.refuse(f"this {verb} no edge", hint)
            else:
                change.refuse(f"this {verb} no node", "`nodes(...)` sees attributes as declared")
        if not change.values:
            self._removals += targets
            return
        attributes, weight, expression, step = change.values
        for tail, head, shared, _ in progress.paced(targets):
            self._set(Setting(tail, head, shared, attributes, weight, expression), step)

    def _pairs(self, change: PendingChange) -> Iterator[tuple[ChosenPart, ChosenPart]]:
        """Each tail with each head. `nodes(...)` finds too many, so there only the joined ones."""
        statement = change.statement
        if not any(map(is_search, statement.tails + statement.heads)):
            yield from product(change.tails, change.heads)
            return
        sides = [(change.tails, change.heads)]
        if not self._declared.directed and change.tails != change.heads:
            sides.append((change.heads, change.tails))
        for tails, heads in sides:
            of_node = defaultdict(list)
            for head in heads:
                of_node[head.pick.node].append(head)
            for tail in progress.paced(tails):
                for node in sorted(self._finder.from_node[tail.pick.node].keys() & of_node.keys()):
                    yield from ((tail, head) for head in of_node[node])

    def _takes_some(self, target: Removal) -> bool:
        """Whether the graph has, before any removal, something that a removal would take."""
        tail, head, shared, _ = target
        return not head or any(self._finder.between(tail, head, shared))

    def _draw(self, change: PendingChange, draw: Draw, targets: list[Removal]) -> None:
        from ptgl.model.splitting.draws import Candidates

        for target in change.tails + change.heads:
            self.drawn_indices.update(self._declared.node_indices(target.pick.node))
        self.draws += 1
        if not self._is_complete or not draw.how_many:
            return
        candidates = Candidates(self._finder, targets, self._removals)
        if draw.how_many > candidates.size:
            left = counted(candidates.size, "edge" if change.statement.arrow else "instance")
            message = f"cannot remove {show(draw.how_many)} of {left}"
            change.refuse(message, "it draws from those that the removals before it leave")
        elif draw.how_many == candidates.size:
            self._removals += targets
        elif draw.how_many > limits.DRAWN_PARTS:
            hint = "each is written out; remove a range instead, such as `host[:1000]`"
            what = "parts in a random removal"
            raise limits.exceeded(what, limits.DRAWN_PARTS, hint, change.statement.span)
        else:
            self._removals += candidates.draw(draw.how_many, draw.seed, stream=self.draws - 1)

    def _set(self, setting: Setting, step: Step) -> None:
        """Write a setting into the template if it covers whole parts, or else into the wiring."""
        tail, head = setting.tail, setting.head
        place = frozenset((tail.node, head.node)) if head else tail.node
        edges = self._finder.joining(tail.node, head.node) if head else []
        if head and not edges:
            return
        is_partial = any(tail.subscripts) or (head and any(head.subscripts))
        if is_partial or place in self._divided or any(self._may_miss(setting, e) for e in edges):
            self._divided.add(place)  # Later settings must come after this one.
            self._settings.append(setting)
            self.wiring_steps.append(step)
        elif head:
            self._edges = self._edges or EditedEdges(self._declared.edge_columns)
            for edge in edges:
                self._edges.apply(setting, edge)
                self.edge_steps[edge].append(step)
        else:
            node = self._nodes.get(tail.node) or self._declared.nodes[tail.node]
            self._nodes[tail.node] = node._replace(attributes=setting.applied_to(node.attributes))
            self.node_steps[tail.node].append(step)

    def _may_miss(self, setting: Setting, edge: int) -> bool:
        """Whether a setting on two whole nodes may miss some instances of an edge between them."""
        is_subscripted = edge in self._connections.subscripts
        return bool(self._finder.relations[edge] or (setting.shared and is_subscripted))

    def _model(self) -> Model:
        written, connections = self._declared, self._connections
        if self._nodes or self._edges:
            nodes = tuple(map(self._nodes.get, range(len(written.nodes)), written.nodes))
            edges = self._edges.columns if self._edges else written.edge_columns
            written = Template(
                nodes, edges, written.directed, written.blocks, written.indices, written.source
            )
        removals, settings = tuple(self._removals), tuple(self._settings)
        return Model(
            written,
            weight_fault=connections.weight_fault,
            wiring=Wiring(connections.subscripts, removals, settings=settings),
            unit=connections.weights.dimension.unit,
            forwarders=_forwarders(written, connections.endpoints),
        )


def _forwarders(written: Template, endpoints: set[int]) -> frozenset[int] | None:
    """All nodes but the endpoints. None if each of those has one edge at most, and so no way on."""
    if not endpoints:
        return None
    columns, homes, wired = written.edge_columns, written.node_blocks, set[int]()
    rows = zip(columns.tails, columns.heads, columns.links or repeat(False), strict=False)
    for tail, head, is_link in rows:
        is_one_to_one = not is_link and homes[tail] == homes[head]
        for node in (tail, head):
            if node in endpoints and (node in wired or not is_one_to_one):
                return frozenset(range(len(written.nodes))) - endpoints
            wired.add(node)
    return None
