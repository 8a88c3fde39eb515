"""Sweeps: the same questions at every combination of some parameter values. Read it in this order.

settings           numbers the combinations
study, rows        what is asked at one setting, and the row that comes of it
workers, cluster   run batches of settings in other processes, or on Dask
scheduling         sends the batches out, and keeps their order
best, summary      the best row, and the distribution of each value
output             tables, CSV and plots
functions          a whole sweep and its summary, for Python
"""
