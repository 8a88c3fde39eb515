"""The exact rate of the best routing: the maximum concurrent flow.

problem, proof               the linear program, and the proof of its solution
solving                      the choice among the next three
colour_refinement/           a smaller program, where symmetry is not declared
column_generation, simplex   its solver in fractions, with a variable for each tree
arc_program                  its solver in floats, with a variable for each sender and arc
path_program                 the same with a variable for each path, for demands with few pairs
highs, basis                 what those two share: HiGHS, and what makes its solution exact
"""
