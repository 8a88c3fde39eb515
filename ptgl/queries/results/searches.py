"""The results of searches for patterns and paths."""

from __future__ import annotations

from decimal import Decimal
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from ptgl.backends.pictures.marks import Marks
from ptgl.exact import Rational, show, show_decimal
from ptgl.model.names import instance_name
from ptgl.model.selection import Instance
from ptgl.model.template import Template
from ptgl.queries.results.base import Result
from ptgl.queries.results.flows import path_text
from ptgl.queries.results.tables import Table

if TYPE_CHECKING:
    from ptgl.algorithms.patterns.subgraphs.pattern import PatternGraph


class SearchResult(Result):
    """The answer to `roots` or `sources`.

    `error` bounds the chance that colour coding missed something; None means certain.
    """

    def __init__(self, query: str, value: bool | list[str], error: Rational | None) -> None:
        super().__init__(query, value)
        self.error = None if value is True else error

    def fields(self) -> dict[str, Any]:
        return {"error": self.error} if self.error else {}

    def details(self, full: bool = False) -> list[str | Table]:
        if not self.error:
            return []
        text = show_decimal(self.error)
        bound = text if "/" in text or len(text) < 7 else f"{Decimal(text):e}"
        return [f"the chance that colour coding missed something is at most {bound}"]


class MatchResult(SearchResult):
    """The answer to `match`.

    `witness` maps each instance of the pattern to one of the graph, or is None.
    """

    def __init__(
        self,
        query: str,
        template: Template,
        pattern: PatternGraph,
        images: list[Instance] | None,
        error: Rational | None,
    ) -> None:
        super().__init__(query, images is not None, error)
        self._pattern, self._images = pattern, images or []
        names = (instance_name(template, image) for image in self._images)
        self.witness = dict(zip(pattern.names, names, strict=False)) or None

    def fields(self) -> dict[str, Any]:
        return {"witness": self.witness, **super().fields()}

    def details(self, full: bool = False) -> list[str | Table]:
        if self.witness:
            return [Table(("pattern", "graph"), list(self.witness.items()), "<<")]
        return super().details()

    def marks(self) -> Marks:
        images, pattern = self._images, self._pattern
        steps = [
            (at, images[head])
            for at, heads in zip(images, pattern.successors, strict=False)
            for head in heads
        ]
        loops = [(at, at) for vertex, at in enumerate(images) if vertex in pattern.loops]
        return Marks(instances=images, steps=steps + loops)


class PathsResult(SearchResult):
    """The answer to `paths`.

    `witness` lists the paths, or is None. With `free=`, `setting` is where they exist.
    """

    def __init__(
        self,
        query: str,
        template: Template,
        paths: list[list[Instance]] | None,
        error: Rational | None,
        setting: dict[str, int] | None = None,
    ) -> None:
        super().__init__(query, paths is not None, error)
        self._template, self._paths, self._is_free = template, paths or [], setting is not None
        self.witness = [
            [instance_name(template, at) for at in path] for path in self._paths
        ] or None
        self.setting = setting or None

    def fields(self) -> dict[str, Any]:
        setting = {"setting": self.setting} if self._is_free else {}
        return {"witness": self.witness, **setting, **super().fields()}

    def details(self, full: bool = False) -> list[str | Table]:
        if not self.witness:
            return super().details()
        values = [f"{name} = {show(value)}" for name, value in (self.setting or {}).items()]
        rows = [(path_text(self._template, path),) for path in self.witness]
        return [Table((f"paths at {', '.join(values)}" if values else "paths",), rows, "<")]

    def marks(self) -> Marks:
        steps = [step for path in self._paths for step in pairwise(path)]
        return Marks(instances=[at for path in self._paths for at in path], steps=steps)
