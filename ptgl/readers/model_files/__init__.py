"""Reading the `model` files that `ptgl compile` writes, which hold a program and no flat graph.

`fields` opens the JSON. `plain` reads format 1, which has the program as tables, and `composed`
reads the later formats, which hold its sources.
"""
