"""Many rounds of a loop at once, with a column of values for each name that the loop declares.

A statement is carried out for a whole batch of rounds, so that the interpreter's work is done once
and only the arithmetic is repeated. After `for i in 3, j in i < let k = 2*j`, the batch is

    i   1 2 2
    j   0 0 1
    k   0 0 2

Outside loops there is one round, with no such names. A single round can always be turned into an
ordinary `Scope`, which is how errors are found and worded.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from ptgl import progress
from ptgl.checker.arithmetic import Value
from ptgl.checker.loops.column_arithmetic import take
from ptgl.checker.references import names_in
from ptgl.checker.scope import Definition, Kind, Scope
from ptgl.model import columns
from ptgl.model.columns import Column
from ptgl.syntax import ast

_Result = TypeVar("_Result")
_FAILURES = 100
"""What has failed in so many rounds of a batch is not tried in the rest."""

Values = Sequence[Value | None]


class Series(NamedTuple):
    """A name, and its value in each round."""

    kind: Kind
    name: ast.Name
    values: Values
    expression: ast.Expression | None = None


@dataclass(frozen=True)
class Rounds:
    """A batch of rounds."""

    scope: Scope
    """The names that are the same in all rounds."""
    rows: Column = range(1)
    """Each round's place in the batch that it began in, before any `if` divided that."""
    names: Mapping[str, Series] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.rows)

    def take(self, positions: Column) -> Rounds:
        """The rounds at some positions, which may repeat."""
        names = {
            name: series._replace(values=take(series.values, positions))
            for name, series in self.names.items()
        }
        return Rounds(self.scope, columns.take(self.rows, positions), names)

    def only(self, positions: Column) -> Rounds:
        """The rounds at some different, rising positions. If that is all, it is this object."""
        return self if len(positions) == len(self) else self.take(positions)

    def renumbered(self) -> Rounds:
        """The same rounds, as the beginning of a batch. A single one needs no columns."""
        if len(self) == 1:
            return Rounds(self.scope_at(0))
        return Rounds(self.scope, range(len(self)), self.names)

    def declare(self, series: Series) -> Rounds:
        """The rounds with one more name, or as they are if that is reported as taken."""
        trial = self.scope_at(0).inner()
        if not trial.declare(Definition(series.kind, series.name, trial)):
            return self
        return Rounds(self.scope, self.rows, {**self.names, series.name.text: series})

    def scope_at(self, position: int) -> Scope:
        """One round as an ordinary scope."""
        if not self.names:
            return self.scope
        scope = self.scope.inner()
        for text, (kind, name, values, expression) in self.names.items():
            scope.names[text] = Definition(kind, name, scope, expression).assign(values[position])
        return scope

    def varying(self, parts: Iterable[ast.Part]) -> list[str]:
        """Those of the rounds' names that some parts use, directly or through a `let`."""
        found: dict[str, None] = {}
        pending = list(parts) if self.names else []
        while pending:
            for name in names_in([pending.pop()]):
                if name.text in self.names and name.text not in found:
                    found[name.text] = None
                    pending += filter(None, [self.names[name.text].expression])
        return list(found)

    def each(
        self, parts: Iterable[ast.Part], function: Callable[[Scope], _Result | None]
    ) -> Sequence[_Result | None]:
        """A function of each round's scope, which reads no names but those in some parts.

        It is called once for all rounds that agree on these. None stands for a reported error.
        """
        if not (varying := self.varying(parts)):
            return [function(self.scope_at(0))] * len(self)
        keys = list(zip(*(self.names[name].values for name in varying), strict=True))
        known: dict[object, _Result | None] = {}
        failures = 0
        for position, key in enumerate(keys):
            if key not in known:
                progress.step()
                known[key] = result = function(self.scope_at(position))
                failures += result is None
                if failures == _FAILURES:
                    break
        return list(map(known.get, keys))
