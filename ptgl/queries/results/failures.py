"""The answer to `worst`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ptgl.backends.pictures.marks import Marks
from ptgl.checker.program import Program
from ptgl.exact import INF
from ptgl.model.selection import Instance
from ptgl.queries.results.base import Result
from ptgl.queries.results.quantities import quantity, quantity_range
from ptgl.queries.results.tables import Table

if TYPE_CHECKING:
    from ptgl.algorithms.failures.search import WorstCase


class WorstResult(Result):
    """The answer to `worst`.

    `failed` has a smallest set of failures that gives the value, as `remove` statements to add to
    the program. `intact` is the value with none.
    """

    def __init__(self, query: str, program: Program, worst: WorstCase) -> None:
        from ptgl.queries.results.remove_statements import remove_statements

        super().__init__(query, worst.value)
        self.intact, self.bounds = worst.intact.value, worst.bounds
        self.left_out = worst.left_out
        self._intact_bounds = worst.intact.bounds
        self._model, self._failures = program.model, worst.state.failures
        self.failed = remove_statements(program, self._failures)

    def fields(self) -> dict[str, Any]:
        return {"failed": self.failed, "intact": self.intact}

    def details(self, full: bool = False) -> list[str | Table]:
        if not self.failed:
            return [f"no such failure {'makes' if self.exact else 'was found to make'} it worse"]
        lower, upper = self._intact_bounds or (self.intact, self.intact)
        like = self.lower if 0 < self.lower < INF else None
        if lower == upper:
            intact = quantity(lower, self.measured_in, like)
        else:
            intact = quantity_range(lower, upper, self.measured_in, like)
        worst = "the worst failure" if self.exact else "the worst failure found"
        return [f"with no failure it is {intact}; {worst}:", *self.failed]

    def marks(self) -> Marks:
        nodes, edges = [], []
        for tail, head, _ in self._failures:
            if head:
                edges.append((self._on_split(tail), self._on_split(head)))
            else:
                nodes.append(self._on_split(tail))
        return Marks(instances=nodes, steps=edges)

    def _on_split(self, instance: Instance) -> Instance:
        """An instance of the written template in terms of the split one, which pictures show."""
        return self._model.select([instance.box])[0].first
