"""A comparison as a table, as CSV, and as a page that can be handed on."""

from __future__ import annotations

from base64 import b64encode
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import PurePath
from typing import NamedTuple

from ptgl import __version__
from ptgl.api.comparing.designs import COST, Design, Examiner, usual_questions
from ptgl.api.graph import Graph, program_of
from ptgl.api.outputs.pictures import fitting_svg
from ptgl.api.records import csv_line
from ptgl.backends import jinja
from ptgl.diagnostics import Error
from ptgl.exact import show, show_decimal
from ptgl.model.template import attribute
from ptgl.queries.results import Result, Table
from ptgl.units import Measure

_ROWS_SHOWN = 8
"""A design's tables are cut to so many rows, so that it fits a printed page."""
_PARTS_SHOWN = 40
_CELL_WIDTH = 28


class Section(NamedTuple):
    """What the page shows of one design."""

    name: str
    picture: str | None
    """An SVG in Base64. As an image it can neither load anything nor clash with another."""
    problem: str | None
    """Why there is no picture."""
    params: Mapping[str, str]
    bottlenecks: list[tuple[str, str, list[str | Table]]]
    """For each answer that has a bottleneck: its query, its value and its evidence."""
    materials: Table | None


def table_lines(designs: Sequence[Design]) -> list[str]:
    """A reason that is too long for its cell stands whole under the table."""
    notes: dict[str, int] = {}

    def cell(design: Design, title: str) -> str:
        text = str(design.cell(title))
        if design.titles[title] not in design.errors or len(text) <= _CELL_WIDTH:
            return text
        return f"{text[: _CELL_WIDTH - 8].rstrip()}... ({notes.setdefault(text, len(notes) + 1)})"

    rows = [[title, *(cell(design, title) for design in designs)] for title in designs[0].titles]
    table = Table(["", *column_names(designs)], rows, "<" + ">" * len(designs))
    return [*table.lines(None), *(f"({number}) {text}" for text, number in notes.items())]


def csv_lines(designs: Sequence[Design]) -> Iterator[str]:
    """Exact numbers. A query is followed by its bounds and its unit, if any design has those."""
    yield csv_line(["query", *(design.file for design in designs)])
    for title in designs[0].titles:
        yield csv_line([title, *(design.cell(title, exact=True) for design in designs)])
        bounds = [design.bounds.get(design.titles[title], ("", "")) for design in designs]
        units = [str(design.units.get(design.titles[title], "")) for design in designs]
        lowers, uppers = zip(*bounds, strict=True)
        for name, cells in (("lower", lowers), ("upper", uppers), ("unit", units)):
            if any(cell != "" for cell in cells):
                yield csv_line([f"{title} {name}", *cells])


def column_names(designs: Sequence[Design]) -> list[str]:
    """The files' stems, unless those do not tell them apart."""
    stems = [PurePath(design.file).stem for design in designs]
    return stems if len(set(stems)) == len(stems) else [design.file for design in designs]


def section(
    design: Design, graph: Graph | Error, results: Mapping[str, Result], examiner: Examiner
) -> Section:
    """If no answer so far has a bottleneck or the cost, the usual question for that is asked."""
    if isinstance(graph, Error):
        return Section(design.file, None, next(iter(design.errors.values())), {}, [], None)

    def usual(title: str) -> list[Result]:
        if not examiner.questions:
            return []  # It has been asked, and has failed.
        outcome = examiner.ask(graph, usual_questions(program_of(graph))[title])
        return [outcome] if isinstance(outcome, Result) else []

    limited = [result for result in results.values() if _has_bottleneck(result)]
    limited = limited or usual("all-to-all rate")
    bottlenecks = [(each.query, each.summary(), each.details()) for each in limited]
    priced = [results[COST]] if COST in results else usual("cost")
    # Traffic colours every edge by its load, so its picture says more than a cut's.
    marked = max(limited, key=lambda result: "bottleneck" in dir(result), default=None)
    picture = problem = None
    try:
        picture = b64encode(fitting_svg(program_of(graph).model, marked).encode()).decode()
    except Error as error:
        problem = error.diagnostics[0].message
    params = program_of(graph).model.parameters
    shown = {name: str(Measure(each.value, each.dimension)) for name, each in params.items()}
    materials = _first_table(priced[0]) if priced else _unpriced_parts(graph)
    return Section(design.file, picture, problem, shown, bottlenecks, materials)


def page(designs: Sequence[Design], sections: Sequence[Section]) -> str:
    names = column_names(designs)
    rows = [
        (title, [(str(d.cell(title)), d.titles[title] in d.errors) for d in designs])
        for title in designs[0].titles
    ]
    return jinja.template("report").render(
        names=names,
        rows=rows,
        sections=list(zip(names, sections, strict=True)),
        has_bounds=any(design.bounds for design in designs),
        rows_shown=_ROWS_SHOWN,
        parts_shown=_PARTS_SHOWN,
        version=__version__,
    )


def _has_bottleneck(result: Result) -> bool:
    """Rows are made when they are read, so this looks only at the names."""
    return not {"bottleneck", "cut"}.isdisjoint(dir(result))


def _first_table(result: Result) -> Table | None:
    return next((part for part in result.details() if isinstance(part, Table)), None)


def _unpriced_parts(graph: Graph) -> Table:
    """The cables by their weights, and the nodes by their names or, in a flat graph, kinds."""
    model = program_of(graph).model
    template, counts = model.template, Counter[str]()
    for number, node in enumerate(template.nodes):
        kind = str(attribute(node, "kind") or "node")
        counts[node.name if template.written.indices else kind] += template.node_instances(number)
    for weight, count in zip(template.edge_columns.weights, template.edge_counts, strict=True):
        unit = f" {model.unit}" if model.unit else ""
        counts[f"cable of {show_decimal(weight)}{unit}"] += count
    return Table(("part", "count"), [(part, show(n)) for part, n in counts.items() if n], "<>")
