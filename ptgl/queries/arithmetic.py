"""Arithmetic on answers, and requirements on them.

An expression is first worked out at the answers' values, which also checks it. If some answers are
only bounds, `intervals` then bounds the whole. A requirement that those bounds leave open has its
answers tightened, step by step, and is undecided if that does not settle it.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction

from ptgl.checker.arithmetic import Value, dimension_of, magnitude, with_dimension
from ptgl.checker.evaluation import Answers, compute, evaluate
from ptgl.checker.program import Program
from ptgl.checker.references import queries_in
from ptgl.diagnostics import Error, Undecided
from ptgl.exact import INF, Rational, Weight
from ptgl.queries.base import is_for_people
from ptgl.queries.intervals import ANYWHERE, Enclosure, enclose
from ptgl.queries.results import Result
from ptgl.queries.results.requirements import RequirementResult, value_lines
from ptgl.queries.stops import bounds_replaced
from ptgl.syntax import ast
from ptgl.syntax.printer import value_text
from ptgl.units import PLAIN, Dimension, Unit

Ask = Callable[[ast.Query], Result]
Tighten = Callable[[ast.Query, Rational], Result]
"""Answers a query again, with a smaller tolerance."""

_NARROWING = 5  # Each step of tightening asks for a gap this many times smaller.
_LEAST_TOLERANCE = Fraction(1, 10**4)  # Below this, the exact answer is asked for instead.


def calculate(
    program: Program,
    question: ast.Expression | ast.Require,
    ask: Ask,
    tighten: Tighten,
) -> Result:
    """Each query is asked once, and only if the outcome still depends on it."""
    with bounds_replaced():
        return _Calculation(program, question, ask, tighten).result()


class _Calculation:
    def __init__(
        self,
        program: Program,
        question: ast.Expression | ast.Require,
        ask: Ask,
        tighten: Tighten,
    ) -> None:
        self._program, self._question, self._ask, self._tighten = program, question, ask, tighten
        self._expression = question.condition if isinstance(question, ast.Require) else question
        self._calls = {value_text(call): call for call in queries_in(self._expression)}
        self._known: dict[str, Result] = {}
        self._exhausted: set[str] = set()
        """The queries from which no more can be learnt."""
        # Numbers are in standard units. But a flat file's answers keep the file's own unit, until
        # they meet a number that is written with a unit.
        has_units = any(isinstance(p, ast.NumberWithUnit) for p in ast.postorder(self._expression))
        self._file_unit = None if has_units or program.text else program.model.unit

    def result(self) -> Result:
        question = self._question
        value, answers = self._evaluate()
        while not self._is_settled():
            if not self._learn_more():
                raise self._undecided()
            value, answers = self._evaluate()
        if isinstance(question, ast.Require):
            is_met = bool(magnitude(value))
            result: Result = RequirementResult(question, is_met, self._sides(answers))
        else:
            result = self._part(question, magnitude(value), dimension_of(value))
        warnings = (warning for known in self._known.values() for warning in known.warnings)
        result.warnings = tuple(dict.fromkeys(warnings))
        result.left_out = max(
            filter(None, (r.left_out for r in self._known.values())), default=None
        )
        result.is_for_people = is_for_people(self._program, result)
        return result

    def _evaluate(self) -> tuple[Value, Answers]:
        """The expression at the answers' values."""
        scope, answers = self._program.scope.aside(), Answers(self._value)
        value = compute(scope, self._expression, answers=answers)
        if value is None:
            raise Error(*scope.errors)
        return value, answers

    def _value(self, call: ast.Call) -> Value:
        result = self._answer(call)
        dimension = result.measured_in.dimension if result.measured_in else PLAIN
        return with_dimension(self._converted(result, result.value), dimension)

    def _answer(self, call: ast.Call) -> Result:
        text = value_text(call)
        if text not in self._known:
            result = self._ask(ast.Query(*call))
            takes_truths = isinstance(self._question, ast.Require)
            if not result.is_number and not (takes_truths and isinstance(result.value, bool)):
                is_size = call.name.text == "size"
                hint = "`count(nodes())` is the number of nodes" if is_size else None
                raise Error.of("bad-query", f"the answer to `{text}` is no number", call.span, hint)
            self._known[text] = result
        return self._known[text]

    def _converted(self, result: Result, number: Weight) -> Weight:
        """A value or a bound of an answer, in the unit that the arithmetic is done in."""
        if result.measured_in and not self._file_unit:
            return result.measured_in.to_standard(number)
        return int(number) if isinstance(number, bool) else number

    def _unit(self, dimension: Dimension) -> Unit | None:
        """The unit in which the arithmetic gives a value of some dimension."""
        own = self._file_unit
        if not own or own.size == 1 or not dimension:
            return dimension.unit
        if dimension == own.dimension:
            return own
        pairs = zip(dimension, own.dimension, strict=True)
        power = next(mine // each for mine, each in pairs if each)
        return Unit(f"({own})^{power}", dimension, Fraction(own.size) ** power)

    def _bounds(self, expression: ast.Expression) -> Enclosure:
        def leaf(part: ast.Expression) -> Enclosure:
            if isinstance(part, ast.Call) and (text := value_text(part)) in self._calls:
                if (result := self._known.get(text)) is None:
                    return ANYWHERE
                ends = result.lower, result.upper
                return Enclosure.around(self._converted(result, end) for end in ends)
            value = evaluate(self._program.scope.aside(), part)
            return ANYWHERE if value is None else Enclosure(value, value)

        return enclose(expression, leaf)

    def _is_settled(self) -> bool:
        """Whether the bounds decide a requirement, or bound any other expression from below."""
        if all(result.exact for result in self._known.values()):
            return True
        bounds = self._bounds(self._expression)
        if isinstance(self._question, ast.Require):
            return bounds.truth is not None
        return bounds.lower > -INF

    def _learn_more(self) -> bool:
        """Ask a query that has been passed over, or else tighten the widest. False if none is left.

        One that fails is given up, since the others may settle the question without it.
        """
        gaps = {
            text: _gap(self._known[text]) if text in self._known else INF
            for text in self._calls.keys() - self._exhausted
        }
        text = max(sorted(gaps), key=gaps.__getitem__, default=None)
        if text is None or not gaps[text]:
            return False
        try:
            if text not in self._known:
                self._answer(self._calls[text])
            elif not self._narrowed(text, Fraction(gaps[text]) / _NARROWING):
                self._exhausted.add(text)
        except Undecided:
            raise
        except Error:
            self._exhausted.add(text)
        return True

    def _narrowed(self, text: str, tolerance: Fraction) -> bool:
        """Ask for a smaller gap, and say whether it was reached."""
        wanted = tolerance.limit_denominator() if tolerance >= _LEAST_TOLERANCE else 0
        before, after = self._known[text], self._tighten(ast.Query(*self._calls[text]), wanted)
        self._known[text] = min(after, before, key=_gap)
        return _gap(after) <= wanted

    def _part(self, expression: ast.Expression, value: Weight, dimension: Dimension) -> Result:
        """A part of the question as an answer of its own, with its unit and its bounds."""
        result = Result(value_text(expression), value)
        result.measured_in = self._unit(dimension)
        used = [self._known.get(value_text(call)) for call in queries_in(expression)]
        if any(known is not None and not known.exact for known in used):
            result.within(*self._bounds(expression).ends)
        elif any(known is not None and known.bounds for known in used):
            result.within(value, value)
        return result

    def _sides(self, answers: Answers) -> dict[str, Result]:
        """What a requirement shows: the sides of its comparisons, and its true or false answers.

        If it compares nothing, it shows all its answers.
        """
        sides = {
            value_text(side): self._part(side, value, answers.dimensions[side])
            for side, value in answers.compared.items()
            if _is_named(side)
        }
        truths = {text: r for text, r in self._known.items() if isinstance(r.value, bool)}
        return (sides or self._known) | truths

    def _undecided(self) -> Undecided:
        inexact = {text: result for text, result in self._known.items() if not result.exact}
        message = f"undecided: the bounds do not settle this: {', '.join(value_lines(inexact))}"
        return Undecided.of("undecided", message, self._question.span)


def _gap(result: Result) -> Rational:
    """How far apart an answer's bounds are, as a share of the lower one, but at most 1."""
    if result.exact:
        return 0
    if result.upper >= 2 * result.lower:
        return 1
    return Fraction(result.upper - result.lower, result.lower)


def _is_named(side: ast.Expression) -> bool:
    """Whether a side has a query or a name in it, so that its value is worth showing."""
    parts = ast.postorder(side)
    return any(isinstance(part, ast.Call | ast.Name) and part.span.text != "inf" for part in parts)
