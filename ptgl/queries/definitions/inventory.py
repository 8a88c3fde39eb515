"""`size`, `count`, `degree` and `total`: what a design is made of, and what it costs."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Self

from ptgl.algorithms.inventory import count_instances, degrees
from ptgl.diagnostics import Span, did_you_mean
from ptgl.exact import Rational, simplest
from ptgl.model.model import Model
from ptgl.model.names import edge_text, instance_name, quote, spell
from ptgl.model.numerals import as_number
from ptgl.model.selection import Selection
from ptgl.model.template import Edge, Node, Template
from ptgl.queries.arguments import keyword, positional
from ptgl.queries.base import CheckedQuery, query
from ptgl.queries.results import Result, SizeResult
from ptgl.queries.results.inventory import DegreeResult, DegreeRow, Part, TotalResult, part_label
from ptgl.units import Unit, common_dimension


@query("size", example="size()")
class SizeQuery(CheckedQuery[SizeResult]):
    """The numbers of nodes and edges, and the instances of each node.

    Args:
        free: Parameters to leave open. Each number is then a formula in them.

    Returns:
        A `SizeResult`, whose `value` has `nodes` and `edges`, and whose `counts` has the instances
        of each node. With `free` it is a `SizeFormulaResult`.

    Raises:
        Error: A name in `free` is no parameter, or the sizes are no polynomials in it.

    Example:
        >>> graph = ptgl.loads("param n = 8; node hub; repeat n < node leaf; hub -- leaf >")
        >>> graph.size().value
        {'nodes': 9, 'edges': 8}
        >>> graph.size(free="n").value
        {'nodes': 'n + 1', 'edges': 'n'}
    """

    free: tuple[str, ...] = keyword("parameters", ())

    def on_split(self) -> Self:
        """Counting needs no split template."""
        return self

    def solve(self) -> SizeResult:
        model, written = self.context.program.model, self.template
        if model.wiring:
            split = model.split(for_counting=True)
            instances, edges = split.node_counts(), split.edge_total()
        else:
            instances = [written.block_instances[block] for block in written.node_blocks]
            edges = written.edge_total
        counts = dict(zip(written.node_columns.names, instances, strict=True))
        return SizeResult(self.text, {"nodes": sum(instances), "edges": edges}, counts)

    def formula(self) -> Result:
        from ptgl.queries.formulas import answers

        return answers.size(self.context)


@query("count", example="count(host)")
class CountQuery(CheckedQuery[Result]):
    """The number of instances in a selection.

    Args:
        selection: The instances to count. One that is named twice counts once.
        free: Parameters to leave open. The value is then a formula in them.

    Returns:
        A `Result`, or with `free` a `FormulaResult`.

    Raises:
        Error: The selection names no node, is out of range, or is all removed.

    Example:
        >>> ptgl.loads("repeat 4 < repeat 8 < node gpu > >").count("gpu[1:]").value
        24
    """

    selection: Selection = positional("selection")
    free: tuple[str, ...] = keyword("parameters", ())

    def on_split(self) -> Self:
        """Counting needs no split template."""
        return self

    def solve(self) -> Result:
        return Result(self.text, count_instances(self.selection))

    def formula(self) -> Result:
        from ptgl.queries.formulas import answers

        return answers.count(self.context)


@query("degree", example="degree(tor)")
class DegreeQuery(CheckedQuery[DegreeResult]):
    """The most edge ends at one instance of a selection: the ports that it needs.

    Args:
        selection: The instances to look at.

    Returns:
        A `DegreeResult`, whose `degrees` has a row for each node and degree.

    Raises:
        Error: The selection names no node, is out of range, or is all removed.

    Example:
        >>> ptgl.loads("node hub; repeat 8 < node leaf; hub -- leaf >").degree("hub").value
        8
    """

    selection: Selection = positional("selection")

    def solve(self) -> DegreeResult:
        template = self.template
        rows = [
            DegreeRow(template.nodes[first.node].name, ports, size, instance_name(template, first))
            for ports, size, first in degrees(template, self.selection)
        ]
        return DegreeResult(self.text, rows)


@query("total", example='total("price")')
class TotalQuery(CheckedQuery[TotalResult]):
    """The sum of a numeric attribute over all nodes and edges, with a bill of materials.

    Args:
        attribute: The attribute's name.
        free: Parameters to leave open. Each number is then a formula in them.

    Returns:
        A `TotalResult`, whose `parts` are the bill. With `free` it is a `TotalFormulaResult`.

    Raises:
        Error: Nothing has the attribute, or something has a text under that name.

    Example:
        >>> graph = ptgl.loads("node hub [price=900]; repeat 8 < node a; hub -- a [price=25] >")
        >>> graph.total("price").value
        1100
    """

    attribute: str = positional("text")
    free: tuple[str, ...] = keyword("parameters", ())

    def validate(self) -> None:
        """A misspelt attribute must not pass for a total of 0. One that is all removed may."""
        key, known = self.attribute, attribute_keys(self.context.program.model)
        if key not in known:
            hint = did_you_mean(key, known) or f"give one, as in `node switch [{spell(key)}=900]`"
            raise self.fault(f"no node or edge has the attribute `{spell(key)}`", "attribute", hint)

    def validate_graph(self) -> None:
        template, key = self.template, self.attribute
        for part, value in _bearers(template, key):
            if isinstance(value, str) and _instances(template, part):
                name = spell(part.name) if isinstance(part, Node) else edge_text(template, part)
                message = f"`{spell(key)}` of `{name}` is the text {quote(value)}, not a number"
                raise self.fault(message, "attribute", "write a number without quotes")

    def solve(self) -> TotalResult:
        template, program = self.template, self.context.program
        # A loop or a subscript makes many edges of one line. If they cost the same, that is a part.
        counts: dict[tuple[str, Rational, int | None, str | None], int] = {}
        for part, each in _bearers(template, self.attribute):
            if instances := _instances(template, part):
                assert not isinstance(each, str)
                name, line, file = part_label(program, template, part)
                key = name, each, line, file
                counts[key] = counts.get(key, 0) + instances
        parts = [
            Part(name, each, instances, simplest(each * instances), line, file)
            for (name, each, line, file), instances in counts.items()
        ]
        parts.sort(key=lambda part: (part.file or "", part.line or 0))
        return TotalResult(self.text, simplest(sum(part.subtotal for part in parts)), parts)

    def formula(self) -> Result:
        from ptgl.queries.formulas import answers

        self.on_split()  # This validates the attribute.
        return answers.total(self.context, self.attribute)

    def unit(self) -> Unit | None:
        parts = _parts(self.context.program.model.template)
        return attribute_unit(parts, self.attribute, self.context.span)


def attribute_keys(model: Model) -> set[str]:
    """The attributes that are declared, or given by `set`."""
    declared = {attribute.key for part in _parts(model.written) for attribute in part.attributes}
    return declared | model.wiring.attribute_keys


def attribute_unit(parts: Iterable[Node | Edge], key: str, span: Span) -> Unit | None:
    """The unit of a sum of an attribute. It is an error if the values have two dimensions."""
    dimensions = (a.dimension for part in parts for a in part.attributes if a.key == key)
    return common_dimension(dimensions, "add", span).unit


def _parts(template: Template) -> tuple[Node | Edge, ...]:
    return *template.nodes, *template.edges


def _instances(template: Template, part: Node | Edge) -> int:
    if isinstance(part, Node):
        return template.block_instances[part.block]
    return template.edge_instances(part)


def _bearers(template: Template, key: str) -> Iterator[tuple[Node | Edge, str | Rational]]:
    """The nodes and edges that have an attribute, with its value."""
    for part in _parts(template):
        for attribute in part.attributes:
            if attribute.key == key:
                yield part, as_number(attribute.value)
