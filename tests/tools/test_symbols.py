"""Which declaration each name stands for."""

import pytest

import ptgl
from ptgl.checker.arithmetic import FUNCTIONS
from ptgl.diagnostics import Source
from ptgl.syntax.clauses import STATEMENT_KEYWORDS
from ptgl.syntax.parser import parse
from ptgl.tools.editing import signatures
from ptgl.tools.editing.completion import complete_at
from ptgl.tools.editing.scopes import Scopes
from ptgl.tools.editing.symbols import mentions
from tests.support import ROOT


@pytest.mark.parametrize(
    "marked",
    [
        "param @x = 1; component c(x) < repeat x < node a > >; use c(@x)",
        "param x = 1; component c(@x, y = @x) < repeat @x < node a > >; use c(@x=x)",
        "for @i in 3, j in @i < link a[@i] -> a[j] >; for i in 2 < remove a[i] >",
        "if (1 < 2) < let @x = 1 > else < let @x = 2 >; repeat @x < node x >",
        "repeat 2 < let @x = 1; node a [k=@x] >; repeat 2 < let x = 2; node b [x=x] >",
        'node a; component c() < node @a >; use c() as p; a -> p.@a; count("p.@a")',
        "component c() < node @a >; component d() < use c() >; use d(); remove @a",
        "component t(d) < node v; use t(d) as @s; v -> @s.v >; use t(2) as s; count(s.@s.@s.v)",
        "component c() < index @i = 2 >; use c() as p; link a -> a with other p.@i; index i = 1",
        "component e() < node @v >; component c(k = e) < use k() >; use c(); count(@v)",
        "component e() < node @v >; component c(k) < use k(); @v -> @v >; use c(e)",
        "node @a; pattern p < node a >; require (max(hops(@a, [@a], through=@a), 1) < a)",
        "node @a; set @a, @a[0] -- [@a] : a [a=a]; remove a of @a [seed=a]; remove @a",
        "param @n = 1; set a -- b : @n [n=@n]; remove @n of a[@n] [seed=@n]; set nodes(k=@n) []",
        "node @a; job a on [@a, @a[0]] as a = a < send(a, @a, [@a]); shift(a, over=a) >",
        "param x = 2; job j on a as @x = x < shift(x, over=[@x], by=x); for i in 2 < f(over=@x) > >"
        "; job k on a as x = 1 < shift(1, over=x) >",
        "param @x = 2; job j on a[@x] as x = @x < shift(@x, over=x, by=@x) >",
        "job j < let @x = 1; send(@x, a, b) >; job k < let x = 2; send(x, a, b) >",
    ],
)
def test_the_marked_names_are_one_symbol(marked):
    pieces = marked.split("@")
    places = {len("".join(pieces[:count])) for count in range(1, len(pieces))}
    tree, errors = parse(Source("", "".join(pieces)))
    found = mentions(tree)
    symbol = next(mention.symbol for mention in found if mention.span.start == min(places))
    assert not errors and {m.span.start for m in found if m.symbol == symbol} == places


def test_a_component_that_uses_itself_is_completed_a_little_ahead():
    text = "component t() < node v; use t(); use t() as l; use t() as r >\nuse t()\ncount(l.l.r."
    _, found = complete_at(parse(Source("", text))[0], len(text), Scopes())
    names = {suggestion.text for suggestion in found}
    assert {"l.l.r.v", "l.l.r.l.v"} <= names and len(names) < 20


def test_every_statement_and_function_is_described():
    assert tuple(signatures.KEYWORDS) == STATEMENT_KEYWORDS
    assert FUNCTIONS.keys() <= signatures.FUNCTIONS.keys()


def test_the_checker_agrees_on_every_name_in_the_library():
    """Each symbol gets a name of its own. A mention given to the wrong one would break the text."""
    library = (ROOT / "ptgl/library/networks.ptg").read_text("utf-8")
    uses = "use dragonfly(2, h=1) as d; use tree(2, 2) as t; use torus(k=3, n=2) as r\n"
    uses += (
        "use rail_fabric(switched_server, 2, 2, spines=2) as f; link d.host -- f.host, t.sub.host"
    )
    text, fresh = library + uses, {}
    for symbol, *_ in (found := mentions(parse(Source("", text))[0])):
        fresh.setdefault(symbol, f"x{len(fresh)}")
    renamed = text
    for mention in reversed(found):
        if mention.symbol.kind not in ("key", "function", "query", "constant"):
            _, start, end = mention.span
            renamed = renamed[:start] + fresh[mention.symbol] + renamed[end:]
    assert "dragonfly(2" not in renamed
    assert ptgl.loads(renamed).size().value == ptgl.loads(text).size().value
