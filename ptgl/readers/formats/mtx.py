"""Matrix Market: a square matrix whose entries are the edges.

A `coordinate` file has a row, a column and a value in each line, and every one is an edge. An
`array` file has all values, column after column, and zero is no edge. A symmetric matrix stores
its lower triangle only.
"""

from __future__ import annotations

from ptgl.readers import numbered
from ptgl.readers.formats.matrix import is_zero
from ptgl.readers.listing import Listing

_Lines = list[tuple[int, list[str]]]


def read(text: str, listing: Listing) -> None:
    listing.description, listing.unnamed_weight = "Matrix Market", "the entries"
    numbered_lines = listing.numbered_lines()
    lines = [(line, words) for line, content in numbered_lines if (words := content.split())]
    start, is_array, is_symmetric = _banner(lines, listing)
    listing.directed = False if is_symmetric else None
    (line, words), *entries = [row for row in lines if row[1][0][0] not in "%#"] or [(start, [])]
    sizes = numbered.whole_numbers(words, 2 if is_array else 3)
    if not sizes:
        wanted = "rows and columns of the array" if is_array else "rows, columns and entries"
        raise listing.fault(f"expected the numbers of {wanted}", line)
    if sizes[0] != sizes[1]:
        raise listing.fault("the matrix of a graph is square, and this one is not", line)
    numbered.declare_nodes(listing, sizes[0])
    if is_array:
        _add_array(entries, is_symmetric, line, listing)
        return
    for number, entry in entries:
        numbered.add_edge(listing, entry, number)
    numbered.require_count(listing, sizes[2], line)


def _banner(lines: _Lines, listing: Listing) -> tuple[int, bool, bool]:
    """Its line, whether the matrix is an array, and whether it is symmetric."""
    banners = (row for row in lines if row[1][0].lower().endswith("%matrixmarket"))
    line, words = next(banners, (1, []))
    if len(words) != 5:
        example = "%%MatrixMarket matrix coordinate real general"
        raise listing.fault(f"expected a line such as `{example}`", 1)
    layout, field, symmetry = (word.lower() for word in words[2:])
    is_known = layout in ("coordinate", "array") and symmetry in ("general", "symmetric")
    if not is_known or field == "complex":
        message = f"a matrix that is `{layout} {field} {symmetry}` is not read as a graph"
        hint = "save it with real, integer or pattern entries, general or symmetric"
        raise listing.fault(message, line, hint)
    return line, layout == "array", symmetry == "symmetric"


def _add_array(entries: _Lines, is_symmetric: bool, sizes_line: int, listing: Listing) -> None:
    size = len(listing.nodes)
    values = [(line, word) for line, words in entries for word in words]
    expected = size * (size + 1) // 2 if is_symmetric else size * size
    if len(values) != expected:
        message = f"this line announces {expected} entries, but the file has {len(values)}"
        raise listing.fault(message, sizes_line)
    places = (
        (row, column)
        for column in range(1, size + 1)
        for row in range(column if is_symmetric else 1, size + 1)
    )
    for (row, column), (line, value) in zip(places, values, strict=True):
        if not is_zero(value):
            listing.add(str(row), str(column), {"weight": value}, line)
    listing.lists_both_ways = not is_symmetric
