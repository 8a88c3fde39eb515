"""Hierarchical colour coding (sections 3.3 and 6 of the paper).

In a template-acyclic graph a path first climbs out of blocks and then descends, and never meets a
block twice. A branch of a tree that descends into a block with enough instances can therefore take
one for itself, and need not be compared with any other branch. What is left, the *spine*, must
consist of distinct nodes. Random colours prove that, with a palette of its own for each level.
"""
