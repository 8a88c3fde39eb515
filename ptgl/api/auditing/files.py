"""How the fabric's file and the plan's are read, when one set of flags is given for both."""

from __future__ import annotations

from typing import NamedTuple

from ptgl.api.graph import Graph
from ptgl.api.loading import from_bytes, origin_of
from ptgl.checker.program import Overrides
from ptgl.readers.detection import format_of, is_program, text_of
from ptgl.readers.options import ReadOptions


class InputFile(NamedTuple):
    data: bytes
    name: str
    overrides: Overrides
    options: ReadOptions

    def graph(self) -> Graph:
        """Cables have no direction, so edges have none unless the file or the options say so."""
        if self.options.directed is None and not self.is_program():
            graph = from_bytes(*self._replace(options=self.options._replace(directed=False)))
            if not graph.template.directed:
                return graph
        return from_bytes(*self)

    def apparent_format(self) -> str:
        return format_of(text_of(self.data, self.name)[0], self.name)

    def is_program(self) -> bool:
        text, _ = text_of(self.data, self.name)
        return is_program(text, self.options.format or format_of(text, self.name))

    def parameters(self) -> list[str]:
        is_declaring = self.is_program()
        return origin_of(self.data, self.name, {}, self.options).parameters if is_declaring else []


def shared_out(fabric: InputFile, data: bytes, name: str) -> list[InputFile]:
    """The fabric and a plan, each with those of the fabric's flags and parameters that suit it."""
    plan, flags = InputFile(data, name, {}, ReadOptions()), fabric.options
    if not plan.is_program():
        if fabric.is_program():
            fabric = fabric._replace(options=ReadOptions(flags.format))
            options = flags._replace(format=None)
        elif plan.apparent_format() == fabric.apparent_format():
            options = flags
        else:
            options = ReadOptions(directed=flags.directed, unweighted=flags.unweighted)
        plan = plan._replace(options=options)
    if not fabric.overrides:
        return [fabric, plan]
    given, ours = fabric.overrides.items(), fabric.parameters()
    # What the fabric lacks goes to the plan, which then reports it if it lacks it too.
    theirs = (fabric.overrides.keys() - ours).union(plan.parameters() if ours else ())
    return [
        fabric._replace(overrides={key: value for key, value in given if key in ours}),
        plan._replace(overrides={key: value for key, value in given if key in theirs}),
    ]
