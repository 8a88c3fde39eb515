"""Queries with `free=`. The method is in `ptgl.algorithms.formulas`.

answers      one function for each query, and the place to start reading
conditions   what `remove` and `set` add to the valid values
results      the result classes; `rows` has the edges of their cuts
formula      a formula's text, which can be called with values
"""
