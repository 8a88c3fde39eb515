"""Short tables for a person: rows that differ only in an index or a parallel cable become one.

    leaf01 -- spine03     1   400
    leaf01 -- spine04     1   400      becomes      leaf01 -- spine07    1   100
    leaf02 -- spine03     1   400                   leaf* -- spine*      3   400
    leaf01 -- spine07     1   100

A number in a name counts as an index, since that is how flat files write one. The JSON of an
answer always has every row.
"""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from functools import cache
from itertools import zip_longest
from typing import NamedTuple

from ptgl import progress
from ptgl.exact import Weight
from ptgl.model.names import arrow, box_text, spell
from ptgl.model.selection import Box
from ptgl.model.template import Edge, Template

ROWS_APART = 6
"""A table with no more rows than this is shown as it is."""

_SUBSCRIPT = re.compile(r"\[[0-9:,]+\]")
_INDEX = re.compile(rf"({_SUBSCRIPT.pattern}|[0-9a-fA-F]{{12,}}|[0-9]+)")  # Or a GUID, or a number.
_KINDS_NAMED = 2


class EdgeLine(NamedTuple):
    """Some edges of one weight, and where they are written."""

    text: str
    weight: Weight
    place: str


def lines_of(template: Template) -> Callable[[int], EdgeLine]:
    """A function from an edge's number to all that its line makes between its two nodes."""

    @cache
    def line_of(number: int) -> EdgeLine:
        edge = template.edge_columns.record(number)
        return EdgeLine(wiring_text(template, edge), edge.weight, place_text(edge.line, edge.file))

    return line_of


def place_text(line: int | None, file: str | None) -> str:
    """What a table's column of lines shows: `12`, or `parts/dgx.ptg:12` for an imported file."""
    return f"{file}:{line}" if file and line else str(line or "")


def wiring_text(template: Template, edge: Edge) -> str:
    """An edge by its ends alone, which all pieces of a link have in common."""
    names = template.node_columns.names
    ends = (
        spell(names[end]) if template.shape(end) else box_text(template, Box(end, ()))
        for end in (edge.tail, edge.head)
    )
    return f" {arrow(template)} ".join(ends)


def line_groups(template: Template, lines: Iterable[EdgeLine]) -> dict[EdgeLine, EdgeLine]:
    """For each line, the one row that stands for it and for those like it.

    Lines are alike if they have the same text without indices, the same weight and the same place.
    """
    distinct = list(dict.fromkeys(lines))
    if len(distinct) <= ROWS_APART:
        return {line: line for line in distinct}
    is_flat = len(template.written.blocks) == 1  # Then no two edges have the same place.
    groups: dict[tuple[str, Weight, str], dict[EdgeLine, str]] = defaultdict(dict)
    for line, (kind, text) in zip(distinct, _kinds(line.text for line in distinct), strict=True):
        groups[kind, line.weight, "" if is_flat else line.place][line] = text
    rows = {}
    for members in groups.values():
        first = next(iter(members))
        more = ", ..." if any(line.place != first.place for line in members) else ""
        text = _in_common(members.values())
        rows.update(dict.fromkeys(members, EdgeLine(text, first.weight, first.place + more)))
    return rows


def grouped_counts(template: Template, counts: Mapping[EdgeLine, int]) -> dict[EdgeLine, int]:
    """The edges in each row. In a long table the rarest weights, and the smallest rows, lead."""
    if len(counts) <= ROWS_APART:
        return dict(counts)
    row_of = line_groups(template, counts)
    rows: Counter[EdgeLine] = Counter()
    of_weight: Counter[Weight] = Counter()
    for line, count in counts.items():
        rows[row_of[line]] += count
        of_weight[line.weight] += count
    return dict(sorted(rows.items(), key=lambda row: (of_weight[row[0].weight], row[1])))


def few_words(names: Iterable[str], noun: str) -> str:
    """Some names in a phrase: `leaf*`, `leaf* and core`, or `leaf*, core and 3 other kinds`."""
    kinds: dict[str, dict[str, None]] = defaultdict(dict)
    for kind, name in _kinds(names):
        kinds[kind][name] = None
    shown = [_in_common(members) for members in list(kinds.values())[:_KINDS_NAMED]]
    if hidden := len(kinds) - len(shown):
        return f"{', '.join(shown)} and {hidden} other kind{'s' * (hidden > 1)} of {noun}"
    return " and ".join(shown)


def limited_by(words: str) -> str:
    """The end of an answer's first line, given the `few_words` for its bottleneck."""
    return f", limited by {words}" if words else ""


def _kinds(texts: Iterable[str]) -> Iterator[tuple[str, str]]:
    """For each text: its kind, which is the text without its indices, and the text itself.

    `b -- a` is turned round if an `a -- b` has come before it, so that the two are of one kind.
    """
    seen = set()
    for text in texts:
        progress.step()
        kind = _without_indices(text)
        if kind not in seen and _turned(kind) in seen:
            kind, text = _turned(kind), _turned(text)
        seen.add(kind)
        yield kind, text


def _turned(text: str) -> str:
    ends = text.split(" -- ")
    return " -- ".join(reversed(ends)) if len(ends) == 2 else text


def _without_indices(text: str) -> str:
    return _INDEX.sub("*", _SUBSCRIPT.sub("", text))


def _in_common(texts: Collection[str]) -> str:
    """What some texts that are equal without their indices share. An index that varies is `*`."""
    parts = [_INDEX.split(text) for text in texts]
    if len({tuple(part[::2]) for part in parts}) > 1:  # Only some of them have a subscript.
        parts = [_INDEX.split(_SUBSCRIPT.sub("", text)) for text in texts]
    return "".join(_common_part(set(column)) for column in zip(*parts, strict=False))


def _common_part(variants: set[str]) -> str:
    first = next(iter(variants))
    if len(variants) == 1:
        return first
    if not first.startswith("["):
        return "*"
    axes = zip_longest(*(variant[1:-1].split(",") for variant in variants), fillvalue=":")
    values = [axis[0] if len(set(axis)) == 1 else "*" for axis in axes]
    return f"[{','.join(values)}]" if set(values) - {"*", ":"} else ""
