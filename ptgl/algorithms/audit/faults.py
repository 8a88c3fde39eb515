"""Findings grouped as a technician meets them.

Two plugs that were exchanged are four findings: the cables a-b and c-d are extra, and a-d and c-b
are missing. One plug in the wrong socket is two. A dead switch is as many as it had cables, and one
more. Each of these is one fault, which is mended in one go and has one cost.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

from ptgl import progress
from ptgl.algorithms.audit.fabric import Port
from ptgl.algorithms.audit.findings import Finding
from ptgl.algorithms.traversal import components

Height = Callable[[str], tuple[int, ...]]
"""A rank for each node's name, lowest for the hosts. A cable is described from its lower end."""


class Fault(NamedTuple):
    """Findings that are mended together."""

    kind: Literal["nodes", "swap", "move", "cables"]
    """With `nodes`, the findings are missing or extra nodes and then their cables. A `move` is an
    extra cable and the missing one that it should be, and a `swap` two of those. `cables` are alike
    findings about parallel cables."""
    findings: tuple[Finding, ...]


def findings_of(faults: Iterable[Fault]) -> list[Finding]:
    return [finding for fault in faults for finding in fault.findings]


def group_faults(findings: Sequence[Finding], height: Height) -> list[Fault]:
    """Put each finding into one fault, and give those of a swap its number."""
    faults, rest = _node_faults(findings)
    cables = _UngroupedCables(rest, height)
    faults += cables.swaps()
    faults += cables.moves()
    parallel: dict[object, list[Finding]] = defaultdict(list)
    for finding in cables.left.values():
        key = finding.kind, frozenset(finding.ends), finding.expected, finding.found
        parallel[key].append(finding)
    return faults + [Fault("cables", tuple(alike)) for alike in parallel.values()]


def _node_faults(findings: Sequence[Finding]) -> tuple[list[Fault], list[Finding]]:
    """The faults of missing and extra nodes, and the findings that are not about those.

    Such nodes are one fault if they are cabled to one another, as a dead leaf and its hosts are.
    """
    nodes = {finding.node: finding for finding in findings if finding.node is not None}
    cables: dict[str, list[Finding]] = defaultdict(list)
    rest = []
    for finding in findings:
        if finding.node is None:
            ends = [end for end in finding.ends if end in nodes]
            for end in dict.fromkeys(ends):
                cables[end].append(finding)
            if not ends:
                rest.append(finding)

    def around(node: str) -> Iterable[str]:
        return (far for cable in cables[node] if (far := cable.far_end(node)) in nodes)

    faults = []
    for part in components(nodes, around):
        part.sort(key=lambda node: -len(cables[node]))
        own = {id(cable): cable for node in part for cable in cables[node]}
        faults.append(Fault("nodes", (*(nodes[node] for node in part), *own.values())))
    return faults, rest


class _UngroupedCables:
    """The findings about cables that are in no fault yet. Each is known by its number in `left`."""

    def __init__(self, findings: Sequence[Finding], height: Height) -> None:
        self.left = dict(enumerate(findings))
        self._height = height
        self._extra = [number for number, each in self.left.items() if each.kind == "extra"]
        self._between: dict[tuple[str, str], dict[str, list[int]]] = defaultdict(dict)
        """For a kind of finding and a node, the findings by their other ends."""
        for number, finding in self.left.items():
            for end in dict.fromkeys(finding.ends):
                self._between[finding.kind, end].setdefault(finding.far_end(end), []).append(number)

    def swaps(self) -> Iterator[Fault]:
        count = 0
        for extra in progress.paced(self._extra, "looking for swaps"):
            if extra in self.left and (findings := self._take_swap(extra)):
                count += 1
                yield Fault("swap", tuple(replace(finding, swap=count) for finding in findings))

    def moves(self) -> Iterator[Fault]:
        for extra in progress.paced(self._extra):
            if extra in self.left and (findings := self._take_move(extra)):
                yield Fault("move", findings)

    def _take_swap(self, ab: int) -> tuple[Finding, ...]:
        """Take out an extra a-b with a missing a-d, an extra c-d and a missing c-b, if any."""
        a, b = sorted(self.left[ab].ends, key=self._height)
        for d, ad in self._at("missing", a):
            progress.step()
            for c, cd in self._at("extra", d):
                for cb in self._between["missing", b].get(c, ()):
                    if cb in self.left and cb != ad and cd != ab:
                        first, second = self.left.pop(ab), self.left.pop(cd)
                        return (
                            first,
                            _with_ports(self.left.pop(ad), {a: first.port(a), d: second.port(d)}),
                            second,
                            _with_ports(self.left.pop(cb), {c: second.port(c), b: first.port(b)}),
                        )
        return ()

    def _take_move(self, extra: int) -> tuple[Finding, ...]:
        """Take out an extra cable and a missing one that it becomes if one plug moves, if any."""
        for near in sorted(self.left[extra].ends, key=self._height):
            for _, missing in self._at("missing", near):
                if _is_same_cable(self.left[extra], self.left[missing], near):
                    return self.left.pop(extra), self.left.pop(missing)
        return ()

    def _at(self, kind: str, node: str) -> Iterator[tuple[str, int]]:
        """The findings of a kind that are left at a node, each after its other end."""
        for far, numbers in self._between[kind, node].items():
            yield from ((far, number) for number in numbers if number in self.left)


def _is_same_cable(extra: Finding, missing: Finding, near: str) -> bool:
    """Whether two cables have the same speed, and at their common end the same port if any."""
    ports = extra.port(near), missing.port(near)
    return extra.found == missing.expected and (None in ports or ports[0] == ports[1])


def _with_ports(missing: Finding, ports: Mapping[str, Port | None]) -> Finding:
    """A missing cable with the ports that exchanging two plugs gives it, where those are known."""
    tail, head = (missing.port(end) if ports[end] is None else ports[end] for end in missing.ends)
    return replace(missing, tail_port=tail, head_port=head)
