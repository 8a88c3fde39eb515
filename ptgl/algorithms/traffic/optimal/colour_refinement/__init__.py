"""A smaller linear program, where symmetry is not declared.

quotient        the idea, the smaller program, and the way back from its solution
plain, hashed   the refinement itself, in plain Python and with NumPy
"""
