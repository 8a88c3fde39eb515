"""Recovering a template from a flat graph (section 7 of the paper).

Colours only propose what repeats. Two parts are merged once an isomorphism between them has been
checked, and the finished template is expanded and compared with the graph edge by edge.
"""
