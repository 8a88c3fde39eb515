"""Searches for subgraphs and disjoint paths, which expand only what they touch.

Two ideas keep the counts out of their cost. Only the instances in use exist: where an edge leaves
an index open, a search tries the values in use and one unused value. And the lengths that a walk
between two instances can have follow from their positions, which rules out most wrong turns without
a visit. A heuristic can only find a witness, and a bound can only rule out what is impossible, so
neither changes an answer.

    adjacency, lazy   the expanded graph, one instance at a time
    lengths, walks    how long a walk between two instances can be
    attempts          searches that take turns
    subgraphs/        `match` and `roots`, exactly
    paths/            `paths` and `sources`, exactly
    colour_coding/    the paper's randomised method for both
"""
