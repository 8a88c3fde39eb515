"""What the removals and the settings of a wiring do to the pieces, and to the joins between them.

The indices are cut at the bounds of every such change, so each applies to a piece or a join either
wholly or not at all.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from functools import cached_property
from typing import TypeVar

from ptgl import progress
from ptgl.model.intervals import trimmed
from ptgl.model.splitting.draws import taken_by
from ptgl.model.splitting.finding import EdgeFinder
from ptgl.model.splitting.joins import PieceJoins
from ptgl.model.splitting.pieces import Pieces
from ptgl.model.splitting.wiring import Pick, Removal, Setting, Wiring

Join = tuple[int, int]
"""A piece of an edge's tail, and one of its head."""
_Change = TypeVar("_Change", Removal, Setting)


class PieceChanges:
    """Each table is by written node or edge. A setting is given by its number in the wiring."""

    def __init__(
        self, wiring: Wiring, finder: EdgeFinder, pieces: Pieces, joins: PieceJoins
    ) -> None:
        self._wiring, self._finder, self._pieces, self._joins = wiring, finder, pieces, joins

    @cached_property
    def removed_pieces(self) -> dict[int, set[int]]:
        found: dict[int, set[int]] = {}
        for _, removal in self._trimmed(self._wiring.removals, of_edges=False):
            found.setdefault(removal.tail.node, set()).update(self._pieces_in(removal.tail))
        return found

    @cached_property
    def removed_joins(self) -> dict[int, set[Join]]:
        """Those that a removal of edges takes. The joins of a removed piece go as well."""
        found: dict[int, set[Join]] = {}
        for _, removal in self._trimmed(self._wiring.removals, of_edges=True):
            for box in taken_by(self._finder, removal):
                found.setdefault(box.edge, set()).update(self._joins.within(box))
        return found

    @cached_property
    def piece_settings(self) -> dict[int, dict[int, list[int]]]:
        found: dict[int, dict[int, list[int]]] = {}
        for number, setting in self._trimmed(self._wiring.settings, of_edges=False):
            own = found.setdefault(setting.tail.node, defaultdict(list))
            for piece in progress.paced(self._pieces_in(setting.tail)):
                own[piece].append(number)
        return found

    @cached_property
    def join_settings(self) -> dict[int, dict[Join, list[int]]]:
        found: dict[int, dict[Join, list[int]]] = {}
        for number, setting in self._trimmed(self._wiring.settings, of_edges=True):
            assert setting.head
            for box in self._finder.between(setting.tail, setting.head, setting.shared):
                own = found.setdefault(box.edge, defaultdict(list))
                for join in self._joins.within(box):
                    own[join].append(number)
        return found

    def _pieces_in(self, pick: Pick) -> Sequence[int]:
        block = self._finder.written.node_blocks[pick.node]
        return self._pieces.overlapping(block, pick.subscripts)

    def _trimmed(self, changes: Sequence[_Change], of_edges: bool) -> Iterator[tuple[int, _Change]]:
        """The changes to nodes or to edges with their numbers, less what later ones do again."""
        written = self._finder.written
        numbers = [n for n, change in enumerate(changes) if bool(change.head) == of_edges]
        boxes = []
        for change in map(changes.__getitem__, progress.paced(numbers)):
            heads = change.head.ranges(written) if change.head else ()
            boxes.append((_effect(change), change.tail.ranges(written) + heads))
        for position, box in progress.paced(trimmed(boxes), "changing the graph"):
            change = changes[numbers[position]]
            depth = len(change.tail.subscripts)
            head = change.head and Pick(change.head.node, box[depth:])
            tail = Pick(change.tail.node, box[:depth])
            yield numbers[position], change._replace(tail=tail, head=head)


def _effect(change: Removal | Setting) -> Hashable:
    """A key that two changes share if the later overrides the earlier wherever both apply."""
    ends = change.tail.node, change.head and change.head.node, change.shared
    if isinstance(change, Removal):
        return ends, change.edge
    return ends, change.weight is None, tuple(attribute.key for attribute in change.attributes)
