"""NumPy and plain Python give the same columns, also where 32 and 64 bits run out."""

import math
import operator
import subprocess
import sys
from fractions import Fraction

import pytest
from hypothesis import given

from ptgl.model import columns
from tests.oracle.programs import randoms
from tests.support import ENVIRONMENT, ROOT
from tests.thresholds import as_if_large


def numbers(random, count):
    bits = random.choice([1, 15, 16, 30, 31, 32, 62, 63, 64, 100])
    sign = random.choice([1, 1, -1])
    return [sign * random.choice([2**bits - 1, random.getrandbits(bits)]) for _ in range(count)]


def both_ways(action):
    """The columns that an action gives, which must be the same with and without NumPy."""
    with as_if_large():
        fast = [list(column) for column in action()]
    with as_if_large(False):
        assert fast == [list(column) for column in action()]
    assert {type(item) for column in fast for item in column} <= {int, bool, float, Fraction}
    return fast


@given(randoms)
def test_arithmetic_never_overflows(random):
    count = random.randint(0, 6)
    left, right = numbers(random, count), numbers(random, count)
    (number,) = numbers(random, 1)
    for operation in (operator.add, operator.sub, operator.mul, operator.lt):

        def twice(operation=operation):
            once = columns.combine(operation, left, right)
            return once, columns.combine(operation, once, number), [columns.column_sum(once)]

        once = list(map(operation, left, right))
        assert both_ways(twice) == [once, [operation(item, number) for item in once], [sum(once)]]


@given(randoms)
def test_rearranging(random):
    values = numbers(random, 5) + random.choice([[], [], [math.inf], [Fraction(1, 3)]])
    keys = random.choices(range(5), k=random.randint(0, 9))
    taken, kept, both, owners, ranks, positions, starts = both_ways(
        lambda: (
            columns.take(values, keys),
            columns.nonzero(keys),
            columns.joined([keys, values, range(3)]),
            *columns.spread(keys),
            *columns.grouped(keys, 5),
        )
    )
    assert taken == [values[key] for key in keys]
    assert kept == [at for at, key in enumerate(keys) if key]
    assert both == [*keys, *values, 0, 1, 2]
    rows = [(at, rank) for at, key in enumerate(keys) for rank in range(key)]
    assert list(zip(owners, ranks, strict=True)) == rows
    for key in range(5):
        assert positions[starts[key] : starts[key + 1]] == [
            at for at, each in enumerate(keys) if each == key
        ]


@pytest.mark.parametrize(
    ("before", "side", "imported"),
    [("", 6, False), ("", 40, True), ("sys.modules.update(numpy=None, ortools=None)", 40, False)],
)
def test_numpy_is_for_large_folds_and_optional(before, side, imported):
    script = f"""
import sys, ptgl
{before}
ring = "link v -- v with next %s cyclic;"
nest = "index x, y, z = {side}; repeat x < repeat y < repeat z < node v > > >;"
torus = ptgl.loads(nest + ring % "x" + ring % "y" + ring % "z")
print(torus.hops("v[0, 0, 0]", "v[3, 3, 3]").value, bool(sys.modules.get("numpy")))
"""
    run = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, cwd=ROOT, env=ENVIRONMENT
    )
    assert run.stdout == f"9 {imported}\n", run.stderr
