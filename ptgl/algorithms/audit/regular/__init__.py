"""The regular fabric that is nearest to a given one. `nearest` is where to start.

Colour refinement is of no use here, since one missing cable makes every colour unique. Instead,
there are two ways to propose a `wiring`, and the proposal with the fewest changes wins.

A vote goes by what most nodes do. It covers leaf-spines, fat trees of any depth and rail fabrics:

    tiers       hosts, leaves, spines and so on
    blocks      between two tiers, the sets in which every node is cabled to all of the other side
    crossings   how the blocks below a tier meet those above it
    draft       the nodes that there should be, each in its blocks
    peers       the cables within a tier
    voting      the cables that follow, and whether the fabric is near enough to go by them

A HyperX has no tiers to vote on, and a small fat tree has too few voters. So `designs` lists the
standard designs that have as many switches as the fabric, and holds it against each as a plan.

Whichever wins, the rest is the same:

    hosts       where the hosts with one cable belong
    rails       what the adapters' descriptions add, where the wiring does not show the servers
    speeds      what each cable should weigh

A torus or a dragonfly gets no proposal. But its switches have equally many cables, so its speeds
can still be compared.
"""
