"""The queries: one table of them, how their arguments are checked, and their results."""
