"""The answer to a `require`."""

from __future__ import annotations

from typing import Any

from ptgl.diagnostics import Diagnostic
from ptgl.queries.results.base import Result
from ptgl.queries.results.tables import Table
from ptgl.syntax import ast
from ptgl.syntax.printer import query_text, value_text


class RequirementResult(Result):
    """The answer to a `require`.

    `value` is whether it is met, and `compared` has each side that was looked at.
    """

    def __init__(self, statement: ast.Require, value: bool, sides: dict[str, Result]) -> None:
        super().__init__(query_text(statement._replace(message=None)), value)
        self.compared = {text: side.value for text, side in sides.items()}
        self.message = statement.message.text if statement.message else None
        self._statement, self._sides = statement, sides

    def fields(self) -> dict[str, Any]:
        """A side that is not exact has its two ends in `bounds`, and one with a unit in `units`."""
        sides = self._sides.items()
        optional = {
            "message": self.message,
            "bounds": {text: side.bounds for text, side in sides if not side.exact},
            "units": {text: side.unit for text, side in sides if side.unit},
        }
        return {"compared": self.compared} | {k: value for k, value in optional.items() if value}

    def details(self, full: bool = False) -> list[str | Table]:
        return list(value_lines(self._sides))

    def reason(self) -> str:
        """On one line: the message or the condition, and the values compared."""
        failure = self.message or f"`{value_text(self._statement.condition)}` does not hold"
        return f"{failure}, with {', '.join(value_lines(self._sides))}" if self._sides else failure

    def diagnostic(self) -> Diagnostic:
        """The error to show in place, if it is not met."""
        return Diagnostic("unmet", self.reason(), self._statement.span)


def value_lines(sides: dict[str, Result]) -> list[str]:
    """`degree(spine) = 50`, for each of some answers by their texts."""
    return [f"{text} = {side.inline()}" for text, side in sides.items()]
