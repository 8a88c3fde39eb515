"""The immutable template, and what is derived from it without solving anything.

Start with what a checked program consists of:

    template     blocks, indices, nodes and edges, whose fields are in `records`
    relations    what `other`, `next` and `cyclic` mean
    selection    instances and boxes of them, made of `intervals`; `names` spells them
    jobs         ranks and their traffic
    model        all of these together, with the parameters and the patterns

A query gets its graph in two steps, and an export by a third:

    splitting/   turns subscripts, `remove` and `set` into an ordinary template
    folding/     the small graph of the classes that a query cannot tell apart
    expansion    any stretch of the expanded graph, by number

The rest each serve one feature:

    family       a template whose counts are polynomials (`polynomial`), for formulas
    transforms   the paper's reweighting, partial instantiation, merging and induced subgraph
    sets         a template from the paper's nested sets of nodes
    shuffling    the permutations of `shuffle` and `remove K of`
    numerals     numbers that keep a flat file's spelling
    columns      arithmetic on long columns, with NumPy where that pays
"""
