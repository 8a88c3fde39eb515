"""The exact value of an expression, and the checks on counts, weights and attributes."""

from __future__ import annotations

from fractions import Fraction

from ptgl import limits
from ptgl.checker.scope import Scope
from ptgl.diagnostics import Error, Span
from ptgl.exact import INF, Rational, Weight, fits, parse_decimal, show, simplest, too_many_digits
from ptgl.model.template import Attribute
from ptgl.syntax import ast
from ptgl.syntax.printer import expression_text

_DECLARE = "declare it with `param {} = ...`"


def evaluate(scope: Scope, expression: ast.Expression, hint: str = _DECLARE) -> Weight | None:
    """The value, or None once an error is reported. The hint is for an unknown name."""
    stack: list[Weight | None] = []
    for part in (expression,) if isinstance(expression, ast.Number) else ast.postorder(expression):
        try:
            if isinstance(part, ast.Number):
                stack.append(parse_decimal(part.text.replace("_", ""), part.span))
            elif isinstance(part, ast.Name):
                stack.append(_look_up(scope, part, hint))
            elif isinstance(part, ast.Signed):
                stack.append(_combine([0, stack.pop()], (part.sign,), part.span))
            elif isinstance(part, ast.Operation):
                operands = stack[-len(part.operands) :]
                del stack[-len(part.operands) :]
                stack.append(_combine(operands, part.operators, part.span))
        except Error as error:
            scope.errors += error.diagnostics
            stack.append(None)
    return stack[0]


def as_written(expression: ast.Expression) -> str | None:
    """What the model keeps of an expression: nothing if it is a plain number."""
    if isinstance(expression, ast.Number):
        return None
    text = expression_text(expression)
    return None if text == "inf" else text


def count(scope: Scope, expression: ast.Expression) -> int | None:
    value = evaluate(scope, expression)
    if value is None or (isinstance(value, int) and value >= 1):
        return value
    message = f"a count must be a whole number from 1, and this is {show(value)}"
    scope.error("bad-count", message, expression.span)
    return None


def weight(scope: Scope, expression: ast.Expression) -> Weight | None:
    value = evaluate(scope, expression)
    if value is None or value >= 0:
        return value
    scope.error(
        "bad-weight", f"a weight must be 0 or more, and this is {show(value)}", expression.span
    )
    return None


def attributes(scope: Scope, written: tuple[ast.Attribute, ...]) -> tuple[Attribute, ...]:
    places: dict[str, Span] = {}
    found = []
    for key, expression, _ in written:
        places.setdefault(key.text, key.span)
        if not scope.is_new(key, places):
            continue
        if isinstance(expression, ast.String):
            found.append(Attribute(key.text, expression.text))
            continue
        value = evaluate(scope, expression, 'text goes in double quotes: "{}"')
        if isinstance(value, float):
            message = "`inf` can only be a weight or the value of a parameter"
            scope.error("bad-expression", message, expression.span, 'as text, write "inf"')
        elif value is not None:
            found.append(Attribute(key.text, value, as_written(expression)))
    return tuple(found)


def _look_up(scope: Scope, name: ast.Name, hint: str) -> Weight | None:
    if name.text in scope.parameters:
        return scope.parameters[name.text]
    if name.text == "inf":
        return INF
    if name.text in scope.indices:
        hint = "give its count a name with `param`, and use that"
        scope.error("bad-index", f"`{name.text}` is an index, not a number", name.span, hint)
    elif name.text in scope.places:
        message = f"`{name.text}` is not declared yet"
        scope.error("unknown-name", message, name.span, "a parameter may use earlier ones only")
    else:
        scope.unknown(
            "parameter", name, [*scope.parameters, *scope.indices], hint.format(name.text)
        )
    return None


def _combine(
    operands: list[Weight | None], operators: tuple[str, ...], span: Span
) -> Weight | None:
    if None in operands:
        return None
    finite = [operand for operand in operands if isinstance(operand, int | Fraction)]
    if len(finite) < len(operands):
        hint = "`inf` can only be a whole weight or the value of a parameter"
        raise Error.of("bad-expression", "there is no arithmetic on `inf`", span, hint)
    result = finite[0]
    for operator, operand in zip(operators, finite[1:], strict=True):
        result = simplest(apply(result, operator, operand, span))
        if not fits(result):
            raise too_many_digits(span)
    return result


def apply(left: Rational, operator: str, right: Rational, span: Span) -> Rational:
    if operator in "+-":
        return left + right if operator == "+" else left - right
    if operator == "*":
        return left * right
    if (operator == "/" and right == 0) or (operator == "^" and left == 0 and right < 0):
        raise Error.of("bad-expression", "division by zero", span)
    if operator == "/":
        return Fraction(left, right)
    if not isinstance(right, int):
        message = f"an exponent must be a whole number, and this is {show(right)}"
        raise Error.of("bad-expression", message, span, "a root is not exact in general")
    bits = max(abs(left.numerator), left.denominator).bit_length() - 1
    if bits * abs(right) > 4 * limits.DIGITS:  # A digit takes less than 4 bits.
        raise too_many_digits(span)
    return Fraction(left) ** right
