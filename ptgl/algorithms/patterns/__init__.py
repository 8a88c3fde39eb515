"""Exact searches for subgraphs and disjoint paths, which expand only what they touch.

    adjacency, lazy        the expanded graph, one instance at a time
    lengths, walks         how long a walk between two instances can be
    attempts               searches that take turns
    matching               `match` and `roots`, which draw on:
      pattern, cycles        the pattern, and what its cycles demand
      domains, plan          where each vertex could go, and in which order they are placed
      placing                the exhaustive search
    paths                  `paths` and `sources`, which draw on:
      orbits, corridor       the instances that a path could use, up to symmetry
      obstacles, routing     proofs that there is no room for the paths
      backtracking           the exhaustive search
      pairing, reshaping     quick ways to find paths, which may fail
      strategy               the order in which all these are tried
      settings               `free=`

docs/searches.md gives the overview.
"""
