"""Which mark separates the cells of a table."""

from __future__ import annotations

import re
from contextlib import suppress
from itertools import chain, islice

from ptgl.diagnostics import Error
from ptgl.readers.listing import Listing
from ptgl.readers.tables.rows import Quoted
from ptgl.readers.tables.splitting import ANNOUNCED, SPACES, read_runs

_NAMES = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", SPACES: "spaces"}

_DECIMAL_COMMA_LAST = re.compile(r"[^,\s]+\s+[^,\s]+\s+[0-9]+,[0-9]+\s*")
_SAMPLE = 200
_TITLE_ROWS = 2


def find_delimiter(text: str, listing: Listing) -> str:
    """The mark that splits most of the first rows, or else spaces."""
    if announced := ANNOUNCED.match(text):
        return announced[1]
    samples = {
        delimiter: _sample(text, delimiter, listing) for delimiter in _NAMES if delimiter != SPACES
    }
    split = {
        delimiter: sum(len(cells) > 1 and all(map(_is_whole, cells)) for cells in sample)
        for delimiter, sample in samples.items()
    }
    if listing.format != "csv":  # In `a b 1,5` the comma is a decimal point.
        split[","] -= sum(bool(_DECIMAL_COMMA_LAST.fullmatch(",".join(c))) for c in samples[","])
    best = max(split, key=split.__getitem__)
    if best == "\t" and listing.format != "tsv" and _mixes_tabs_and_spaces(samples[best]):
        return SPACES
    return best if split[best] and 2 * split[best] + _TITLE_ROWS > len(samples[best]) else SPACES


def describe(shape: str, delimiter: str, listing: Listing, *layout: str) -> str:
    """For the note: `a table with commas and no header`. A workbook has no delimiter to tell."""
    features = layout if listing.format == "xlsx" else (_NAMES[delimiter], *layout)
    return f"{shape} with {' and '.join(features)}" if features else shape


def _mixes_tabs_and_spaces(rows: list[list[str]]) -> bool:
    """Whether some rows, split at tabs, are two or three words, while no other cell has a space."""
    words = [len(cells[0].split()) for cells in rows if len(cells) == 1]
    spaced = any(" " in cell for cells in rows if len(cells) > 1 for cell in cells[:1])
    return not spaced and any(count in (2, 3) for count in words)


def _sample(text: str, delimiter: str, listing: Listing) -> list[list[str]]:
    sample = []
    with suppress(Error):  # The quotes may not fit this delimiter.
        rows = chain.from_iterable(read_runs(text, delimiter, listing, []))
        for row in islice(rows, _SAMPLE):
            sample.append(row.cells)
    return sample


def _is_whole(cell: str) -> bool:
    """Whether a cell's brackets pair up. They do not if a list or a dict was split."""
    return isinstance(cell, Quoted) or all(cell.count(a) == cell.count(b) for a, b in ("[]", "{}"))
