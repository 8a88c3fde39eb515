"""The function behind `worst`, the check of its arguments, and its result."""

from __future__ import annotations

from itertools import pairwise
from typing import TYPE_CHECKING, Any

from ptgl import limits
from ptgl.backends.pictures.marks import Marks
from ptgl.diagnostics import Undecided
from ptgl.exact import show, show_decimal
from ptgl.model.model import Model
from ptgl.model.names import arrow, spell, subscript
from ptgl.model.selection import Instance, Selection, everything, written_box
from ptgl.queries.arithmetic import with_decimal
from ptgl.queries.results import Result, Table
from ptgl.queries.spec import Call
from ptgl.queries.traffic import members_of

if TYPE_CHECKING:
    from ptgl.algorithms.failures.damage import Damaged
    from ptgl.algorithms.failures.measures import Measure
    from ptgl.algorithms.failures.search import Worst

_MEASURES = ("maxflow", "alltoall", "allgather", "hops", "diameter")


class WorstResult(Result):
    """`failed` has a smallest set of failures that gives the value; `intact` is that with none.

    Each failure is a `remove` statement, or words if it is one of several parallel edges.
    """

    def __init__(self, query: str, model: Model, worst: Worst) -> None:
        super().__init__(query, worst.value)
        self.intact = worst.intact
        self._model, self._failures = model, worst.state.failures
        self.failed = _descriptions(worst.state)

    def fields(self) -> dict[str, Any]:
        return {"failed": self.failed, "intact": self.intact}

    def details(self, full: bool = False) -> list[str | Table]:
        if not self.failed:
            return ["no such failure makes it worse"]
        return [f"intact it is {with_decimal(self.intact)}; the worst failure:", *self.failed]

    def marks(self) -> Marks:
        ends = [
            [self._model.select([end.box])[0].first for end in (tail, head) if end]
            for tail, head, _ in self._failures
        ]
        nodes = [pair[0] for pair in ends if len(pair) == 1]
        return Marks(instances=nodes, steps=[step for pair in ends for step in pairwise(pair)])


def validate(call: Call) -> None:
    inner: Call = call.values["query"]
    if inner.query.name.text not in _MEASURES:
        message = f"`worst` cannot try failures on `{inner.query.name.text}`"
        raise call.fault(message, "query", f"it takes {', '.join(_MEASURES)}")
    if inner.values.get("free"):
        raise inner.fault("`worst` gives no formula", "free", "try `ptgl sweep` instead")
    given = [name for name in ("edges", "nodes") if name in call.values]
    if len(given) != 1:
        raise call.fault("give either `edges` or `nodes`", hint="`edges=1` tries every single edge")
    if not isinstance(call.values[given[0]], int) or call.values[given[0]] < 0:
        raise call.fault(f"`{given[0]}` must be a whole number from 0", given[0])


def worst(call: Call) -> Result:
    from ptgl.algorithms.failures.damage import Damaged
    from ptgl.algorithms.failures.search import AMONG, Threat, find_worst

    inner: Call = call.values["query"]
    measure = _measure(inner, call.limit)
    if not measure.is_length:
        call.program.model.require_weights()
    protected = [name for name in inner.items if name != "through"]
    selections: dict[str, Selection] = {name: inner.values[name] for name in inner.items}
    if not protected:  # The diameter of the whole graph is that of what is left of it.
        selections["members"] = members_of(inner)
    if "among" in call.values:
        selections[AMONG] = call.values["among"]
    threat = Threat(
        call.values.get("edges", call.values.get("nodes")), "nodes" in call.values, protected
    )
    intact = Damaged.intact(call.template, selections, call.alike)
    try:
        found = find_worst(intact, measure, threat, max(call.limit or 0, limits.FAILURE_CASES))
    except Undecided as stopped:  # Bounds on one of the cases would be mistaken for the answer's.
        raise Undecided(*stopped.diagnostics) from None
    return WorstResult(call.text, call.program.model, found)


def _measure(inner: Call, limit: int | None) -> Measure:
    from ptgl.algorithms.failures import measures

    name = inner.query.name.text
    if name == "alltoall":
        within = [
            set(map(inner.template.written_index, pieces))
            for pieces in inner.values.get("within", {}).values()
        ]
        return measures.all_to_all_measure(within, inner.values.get("routing") == "ecmp", limit)
    return {
        "maxflow": measures.MAXFLOW,
        "allgather": measures.ALLGATHER,
        "hops": measures.HOPS,
        "diameter": measures.DIAMETER,
    }[name]


def _descriptions(state: Damaged) -> list[str]:
    """`remove` takes all edges between two instances, so it is used only if none is left."""
    written, found = state.origin.written, []

    def name(instance: Instance) -> str:
        node = written.node_columns.names[instance.node]
        return spell(node) + subscript(map(show, instance.position))

    for tail, head, number in state.failures:
        if not head:
            found.append(f"remove {name(tail)}")
            continue
        ends = [tail, head] if written.directed else sorted([tail, head])
        pair = f" {arrow(written)} ".join(map(name, ends))
        if _are_joined(state, tail, head):
            edge = written.edge_columns.record(number)
            found.append(
                f"one of the edges {pair}, of weight {show_decimal(edge.weight)}{edge.place}"
            )
        elif f"remove {pair}" not in found:
            found.append(f"remove {pair}")
    return found


def _are_joined(state: Damaged, tail: Instance, head: Instance) -> bool:
    """Whether an edge is left between the ends of a failed one, which are nodes of their own."""
    template = state.template
    boxes = (
        written_box(template, everything(template, n)) for n in range(len(template.node_blocks))
    )
    nodes = {box: node for node, box in enumerate(boxes)}
    wanted = {(nodes[tail.box], nodes[head.box])}
    if not template.directed:
        wanted.add((nodes[head.box], nodes[tail.box]))
    return any(edge[:2] in wanted and template.edge_instances(edge) for edge in template.edges)
