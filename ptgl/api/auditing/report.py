"""`ptgl.audit`, and what it returns."""

from __future__ import annotations

import os
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias

from ptgl.algorithms.audit.fabric import HOST, FlatFabric
from ptgl.algorithms.audit.faults import Fault, group_faults
from ptgl.algorithms.audit.findings import Differences, Finding, checked, mend
from ptgl.api import arguments
from ptgl.api.arguments import path_text
from ptgl.api.auditing import inputs, remarks
from ptgl.api.auditing.costs import CostStudy, FaultCosts
from ptgl.api.auditing.files import InputFile
from ptgl.api.auditing.wording import Wording
from ptgl.api.graph import Graph, program_of, weighted_model
from ptgl.api.loading import from_networkx
from ptgl.checker.program import Program
from ptgl.diagnostics import Diagnostic, WrongType
from ptgl.exact import counted
from ptgl.files import PathLike, replacing
from ptgl.memory import collector_paused
from ptgl.model.template import Attribute, Template
from ptgl.progress import Monitor
from ptgl.readers.detection import read_input
from ptgl.readers.options import ReadOptions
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
        self._flat = inputs.expanded(weighted_model(fabric).template)
        self.checks = "wiring"
        self.diagnostics: list[Diagnostic] = []
        differences = self._by_plan(plan, unweighted) if plan else self._by_regularity()
        self._differences = differences
        self._wording = Wording(differences.fabric, program_of(fabric).model.unit)
        self.faults: list[Fault] = group_faults(differences.findings(), self._wording.height)
        checked(differences, self.findings)
        if differences.fabric.flat is not self._flat:
            self.faults = [inputs.with_weights_of(self._flat, fault) for fault in self.faults]
        names, partners = differences.fabric.names, differences.target.names
        self.mapping = {names[node]: partners[p] for node, p in sorted(differences.image.items())}

    @property
    def findings(self) -> list[Finding]:
        return [finding for fault in self.faults for finding in fault.findings]

    @cached_property
    def mended(self) -> Graph:
        """The fabric with all findings mended, as a flat graph under the fabric's own names."""
        flat = mend(self._flat, self.findings)
        return Graph(inputs.flat_program(flat, program_of(self.fabric).model))

    def cost(
        self, query: str, *, timeout: float | None = None, limit: int | None = None
    ) -> FaultCosts:
        """A query's answer as the fabric is, as mended, and with each fault mended alone.

        `timeout` is for all these answers together. One that it stops is an `Undecided` among them.
        """
        if not isinstance(query, str):
            raise WrongType.given("query", "a query in a string", query)
        monitor = Monitor(arguments.seconds(timeout))
        return self.study().cost(parse_query(query), monitor, arguments.size_limit(limit))

    def draw(self, path: PathLike) -> None:
        """Write an SVG, PNG or PDF picture of the fabric, with the findings marked."""
        from ptgl.api.outputs.pictures import picture_format

        picture = self.picture(picture_format(path_text(path)))
        with replacing(path) as stream:
            stream.write(picture)

    def picture(self, format: str) -> bytes:
        """What `draw` writes, in the format "svg", "png" or "pdf"."""
        from ptgl.api.outputs.pictures import draw_findings

        model = inputs.flat_program(self._flat, program_of(self.fabric).model).model
        return draw_findings(model, self.findings, self.summary(), format)

    def study(self) -> CostStudy:
        """For ptgl's own tools: the fabric in each state of repair."""
        program = program_of(self.fabric)
        return CostStudy(
            self._flat, self.faults, lambda flat: inputs.program_with(flat, program), program
        )

    def traffic_study(self) -> tuple[CostStudy, str]:
        """For ptgl's own tools: as `study`, for the traffic between hosts, and a word for those.

        Each host has the attribute `sends=1`. A network without hosts has it on all its nodes.
        """
        fabric, model = self._differences.fabric, program_of(self.fabric).model
        hosts = {fabric.names[node] for node in self._hosts() if not fabric.is_built_in(node)}
        for finding in self.findings:
            is_host = any(each[:2] == ("kind", HOST) for each in finding.attributes)
            if hosts and finding.node is not None and is_host:
                hosts.add(finding.node)
        has_hosts, mark = len(hosts) > 1, (Attribute("sends", 1),)

        def marked(flat: Template) -> Program:
            program = inputs.flat_program(flat, model)
            nodes = tuple(
                node._replace(attributes=mark if node.name in hosts or not has_hosts else ())
                for node in flat.nodes
            )
            written = Template(nodes, flat.edges, fabric.directed)
            return Program(replace(program.model, written=written))

        study = CostStudy(self._flat, self.faults, marked, marked(self._flat))
        return study, "hosts" if has_hosts else "nodes"

    def describe(self, fault: Fault) -> list[str]:
        """A fault for a technician: a line that says what it is, and maybe some more."""
        return self._wording.lines(fault)

    def summary(self) -> str:
        target = "the plan" if self._has_plan else "the nearest regular fabric"
        if self.faults:
            sizes = counted(len(self.faults), "fault"), counted(len(self.findings), "finding")
            return "{} ({}) against {}".format(*sizes, target)
        if self.checks == "nothing":
            return "no findings: there is no regularity to go by"
        if self.checks == "speeds":
            return "no findings: the speeds are regular, and the wiring has no tiers to go by"
        return f"no findings: the fabric is {'as planned' if self._has_plan else 'regular'}"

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

    def _by_plan(self, plan: Graph, unweighted: bool) -> Differences:
        from ptgl.algorithms.audit.pairing.engines import pair_with_engines

        model, flat = weighted_model(plan), self._flat
        planned = inputs.expanded(model.template)
        directed = all(each.directed for each in (flat, planned))
        if unweighted:
            flat, planned = (inputs.reweighed(each, lambda _: 1) for each in (flat, planned))
        elif inputs.states_no_speeds(self.fabric) and 1 not in planned.edge_columns.weights:
            planned = inputs.reweighed(planned, lambda _: 1)
            self.diagnostics += remarks.without_speeds("fabric", planned)
        elif inputs.states_no_speeds(plan) and 1 not in flat.edge_columns.weights:
            flat = inputs.reweighed(flat, lambda _: 1)
            self.diagnostics += remarks.without_speeds("plan", flat)
        else:
            planned = inputs.in_unit_of(program_of(self.fabric).model, model, planned)
        ours = FlatFabric(flat, directed)
        theirs, paired = pair_with_engines(ours, FlatFabric(planned, directed))
        self.diagnostics += remarks.on_engines(len(theirs) - len(planned.nodes))
        self.diagnostics += remarks.on_pairing(ours, theirs, paired)
        return Differences(ours, theirs, paired.image)

    def _by_regularity(self) -> Differences:
        from ptgl.algorithms.audit.regular.nearest import regular_target

        ours = FlatFabric(self._flat)
        target = regular_target(ours)
        self.diagnostics += remarks.on_regularity(ours, target)
        if not target:
            self.checks = "nothing"
            return Differences(ours, ours, {node: node for node in range(len(ours))})
        self.checks = "wiring" if target.has_tiers else "speeds"
        return Differences(ours, target.fabric, target.image)

    def _hosts(self) -> list[int]:
        """Those that the fabric marks, or else the plan, or else those with one neighbour."""
        fabric, target = self._differences.fabric, self._differences.target
        return (
            [node for node, kind in enumerate(fabric.kinds) if kind == HOST]
            or [node for node, p in self._differences.image.items() if target.kinds[p] == HOST]
            or [node for node, around in enumerate(fabric.neighbours) if len(around) == 1]
        )
