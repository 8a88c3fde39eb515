"""The methods that `Graph` inherits: `queries` has one for each query, and `outputs` writes files.

`base` has what the query methods share.
"""
