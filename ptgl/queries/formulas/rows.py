"""The rows of a cut whose selections, weights and counts are formulas."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

from ptgl import progress
from ptgl.algorithms.formulas.cuts import CutEnd, EdgeSet
from ptgl.model.family import Family
from ptgl.model.names import selection_text
from ptgl.model.polynomial import Polynomial
from ptgl.queries.formulas.formula import FormulaWriter
from ptgl.queries.results.edge_rows import EdgeRow


def edge_rows(family: Family, edge_sets: list[EdgeSet], writer: FormulaWriter) -> list[EdgeRow]:
    rows = []
    formula = cache(writer.polynomial)  # The rows of a long cut have few different numbers.
    bound_text = cache(lambda bound: writer.notation.polynomial_text(bound).replace(" ", ""))
    for number, tail, head, size in progress.paced(edge_sets):
        edge, weight = family.template.edge_columns.record(number), family.weights[number]
        assert weight, "an infinite edge is in no finite cut"
        ends = _end_text(family, tail, bound_text), _end_text(family, head, bound_text)
        amounts = formula(weight.value), formula(size)
        rows.append(EdgeRow(*ends, *amounts, edge.line, file=edge.file))
    return rows


def _end_text(family: Family, end: CutEnd, text: Callable[[Polynomial], str]) -> str:
    template = family.template
    parts = []
    for index, (start, stop) in zip(template.node_indices(end.node), end.ranges, strict=True):
        count = family.counts[index].value
        if template.origin and not count.names:  # The piece may be only a part of the user's index.
            count = Polynomial.of(template.written.indices[template.written_index(index)].size)
        if (stop - start).constant == 1:
            parts.append(text(start))
        else:
            parts.append(f"{text(start) if start else ''}:{'' if stop == count else text(stop)}")
    return selection_text(template.nodes[end.node].name, parts)
