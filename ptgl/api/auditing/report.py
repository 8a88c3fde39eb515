"""`ptgl.audit`, and what it returns."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias

from ptgl.algorithms.audit.faults import Fault, findings_of, group_faults
from ptgl.algorithms.audit.findings import Finding, mend
from ptgl.api import arguments
from ptgl.api.arguments import path_text
from ptgl.api.auditing import comparison
from ptgl.api.auditing.costs import FaultCosts, fault_costs
from ptgl.api.auditing.files import InputFile
from ptgl.api.auditing.programs import flat_program, program_with
from ptgl.api.auditing.traffic import TrafficCosts, traffic_costs
from ptgl.api.auditing.wording import Wording
from ptgl.api.flattening import expanded
from ptgl.api.graph import Graph, program_of, weighted_model
from ptgl.api.loading import from_networkx
from ptgl.checker.program import Program
from ptgl.diagnostics import WrongType
from ptgl.exact import counted
from ptgl.files import PathLike, replacing
from ptgl.memory import collector_paused
from ptgl.progress import Monitor
from ptgl.readers.detection import read_input
from ptgl.readers.options import ReadOptions
from ptgl.syntax import ast
from ptgl.syntax.parser import parse_query

if TYPE_CHECKING:
    import networkx as nx

Input: TypeAlias = "Graph | nx.Graph[Any] | PathLike"


def audit(fabric: Input, plan: Input | None = None, *, timeout: float | None = None) -> Audit:
    """The fewest changes that can be found between a fabric and what it should be.

    Args:
        fabric: A `Graph`, a graph of NetworkX, or the path of any file that `load` reads.
        plan: What the fabric should be, in the same forms. Nodes are paired by name where the two
            have the same names, and otherwise by their wiring and `kind`. Without a plan, the
            fabric should be the nearest regular one.
        timeout: The seconds that the search may take.

    Returns:
        An `Audit`, whose findings have been checked to give just the plan or the regular fabric.

    Raises:
        Error: An input cannot be read or is too large, or the two have weights of other dimensions.
        Undecided: The time is up.

    Example:
        >>> design = "import networks; use leaf_spine(8, 4, 16, uplink=400, downlink=100)"
        >>> found = ptgl.audit(ptgl.loads(design + "; remove leaf[3] -- spine[1]"))
        >>> [(each.kind, *sorted(each.ends), each.expected) for each in found.findings]
        [('missing', 'leaf[3]', 'spine[1]', 400)]
    """
    with Monitor(arguments.seconds(timeout)).active(), collector_paused():
        return Audit(_graph("fabric", fabric), None if plan is None else _graph("plan", plan))


def _graph(argument: str, given: Input) -> Graph:
    if isinstance(given, Graph):
        return given
    if isinstance(given, str | os.PathLike):
        name = path_text(given)
        return InputFile(read_input(name), name, {}, ReadOptions()).graph()
    if not hasattr(given, "is_directed"):
        raise WrongType.given(argument, "a Graph, a graph of NetworkX or a path", given)
    return from_networkx(given)


class Audit:
    """What `audit` has found. Iterating gives its findings, and printing a technician's list.

    Attributes:
        fabric: The graph that was audited.
        findings: Each change, as a `Finding`. Weights are in the fabric's own unit.
        faults: The same findings, grouped into what is mended in one go, such as a swap.
        mapping: The plan's name for each node of the fabric that has a partner there.
        checks: What was compared: "wiring" with its speeds, "speeds" alone, or "nothing" if there
            is neither a plan nor any regularity.
        diagnostics: Notes and warnings on what was and was not compared.
    """

    def __init__(self, fabric: Graph, plan: Graph | None, unweighted: bool = False) -> None:
        """Use `audit` to get one. With `unweighted`, the plan's speeds are not compared."""
        self.fabric, self._has_plan = fabric, plan is not None
        self._model = weighted_model(fabric)
        self._flat = expanded(self._model.template)
        if plan is None:
            compared = comparison.with_regular_fabric(self._flat)
        else:
            compared = comparison.with_plan(fabric, self._flat, plan, unweighted)
        differences, self.diagnostics, self.checks = compared
        self._differences = differences
        self._wording = Wording(differences.fabric, self._model.unit)
        faults = group_faults(differences.findings(), self._wording.height)
        self.faults: list[Fault] = self._wording.in_order(faults)
        differences.verify(self.findings)
        if differences.fabric.flat is not self._flat:  # Its speeds were not compared.
            self.faults = [comparison.with_weights_of(self._flat, fault) for fault in self.faults]
        names, partners = differences.fabric.names, differences.target.names
        self.mapping = {names[node]: partners[p] for node, p in sorted(differences.image.items())}

    @property
    def findings(self) -> list[Finding]:
        return findings_of(self.faults)

    @cached_property
    def mended(self) -> Graph:
        """The fabric with all findings mended, as a flat graph under the fabric's own names."""
        return Graph(flat_program(mend(self._flat, self.findings), self._model))

    def cost(
        self, query: str, *, timeout: float | None = None, limit: int | None = None
    ) -> FaultCosts:
        """A query's answer as the fabric is, as mended, and with each fault mended alone.

        `timeout` is for all these answers together. One that it stops is an `Undecided` among them.
        """
        if not isinstance(query, str):
            raise WrongType.given("query", "a query in a string", query)
        monitor = Monitor(arguments.seconds(timeout))
        return self.query_costs(parse_query(query), monitor, arguments.size_limit(limit))

    def draw(self, path: PathLike) -> None:
        """Write an SVG, PNG or PDF picture of the fabric, with the findings marked."""
        from ptgl.api.outputs.pictures import picture_format

        picture = self.picture(picture_format(path_text(path)))
        with replacing(path) as stream:
            stream.write(picture)

    def picture(self, format: str) -> bytes:
        """What `draw` writes, in the format "svg", "png" or "pdf"."""
        from ptgl.api.outputs.pictures import draw_findings

        model = flat_program(self._flat, self._model).model
        return draw_findings(model, self.findings, self.summary(), format)

    def query_costs(
        self, question: ast.Question, monitor: Monitor, limit: int | None
    ) -> FaultCosts:
        """For ptgl's own tools: as `cost`, for a parsed query."""
        program = program_of(self.fabric)

        def mender(faults: Sequence[Fault]) -> Program:
            return (
                program_with(mend(self._flat, findings_of(faults)), program) if faults else program
            )

        return fault_costs(question, self.faults, mender, monitor, limit)

    def traffic_costs(self, monitor: Monitor, limit: int | None = None) -> TrafficCosts:
        """For ptgl's own tools: what the faults cost in an all-to-all between the hosts."""
        if self.checks == "nothing" or not self._flat.edges:
            return TrafficCosts()
        return traffic_costs(
            self._flat, self._model, self._differences, self.faults, monitor, limit
        )

    def describe(self, fault: Fault) -> list[str]:
        """A fault for a technician: a line that says what it is, and maybe some more."""
        return self._wording.lines(fault)

    def summary(self) -> str:
        """One line on what was found, and against what."""
        if self.checks == "nothing":
            return "nothing was checked, for lack of a plan or a regular wiring"
        if self.checks == "speeds":
            found = counted(len(self.faults), "fault") if self.faults else "no findings"
            return f"{found} in the speeds; the wiring was not checked"
        if not self.faults:
            return f"no findings: the fabric is {'as planned' if self._has_plan else 'regular'}"
        found = counted(len(self.faults), "fault")
        if len(self) > len(self.faults):
            found += f" ({counted(len(self), 'finding')})"
        return f"{found} against {'the plan' if self._has_plan else 'the nearest regular fabric'}"

    def to_text(self) -> str:
        lines, width = [self.summary()], len(str(len(self.faults)))
        for number, fault in enumerate(self.faults, 1):
            first, *more = self.describe(fault)
            lines += [f"  {number:>{width}}. {first}", *(" " * (width + 6) + line for line in more)]
        return "\n".join(lines)

    def __iter__(self) -> Iterator[Finding]:
        return iter(self.findings)

    def __len__(self) -> int:
        return sum(len(fault.findings) for fault in self.faults)

    def __str__(self) -> str:
        return self.to_text()

    def __repr__(self) -> str:
        return f"<ptgl.Audit: {self.summary()}>"
