"""The seeded graphs that the benchmarks work on."""

from __future__ import annotations

from collections.abc import Iterable
from random import Random

Edges = list[tuple[str, str, int]]

FORK_JOIN = """
param n = 1
node s, t
repeat n <
  node fork, join
  s -> fork : 700
  join -> t : 900
  repeat 499 < node w; fork -> w : 3; w -> join : 2 >
>
"""


def layered(edges: int, bits: int = 10) -> Edges:
    """Twenty layers from `s` to `t`, in which each node has five edges to the next layer."""
    random, width = Random(1), edges // 97
    ends = [("s", f"n0_{at}") for at in range(width)]
    for layer in range(19):
        for at in range(width):
            ends += [
                (f"n{layer}_{at}", f"n{layer + 1}_{to}") for to in random.sample(range(width), 5)
            ]
    ends += [(f"n19_{at}", "t") for at in range(width)]
    return [(u, v, random.getrandbits(bits + 2 * (u == "s" or v == "t")) + 1) for u, v in ends]


def weighted_random(nodes: int, edges: int, halves: bool = False) -> Edges:
    """A ring with random chords. With `halves`, the minimum cut runs through the middle."""
    random = Random(2)
    ends = [(at, (at + 1) % nodes) for at in range(nodes)]
    reach = nodes // 2 if halves else nodes
    while len(ends) < edges:
        first = reach * random.randrange(nodes // reach)
        ends.append((first + random.randrange(reach), first + random.randrange(reach)))
    return [
        (f"n{u}", f"n{v}", random.randint(1, 100) if u // reach == v // reach else 1)
        for u, v in ends
    ]


def shuffled_tree(nodes: int, arity: int | None) -> Edges:
    """A complete tree, or with no `arity` one in which each node has a random earlier parent."""
    random = Random(3)
    names = random.sample(range(nodes), nodes)
    parents = ((at - 1) // arity if arity else random.randrange(at) for at in range(1, nodes))
    edges = [(str(names[parent]), str(names[at]), 1) for at, parent in enumerate(parents, 1)]
    random.shuffle(edges)
    return edges


def nested(depth: int, count: object = 2, arrow: str = "--") -> str:
    blocks = (f"repeat {count} < node v{k + 1}; v{k} {arrow} v{k + 1}\n" for k in range(depth))
    return f"node v0\n{''.join(blocks)}{'>' * depth}\n"


def clos(pods: int, leaves: int = 32, hosts: int = 32, planes: int = 16, cores: int = 8) -> str:
    """Three tiers, with `leaves` leaves of `hosts` hosts in each pod."""
    return f"""
index plane = {planes}
repeat plane < repeat {cores} < node core > >
repeat {pods} <
  repeat plane < node agg >
  repeat {leaves} < node leaf; repeat {hosts} < node host; host -- leaf : 400 Gb/s > >
  link leaf -- agg : 400 Gb/s
>
link agg -- core : 400 Gb/s
"""


def torus(side: int) -> str:
    links = "".join(f"link v -- v with next {axis} cyclic\n" for axis in "xyz")
    return f"index x, y, z = {side}\nrepeat x < repeat y < repeat z < node v > > >\n{links}"


def program(edges: Edges, arrow: str = "->") -> str:
    names = dict.fromkeys(name for edge in edges for name in edge[:2])
    return f"node {', '.join(names)}\n" + "".join(f"{u} {arrow} {v} : {w}\n" for u, v, w in edges)


def edge_list(edges: Iterable[tuple[object, ...]]) -> str:
    return "".join(" ".join(map(str, edge)) + "\n" for edge in edges)
