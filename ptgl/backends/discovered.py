"""A discovered template as a program, with its units, its loops and its exceptions."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby

from ptgl.algorithms.discovery.amendments import Amendment, Pair, ordered
from ptgl.algorithms.discovery.assembly import FoundTemplate
from ptgl.backends.program import attributes_text, program_text
from ptgl.model.names import arrow, box_text, unused
from ptgl.model.selection import Box
from ptgl.model.template import Template
from ptgl.model.transforms import with_units
from ptgl.units import Dimension, Measure

_WIDTH = 100


def discovered_text(
    found: FoundTemplate, dimension: Dimension, loops: bool, seeds: Mapping[Pair, int]
) -> str:
    """`seeds` are those of the `remove K of` that must hit certain of a pair's parallel edges."""
    model, template = found.model, found.model.template
    if dimension:
        model = replace(model, written=with_units(template, dimension.unit))
    lines = program_text(model).split("\n")[:-1]
    exceptions = [f"remove {_listed(template, found.missing)}"] if found.missing else []
    for amendment in found.amendments:
        exceptions += _statements(template, amendment, dimension, seeds)
    if loops:
        taken = {*model.parameters, *(index.name or "" for index in template.indices)}
        variable = unused("parallel" if template.directed else "cable", taken)
        lines, exceptions = (list(_with_loops(part, variable)) for part in (lines, exceptions))
    if exceptions:
        lines += ["", "# What is not regular:", *map(_wrapped, exceptions)]
    return "".join(f"{line}\n" for line in lines)


def drawn_pairs(found: FoundTemplate) -> Iterator[Pair]:
    """The pairs that need a seed."""
    drawn = (amendment for amendment in found.amendments if amendment.change.is_drawn)
    return (_pair(found.model.template, amendment) for amendment in drawn)


def _pair(template: Template, amendment: Amendment) -> Pair:
    return ordered(template, amendment.tails[0].first, amendment.heads[0].first)


def _statements(
    template: Template, amendment: Amendment, dimension: Dimension, seeds: Mapping[Pair, int]
) -> list[str]:
    (verb, value, count, is_drawn), tails, heads = amendment
    ends = f"{_listed(template, tails)} {arrow(template)} {_listed(template, heads)}"
    if not value:
        seed = seeds[_pair(template, amendment)] if is_drawn else 0
        statement = f"remove {count} of {ends}" if count else f"remove {ends}"
        return [f"{statement} [seed={seed}]" if seed else statement]
    weight, attributes = value
    is_implied = weight == 1 and verb == "link" and not dimension
    weighed = "" if is_implied else f" : {Measure(weight, dimension).expression}"
    return [f"{verb} {ends}{weighed}{attributes_text(attributes)}"] * (count or 1)


def _listed(template: Template, boxes: Sequence[Box]) -> str:
    """A line may break after each comma between the selections, where a line feed stands here."""
    return ",\n".join(box_text(template, box) for box in boxes)


def _wrapped(statement: str) -> str:
    """A statement that keeps only those of its line feeds that its width calls for."""
    first, *rest = statement.split("\n")
    lines = [first]
    for part in rest:
        if len(lines[-1]) + len(part) < _WIDTH:
            lines[-1] += f" {part}"
        else:
            lines.append(f"    {part}")
    return "\n".join(lines)


def _with_loops(lines: Sequence[str], variable: str) -> Iterator[str]:
    """Equal lines in a row can only be parallel edges, since no two `>` are indented alike."""
    for line, run in groupby(lines):
        statement, count = line.lstrip(), len(list(run))
        indent = line.removesuffix(statement)
        yield f"{indent}for {variable} in {count} < {statement} >" if count > 1 else line
