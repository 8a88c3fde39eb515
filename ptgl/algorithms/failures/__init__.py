"""The worst that a few failed edges or nodes can do to an answer.

damage    a template in which one edge or node stands for each kind of failure
outcome   what a query says about it: its value, and which failures could hurt that
search    tries those failures, fewest first
"""
