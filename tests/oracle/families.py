"""Random programs with parameters in counts, weights and selections, and brute force on them."""

import math
import re
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from itertools import permutations

from hypothesis import strategies as st

from tests.oracle import answers
from tests.oracle.expansion import expand, selected
from tests.oracle.programs import WEIGHTS, Program, programs, randoms

COUNTS = ["N", "N", "N", "M", "M", "2", "3", "6", "N/2", "N - 1", "N*M", "2*N", "M + 1", "7 - N"]
SUBSCRIPTS = [
    *("0", "0", "1", ":", ":1", "1:", ":2", "3:"),
    *(":({0})/2", "({0})/2:", "{0} - 1", ":N", "N:", "N - 1", ":M"),
]
FREE_WEIGHTS = ["N", "3*M", "N^2/4", "(N - 3)^2", "5 - N"]


def value_of(text, point):
    """An expression or a formula, read by Python and not by ptgl."""
    values = {name: Fraction(value) for name, value in point.items()}
    return eval(_compiled(str(text)), {"F": Fraction, "inf": math.inf}, values)


@cache
def _compiled(text):
    return compile(re.sub(r"\d+", r"F(\g<0>)", text.strip()).replace("^", "**"), "formula", "eval")


def with_numbers(program, text, point):
    """A selection with its bounds worked out, or None if one is not whole or not in range."""
    found = []
    for node, subscripts in re.findall(r"(v\d+)(?:\[([^\]]*)\])?", text):
        parts = []
        for part, count in zip(
            filter(None, subscripts.split(",")), program.shape(node), strict=False
        ):
            first, colon, last = part.strip().partition(":")
            start = value_of(first or 0, point)
            stop = value_of(last or count, point) if colon else start + 1
            if not 0 <= start < stop <= count or start % 1 or stop % 1:
                return None
            parts.append(f"{start}:{stop}")
        found.append(f"{node}[{','.join(parts)}]" if parts else node)
    return " ".join(found)


@dataclass
class Question:
    """A query about a program in N and M. `selections` are its source, sink and `through`."""

    program: Program
    name: str
    selections: list

    @property
    def text(self):
        return "param N = 4; param M = 2\n" + self.program.text

    def query(self, *more):
        through = [f"through={text}" for text in self.selections[2:]]
        return f"{self.name}({', '.join([*self.selections[:2], *through, *more])})"

    def member(self, point):
        """The program with numbers only, or None if it is not valid at the point."""
        program = self.program
        counts = {index: value_of(count, point) for index, count in program.counts.items()}
        edges, links = (
            [(tail, head, value_of(weight, point), *rest) for tail, head, weight, *rest in group]
            for group in (program.edges, program.links)
        )
        if any(c < 1 or c % 1 for c in counts.values()) or any(e[2] < 0 for e in edges + links):
            return None
        counts = {index: int(count) for index, count in counts.items()}
        return replace(program, counts=counts, edges=edges, links=links)

    def order(self, point):
        member = self.member(point)
        return sum(math.prod(member.shape(node)) for node in member.homes) if member else 0

    def expanded(self, point):
        """The graph and the selected instances, or None if the query is not valid at the point."""
        member = self.member(point)
        texts = [member and with_numbers(member, text, point) for text in self.selections]
        if not member or None in texts:
            return None
        graph = expand(member)
        chosen = [selected(graph, text) for text in texts]
        if len(graph) < 2 if self.name == "mincut" else len(chosen) > 1 and chosen[0] & chosen[1]:
            return None
        if len(chosen) == 3:
            graph = graph.subgraph(set.union(*chosen)).copy()
        return graph, chosen

    def answer(self, graph, chosen):
        if self.name == "count":
            return len(chosen[0])
        return answers.max_flow(graph, *chosen[:2])[0] if chosen else answers.min_cut(graph)

    def __repr__(self):
        return f"\n{self.text}{self.query()}\n"


@st.composite
def questions(draw, names=("maxflow", "maxflow", "maxflow", "mincut", "mincut", "count")):
    random = draw(randoms)
    program = draw(programs(weights=[*WEIGHTS, 40, *FREE_WEIGHTS], most=12))
    name = random.choice(names)
    # A chain keeps its length, and so does a ring that the query splits.
    kinds = {index: kind for *_, kind, index in program.links if kind == "cyclic"}
    whole_rings = {i for i in kinds if name != "mincut" and random.random() < 0.6}
    whole_rings -= {index for *_, kind, index in program.links if kind == "next"}
    fixed = {index for *_, kind, index in program.links if kind in ("next", "cyclic")} - whole_rings
    program.counts |= {i: random.choice(COUNTS) for i in program.counts if i not in fixed}

    def subscript(index):
        if index in whole_rings:
            return ":"
        forms = ["0", ":", ":1", "{0} - 1"] if index in fixed else SUBSCRIPTS
        return random.choice(forms).format(program.counts[index])

    def selection(most):
        found = []
        for node in random.choices(list(program.homes), k=random.randint(1, most)):
            parts = list(map(subscript, program.axes(node)[: random.randint(0, 3)]))
            found.append(f"{node}[{', '.join(parts)}]" if parts else node)
        return f"[{', '.join(found)}]"

    sizes = {"count": [4], "mincut": [], "size": []}.get(name, [random.randint(1, 2), 1])
    sizes += [5] * (name == "maxflow" and random.random() < 0.2)
    return Question(program, name, list(map(selection, sizes)))


@st.composite
def crossings(draw):
    """A question about one block, whose bounds pass one another as N and M grow."""
    random = draw(randoms)
    counts = {"i": random.choice(["6", "6", "N", "N + 2", "M + 3"])}
    homes = {"v0": 0, "v1": 1, "v2": 1, "v3": 1}
    program = Program(random.random() < 0.5, [None, 0], [None, "i"], counts, homes)
    weights = [1, 1, 1, 2, 3, math.inf, "M"]
    for tail, head in permutations(homes, 2):
        if random.random() < 0.3:
            program.edges.append((tail, head, random.choice(weights)))
        if "v0" not in (tail, head) and random.random() < 0.1:
            program.links.append((tail, head, random.choice(weights), "other", "i"))
    program.directed |= not (program.edges or program.links)
    forms = [":N", "N:", "N", "N - 1", "2*N - 3:", ":M", "M", "2", "3:", ":3", "1:4", ":"]
    name = random.choice(["maxflow"] * 5 + ["count", "mincut"])
    ends = [f"v{node}[{random.choice(forms)}]" for node in (1, random.choice([1, 2, 2, 3]), 1)]
    selections = {"maxflow": ends[:2], "count": [f"[{', '.join(ends)}]"], "mincut": []}
    return Question(program, name, selections[name])
