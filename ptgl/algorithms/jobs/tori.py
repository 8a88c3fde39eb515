"""A job on a torus, whose rings need not be unfolded together.

A step round one ring changes nothing else, as `traffic.symmetry.tori` explains. So if the job is
the same at every position, a ring's load depends only on how far the pairs lie apart along it, and
the other edges' loads only on whether they do. The graph is then the fold with a free clique for
each ring, and beside it one copy of each ring, on which all pairs travel that part of their way.
A torus of 1,000 x 1,000 x 1,000 has 8 + 3,000 vertices.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import prod

from ptgl import limits, progress
from ptgl.algorithms.jobs.averaging import PairDemand
from ptgl.algorithms.jobs.machine import Machine
from ptgl.algorithms.jobs.products import Product
from ptgl.algorithms.traffic.graph import ClassGraph
from ptgl.algorithms.traffic.symmetry.orbits import Orbits, rings_with_cliques
from ptgl.exact import Rational


def may_separate_rings(machine: Machine, products: Sequence[Product]) -> bool:
    """Whether a job treats alike the values of each index that all nodes have, as a torus's do."""
    template = machine.template
    if not template.rings or rings_with_cliques(template):
        return False  # Such a clique's orbits are known only on the fold that unfolds its ring.
    around = (set(template.block_indices[block]) for block in set(template.node_blocks))
    common = set.intersection(*around)
    return all(index not in common for each in products for index, _ in machine.asymmetries(each))


class SeparateRings:
    """The `graph` has the given `orbits`, and a last one without a limit for the cliques."""

    def __init__(self, cliques: Orbits, orbits: Orbits) -> None:
        """The orbits are those of one fold: first with its pins and cliques, then with neither."""
        self._rings = cliques.pinning.rings
        if sum(ring.size for ring in self._rings.values()) > limits.FOLD_CLASSES:
            hint = "each ring of a torus is unfolded once: shorten them"
            raise limits.exceeded("classes in the folded graph", limits.FOLD_CLASSES, hint)
        numbers, steps = self._matched_orbits(cliques, orbits)

        fold = cliques.graph()
        arcs = list(zip(fold.tails, fold.heads, map(numbers.__getitem__, fold.orbits), strict=True))
        self._starts: dict[int, int] = {}
        """For each ring that has usable edges, its first vertex."""
        order = fold.order
        for index, ways in steps.items():
            size, self._starts[index] = self._rings[index].size, order
            for value in progress.paced(range(size)):
                arcs += ((order + value, order + (value + by) % size, orbit) for by, orbit in ways)
            order += size
        tails, heads, arc_orbits = map(list, zip(*arcs, strict=True)) if arcs else ([], [], [])
        self.graph = ClassGraph(
            sizes=[*fold.sizes, *[1] * (order - fold.order)],
            relays=[*fold.relays, *[True] * (order - fold.order)],
            tails=tails,
            heads=heads,
            orbits=arc_orbits,
            counts=[*fold.counts, *[1] * (len(arcs) - len(fold.counts))],
            capacities=[*orbits.capacities(), None],
        )

    def _matched_orbits(
        self, cliques: Orbits, orbits: Orbits
    ) -> tuple[dict[int, int], dict[int, list[tuple[int, int]]]]:
        """The orbit in `graph` for each of `cliques`; and each ring's steps with their orbits."""
        template, free = cliques.pinning.template, len(orbits.edges)
        numbers: dict[int, int] = {}
        steps: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for theirs, own in zip(cliques.bundles, orbits.bundles, strict=True):
            relation = template.edges[orbits.edges[own.forwards]].relation
            if relation and relation.over in self._rings:
                numbers |= {theirs.forwards: free, theirs.backwards: free}
                steps[relation.over].append((1, own.forwards))
                if not template.directed:
                    steps[relation.over].append((-1, own.backwards))
            else:
                numbers |= {theirs.forwards: own.forwards, theirs.backwards: own.backwards}
        return numbers, steps

    def demands(self, machine: Machine, product: Product) -> Iterator[PairDemand]:
        """What a product sends round each ring, to its first vertex."""
        indices = machine.template.node_indices(machine.select(product.tails)[0].node)
        for tail_axis, head_axis in machine.shared_axes(product.tails, product.heads):
            if (start := self._starts.get(indices[tail_axis])) is not None:
                senders = list(product.pairing(tail_axis, head_axis).reversed().heads_of(0))
                each = Fraction(_total(product), len(senders))
                yield from (PairDemand(start + value, start, each) for value in senders if value)


def _total(product: Product) -> Rational:
    """All that a product sends, with what instances would send to themselves."""
    if not product.digits:
        return product.amount * product.tails.size * product.heads.size
    digits = (digit for own in product.digits for digit in own)
    return product.amount * prod(d.tails.size * (d.radix if d.by is None else 1) for d in digits)
