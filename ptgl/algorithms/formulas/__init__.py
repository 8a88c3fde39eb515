"""Flows and cuts as functions of free parameters, proved rather than sampled.

`ordering` orders the bounds of the selections and folds the template. `reduction` takes the folded
graph apart in series and in parallel, and `envelope` solves what remains. `solution` puts these
together, and finds out from which values on the result holds.
"""
