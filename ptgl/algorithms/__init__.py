"""Pure functions on the model, one topic to a file or folder.

Read `flow` first: it is the shortest example of folding a template and solving the small graph.

    flow, cut, distance     maximum flow, the global minimum cut, and shortest paths
    components, cycles      connected components, and whether there is a cycle
    inventory               counts and degrees, with no fold
    bisection/              the lightest cut between two halves
    failures/               the worst that a few failures can do to an answer
    formulas/               flows, cuts and counts with free parameters
    patterns/               subgraphs and disjoint paths
    traffic/, jobs/         all-to-all, allgather, the diameter, and the time of a job
    discovery/, audit/      from a flat graph to a template, and to its faults

They share `traversal`, `colour_refinement` and `solvers/`, which know only plain graphs.
"""
