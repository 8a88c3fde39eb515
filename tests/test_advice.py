"""Hints speak of flags only to those who can give them."""

import json

import pytest

import ptgl
from ptgl.advice import for_playground, for_python
from ptgl.tools.playground.session import Playground
from tests.support import refusal
from tests.tools.in_process import command

LARGE = "param n = 5000; node hub; repeat n < node v; hub -- v >"


@pytest.mark.parametrize(
    ("hint", "python", "playground"),
    [
        (
            "there are 5000; try --tree, or raise --limit",
            'there are 5000; try view="tree", or raise limit=',
            "there are 5000; try the Blocks view",
        ),
        ("allow more time with --timeout", "allow more time with timeout=", None),
        ("ask without --json", None, None),
        ("set it with -D", "set it with with_params()", "set it with the sliders"),
        ("as in -D size=1", "as in size=1", "as in size=1"),
        ("ask -q 'hops(a, b)'", "ask `hops(a, b)`", "ask `hops(a, b)`"),
        ("write `a --b, --limit`", "write `a --b, --limit`", "write `a --b, --limit`"),
        ("write a -- b", "write a -- b", "write a -- b"),
        (
            "pass --weight cost to use it, or --weight if unsure",
            'pass weight="cost" to use it, or weight= if unsure',
            "pass --weight cost to use it, or --weight if unsure",
        ),
    ],
)
def test_rewording(hint, python, playground):
    assert for_python(hint) == python
    assert for_playground(hint, frozenset({"--weight"})) == playground


def test_one_error_for_each_reader(tmp_path):
    error = refusal(ptgl.loads(LARGE).compile, tmp_path / "out.csv", limit=10)
    assert "limit=" in error.hint and error.hint in str(error) and "--" not in str(error)
    assert "--limit" in command("compile", "-", "--limit", "10", input=LARGE).stderr


def test_the_playground_advises_no_limit_flag():
    playground = Playground()
    text = "node a; pattern big < repeat 5000 < node v > >; match(big)"
    playground.load({"name": "a.ptg", "text": text})
    (problem,) = json.loads(playground.handle('{"method": "answer", "number": 0}'))["problems"]
    assert (problem["code"], problem["hint"]) == ("limit", "look for less")
