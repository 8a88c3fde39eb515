"""The speed that each cable should have: that of the cables like it.

Cables are alike if their ends have the same roles, such as leaf and spine, and in a HyperX if they
are on the same axis. A speed that is rare among them is a fault, unless it is plainly meant:

- nearly all such cables of one switch have it, as those of a spine of an older generation do;
- or nearly every switch has equally many of it, as the routers of a dragonfly have global cables.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Mapping, Sequence

from ptgl import progress
from ptgl.algorithms.audit.fabric import FlatFabric, Pair, ordered
from ptgl.algorithms.audit.votes import clear_majority, commonest
from ptgl.exact import Weight

_ALWAYS_RARE = 2  # So many cables are rare in any class of which they are a third at most.
_LEAST_MEANT = 3  # Fewer cables or switches than this show no design.

_Subclass = frozenset[Weight]
"""Within a class, the speeds that a cable's ends have as their own. It is empty for most cables."""


class Speeds:
    """`roles` has a number for each node. A speed is rare in at most `rare_share` of a class."""

    def __init__(
        self,
        fabric: FlatFabric,
        roles: Sequence[int],
        link_kinds: Mapping[Pair, int],
        rare_share: float,
    ) -> None:
        self._roles, self._link_kinds = roles, link_kinds
        cables: dict[Hashable, list[tuple[Pair, Weight]]] = defaultdict(list)
        for pair, weights in progress.paced(fabric.bundles.items(), "comparing speeds"):
            alike = cables[self._class_of(pair)]
            for weight in weights:
                alike.append((pair, weight))
        self._classes = {key: _CableClass(each, roles, rare_share) for key, each in cables.items()}
        self._usual = commonest(fabric.flat.edge_columns.weights or [1])
        self.doubted = {pair for alike in self._classes.values() for pair in alike.doubted}
        """The pairs of nodes between which some cable has a rare speed."""

    def expected(self, pair: Pair, weight: Weight | None) -> Weight:
        """What a cable between two nodes should weigh, if it weighs so much. A new one has None."""
        if alike := self._classes.get(self._class_of(pair)):
            return alike.expected(pair, weight)
        return self._usual if weight is None else weight

    def _class_of(self, pair: Pair) -> Hashable:
        return ordered(self._roles[pair[0]], self._roles[pair[1]]), self._link_kinds.get(pair)


class _CableClass:
    """Cables that are alike. Those at a switch with a speed of its own are judged apart."""

    def __init__(
        self, cables: list[tuple[Pair, Weight]], roles: Sequence[int], rare_share: float
    ) -> None:
        self._roles, self._rare_share = roles, rare_share
        speeds = Counter(weight for _, weight in cables)
        self._usual = max(speeds, key=speeds.__getitem__)
        self._speeds_at: dict[int, Counter[Weight]] = defaultdict(Counter)
        self._own_speed: dict[int, Weight] = {}
        self._speeds_in: dict[_Subclass, Counter[Weight]] = defaultdict(Counter)
        self._rare: dict[_Subclass, set[Weight]] = {}
        self.doubted: set[Pair] = set()
        if len(speeds) == 1:
            return
        for pair, weight in progress.paced(cables):
            for end in pair:
                self._speeds_at[end][weight] += 1
        for node, tally in self._speeds_at.items():
            speed = clear_majority(tally.elements())
            if speed is not None and speed != self._usual and tally[speed] >= _LEAST_MEANT:
                self._own_speed[node] = speed
        for pair, weight in cables:
            self._speeds_in[self._subclass(pair)][weight] += 1
        self._rare = {key: self._rare_among(tally) for key, tally in self._speeds_in.items()}
        self.doubted = {pair for pair, w in cables if w in self._rare[self._subclass(pair)]}

    def expected(self, pair: Pair, weight: Weight | None) -> Weight:
        """For a new cable or one of a rare speed, the common speed that its ends lack most."""
        subclass = self._subclass(pair)
        rare, tally = self._rare.get(subclass, set()), self._speeds_in.get(subclass)
        if weight is not None and weight not in rare:
            return weight
        if not tally:
            return self._usual

        def lack(speed: Weight) -> float:
            """By how many cables the two ends fall short of their share of a speed."""
            ends = [self._speeds_at[end] for end in pair]
            share = tally[speed] / tally.total()
            return sum(share * (at.total() + (weight is None)) - at[speed] for at in ends)

        return max((speed for speed in tally if speed not in rare), key=lack)

    def _subclass(self, pair: Pair) -> _Subclass:
        return frozenset(self._own_speed[end] for end in pair if end in self._own_speed)

    def _rare_among(self, tally: Counter[Weight]) -> set[Weight]:
        total = tally.total()
        most = max(self._rare_share * total, min(_ALWAYS_RARE, total / 3))
        rare = {w for w, count in tally.items() if count <= most and not self._is_evenly_spread(w)}
        # Where speeds vary freely, each is rare and none is a fault.
        return rare if sum(tally[speed] for speed in rare) <= min(1.5 * most, total / 3) else set()

    def _is_evenly_spread(self, speed: Weight) -> bool:
        """Whether nearly all the switches of the more numerous role have equally many of it."""
        switches = {node: at for node, at in self._speeds_at.items() if at.total() > 1}
        if not switches:
            return False
        role = commonest(self._roles[node] for node in switches)
        counts = [at[speed] for node, at in switches.items() if self._roles[node] == role]
        return len(counts) >= _LEAST_MEANT and bool(clear_majority(counts))
