"""The exact value of an expression or a condition, and of the names in it.

A name may be used above its declaration, so a definition is evaluated when it is first needed.
Nothing here recurses: an expression may be nested deeply, and a name may depend on a long chain.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import cast

from ptgl.checker import arithmetic
from ptgl.checker.arithmetic import (
    COMPARISONS,
    FUNCTIONS,
    Value,
    dimension_of,
    magnitude,
    with_dimension,
)
from ptgl.checker.name_errors import DECLARE_IT, report_call, report_name
from ptgl.checker.references import is_arithmetic, len_argument, needs
from ptgl.checker.scope import NUMBER_KINDS, Definition, Scope, State
from ptgl.diagnostics import Error
from ptgl.exact import INF, Weight, fits, parse_decimal, show, too_many_digits
from ptgl.syntax import ast
from ptgl.units import UNITS, Dimension, Measure


@dataclass
class Answers:
    """How an expression gets the value of a query, and what it has learnt."""

    ask: Callable[[ast.Call], Value]
    compared: dict[ast.Expression, Weight] = field(default_factory=dict)
    """The value of each side of each comparison that was made."""
    dimensions: dict[ast.Expression, Dimension] = field(default_factory=dict)
    """The dimension of each of those sides."""


def evaluate(
    scope: Scope, expression: ast.Expression, hint: str = DECLARE_IT, answers: Answers | None = None
) -> Weight | None:
    """As `compute`, but the number alone, in the standard unit of its dimension."""
    value = compute(scope, expression, hint, answers)
    return None if value is None else magnitude(value)


def measure(
    scope: Scope, expression: ast.Expression, hint: str = DECLARE_IT, answers: Answers | None = None
) -> Measure | None:
    """As `compute`, but a plain number comes as a `Measure` too."""
    value = compute(scope, expression, hint, answers)
    return value if value is None or isinstance(value, Measure) else Measure(value)


def plain_number(
    scope: Scope, expression: ast.Expression, what: str, hint: str = DECLARE_IT
) -> Weight | None:
    """The value of something that may have no unit. `what` reads like "a count"."""
    value = compute(scope, expression, hint)
    try:
        return None if value is None else arithmetic.plain(value, what, expression.span)
    except Error as error:
        scope.report(*error.diagnostics)
        return None


def compute(
    scope: Scope, expression: ast.Expression, hint: str = DECLARE_IT, answers: Answers | None = None
) -> Value | None:
    """The value, or None once an error is reported. The hint is for an unknown name.

    As in Python, true is 1 and false is 0, and a condition is read only until it is decided.
    """
    # Most subscripts and weights are this simple.
    if isinstance(expression, ast.Name):
        return _look_up(scope, expression, hint)
    if isinstance(expression, ast.Number | ast.NumberWithUnit):
        return _literal(scope, expression)
    # `part` is the one in hand, and `values` has those of its `operands` that are done. The parts
    # around it wait on a stack, each with the same three. At the bottom is None, whose one operand
    # is the whole expression.
    waiting: list[tuple[ast.Expression | None, Sequence[ast.Expression], list[Value | None]]] = []
    part: ast.Expression | None = None
    operands: Sequence[ast.Expression] = (expression,)
    values: list[Value | None] = []
    while True:
        if len(values) == len(operands) or (values and _is_decided(part, values)):
            if part is None:
                return values[0]
            value = _finish(scope, part, values, answers)
            part, operands, values = waiting.pop()
            values.append(value)
            continue
        inner = operands[len(values)]
        if isinstance(inner, ast.Name):
            values.append(_look_up(scope, inner, hint))
        elif isinstance(inner, ast.Number | ast.NumberWithUnit):
            values.append(_literal(scope, inner))
        elif isinstance(inner, ast.Operation):
            waiting.append((part, operands, values))
            part, operands, values = inner, inner.operands, []
        elif isinstance(inner, ast.Call) and not is_arithmetic(inner):
            values.append(_special_call(scope, inner, answers))
        else:
            waiting.append((part, operands, values))
            part, values = inner, []
            operands = cast("Sequence[ast.Expression]", ast.operands(inner))


def count(scope: Scope, expression: ast.Expression) -> int | None:
    """The value of something that must be a whole number from 1."""
    value = plain_number(scope, expression, "a count")
    if value is None or (isinstance(value, int) and value >= 1):
        return value
    message = f"a count must be a whole number from 1, and this is {show(value)}"
    scope.error("bad-count", message, expression.span)
    return None


def value_of(definition: Definition) -> Weight | None:
    """A definition's value, after those of all that it needs."""
    pending = [definition]
    while definition.state is not State.KNOWN:
        current = pending[-1]
        assert current.expression
        if current.state is State.WAITING:
            current.state = State.EVALUATING
            pending += (needed for needed in needs(current) if needed.state is State.WAITING)
            continue
        if current.state is State.EVALUATING:
            current.assign(_defined_value(current))
        pending.pop()
    return None if definition.breaks_requirement else definition.value


def _defined_value(definition: Definition) -> Value | None:
    scope, expression = definition.scope, definition.expression
    assert expression
    if definition.kind == "index":
        return count(scope, expression)
    value = compute(scope, expression)
    if definition.default and value is not None and not isinstance(value, Measure):
        # With `param speed = 400 Gb/s`, `-D speed=200` is a rate too.
        default = compute(scope.aside(), definition.default)
        return value if default is None else with_dimension(value, dimension_of(default))
    return value


def undeclared(scope: Scope, expression: ast.Expression) -> None:
    """Report the names outside an expression's queries that are no numbers, without its value."""
    for part in ast.postorder(expression, is_arithmetic):
        if isinstance(part, ast.Name):
            _look_up(scope, part, DECLARE_IT)
        elif isinstance(part, ast.Call) and part.name.text in FUNCTIONS and not is_arithmetic(part):
            _special_call(scope, part, None)


def _is_decided(part: ast.Expression | None, values: list[Value | None]) -> bool:
    """Whether the operands that are left cannot change the value of a condition."""
    if not isinstance(part, ast.Operation):
        return False
    sign, last = part.operators[0], values[-1]
    if sign in ("and", "or"):
        return last is None or bool(magnitude(last)) == (sign == "or")
    if sign in COMPARISONS and len(values) > 1:
        before = values[-2]
        compare = COMPARISONS[part.operators[len(values) - 2]]
        if before is not None and last is not None:
            return not compare(magnitude(before), magnitude(last))
    return False


def _finish(
    scope: Scope, part: ast.Expression, given: list[Value | None], answers: Answers | None
) -> Value | None:
    """The value of a part, given those of its operands."""
    if None in given:
        return None
    values = cast("list[Value]", given)
    try:
        if isinstance(part, ast.Operation):
            if part.operators[0] in ("and", "or"):
                return values[-1]
            if part.operators[0] not in COMPARISONS:
                return arithmetic.combine(values, part.operators, part.span, bounded=not answers)
            if answers:
                for side, value in zip(part.operands, values, strict=False):
                    answers.compared[side] = magnitude(value)
                    answers.dimensions[side] = dimension_of(value)
            steps = zip(values, part.operators, values[1:], strict=False)
            return int(all(arithmetic.compare(*step, part.span) for step in steps))
        if isinstance(part, ast.Signed):
            if part.sign == "not":
                return int(not magnitude(values[0]))
            return arithmetic.combine([0, *values], (part.sign,), part.span, bounded=not answers)
        if isinstance(part, ast.Call):
            return arithmetic.call(part.name.text, values, part.span)
    except Error as error:
        scope.report(*error.diagnostics)
        return None
    return values[0]


def _special_call(scope: Scope, call: ast.Call, answers: Answers | None) -> Value | None:
    """`len(i)`, a query, or a mistake."""
    if measured := len_argument(call):
        found = scope.find(measured)
        if found and found.kind == "index":
            return _known(scope, measured, found)
        if found:
            scope.error("bad-index", f"`{measured.text}` is not an index", measured.span)
        else:
            scope.unknown("index", measured, scope.visible("index"), None)
    elif answers and call.name.text not in FUNCTIONS:
        answer = answers.ask(call)
        return with_dimension(magnitude(answer), dimension_of(answer))
    else:
        report_call(scope, call)
    return None


def _literal(scope: Scope, number: ast.Number | ast.NumberWithUnit) -> Value | None:
    try:
        return _number(number.text, number.unit if isinstance(number, ast.NumberWithUnit) else "")
    except Error as error:
        scope.report(*error.at(number.span).diagnostics)
        return None


@lru_cache(maxsize=1024)
def _number(text: str, unit: str) -> Value | None:
    number = parse_decimal(text.replace("_", ""))
    if number is None or not unit:
        return number
    if not fits(standard := UNITS[unit].to_standard(number)):
        raise too_many_digits()
    return Measure(standard, UNITS[unit].dimension)


def _look_up(scope: Scope, name: ast.Name, hint: str) -> Value | None:
    found = scope.find(name)
    if found and found.kind in NUMBER_KINDS:
        return _known(scope, name, found)
    if name.text == "inf":
        return INF
    report_name(scope, name, found, hint)
    return None


def _known(scope: Scope, name: ast.Name, definition: Definition) -> Value | None:
    """The value of a name that is declared, unless it depends on itself."""
    if definition.state is State.EVALUATING:
        message = f"`{name.text}` is not declared yet: its value depends on this one"
        scope.error("unknown-name", message, name.span)
        return None
    if definition.state is State.WAITING:
        value_of(definition)
    return definition.result
