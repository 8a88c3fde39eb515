"""What a program says about single instances: its links' subscripts, `remove` and `set`."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from ptgl.exact import Weight
from ptgl.model.intervals import Interval, Ranges
from ptgl.model.records import EdgeColumns
from ptgl.model.template import Attribute, Template

Subscripts = tuple[Interval | None, ...]
"""For each index of a node, outermost first: the values that a link picks, or None."""


class Pick(NamedTuple):
    """The instances of a node that some subscripts single out."""

    node: int
    subscripts: Subscripts

    def ranges(self, template: Template) -> Ranges:
        """The subscripts, with the whole index in place of each None."""
        pairs = zip(self.subscripts, template.shape(self.node), strict=True)
        return tuple([own or Interval(0, size) for own, size in pairs])


class Removal(NamedTuple):
    """The instances in `tail` go, or, if there is a `head`, the edges from the one to the other."""

    tail: Pick
    head: Pick | None = None
    shared: int = 0
    """In how many of their outermost indices the two ends of a removed edge must be equal."""
    edge: int | None = None
    """For a cable that was drawn at random: the one written edge that it is an instance of."""


class Setting(NamedTuple):
    """New values for the instances or the edges that a `Removal` with these fields would take."""

    tail: Pick
    head: Pick | None = None
    shared: int = 0
    attributes: tuple[Attribute, ...] = ()
    weight: Weight | None = None
    expression: str | None = None
    """How the program wrote the weight, unless that was a plain number."""

    def applied_to(self, attributes: tuple[Attribute, ...]) -> tuple[Attribute, ...]:
        """Some attributes with this setting's in their places, or else behind them."""
        return tuple({each.key: each for each in attributes + self.attributes}.values())


class EditedEdges:
    """A copy of some edges, which settings are written into."""

    def __init__(self, edges: EdgeColumns) -> None:
        self._weights = edges.filled("weights")
        self._attributes = edges.filled("attributes")
        self._expressions = edges.filled("expressions")
        self.columns = edges._replace(
            weights=self._weights, attributes=self._attributes, expressions=self._expressions
        )

    def apply(self, setting: Setting, edge: int) -> None:
        if setting.attributes:
            self._attributes[edge] = setting.applied_to(self._attributes[edge])
        if setting.weight is not None:
            self._weights[edge], self._expressions[edge] = setting.weight, setting.expression


@dataclass(frozen=True)
class Wiring:
    """The subscripts, removals and settings of a template as written. With none it is false."""

    subscripts: Mapping[int, tuple[Subscripts, Subscripts]] = field(default_factory=dict)
    """Those of the tail and of the head, by the number of the edge, for the links that have any."""
    removals: tuple[Removal, ...] = ()
    cuts: tuple[Pick, ...] = ()
    """Instances that are to be pieces of their own, though nothing happens to them."""
    settings: tuple[Setting, ...] = ()
    """The later of two wins. Most that cover a whole node or edge are in the template instead."""

    def __bool__(self) -> bool:
        return bool(self.subscripts or self.removals or self.cuts or self.settings)

    @cached_property
    def removes_nodes(self) -> bool:
        return any(removal.head is None for removal in self.removals)

    @property
    def attribute_keys(self) -> set[str]:
        """The keys that the settings give, which the written template may lack."""
        return {attribute.key for setting in self.settings for attribute in setting.attributes}

    def mentions(self, template: Template) -> Iterator[tuple[int, Subscripts]]:
        """Every set of instances that is singled out, as a node and its subscripts."""
        if self.subscripts:
            columns = template.edge_columns
            for edge, (at_tail, at_head) in self.subscripts.items():
                yield columns.tails[edge], at_tail
                yield columns.heads[edge], at_head
        changes: tuple[Removal | Setting, ...] = self.removals + self.settings
        for change in changes:
            yield from filter(None, (change.tail, change.head))
        yield from self.cuts
