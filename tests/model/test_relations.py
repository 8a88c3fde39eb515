"""Every operation of a relation, against its pairs written out."""

from itertools import combinations, permutations, product

import networkx as nx
import pytest

from ptgl.model.intervals import Interval
from ptgl.model.polynomial import Polynomial
from ptgl.model.relations import KINDS, Relation, Symmetry

pytestmark = pytest.mark.parametrize(("kind", "size"), list(product(KINDS, range(1, 6))))


def written_out(kind, size):
    return {
        "other": set(permutations(range(size), 2)),
        "next": {(value, value + 1) for value in range(size - 1)},
        "cyclic": {(value, (value + 1) % size) for value in range(size)},
    }[kind]


def values(intervals):
    return [value for interval in intervals for value in range(*interval)]


def test_images_and_pairs_between_intervals(kind, size):
    relation, pairs = Relation(kind, 0), written_out(kind, size)
    intervals = [Interval(*ends) for ends in combinations(range(size + 1), 2)]
    for near in intervals:
        inside = range(*near)
        assert values(relation.image(near, size)) == sorted({h for t, h in pairs if t in inside})
        assert values(relation.preimage(near, size)) == sorted({t for t, h in pairs if h in inside})
        for far in intervals:
            assert relation.pairs(near, far, size) == len(pairs & {*product(inside, range(*far))})


def test_single_values(kind, size):
    relation, pairs = Relation(kind, 0), written_out(kind, size)
    graph = nx.Graph([*pairs, (0, 0)])
    for tail, head in product(range(size), repeat=2):
        assert relation.holds(tail, head, size) == ((tail, head) in pairs)
        assert (head in values(relation.image(tail, size))) == ((tail, head) in pairs)
        fewest = min(relation.step_counts(tail, head, size, two_way=True))
        assert fewest == nx.shortest_path_length(graph, tail, head)


@pytest.mark.parametrize("two_way", [False, True])
def test_step_counts_and_round_trips_give_the_lengths_of_all_walks(kind, size, two_way):
    relation, pairs, longest = Relation(kind, 0), set(written_out(kind, size)), 12
    pairs |= {(head, tail) for tail, head in pairs if two_way}
    trip = relation.round_trip(size, two_way)
    for tail, head in product(range(size), repeat=2):
        walked, here = set(), {tail}
        for length in range(longest + 1):
            if head in here:
                walked.add(length)
            here = {there for value, there in pairs if value in here}
        counts = relation.step_counts(tail, head, size, two_way)
        claimed = {count + trips * trip for count in counts for trips in range(longest + 1)}
        assert walked <= claimed
        if pairs:  # Otherwise not even a round trip can be made.
            assert walked == {length for length in claimed if length <= longest}


def test_counts(kind, size):
    relation, pairs = Relation(kind, 0), written_out(kind, size)
    assert relation.pair_count(size) == len(pairs)
    assert relation.pair_count(Polynomial.symbol("n")).at({"n": size}) == len(pairs)
    assert relation.degree(size) == max(sum(t == v for t, _ in pairs) for v in range(size))


def test_the_symmetry_is_what_keeps_the_pairs(kind, size):
    pairs, everything = written_out(kind, size), set(permutations(range(size)))
    assert {new for new in everything if {(new[t], new[h]) for t, h in pairs} == pairs} == {
        Symmetry.PERMUTATIONS: everything,
        Symmetry.ROTATIONS: {(*range(by, size), *range(by)) for by in range(size)},
        Symmetry.NONE: {tuple(range(size))},
    }[Relation(kind, 0).symmetry]
