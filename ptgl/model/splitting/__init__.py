"""The split, which makes an ordinary template of one with subscripts. Start reading at `split`.

wiring    its input: the subscripts of links, the removals and the settings
pieces    where the indices are cut; `blocks` makes a block and an index of each piece
joins     which pieces each edge joins
changes   which pieces and joins each removal or setting acts on
finding   the edges between two selections, found without a split
draws     the parts that `remove K of` takes
"""
