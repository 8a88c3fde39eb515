"""Jobs that treat the positions of a torus unevenly, so that its rings are unfolded."""

from fractions import Fraction
from unittest.mock import Mock

import pytest

import ptgl
from ptgl.algorithms.traffic.optimal import path_program


def time_on_torus(job, side=8, dimensions=3, **options):
    text = f"import networks; use torus({side}, {dimensions}); job j on router {job}"
    return ptgl.loads(text).time("j", **options)


@pytest.mark.parametrize(
    ("job", "time"),
    [
        # Each step goes one place on along the last ring: 7/8 directly, and 1/8 the long way round.
        ("< shift(1) >", Fraction(7, 8)),
        ("< allreduce(1) >", Fraction(7, 8) * Fraction(2 * 511, 512)),
        # It goes three places on: 5/8 over three edges, and 3/8 over five.
        ("< shift(1, by=11) >", Fraction(15, 8)),
    ],
)
def test_a_ring_through_a_torus_is_exact(job, time):
    result = time_on_torus(job)
    assert result.lower == result.upper == time and not result.written_out


def test_a_pipeline_through_a_torus_is_exact():
    result = time_on_torus("< pipeline(1) >", side=12, dimensions=2)
    assert result.lower == result.upper == Fraction(11, 12)


@pytest.mark.parametrize("limit", ["_MOST_EFFORT", "_MOST_ENTRIES"])
def test_paths_that_are_too_much_work_give_way_to_bounds(limit, monkeypatch):
    monkeypatch.setattr(path_program, limit, 100)
    result = time_on_torus("< pipeline(1) >", side=12, dimensions=2)
    assert result.lower <= Fraction(11, 12) < result.upper <= result.lower * Fraction(101, 100)


def test_with_a_tolerance_of_0_no_effort_is_too_much(monkeypatch):
    monkeypatch.setattr(path_program, "_MOST_EFFORT", 100)
    result = time_on_torus("< pipeline(1) >", side=12, dimensions=2, tolerance=0)
    assert result.lower == result.upper == Fraction(11, 12)


def test_a_stopped_job_has_the_time_of_its_first_routing(monkeypatch):
    monkeypatch.setattr(path_program, "close_gap", Mock(side_effect=KeyboardInterrupt))
    with pytest.raises(KeyboardInterrupt) as caught:
        time_on_torus("< shift(1) >")
    assert (caught.value.lower, caught.value.upper) == (Fraction(7, 8), 1)
