"""The work that a search may do, counted in steps so that results do not depend on the machine."""

from __future__ import annotations

from ptgl import progress

PASSES_TO_REBUILD = 4
"""Making a graph anew and refining its colours takes about so many steps for each link."""


class WorkBudget:
    """A step is about one look at an edge. Running out costs compression, never correctness."""

    def __init__(self, steps: int = 0) -> None:
        self._allowed = steps
        self.spent = 0
        self.cut_short = False
        """Whether a limit, this one or another, kept the search from trying something."""

    def spend(self, steps: int) -> None:
        self.spent += steps
        progress.step("looking for copies")

    def allows_more(self) -> bool:
        """Ask only when there is more to try, since a refusal is reported to the user."""
        if self.spent > self._allowed:
            self.cut_short = True
        return self.spent <= self._allowed
