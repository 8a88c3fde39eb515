"""A search that does not end in a test's time, for the tests of what stops one."""

import random

_ORDER = 120
_DRAW = random.Random(0)
_NODES = [f"v{number}" for number in range(_ORDER)]
_EDGES = (
    f"{_NODES[last]} -- {', '.join(node for node in _NODES[:last] if _DRAW.random() < 0.9)}"
    for last in range(3, _ORDER)
)

# A dense random graph has no clique this large, and no structure that would show it.
HARD = f"""\
index i = 40
node {", ".join(_NODES)}; {"; ".join(_EDGES)}
pattern clique < repeat i < node p >; link p -- p with other i >
"""
