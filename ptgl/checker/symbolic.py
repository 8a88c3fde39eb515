"""A checked program with some parameters left as symbols.

The expressions of counts, weights and selections are read a second time, now as polynomials. With
`k` free, `let half = k/2; repeat half + 1 < ... >` has the count k/2 + 1. Whatever does not depend
on a free parameter is simply evaluated.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache, partial

from ptgl import limits
from ptgl.checker.arithmetic import apply
from ptgl.checker.checking import unmet_requirement
from ptgl.checker.dependence import Dependence
from ptgl.checker.evaluation import evaluate
from ptgl.checker.expressions import interval
from ptgl.checker.free_values import FreeValues
from ptgl.checker.imports import Module
from ptgl.checker.program import Overrides, Program
from ptgl.checker.references import len_argument
from ptgl.checker.scope import Definition, Scope
from ptgl.checker.selections import Item
from ptgl.diagnostics import Error, Source, Span
from ptgl.exact import Rational, fits, show, too_many_digits
from ptgl.model.family import Family, FreeBox, Quantity, refusal
from ptgl.model.intervals import Interval
from ptgl.model.polynomial import Polynomial
from ptgl.model.selection import Box, everything
from ptgl.syntax import ast
from ptgl.syntax.parser import parse_expression

_ZERO = Quantity(Polynomial.of(0))


def family(
    program: Program, free: tuple[str, ...], selections: Sequence[list[Item]], weighted: bool
) -> Family:
    """The program's template and some selections, as polynomials in the `free` parameters.

    Weights are read only if `weighted`, so that one which is no polynomial does not stop `size`.
    """
    symbols, template = _Symbols(program, free), program.model.template
    counts = symbols.counts
    weights = FreeValues(program, symbols.quantity).weights() if weighted else []
    if origin := template.origin:
        sizes = zip(template.indices, origin.indices, strict=True)
        counts = [
            _constant(own.size) if index in symbols.cut else counts[index] for own, index in sizes
        ]
    boxes = tuple([box for item in items for box in symbols.boxes(item)] for items in selections)
    if not all(boxes):
        raise Error.of("bad-index", "nothing is left of a selection after the removals")
    return Family(template, free, counts, weights, boxes)


def attribute_values(
    program: Program, free: tuple[str, ...], key: str
) -> tuple[list[Quantity | None], list[Quantity | None]]:
    """A numeric attribute of each node and each edge of `model.template`, where it has one."""
    values = FreeValues(program, _Symbols(program, free).quantity)
    return values.attributes(key, of_edges=False), values.attributes(key, of_edges=True)


def requirements(
    program: Program, free: tuple[str, ...]
) -> Callable[[Mapping[str, Rational]], Error | None]:
    """A function from values of the free parameters to the requirement that they fail, if any."""
    dependence = Dependence(program, free)
    module = dependence.text.module if dependence.has_requirements() else None
    return partial(_unmet, module, dependence.text.overrides)


def _unmet(
    module: Module | None, overrides: Overrides, setting: Mapping[str, Rational]
) -> Error | None:
    if not module:
        return None
    values = {name: parse_expression(Source(name, show(value))) for name, value in setting.items()}
    return unmet_requirement(module, {**overrides, **values})


@lru_cache(maxsize=4096)
def _constant(value: int) -> Quantity:
    """Thousands of pieces have the same few sizes and bounds, and share an object for each."""
    return Quantity(Polynomial.of(value))


class _Symbols:
    """Reads a program's expressions as polynomials."""

    def __init__(self, program: Program, free: tuple[str, ...]) -> None:
        self.program, self.dependence = program, Dependence(program, free)
        text = self.dependence.text
        self.cut = text.connections.ends.subscripted.keys() | text.finished.drawn_indices
        """The indices that are cut into pieces. No free parameter counts them."""
        self._values: dict[Definition, Polynomial | Error] = {
            definition: Polynomial.symbol(name) for definition, name in self.dependence.free.items()
        }
        self._done = 0
        """How many of the definitions in `dependence.order` have their polynomial."""
        self.counts = [
            self.finite(count.scope, count.expression) if count else _constant(1)
            for count in self.dependence.text.nesting.counts
        ]

    def boxes(self, item: Item) -> Iterator[FreeBox]:
        """A selected node's pieces. Cut indices have numbers as bounds, and the others formulas."""
        model, written = self.program.model, self.program.model.written
        indices = written.node_indices(item.node)
        bounds = [(_ZERO, self.counts[index]) for index in indices]
        numeric = list(item.within or everything(written, item.node).intervals)
        for axis, subscript in enumerate(item.subscripts):
            if indices[axis] not in self.cut:
                bounds[axis] = self._bounds(subscript, self.counts[indices[axis]])
            else:
                numeric[axis] = self._fixed_interval(subscript, item.node, numeric[axis].stop)
        for node, intervals in model.select([Box(item.node, tuple(numeric))]):
            ranges = (
                (_constant(own.start), _constant(own.stop)) if index in self.cut else free
                for index, own, free in zip(indices, intervals, bounds, strict=True)
            )
            yield FreeBox(node, tuple(ranges))

    def _fixed_interval(
        self, subscript: ast.Expression | ast.Slice, node: int, size: int
    ) -> Interval:
        """What a subscript picks on a cut index, where it may use no free parameter."""
        scope = self.program.scope.aside()
        if name := self.dependence.parameter_in(scope, subscript):
            problem = f"`{name}` selects along an index that a link or a removal has a subscript on"
            raise refusal(problem, [name], subscript.span)
        found = interval(scope, subscript, size, self.program.model.written.nodes[node].name)
        if not found:
            raise Error(*scope.errors)
        return found

    def _bounds(
        self, subscript: ast.Expression | ast.Slice, size: Quantity
    ) -> tuple[Quantity, Quantity]:
        scope = self.program.scope
        if isinstance(subscript, ast.Slice):
            start = self.finite(scope, subscript.start).value if subscript.start else _ZERO.value
            stop = self.finite(scope, subscript.stop).value if subscript.stop else size.value
        else:
            start = self.finite(scope, subscript).value
            stop = start + 1
        return Quantity(start, subscript.span), Quantity(stop, subscript.span)

    def finite(self, scope: Scope, expression: ast.Expression) -> Quantity:
        quantity = self.quantity(scope, expression)
        if quantity is None:
            raise Error.of("bad-index", "an index must be a whole number", expression.span)
        return quantity

    def quantity(self, scope: Scope, expression: ast.Expression) -> Quantity | None:
        """An expression as a polynomial, or None if it is infinity."""
        if not self.dependence.parameter_in(scope, expression):
            silent = scope.aside()
            value = evaluate(silent, expression)
            if value is None:
                raise Error(*silent.errors)
            if isinstance(value, float):
                return None
            return Quantity(Polynomial.of(value), expression.span)
        # The definitions come in an order in which each finds those that it needs already there.
        while self._done < len(self.dependence.order):
            definition = self.dependence.order[self._done]
            self._done += 1
            assert definition.expression
            try:
                self._values[definition] = self._polynomial(definition.scope, definition.expression)
            except Error as error:  # It matters only if the name is used.
                self._values[definition] = error
        return Quantity(self._polynomial(scope, expression), expression.span)

    def _polynomial(self, scope: Scope, expression: ast.Expression) -> Polynomial:
        stack: list[Polynomial] = []
        for part in ast.postorder(expression, lambda call: False):
            if isinstance(part, ast.Name | ast.Number | ast.NumberWithUnit | ast.Call):
                stack.append(self._leaf(scope, part))
            elif isinstance(part, ast.Signed) and part.sign == "-":
                stack[-1] *= -1
            elif isinstance(part, ast.Operation):
                result, *rest = stack[-len(part.operands) :]
                for operator, operand in zip(part.operators, rest, strict=True):
                    result = _combine(result, operator, operand, part.span)
                stack[-len(part.operands) :] = [result]
        return stack[0]

    def _leaf(
        self, scope: Scope, part: ast.Name | ast.Number | ast.NumberWithUnit | ast.Call
    ) -> Polynomial:
        free = self.dependence.parameter_in(scope, part)
        if not free:
            return self.finite(scope, part).value
        name = len_argument(part) if isinstance(part, ast.Call) else part
        found = scope.find(name) if isinstance(name, ast.Name) else None
        if not found:
            raise refusal(f"`{free}` is in a function", [free], part.span)
        known = self._values[found]
        if isinstance(known, Error):
            raise known
        return known


def _combine(left: Polynomial, operator: str, right: Polynomial, span: Span) -> Polynomial:
    if left.constant is not None and right.constant is not None:
        result = Polynomial.of(apply(left.constant, operator, right.constant, span))
    elif operator in "+-":
        result = left + right if operator == "+" else left - right
    elif operator == "*":
        result = left * right
    elif operator == "%":
        names = left.names or right.names
        raise refusal(f"`{names[0]}` is in a remainder", names, span)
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
