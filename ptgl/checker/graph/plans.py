"""The rules on an edge or link statement, and the pairs of nodes that it comes to.

None of this depends on a loop's variables, so it is worked out once for all its rounds.
"""

from __future__ import annotations

from itertools import product
from typing import NamedTuple

from ptgl.checker.expressions import warn_of_weight_attribute
from ptgl.checker.graph.blocks import Nesting
from ptgl.checker.graph.ends import End, Ends
from ptgl.checker.scope import Scope
from ptgl.model.template import Relation
from ptgl.syntax import ast

_FAULTS = {
    "skips-level": (
        "{tail} and {head} are neither in one block nor in a block and its parent",
        "pass through a relay node in each block between them, or write `link` before "
        "the edge to join all their instances",
    ),
    "misplaced-edge": (
        "this block contains neither {tail} nor {head}, so it does not repeat their edge",
        "move it out of the block; a block repeats only the edges of its own nodes",
    ),
    "bad-index": (
        "{tail} and {head} do not share the index `{index}`",
        "both ends must be inside a `repeat {index}` block",
    ),
}
_KINDS = {"parameter": "a parameter", "component": "a component"}


class Plan(NamedTuple):
    ends: list[End]
    pairs: list[tuple[int, int]]
    """The tail and the head of each edge, as positions among the `ends`."""
    relation: Relation | None
    is_complete: bool
    """False if an error has cost an edge."""


class Planner:
    def __init__(self, nesting: Nesting, ends: Ends) -> None:
        self._nesting, self._ends = nesting, ends

    def plan(self, statement: ast.EdgeStatement, scope: Scope, block: int) -> Plan:
        """The plan of a statement that stands in a block. What is wrong with it is reported."""
        if statement.attributes and not statement.weight:
            warn_of_weight_attribute(statement.attributes, scope, ", which is 1")
        relation = self._relation(statement.relation, scope) if statement.relation else None
        ends: list[End] = []
        pairs: list[tuple[int, int]] = []
        reported: set[str] = set()
        tails = range(0)
        for group in statement.groups:
            for written in group:
                if end := self._ends.resolve(written, scope, block, reported):
                    ends.append(end)
            heads = range(tails.stop, len(ends))
            pairs += product(tails, heads)
            tails = heads
        faults: dict[str, tuple[End, End]] = {}  # Lists multiply edges, but a fault counts once.
        for tail, head in pairs:
            for code in self._broken_rules(statement, block, ends[tail], ends[head], relation):
                faults.setdefault(code, (ends[tail], ends[head]))
        for code, pair in faults.items():
            self._report(code, statement, scope, *pair)
        kept = pairs
        if statement.relation:  # An edge whose `with` is at fault has no meaning at all.
            kept = [pair for pair in pairs if _is_shared(relation, ends[pair[0]], ends[pair[1]])]
        is_complete = len(kept) == len(pairs) and len(ends) == sum(map(len, statement.groups))
        return Plan(ends, kept, relation, is_complete)

    def _report(
        self, code: str, statement: ast.EdgeStatement, scope: Scope, tail: End, head: End
    ) -> None:
        names = {"tail": f"`{self._ends.name(tail)}`", "head": f"`{self._ends.name(head)}`"}
        index = statement.relation.over.text if statement.relation else None
        message, hint = (text.format(index=index, **names) for text in _FAULTS[code])
        scope.error(code, message, statement.span, hint)

    def _relation(self, written: ast.WithClause, scope: Scope) -> Relation | None:
        name = written.over
        found = scope.find(name)
        if found and found.kind == "index":
            return Relation(written.kind, self._nesting.named_index(found))
        if not found:
            hint = f"declare it with `index {name.text} = ...`"
            scope.unknown("index", name, scope.visible("index"), hint)
        elif not found.is_faulty_argument:
            message = f"`{name.text}` is {_KINDS.get(found.kind, 'a number')}, not an index"
            own = "j" if name.text == "i" else "i"
            hint = f"declare `index {own} = {name.text}`, and write `repeat {own}` and `with` on it"
            scope.error("bad-index", message, name.span, hint)
        return None

    def _broken_rules(
        self,
        statement: ast.EdgeStatement,
        block: int,
        tail: End,
        head: End,
        relation: Relation | None,
    ) -> list[str]:
        """The codes of the errors in one edge of a statement that stands in a block."""
        nesting = self._nesting
        homes = nesting.nodes[tail.node].block, nesting.nodes[head.node].block
        if not relation and block == homes[0] == homes[1]:
            return []
        has_unclear_end = nesting.is_unclear(tail.node) or nesting.is_unclear(head.node)
        if has_unclear_end or block in nesting.unclear_blocks:
            return []
        outer, inner = sorted(homes)
        codes = []
        if not statement.link and outer not in (inner, nesting.blocks[inner].parent):
            codes.append("skips-level")
        if not nesting.holds(block, outer) and not nesting.holds(block, inner):
            codes.append("misplaced-edge")
        if relation and not _is_shared(relation, tail, head):
            codes.append("bad-index")
        return codes


def _is_shared(relation: Relation | None, tail: End, head: End) -> bool:
    return relation is not None and relation.over in tail.indices and relation.over in head.indices
