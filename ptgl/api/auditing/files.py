"""How the fabric's file and the plan's are read, when one set of flags is given for both."""

from __future__ import annotations

from typing import NamedTuple

from ptgl.api.graph import Graph
from ptgl.api.loading import from_bytes, recipe_of
from ptgl.api.loading.imports import Reader
from ptgl.checker.program import Overrides
from ptgl.readers.detection import read_input, recognise
from ptgl.readers.options import ReadOptions


class InputFile(NamedTuple):
    data: bytes
    name: str
    overrides: Overrides
    options: ReadOptions

    def graph(self, read: Reader = read_input) -> Graph:
        """Cables have no direction, so edges have none unless the file or the options say so."""
        if self.options.directed is None and not self.is_program():
            graph = from_bytes(*self._replace(options=self.options._replace(directed=False)), read)
            if not graph.template.directed:
                return graph
        return from_bytes(*self, read)

    def apparent_format(self) -> str:
        return recognise(self.data, self.name).format

    def is_program(self) -> bool:
        return recognise(self.data, self.name, self.options.format).is_program

    def parameters(self) -> list[str]:
        if not self.is_program():
            return []
        return recipe_of(self.data, self.name, {}, self.options).parameters


def shared_out(fabric: InputFile, data: bytes, name: str) -> list[InputFile]:
    """The fabric and a plan, each with those of the fabric's flags and parameters that suit it."""
    plan = InputFile(data, name, {}, ReadOptions())
    return _with_own_parameters(*_with_own_flags(fabric, plan))


def _with_own_flags(fabric: InputFile, plan: InputFile) -> tuple[InputFile, InputFile]:
    """The reading flags are for the flat files. A plan in another format takes the general ones."""
    flags = fabric.options
    if plan.is_program():
        return fabric, plan
    if fabric.is_program():
        fabric = fabric._replace(options=ReadOptions(flags.format))
        flags = flags._replace(format=None)
    elif plan.apparent_format() != fabric.apparent_format():
        flags = ReadOptions(directed=flags.directed, unweighted=flags.unweighted)
    return fabric, plan._replace(options=flags)


def _with_own_parameters(fabric: InputFile, plan: InputFile) -> list[InputFile]:
    """A parameter is set in each program that has it. One that neither has is the plan's error."""
    given = fabric.overrides
    ours = set(fabric.parameters() if given else ())
    only_ours = ours.difference(plan.parameters()) if ours else ours
    return [
        fabric._replace(overrides={key: given[key] for key in given if key in ours}),
        plan._replace(overrides={key: given[key] for key in given if key not in only_ours}),
    ]
