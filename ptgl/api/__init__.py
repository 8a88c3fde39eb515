"""What `import ptgl` offers. Read it in this order.

loading/          from a file, a text or a NetworkX graph to a `Graph`
graph, methods/   that class
arguments         Python values as the arguments of queries and of commands
outputs/          exports, pictures and plots
sweeping/         the same queries at many parameter values
comparing/        the same queries on several designs
records           answers by their queries, which a sweep's row and a design both are
auditing/         the faults in a fabric
discovering/      from a flat graph back to a program
flattening        a template written out, for audits and discovery
formatting        a program's text in the one layout
"""
