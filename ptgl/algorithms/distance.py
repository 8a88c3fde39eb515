"""Shortest paths between two selections, found on the fold and lifted to instances.

Every instance of a class has an edge in each of the class's bundles. So a walk in the fold can be
followed from any instance of its first class, and distances between classes are those between
their instances. In a star, `hops(leaf[0], leaf[1])` folds to the classes leaf[0], leaf[1],
leaf[2:] and the hub, however many leaves there are, and finds leaf[0], hub, leaf[1].
"""

from __future__ import annotations

from collections.abc import Sequence
from operator import mul

from ptgl import progress
from ptgl.algorithms.solvers import shortest
from ptgl.algorithms.solvers.network import whole_multiples
from ptgl.diagnostics import Error, did_you_mean
from ptgl.exact import INF, Rational, Weight, show_decimal, total
from ptgl.model.columns import Column, combine, is_whole, marked, nonzero, take
from ptgl.model.folding.fold import Fold
from ptgl.model.names import edge_text, quote, spell
from ptgl.model.numerals import as_number
from ptgl.model.selection import Instance, Selection
from ptgl.model.template import Edge, Template


def shortest_path(
    template: Template,
    sources: Selection,
    targets: Selection,
    weighted: bool,
    through: Selection | None = None,
    by: str | None = None,
) -> tuple[Weight, list[Instance] | None]:
    """The least weight, or number of edges, from a source to a target, and such a path.

    `by` names an attribute to add up instead. All but the path's ends lie in `through`, if given.
    """
    fold = Fold(template, sources + targets + (through or ()))
    progress.report("finding the path", 0)
    starts, ends = fold.classes(sources), fold.classes(targets)
    bundles = open_bundles(fold, starts + ends, through)
    lengths: Sequence[Weight] | None = None
    if by is not None:
        lengths = take(attribute_lengths(template, by), fold.origins)
    elif weighted:
        lengths = fold.weights()
        if not is_whole(lengths):
            bundles = [bundle for bundle in bundles if not isinstance(lengths[bundle], float)]
    walk = shortest_walk(fold, starts, ends, bundles, lengths)
    if walk is None:
        return INF, None
    start, steps = walk
    return total(take(lengths, steps)) if lengths else len(steps), fold.lift(start, steps)


def open_bundles(fold: Fold, ends: list[int], through: Selection | None) -> Column:
    """The bundles that traffic between some classes may use, if only `through` passes it on.

    The ends may as well pass it on too: a path through one could have begun or stopped there.
    """
    if through is None:
        return range(len(fold.tails))
    is_open = marked(fold.order, ends + fold.classes(through))
    return nonzero(combine(mul, take(is_open, fold.tails), take(is_open, fold.heads)))


def shortest_walk(
    fold: Fold,
    starts: list[int],
    ends: list[int],
    bundles: Column,
    lengths: Sequence[Weight] | None = None,
) -> tuple[int, Column] | None:
    """The first class and the bundles of a shortest walk over some bundles, if there is one."""
    tails, heads = take(fold.tails, bundles), take(fold.heads, bundles)
    whole = whole_multiples(take(lengths, bundles))[0] if lengths else None
    found = shortest.shortest_path(
        fold.order, tails, heads, fold.template.directed, whole, starts, ends
    )
    return found and (found[0], take(bundles, found[1]))


def attribute_lengths(template: Template, key: str) -> list[Weight]:
    """Each edge's value of an attribute. All must have it, as a number from 0."""
    lengths: list[Weight] = []
    for edge in template.edges:
        value = next((as_number(a.value) for a in edge.attributes if a.key == key), None)
        if value is None or isinstance(value, str) or value < 0:
            raise _no_length(template, edge, key, value)
        lengths.append(value)
    return lengths


def _no_length(template: Template, edge: Edge, key: str, value: str | Rational | None) -> Error:
    if value is None:
        known = {attribute.key for other in template.edges for attribute in other.attributes}
        problem = f"has no `{key}`"
        hint = did_you_mean(key, known) if key not in known else None
        if key == "weight" and key not in known:
            hint = "leave `by` out to add up the weights"
        hint = hint or f"give every edge one, as in `[{spell(key)}=0]`"
    else:
        shown = quote(value) if isinstance(value, str) else show_decimal(value)
        problem, hint = f"has {shown} as its `{key}`", "a length is a number from 0"
    message = f"`{edge_text(template, edge)}`{edge.place} {problem}"
    return Error.of("bad-query", message, hint=hint)
