"""Queries with `free=`: their `answers`, the `results` with their `rows`, and a `formula`."""
