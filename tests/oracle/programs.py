"""Random programs, as data that can be written out and expanded."""

import math
from dataclasses import dataclass, field, replace
from fractions import Fraction

from hypothesis import strategies as st

WEIGHTS = [1, 2, 3, 5, 9, 20, 0, Fraction(1, 3), Fraction(5, 2), math.inf]


@dataclass
class Program:
    directed: bool
    parents: list = field(default_factory=lambda: [None])  # Block 0 is the top level.
    indices: list = field(default_factory=lambda: [None])  # The index of each block, by name.
    counts: dict = field(default_factory=dict)  # A name that starts with _ is not declared.
    homes: dict = field(default_factory=dict)
    colours: dict = field(default_factory=dict)
    edges: list = field(default_factory=list)  # (tail, head, weight)
    links: list = field(default_factory=list)  # (tail, head, weight, kind, index)

    def path(self, block):
        return [*self.path(self.parents[block]), block] if block else []

    def axes(self, node):
        return [self.indices[block] for block in self.path(self.homes[node])]

    def shape(self, node):
        return [self.counts[index] for index in self.axes(node)]

    def with_counts(self, counts):
        return replace(self, counts=self.counts | counts)

    @property
    def text(self):
        arrow = "->" if self.directed else "--"
        lines = [f"index {name} = {count}" for name, count in self.counts.items() if name[0] != "_"]
        lines += self._block(0)
        lines += [f"{tail} {arrow} {head} : {weight}" for tail, head, weight in self.edges]
        for tail, head, weight, kind, index in self.links:
            relation = {None: "", "cyclic": f" with next {index} cyclic"}.get(
                kind, f" with {kind} {index}"
            )
            lines.append(f"link {tail} {arrow} {head}{relation} : {weight}")
        return "\n".join(lines) + "\n"

    def _block(self, block):
        lines = [
            f"node {node}" + (f' [colour="{self.colours[node]}"]' if node in self.colours else "")
            for node, home in self.homes.items()
            if home == block
        ]
        for child, parent in enumerate(self.parents):
            if parent == block:
                index = self.indices[child]
                count = self.counts[index] if index[0] == "_" else index
                lines += [f"repeat {count} <", *(f"  {line}" for line in self._block(child)), ">"]
        return lines

    def __repr__(self):
        return "\n" + self.text


@st.composite
def programs(
    draw, links=None, directed=None, weights=WEIGHTS, most=40, kinds=None, counts=(1, 2, 2, 3, 3, 4)
):
    """A valid program with at most about `most` instances in a block."""
    random = draw(st.randoms(use_true_random=True))
    links = random.random() < 0.5 if links is None else links
    program = Program(random.random() < 0.5 if directed is None else directed)
    _add_blocks(program, random, links, most, counts)
    for block in range(len(program.parents)):
        for _ in range(random.choice([0, 1, 1, 2] if block in program.parents else [1, 1, 2])):
            program.homes[f"v{len(program.homes)}"] = block
    density = random.choice([0.15, 0.3, 0.5, 0.8])
    for tail, at in program.homes.items():
        for head, to in program.homes.items():
            near = at == to or program.parents[at] == to or program.parents[to] == at
            chance = density / 4 if tail == head else density
            while near and random.random() < chance:
                program.edges.append((tail, head, random.choice(weights)))
                chance /= 4
    for _ in range(random.randint(1, 4) if links else 0):
        tail, head = random.choices(list(program.homes), k=2)
        shared = [i for i in program.axes(tail) if i in program.axes(head) and i[0] != "_"]
        kind = random.choice(kinds or [None, "other", "next", "cyclic"]) if shared else None
        index = kind and random.choice(shared)
        program.links.append((tail, head, random.choice(weights), kind, index))
    program.directed |= not (program.edges or program.links)
    return program


def _add_blocks(program, random, links, most, counts):
    for number in range(random.randint(1 if links else 0, 4)):
        parent = random.randrange(len(program.parents))
        around = [program.indices[block] for block in program.path(parent)]
        reusable = [name for name in program.counts if name[0] != "_" and name not in around]
        index = f"{'i' if links and random.random() < 0.8 else '_'}{number}"
        if reusable and random.random() < 0.4:
            index = random.choice(reusable)
        count = program.counts.get(index) or random.choice(counts)
        if math.prod(program.counts[name] for name in around) * count <= most:
            program.counts[index] = count
            program.parents.append(parent)
            program.indices.append(index)


def selection(random, program, single=False):
    """A random selection as text."""

    def one():
        node = random.choice(list(program.homes))
        shape = program.shape(node)
        parts = []
        for count in shape[: len(shape) if single else random.randint(0, len(shape))]:
            start = random.randrange(count)
            stop = random.randint(start + 1, count)
            forms = [f"{start}", f"{start}", ":", f"{start}:{stop}", f":{stop}", f"{start}:"]
            parts.append(forms[0] if single else random.choice(forms))
        return f"{node}[{', '.join(parts)}]" if parts else node

    return one() if single or random.random() < 0.75 else f"[{one()}, {one()}]"


randoms = st.randoms(use_true_random=True)
