"""Arithmetic on answers, and requirements on them."""

import json
from fractions import Fraction

import pytest

import ptgl
from tests.support import refusal
from tests.tools.in_process import command

DESIGN = """param n = 3
node hub [price=10]
repeat n < node host [price=1]; hub -- host : 2/3 >
require (maxflow(host, hub) >= 2 and degree(hub) <= 4) "the hub is wrong"
count(host)
"""


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ('total("price")/count(host)', Fraction(13, 3)),
        ("min(count(host), 2)", 2),
        ("-mincut()*n^2", -6),
        ("(count(host) + 1) % 3", 1),
        ("require (acyclic() and 1 < count(host) < inf)", True),
        ("require (count(host) > 5 and hops(host[7], hub) > 0)", False),
    ],
)
def test_values(text, value):
    result = ptgl.loads(DESIGN).query(text)
    assert (result.query, result.value) == (text, value)


def test_a_requirement_shows_truth_values_as_such():
    result = ptgl.loads(DESIGN).query("require (count(host) == 3 and not acyclic())")
    assert result.details() == ["count(host) = 3", "acyclic() = true"]


def test_answers_have_no_limit_on_their_digits():
    graph = ptgl.loads("repeat 10^999 < repeat 10^999 < node v > >")
    assert graph.query("count(v)*2").value == 2 * 10**1998


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("size() + 1", "bad-query"),
        ("acyclic() + 1", "bad-query"),
        ("count(host, free=[n])*2", "bad-query"),
        ("count(hots)*2", "unknown-name"),
        ("count(host)*m", "unknown-name"),
        ("1/(count(host) - 3)", "bad-expression"),
        ("count(host) +", "syntax"),
        ("count(host) >= 3", "syntax"),
        ("size", "syntax"),
    ],
)
def test_mistakes(text, code):
    assert refusal(ptgl.loads(DESIGN).query, text).code == code


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("count(host) > 3", "`require (count(host) > 3)`"),
        ("total(price)", '`"price"`'),
        ('nodes("h*")', '`count(nodes("h*"))`'),
        ("fat_tree(4)", "`use fat_tree(4)`"),
    ],
)
def test_a_natural_mistake_says_what_to_write(text, advice):
    assert advice in refusal(ptgl.loads("import networks\n" + DESIGN).query, text).hint


def test_a_design_checks_itself():
    passing = command("run", "-", input=DESIGN)
    assert (passing.returncode, passing.stderr) == (0, "")
    failing = command("run", "-", "-D", "n=5", "--json", input=DESIGN)
    requirement, count = map(json.loads, failing.stdout.splitlines())
    assert requirement["value"] is False and count["value"] == "5" and failing.returncode == 1
    assert requirement["compared"] == {"maxflow(host, hub)": "10/3", "degree(hub)": "5"}
    assert failing.stderr.startswith("<stdin>:4:1: error[unmet]: the hub is wrong, with maxflow(")


@pytest.mark.parametrize("arguments", [["check"], ["compile"], ["run", "-q", "size()"]])
def test_other_commands_do_not_run_a_requirement_on_answers(arguments):
    assert command(*arguments, "-", "-D", "n=5", input=DESIGN).returncode == 0
