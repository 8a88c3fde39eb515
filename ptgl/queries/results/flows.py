"""The results that point at edges and instances: cuts, flows and paths."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, partial
from itertools import islice, pairwise
from typing import Any

from ptgl import limits, progress
from ptgl.algorithms.cut import Cut
from ptgl.algorithms.flow import Flow
from ptgl.backends.pictures.marks import Marks
from ptgl.exact import Rational, Weight, show_decimal
from ptgl.model.folding.fold import Strand
from ptgl.model.names import arrow, box_text, instance_name, selection_texts
from ptgl.model.selection import Instance
from ptgl.model.template import Template
from ptgl.queries.results.base import Result, jsonable
from ptgl.queries.results.flow_json import RowColumns
from ptgl.queries.results.grouping import EdgeLine, grouped_counts, limited_by, place_text
from ptgl.queries.results.tables import Table

_NAMES_SHOWN = 12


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
        fields = vars(self).copy()
        for optional in ("load", "file"):
            if not fields[optional]:
                del fields[optional]
        return fields


def edge_row(template: Template, strand: Strand, load: Rational | None = None) -> EdgeRow:
    return edge_rows(template, [(strand, load)])[0]


def edge_rows(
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


def cut_table(title: str, template: Template, rows: Sequence[EdgeRow], full: bool) -> str | Table:
    if not rows:
        return "no edge has to be cut"
    counts: Counter[EdgeLine] = Counter()
    for row in progress.paced(rows):
        text = f"{row.tail} {arrow(template)} {row.head}"
        counts[EdgeLine(text, row.weight, place_text(row.line, row.file))] += row.count
    shown = counts if full else grouped_counts(template, counts)
    cells = [line.cells(count) for line, count in shown.items()]
    return Table((title, "edges", "weight", "line"), cells, "<>>>")


def path_text(template: Template, names: Sequence[str]) -> str:
    if len(names) > _NAMES_SHOWN:
        half = _NAMES_SHOWN // 2
        names = [*names[:half], f"({len(names) - 2 * half} more)", *names[-half:]]
    return f" {arrow(template)} ".join(names)


class PathResult(Result):
    """The answer to `distance` or `hops`.

    `witness` names the instances on a path, or is None if there is none to show.
    """

    def __init__(self, query: str, value: Weight, template: Template, path: list[Instance] | None):
        super().__init__(query, value)
        self._template, self._path = template, path or []
        self.witness = [
            instance_name(template, each) for each in progress.paced(self._path)
        ] or None

    def fields(self) -> dict[str, Any]:
        return {"witness": self.witness}

    def details(self, full: bool = False) -> list[str | Table]:
        return [path_text(self._template, self.witness)] if self.witness else []

    def marks(self) -> Marks:
        return Marks(instances=self._path, steps=list(pairwise(self._path)))


class FlowResult(PathResult):
    """The answer to `maxflow`.

    `cut` is the bottleneck nearest the source, and `flow` has every edge that is loaded. An
    infinite flow has neither, and its `witness` is a path of infinite edges.
    """

    def __init__(self, query: str, template: Template, flow: Flow) -> None:
        super().__init__(query, flow.value, template, flow.path)
        self._flow = flow

    @cached_property
    def cut(self) -> list[EdgeRow]:
        return edge_rows(self._template, [(strand, None) for strand in self._flow.cut])

    @cached_property
    def flow(self) -> list[EdgeRow]:
        return edge_rows(self._template, self._loads())

    def meaning(self) -> str:
        return limited_by(self._template, (strand.edge for strand in self._flow.cut))

    def json_text(self) -> str:
        if self.witness:
            return super().json_text()
        template = self._template
        if len(template.blocks) == 1 and not template.origin:
            rows = RowColumns.of_flat_flow(self._flow)
        else:
            rows = RowColumns.of_strands(template, self._loads())
        before = json.dumps(jsonable({"query": self.query, "value": self.value, "cut": self.cut}))
        unit = f', "unit": {json.dumps(self.unit)}' if self.unit else ""
        return f'{before[:-1]}, "flow": {rows.json_text(template)}{unit}}}'

    def fields(self) -> dict[str, Any]:
        return {"cut": self.cut, "flow": self.flow, **(super().fields() if self.witness else {})}

    def details(self, full: bool = False) -> list[str | Table]:
        if self.witness:
            return [
                f"every edge of this path is infinite: {path_text(self._template, self.witness)}"
            ]
        parts = [cut_table("bottleneck", self._template, self.cut, full)]
        if full and self.flow:
            rows = [
                (
                    f"{row.tail} -> {row.head}",
                    *_amounts(row),
                    show_decimal(row.load or 0),
                    _fullness(row),
                )
                for row in self.flow
            ]
            parts.append(Table(("flow", "edges", "weight", "line", "load", "full"), rows, "<>>>>>"))
        return parts

    def marks(self) -> Marks:
        if self.witness:
            return super().marks()
        return Marks(cut=self._flow.cut, loads=self._flow.loads())

    def _loads(self) -> list[tuple[Strand, Rational]]:
        loads = list(islice(self._flow.loads(), limits.FOLD_EDGES + 1))
        if len(loads) > limits.FOLD_EDGES:
            raise limits.exceeded("rows in the flow", limits.FOLD_EDGES, "ask for the cut alone")
        return loads


class CutResult(Result):
    """The answer to `mincut`.

    `cut` has the edges that leave `side`, a list of selections.
    """

    def __init__(self, query: str, template: Template, cut: Cut) -> None:
        super().__init__(query, cut.value)
        self._template, self._strands = template, cut.edges
        self.cut = edge_rows(template, [(strand, None) for strand in cut.edges])
        self.side = selection_texts(template, cut.side)

    def fields(self) -> dict[str, Any]:
        return {"cut": self.cut, "side": self.side}

    def meaning(self) -> str:
        return limited_by(self._template, (strand.edge for strand in self._strands))

    def details(self, full: bool = False) -> list[str | Table]:
        hidden = len(self.side) - _NAMES_SHOWN
        side = ", ".join(self.side[:_NAMES_SHOWN]) + (f" and {hidden} more" if hidden > 0 else "")
        return [cut_table("cut", self._template, self.cut, full), f"side: {side}"]

    def marks(self) -> Marks:
        return Marks(cut=self._strands)


def _amounts(row: EdgeRow) -> tuple[str, str, str]:
    count, weight = (
        show_decimal(value) if isinstance(value, Weight) else str(value)
        for value in (row.count, row.weight)
    )
    return count, weight, place_text(row.line, row.file)


def _fullness(row: EdgeRow) -> str:
    """A whole percentage; `~` says that it is rounded. The load beside it is exact."""
    from ptgl.backends.pictures.fullness import fullness, percentage

    return percentage(fullness(row.load or 0, row.weight))
