"""Flows, cuts and counts as functions of free parameters, proved rather than sampled.

A fold depends only on the order of the selections' bounds, and not on the counts. So the parameter
values are split into cases that each have one order. In a case the fold's capacities are
polynomials, and its least cut is a minimum of polynomials. The cases are then merged into one
formula. Start reading at `solution`, which takes a query through these in turn:

    validity     the values at which the program is valid
    cases        splits those until each part has one order of the selections' bounds
    ordering     that order, as a template of numbers that the ordinary fold can take
    networks     the fold with polynomials as capacities
    reduction    takes it apart in series and in parallel; `envelope` solves what remains
    merging      one minimum for all cases, checked by `agreement`; failing that, `splicing`
    ranges       with one parameter, the pieces; `breakpoints` if it may be a fraction
    cuts         the edges behind each polynomial
    notation     the text

They share these:

    trees        formulas as sums and minima
    region       sets of values, and proofs that a polynomial is not negative on one
    counting     the instances of each node and edge
    segments     the ranges of one parameter in which a tree is one polynomial
    roots        the roots of a polynomial in one parameter, exactly
"""
