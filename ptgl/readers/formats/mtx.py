"""Matrix Market: a square matrix in coordinate form, whose stored entries are the edges."""

from __future__ import annotations

from ptgl.readers.formats import numbered
from ptgl.readers.listing import Listing


def read(text: str, listing: Listing) -> None:
    listing.format, listing.unnamed_weight = "Matrix Market", "the entries"
    lines = [
        (n, words)
        for n, line in enumerate(listing.source.text.split("\n"), 1)
        if (words := line.split())
    ]
    banner = next(
        ((n, words) for n, words in lines if words[0].lower().endswith("%matrixmarket")), None
    )
    if not banner or len(banner[1]) != 5:
        raise listing.fault(
            "expected a line such as `%%MatrixMarket matrix coordinate real general`", 1
        )
    _, _, layout, field, symmetry = (word.lower() for word in banner[1])
    if layout != "coordinate" or field == "complex" or symmetry not in ("general", "symmetric"):
        hint = (
            "save it as `coordinate`, with real, integer or pattern entries, general or symmetric"
        )
        raise listing.fault(
            f"a matrix that is `{layout} {field} {symmetry}` is not read as a graph",
            banner[0],
            hint,
        )
    listing.directed = False if symmetry == "symmetric" else None
    (line, words), *entries = [row for row in lines if row[1][0][0] not in "%#"] or [
        (banner[0], [])
    ]
    sizes = numbered.whole_numbers(words, 3)
    if not sizes:
        raise listing.fault("expected the numbers of rows, columns and entries", line)
    if sizes[0] != sizes[1]:
        raise listing.fault("the matrix of a graph is square, and this one is not", line)
    numbered.declare_nodes(listing, sizes[0])
    for number, entry in entries:
        numbered.add_edge(listing, entry, number)
    numbered.require_count(listing, sizes[2], line)
