"""What every answer has, and how it is shown as text, JSON and HTML.

The text has two forms, which differ in their first two lines. A script reads the first line from a
pipe, so there it is the bare exact value, unless the program has units:

    alltoall(host) = 2325/28                                           `headline`
      about 83.0357                                                    `approximation`

    alltoall(host) = ~83.04 for each host, limited by leaf -- spine    `short_value`, `meaning`
      exactly 2325/28                                                  `exact_value`

The `caveats` and the `details` follow in both. A subclass adds its evidence by overriding `fields`
for JSON, `meaning` and `details` for text, and `marks` for pictures.
"""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import Any, Self

from ptgl.backends.pictures.marks import Marks
from ptgl.diagnostics import Diagnostic, WrongType, printable
from ptgl.exact import Weight, counted, needs_rounding, show, show_decimal, show_rounded
from ptgl.queries.results.quantities import exact_quantity, quantity, quantity_range, with_unit
from ptgl.queries.results.tables import Table
from ptgl.units import Unit

_ROWS_SHOWN = 20
_LONGEST_VALUE_SHOWN = 80


class Result:
    """The answer to a query. Subclasses add the evidence.

    `value` is exact unless `exact` is false. The true value then lies from `lower` to `upper`, and
    `value` is the one that the evidence reaches. All three are in `unit`, if there is one.
    `float(result)` is the value as a float, and `str(result)` is the text that the command prints.
    """

    measured_in: Unit | None = None
    bounds: tuple[Weight, Weight] | None = None
    """None for the answer to a query that is always exact."""
    left_out: int | None = None
    """With `lost="drop"`, the number of members that the answer leaves out."""
    warnings: tuple[Diagnostic, ...] = ()
    is_for_people: bool = False
    """Whether its text leads with `summary` in a pipe too, as that of a program with units does."""

    def __init__(self, query: str, value: Any) -> None:
        self.query = query
        self.value = value

    @property
    def unit(self) -> str | None:
        return self.measured_in.name if self.measured_in else None

    @property
    def lower(self) -> Any:
        return self.bounds[0] if self.bounds else self.value

    @property
    def upper(self) -> Any:
        return self.bounds[1] if self.bounds else self.value

    @property
    def exact(self) -> bool:
        return not self.bounds or self.bounds[0] == self.bounds[1]

    def within(self, lower: Weight, upper: Weight) -> Self:
        """Record the bounds that are proved, and return the same result."""
        self.bounds = lower, upper
        return self

    def fields(self) -> dict[str, Any]:
        """What the answer has besides `query`, `value` and its `qualifiers`."""
        return {}

    def qualifiers(self) -> dict[str, Any]:
        """The fields that say how to read `value`, where it has them."""
        fields: dict[str, Any] = {}
        if self.bounds:
            fields |= {"lower": self.lower, "upper": self.upper, "exact": self.exact}
        if self.unit:
            fields["unit"] = self.unit
        if self.left_out is not None:
            fields["left_out"] = self.left_out
        return fields

    def headline(self) -> str:
        """The value as a script reads it: exact and without its unit, or else its bounds."""
        if isinstance(self.value, bool):
            return str(self.value).lower()
        if isinstance(self.value, list):
            return f"[{', '.join(self.value)}]"
        return show_decimal(self.value) if self.exact else self.short_value()

    def short_value(self) -> str:
        """The value as a person reads it: `~402.8 Gb/s`, or `49 to 65 (proved bounds)`."""
        if not self.exact:
            return f"{quantity_range(self.lower, self.upper, self.measured_in)} (proved bounds)"
        if self.is_number:
            return quantity(self.value, self.measured_in)
        return with_unit(self.headline(), self.measured_in)

    def inline(self) -> str:
        """The value in the middle of a sentence, both for the eye and exactly.

        That is `~50.80 Gb/s (exactly 512375/10086 Gb/s)`, or with no unit `1/3 (about 0.333333)`.
        """
        if self.measured_in or not self.exact:
            first, notes = self.short_value(), self.exact_value()
        else:
            first, notes = self.headline(), self.approximation()
        return first + "".join(f" ({note})" for note in notes)

    def meaning(self) -> str:
        """What follows the value in `summary`, with its own first space or comma."""
        return ""

    def summary(self) -> str:
        """One plain line: `~402.8 Gb/s for each host, limited by host -- leaf`."""
        return self.short_value() + self.meaning()

    def caveats(self) -> list[str | Table]:
        """What the answer is not about. Every form of it shows this before the details."""
        if not self.left_out:
            return []
        return [f"left out: {counted(self.left_out, 'member')} outside the largest connected group"]

    def details(self, full: bool = False) -> list[str | Table]:
        """The evidence, for a person; `full` adds what only `--flow` asks for."""
        return []

    def marks(self) -> Marks:
        """What a picture highlights."""
        return Marks()

    def to_json(self) -> dict[str, Any]:
        """The answer as `--json` prints it, with every number in a string."""
        fields = {"query": self.query, "value": self.value, **self.fields(), **self.qualifiers()}
        return dict(jsonable(fields))

    def json_text(self) -> str:
        """The line that `--json` prints."""
        return json.dumps(self.to_json())

    def to_text(self, full: bool = False, for_people: bool = False) -> str:
        """For people the first line is the `summary`, and for scripts it is the `headline`."""
        if for_people or self.is_for_people or not self.exact:
            first, notes = self.summary(), self.exact_value(full)
        else:
            first, notes = self.headline(), self.approximation()
        lines = [printable(f"{self.query} = {first}")]
        for part in notes + self.caveats() + self.details(full):
            if isinstance(part, str):
                lines.append(f"  {printable(part)}")
            else:
                lines += (f"  {line}" for line in part.lines(None if full else _ROWS_SHOWN))
        return "\n".join(lines)

    def approximation(self) -> list[str | Table]:
        """What goes under `headline`: the decimal of a value that is shown as a fraction."""
        if self.exact and needs_rounding(self.value):
            return [with_unit(f"about {show_rounded(self.value)}", self.measured_in)]
        return []

    def exact_value(self, full: bool = False) -> list[str | Table]:
        """What goes under `summary`: the whole of a value that is rounded there."""
        if not self.is_number or not self.short_value().startswith("~"):
            return []
        text = exact_quantity(self.value, self.measured_in)
        if len(text) > _LONGEST_VALUE_SHOWN and not full:
            return ["the exact value is long, and is in the JSON"]
        return [f"exactly {text}"]

    @property
    def is_number(self) -> bool:
        return isinstance(self.value, Weight) and not isinstance(self.value, bool)

    def __bool__(self) -> bool:
        """So that `if graph.acyclic():` means what it says."""
        return self.value is not False

    def __float__(self) -> float:
        if not isinstance(self.value, Weight):
            raise WrongType.of("bad-query", f"the answer to `{self.query}` is no number")
        return float(self.value)

    def __str__(self) -> str:
        return self.to_text()

    def __repr__(self) -> str:
        return f"<{self.query} = {self.short_value() if self.is_for_people else self.headline()}>"

    def _repr_html_(self) -> str:
        from html import escape

        value = f"<b>{escape(self.short_value())}</b>{escape(self.meaning())}"
        parts = [f"<p><code>{escape(self.query)}</code> = {value}</p>"]
        for part in self.exact_value() + self.caveats() + self.details():
            parts.append(f"<p>{escape(part)}</p>" if isinstance(part, str) else part.html())
        return "\n".join(parts)


class SizeResult(Result):
    """The answer to `size`.

    `value` has `nodes` and `edges`; `counts` has the instances of each node.
    """

    def __init__(self, query: str, value: Mapping[str, Any], counts: Mapping[str, Any]) -> None:
        super().__init__(query, value)
        self.counts = counts

    def fields(self) -> dict[str, Any]:
        return {"counts": self.counts}

    def headline(self) -> str:
        return f"{counted(self.value['nodes'], 'node')}, {counted(self.value['edges'], 'edge')}"

    def details(self, full: bool = False) -> list[str | Table]:
        if all(count == 1 for count in self.counts.values()):
            return []
        rows = [(name, jsonable(count)) for name, count in self.counts.items()]
        return [Table(("node", "instances"), rows, "<>")]


class TextResult(Result):
    """The answer to a transform.

    `value` is a .ptg program.
    """

    def headline(self) -> str:
        return f"a program of {counted(self.value.count(chr(10)), 'line')}"

    def to_text(self, full: bool = False, for_people: bool = False) -> str:
        return f"# {printable(self.query)}\n{self.value}".rstrip("\n")

    def _repr_html_(self) -> str:
        from html import escape

        return f"<pre>{escape(self.to_text())}</pre>"


def jsonable(value: Any) -> Any:
    """The value as plain lists and dicts, with every number in a string."""
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, int):
        return show(value)
    if hasattr(value, "to_json"):
        return jsonable(value.to_json())
    if isinstance(value, dict | Mapping):
        return {key: jsonable(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [jsonable(item) for item in value]
    return show(value)
