"""The table of units, and the arithmetic of dimensions."""

from fractions import Fraction

import pytest

from ptgl.diagnostics import Error
from ptgl.exact import INF
from ptgl.units import DATA, PLAIN, RATE, TIME, UNITS, common_dimension, spelling_hint


@pytest.mark.parametrize(
    ("number", "spelling", "standard", "dimension"),
    [
        (17, "GB", 136, DATA),
        (1, "b", Fraction(1, 10**9), DATA),
        (1, "kB", Fraction(8, 10**6), DATA),
        (1, "KB", Fraction(8, 10**6), DATA),
        (1, "Pb", 10**6, DATA),
        (1, "GiB", Fraction(2**33, 10**9), DATA),
        (50, "GB/s", 400, RATE),
        (Fraction(8, 5), "Tbps", 1600, RATE),
        (1, "KiBps", Fraction(8192, 10**9), RATE),
        (INF, "Mb/s", INF, RATE),
        (3, "us", Fraction(3, 10**6), TIME),
    ],
)
def test_a_unit_converts_to_its_standard_and_back(number, spelling, standard, dimension):
    unit = UNITS[spelling]
    assert (unit.to_standard(number), unit.dimension) == (standard, dimension)
    assert unit.from_standard(standard) == number


def test_dimensions_follow_the_arithmetic():
    assert DATA.over(RATE) == TIME
    assert RATE.times(TIME) == DATA
    assert not DATA.over(DATA)
    names = [str(d.unit) for d in (RATE, TIME.power(-1), DATA.power(2), RATE.over(TIME))]
    assert names == ["Gb/s", "1/s", "Gb^2", "Gb/s^2"]


def test_a_plain_number_fits_any_dimension():
    assert common_dimension([PLAIN, RATE, PLAIN, RATE], "add") == RATE
    with pytest.raises(Error, match="cannot add data and a time"):
        common_dimension([DATA, PLAIN, TIME], "add")


@pytest.mark.parametrize(
    ("name", "offered"), [("G", "Gb/s"), ("gbps", "Gb/s"), ("GbE", "Gb/s"), ("Gbytes", "GB")]
)
def test_an_unknown_unit_gets_a_hint(name, offered):
    assert f"`{offered}`" in spelling_hint(name)
