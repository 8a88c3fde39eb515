"""The rows of a flow as JSON text. There may be millions, so none of them becomes an object."""

from __future__ import annotations

import json
from collections.abc import Collection, Iterable, Sequence
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from ptgl import progress
from ptgl.algorithms.flow import Flow
from ptgl.exact import Rational, show
from ptgl.model.columns import take
from ptgl.model.folding.fold import Strand
from ptgl.model.names import box_text, selection_text
from ptgl.model.template import Template


class RowColumns(NamedTuple):
    """For each row: the template's edge, and its other fields as they stand in the JSON."""

    edges: Sequence[int]
    tails: Iterable[str]
    heads: Iterable[str]
    counts: Iterable[str]
    loads: Iterable[str]

    @classmethod
    def of_strands(
        cls, template: Template, loads: Collection[tuple[Strand, Rational]]
    ) -> RowColumns:
        name, number = cache(lambda box: json.dumps(box_text(template, box))), cache(show)
        return cls(
            [strand.edge for strand, _ in loads],
            (name(strand.tail) for strand, _ in loads),
            (name(strand.head) for strand, _ in loads),
            (number(strand.size) for strand, _ in loads),
            (number(load) for _, load in loads),
        )

    @classmethod
    def of_flat_flow(cls, flow: Flow) -> RowColumns:
        """With no blocks, each class of the fold is a node and each bundle is one edge."""
        fold, amounts = flow.fold, flow.amounts
        nodes = progress.paced(fold.template.node_columns.names, "listing edges")
        names = [json.dumps(selection_text(name, [])) for name in nodes]
        tails, heads = (list(take(names, take(e, flow.bundles))) for e in (fold.tails, fold.heads))
        for row in (row for row, amount in enumerate(amounts) if amount < 0):
            tails[row], heads[row] = heads[row], tails[row]
        load = cache(lambda amount: show(Fraction(abs(amount), flow.factor)))
        ones = ["1"] * len(amounts)
        return cls(take(fold.origins, flow.bundles), tails, heads, ones, map(load, amounts))

    def json_text(self, template: Template) -> str:
        """What `json.dumps` makes of the same rows as `EdgeRow`s."""
        columns, count = template.edge_columns, len(self.edges)
        weights = map(cache(show), take(columns.weights, self.edges))
        lines = take(columns.lines, self.edges) if columns.lines else [None] * count
        places = [f'"{line}"' if line else "null" for line in lines]
        in_file = cache(lambda file: f', "file": {json.dumps(file)}' if file else "")
        files = map(in_file, take(columns.files, self.edges)) if columns.files else [""] * count
        paced = progress.paced(places, "listing edges")
        fields = zip(*self[1:], weights, paced, files, strict=True)
        rows = [
            f'{{"tail": {tail}, "head": {head}, "weight": "{weight}", "count": "{size}", '
            f'"line": {line}, "load": "{load}"{file}}}'
            for tail, head, size, load, weight, line, file in fields
        ]
        return f"[{', '.join(rows)}]"
