"""The fewest changes that can be found between a fabric and what it should be.

    fabric      a flat graph as nodes and cables; `votes` says what most of them are like
    pairing/    pairs the fabric's nodes with those of a plan
    regular/    finds what a fabric without a plan should be
    findings    lists what differs under a pairing, mends it, and checks the result
    faults      groups the findings as a technician meets them: a swap, a moved plug, a dead switch

Finding the very fewest changes is at least as hard as subgraph isomorphism, so the two packages are
heuristics. They can only make the list longer than it need be, never wrong: `Differences.verify`
holds the mended fabric against its target, cable by cable.
"""
