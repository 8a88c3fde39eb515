"""What to write in place of a common mistake, such as a habit from DOT or Python.

A statement that does not parse is written out with a space between its tokens and `§` before the
one at fault, so `a->b 3` becomes `a -> b §3`. The first pattern of `_HABITS` that matches this text
gives the hint.
"""

from __future__ import annotations

import re

from ptgl.syntax.grammar import Token

BRACES = "a block is written `repeat 3 < ... >`"
ARROWS = "write `a -> b` for a directed edge, or `a -- b` for an undirected one"
_LOOP = "`repeat 3 < ... >` makes copies of nodes, and `for i in 3 < ... >` writes out links"
_CONDITION = "the whole condition stands in parentheses: `{} (n > 1 and n % 2 == 0){}`"
_SHAPES = {
    "REPEAT": BRACES,
    "PATTERN": "a pattern is written `pattern star < ... >`",
    "COMPONENT": "a component is written `component rack(hosts, speed = 25) < ... >`",
    "JOB": "a job is written `job llm on gpu as dp = 64, tp = 8 < allreduce(4 GB, over=tp) >`",
    "FOR": _LOOP,
    "IF": _CONDITION.format("if", " < ... >"),
    "ELSE": "write `if (...) < ... > else if (...) < ... > else < ... >`",
    "REQUIRE": _CONDITION.format("require", ' "why it must hold"'),
    "USE": "write `use rack(16, speed=25)`, and add `as left` to call its nodes `left.host`",
    "IMPORT": 'write `import networks` for the library, or `import "parts.ptg"` for a file',
    "REMOVE": "write `remove a[0]` for instances, or `remove a[0] -- b[1]` for their edges",
    "SET": "write `set a [price=4]` for instances, or `set a -- b : 200 [price=1]` for edges",
}
"""How the statement that starts with a keyword is written."""
_WRAPPER = "a .ptg file has no wrapper: declare nodes with `node a, b` and then write `a -> b`"
FOREIGN_OPENINGS = {
    "digraph": _WRAPPER,
    "graph": _WRAPPER,
    "strict": _WRAPPER,
    "subgraph": BRACES,
    "elif": _SHAPES["ELSE"],
    "def": _SHAPES["COMPONENT"],
    "from": _SHAPES["IMPORT"],
    "include": _SHAPES["IMPORT"],
    "while": _LOOP,
    "edge": 'an edge has no keyword, and takes its own attributes: `a -> b [color="red"]`',
}
_SUBSCRIPT = "only a link's ends have subscripts: write `link a[0] -> b`"
_DRAW = "write `remove 3 of a -- b [seed=7]` to draw edges, or `remove 3 of a` for instances"
_TOKENS_BEFORE = 40
"""How far back from the mistake a habit is looked for."""
# Each pattern with its hint. None stands for the statement's entry in `_SHAPES`.
_HABITS = [
    (r"^\w+ §=", "declare a parameter as `param N = 3`; attributes go in `[...]` after a node"),
    (r"^link .* with §(prev|previous|last)\b", "swap the ends: `link b -> a with next i`"),
    (
        r"^link .* with (next|other) \S+ §[-+\d]",
        "`next` steps by one; for two, write `for k in len(i) - 2 < link a[k] -> b[k + 2] >`",
    ),
    (r"^link .* with §", "write `with other i`, `with next i` or `with next i cyclic`"),
    (r"^(if|else if|require) \( .*§= ", "`==` compares; `=` only names a value"),
    (r"^repeat .*§:", "open the block with `<`, and close it with `>`"),
    (r"^repeat \w+ §(in|=)", _LOOP),
    (r"^job \S+ §as ", "axes divide the ranks of a selection: `job llm on gpu as dp = 64, tp = 8`"),
    (r"^job \S+ on (?!.* as ).*§,", "several selections stand in a list: `on [a, b]`"),
    (r"^(repeat|pattern|component|job|for|if|else|require|use|import) (?!,|->|--).*§", None),
    (r"^\w+ \( .*\) §[-+*/%^]", "arithmetic on answers goes in `require (...)`, or after `-q`"),
    (
        r"^(\w+ \(|link|remove|set) .*\[ [^\]]*: [^\]]*§:",
        "a range has no step: write `a[2:5]`, or list the instances",
    ),
    (
        r"^(\w+ \(|link|remove|set) .*\] (§\[|\[ §\d)",
        "give all indices in one pair of brackets: `a[0, 1]`",
    ),
    (r"^remove \d\S* §?%", "a share is drawn by its count: `remove ceil(cables/200) of a -- b`"),
    (r"^remove \d\S* §?(->|--) ", 'a number as a name goes in quotes: `"1"`'),
    (r"^(remove|set) \w+ §?- ", 'a name with such characters goes in double quotes: `"rack-1"`'),
    (r"^remove (.* )?(§?of|§?\[ seed =|\d\S* §)", _DRAW),
    (r"^set (?!.*(->|--)).*§:", "only edges have a weight: `set a -- b : 200`"),
    (r"^(remove|set) (?!,|->|--).*§", None),
    (r"^node §\[", 'attributes follow the names that they apply to: `node a, b [kind="gpu"]`'),
    (r"^node .*\] §,", "nodes with different attributes take one `node` statement each"),
    (r"[:=] .*\d §, \d", "write a decimal with a point (`1.5`), and group digits as `1_000`"),
    (r"^node .*§[-.:]", 'a name with such characters goes in double quotes: `"rack-1"`'),
    (r"^(node|link)? ?§\d|(->|--|^node .*,) §\d", 'a number as a name goes in quotes: `"1"`'),
    (r"^node .*\[ §?[\d:]", "a node's copies come from a block: `repeat 4 < node a >`"),
    (r"^(?!link |node )[^(:=]*[\w\"] (§\[ .*|\[ §[^\]]*|\[ \w+ §[^\]]*)(\].*)?$", _SUBSCRIPT),
    (r"^\S+ §\[", 'declare a node with `node a [kind="gpu"]`'),
    (r"^(?!link ).*(->|--) .*§with", "only a link takes `with`: start the statement with `link`"),
    (r"^link .*: .*§with", "`with` comes before the weight: `link a -> b with other i : 3`"),
    (r"^\S+ §[-<>]", ARROWS),
    (r"(->|--) \S+ §[\d=]", "a weight follows a colon: `a -> b : 3`"),
    (r"[:=] .*\d §[^\W\d]\w*( |$)(?!=)", "a product is written `2*N`"),
    (r"\[ .*= \S+ §\S+ =", "separate attributes with commas"),
    (r"^node \S+( , \S+)* §[\w\"]", "separate names with commas, and statements with `;`"),
    (r"^\w+ §$", "declare a node with `node a`; a query has parentheses, as in `size()`"),
]


def shape(tokens: list[Token]) -> str:
    """How a statement that starts like this one is written."""
    return _SHAPES.get(tokens[0].kind, BRACES) if tokens else BRACES


def advice(tokens: list[Token], position: int) -> str | None:
    """The hint for a statement that goes wrong at a position, if the mistake is a known one."""
    words = [token.text for token in tokens[max(0, position - _TOKENS_BEFORE) : position + 3]]
    words.insert(min(position, _TOKENS_BEFORE), "§")
    marked = " ".join(words).replace("§ ", "§")
    hints = (hint or shape(tokens) for habit, hint in _HABITS if re.search(habit, marked))
    return next(hints, None)
