"""What a picture singles out: a cut or a witness."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ptgl.model.fold import Strand
from ptgl.model.selection import Instance


class Marks(NamedTuple):
    caption: str = ""
    cut: Sequence[Strand] = ()
    instances: Sequence[Instance] = ()
    steps: Sequence[tuple[Instance, Instance]] = ()
    """The pairs of instances whose edge a witness uses."""
