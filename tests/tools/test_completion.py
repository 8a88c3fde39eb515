import pytest

from ptgl.tools.completion import complete
from ptgl.tools.symbols import Symbol

KNOWN = [
    Symbol("node", "a b"),
    Symbol("parameter", "n"),
    Symbol("index", "i"),
    Symbol("pattern", "p"),
]


@pytest.mark.parametrize(
    ("before", "offered"),
    [
        ("x -> ", ['"a b"']),
        ("x ->\n  ", ['"a b"']),
        ("x -> y : 2*", ["n"]),
        ("node x; repeat ", ["n", "i"]),
        ("node x, ", []),
        ("link x -> y ", ["with"]),
        ("link x -> y with ", ["other", "next"]),
        ("link x -> y with next ", ["i"]),
        ("link x -> y with next i c", ["cyclic"]),
        ("maxflow(x, [y, ", ['"a b"']),
        ("maxflow(x[0, ", ["n"]),
        ("maxflow(x, y, ", ["free="]),
        ("maxflow(x, y, free=[", ["n"]),
        ("match(", ["p"]),
        ("match(p, root=", ['"a b"']),
        ("# note ", []),
    ],
)
def test_what_is_offered(before, offered):
    assert [suggestion.text for suggestion in complete(before, KNOWN)[1]] == offered
