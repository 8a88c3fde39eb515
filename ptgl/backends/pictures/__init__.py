"""Pictures: what they show as DOT, and Graphviz's rendering of that.

Every view makes a `style.Picture` of a model and an answer's `marks`, and `rendering` draws it.

    nested      the template as boxes in boxes, with the lines of `strokes`
    tree        how the blocks nest; like `nested`, it shows an answer as `evidence` sums it up
    instances   the expanded graph, in three steps:

    1. What is drawn, a `sketch`, comes from `sampling`, and for a flat graph also from `dumps`.
    2. Where it goes comes from `tiers`, `direct`, `dump_tiers` or `dump_groups`, or from Graphviz.
    3. `sketch_picture` gives it colours and labels.
"""
