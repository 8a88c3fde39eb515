"""From the steps of an elaborated graph or pattern to its template.

blocks      the first pass: blocks, indices and nodes
edges       the second: edges and links, with loops run
plans       the rules on one edge statement, and the pairs of nodes that it joins
ends        the node that an end names, and the values of its subscripts
runs        many edges at once, from a run of plain lines or from a flat file
direction   the rule that a file has one kind of arrow
changes     what a `remove` or a `set` selects; `searching` is for `nodes(...)`
finishing   the last pass, which carries those out
"""
