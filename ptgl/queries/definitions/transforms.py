"""`reweight`, `partial`, `merge` and `induced`: the paper's transforms, each as a program."""

from __future__ import annotations

from typing import TypeVar

from ptgl.backends.program import program_text
from ptgl.checker.program import Program
from ptgl.diagnostics import Diagnostic, Error
from ptgl.model import transforms
from ptgl.model.model import Model
from ptgl.model.selection import Selection
from ptgl.model.template import Template
from ptgl.queries.arguments import positional
from ptgl.queries.base import CheckedQuery, QueryContext, query
from ptgl.queries.results import Result, TextResult

_Answer = TypeVar("_Answer", bound=Result, covariant=True)


class NestingQuery(CheckedQuery[_Answer]):
    """A query that is defined for the paper's templates only, which have no links."""

    def validate(self) -> None:
        model = self.context.program.model
        try:
            transforms.require_nesting(self.template, f"`{self.name}`")
        except Error as error:
            (refusal,) = error.diagnostics
            related = (("the link", refusal.span),) if refusal.span else ()
            raise Error(refusal._replace(span=self.context.span, related=related)) from None
        if model.wiring:
            raise self.fault(f"`{self.name}` needs pure nesting, with no subscript or `remove`")


@query("reweight", example="reweight()")
class ReweightQuery(CheckedQuery[TextResult]):
    """A flat program in which each edge weighs what all its instances do.

    Returns:
        A `TextResult`, whose value is the program.

    Example:
        >>> graph = ptgl.loads("node s; repeat 9 < node w; s -> w : 7 >")
        >>> graph.reweight().value.splitlines()[-1]
        's -> w : 63'
    """

    needs_weights = True

    def solve(self) -> TextResult:
        return _as_program(self.context, transforms.reweight(self.template))


@query("partial", example="partial(host[0, 1])")
class PartialQuery(NestingQuery[TextResult]):
    """A program for the same graph, with one instance moved to the top level.

    Args:
        instance: The instance to move.

    Returns:
        A `TextResult`, whose value is the program.

    Raises:
        Error: The selection is not one instance, or the program has links or removals.

    Example:
        >>> graph = ptgl.loads("node s; repeat 9 < node w; s -> w >")
        >>> sorted(ptgl.loads(graph.partial("w[0]").value).size().counts.values())
        [1, 1, 8]
    """

    needs_weights = True

    instance: Selection = positional("instance")

    def solve(self) -> TextResult:
        return _as_program(self.context, transforms.partial(self.template, self.instance[0].node))


@query("merge", example="merge(host)")
class MergeQuery(NestingQuery[TextResult]):
    """A program in which all instances of a node are one.

    Args:
        node: The node, without indices.

    Returns:
        A `TextResult`, whose value is the program.

    Raises:
        Error: The selection is not one node, or the program has links or removals.

    Example:
        >>> graph = ptgl.loads("node s; repeat 9 < node w; s -> w >")
        >>> ptgl.loads(graph.merge("w").value).count("w").value
        1
    """

    needs_weights = True

    node: Selection = positional("node")

    def solve(self) -> TextResult:
        return _as_program(self.context, transforms.merge(self.template, self.node[0].node))


@query("induced", example="induced(tor)")
class InducedQuery(NestingQuery[TextResult]):
    """A program for one instance of a node's block, with its surroundings as one node.

    Args:
        node: The node, without indices.

    Returns:
        A `TextResult`, whose value is the program. The surroundings are called `boundary`.

    Raises:
        Error: The selection is not one node, or the program has links or removals.

    Example:
        >>> graph = ptgl.loads("node s; repeat 9 < node w; s -> w : 7 >")
        >>> graph.induced("w").value.splitlines()[-1]
        'boundary -> w : 7'
    """

    needs_weights = True

    node: Selection = positional("node")

    def solve(self) -> TextResult:
        return _as_program(self.context, transforms.induced(self.template, self.node[0].node))


def unit_loss(program: Program) -> tuple[Diagnostic, ...]:
    """A warning if a flat file's weights would mean something else as the numbers of a program.

    They are written without their unit, so that the program has the same answers as the file.
    """
    unit = program.model.unit
    if program.text or not unit or unit.size == 1 or unit.dimension.length:
        return ()
    message = (
        f"the weights are in {unit} and are written as plain numbers, "
        f"which a job or a number with a unit takes as {unit.dimension.unit}"
    )
    hint = '`use read("FILE")` in a program keeps the unit'
    return (Diagnostic("lossy", message, hint=hint, severity="warning"),)


def _as_program(context: QueryContext, template: Template) -> TextResult:
    if context.program.text:
        template = transforms.with_units(template, context.program.model.unit)
    result = TextResult(context.text, program_text(Model(template)))
    result.warnings = unit_loss(context.program)
    return result
