"""The steps from delimited text to a table of edges; `formats.table` takes them in turn.

`delimiter` and `splitting` make `rows`. `header` finds where the edges start, and `columns` what
each column holds; both go by the words of `headings`, and by `cabling` for devices and ports.
`margins` and `cable_rows` drop the rows that are no edges, `literals` reads NetworkX's attributes,
and `shapes` warns if the text may be no table.
"""
