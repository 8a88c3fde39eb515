"""The first half of the split: where the indices are cut, and the pieces of blocks that result.

Each subscript and each removal cuts an index at its bounds, so that it covers whole pieces. An
inner index is cut only under those pieces of its outer indices that the subscript reaches into.
With 40 racks of 16 hosts, `remove host[3, 5]` gives

    racks   0:3     3:4             4:40
    hosts   0:16    0:5 5:6 6:16    0:16

which is five pieces of the hosts' block, whatever the counts are. An index stops being outer to
another when a link changes the one and compares the other: `link host[0] -- host[1]` joins equal
hosts of two racks, so the hosts are then cut alike in all racks.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import chain, pairwise

from ptgl import limits, progress
from ptgl.diagnostics import Error
from ptgl.model.folding.cells import outer_indices
from ptgl.model.intervals import Interval, IntervalIndex, Ranges, trimmed
from ptgl.model.splitting.wiring import Subscripts, Wiring
from ptgl.model.template import ROOT, Template

_Cut = tuple[Interval, ...]
"""A subscript on an index, last, after the ranges of the outer indices under which it applies."""


class Pieces:
    """The pieces of every block, in the order of their positions."""

    def __init__(
        self, template: Template, wiring: Wiring, unfolded: frozenset[int], alike: frozenset[int]
    ) -> None:
        """Where an index in `unfolded` is cut at all, it is cut into single values.

        One in `alike` is cut in the same way under all its outer indices.
        """
        self._template, self._unfolded = template, unfolded
        outer = _outer_indices(template, wiring)
        self._outer = {index: [] if index in alike else sorted(outer[index]) for index in outer}
        self._context_axes = [
            [indices.index(around) for around in self._outer[indices[-1]]] if indices else []
            for indices in template.block_indices
        ]
        self._cuts = self._gather_cuts(wiring)
        self._partitions: dict[tuple[int, Ranges], tuple[list[Interval], list[int]]] = {}
        self._ancestries: dict[int, list[int]] = {}
        self._overlapping: dict[tuple[int, Subscripts], Sequence[int]] = {}
        self.of_block: list[list[Ranges]] = [[()]]
        """A piece is some of a block's instances: a range of each of its indices."""
        self.parents: list[list[int]] = [[-1]]
        """For each piece of each block, which piece of the parent block it lies in."""
        self._children: list[list[tuple[int, list[int]]]] = [[]]
        """By block and by piece of its parent: the first piece in that, and where each starts."""
        self._require_few_pieces()
        self._cut_blocks()

    def overlapping(self, block: int, ranges: Subscripts) -> Sequence[int]:
        """The pieces of a block that have an instance within some ranges."""
        if (known := self._overlapping.get((block, ranges))) is not None:
            return known
        if block not in self._ancestries:
            self._ancestries[block] = self._template.ancestry(block)
        found: Sequence[int] = (0,)
        for level, wanted in zip(self._ancestries[block], ranges, strict=True):
            children, runs = self._children[level], []
            for piece in found:
                first, starts = children[piece]
                low = bisect_right(starts, wanted.start) - 1 if wanted else 0
                high = bisect_left(starts, wanted.stop) if wanted else len(starts)
                runs.append(range(first + low, first + high))
            found = runs[0] if len(runs) == 1 else list(chain.from_iterable(runs))
        self._overlapping[block, ranges] = found
        return found

    def context(self, block: int, piece: Ranges) -> Ranges:
        """The ranges of the outer indices that decide how a block's own index is cut."""
        return tuple([piece[axis] for axis in self._context_axes[block]])

    def _gather_cuts(self, wiring: Wiring) -> dict[int, _Cuts]:
        template = self._template
        wholes = [Interval(0, index.size) for index in template.indices]
        cuts: dict[int, set[_Cut]] = defaultdict(set)
        for node, subscripts in progress.paced(set(wiring.mentions(template)), "cutting"):
            ranges = dict(zip(template.node_indices(node), subscripts, strict=True))
            for index, own in ranges.items():
                if own and own != wholes[index]:
                    around = (ranges[outer] or wholes[outer] for outer in self._outer[index])
                    cuts[index].add((*around, own))
        return {index: _Cuts(found) for index, found in cuts.items()}

    def _partition(self, index: int, context: Ranges) -> tuple[list[Interval], list[int]]:
        """The ranges of an index under some of its outer indices, and where each starts."""
        key = index, context if index in self._cuts else ()
        if key not in self._partitions:
            size = self._template.indices[index].size
            cuts = self._cuts[index].under(context) if index in self._cuts else ()
            bounds = sorted({0, size}.union(*(cut[-1] for cut in cuts)))
            if cuts and index in self._unfolded:
                if size > limits.TEMPLATE_NODES:
                    raise self._too_many((index,))
                bounds = list(range(size + 1))
            ranges = [Interval(*pair) for pair in pairwise(progress.paced(bounds))]
            self._partitions[key] = ranges, bounds[:-1]
        return self._partitions[key]

    def _require_few_pieces(self) -> None:
        """Refuse before any piece is made, if the indices that are cut alike give too many."""
        template, least = self._template, [1]
        for number, (parent, index) in enumerate(template.blocks[1:], 1):
            ranges = 1 if self._outer[index] else len(self._partition(index, ())[0])
            least.append(least[parent] * ranges)
            if least[-1] * max(len(template.members[number]), 1) > limits.TEMPLATE_NODES:
                raise self._too_many(template.block_indices[number])

    def _cut_blocks(self) -> None:
        template = self._template
        room = limits.TEMPLATE_NODES - len(template.members[ROOT])
        for number, (parent, index) in enumerate(template.blocks[1:], 1):
            around = self.of_block[parent]
            partitions, count, members = [], 0, len(template.members[number])
            for piece in progress.paced(around, "cutting"):
                partitions.append(self._partition(index, self.context(number, piece)))
                count += len(partitions[-1][0])
                if count * members > room or count > limits.TEMPLATE_NODES:
                    raise self._too_many(template.block_indices[number])
            room -= count * members
            pieces, parents, children = list[Ranges](), list[int](), []
            for position, (ranges, starts) in enumerate(progress.paced(partitions, "cutting")):
                children.append((len(pieces), starts))
                pieces += ((*around[position], own) for own in ranges)
                parents += [position] * len(ranges)
            self.of_block.append(pieces)
            self.parents.append(parents)
            self._children.append(children)

    def _too_many(self, indices: Iterable[int]) -> Error:
        unfolded = (i for i in indices if i in self._unfolded and i in self._cuts)
        names = ", ".join(f"`{self._template.indices[index].name}`" for index in unfolded)
        hint = "subscripts and removals cut too many indices independently: name fewer instances"
        if names:
            hint = f"a chain or a ring that a subscript cuts is unfolded: shorten {names}"
        return limits.exceeded("pieces of nodes in the template", limits.TEMPLATE_NODES, hint)


class _Cuts:
    """The cuts of one index, narrowed by one outer index after another as they are asked for.

    A loop makes 10^5 cuts and as many pieces, so no piece may look at all cuts.
    """

    def __init__(self, cuts: set[_Cut]) -> None:
        """The cuts hold only the outer ranges that they have not yet been narrowed by."""
        self._cuts = cuts
        self._inner: dict[Interval, _Cuts] = {}

    def under(self, context: Ranges) -> set[_Cut]:
        """The cuts that reach into a range of each outer index."""
        found = self
        for wanted in context:
            if not found._cuts:
                break
            if wanted not in found._inner:
                found._inner[wanted] = _Cuts(set(found._by_outermost.overlapping(wanted)))
            found = found._inner[wanted]
        return found._cuts

    @cached_property
    def _by_outermost(self) -> IntervalIndex[_Cut]:
        boxes = [(cut[1:], cut[:1]) for cut in self._cuts]
        return IntervalIndex((part[0], boxes[position][0]) for position, part in trimmed(boxes))


def _outer_indices(template: Template, wiring: Wiring) -> dict[int, set[int]]:
    """For each index, those under whose pieces it can be cut in different ways."""
    outer = outer_indices(template)
    columns = template.edge_columns
    relations = columns.filled("relations")
    for edge, (at_tail, at_head) in progress.paced(wiring.subscripts.items(), "cutting"):
        relation = relations[edge]
        if not relation and None not in at_tail and None not in at_head:
            continue  # It compares no index.
        ends = columns.tails[edge], columns.heads[edge]
        tail, head = (
            dict(zip(template.node_indices(node), subscripts, strict=True))
            for node, subscripts in zip(ends, (at_tail, at_head), strict=True)
        )
        common = tail.keys() & head.keys()
        twice = {index for index in common if tail[index] and head[index]}
        compared = common - twice | ({relation.over} if relation else set())
        changed = {index for index in twice if tail[index] != head[index]}
        for index in compared:
            outer[index] -= changed
    return outer
