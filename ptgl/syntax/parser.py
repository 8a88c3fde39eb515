"""Text to a syntax tree: of a file, a question, an expression, a selection or a range."""

from __future__ import annotations

from typing import Any

from ptgl import limits
from ptgl.diagnostics import Diagnostic, Error, Source, Undecided
from ptgl.syntax import ast, mistakes
from ptgl.syntax.blocks import BlockParser
from ptgl.syntax.clauses import read_clause, skip_blank
from ptgl.syntax.grammar import Mismatch, parse_tokens


def parse(source: Source, *, in_runs: bool = False) -> tuple[ast.File, list[Diagnostic]]:
    """A file's tree, which is always there, and its syntax errors.

    `in_runs` makes one `EdgeRun` of many plain edges at the top level. That saves time and memory,
    but only the checker reads that form.
    """
    parser = BlockParser(source)
    try:
        parser.run(in_runs)
    except Undecided:
        raise
    except Error as error:  # Nothing sensible can follow a limit.
        return ast.File((), (), source.whole()), [*parser.errors, *error.diagnostics]
    return ast.File(tuple(parser.top), tuple(parser.comments), source.whole()), parser.errors


def parse_queries(source: Source) -> list[ast.Question]:
    """The queries and requirements that a text consists of, or its arithmetic on answers."""
    tree, errors = parse(source)
    if errors:
        expression = parse_as_arithmetic(source, errors)
        if isinstance(expression, ast.Name):
            name = expression.text
            hint = f"ask a query as `{name}(...)`, or a parameter's value as `({name})`"
            raise Error.of("syntax", "a name alone asks nothing", expression.span, hint)
        return [expression]
    questions: list[ast.Question] = [
        s for s in tree.statements if isinstance(s, ast.Query | ast.Require)
    ]
    if not questions or len(questions) < len(tree.statements):
        hint = "a query looks like `size()` or `maxflow(a, b)`"
        raise Error.of("bad-query", "this is not a query", source.whole(), hint)
    return questions


def parse_as_arithmetic(source: Source, as_statements: list[Diagnostic]) -> ast.Expression:
    """The expression in a text that has failed to parse as statements, with those errors.

    If it is no expression either, the reading that got further was probably the one meant, and
    its errors are raised.
    """
    try:
        return parse_expression(source)
    except Error as error:
        as_expression = error.diagnostics
    if _is_comparison(source):
        hint = f"to check it, write `require ({source.text.strip()})`"
        raise Error.of("syntax", "a comparison can stand only in a condition", source.whole(), hint)
    raise Error(*max(as_statements, as_expression, key=lambda d: (d[0].line, d[0].column)))


def _is_comparison(source: Source) -> bool:
    """Whether a text would do as the condition of a `require`, and is more than arithmetic."""
    tree, errors = parse(Source("", f"require ({source.text})"))
    if errors or not isinstance(statement := tree.statements[0], ast.Require):
        return False
    top = statement.condition
    return isinstance(top, ast.Operation) and top.operators[0] not in "+-*/%^"


def parse_query(text: str) -> ast.Question:
    """The one question that a text consists of."""
    first, *more = parse_queries(Source("<query>", text))
    if more:
        raise Error.of("bad-query", "expected one query, found several", more[0].span)
    return first


def parse_expression(source: Source) -> ast.Expression:
    """The expression that a text consists of."""
    value = parse_value(source, "an expression")
    if not isinstance(value, ast.Expression):
        raise Error.of("syntax", "expected an expression", source.whole())
    return value


def parse_value(source: Source, wanted: str = "one selection") -> ast.Value:
    """The one argument of a query that a text consists of. `wanted` names it in an error."""
    value: ast.Value = _parse_whole(source, "value", wanted)
    return value


def parse_range(source: Source) -> ast.Range | ast.Values:
    """The values of a loop's variable: `8`, `1:9`, `1:9:2` or `[1, 4, 9]`."""
    values: ast.Range | ast.Values = _parse_whole(
        source, "range", "a range such as `1:9` or `[1, 4, 9]`"
    )
    return values


def _parse_whole(source: Source, rule: str, wanted: str) -> Any:
    clause = read_clause(source, 0)
    if clause.too_deep:
        raise limits.too_deep("parentheses", source.whole())
    is_whole = skip_blank(source, clause.end.span.start) == len(source.text)
    if clause.tokens and is_whole and not clause.comments:
        try:
            return parse_tokens(clause.tokens, rule)
        except Mismatch as mismatch:
            if mismatch.position:
                raise Error(mistakes.explain(clause, mismatch)) from None
    raise Error.of("syntax", f"expected {wanted}", source.whole())
