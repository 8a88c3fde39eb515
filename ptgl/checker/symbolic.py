"""A checked program with some parameters left as symbols."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from ptgl import limits
from ptgl.checker.dependence import dependents, names_in
from ptgl.checker.expressions import apply, evaluate
from ptgl.checker.program import Program
from ptgl.checker.selections import Item
from ptgl.diagnostics import Error, Span
from ptgl.exact import fits, too_many_digits
from ptgl.model.family import Family, FreeBox, Quantity, refusal
from ptgl.model.polynomial import Polynomial
from ptgl.syntax import ast

_ZERO, _ONE = Polynomial.of(0), Polynomial.of(1)


def family(
    program: Program, free: tuple[str, ...], selections: Sequence[list[Item]], weighted: bool
) -> Family:
    """Weights are looked at only if they matter, so an odd one does not stop `size`."""
    symbols, template = _Symbols(program, free), program.model.template
    counts = [symbols.finite(count) if count else Quantity(_ONE) for count in program.counts]
    weights = [symbols.quantity(w) if w else Quantity(_ONE) for w in program.weights if weighted]

    def box(item: Item) -> FreeBox:
        intervals = [(Quantity(_ZERO), counts[index]) for index in template.node_indices(item.node)]
        for axis, subscript in enumerate(item.subscripts):
            start, stop = (bound.value for bound in intervals[axis])
            if isinstance(subscript, ast.Slice):
                start = symbols.finite(subscript.start).value if subscript.start else start
                stop = symbols.finite(subscript.stop).value if subscript.stop else stop
            else:
                start = symbols.finite(subscript).value
                stop = start + 1
            intervals[axis] = Quantity(start, subscript.span), Quantity(stop, subscript.span)
        return FreeBox(item.node, tuple(intervals))

    return Family(template, free, counts, weights, tuple(list(map(box, s)) for s in selections))


class _Symbols:
    def __init__(self, program: Program, free: tuple[str, ...]) -> None:
        self.scope = replace(program.scope, errors=[])
        self.follows = dependents(program, free)
        self.values: dict[str, Polynomial | Error] = {n: Polynomial.symbol(n) for n in free}
        for name, expression in program.definitions.items():
            if name in self.follows and name not in free:
                try:
                    self.values[name] = self.finite(expression).value
                except Error as error:  # It matters only if the parameter is used.
                    self.values[name] = error

    def finite(self, expression: ast.Expression) -> Quantity:
        quantity = self.quantity(expression)
        if quantity is None:
            raise Error.of("bad-index", "an index must be a whole number", expression.span)
        return quantity

    def quantity(self, expression: ast.Expression) -> Quantity | None:
        """None for infinity."""
        if not any(name.text in self.follows for name in names_in(expression)):
            value = evaluate(self.scope, expression)
            if value is None:
                raise Error(*self.scope.errors)
            if isinstance(value, float):
                return None
            return Quantity(Polynomial.of(value), expression.span)
        stack: list[Polynomial] = []
        for part in ast.postorder(expression):
            if isinstance(part, ast.Name) and part.text in self.values:
                known = self.values[part.text]
                if isinstance(known, Error):
                    raise known
                stack.append(known)
            elif isinstance(part, ast.Name | ast.Number):
                stack.append(self.finite(part).value)
            elif isinstance(part, ast.Signed) and part.sign == "-":
                stack[-1] *= -1
            elif isinstance(part, ast.Operation):
                result, *rest = stack[-len(part.operands) :]
                for operator, operand in zip(part.operators, rest, strict=True):
                    result = _combine(result, operator, operand, part.span)
                stack[-len(part.operands) :] = [result]
        return Quantity(stack[0], expression.span)


def _combine(left: Polynomial, operator: str, right: Polynomial, span: Span) -> Polynomial:
    if left.constant is not None and right.constant is not None:
        result = Polynomial.of(apply(left.constant, operator, right.constant, span))
    elif operator in "+-":
        result = left + right if operator == "+" else left - right
    elif operator == "*":
        result = left * right
    elif right.constant is None:
        role = "a divisor" if operator == "/" else "an exponent"
        raise refusal(f"`{right.names[0]}` is in {role}", right.names, span)
    elif operator == "/":
        result = left * Fraction(apply(1, "/", right.constant, span))
    else:
        apply(1, "^", right.constant, span)  # The exponent must be whole.
        if right.constant < 0:
            raise refusal(f"`{left.names[0]}` is in a divisor", left.names, span)
        result = Polynomial.product([left] * min(int(right.constant), limits.FORMULA_DEGREE + 1))
    if result.degree > limits.FORMULA_DEGREE:
        hint = f"take `{result.names[0]}` out of `free`"
        raise limits.exceeded("free factors in a product", limits.FORMULA_DEGREE, hint, span)
    if not all(map(fits, result.terms.values())):
        raise too_many_digits(span)
    return result
