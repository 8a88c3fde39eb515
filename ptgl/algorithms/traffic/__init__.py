"""What a network does when many talk to many.

    alltoall, allgather, diameter   the questions
    survivors                       the members that are left to ask them about after a failure
    symmetry/                       from a template to a small graph with the same answer
    throughput                      from the engine's answer back to the template's edges

`alltoall` and jobs share one engine, which is the place to start reading:

    engine                          the steps from some demands to their rate
    graph, demands, bounds          what it is given, and what it answers
    best_known                      the best routing and the best prices so far
    shrinking/                      a smaller graph, without its trees and twins
    ecmp/                           routing over equal-cost shortest paths
    optimal/                        the best routing exactly, as a linear program
    approximate/                    proved bounds on it, where that program is too large
    tables                          searches from many senders at once, with NumPy
"""
