"""How each format writes a user's text so that it is read back as that text."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from fractions import Fraction
from itertools import accumulate

from ptgl.diagnostics import Error
from ptgl.exact import Weight, show, show_decimal

FORMULA = re.compile(r"(?!-[0-9.]+\Z)'*[=+\-@\t\r]")
"""What a spreadsheet would run, and the same behind the apostrophes that stop it."""

_NEEDS_QUOTES_IN_TSV = re.compile(r"[\t\r\n]|\A[\s\"#%\ufeff]|\s\Z|\A\Z")
_NEEDS_QUOTES_IN_CSV = re.compile(r"[,;\"\t\r\n]|\A[\s#%]|\s\Z")
_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_XML = {ord(char): f"&#{ord(char)};" for char in "\t\n\r"} | str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"}
)
_NOT_IN_DOT_QUOTES = re.compile(r'(?<!\\)(?:\\\\)*\\(?:["\n]|\Z)|(?:\A|["\\])\n(?:["\\]|\Z)')
_DOT_LABEL = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;", "\n": "\\n"})
_DOT_PIECE = 2_000
"""Graphviz reads 16,384 bytes in one string. A character takes up to five once it is escaped,
and the rest is room for the numbers that are stamped into a name."""


def text(value: str | Weight) -> str:
    return value if isinstance(value, str) else show_decimal(value)


def is_double(value: str | Weight) -> bool:
    """Whether a reader that makes a float of the number would print the same number again."""
    if not isinstance(value, int | Fraction):
        return isinstance(value, float)
    return (
        -(2**53) <= value <= 2**53
        and Fraction(repr(float(value))) == value
        and "/" not in text(value)
    )


def tsv(name: str) -> str:
    return _doubled(name) if _NEEDS_QUOTES_IN_TSV.search(name) else name


def csv(value: str | Weight) -> str:
    cell = text(value)
    if isinstance(value, str) and FORMULA.match(cell):
        cell = "'" + cell
    return _doubled(cell) if not cell or _NEEDS_QUOTES_IN_CSV.search(cell) else cell


def dot(value: str | Weight) -> str:
    """An identifier. A long one is written as a sum of strings, which Graphviz joins again."""
    name = text(value)
    pieces = [_dot_string(piece) for piece in _dot_pieces(name)]
    if not all(pieces):
        raise _cannot_hold("DOT", name)
    return " + ".join(pieces)


def dot_name(name: str) -> str:
    """A node's identifier. Graphviz takes an empty one, or one after `%`, for no name at all."""
    if name[:1] in "%":
        raise _cannot_hold("DOT", name)
    return dot(name)


def dot_label(name: str) -> str:
    """A label that Graphviz shows letter for letter."""
    return " + ".join(f'"{piece.translate(_DOT_LABEL)}"' for piece in _dot_pieces(name))


def xml(value: str | Weight) -> str:
    if _NOT_IN_XML.search(text(value)):
        raise _cannot_hold("XML", text(value))
    return text(value).translate(_XML)


def json_value(value: str | Weight) -> str:
    """A JSON number where that is exact, and a string otherwise."""
    if isinstance(value, int):
        return show(value)
    if isinstance(value, Fraction) and is_double(value):
        return text(value)
    return json.dumps(text(value), ensure_ascii=False)


def _dot_string(piece: str) -> str:
    """Quotes cannot hold a backslash at the end, but angle brackets can. Empty if neither will."""
    if "\0" in piece:
        return ""
    if not _NOT_IN_DOT_QUOTES.search(piece):
        return '"' + piece.replace('"', '\\"') + '"'
    depths = [0, *accumulate((char == "<") - (char == ">") for char in piece)]
    return f"<{piece}>" if min(depths) == depths[-1] == 0 else ""


def _dot_pieces(name: str) -> Iterator[str]:
    """A text in pieces that Graphviz can read, cut where that spoils neither side for quotes."""
    start = 0
    while len(name) - start > _DOT_PIECE:
        cuts = range(start + _DOT_PIECE, start + _DOT_PIECE - 8, -1)
        harmless = (
            cut
            for cut in cuts
            if not _NOT_IN_DOT_QUOTES.search(name[start:cut])
            and not _NOT_IN_DOT_QUOTES.match(name[cut : cut + _DOT_PIECE])
        )
        cut = next(harmless, cuts[0])
        yield name[start:cut]
        start = cut
    yield name[start:]


def _doubled(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"'


def _cannot_hold(format: str, value: str) -> Error:
    value = value if len(value) <= 80 else f"{value[:40]}...{value[-40:]}"
    shown = json.dumps(re.sub("[\ud800-\udfff]", "0", value), ensure_ascii=False)
    hint = "change the text, or compile to `node-link`, which holds any"
    return Error.of("cannot-export", f"{format} cannot hold the text {shown}", hint=hint)
