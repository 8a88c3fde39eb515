"""One instance that stands for each class of a selection, and the fold that tells it apart.

Symmetries carry any instance of a class to any other, so all see the same graph around them. It is
enough to ask what the first one sees, and to count the answer once for each. In a leaf-spine
network the class `host` is represented by `host[0, 0]`, whose pin leaves three kinds of host:

    host[0, 0]        itself
    host[0, 1:]       those under its own leaf
    host[1:]          all others

One fold pins the first instances of all classes together. It is finer than each of them needs,
which does no harm, and written-out wiring with thousands of classes is folded once.

The best routing is chosen at the sender, so it pins senders. ECMP routes by the receiver, and pins
those. The indices of `within=` are renumbered alike under all values of their outer indices.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from functools import cached_property

from ptgl import progress
from ptgl.algorithms.traffic.symmetry.tori import Ring, torus_rings, with_cliques
from ptgl.diagnostics import Error
from ptgl.model.folding.fold import Fold
from ptgl.model.intervals import Interval
from ptgl.model.selection import Box, Instance, Selection, everything
from ptgl.model.template import Edge, Template


class Pinning:
    """`base` is the fold of a query's selections, and `fold` also pins one of each class.

    In `fold`, and there only, cliques stand in for the `rings` of a torus.
    """

    def __init__(
        self,
        template: Template,
        members: Selection,
        others: Selection = (),
        through: Selection | None = None,
        alike: Collection[int] = (),
        unfolded: Collection[int] = (),
        tori: bool = True,
    ) -> None:
        """The classes of `members` are pinned.

        The indices in `alike` are cut in the same way under all values of their outer indices, and
        in `fold` the rings in `unfolded` fall into single values everywhere. Without `tori`, rings
        stay rings, as they must for traffic that does not treat all their values alike.
        """
        self.template, self._through = template, through
        self.rings = torus_rings(template, (*members, *others), through) if tori else {}
        boxes = [*members, *others, *(through or ())]
        boxes += _cut_everywhere(template, boxes, alike)
        self.base = base = Fold(template, boxes)

        sizes = {c: base.size(c) for c in progress.paced(base.classes(members), "pinning")}
        pins = [
            first_instance(base, c).box for c, size in progress.paced(sizes.items()) if size > 1
        ]
        pins += _cut_everywhere(template, pins, alike)
        if unfolded:  # One cut unfolds a ring.
            corners = (everything(template, n).first.box for n in range(len(template.nodes)))
            pins += _cut_everywhere(template, corners, unfolded)
        self.fold = _pinned(with_cliques(template, self.rings), boxes + pins) if pins else base
        if pins:
            sizes = {self.fold.class_of(first_instance(base, c)): n for c, n in sizes.items()}
        self.pinned = sizes
        """For the class of each pinned instance: how many instances it stands for."""

    @cached_property
    def sizes(self) -> list[int]:
        """The number of instances in each class of `fold`."""
        return [self.fold.size(number) for number in progress.paced(range(self.fold.order))]

    @cached_property
    def in_base(self) -> list[int]:
        """For each class of `fold`, the class of `base` that it is a part of."""
        numbers = progress.paced(range(self.fold.order))
        if self.fold is self.base:
            return list(numbers)
        return [self.base.class_of(first_instance(self.fold, number)) for number in numbers]

    @cached_property
    def relays(self) -> list[bool]:
        """For each class of `fold`: whether its instances pass traffic on."""
        relays = [self._through is None] * self.fold.order
        for number in self.fold.classes(self._through or ()):
            relays[number] = True
        return relays

    def ring_of(self, edge: Edge) -> Ring | None:
        """The ring that an edge belongs to, if a clique stands in for it."""
        return self.rings.get(edge.relation.over) if edge.relation else None

    def arcs(self) -> Iterator[tuple[int, int, int, bool]]:
        """Tail, head, bundle and whether it runs backwards, for each way between two classes."""
        fold = self.fold
        ends = zip(progress.paced(fold.tails), fold.heads, strict=True)
        for bundle, (tail, head) in enumerate(ends):
            if tail != head:
                yield tail, head, bundle, False
                if not self.template.directed:
                    yield head, tail, bundle, True


def first_instance(fold: Fold, number: int) -> Instance:
    return Instance(fold.node(number), tuple(cell.first for cell in fold.group(number).cells))


def _pinned(template: Template, boxes: list[Box]) -> Fold:
    """The fold with the pins. If it is too large, that is no fault of the user's selections."""
    try:
        return Fold(template, boxes)
    except Error as error:
        if error.diagnostics[0].code != "limit":
            raise
        hint = (
            "this query tells one instance from the rest, which doubles the fold for each of its"
            " indices and unfolds its rings; use fewer dimensions, or shorter chains and rings"
        )
        raise Error(error.diagnostics[0]._replace(hint=hint)) from None


def _cut_everywhere(
    template: Template, boxes: Iterable[Box], indices: Collection[int]
) -> list[Box]:
    """For each range that a box has on one of the indices, a box that has no other bound."""
    found: dict[tuple[int, Interval], Box] = {}
    for box in boxes if indices else ():
        for axis, index in enumerate(template.node_indices(box.node)):
            interval = box.intervals[axis]
            if index in indices and (index, interval) not in found:
                whole = everything(template, box.node).intervals
                found[index, interval] = Box(
                    box.node, (*whole[:axis], interval, *whole[axis + 1 :])
                )
    return list(found.values())
