"""The best row of a sweep."""

from __future__ import annotations

from collections import Counter

from ptgl.api.sweeping.rows import Row
from ptgl.api.sweeping.study import Goal
from ptgl.diagnostics import Diagnostic, Error
from ptgl.exact import counted, show_decimal

_UNFINISHED_CODES = ("undecided", "limit", "missing-extra")
"""The errors of a setting that may be valid, and has no answer only for want of means."""


class BestRow:
    """The first best row among those that it is shown, or else why there is none."""

    def __init__(self, goal: Goal) -> None:
        self._goal = goal
        self.best: Row | None = None
        self._most_promising: list[Row] = []
        """The two rows with the best bounds, so that one of them is not `best`."""
        self._settings = self._invalid = 0
        self._unmet: Counter[tuple[str | None, str | None]] = Counter()
        """How often each requirement has failed, by its place and its text."""
        self._first_error: Diagnostic | None = None
        self._unfinished: Diagnostic | None = None

    def add(self, row: Row) -> None:
        goal = self._goal
        self._settings += 1
        if row.status == "ok":
            rows = [*self._most_promising, row]
            self._most_promising = sorted(rows, key=goal.at_best, reverse=not goal.is_lowest)[:2]
            if self.best is None or goal.beats(goal.value(row), goal.value(self.best)):
                self.best = row
        elif row.status == "unmet":
            self._unmet.update((fault.path, fault.command_hint) for fault in row.faults)
        else:
            self._invalid += 1
            self._first_error = self._first_error or row.faults[0]
            unfinished = (fault for fault in row.faults if fault.code in _UNFINISHED_CODES)
            self._unfinished = self._unfinished or next(unfinished, None)

    def result(self) -> Row:
        """The best row. If there is none, the error names the requirement that failed most."""
        if self.best is not None:
            return self.best
        tried, error = counted(self._settings, "setting"), self._first_error
        if error and not self._unmet:
            message = f"no setting is valid; the first of {tried} has: {error.message}"
            raise Error(error._replace(message=message))
        (path, text), times = self._unmet.most_common(1)[0]
        message = f"no setting passes; this failed most, in {times} of {tried}: {text}"
        hint = error and f"{self._invalid} had another error, the first: {error.message}"
        raise Error(Diagnostic("unmet", message, hint=hint, path=path))

    def warning(self) -> Diagnostic | None:
        """A warning if a setting that might be better has no answer, or only bounds."""
        goal, best = self._goal, self.best
        rival = next((row for row in self._most_promising if row is not best), None)
        if best and rival and goal.beats(goal.at_best(rival), goal.at_worst(best)):
            setting = ", ".join(f"{name} = {show_decimal(v)}" for name, v in rival.params.items())
            message = f"the bounds leave open whether {setting} is better"
            return Diagnostic("undecided", message, None, "give a smaller `tolerance=`", "warning")
        if not self._unfinished:
            return None
        message = f"a setting that may be better has no answer: {self._unfinished.message}"
        return self._unfinished._replace(message=message, severity="warning")
