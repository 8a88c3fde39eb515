"""Random programs that are dense in what `programs` seldom draws: shared indices and relations."""

from hypothesis import strategies as st

from tests.oracle.programs import Program

# The parent and the index of each block. A program has the first two and some of the others.
_BLOCKS = [(0, "i"), (1, "j"), (0, "j"), (0, "i"), (2, "k")]


@st.composite
def wirings(draw, kinds=("other", "next", "cyclic"), counts=(1, 2, 3, 3, 4), links=(0, 4)):
    random = draw(st.randoms(use_true_random=True))
    program = Program(random.random() < 0.4)
    for parent, index in _BLOCKS[:2] + [block for block in _BLOCKS[2:] if random.random() < 0.3]:
        program.counts.setdefault(index, 2 if index == "k" else random.choice(counts))
        program.parents.append(parent)
        program.indices.append(index)
        for _ in range(random.randint(1, 2)):
            program.homes[f"v{len(program.homes)}"] = len(program.parents) - 1
    for _ in range(random.randint(*links)):
        tail, head = random.choices(list(program.homes), k=2)
        shared = [index for index in program.axes(tail) if index in program.axes(head)]
        kind = random.choice([None, *kinds]) if shared else None
        relation = kind, kind and random.choice(shared)
        program.links.append((tail, head, random.randint(1, 9), *relation))
        if random.random() < 0.3:  # The same relation, from a node to itself.
            program.links.append((tail, tail, random.randint(1, 9), *relation))
    program.directed |= not program.links
    return program
