"""Proved bounds on the best rate, where the linear program is too large to solve.

hubs           a rough routing, for a run that is stopped early
first_bounds   what ECMP and simple cuts show, which is often the exact rate
projections    the bound that each dimension of a torus or a mesh sets alone
search         prices that close the gap
walks, cuts    the routing and the cuts that some prices suggest
proof          from a routing in floats to loads in whole numbers

The last four need NumPy.
"""
