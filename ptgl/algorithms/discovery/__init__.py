"""Recovering a template from a flat graph (section 7 of the paper, and links beyond it).

There are two searches. `nesting` works from the outside in: colour refinement shows which vertices
belong to the current block, and the isomorphic components of the rest become a block inside. That
settles trees and most workflows in near-linear time. `rerolling` undoes one index at a time, and so
also finds indices that cross, cliques, rings and chains.

Colours and guesses only propose what repeats. Parts are merged once an isomorphism between them has
been checked, and the finished template is expanded and compared with the graph edge by edge.

In reading order:

    search           runs the two searches, within a `budget`, and takes the better result
    flat_graph       the graph as the searches see it
    layout           what each search ends with: coordinates for the vertices
    isomorphism      sorts components into copies of one another
    nest, nesting    pure nesting: one good template; `enumeration` lists all of them
    rerolling/       indices of any kind
    assembly         from a layout to a checked template, with `naming` and `parameters`
    almost_regular   the same search on a regular graph near the given one, such as `open_chains`
                     finds; `amendments` then says what differs
"""
