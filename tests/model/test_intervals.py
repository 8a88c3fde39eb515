"""Sets of boxes, held against the sets of their points."""

import random
from itertools import product

import pytest

from ptgl.model.intervals import BoxIndex, Interval, IntervalIndex, difference, trimmed, volume


def boxes(draws, count, axes):
    def interval():
        return Interval(*sorted(draws.sample(range(draws.choice([2, 7])), 2)))

    return [tuple(interval() for _ in range(axes)) for _ in range(count)]


def points(*some):
    return {point for box in some for point in product(*(range(*own) for own in box))}


@pytest.mark.parametrize("axes", [0, 1, 2, 3])
def test_a_difference_is_disjoint_and_exact(axes):
    draws = random.Random(axes)
    for _ in range(100):
        wanted, unwanted = (boxes(draws, draws.randint(least, 4), axes) for least in (1, 0))
        found = list(difference(wanted, unwanted))
        assert points(*found) == points(*wanted) - points(*unwanted)
        assert sum(map(volume, found)) == len(points(*found))


@pytest.mark.parametrize("axes", [1, 2, 3])
def test_trimming_keeps_the_last_box_of_each_kind_at_each_point(axes):
    draws = random.Random(axes)
    for _ in range(100):
        given = [(draws.randrange(2), box) for box in boxes(draws, 8, axes)]

        def last(parts, given=given):
            return {(given[n][0], point): n for n, box in parts for point in points(box)}

        assert last(trimmed(given)) == last((n, box) for n, (_, box) in enumerate(given))


@pytest.mark.parametrize("order", [1, -1])
def test_nested_ranges_are_trimmed_to_disjoint_ones(order):
    nested = [(0, (Interval(i, 1000), Interval(0, 1))) for i in range(1000)[::order]]
    assert sum(volume(box) for _, box in trimmed(nested)) == 1000


def test_an_index_finds_the_overlapping_intervals():
    draws = random.Random(0)
    intervals = [Interval(*sorted(draws.sample(range(60), 2))) for _ in range(200)]
    index = IntervalIndex((own, number) for number, own in enumerate(intervals))
    for wanted in intervals:
        expected = [number for number, own in enumerate(intervals) if own.overlap(wanted)]
        assert sorted(index.overlapping(wanted)) == expected


@pytest.mark.parametrize("axes", [0, 1, 2, 3])
def test_an_index_of_boxes_misses_none_that_overlaps(axes):
    some = boxes(random.Random(axes), 60, axes)
    index = BoxIndex((box, number) for number, box in enumerate(some))
    for wanted in some:
        expected = {n for n, box in enumerate(some) if all(map(Interval.overlap, box, wanted))}
        assert expected <= set(index.near(wanted))
