"""The least weight that leaves a set with half of the members. Finding it is NP-hard.

Cuts bound it from above, and flows and eigenvalues from below. The cheap methods come first, and on
a regular network they meet. Floats only propose flows and eigenvalues: whole numbers prove them.

    search                    the order in which the methods are tried

On the template, at any count:

    halves                    cuts that halve an index, and the witness of every cut
    products                  the lower bound for tori, meshes and HyperX, by arithmetic
    tree_packing              the lower bound by flows, on the fold and in fractions

On the graph written out:

    switch_graph              that graph, in which the hosts of a switch stay folded
    partitioning              cuts by METIS and local search
    multiplicative_weights    the lower bound by flows, for a graph with little symmetry
    all_to_all                the same from the traffic engine, the better one for dragonflies
    spectral                  the lower bound by the Laplacian, the better one for expanders

The exact answer for a small graph:

    exhaustive                branch and bound
    automorphisms             the branches that are alike
    imbalance                 what moving hosts costs, and the parity of a cut
    semidefinite              a branch's lower bound, from `inequalities` and `interior_point`
"""
