"""How each format writes a user's text so that it is read back as that text."""

from __future__ import annotations

import json
import re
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
    """An identifier. Quotes cannot hold a backslash at the end, but angle brackets can."""
    name = text(value)
    if "\0" not in name:
        if not _NOT_IN_DOT_QUOTES.search(name):
            return '"' + name.replace('"', '\\"') + '"'
        depths = [0, *accumulate((char == "<") - (char == ">") for char in name)]
        if min(depths) == depths[-1] == 0:
            return f"<{name}>"
    raise _cannot_hold("DOT", name)


def dot_name(name: str) -> str:
    """A node's identifier. Graphviz takes an empty one, or one after `%`, for no name at all."""
    if name[:1] in "%":
        raise _cannot_hold("DOT", name)
    return dot(name)


def dot_label(name: str) -> str:
    """A label that Graphviz shows letter for letter."""
    escaped = name.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
    return '"' + escaped.replace("\n", "\\n") + '"'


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


def _doubled(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"'


def _cannot_hold(format: str, value: str) -> Error:
    shown = json.dumps(re.sub("[\ud800-\udfff]", "0", value), ensure_ascii=False)
    hint = "change the text, or compile to `node-link`, which holds any"
    return Error.of("cannot-export", f"{format} cannot hold the text {shown}", hint=hint)
