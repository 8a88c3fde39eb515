"""The expanded edges as a lazy Dask DataFrame, with one partition for each shard."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from ptgl import extras
from ptgl.backends import escapes
from ptgl.backends.losses import attribute_keys
from ptgl.backends.objects import named_edges
from ptgl.diagnostics import Error, WrongType
from ptgl.model.expansion import shard_range
from ptgl.model.template import Template

_COLUMNS = ("source", "target", "weight")


def to_dask(template: Template, partitions: int) -> Any:
    dataframe = extras.require("dask.dataframe", "dask", "a Dask DataFrame")
    if not isinstance(partitions, int):
        raise WrongType.given("partitions", "a whole number", partitions)
    if partitions < 1:
        raise Error.of("usage", "the number of partitions must be a whole number from 1")
    shipped = _without_source(template)
    meta = _frame(shipped, 0, 0)
    return dataframe.from_map(
        _partition, range(1, partitions + 1), args=(shipped, partitions), meta=meta
    )


def _without_source(template: Template) -> Template:
    """Each worker gets the template, and not the program's text as well."""
    origin = template.origin
    origin = origin and origin._replace(written=_without_source(origin.written))
    return replace(template, source=None, origin=origin)


def _partition(part: int, template: Template, parts: int) -> Any:
    return _frame(template, *shard_range(template.edge_total, part, parts))


def _frame(template: Template, start: int, stop: int) -> Any:
    """Weights are 64-bit integers if all of them fit, and exact text if not."""
    import pandas as pd

    whole = all(isinstance(edge.weight, int) and edge.weight < 2**63 for edge in template.edges)
    keys = attribute_keys(template.edges, _COLUMNS)
    rows = []
    for tail, head, edge in named_edges(template, start, stop):
        values = {attribute.key: escapes.text(attribute.value) for attribute in edge.attributes}
        weight = edge.weight if whole else escapes.text(edge.weight)
        rows.append((tail, head, weight, *map(values.get, keys)))
    types = dict.fromkeys([*_COLUMNS, *keys.values()], "string") | (
        {"weight": "int64"} if whole else {}
    )
    return pd.DataFrame(rows, columns=list(types)).astype(types)
