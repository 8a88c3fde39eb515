"""The edges of a cut, a flow or a bottleneck, as the rows that Python and the JSON have."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cache, partial
from itertools import islice
from typing import Any

from ptgl import limits, progress
from ptgl.exact import Rational
from ptgl.model.folding.fold import Strand
from ptgl.model.names import box_text
from ptgl.model.template import Template

Load = tuple[Strand, Rational]
"""Some edges, and what each of them carries."""

Priced = tuple[Strand, Rational | None]
"""Some edges of a bottleneck, and their dual value if the routing has one."""


@dataclass(frozen=True)
class EdgeRow:
    """`count` instances of the edge on a source `line`, between two selections."""

    tail: str
    head: str
    weight: Any
    count: Any
    """Like `weight`: a number, or a formula in the answer to a query with `free=`."""
    line: int | None
    load: Rational | None = None
    """In a flow: what each of the instances carries."""
    file: str | None = None
    """The imported file that `line` is in; None for the program's own."""

    def to_json(self) -> dict[str, Any]:
        optional = ("load", "file", "price")
        return {key: value for key, value in vars(self).items() if value or key not in optional}


@dataclass(frozen=True)
class PricedRow(EdgeRow):
    price: Rational | None = None
    """The most that one more unit of weight on each of the row's edges can improve the answer."""


def flow_rows(
    template: Template, loads: Collection[tuple[Strand, Rational | None]]
) -> list[EdgeRow]:
    """A row for each strand, with its load if it has one."""
    text, edges = cache(partial(box_text, template)), template.edge_columns
    weights, lines, files = edges.weights, edges.lines, edges.files
    return [
        EdgeRow(
            text(tail),
            text(head),
            weights[edge],
            count,
            lines[edge] if lines else None,
            load,
            files[edge] if files else None,
        )
        for (edge, tail, head, count), load in progress.paced(loads, "listing edges")
    ]


def cut_rows(template: Template, strands: Iterable[Strand]) -> list[EdgeRow]:
    return flow_rows(template, [(strand, None) for strand in strands])


def priced_rows(template: Template, bottleneck: Collection[Priced]) -> list[PricedRow]:
    rows = cut_rows(template, (strand for strand, _ in bottleneck))
    prices = (price for _, price in bottleneck)
    return [PricedRow(**vars(row), price=price) for row, price in zip(rows, prices, strict=True)]


def listed_flow(loads: Iterable[Load]) -> list[Load]:
    """The loads as a list. It is an error if there are too many to hold."""
    listed = list(islice(loads, limits.FOLD_EDGES + 1))
    if len(listed) > limits.FOLD_EDGES:
        hint = "ask for the bottleneck alone, as the text does without --flow"
        raise limits.exceeded("rows in the flow", limits.FOLD_EDGES, hint)
    return listed
