"""Each limit, just below and far above, in a process with little memory and time.

The limits on sheer size are tried from below at a lower setting, since they take minutes.
"""

import resource

import pytest

import ptgl
from ptgl import limits
from tests.support import command, nested, refusal


def capped():
    resource.setrlimit(resource.RLIMIT_DATA, (2**31, 2**31))
    resource.setrlimit(resource.RLIMIT_CPU, (60, 60))


def names(count):
    return ", ".join(f"n{number}" for number in range(count))


def chain(length):
    return f"index i = {length}; repeat i < node v >; link v -> v with next i\n"


def cube(dimensions):
    axes = [f"i{axis}" for axis in range(dimensions)]
    blocks = "".join(f"repeat {axis} < " for axis in axes) + "node v" + " >" * dimensions
    links = "".join(f"link v -- v with other {axis}\n" for axis in axes)
    return f"index {', '.join(axes)} = 2\n{blocks}\n{links}"


STAR = "node s; repeat {} < node w; s -> w >\n"
PATTERN = STAR.format("10^30") + "pattern p < node c; repeat {} < node l; c -> l > >; match(p)"
HALVED = """component h(lo, hi) <
  let mid = (lo + hi)/2
  if (hi - lo > 1) < use h(lo, mid) as l; use h(mid, hi) as r > else < node v >
>
use h({})"""
BELOW = {
    "nested removals": (
        "repeat 10^4 < repeat 4 < node h > >; for i in 10^4 < remove h[i:, 0] >",
        ["run"],
    ),
    "blocks": (
        nested(256),
        ["run", "-q", "mincut()", "-q", "merge(v256)", "-q", "maxflow(v0, v256)"],
    ),
    "blocks in a model": (nested(256), ["compile", "--to", "model"]),
    "parentheses": ("param x = " + "(1 + " * 256 + "1" + ")" * 256, ["fmt"]),
    "digits": (STAR.format("9" * 1000), ["run", "-q", "maxflow(s, w)"]),
    "edges written": (STAR.format("10^12"), ["compile", "--shard", "7/100000000"]),
    "a pattern": (PATTERN.format(1999), ["run"]),
    "an expanded picture": (STAR.format("10^30"), ["draw", "--expand", "-o", "-"]),
}
ABOVE = {
    "blocks": (nested(10**4), ["run"]),
    "parentheses": ("param x = " + "(" * 10**6, ["run"]),
    "a literal": ("param x = " + "9" * 10**6, ["run"]),
    "a value": ("param x = 9^9^9^9", ["run"]),
    "template edges": (f"node {names(9000)}; {names(9000)} -> {names(9000)}", ["run"]),
    "a range halved": (HALVED.format("0, 2^40"), ["check"]),
    "a range that depends on another": ("for i in 3*10^6, j in i:i + 4 < let k = j >", ["check"]),
    "links under a condition": (
        "repeat 3000 < node v >; for i in 3000, j in 3000 < if (i != j) < link v[i] -- v[j] > >",
        ["check"],
    ),
    "flat nodes": ("p max 99999999999 0", ["run"]),
    "a chain": (chain("10^30"), ["run", "-q", "acyclic()"]),
    "classes": (cube(60), ["run", "-q", "mincut()"]),
    "folded edges": (chain("10^6") + "link v -> v with other i", ["run", "-q", "acyclic()"]),
    "edges written": (STAR.format("10^30"), ["compile"]),
    "nodes written": ("repeat 10^30 < node a >", ["compile", "--to", "dot"]),
    "a pattern": (PATTERN.format("10^30"), ["run"]),
    "a picture": (f"node {names(9000)}; repeat 2 < node inner >", ["draw", "-o", "-"]),
    "discovery's input": (STAR.format("10^30"), ["discover"]),
    "a formula's degree": (
        "param N = 1\n" + STAR.format("N^10^9"),
        ["run", "-q", "size(free=[N])"],
    ),
}


@pytest.mark.parametrize(("text", "arguments"), BELOW.values(), ids=BELOW)
def test_just_below(text, arguments):
    done = command(*arguments, "-", input=text, preexec_fn=capped)
    assert (done.returncode, done.stderr) == (0, "") and done.stdout


@pytest.mark.parametrize(("text", "arguments"), ABOVE.values(), ids=ABOVE)
def test_far_above(text, arguments):
    done = command(*arguments, "-", input=text, preexec_fn=capped)
    assert (done.returncode, done.stdout) == (1, "")
    assert done.stderr.count("error[limit]: more than") == 1 and "hint: " in done.stderr


def test_an_endless_file():
    assert "error[limit]" in command("run", "/dev/zero", preexec_fn=capped).stderr


@pytest.mark.parametrize(
    ("name", "action"),
    [
        ("TEMPLATE_EDGES", lambda n: ptgl.loads("node a; a" + " -> a" * n)),
        ("FOLD_CLASSES", lambda n: ptgl.loads(chain(n)).acyclic()),
        ("FOLD_EDGES", lambda n: ptgl.loads(chain(n + 1)).acyclic()),
    ],
)
def test_a_limit_is_the_last_size_that_works(monkeypatch, name, action):
    monkeypatch.setattr(limits, name, 100)
    assert action(100)
    assert refusal(action, 101).code == "limit"


def test_networkx():
    graph = ptgl.loads(STAR.format(99))
    assert len(graph.to_networkx(limit=100)) == 100
    assert refusal(graph.to_networkx, limit=99).code == "limit"
    assert refusal(ptgl.loads(STAR.format("10^30")).to_networkx).code == "limit"
