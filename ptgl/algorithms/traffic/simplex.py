"""The simplex method in whole numbers, for a program that gains columns as it goes.

It maximises c.x subject to Ax <= b and x >= 0, where b >= 0, so that x = 0 is a start. Variable i
is the slack of row i, and added columns get the numbers after those.

Every entry of the tableau is a whole multiple of 1/d, where d is the determinant of the basis
(Edmonds). So only those multiples are stored, and a pivot's divisions leave no remainder. To
maximise x with 2x <= 3, pivot on the 2:

                 x   values   d = 1                slack   values   d = 2
    slack        2      3                 x          1        3             x = 3/2
    objective   -1      0                 objective  1        3             price = 1/2
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from ptgl import progress


class Tableau:
    def __init__(self, limits: Sequence[int]) -> None:
        self._rows = len(limits)
        self._basic = list(range(self._rows))
        """The variable that each row solves for."""
        self._values = [*limits, 0]
        self._columns: dict[int, list[int]] = {}
        """One for each variable outside the basis. The last entry is its reduced cost."""
        self._variables = self._rows
        self._ray: dict[int, int] = {}
        self.denominator = 1
        self.effort = 0
        """The entries that pivots have worked out, where a long one counts as several."""

    @property
    def objective(self) -> int:
        """Here and below: to be divided by `denominator`."""
        return self._values[-1]

    def values(self) -> dict[int, int]:
        """The added variables that are not 0."""
        pairs = self._ray.items() or zip(self._basic, self._values, strict=False)
        return {variable: value for variable, value in pairs if variable >= self._rows and value}

    def prices(self) -> list[int]:
        """The dual value of each row."""
        return [self._columns[row][-1] if row in self._columns else 0 for row in range(self._rows)]

    def add(self, entries: Mapping[int, int], gain: int = 0) -> int:
        """Add a variable with these entries in A and this one in c, and return its number."""
        # The column of a slack is what the basis makes of a unit vector, so the rest is linear.
        column = [0] * self._rows + [-gain * self.denominator]
        row_of = {variable: row for row, variable in enumerate(self._basic)}
        for slack, entry in entries.items():
            if slack in row_of:
                column[row_of[slack]] += entry * self.denominator
            else:
                column = [a + entry * b for a, b in zip(column, self._columns[slack], strict=True)]
        self._columns[self._variables] = column
        self._variables += 1
        return self._variables - 1

    def drop_unused(self) -> list[int]:
        """Forget the added variables that would lower the objective, and return their numbers."""
        unused = [v for v, column in self._columns.items() if v >= self._rows and column[-1] > 0]
        for variable in unused:
            del self._columns[variable]
        return unused

    def maximise(self) -> bool:
        """False if there is no maximum. `values` is then a direction in which it grows for ever."""
        stalled = 0
        while gaining := [v for v, column in self._columns.items() if column[-1] < 0]:
            progress.check()
            # Bland's rule of the lowest number cannot cycle, but is slow: it is a last resort.
            entering = min(gaining) if stalled > self._rows else max(gaining, key=self._steepness)
            if max(self._columns[entering]) <= 0:
                rates = zip(self._basic, self._columns[entering], strict=False)
                self._ray = {entering: self.denominator} | {v: -rate for v, rate in rates}
                return False
            row = self._first_to_run_out(self._columns[entering])
            stalled = 0 if self._values[row] else stalled + 1
            self._pivot(row, entering)
        return True

    def _steepness(self, variable: int) -> float:
        """The gain for each unit that the variables move. It only guides, so a float will do."""
        column = self._columns[variable]
        return -column[-1] / (sum(map(abs, column)) + self.denominator)

    def _first_to_run_out(self, column: list[int]) -> int:
        """The row with the least value / entry, and of those the lowest variable."""
        values, basic = self._values, self._basic
        best, *rows = (row for row in range(self._rows) if column[row] > 0)
        for row in rows:
            if (values[row] * column[best], basic[row]) < (values[best] * column[row], basic[best]):
                best = row
        return best

    def _pivot(self, row: int, entering: int) -> None:
        column = self._columns.pop(entering)
        pivot, before = column[row], self.denominator

        def eliminated(other: list[int]) -> list[int]:
            factor = other[row]
            found = [(a * pivot - b * factor) // before for a, b in zip(other, column, strict=True)]
            found[row] = factor
            return found

        self.effort += self._rows * len(self._columns) * (1 + pivot.bit_length() // 128)
        self._values = eliminated(self._values)
        self._columns = {variable: eliminated(other) for variable, other in self._columns.items()}
        leaving = [-entry for entry in column]
        leaving[row] = before
        self._columns[self._basic[row]] = leaving
        self._basic[row], self.denominator = entering, pivot
