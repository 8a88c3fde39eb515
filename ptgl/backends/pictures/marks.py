"""What a picture singles out: a cut, a witness, or how full the edges are."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ptgl.exact import Rational
from ptgl.model.folding.fold import Strand
from ptgl.model.selection import Instance
from ptgl.model.template import Template


class Marks(NamedTuple):
    """The evidence of an answer, in the terms of the template that the query ran on."""

    caption: str = ""
    cut: Sequence[Strand] = ()
    instances: Sequence[Instance] = ()
    steps: Sequence[tuple[Instance, Instance]] = ()
    """The pairs of instances whose edge a witness uses."""
    loads: Iterable[tuple[Strand, Rational]] | None = None
    """What each edge of a strand carries from its tail box to its head box; it is read once.

    An undirected edge may stand here in both directions, and is as full as the fuller one.
    None if the answer is no flow.
    """
    template: Template | None = None
    """The template that the query ran on, where that may be split otherwise than the model's."""

    @property
    def is_blank(self) -> bool:
        return not (self.cut or self.instances or self.steps) and self.loads is None
