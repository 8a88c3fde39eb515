"""Which node of a plan each node of a fabric is, so that few cables differ.

A design is highly symmetric, and its fabric is that but for a few faults. So there are many equally
good answers, and nothing but the nodes paired so far says which partner the next one must have. In
this package, "ours" is always the fabric and "theirs" the plan. In reading order:

    search        makes one attempt after another
    sides         the two graphs in common terms, and what a pair gains
    incumbent     keeps the best pairing, and judges whether it can be trusted
    names         the pairs that names give, and those that similar names suggest
    growth        pairs node after node, outwards from the first
    frontier      what the pairs so far say about the other nodes
    lookahead     decides between partners that the paired neighbours cannot tell apart
    groups        pairs two dragonflies group by group, where growth would have to guess
    exchanges     pairs what growth left over, and improves the whole
    aggregation   sets aside the hosts that a dump lists inside its switches
"""
