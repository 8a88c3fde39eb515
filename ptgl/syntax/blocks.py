"""Clauses into nested blocks, with a stack of the blocks that are open.

A mistake spoils one statement, which becomes `Broken`, and parsing goes on with the next. Much of
this module keeps one mistake from causing further errors: a header that does not parse still opens
its block, `{` and `}` still pair up, and the `>` of a header that lacks its `<` passes in silence.
"""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass, field

from ptgl import limits, progress
from ptgl.diagnostics import Diagnostic, Source, Span
from ptgl.syntax import ast, habits, mistakes
from ptgl.syntax.clauses import HEADERS, Clause, read_clause, skip_blank
from ptgl.syntax.grammar import Mismatch, Token, parse_tokens
from ptgl.syntax.plain_lines import read_plain_lines

Header = (
    ast.Repeat
    | ast.Pattern
    | ast.Component
    | ast.JobDeclaration
    | ast.For
    | ast.Branch
    | ast.Broken
)


@dataclass
class _OpenBlock:
    header: Header
    bracket: Token
    continues: bool
    """Whether it is a further branch of the `if` before it."""
    statements: list[ast.Statement] = field(default_factory=list)


def _as_broken(clause: Clause) -> ast.Broken:
    """It keeps every word that may have been a name, so that uses of those get no error."""
    tokens = clause.tokens or [clause.end]
    words: list[str] = []
    for token in tokens:
        text = unicodedata.normalize("NFC", token.text)
        words += [text.strip("\"'\u201c\u201d"), *re.findall(r"\w+", text)]
    return ast.Broken(tuple(words), None, tokens[0].span.to(tokens[-1].span))


class BlockParser:
    """Parses one text. After `run`, the results are in `top`, `comments` and `errors`."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.top: list[ast.Statement] = []
        self.comments: list[ast.Comment] = []
        self.errors: list[Diagnostic] = []
        self.blocks: list[_OpenBlock] = []
        self.unopened = 0  # The number of headers without a `<`, each of which may yet get a `>`.

    @property
    def statements(self) -> list[ast.Statement]:
        return self.blocks[-1].statements if self.blocks else self.top

    @property
    def last_statement(self) -> ast.Statement | None:
        return self.statements[-1] if self.statements else None

    @property
    def ends_in_open_if(self) -> bool:
        """Whether the last statement is an `if` that has no final `else` yet."""
        last = self.last_statement
        return isinstance(last, ast.If) and last.branches[-1].condition is not None

    @property
    def is_foreign(self) -> bool:
        """Whether this is inside the braces of `digraph {` or `a -> {`: another language."""
        if not self.blocks or self.blocks[-1].bracket.kind != "LBRACE":
            return False
        return isinstance(self.blocks[-1].header, ast.Broken)

    def run(self, in_runs: bool) -> None:
        position, after_block = 0, False
        while True:
            progress.step("parsing")
            if not after_block:
                if not self.is_foreign:
                    position = read_plain_lines(
                        self.source, position, self.statements, in_runs and not self.blocks
                    )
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

    def take(self, clause: Clause, after_block: bool) -> None:
        """Add a clause to the tree. `after_block` says that it follows a `>` directly."""
        for comment in clause.comments:
            if comment.kind == "FOREIGN_COMMENT":
                self.errors.append(mistakes.foreign_comment(comment))
            self.comments.append(ast.Comment(comment.text, comment.span))
        if clause.too_deep:
            raise limits.too_deep("parentheses", clause.tokens[0].span)
        errors_before = len(self.errors)
        if clause.end.kind in ("LESS", "LBRACE"):
            self.open(clause, after_block)
        elif clause.tokens and self.is_foreign:
            self.statements.append(_as_broken(clause))
        elif clause.tokens:
            self.statements.append(self.statement(clause))
        has_parsed = len(self.errors) == errors_before
        is_else = clause.end.kind == "LESS" and self.blocks[-1].continues
        if after_block and clause.tokens and has_parsed and not is_else:
            hint = "start a new line, or write `;` after the `>`"
            self.error("a statement cannot follow `>` directly", clause.tokens[0].span, hint)
        if clause.end.kind in ("MORE", "RBRACE"):
            self.close_with(clause.end, has_parsed)

    def statement(self, clause: Clause) -> ast.Statement:
        """The statement of a clause that no `<` follows."""
        try:
            statement: ast.Statement = parse_tokens(clause.tokens, "statement")
        except Mismatch as mismatch:
            if clause.tokens[0].kind in HEADERS and mismatch.position <= 1:
                return self.header_without_block(clause)
            return self.broken(clause, mistakes.explain(clause, mismatch))
        return statement

    def header_without_block(self, clause: Clause) -> ast.Broken:
        self.unopened += 1
        header = self.header(clause)
        if isinstance(header, ast.Broken):
            return header
        after = header.span._replace(start=header.span.end)
        message, hint = "expected `<` to open the block", habits.shape(clause.tokens)
        return self.broken(clause, Diagnostic("syntax", message, after, hint))

    def header(self, clause: Clause) -> Header:
        try:
            header: Header = parse_tokens(clause.tokens, "header")
        except Mismatch as mismatch:
            return self.broken(clause, self.header_error(clause, mismatch))
        return header

    def header_error(self, clause: Clause, mismatch: Mismatch) -> Diagnostic:
        if clause.tokens[0].text in habits.FOREIGN_OPENINGS:
            return mistakes.foreign_statement(clause.tokens[0])
        if mismatch.position > 0:
            return mistakes.explain(clause, mismatch)
        # It does not even start like a header, so it was meant as a statement.
        try:
            parse_tokens(clause.tokens, "statement")
        except Mismatch as as_statement:
            is_cut_short = 1 < as_statement.position == len(clause.tokens)
            if as_statement.position > 0 and not is_cut_short:
                return mistakes.explain(clause, as_statement)
        return mistakes.misplaced_bracket(clause.end)

    def broken(self, clause: Clause, error: Diagnostic) -> ast.Broken:
        self.errors.append(error)
        return _as_broken(clause)

    def open(self, clause: Clause, after_block: bool) -> None:
        bracket = clause.end
        if len(self.blocks) == limits.NESTING:
            raise limits.too_deep("blocks", bracket.span)
        if clause.tokens:
            header = self.header(clause)
        elif self.unopened and bracket.kind == "LBRACE":  # It is on the line after its header.
            header = ast.Broken((), None, bracket.span)
        else:
            header = self.broken(clause, mistakes.misplaced_bracket(bracket))
        if bracket.kind == "LBRACE" and not isinstance(header, ast.Broken):
            self.error("a block opens with `<`, not `{`", bracket.span, habits.shape(clause.tokens))
        continues = isinstance(header, ast.Branch) and clause.tokens[0].kind == "ELSE"
        if continues and not (after_block and self.ends_in_open_if):
            header = _as_broken(clause)
            if not after_block or not isinstance(self.last_statement, ast.Broken):
                hint = "write `if (...) < ... > else < ... >`, with `else` on the line of the `>`"
                self.error("this `else` continues no `if`", clause.tokens[0].span, hint)
        self.blocks.append(_OpenBlock(header, bracket, continues))

    def close_with(self, bracket: Token, has_parsed: bool) -> None:
        """Act on a `>` or `}`. `has_parsed` says that the clause before it has no error."""
        if self.blocks:
            if bracket.kind == "RBRACE" and self.blocks[-1].bracket.kind == "LESS":
                self.error("a block closes with `>`, not `}`", bracket.span, habits.BRACES)
            self.close(bracket, closed=True)
        elif self.unopened:
            self.unopened -= 1
        elif has_parsed and not self.follows_error(bracket):
            self.error(f"this `{bracket.text}` closes no block", bracket.span, "remove it")

    def follows_error(self, bracket: Token) -> bool:
        """Whether a stray bracket is one more on a line that already has its error."""
        last = self.errors[-1].span if self.errors else None
        return last is not None and last.line == bracket.span.line

    def close(self, end: Token, closed: bool) -> None:
        block = self.blocks.pop()
        body = ast.Body(tuple(block.statements), closed, block.bracket.span.to(end.span))
        whole = block.header._replace(body=body, span=block.header.span.to(end.span))
        if not isinstance(whole, ast.Branch):
            self.statements.append(whole)
        elif block.continues and isinstance(last := self.last_statement, ast.If):
            self.statements[-1] = ast.If((*last.branches, whole), last.span.to(end.span))
        else:
            self.statements.append(ast.If((whole,), whole.span))

    def error(self, message: str, span: Span, hint: str) -> None:
        self.errors.append(Diagnostic("syntax", message, span, hint))
