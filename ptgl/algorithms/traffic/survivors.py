"""The largest group of members that can still reach each other, for `lost="drop"`.

Where every node relays, those groups are the strongly connected components. With `through` they
may overlap: of three hosts on plane 1, on both planes and on plane 2, the middle one reaches the
others, but they do not reach each other. The largest group is then a largest clique, and is found
by branch and bound. Take a pinned member that cannot be with all the rest:

    it stays     and all that cannot be with it go;
    it goes      and so does its whole class, since a symmetry maps any of them onto it.

Members that reach the same others are decided together, so a real fabric takes few branches.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, reduce
from itertools import product
from operator import or_
from typing import NamedTuple

from ptgl import progress
from ptgl.algorithms.inventory import count_instances
from ptgl.algorithms.traffic.alltoall import Team, team_cells, team_of
from ptgl.algorithms.traffic.demands import Traffic
from ptgl.algorithms.traffic.symmetry.pinning import Pinning
from ptgl.algorithms.traversal import strong_components
from ptgl.model.folding.cells import Cell
from ptgl.model.selection import Box, Selection, coalesce
from ptgl.model.template import Template


class Survivors(NamedTuple):
    members: Selection
    left_out: int


def largest_group(
    template: Template, members: Selection, through: Selection | None = None, weighted: bool = True
) -> Survivors:
    """The most members that can all reach each other, which is at least one.

    Unless `weighted`, edges of weight 0 count as paths too.
    """
    kept = _largest(template, Traffic(members, members, through=through), weighted).senders
    kept = kept or (members[0].first.box,)
    left_out = count_instances(members) - count_instances(kept)
    return Survivors(kept if left_out else members, left_out)


def surviving_traffic(template: Template, traffic: Traffic) -> tuple[Traffic, int]:
    """In each team, the most instances among which each sender has a path to each receiver.

    Also returns how many are left out. A team in which no traffic is left loses all its members.
    """
    if traffic.within:
        senders, receivers = _largest_in_teams(template, traffic)
    else:
        senders, receivers, *_ = _largest(template, traffic, weighted=True)
    before, after = traffic.senders + traffic.receivers, senders + receivers
    left_out = count_instances(before) - count_instances(after)
    return traffic._replace(senders=senders, receivers=receivers) if left_out else traffic, left_out


def _largest(template: Template, traffic: Traffic, weighted: bool) -> Traffic:
    """The senders and receivers of the largest group that has any traffic."""
    whole = _Members(template, traffic, traffic.senders + traffic.receivers, weighted)
    if traffic.through is None and whole.senders == whole.receivers:
        return whole.traffic_among(whole.largest_component())
    best, most = traffic._replace(senders=(), receivers=()), 0
    # A branch has its members, those of them that are left, and the pinned ones still to decide.
    stack = [(whole, whole.everybody, whole.pinned)]
    while stack:
        progress.step("finding who is left")
        members, left, undecided = stack.pop()
        if members.count(left) <= most or not members.has_traffic(left):
            continue
        if not (undecided := undecided & left):
            best, most = members.traffic_among(left), members.count(left)
            continue
        lowest_bit = (undecided & -undecided).bit_length() - 1
        compatible = members.compatible[members.classes[lowest_bit]]
        alike = members.represented[compatible]
        if not left & ~compatible:  # It can be with all that are left.
            stack.append((members, left, undecided & ~alike))
            continue
        stack.append((members, left & ~alike, undecided))  # It goes. In the other branch it stays.
        if members.everybody == members.pinned:
            stack.append((members, left & compatible, undecided))
        elif members.count(left & compatible) > most:  # Those that stay have less symmetry.
            fewer = _Members(template, traffic, members.boxes(left & compatible), weighted)
            stack.append((fewer, fewer.everybody, fewer.pinned))
    return best


class _Members:
    """Some senders and receivers on a fold that pins them. A set of classes is a set of bits."""

    def __init__(
        self, template: Template, traffic: Traffic, members: Selection, weighted: bool
    ) -> None:
        ends, alike = traffic.senders + traffic.receivers, traffic.team_indices
        self.pinning = pinning = Pinning(template, members, ends, traffic.through, alike)
        self._traffic, fold = traffic, pinning.fold
        self.classes = fold.classes(members)
        self._positions = {number: position for position, number in enumerate(self.classes)}
        self.everybody, self.pinned = self.bits(self.classes), self.bits(pinning.pinned)
        self.senders = self.bits(fold.classes(traffic.senders))
        self.receivers = self.bits(fold.classes(traffic.receivers))
        by_size = defaultdict[int, list[int]](list)
        for number in self.classes:
            by_size[pinning.sizes[number]].append(number)
        self._by_size = {size: self.bits(numbers) for size, numbers in by_size.items()}

        self._after: list[list[int]] = [[] for _ in pinning.sizes]
        self._before: list[list[int]] = [[] for _ in pinning.sizes]
        weights = fold.weights()
        for tail, head, bundle, _ in pinning.arcs():
            if weights[bundle] or not weighted:
                self._after[tail].append(head)
                self._before[head].append(tail)

    def bits(self, classes: Iterable[int]) -> int:
        """The set of those of some classes that are members. Spelling it out takes linear time."""
        digits = bytearray(b"0" * len(self.classes))
        for number in classes:
            if number in self._positions:
                digits[~self._positions[number]] = ord("1")
        return int(digits, 2)

    def count(self, bits: int) -> int:
        """The number of instances in a set."""
        return sum(size * (bits & those).bit_count() for size, those in self._by_size.items())

    def boxes(self, bits: int) -> Selection:
        digits = zip(self.classes, reversed(f"{bits:b}"), strict=False)
        chosen = (number for number, digit in digits if digit == "1")
        return tuple(coalesce(box for c in chosen for box in self.pinning.fold.boxes(c)))

    def has_traffic(self, bits: int) -> bool:
        return bool(bits & self.senders and bits & self.receivers and self.count(bits) > 1)

    def traffic_among(self, bits: int) -> Traffic:
        """The traffic that is left if only a set takes part."""
        senders, receivers = bits & self.senders, bits & self.receivers
        if self.count(receivers) == 1:  # It has nobody to send to.
            senders &= ~receivers
        if not senders:
            receivers = 0
        return self._traffic._replace(senders=self.boxes(senders), receivers=self.boxes(receivers))

    def largest_component(self) -> int:
        """The members of the strong component that has most of them. All nodes must relay."""
        pinned, sizes = self.pinning.pinned, self.pinning.sizes
        parts = strong_components(range(len(sizes)), self._after.__getitem__)
        # Only a single instance is sure to be joined to all of the classes that it is joined to.
        whole = (part for part in parts if not pinned.keys().isdisjoint(part))

        def members_in(part: Sequence[int]) -> int:
            return sum(sizes[number] for number in part if number in self._positions)

        return self.bits(max(whole, key=members_in))

    @cached_property
    def compatible(self) -> dict[int, int]:
        """For each pinned class, those that it can be in a group with."""
        onward, back = self._reached(self._after), self._reached(self._before)
        found = {}
        shared: dict[int, int] = {}  # Equal sets are stored once, since each may be long.
        for number in progress.paced(self.pinning.pinned):
            bit, missed = 1 << self._positions[number], 0
            if bit & self.senders:
                missed |= self.receivers & ~onward(number)
            if bit & self.receivers:
                missed |= self.senders & ~back(number)
            compatible = self.everybody & ~missed | bit
            found[number] = shared.setdefault(compatible, compatible)
        return found

    @cached_property
    def represented(self) -> dict[int, int]:
        """For each set in `compatible`: the pinned classes that have it, and their like."""
        in_base = self.pinning.in_base
        of_base = {in_base[number]: compatible for number, compatible in self.compatible.items()}
        found = defaultdict[int, list[int]](list)
        for number in self.classes:
            found[of_base[in_base[number]]].append(number)
        return {compatible: self.bits(numbers) for compatible, numbers in found.items()}

    def _reached(self, neighbours: Sequence[Sequence[int]]) -> Callable[[int], int]:
        """A function that gives, for a class, the set of the members that its paths lead to."""
        relays, beyond = self.pinning.relays, [0] * len(neighbours)

        def from_one(number: int) -> int:
            return reduce(or_, map(beyond.__getitem__, neighbours[number]), 0)

        # Each component comes after all those that it leads to.
        order = range(len(neighbours))
        for part in strong_components(order, lambda c: neighbours[c] if relays[c] else ()):
            found = sum(1 << self._positions[c] for c in part if c in self._positions)
            if relays[part[0]]:
                found = reduce(or_, map(from_one, part), found)
            for number in part:
                beyond[number] = found
        return from_one


def _largest_in_teams(template: Template, traffic: Traffic) -> tuple[Selection, Selection]:
    """One team stands for those that a symmetry maps it onto, and they all keep the same."""
    whole = _Members(template, traffic, traffic.senders + traffic.receivers, weighted=True)
    base, fold, in_base = whole.pinning.base, whole.pinning.fold, whole.pinning.in_base
    teams, kinds = defaultdict[Team, list[int]](list), defaultdict[Team, list[int]](list)
    for number in whole.classes:
        teams[team_of(fold, number, traffic)].append(number)
        kinds[team_of(base, in_base[number], traffic)].append(number)
    senders: list[Box] = []
    receivers: list[Box] = []
    for team, classes in progress.paced(kinds.items()):
        first = whole.bits(teams[team])
        if not any(first & ~whole.compatible.get(number, first) for number in teams[team]):
            all_alike = whole.bits(classes)
            senders += whole.boxes(all_alike & whole.senders)
            receivers += whole.boxes(all_alike & whole.receivers)
            continue
        sending, receiving = (whole.boxes(first & end) for end in (whole.senders, whole.receivers))
        kept = _largest(template, Traffic(sending, receiving, (), traffic.through), weighted=True)
        cells = dict(team_cells(base, in_base[classes[0]], traffic))
        senders += _in_all_teams(template, kept.senders, cells)
        receivers += _in_all_teams(template, kept.receivers, cells)
    return tuple(senders), tuple(receivers)


def _in_all_teams(template: Template, boxes: Selection, cells: dict[int, Cell]) -> Iterator[Box]:
    """Some boxes of one team, repeated for all values that these cells of its indices have."""
    for node, intervals in boxes:
        pairs = zip(template.node_indices(node), intervals, strict=True)
        choices = (cells[index].intervals if index in cells else (own,) for index, own in pairs)
        yield from (Box(node, chosen) for chosen in product(*choices))
