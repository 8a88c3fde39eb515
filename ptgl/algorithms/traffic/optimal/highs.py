"""Linear programs that minimise congestion: HiGHS proposes a basis, and `basis` makes it exact.

The rate is kept at 1, and the *congestion* c, the inverse of the highest rate, is minimised. So
only c has large entries. `arc_program` and `path_program` each add their flows and demands to

    for each finite orbit    the flow over it + slack - capacity * c  =  0

Of the best routings, the first run prefers one with short paths and even loads: it also charges a
little for all flow, and more for each orbit's *excess* over each of a few marks of fullness.

HiGHS works to a tolerance, so in fractions its basis may have a slightly negative variable, or one
that would gain a little. Then the program is shifted to that solution, and the fault magnified
until HiGHS sees it (Gleixner, Steffy and Wolter, *Iterative Refinement for Linear Programming*).
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from fractions import Fraction
from itertools import accumulate
from math import lcm
from typing import NamedTuple, TypeVar

import highspy
import numpy as np

from ptgl import progress
from ptgl.algorithms.traffic.bounds import Capacities
from ptgl.algorithms.traffic.optimal.basis import Column, Vector, as_float, solve_exactly

_ROUNDS = 12
_MARKS = {8: 1, 12: 2, 14: 4, 15: 8}  # Sixteenths of a capacity, with the charge for excess.
_PRIORITY = 1e4  # How much more the congestion counts than those charges.
_LARGE = 1e9  # A magnified value beyond this is as good as infinite.
_RANGE_BITS = 20  # Numbers without a fault are scaled so that the largest has so many bits.
_POLL_SECONDS = 0.05

_Number = TypeVar("_Number", int, float)


class ExactOptimum(NamedTuple):
    values: Vector
    """For each variable."""
    duals: Vector
    """For each row."""


class CentralOptimum(NamedTuple):
    """An optimum in floats. Its duals lie in the middle of all the optimal ones."""

    rate: Fraction
    """About the factor by which the totals of the rows can be multiplied."""
    duals: Sequence[float]
    effort: int
    """The entries of the program, times the iterations that it took."""


class CongestionProgram:
    """Minimise variable 0, the congestion, with `columns` times the variables equal to `sums`."""

    def __init__(self, capacities: Capacities, with_marks: bool = False) -> None:
        finite = {orbit: c for orbit, c in enumerate(capacities) if c is not None}
        self._orbits = len(capacities)
        self._rows = {orbit: row for row, orbit in enumerate(finite)}
        self.scale = lcm(*(capacity.denominator for capacity in finite.values()))
        """The capacities are multiplied by this, which makes them whole."""
        wholes = [int(capacity * self.scale) for capacity in finite.values()]

        congestion = [(row, -capacity) for row, capacity in enumerate(wholes)]
        slacks = [[(row, 1)] for row in range(len(wholes))]
        self.columns: list[Column] = [congestion, *slacks]
        self.sums = [0] * len(wholes)
        self.capacity = sum(wholes)
        self.charges: dict[int, int] = {}
        """For each variable that the first run charges for: how much."""
        if with_marks:
            for row, capacity in enumerate(wholes):
                self._add_marks(row, capacity)

    def add_row(self, total: int) -> int:
        """Add a row that must come to this total, and return its number."""
        self.sums.append(total)
        return len(self.sums) - 1

    def add_flow(self, crossings: Mapping[int, int], entries: Column) -> int:
        """Add a variable with these entries in the added rows, and return its number.

        `crossings` says how many times a unit of it crosses each orbit.
        """
        loads = [(self._rows[orbit], n) for orbit, n in crossings.items() if orbit in self._rows]
        self.charges[len(self.columns)] = sum(crossings.values())
        self.columns.append(loads + entries)
        return len(self.columns) - 1

    def prices(self, duals: Sequence[_Number]) -> list[_Number]:
        """The price of each orbit, given the dual of each row."""
        rows = map(self._rows.get, range(self._orbits))
        return [0 if row is None else -duals[row] for row in rows]

    def _add_marks(self, orbit_row: int, capacity: int) -> None:
        """For each mark: slack + excess - room below the mark = c * the capacity above it."""
        for mark, charge in _MARKS.items():
            row = self.add_row(0)
            self.columns[0].append((row, (mark - 16) * capacity))
            self.columns[1 + orbit_row].append((row, 16))
            self.charges[len(self.columns)] = charge
            self.columns += [(row, 16)], [(row, -16)]

    def reduced_costs(self, duals: Vector) -> list[int]:
        """What a unit of each variable would add to the congestion, over the duals' denominator."""
        y = duals.numerators
        costs = [-sum([y[row] * entry for row, entry in column]) for column in self.columns]
        costs[0] += duals.denominator
        return costs

    def residuals(self, values: Vector) -> list[int]:
        """What each row lacks, over the values' denominator."""
        lacking = [wanted * values.denominator for wanted in self.sums]
        for column, value in zip(self.columns, values.numerators, strict=True):
            for row, entry in column if value else ():
                lacking[row] -= entry * value
        return lacking


def exact_optimum(program: CongestionProgram) -> ExactOptimum | None:
    """None if floats cannot find it. The rate must be finite and more than 0."""
    solver = _Solver(program)
    for _ in range(_ROUNDS):
        exact = solver.run() and solver.basic_solution()
        if not exact:
            return None
        values, duals = exact
        costs = program.reduced_costs(duals)
        residuals = program.residuals(values)
        if min(values.numerators) >= 0 and min(costs) >= 0 and not any(residuals):
            return exact
        solver.magnify(values.numerators, residuals, costs)
    return None


def central_optimum(program: CongestionProgram) -> CentralOptimum | None:
    """The optimum in floats, or None if they cannot find it."""
    return _Solver(program).run_to_centre()


class _Solver:
    """HiGHS, with the program's numbers brought near 1 by powers of two."""

    def __init__(self, program: CongestionProgram) -> None:
        self._program = program
        columns, lengths = program.columns, [c.bit_length() for _, c in program.columns[0]]
        self._shift = (min(lengths) + max(lengths)) // 2
        """HiGHS's variable 0 is the congestion times 2^shift."""

        model = highspy.HighsLp()
        model.num_col_, model.num_row_ = len(columns), len(program.sums)
        model.col_cost_ = np.zeros(len(columns))
        model.col_lower_ = np.zeros(len(columns))
        model.col_upper_ = np.full(len(columns), highspy.kHighsInf)
        self._sum_shift = min(filter(None, program.sums)).bit_length()
        model.row_lower_ = model.row_upper_ = _floats(program.sums, self._sum_shift)
        model.a_matrix_.start_ = list(accumulate(map(len, columns), initial=0))
        model.a_matrix_.index_ = [row for column in columns for row, _ in column]
        capacities = [as_float(entry, self._shift) for _, entry in columns[0]]
        model.a_matrix_.value_ = capacities + [sign for c in columns[1:] for _, sign in c]

        self._highs = highspy.Highs()
        self._highs.setOptionValue("output_flag", False)
        self._highs.setOptionValue("threads", 1)  # Both methods are serial, so spare the pool.
        self._highs.HandleUserInterrupt = True
        self._highs.passModel(model)

    def run(self) -> bool:
        """Find an optimal basis: by interior points at first, which is quicker on flows."""
        if not self._highs.getBasis().valid:
            program = self._program
            costs = np.zeros(len(program.columns))
            # No flow exceeds congestion * capacity, so this outweighs all the charges together.
            costs[0] = _PRIORITY * as_float(program.capacity, self._shift)
            costs[list(program.charges)] = list(program.charges.values())
            self._set_costs(costs)
            self._run("ipm")
            costs[1:] = 0
            self._set_costs(costs)
        return self._run("simplex")

    def run_to_centre(self) -> CentralOptimum | None:
        """Solve by interior points alone, without moving on to a basis."""
        program, highs = self._program, self._highs
        # At this cost the prices are about 1, as the flows are.
        highs.changeColCost(0, as_float(program.capacity, self._shift) / len(program.sums))
        highs.setOptionValue("run_crossover", "off")
        highs.setOptionValue("presolve", "off")  # It would pick one of several equal rows.
        is_optimal = self._run("ipm")
        solution = highs.getSolution()
        if not (is_optimal and solution.col_value[0] > 0):
            return None
        unit = Fraction(2) ** (self._sum_shift - self._shift)
        congestion = Fraction(solution.col_value[0]) * unit
        effort = highs.getNumNz() * highs.getInfo().ipm_iteration_count
        return CentralOptimum(1 / (congestion * program.scale), solution.row_dual, effort)

    def basic_solution(self) -> ExactOptimum | None:
        """The exact values of all variables and the duals of all rows, under the basis."""
        program, highs, shift = self._program, self._highs, self._shift
        # HiGHS has a variable of its own for each row, fixed at 0, and numbers those from -1 down.
        basic: list[int] = highs.getBasicVariables()[1].tolist()
        if 0 not in basic:
            return None
        columns = [program.columns[v] if v >= 0 else [(-1 - v, 1)] for v in basic]
        rows: list[Column] = [[] for _ in basic]
        for position, column in enumerate(columns):
            for row, entry in column:
                rows[row].append((position, entry))
        shifts, none = [shift if v == 0 else 0 for v in basic], [0] * len(basic)

        values = solve_exactly(
            rows, program.sums, lambda sums: highs.getBasisSolve(sums)[1], none, shifts
        )
        costs = [int(variable == 0) for variable in basic]
        duals = values and solve_exactly(
            columns, costs, lambda sums: highs.getBasisTransposeSolve(sums)[1], shifts, none
        )
        if not values or not duals:
            return None
        of_variable = dict(zip(basic, values.numerators, strict=True))
        numerators = [of_variable.get(variable, 0) for variable in range(len(program.columns))]
        return ExactOptimum(Vector(numerators, values.denominator), duals)

    def magnify(
        self, values: Sequence[int], residuals: Sequence[int], costs: Sequence[int]
    ) -> None:
        """Ask for the step from these values to the optimum, with the worst faults near 1."""
        highs, variables = self._highs, np.arange(len(values), dtype=np.int32)
        values = [values[0] << self._shift, *values[1:]]
        # Without a fault of one kind, any scale will do that keeps the numbers in HiGHS's range.
        fault = max(-min(values), *map(abs, residuals)) or max(values) >> _RANGE_BITS
        lower = _floats([-value for value in values], fault.bit_length())
        highs.changeColsBounds(
            len(values), variables, lower, np.full(len(values), highspy.kHighsInf)
        )
        for row, lacking in enumerate(_floats(residuals, fault.bit_length())):
            highs.changeRowBounds(row, lacking, lacking)
        # The congestion is basic, so its own cost is 0.
        fault = -min(costs) or max(costs) >> _RANGE_BITS
        self._set_costs(_floats(costs, fault.bit_length()))

    def _set_costs(self, costs: np.ndarray) -> None:
        self._highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)

    def _run(self, method: str) -> bool:
        """HiGHS works in a thread, so that this one can watch the clock and take Ctrl-C."""
        self._highs.setOptionValue("solver", method)
        # highspy's own `startSolve` allows one solver in a process, and a server has several.
        with ThreadPoolExecutor(1) as thread:
            running = thread.submit(self._highs.run)
            try:
                while wait([running], timeout=_POLL_SECONDS).not_done:
                    progress.step("solving the linear program")
                    progress.check()
            except BaseException:
                self._highs.cancelSolve()
                raise
        return bool(self._highs.getModelStatus() == highspy.HighsModelStatus.kOptimal)


def _floats(values: Sequence[int], shift: int) -> np.ndarray:
    """Each value over 2^shift, within the range that HiGHS can work with."""
    return np.clip([as_float(value, shift) for value in values], -_LARGE, _LARGE)
