"""All that a program says, apart from how its text says it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from ptgl.diagnostics import Diagnostic, Error
from ptgl.exact import Weight
from ptgl.model.selection import Box, Selection, everything
from ptgl.model.splitting.wiring import Wiring
from ptgl.model.template import Template
from ptgl.units import PLAIN, Dimension, Unit

if TYPE_CHECKING:
    from ptgl.model.jobs import Job
    from ptgl.model.splitting.split import Split


class Parameter(NamedTuple):
    value: Weight
    expression: str | None = None
    dimension: Dimension = PLAIN


@dataclass(frozen=True)
class Model:
    """All that a program says: its template, its parameters, its patterns and its queries."""

    written: Template
    """The blocks, nodes and edges as the program declares them."""
    parameters: Mapping[str, Parameter] = field(default_factory=dict)
    patterns: Mapping[str, Template] = field(default_factory=dict)
    queries: tuple[str, ...] = ()
    weight_fault: Diagnostic | None = None
    """Why a flat file's weights are unusable. It is raised only by what needs weights."""
    wiring: Wiring = field(default_factory=Wiring)
    is_composed: bool = field(default=False, compare=False)
    """Whether its text has components, loops or anything else that the template does not keep."""
    unit: Unit | None = None
    """The unit of the weights: a flat file's own, and for a program always a standard one."""
    forwarders: frozenset[int] | None = None
    """The nodes of `written` that pass traffic on unless a query says otherwise. None is all."""
    jobs: Mapping[str, Job] = field(default_factory=dict)

    @property
    def dimension(self) -> Dimension:
        """The dimension of the weights."""
        return self.unit.dimension if self.unit else PLAIN

    def default_through(self) -> list[Box] | None:
        """The forwarders as boxes of the written template, which `select` takes. None is all."""
        if self.forwarders is None:
            return None
        return [everything(self.written, node) for node in sorted(self.forwarders)]

    @property
    def template(self) -> Template:
        """The template whose expansion is the graph. Algorithms and exports work on this one."""
        return self.template_with(frozenset())

    def template_with(self, alike: frozenset[int]) -> Template:
        """The template, with some indices cut in the same way under all their outer ones."""
        return self.split(alike).template if self.wiring else self.written

    def select(
        self, boxes: Iterable[Box], alike: frozenset[int] = frozenset(), for_counting: bool = False
    ) -> Selection:
        """What remains of some boxes of the written template, as boxes of the split one."""
        if not self.wiring:
            return tuple(boxes)
        split = self.split(alike, for_counting)
        return tuple(piece for box in boxes for piece in split.select(box))

    def remaining(self, boxes: Iterable[Box]) -> Selection:
        """What the removals leave of some boxes of the written template, in the same terms."""
        if not self.wiring.removes_nodes:
            return tuple(boxes)
        split = self.split(for_counting=True)
        return tuple(piece for box in boxes for piece in split.remaining(box))

    def split(self, alike: frozenset[int] = frozenset(), for_counting: bool = False) -> Split:
        """The split by the wiring, made when it is first needed. `Split` explains the options."""
        from ptgl.model.splitting.split import Split

        for_counting &= bool(self.written.chains | self.written.rings)  # Else one split does both.
        if (alike, for_counting) not in self._splits:
            made = Split(self.written, self.wiring, alike, for_counting)
            self._splits[alike, for_counting] = made
        return self._splits[alike, for_counting]

    @cached_property
    def _splits(self) -> dict[tuple[frozenset[int], bool], Split]:
        return {}

    def with_jobs(self, jobs: Mapping[str, Job]) -> Model:
        """The same model with its jobs. It keeps the splits that were made to place them."""
        model = replace(self, jobs=jobs)
        model._splits.update(self._splits)
        return model

    def require_weights(self) -> None:
        if self.weight_fault:
            raise Error(self.weight_fault)
