"""Exact searches for subgraphs and disjoint paths, which expand only what they touch."""
