"""Sweeps: the same questions at every combination of some parameter values.

settings           numbers the combinations
study, rows        what is asked at one setting, and the row that comes of it
workers, cluster   run stretches of settings in other processes, or on Dask
scheduling         deals the stretches out, and keeps their order
best, summary      the best row, and the distribution of each value
output             tables, CSV and plots
running            a whole sweep, for Python
"""
