"""What a network does when everybody talks to everybody.

    alltoall, ecmp, allgather, diameter    the four questions
    throughput                             the answer to the first two
    pinning, tori, orbits, demands         from a template to a small graph with the same answer
    next_hops, next_hop_arrays             ECMP towards one receiver, plainly and with NumPy
    problem, bounds                        all-to-all as a linear program, and the proof of a rate
    refinement, colours, hashed_colours    a smaller program, where symmetry is not declared
    columns, master, simplex               its solver in fractions
    highs, basis                           its solver in floats, and what makes that exact

docs/traffic.md has the method as a whole.
"""
