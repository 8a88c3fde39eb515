"""What can come next in a statement that is not finished.

The statement does not parse yet, so this looks at its tokens. Inside brackets the innermost one
decides: in `worst(maxflow(host[` a number comes next, and before the `[` a node.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ptgl.checker.uses import signature
from ptgl.queries.table import QUERIES
from ptgl.syntax import ast
from ptgl.syntax.grammar import ARROW_KINDS, Token
from ptgl.tools.editing.brackets import Bracket, ends_operand, open_brackets, outermost
from ptgl.tools.editing.signatures import FUNCTIONS, KEYWORDS, READ, TRAFFIC, Builtin

_IN_JOB = ("let", "for", "if")
_COMMON_UNITS = ("Gb/s", "GB/s", "Tb/s", "GB", "MB", "GiB", "MiB", "s", "ms", "us")
_NUMBERS = ("parameter", "value", "variable", "function")
_ARITHMETIC = ("NAME", "NUMBER", "NUMBER_WITH_UNIT", "LPAR", "MINUS")
"""The tokens that arithmetic can start with."""
_FITTING = {
    "number": _NUMBERS,
    "parameters": ("parameter",),
    "indices": ("index",),
    "instance": ("node",),
    "jobs": ("job",),
}
"""The kinds of names that fit each kind of a query's argument, where the two are not the same."""


class Suggestion(NamedTuple):
    text: str
    kind: str
    detail: str = ""


class Expectation(NamedTuple):
    """What fits in a place: every known name of some kinds, and some particular words."""

    kinds: tuple[str, ...] = ()
    words: Sequence[Suggestion] = ()


_SELECTION = Expectation(("node",), [Suggestion("nodes", "function", FUNCTIONS["nodes"].summary)])
_BEFORE_END = ARROW_KINDS | {"COMMA"}
_BEFORE_SELECTION = _BEFORE_END | {"OF"}


def expected(
    tokens: list[Token], components: dict[str, ast.Component], at_prompt: bool, in_job: bool
) -> Expectation:
    """What fits after the tokens of a statement. The arguments are those of `complete`."""
    if in_job and (not tokens or tokens[0].text in TRAFFIC):
        fit = _in_traffic(tokens)
    else:
        fit = _in_statement(tokens, components, at_prompt)
    if tokens and tokens[-1].kind == "NUMBER" and fit.kinds == _NUMBERS:
        return Expectation((), [Suggestion(unit, "unit") for unit in _COMMON_UNITS])
    return fit


def _in_statement(
    tokens: list[Token], components: dict[str, ast.Component], at_prompt: bool
) -> Expectation:
    texts, kinds = [token.text for token in tokens], [token.kind for token in tokens]
    if not tokens:
        starts = ("node", "query", *_NUMBERS) if at_prompt else ("node", "query")
        return Expectation(starts, _statements(KEYWORDS))
    # No word is reserved: in `for -> ` and `use, ` the first is a node.
    first = "NAME" if len(kinds) > 1 and kinds[1] in _BEFORE_END else kinds[0]
    is_arithmetic = at_prompt and first in _ARITHMETIC and ARROW_KINDS.isdisjoint(kinds)
    is_question = first == "REQUIRE" or is_arithmetic
    numbers = Expectation((*_NUMBERS, "query") if is_question else _NUMBERS)
    brackets = open_brackets(tokens)
    calls = [bracket for bracket in brackets if bracket.opener == "(" and bracket.name]
    if first == "USE" and len(brackets) == 1 and calls:
        if calls[0].name == "read" and "read" not in components:
            return Expectation((), _keys(calls[0], READ))
        return _in_use(calls[0], components.get(calls[0].name or ""))
    if calls and calls[-1].name in ("len", "nodes"):
        return Expectation(("index",) if calls[-1].name == "len" else ())
    if calls and calls[-1].name in QUERIES and first != "COMPONENT":
        if brackets[-1] is not calls[-1] and brackets[-1].name:  # In a subscript.
            return Expectation(_NUMBERS)
        return _in_query(calls[-1], in_list=brackets[-1].opener == "[")
    if first in ("IF", "ELSE", "REQUIRE") and brackets:
        if ends_operand(tokens[-1]):
            return _keywords("and", "or")
        return numbers._replace(words=_keywords("not").words)
    if first in ("REMOVE", "SET"):
        return _in_change(tokens, brackets)
    if first == "JOB":
        return _in_job_header(tokens, brackets)
    if brackets:
        return numbers
    return _outside_brackets(first, texts, kinds) or (numbers if is_question else Expectation())


def _outside_brackets(first: str, texts: list[str], kinds: list[str]) -> Expectation | None:
    """Where no bracket is open, in a statement whose first token is of the kind `first`."""
    if first == "LINK" and texts[-1] == "with":
        return _keywords("other", "next")
    if first == "LINK" and "with" in texts[-3:-1] and texts[-1] != ":":
        return Expectation(("index",)) if texts[-2] == "with" else _keywords("cyclic")
    if first == "FOR":
        return _in_loop_header(kinds)
    if first == "USE":
        if len(texts) == 1:
            return Expectation(("component",), [Suggestion("read", "function", READ.summary)])
        return _keywords("as") if texts[-1] == ")" else Expectation()
    if texts in (["import"], ["else"]):
        return Expectation(("import",)) if first == "IMPORT" else _keywords("if")
    if first == "REPEAT":
        return Expectation((*_NUMBERS, "index"))
    if {"COLON", "EQUAL"} & set(outermost(kinds)):
        return Expectation(_NUMBERS)
    declares = first in ("NODE", "INDEX")
    if kinds[-1] == "LINK" or (kinds[-1] in _BEFORE_END and not declares):
        return Expectation(("node",))
    return _keywords("with") if first == "LINK" else None


def _in_loop_header(kinds: list[str]) -> Expectation:
    """In `for NAME in RANGE, NAME in RANGE`."""
    before_variable = max(at for at, kind in enumerate(kinds) if at == 0 or kind == "COMMA")
    written = kinds[before_variable + 1 :]
    if not written:
        return Expectation()
    return _keywords("in") if len(written) == 1 else Expectation(_NUMBERS)


def _in_change(tokens: list[Token], brackets: list[Bracket]) -> Expectation:
    """In a `set` or a `remove`."""
    outer = outermost([token.kind for token in tokens[1:]])
    if brackets:
        innermost = brackets[-1]
        is_list = innermost.opener == "[" and (not outer or outer[-1] in _BEFORE_SELECTION)
        if is_list and len(brackets) == 1:
            return _SELECTION
        is_draw = "OF" in outer and len(brackets) == 1 and innermost.opener == "["
        return Expectation(_NUMBERS, _keys_among(innermost, ["seed"] if is_draw else []))
    if "COLON" in outer:
        return Expectation(_NUMBERS)
    if not outer or outer[-1] in _BEFORE_SELECTION:
        return _SELECTION
    may_be_count = tokens[0].kind == "REMOVE" and set(outer).isdisjoint(_BEFORE_SELECTION)
    if not may_be_count:
        return Expectation()
    return _keywords("of") if ends_operand(tokens[-1]) else Expectation(_NUMBERS)


def _in_job_header(tokens: list[Token], brackets: list[Bracket]) -> Expectation:
    """In `job NAME on SELECTION as AXIS = N, ...`."""
    name, after_name = tokens[1:2], tokens[2:]
    if not after_name:
        return _keywords("on") if name else Expectation()
    outer = outermost([token.kind for token in after_name[1:]])
    if "AS" in outer[1:]:
        names_axis = not brackets and (outer[-1] in ("AS", "COMMA") or outer[-2] in ("AS", "COMMA"))
        return Expectation() if names_axis else Expectation(_NUMBERS)
    if brackets:
        return _SELECTION if brackets[-1].name in (None, "on") else Expectation(_NUMBERS)
    return _keywords("as") if outer else _SELECTION


def _in_traffic(tokens: list[Token]) -> Expectation:
    """At the start of a statement in a job, or in the arguments of one such as `allreduce`."""
    if not tokens:
        statements = [Suggestion(name, "traffic", b.summary) for name, b in TRAFFIC.items()]
        return Expectation((), [*statements, *_statements(_IN_JOB)])
    brackets = open_brackets(tokens)
    if not brackets:
        return Expectation()
    call, is_size = brackets[0], len(brackets[0].items) == 1
    if call.keyword == "over":
        return Expectation(("axis",))
    if brackets[-1] is not call and brackets[-1].name:
        return Expectation(() if brackets[-1].name == "nodes" else _NUMBERS)
    if call.name == "send" and not is_size:
        return _SELECTION
    if call.name != "demands" and (is_size or call.keyword):
        return Expectation(_NUMBERS)
    return Expectation((), _keys(call, TRAFFIC[tokens[0].text]))


def _keys(call: Bracket, builtin: Builtin) -> list[Suggestion]:
    """The keywords that are left. They follow the first argument."""
    return _keys_among(call, builtin.keywords if len(call.items) > 1 else ())


def _keys_among(bracket: Bracket, names: Iterable[str]) -> list[Suggestion]:
    return [Suggestion(f"{name}=", "key") for name in bracket.unused(names)]


def _in_use(call: Bracket, component: ast.Component | None) -> Expectation:
    """In the arguments of a `use`."""
    formals, detail = (component.parameters, signature(component)) if component else ((), "")
    by_position = sum(item[1:2] != ["="] for item in call.items[:-1])
    names = call.unused(formal.name.text for formal in formals[by_position:])
    return Expectation(
        (*_NUMBERS, "index", "component"), [Suggestion(f"{n}=", "key", detail) for n in names]
    )


def _in_query(call: Bracket, in_list: bool) -> Expectation:
    """In the arguments of a query, or with `in_list` in a `[...]` among them."""
    arguments = QUERIES[call.name or ""].arguments
    named = {argument.name: argument for argument in arguments}
    positional = [argument for argument in arguments if argument.positional][len(call.items) - 1 :]
    argument = named.get(call.keyword) if call.keyword else next(iter(positional), None)
    keys = []
    if not in_list and (argument is None or argument.optional):
        keys = _keys_among(call, (other.name for other in arguments if not other.positional))
    if argument is None:
        return Expectation((), keys)
    if argument.kind == "text":
        return _keywords(*(f'"{choice}"' for choice in argument.choices))
    if argument.kind == "selection":
        return Expectation(("node",), [*keys, *_SELECTION.words])
    return Expectation(_FITTING.get(argument.kind, (argument.kind,)), keys)


def _statements(keywords: Iterable[str]) -> list[Suggestion]:
    return [Suggestion(word, "keyword", KEYWORDS[word].summary) for word in keywords]


def _keywords(*words: str) -> Expectation:
    return Expectation((), [Suggestion(word, "keyword") for word in words])
