"""The rules on an edge or link statement, and the pairs of nodes that it comes to.

None of this depends on a loop's variables, so it is worked out once for all its rounds.
"""

from __future__ import annotations

from itertools import pairwise, product
from typing import NamedTuple

from ptgl.checker.expressions import warn_of_weight_attribute
from ptgl.checker.graph.blocks import Nesting
from ptgl.checker.graph.ends import End, Ends
from ptgl.checker.scope import Scope
from ptgl.model.template import ROOT, Relation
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
        if not statement.weight:
            warn_of_weight_attribute(statement.attributes, scope, ", which is 1")
        relation = self._relation(statement.relation, scope) if statement.relation else None
        ends: list[End] = []
        groups, reported = [], set[str]()
        for group in statement.groups:
            first = len(ends)
            ends += filter(None, [self._ends.resolve(end, scope, block, reported) for end in group])
            groups.append(range(first, len(ends)))
        is_complete = len(ends) == sum(map(len, statement.groups))

        pairs: list[tuple[int, int]] = []
        faults: dict[str, tuple[End, End]] = {}  # Lists multiply edges, but a fault counts once.
        for pair in (pair for sides in pairwise(groups) for pair in product(*sides)):
            tail, head = ends[pair[0]], ends[pair[1]]
            for code in self._broken_rules(statement, block, tail, head, relation):
                faults.setdefault(code, (tail, head))
            # An edge whose `with` is at fault has no meaning, not even as a stand-in.
            if not statement.relation or _is_shared(relation, tail, head):
                pairs.append(pair)
            else:
                is_complete = False
        for code, (tail, head) in faults.items():
            names = {"tail": f"`{self._ends.name(tail)}`", "head": f"`{self._ends.name(head)}`"}
            index = statement.relation.over.text if statement.relation else None
            message, hint = (text.format(index=index, **names) for text in _FAULTS[code])
            scope.error(code, message, statement.span, hint)
        return Plan(ends, pairs, relation, is_complete)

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
        if block != ROOT and not any(block <= home < nesting.ends[block] for home in homes):
            codes.append("misplaced-edge")
        if relation and not _is_shared(relation, tail, head):
            codes.append("bad-index")
        return codes


def _is_shared(relation: Relation | None, tail: End, head: End) -> bool:
    return relation is not None and relation.over in tail.indices and relation.over in head.indices
