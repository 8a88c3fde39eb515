"""Sweeps: the same questions at every combination of some parameter values.

`settings` numbers the combinations, `trials` turns a stretch of them into rows, `workers` runs
stretches in other processes or on Dask, and `rows` deals them out and keeps their order.
"""
