"""Where a job cuts the machine's indices, so that the fold can stand for it.

A job names instances as the program writes them, and the template may be split. Each index of the
template is cut in the same way under all its outer indices, so a value has one cell wherever it is.

On most indices an edge has one value, and `routes` can work out its load from that. An edge of
a clique or a ring has two, and its load may depend on both. Such an index stays folded only if the
job is as symmetric there as the machine is. Otherwise it is cut into single values.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Set
from functools import cached_property
from itertools import chain
from math import prod

from ptgl import limits, progress
from ptgl.algorithms.jobs.products import Product
from ptgl.model.folding.cells import outer_indices
from ptgl.model.intervals import Interval
from ptgl.model.selection import Box, everything, written_box
from ptgl.model.template import Template

IndexCut = tuple[int, Interval]
"""An index of the template, and some of its values that are to be told from the others."""


class Machine:
    """A template, and the way to it from boxes of the template as written."""

    def __init__(self, template: Template) -> None:
        self.template = template

    def select(self, box: Box) -> list[Box]:
        """A box of the written template, as boxes of this one."""
        if not self.template.origin:
            return [box]
        found = []
        for node, ranges in self._pieces[box.node]:
            intervals = tuple(
                Interval(max(start, low) - low, min(stop, high) - low)
                for (start, stop), (low, high) in zip(box.intervals, ranges, strict=True)
            )
            if all(interval.size > 0 for interval in intervals):
                found.append(Box(node, intervals))
        return found

    def written(self, box: Box) -> Box:
        return written_box(self.template, box)

    def shared_axes(self, tails: Box, heads: Box) -> list[tuple[int, int]]:
        """The positions, in each of two written boxes, of the indices that both have."""
        first, second = (self.template.written.node_indices(box.node) for box in (tails, heads))
        return [(axis, second.index(index)) for axis, index in enumerate(first) if index in second]

    def ranges(self, box: Box) -> Iterator[IndexCut]:
        """Each index of a box of this template, with the box's values of it."""
        return zip(self.template.node_indices(box.node), box.intervals, strict=True)

    def cuts_around(self, boxes: Iterable[Box]) -> set[IndexCut]:
        """The cuts that make each of some boxes of this template a union of classes."""
        indices, ranges = self.template.indices, chain.from_iterable(map(self.ranges, boxes))
        return {(index, values) for index, values in ranges if values.size < indices[index].size}

    def cuts_for(self, product: Product) -> set[IndexCut]:
        """The cuts that a product needs: around its boxes, and through cliques and rings."""
        cuts = self.cuts_around([*self.select(product.tails), *self.select(product.heads)])
        return cuts | self.unfolded(self.asymmetries(product))

    def unfolded(self, ranges: Iterable[IndexCut]) -> set[IndexCut]:
        """Cuts into single values, for those of some ranges in whose index an edge has two."""
        chosen = (cut for cut in ranges if cut[0] in self._two_valued)
        return {single for cut in chosen for single in single_values(*cut)}

    def least_classes(self, box: Box) -> int:
        """Into how many classes a box falls if its ranges are `unfolded`."""
        return prod(values.size for index, values in self.ranges(box) if index in self._two_valued)

    def most_classes(self, cuts: Iterable[IndexCut]) -> int:
        """About how many classes some cuts make of the node that they cut most."""
        counts = Counter(index for index, _ in cuts)
        cells = {i: min(n + 1, self.template.indices[i].size) for i, n in counts.items()}
        return max(prod(cells.get(i, 1) for i in own) for own in self.template.block_indices)

    def asymmetries(self, product: Product, turning: Set[int] = frozenset()) -> Iterator[IndexCut]:
        """The values of each index that the machine treats alike, and a product does not.

        On the machine's rings, and on the indices in `turning`, only rotations count.
        """
        rings = self.template.rings
        for box in self.select(product.tails) if product.digits else ():
            for axis, (index, values) in enumerate(self.ranges(box)):
                pairing = product.pairing(axis, axis)
                is_turned = (index in rings or index in turning) and pairing.survives_rotations
                if not (is_turned or pairing.survives_permutations):
                    yield index, values

    def boxes(self, cuts: Iterable[IndexCut]) -> list[Box]:
        """A box for each cut that is narrower than its node in that index alone."""
        found = []
        for index, interval in sorted(cuts):
            node, axis = self._owners[index]
            whole = everything(self.template, node).intervals
            found.append(Box(node, (*whole[:axis], interval, *whole[axis + 1 :])))
        return found

    @cached_property
    def outer(self) -> dict[int, set[int]]:
        """For each index, those under whose values it can be renumbered independently."""
        return outer_indices(self.template)

    @cached_property
    def _pieces(self) -> dict[int, list[tuple[int, tuple[Interval, ...]]]]:
        """For each written node, its pieces and the ranges that they have there."""
        found = defaultdict(list)
        for node in progress.paced(range(len(self.template.node_blocks))):
            whole = self.written(everything(self.template, node))
            found[whole.node].append((node, whole.intervals))
        return found

    @cached_property
    def _owners(self) -> dict[int, tuple[int, int]]:
        """For each index, a node that has it, and its position among the indices of that."""
        template = self.template
        return {
            index: (nodes[0], axis)
            for nodes, indices in zip(template.members, template.block_indices, strict=True)
            if nodes
            for axis, index in enumerate(indices)
        }

    @cached_property
    def _two_valued(self) -> set[int]:
        """The indices of relations, and those pieces of one written index that a link joins."""
        template = self.template
        found = {relation.over for relation in template.relations}
        for link in progress.paced(template.links) if template.origin else ():
            at_tail = {template.written_index(i): i for i in template.node_indices(link.tail)}
            for index in template.node_indices(link.head):
                ends = {index, at_tail.get(template.written_index(index), index)}
                if len(ends) == 2 and all(template.indices[end].size > 1 for end in ends):
                    found |= ends
        return found


def single_values(index: int, interval: Interval) -> Iterator[IndexCut]:
    """A cut for each value in an interval of an index."""
    if interval.size > limits.FOLD_CLASSES:
        hint = "the job treats the values of a clique's or a ring's index differently: shorten that"
        raise limits.exceeded("classes in the folded graph", limits.FOLD_CLASSES, hint)
    return ((index, Interval(value, value + 1)) for value in range(*interval))
