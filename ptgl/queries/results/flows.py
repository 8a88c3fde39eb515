"""The answers that are a path, a flow or a cut."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from ptgl import progress
from ptgl.algorithms.cut import Cut
from ptgl.algorithms.flow import Flow
from ptgl.backends.pictures.marks import Marks
from ptgl.exact import Weight
from ptgl.model.folding.fold import Strand
from ptgl.model.names import arrow, instance_name, selection_texts
from ptgl.model.selection import Instance
from ptgl.model.template import Template
from ptgl.queries.results.base import Result, jsonable
from ptgl.queries.results.edge_rows import EdgeRow, cut_rows, flow_rows, listed_flow
from ptgl.queries.results.edge_tables import cut_table, flow_table
from ptgl.queries.results.flow_json import RowColumns
from ptgl.queries.results.grouping import few_words, limited_by, wiring_text
from ptgl.queries.results.tables import Table

if TYPE_CHECKING:
    from ptgl.algorithms.bisection.search import Bisection

_NAMES_SHOWN = 12


def path_text(template: Template, names: Sequence[str]) -> str:
    """The instances on a path, with the middle of a long one left out."""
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
        names = [instance_name(template, each) for each in progress.paced(self._path)]
        self.witness = names or None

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
        return cut_rows(self._template, self._flow.cut)

    @cached_property
    def flow(self) -> list[EdgeRow]:
        return flow_rows(self._template, listed_flow(self._flow.loads()))

    def meaning(self) -> str:
        return _limited_by(self._template, self._flow.cut)

    def json_text(self) -> str:
        """The same text as that of `to_json`, made without an object for each row of the flow."""
        if self.witness:
            return super().json_text()
        template = self._template
        if len(template.blocks) == 1 and not template.origin:
            rows = RowColumns.of_flat_flow(self._flow)
        else:
            rows = RowColumns.of_strands(template, listed_flow(self._flow.loads()))
        before = json.dumps(jsonable({"query": self.query, "value": self.value, "cut": self.cut}))
        unit = f', "unit": {json.dumps(self.unit)}' if self.unit else ""
        return f'{before[:-1]}, "flow": {rows.json_text(template)}{unit}}}'

    def fields(self) -> dict[str, Any]:
        return {"cut": self.cut, "flow": self.flow, **(super().fields() if self.witness else {})}

    def details(self, full: bool = False) -> list[str | Table]:
        if self.witness:
            path = path_text(self._template, self.witness)
            return [f"every edge of this path is infinite: {path}"]
        parts = [cut_table("bottleneck", self._template, self.cut, full)]
        if full and self.flow:
            parts.append(flow_table(self.flow))
        return parts

    def marks(self) -> Marks:
        if self.witness:
            return super().marks()
        return Marks(cut=self._flow.cut, loads=self._flow.loads())


class CutResult(Result):
    """The answer to `mincut`.

    `cut` has the edges that leave `side`, a list of selections.
    """

    def __init__(self, query: str, template: Template, cut: Cut) -> None:
        super().__init__(query, cut.value)
        self._template, self._strands = template, cut.edges
        self.cut = cut_rows(template, cut.edges)
        self.side = selection_texts(template, cut.side)

    def fields(self) -> dict[str, Any]:
        return {"cut": self.cut, "side": self.side}

    def meaning(self) -> str:
        return _limited_by(self._template, self._strands)

    def details(self, full: bool = False) -> list[str | Table]:
        return [cut_table("cut", self._template, self.cut, full), self._side_line()]

    def marks(self) -> Marks:
        return Marks(cut=self._strands)

    def _side_line(self) -> str:
        hidden = len(self.side) - _NAMES_SHOWN
        more = f" and {hidden} more" if hidden > 0 else ""
        return f"on one side: {', '.join(self.side[:_NAMES_SHOWN])}{more}"


class BisectionResult(CutResult):
    """The answer to `bisection`.

    `side` holds half of the members, and `value` is the weight of the `cut` that leaves it.
    """

    def __init__(self, query: str, template: Template, found: Bisection) -> None:
        super().__init__(query, template, Cut(found.upper, found.cut, found.side))
        self.bounds = found.lower, found.upper
        self._lacks_extra = found.lacks_extra

    def details(self, full: bool = False) -> list[str | Table]:
        if self.exact:
            return super().details(full)
        if self._lacks_extra:
            advice = "ptgl's `fast` extra would narrow the bounds"
        else:
            advice = "`tolerance=0` searches to the end, which can take very long"
        return [f"this is the lightest cut that was found; {advice}", *super().details(full)]


def _limited_by(template: Template, cut: Iterable[Strand]) -> str:
    edges = map(template.edge_columns.record, dict.fromkeys(strand.edge for strand in cut))
    return limited_by(few_words((wiring_text(template, edge) for edge in edges), "edge"))
