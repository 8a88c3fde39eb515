"""The checks on an expression as a weight, an attribute, a subscript or a requirement."""

from __future__ import annotations

from ptgl.checker.arithmetic import magnitude
from ptgl.checker.evaluation import compute, evaluate, measure, plain_number, value_of
from ptgl.checker.references import names_in, needs, used_by
from ptgl.checker.scope import Scope
from ptgl.diagnostics import Diagnostic, Span
from ptgl.exact import Weight, show
from ptgl.model.intervals import Interval
from ptgl.model.names import spell
from ptgl.model.template import Attribute
from ptgl.syntax import ast
from ptgl.syntax.printer import value_text
from ptgl.units import PLAIN, Dimension, Measure


def as_written(expression: ast.Expression) -> str | None:
    """What the model keeps of an expression: nothing if it is a plain number."""
    if isinstance(expression, ast.Number):
        return None
    text = value_text(expression)
    return None if text == "inf" else text


class WeightReader:
    """Reads a graph's weights, and holds the one dimension that they have so far."""

    def __init__(self) -> None:
        self.dimension = PLAIN
        self._first: Span | None = None

    def read(self, scope: Scope, expression: ast.Expression) -> Weight | None:
        """A weight in the standard unit of its dimension, or None after an error."""
        value = compute(scope, expression)
        if value is None:
            return None
        number = magnitude(value)
        if number < 0:
            shown = str(value) if isinstance(value, Measure) else show(number)
            message = f"a weight must be 0 or more, and this is {shown}"
            scope.error("bad-weight", message, expression.span)
            return None
        if isinstance(value, Measure):
            self.admit(value.dimension, expression.span, scope)
        return number

    def admit(self, dimension: Dimension, span: Span, scope: Scope) -> None:
        """Take note of a weight, and report it if an earlier one has another dimension."""
        if not dimension or dimension == self.dimension:
            return
        if not self._first:
            self.dimension, self._first = dimension, span
            return
        message = f"this weight is {dimension.noun}, but an earlier one is {self.dimension.noun}"
        hint = "a graph's weights have one dimension; put the other in an attribute"
        related = (("the earlier weight", self._first),)
        scope.report(Diagnostic("bad-unit", message, span, hint, "error", related))


def attributes(scope: Scope, written: tuple[ast.KeyValue, ...]) -> tuple[Attribute, ...]:
    """The attributes in some brackets, without those that have an error."""
    places: dict[str, Span] = {}
    found = []
    for key, expression, _ in written:
        if not scope.is_new(key, places):
            continue
        if isinstance(expression, ast.String):
            found.append(Attribute(key.text, expression.text))
            continue
        number = measure(scope, expression, 'text goes in double quotes: "{}"')
        if number is None:
            continue
        value, dimension = number
        if isinstance(value, float):
            message = "`inf` can only be a weight or the value of a parameter"
            scope.error("bad-expression", message, expression.span, 'as text, write "inf"')
        else:
            found.append(Attribute(key.text, value, as_written(expression), dimension))
    return tuple(found)


def warn_of_weight_attribute(
    written: tuple[ast.KeyValue, ...], scope: Scope, more: str = ""
) -> None:
    """For the attributes of an edge that is given no weight."""
    for key, value, span in written:
        if key.text == "weight":
            message = f"an attribute called `weight` is not the edge's weight{more}"
            hint = f"write the weight after a colon: `: {value.span.text}`"
            scope.report(Diagnostic("weight-attribute", message, span, hint, "warning"))


def interval(
    scope: Scope, subscript: ast.Expression | ast.Slice, size: int | None, node: str
) -> Interval | None:
    """The values that a subscript picks on an index of a node, whose size may be unknown."""
    if isinstance(subscript, ast.Slice):
        start = _position(scope, subscript.start) if subscript.start else 0
        stop = _position(scope, subscript.stop) if subscript.stop else size
    else:
        start = _position(scope, subscript)
        stop = None if start is None else start + 1
    if start is None or stop is None or size is None:
        return None
    if not 0 <= start < size or not 0 <= stop <= size:
        message = f"out of range: this index of `{spell(node)}` runs from 0 to {show(size - 1)}"
        scope.error("bad-index", message, subscript.span, "nothing is negative or clamped")
    elif start >= stop:
        message = f"the range {show(start)}:{show(stop)} is empty"
        scope.error("bad-index", message, subscript.span, "a range stops before its second bound")
    else:
        return Interval(start, stop)
    return None


def _position(scope: Scope, expression: ast.Expression) -> int | None:
    value = plain_number(scope, expression, "a subscript")
    if value is None or isinstance(value, int):
        return value
    message = f"an index must be a whole number, and this is {show(value)}"
    scope.error("bad-index", message, expression.span, "`floor(...)` rounds down")
    return None


def require(scope: Scope, statement: ast.Require) -> bool:
    """Check a requirement. If it fails, the names in it count as faulty from here on."""
    condition = statement.condition
    used = list(dict.fromkeys(used_by(scope, condition)))
    # An earlier requirement on the same names does not hide this one, but it may have been
    # there to prevent a division by zero, so that errors here would only follow from it.
    already_broken = [definition for definition in used if definition.breaks_requirement]
    follows_from_error = any(
        needed.breaks_requirement for definition in used for needed in needs(definition)
    )
    for definition in already_broken:
        definition.breaks_requirement = False
    holds = None
    if not follows_from_error:
        holds = evaluate(scope.aside() if already_broken else scope, condition)
    if holds == 0:
        scope.error("unmet", _failure(scope, statement), statement.span)
    for definition in already_broken if holds else used:
        definition.breaks_requirement = True
    return bool(holds)


def _failure(scope: Scope, statement: ast.Require) -> str:
    values = {}
    for name in names_in([statement.condition]):
        found = scope.find(name)
        if found and found.kind != "variable" and (value := value_of(found)) is not None:
            shown = f"len({name.text})" if found.kind == "index" else name.text
            values[shown] = f"{shown} = {Measure(value, found.dimension)}"
    reason = f"`{value_text(statement.condition)}` does not hold"
    if statement.message:
        reason = statement.message.text
    return f"{reason}, with {', '.join(values.values())}" if values else reason
