"""Text to a syntax tree. The parser always returns a tree, with `Broken` where it could not."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass, field

from ptgl import limits
from ptgl.diagnostics import Diagnostic, Error, Source, Span
from ptgl.syntax import ast, mistakes
from ptgl.syntax.clauses import BLOCK_AHEAD, Clause, read_clause, skip_blank
from ptgl.syntax.grammar import Mismatch, Token, reduce
from ptgl.syntax.scanner import keywords

Header = ast.Repeat | ast.Pattern | ast.Broken

# Regular expressions read two forms several times faster than the parser does: a line with one
# plain edge, of which large files are made, and a query on whole nodes, as Python sweeps ask it.
_WORD = r"[A-Za-z_][A-Za-z0-9_]*+"
_SIMPLE_QUERY = re.compile(rf"{_WORD}\((?:{_WORD}(?:, {_WORD})*+)?\)")
_SIMPLE_EDGE = re.compile(
    rf"\s*+({_WORD}) *+(->|--) *+({_WORD})"
    rf"(?: *+: *+([0-9]++(?:\.[0-9]++)?))? *+\n(?!{BLOCK_AHEAD})"
)


def parse(source: Source, *, fast: bool = True) -> tuple[ast.File, list[Diagnostic]]:
    """The tree of a file, and its syntax errors. `fast` changes the speed and nothing else."""
    parser = _Parser(source)
    try:
        parser.run(fast)
    except Error as error:  # Nothing sensible can follow a limit.
        return ast.File((), (), source.whole()), [*parser.errors, *error.diagnostics]
    return ast.File(tuple(parser.top), tuple(parser.comments), source.whole()), parser.errors


def parse_queries(source: Source) -> list[ast.Query]:
    """The queries that a text consists of."""
    tree, errors = parse(source)
    queries = [statement for statement in tree.statements if isinstance(statement, ast.Query)]
    if errors:
        raise Error(*errors)
    if not queries or len(queries) < len(tree.statements):
        hint = "a query looks like `size()` or `maxflow(a, b)`"
        raise Error.of("bad-query", "this is not a query", source.whole(), hint)
    return queries


def parse_query(text: str) -> ast.Query:
    """The one query that a text consists of."""
    source = Source("<query>", text)
    if _SIMPLE_QUERY.fullmatch(text):
        name, *given = (ast.Name(m[0], Span(source, *m.span())) for m in re.finditer(_WORD, text))
        if name.text not in keywords():
            return ast.Query(
                name, tuple(ast.Argument(None, n, n.span) for n in given), source.whole()
            )
    first, *more = parse_queries(source)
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
    clause = read_clause(source, 0)
    if clause.too_deep:
        raise limits.too_deep("parentheses", source.whole())
    is_whole = skip_blank(source, clause.end.span.start) == len(source.text)
    if clause.tokens and is_whole and not clause.comments:
        try:
            value: ast.Value = reduce(clause.tokens, "value")
            return value
        except Mismatch as mismatch:
            if mismatch.position:
                raise Error(mistakes.explain(clause, mismatch)) from None
    raise Error.of("syntax", f"expected {wanted}", source.whole())


@dataclass
class _OpenBlock:
    header: Header
    bracket: Token
    statements: list[ast.Statement] = field(default_factory=list)


def _wreck(clause: Clause) -> ast.Broken:
    tokens = clause.tokens or [clause.end]
    words: list[str] = []
    for token in tokens:
        text = unicodedata.normalize("NFC", token.text)
        words += [text.strip("\"'\u201c\u201d"), *re.findall(r"\w+", text)]
    return ast.Broken(tuple(words), None, tokens[0].span.to(tokens[-1].span))


class _Parser:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.top: list[ast.Statement] = []
        self.comments: list[ast.Comment] = []
        self.errors: list[Diagnostic] = []
        self.blocks: list[_OpenBlock] = []
        self.unopened = 0  # Headers without a `<`: a later `>` is no new mistake.

    @property
    def statements(self) -> list[ast.Statement]:
        return self.blocks[-1].statements if self.blocks else self.top

    @property
    def is_foreign(self) -> bool:
        """Whether this is inside the braces of `digraph {` or `a -> {`: another language."""
        if not self.blocks or self.blocks[-1].bracket.kind != "LBRACE":
            return False
        return isinstance(self.blocks[-1].header, ast.Broken)

    def run(self, fast: bool) -> None:
        position, after_block = 0, False
        while True:
            if not after_block:
                if fast and not self.is_foreign:
                    position = self.simple_edges(position)
                position = skip_blank(self.source, position)
            clause = read_clause(self.source, position)
            self.take(clause, after_block)
            if clause.end.kind == "EOF":
                break
            position, after_block = clause.end.span.end, clause.end.kind == "MORE"
        while self.blocks:
            block = self.blocks[-1]
            if block.bracket.kind == "LESS" and not isinstance(block.header, ast.Broken):
                hint = "end the block with `>`; if it has one, a block inside it lacks its own"
                self.error("this `<` is never closed", block.bracket.span, hint)
            self.close(clause.end, closed=False)

    def simple_edges(self, position: int) -> int:
        source, match, append = self.source, _SIMPLE_EDGE.match, self.statements.append
        while found := match(source.text, position):
            _, tail_at, arrow_at, head_at, weight_at = found.regs
            tail, arrow, head, weight = found.groups()
            tails = (ast.Name(tail, Span(source, *tail_at)),)
            heads = (ast.Name(head, Span(source, *head_at)),)
            arrows = (ast.Arrow(arrow == "->", Span(source, *arrow_at)),)
            number = ast.Number(weight, Span(source, *weight_at)) if weight else None
            span = Span(source, tail_at[0], (weight_at if weight else head_at)[1])
            append(ast.Edge((tails, heads), arrows, number, (), False, None, span))
            position = found.end()
        return position

    def take(self, clause: Clause, after_block: bool) -> None:
        for comment in clause.comments:
            if comment.kind == "SLASHES":
                self.errors.append(mistakes.foreign_comment(comment))
            self.comments.append(ast.Comment(comment.text, comment.span))
        if clause.too_deep:
            raise limits.too_deep("parentheses", clause.tokens[0].span)
        errors = len(self.errors)
        if clause.end.kind in ("LESS", "LBRACE"):
            self.open(clause)
        elif clause.tokens and self.is_foreign:
            self.statements.append(_wreck(clause))
        elif clause.tokens:
            self.statements.append(self.statement(clause))
        sound = len(self.errors) == errors
        if after_block and clause.tokens and sound:
            hint = "start a new line, or write `;` after the `>`"
            self.error("a statement cannot follow `>` directly", clause.tokens[0].span, hint)
        if clause.end.kind in ("MORE", "RBRACE"):
            self.close_with(clause.end, sound)

    def statement(self, clause: Clause) -> ast.Statement:
        try:
            statement: ast.Statement = reduce(clause.tokens, "statement")
        except Mismatch as mismatch:
            if clause.tokens[0].kind not in ("REPEAT", "PATTERN") or mismatch.position > 1:
                return self.broken(clause, mistakes.explain(clause, mismatch))
        else:
            return statement
        self.unopened += 1
        header = self.header(clause)
        if isinstance(header, ast.Broken):
            return header
        after = header.span._replace(start=header.span.end)
        missing = Diagnostic("syntax", "expected `<` to open the block", after, mistakes.BRACES)
        return self.broken(clause, missing)

    def header(self, clause: Clause) -> Header:
        try:
            header: Header = reduce(clause.tokens, "header")
            return header
        except Mismatch as mismatch:
            fault = mismatch
        if fault.position == 0:  # No header at all: say what is wrong with it as a statement.
            try:
                reduce(clause.tokens, "statement")
            except Mismatch as mismatch:
                fault = mismatch
            if fault.position == 0 or 1 < fault.position == len(clause.tokens):
                return self.broken(clause, self.misplaced_bracket(clause.end))
        return self.broken(clause, mistakes.explain(clause, fault))

    def misplaced_bracket(self, bracket: Token) -> Diagnostic:
        message = f"`{bracket.text}` cannot stand here"
        hint = f"{mistakes.BRACES}, and several ends of an edge as `a -> b, c`"
        return Diagnostic("syntax", message, bracket.span, hint)

    def broken(self, clause: Clause, error: Diagnostic) -> ast.Broken:
        self.errors.append(error)
        return _wreck(clause)

    def open(self, clause: Clause) -> None:
        bracket = clause.end
        if len(self.blocks) == limits.NESTING:
            raise limits.too_deep("blocks", bracket.span)
        if clause.tokens:
            header = self.header(clause)
        elif self.unopened and bracket.kind == "LBRACE":  # It is on the line after its header.
            header = ast.Broken((), None, bracket.span)
        else:
            header = self.broken(clause, self.misplaced_bracket(bracket))
        if bracket.kind == "LBRACE" and not isinstance(header, ast.Broken):
            self.error("a block opens with `<`, not `{`", bracket.span, mistakes.BRACES)
        self.blocks.append(_OpenBlock(header, bracket))

    def close_with(self, bracket: Token, sound: bool) -> None:
        if self.blocks:
            if bracket.kind == "RBRACE" and self.blocks[-1].bracket.kind == "LESS":
                self.error("a block closes with `>`, not `}`", bracket.span, mistakes.BRACES)
            self.close(bracket, closed=True)
        elif self.unopened:
            self.unopened -= 1
        elif sound and not self.follows_error(bracket):
            self.error(f"this `{bracket.text}` closes no block", bracket.span, "remove it")

    def follows_error(self, bracket: Token) -> bool:
        """Whether a stray bracket is one more on a line that already has its error."""
        last = self.errors[-1].span if self.errors else None
        return last is not None and last.line == bracket.span.line

    def close(self, end: Token, closed: bool) -> None:
        block = self.blocks.pop()
        body = ast.Body(tuple(block.statements), closed, block.bracket.span.to(end.span))
        self.statements.append(
            block.header._replace(body=body, span=block.header.span.to(end.span))
        )

    def error(self, message: str, span: Span, hint: str) -> None:
        self.errors.append(Diagnostic("syntax", message, span, hint))
