"""The formats that hand a network on: to those who cable it, to its scheduler and to simulators.

Each has a module with a function `write`, and `ptm` is the shortest. Read what they share first:

    fabric   the graph as hosts, switches and cables
    ports    the numbering of ports
    names    host names and ids
    rows     from the text of one row to those of all cables or nodes
"""
