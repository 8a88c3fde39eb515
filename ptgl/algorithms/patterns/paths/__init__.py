"""The exact search for paths that share only their ends. `strategy` lists its steps in order.

search, request      the search as a whole, and what it is asked for
strategy             the order in which the methods below are tried
backtracking         the exhaustive search
orbits, corridor     the instances that a path could use, up to symmetry
obstacles, routing   proofs that there is no room for the paths
pairing, reshaping   quick ways to find paths, which may fail
settings             `free=`
"""
