"""Syntax errors in a user's words: what was expected, what was found, and what to write."""

from __future__ import annotations

import re
import unicodedata

from ptgl.diagnostics import Diagnostic, Span, did_you_mean
from ptgl.syntax import habits
from ptgl.syntax.clauses import HEADERS, STATEMENT_KEYWORDS, Clause
from ptgl.syntax.grammar import Mismatch, Token
from ptgl.units import UNITS, spelling_hint

_SYMBOLS = {
    "ARROW": "`->`",
    "DASHES": "`--`",
    "EQUAL": "`=`",
    "COMMA": "`,`",
    "COLON": "`:`",
    "LPAR": "`(`",
    "RPAR": "`)`",
    "LSQB": "`[`",
    "KEYED": "`[`",
    "RSQB": "`]`",
    "WITH": "`with`",
    "OTHER": "`other`",
    "NEXT": "`next`",
    "CYCLIC": "`cyclic`",
    "IN": "`in`",
    "AS": "`as`",
    "ON": "`on`",
    "OF": "`of`",
    "IF": "`if`",
    "$END": "the end of the statement",
}
_LIKE_A_UNIT = re.compile(
    r"[KMGTP]|[kKMGTP]i|(?i:[kmgtpe]?i?(?:b|bits?|bytes?|be)(?:ps)?|[kmgt]e|[mun\u00b5\u03bcp]?s(?:ecs?)?"
    r"|seconds?|min(?:utes?)?|hours?|[kmc]m)"
)
"""What was probably meant as a unit. In `2k` the letter is more likely a parameter."""
_LONGEST_QUOTE = 40
_LOOK_ALIKES = {"\u2212": "write `-`", "\u00d7": "write `*`", "\u221e": "write `inf`"}


def explain(clause: Clause, mismatch: Mismatch) -> Diagnostic:
    """Why the clause is no statement or header. A known kind of mistake is named as such."""
    tokens, position = clause.tokens, mismatch.position
    first, token = tokens[0], tokens[position] if position < len(tokens) else None
    if first.text in habits.FOREIGN_OPENINGS and position == 1:
        return foreign_statement(first)
    if not token:
        if clause.unclosed:
            message = f"this `{clause.unclosed.text}` is never closed"
            return Diagnostic("syntax", message, clause.unclosed.span)
        return _unexpected_end(clause, mismatch)
    if token.kind == "JUNK":
        message, remedy = _junk(token.text)
        return Diagnostic("syntax", message, token.span, remedy)
    follows_number = position > 0 and tokens[position - 1].kind == "NUMBER"
    if follows_number and token.kind == "NAME" and _LIKE_A_UNIT.fullmatch(token.text):
        return _unknown_unit(tokens[position - 1], tokens[position:])
    is_operand = token.kind == "NUMBER" or token.text[0].isalpha()
    may_be_keyword = first.kind == "NAME" and position == 1 and is_operand  # As in `repaet 3`.
    if may_be_keyword and (nearest := did_you_mean(first.text, STATEMENT_KEYWORDS)):
        return _no_such_statement(first, nearest)
    hint = _unit_hint(tokens[position - 1], token) if position else None
    message = f"expected {_wanted(clause, mismatch)}, found `{token.text[:_LONGEST_QUOTE]}`"
    return Diagnostic("syntax", message, token.span, hint or habits.advice(tokens, position))


def foreign_statement(first: Token) -> Diagnostic:
    """The error for a statement of another language, whose first word is `digraph`, say."""
    return _no_such_statement(first, habits.FOREIGN_OPENINGS[first.text])


def foreign_comment(token: Token) -> Diagnostic:
    opening = token.span._replace(end=token.span.start + 2)
    hint = "a comment starts with `#` and runs to the end of its line"
    return Diagnostic("syntax", f"`{opening.text}` does not start a comment", opening, hint)


def misplaced_bracket(bracket: Token) -> Diagnostic:
    hint = f"{habits.BRACES}, and several ends of an edge as `a -> b, c`"
    return Diagnostic("syntax", f"`{bracket.text}` cannot stand here", bracket.span, hint)


def _no_such_statement(first: Token, hint: str) -> Diagnostic:
    return Diagnostic("syntax", f"there is no `{first.text}` statement", first.span, hint)


def _unexpected_end(clause: Clause, mismatch: Mismatch) -> Diagnostic:
    found = _SYMBOLS["$END"] if clause.end.kind in ("_END", "EOF") else f"`{clause.end.text}`"
    message = f"expected {_wanted(clause, mismatch)}, found {found}"
    source, _, end = clause.tokens[-1].span
    hint = habits.advice(clause.tokens, mismatch.position)
    return Diagnostic("syntax", message, Span(source, end, end), hint)


def _wanted(clause: Clause, mismatch: Mismatch) -> str:
    """What could have come next, in words."""
    if mismatch.position == 0:
        return "a statement"
    wanted = _describe(mismatch.expected)
    is_header = clause.tokens[0].kind in HEADERS and not clause.has_arrow
    return wanted.replace(_SYMBOLS["$END"], "`<`") if is_header else wanted


def _unknown_unit(number: Token, tokens: list[Token]) -> Diagnostic:
    """The error for `400G` or `25 gbit/s`. The tokens start behind the number."""
    span = tokens[0].span
    if [token.text for token in tokens[1:3]] in (["/", "s"], ["/", "sec"]):
        span = span.to(tokens[2].span)
    spelling = "".join(span.text.split())
    hint = spelling_hint(spelling)
    if len(spelling) == 1:
        hint += f"; a product is written `{number.text}*{spelling}`"
    return Diagnostic("bad-unit", f"`{spelling}` is not a unit", span, hint)


def _unit_hint(before: Token, token: Token) -> str | None:
    """The hint for `2k` or `size GB`: a name that stands right behind an operand."""
    if token.kind != "NAME":
        return None
    if before.kind == "NUMBER" and before.span.end == token.span.start:
        return f"a product is written `{before.text}*{token.text}`"
    if before.kind in ("NAME", "RPAR") and token.text in UNITS and len(token.text) > 1:
        return f"a unit stands only behind a number: multiply, as in `size*1 {token.text}`"
    return None


def _describe(expected: set[str]) -> str:
    if "NUMBER" in expected:
        if "LSQB" in expected:
            return "a selection or a value"
        return "a quoted string or an expression" if "STRING" in expected else "an expression"
    if "NAME" in expected:
        return "a name"
    options = ["an operator"] if "PLUS" in expected else []
    options += dict.fromkeys(text for kind, text in _SYMBOLS.items() if kind in expected)
    *others, last = options or [_SYMBOLS["$END"]]
    return f"{', '.join(others)} or {last}" if others else last


def _junk(text: str) -> tuple[str, str]:
    """The message and the hint for a token that the language does not have."""
    if text.startswith(('"""', "'''")):
        return "there are no triple-quoted strings", "start each line of a comment with `#`"
    if re.fullmatch(r'"(?:[^"\\]|\\.)*"', text):
        return "this string has a bad escape", "write a backslash as `\\\\`"
    if text[0] == '"':
        return "this string is never closed", 'end it with `"` on the same line'
    if text[0] in "'\u2018\u2019\u201c\u201d\u201e":
        kind = "single" if text[0] == "'" else "curly"
        return f"{kind} quotes do not make a string", 'use straight double quotes: "..."'
    if text == "//":
        hint = "`/` divides exactly and `floor(a/b)` rounds down; `#` starts a comment"
        return "there is no `//` operator", hint
    if text in ("==", "!=", "<=", ">="):
        hint = "a condition stands in parentheses after `if` or `require`"
        return f"`{text}` can stand only in a condition", hint
    if text in ("&", "|", "!"):
        return f"there is no `{text}` operator", "write `and`, `or` and `not`"
    if text == ".":
        hint = 'a range is written `2:8`, and an unusual name goes in double quotes: `"10.0.0.1"`'
        return "unexpected character `.`", hint
    if text[0] in "<-=\u2190\u2192\u2194\u2013\u2014\u27f6":
        return f"`{text}` is not an arrow", habits.ARROWS
    name = unicodedata.name(text, f"U+{ord(text):04X}")
    message = f"unexpected character `{text}`" + ("" if text.isascii() else f" ({name})")
    hint = 'a name with such characters goes in double quotes: `"10.0.0.1"`'
    return message, _LOOK_ALIKES.get(text, hint)
