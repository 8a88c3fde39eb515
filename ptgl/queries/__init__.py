"""The queries: from one as it is written to its answer. Read them in this order.

base, arguments        what a query is, and how it declares its arguments
definitions/, table    one class for each query, and the list of them
binder, lookup         from a query's syntax to its object, or to all that is wrong with it
questions              `answer`, which the API and the tools call
results/               the answers, as objects, JSON and text
arithmetic, intervals  expressions and requirements on answers, which may be only bounds
stops                  the bounds that a stopped query has proved
formulas/              answers with free parameters
"""
