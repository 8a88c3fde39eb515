"""Random programs with components, loops, subscripts, units, `set` and removals, expanded.

A *part* is a random plain program with some more statements. It stands alone, or is a component
that is used twice. The expansion tries every pair of instances against each statement, in the
words of the manual, and takes the values of expressions from Python's `eval`.
"""

import math
import re
from collections import defaultdict
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache, cached_property
from itertools import product
from typing import NamedTuple

from hypothesis import strategies as st

from tests.oracle.draws import drawn
from tests.oracle.expansion import expand, node_of, selected
from tests.oracle.programs import WEIGHTS, Program, programs, selection

FUNCTIONS = {"floor": math.floor, "ceil": math.ceil, "xor": int.__xor__, "inf": math.inf}
LOOPS = {
    "a in 3": [0, 1, 2],
    "a in 1:4": [1, 2, 3],
    "a in 0:6:4": [0, 4],
    "a in [2, 0]": [2, 0],
    "a in 2:2": [],
    "z in 3, a in z": [0, 0, 1],
}
CONDITIONS = [
    "a != 1",
    "0 < a <= 2",
    "not a or 6/a > 2",
    "a > 0 and b % 2 == 0",
    "(a < 3) == (b < 3)",
]
STEPS = ["a", "b", "a + 1", "xor(a, 1)", "floor(b/2)", "ceil(a/2)", "abs(a - 2)", "-a", "max(a, 1)"]

ONE_GBPS = ["1 Gb/s", "125MB/s", "1000 Mbps", "1 Gb/(1000 ms)"]


class Invalid(Exception):
    """The program must be refused with this code."""


class Statement(NamedTuple):
    """A `link`, `remove`, `set` or `draw`. A subscript is text, which may use `a` and `b`."""

    verb: str
    block: int
    tail: str
    at_tail: list
    head: str | None
    at_head: list
    weight: object = None
    kind: str | None = None
    index: str | None = None
    loop: str | None = None
    condition: str | None = None
    unit: str | None = None
    colour: str | None = None
    """What a `set` gives to nodes. One on edges gives the `weight`."""
    of_red: str | None = None
    """If not None, the tail is `nodes(colour="red")`, among the names that start with this."""
    count: int = 0
    seed: int = 0
    is_outer: bool = False
    """Whether it stands after the uses of a part."""

    def text(self, arrow):
        def end(node, subscripts):
            return f"{node}[{', '.join(subscripts)}]" if subscripts else node

        tail = end(self.tail, self.at_tail) if self.of_red is None else 'nodes(colour="red")'
        text = f"remove {self.count} of {tail}" if self.verb == "draw" else f"{self.verb} {tail}"
        text += f" {arrow} {end(self.head, self.at_head)}" if self.head else ""
        if self.kind:
            relation = (
                f"next {self.index} cyclic"
                if self.kind == "cyclic"
                else f"{self.kind} {self.index}"
            )
            text += f" with {relation}"
        if self.weight is not None:
            text += f" : ({self.weight})*{self.unit}" if self.unit else f" : {self.weight}"
        text += f' [colour="{self.colour}"]' if self.colour else ""
        text += f" [seed={self.seed}]" if self.seed else ""
        text = f"if ({self.condition}) < {text} >" if self.condition else text
        return f"for {self.loop} < let b = 2*a + 1; {text} >" if self.loop else text

    def value(self, names):
        exact = re.sub(r"\d+", r"F(\g<0>)", str(self.weight))
        return eval(exact, FUNCTIONS | names | {"F": Fraction})

    def rounds(self):
        names = [{"a": a, "b": 2 * a + 1} for a in LOOPS[self.loop]] if self.loop else [{}]
        return [values for values in names if eval(self.condition or "1", FUNCTIONS | values)]


@dataclass
class Composed:
    """`flat` and `statements` are what the text comes to. The index `free` has the count `n`."""

    flat: Program
    statements: list
    text: str = ""
    free: list = field(default_factory=list)

    def with_count(self, count):
        return replace(self, flat=self.flat.with_counts(dict.fromkeys(self.free, count)))

    @cached_property
    def graph(self):
        graph = expand(self.flat)
        for link, names in self._runs("link"):
            graph.add_edges_from(self._linked(graph, link, names), weight=link.value(names))
        removed = [(s, self._matched(graph, s, names)) for s, names in self._runs("remove")]
        changed = [
            (s, s.head and s.value(n), self._matched(graph, s, n)) for s, n in self._runs("set")
        ]
        for removal, found in removed:
            (graph.remove_edges_from if removal.head else graph.remove_nodes_from)(found)
        gone = set()
        for stream, (draw, names) in enumerate(self._runs("draw")):
            self._draw(graph, draw, names, stream, gone)
        for setting, weight, found in changed:
            for part in found:
                if setting.head and graph.has_edge(*part):
                    graph.edges[part]["weight"] = weight
                elif part in graph:
                    graph.nodes[part]["colour"] = setting.colour
        return graph

    def _place(self, statement):
        """Sorts statements as the text has them: part by part, and inner blocks first."""

        def blocks(block):
            children = (c for c, parent in enumerate(self.flat.parents) if parent == block)
            return [*(inner for child in children for inner in blocks(child)), block]

        part = 2 if statement.is_outer else statement.tail.startswith("y.")
        return part, statement.block is None, blocks(0).index(statement.block or 0)

    def _runs(self, verb, more=()):
        statements = sorted(
            (s for s in [*self.statements, *more] if s.verb == verb), key=self._place
        )
        return [(statement, names) for statement in statements for names in statement.rounds()]

    def _draw(self, graph, draw, names, stream, gone):
        """Draws stand last, so the other removals are all before them. `gone` has earlier draws."""
        tails = self._picked(graph, draw, draw.tail, draw.at_tail, names)[0]
        candidates = list(tails)
        if draw.head:
            heads = self._picked(graph, draw, draw.head, draw.at_head, names)[0]
            plain = [(*edge, None, None) for edge in self.flat.edges] + self.flat.links
            more = [Statement("link", None, t, [], h, [], w, kind, i) for t, h, w, kind, i in plain]
            edges = [
                (tail, head, link.value(own), number)
                for number, (link, own) in enumerate(self._runs("link", more))
                if {link.tail, link.head} == {draw.tail, draw.head}
                for tail, head in self._linked(graph, link, own)
            ]
            ends = set(product(tails, heads))
            ends |= set() if self.flat.directed else set(product(heads, tails))
            candidates = [
                e for e in edges if e[:2] in ends and graph.has_edge(*e[:2]) and e not in gone
            ]
        if draw.count > len(candidates):
            raise Invalid("bad-remove")
        for part in drawn(candidates, draw.count, draw.seed, stream):
            if draw.head:
                gone.add(part)
                parallel = graph[part[0]][part[1]].items()
                graph.remove_edge(*part[:2], next(k for k, e in parallel if e["weight"] == part[2]))
            else:
                graph.remove_node(part)

    def selection(self, random, single=False):
        """A selection of which something remains."""
        if single:
            return random.choice(sorted(self.graph))
        while not selected(self.graph, text := selection(random, self.flat)):
            pass
        return text

    def subscripted(self):
        """The indices that have a subscript, or that a random removal draws from."""
        found = set()
        for s in self.statements:
            for node, subscripts in ((s.tail, s.at_tail), (s.head, s.at_head)):
                own = self._own_axes(s.block, node) if node else []
                found |= set(own) if s.verb == "draw" else set()
                found |= {
                    index for index, text in zip(own, subscripts, strict=False) if text != ":"
                }
        return found

    def _own_axes(self, block, node):
        flat = self.flat
        return [
            flat.indices[b] for b in flat.path(flat.homes[node]) if b not in flat.path(block or 0)
        ]

    def _picked(self, graph, statement, node, subscripts, names):
        """The instances that an end names, with their values by index, and its ranges."""
        ranges = {}
        for index, text in zip(self._own_axes(statement.block, node), subscripts, strict=False):
            if text != ":":
                count = self.flat.counts[index]
                first, colon, last = text.partition(":")
                start = eval(first or "0", FUNCTIONS | names)
                stop = eval(last or str(count), FUNCTIONS | names) if colon else start + 1
                if not 0 <= start < stop <= count:
                    raise Invalid("bad-index")
                ranges[index] = range(start, stop)
        instances, axes = {}, self.flat.axes(node)
        for instance in graph:
            name, position = _parsed(instance)
            if name == node:
                values = dict(zip(axes, position, strict=True))
                if all(values[index] in allowed for index, allowed in ranges.items()):
                    instances[instance] = values
        return instances, ranges

    def _linked(self, graph, link, names):
        tails, at_tail = self._picked(graph, link, link.tail, link.at_tail, names)
        heads, at_head = self._picked(graph, link, link.head, link.at_head, names)
        twice = at_tail.keys() & at_head.keys() - {link.index}
        for first, second in ((at_tail[index], at_head[index]) for index in twice):
            if set(first) & set(second) and not len(first) == len(second) == 1:
                raise Invalid("bad-index")
        common = set(self.flat.axes(link.tail)) & set(self.flat.axes(link.head))
        pairs = {}
        for (tail, at), (head, to) in _agreeing(tails, heads, common - twice - {link.index}):
            if link.kind == "other":
                once = link.tail == link.head and not self.flat.directed
                joined = at[link.index] != to[link.index] and not (once and (head, tail) in pairs)
            elif link.kind:
                after = at[link.index] + 1
                joined = to[link.index] == (
                    after % self.flat.counts[link.index] if link.kind == "cyclic" else after
                )
            if not link.kind or joined:
                pairs[tail, head] = None
        return list(pairs)

    def _matched(self, graph, change, names):
        """The instances, or the edges with their keys, that a `remove` or a `set` acts on."""
        flat, found, nodes = self.flat, set(), [change.tail]
        if change.of_red is not None:
            nodes = [node for node in flat.colours if node.startswith(change.of_red)]
        for node in nodes:
            tails, _ = self._picked(graph, change, node, change.at_tail, names)
            if not change.head:
                found |= tails.keys()
                continue
            heads, _ = self._picked(graph, change, change.head, change.at_head, names)
            homes = (flat.path(flat.homes[end]) for end in (node, change.head))
            around = [flat.indices[b] for b in set(flat.path(change.block)).intersection(*homes)]
            found |= {
                (tail, head, key)
                for (tail, _), (head, _) in _agreeing(tails, heads, around)
                for key in graph.get_edge_data(tail, head, default=())
            }
        if not found:
            raise Invalid(f"bad-{change.verb}")
        return found

    def fault(self):
        """The code with which the program must be refused, if it must."""
        try:
            _ = self.graph
        except Invalid as invalid:
            return invalid.args[0]
        return None

    def __repr__(self):
        return "\n" + self.text


@cache
def _parsed(instance):
    return node_of(instance), tuple(map(int, re.findall(r"[\[,](\d+)", instance)))


def _agreeing(tails, heads, indices):
    """Each tail with each head that has the same values of some indices."""
    alike = defaultdict(list)
    for head, values in heads.items():
        alike[tuple(values[index] for index in indices)].append((head, values))
    for tail, values in tails.items():
        for head in alike[tuple(values[index] for index in indices)]:
            yield (tail, values), head


def _subscript(random, count, in_loop):
    start = random.randrange(count)
    stop = random.randint(start + 1, count)
    forms = [f"{start}", f"{start}", ":", f"{start}:{stop}", f":{stop}", f"{start}:"]
    forms += [f"({random.choice(STEPS)}) % {count}"] * 6 + ["a"] if in_loop else []
    return random.choice(forms)


def _statement(random, flat, weights, blocks, changes=0.5):
    tail = random.choice(list(flat.homes))
    head = tail if random.random() < 0.35 else random.choice(list(flat.homes))
    block = random.choice([0, 0, *(b for b in flat.path(flat.homes[tail]) if b in blocks)])
    loop = random.choice(list(LOOPS)) if random.random() < 0.4 else None

    def subscripts(node):
        own = Composed(flat, [])._own_axes(block, node)
        length = random.choice([len(own), random.randint(0, len(own))])
        return [_subscript(random, flat.counts[index], loop) for index in own[:length]]

    condition = random.choice([None, random.choice(CONDITIONS)]) if loop else None
    found = Statement(
        "link",
        block,
        tail,
        subscripts(tail),
        head,
        subscripts(head),
        loop=loop,
        condition=condition,
    )
    weight = random.choice([*weights, *["a + 1"] * 3 * bool(loop)])
    unit = random.choice(ONE_GBPS) if weight != math.inf and random.random() < 0.2 else None
    if random.random() >= changes:
        shared = [i for i in flat.axes(tail) if i in flat.axes(head) and i[0] != "_"]
        kind = random.choice([None, "other", "next", "cyclic"]) if shared else None
        return found._replace(
            weight=weight, unit=unit, kind=kind, index=kind and random.choice(shared)
        )
    if random.random() < 0.3:
        found = found._replace(head=None, at_head=[])
    if random.random() < 0.15:
        found = found._replace(of_red="", at_tail=[])
    if random.random() < 0.55:
        return found._replace(verb="remove")
    if found.head:
        return found._replace(verb="set", weight=weight, unit=unit)
    return found._replace(verb="set", colour=random.choice(["red", "blue"]))


def _random_removal(random, flat, weights, blocks):
    """A `remove K of` at the top level, mostly between two nodes that are joined."""
    found = _statement(random, flat, weights, [], changes=0)
    found = found._replace(verb="draw", weight=None, kind=None, index=None, is_outer=True)
    if random.random() < 0.25:
        found = found._replace(head=None, at_head=[])
    elif (joined := flat.edges + flat.links) and random.random() < 0.5:
        tail, head = random.sample(random.choice(joined)[:2], 2)
        found = found._replace(tail=tail, at_tail=[], head=head, at_head=[])
    return found._replace(count=random.choice([1, 1, 2, 3]), seed=random.randrange(4))


def _add_statements(random, composed, weights, blocks, tries, make=_statement, is_outer=False):
    """Keep each random statement that leaves the program valid, with two nodes or more."""
    for _ in range(tries):
        statement = make(random, composed.flat, weights, blocks)
        statement = statement._replace(is_outer=True) if is_outer else statement
        trial = replace(composed, statements=[*composed.statements, statement])
        if not trial.fault() and len(trial.graph) >= min(2, len(composed.graph)):
            composed = trial
    return composed


def _add_draws(random, composed, tries):
    return _add_statements(random, composed, [1], [], tries, _random_removal)


def _part_text(part, statements, free, passed=None):
    """The program's text with each statement in its block, and `n` as the count of `free`."""
    arrow = "->" if part.directed else "--"

    def count(index):
        return "n" if index == free else part.counts[index]

    def lines(block):
        for node in (node for node, home in part.homes.items() if home == block):
            yield f"node {node}" + (
                f' [colour="{part.colours[node]}"]' if node in part.colours else ""
            )
        for child in (child for child, parent in enumerate(part.parents) if parent == block):
            index = part.indices[child]
            yield from (
                f"repeat {count(index) if index[0] == '_' else index} <",
                *lines(child),
                ">",
            )
        yield from (s.text(arrow) for s in statements if s.block == block and not s.is_outer)

    named = [f"index {i} = {count(i)}" for i in part.counts if i[0] != "_" and i != passed]
    plain = [line for line in part.text.splitlines() if arrow in line]
    return "\n".join(
        [*named, *lines(0), *plain, *(s.text(arrow) for s in statements if s.is_outer)]
    )


def _graft(whole, part, statements, prefix, block, passed):
    """Write a part into a block of another program, and return its statements there."""

    def index(name):
        return name and (
            name if name == passed else f"_{prefix}{name}" if name[0] == "_" else prefix + name
        )

    def node(name):
        return name and prefix + name

    blocks = [block]
    for parent, over in zip(part.parents[1:], part.indices[1:], strict=True):
        blocks.append(len(whole.parents))
        whole.parents.append(blocks[parent])
        whole.indices.append(index(over))
    whole.counts |= {index(name): count for name, count in part.counts.items()}
    whole.homes |= {node(name): blocks[home] for name, home in part.homes.items()}
    whole.colours |= {node(name): colour for name, colour in part.colours.items()}
    whole.edges += [(node(tail), node(head), weight) for tail, head, weight in part.edges]
    whole.links += [(node(t), node(h), w, kind, index(i)) for t, h, w, kind, i in part.links]
    return index, [
        s._replace(
            block=blocks[s.block],
            tail=node(s.tail),
            head=node(s.head),
            index=index(s.index),
            of_red=None if s.of_red is None else prefix,
        )
        for s in statements
    ]


@st.composite
def composed_programs(draw, weights=WEIGHTS, directed=None, most=12, counts=(1, 2, 2, 3, 3, 4, 5)):
    """A valid program that has at least one node left. Its one parameter is `n`."""
    random = draw(st.randoms(use_true_random=True))
    is_component = random.random() < 0.4
    part = draw(
        programs(None, directed, weights, most // 2 if is_component else most, counts=counts)
    )
    part.colours = {node: "red" for node in part.homes if random.random() < 0.3}
    inside = range(len(part.parents))
    alone = _add_statements(random, Composed(part, []), weights, inside, random.randint(1, 6))
    free = random.choice(list(part.counts)) if part.counts else None
    header = f"param n = {part.counts.get(free, 1)}\n"
    draws = random.choice([0, 0, 1, 3])
    if not is_component:
        alone = _add_draws(random, alone, draws)
        text = header + _part_text(part, alone.statements, free) + "\n"
        return replace(alone, text=text, free=[free] * bool(free))

    passed = random.choice([None, *(index for index in part.counts if index[0] != "_")])
    copies = random.randint(1, 3)
    whole = Program(part.directed, [None, 0], [None, "copy"], {"copy": copies}, {"hub": 0})
    first, statements = _graft(whole, part, alone.statements, "x.", 1, passed)
    second, more = _graft(whole, part, alone.statements, "y.", 0, passed)
    inner = Composed(whole, statements + more, free=[first(free), second(free)] * bool(free))
    outer = _add_statements(random, inner, weights, [], random.randint(1, 5), is_outer=True)
    outer = _add_draws(random, outer, draws)
    arguments = f"n, {passed}" if passed else "n"
    lines = [
        f"index {passed} = {'n' if passed == free else part.counts[passed]}" if passed else "",
        f"index copy = {copies}; node hub",
        f"repeat copy < use part({arguments}) as x >",
        f"use part(n=n{f', {passed}={passed}' if passed else ''}) as y",
        *(
            s.text("->" if part.directed else "--")
            for s in outer.statements[len(inner.statements) :]
        ),
        f"component part({arguments}) <\n{_part_text(part, alone.statements, free, passed)}\n>\n",
    ]
    return replace(outer, text=header + "\n".join(lines))


@st.composite
def faulty_or_not(draw):
    """A program whose last statement is drawn without regard to whether it is valid."""
    random, part = draw(st.randoms(use_true_random=True)), draw(programs(most=12))
    inside = range(len(part.parents))
    statements = _add_statements(random, Composed(part, []), WEIGHTS, inside, 2).statements
    make = random.choice([_statement, _statement, _random_removal])
    statements = [*statements, make(random, part, WEIGHTS, inside)]
    return Composed(part, statements, _part_text(part, statements, None) + "\n")


def grid(random, weights=(1, 2, 3), counts=(1, 2, 3, 3, 4), statements=5):
    """Few nodes that share two or three indices, so that subscripts and relations meet often.

    Its last statement may be at fault.
    """
    names = ["i", "j", "k"][: random.randint(2, 3)]
    sizes = {name: random.choice(counts) for name in names}
    depth = len(names)
    flat = Program(
        random.random() < 0.4, [None, *range(depth)], [None, *names], sizes, {"v0": depth}
    )
    if random.random() < 0.5:
        flat.homes["v1"] = random.randint(1, depth)
    elif random.random() < 0.5:  # The same two indices, nested the other way round.
        flat.parents += [0, depth + 1]
        flat.indices += ["j", "i"]
        flat.homes["v1"] = depth + 2
    flat.links.append(
        ("v0", "v0", 1, random.choice(["other", "next", "cyclic"]), random.choice(names))
    )
    inside = range(len(flat.parents))
    valid = _add_statements(random, Composed(flat, []), weights, inside, statements)
    if random.random() < 0.4:
        kept = [
            *_add_draws(random, valid, 2).statements,
            _random_removal(random, flat, weights, []),
        ]
    else:
        kept = [*valid.statements, _statement(random, flat, weights, inside, changes=0.8)]
    return Composed(flat, kept, _part_text(flat, kept, None) + "\n")
